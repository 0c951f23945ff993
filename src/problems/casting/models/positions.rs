//! A schedule by job, in the one form that every model can state.

use itertools::Itertools;

use crate::problems::casting::checker::{self, Times};
use crate::problems::casting::data::{Batch, Foundry, Schedule};

/// A place in a pattern. Cells are ordered by row, then by column.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub pattern: usize,
    pub row: usize,
    pub column: usize,
}

impl Cell {
    /// Whether a job here continues the batch of a job in `previous`, where batches follow from the cell order.
    pub fn continues(self, previous: Self) -> bool {
        self.pattern == previous.pattern && self > previous
    }

    pub fn continues_row_of(self, previous: Self) -> bool {
        self.shares_row_with(previous) && self > previous
    }

    pub fn shares_row_with(self, other: Self) -> bool {
        (self.pattern, self.row) == (other.pattern, other.row)
    }

    pub fn is_in_row_behind(self, other: Self) -> bool {
        self.pattern == other.pattern && self.row > other.row
    }
}

#[derive(Clone, Copy, Default)]
pub struct Position {
    pub oven: usize,
    /// Counted on its oven.
    pub batch: usize,
    pub cell: Cell,
    pub furnace: usize,
    pub pot: usize,
    /// Counted in its pot.
    pub usage: usize,
}

/// Ovens and furnaces are numbered by their heaviest job, and a batch that continues the cells of the one before it
/// is joined to it. Neither delays a job.
pub struct Positions {
    pub of: Vec<Position>,
    /// Each oven's jobs by batch and cell.
    pub ovens: Vec<Vec<usize>>,
    /// Each furnace's jobs in pouring order.
    pub furnaces: Vec<Vec<usize>>,
    pub times: Times,
}

impl Positions {
    pub fn new(foundry: &Foundry, schedule: &Schedule) -> Self {
        let mut rank = vec![0; foundry.jobs.len()];
        foundry.heaviest_first().into_iter().enumerate().for_each(|(place, job)| rank[job] = place);
        let mut of = vec![Position::default(); rank.len()];

        let by_oven = schedule.batches.iter().into_group_map_by(|batch| batch.oven).into_values();
        let by_oven = by_oven.sorted_by_key(|it| it.iter().flat_map(|batch| batch.jobs()).map(|job| rank[job]).min());
        let (mut ovens, mut batches) = (Vec::new(), Vec::new());
        for (oven, own) in by_oven.enumerate() {
            let cells = own.into_iter().flat_map(|batch| cells_of(foundry, batch)).collect_vec();
            for (batch, cells) in cells.chunk_by(|a, b| b.0.continues(a.0)).enumerate() {
                cells.iter().for_each(|&(cell, job)| of[job] = Position { oven, batch, cell, ..of[job] });
                batches.push(batch_of(oven, cells));
            }
            ovens.push(cells.into_iter().map(|(_, job)| job).collect());
        }

        let used = |pots: &Vec<Vec<usize>>| pots.iter().filter(|pot| !pot.is_empty()).cloned().collect_vec();
        let furnaces = schedule.furnaces.iter().map(used).filter(|pots| !pots.is_empty());
        let furnaces = furnaces.sorted_by_key(|pots| pots.iter().flatten().map(|&job| rank[job]).min()).collect_vec();
        for (furnace, pots) in furnaces.iter().enumerate() {
            for (pot, jobs) in pots.iter().enumerate() {
                (0..).zip(jobs).for_each(|(usage, &job)| of[job] = Position { furnace, pot, usage, ..of[job] });
            }
        }
        let sequences = furnaces.iter().map(|pots| pots.concat()).collect();
        Self { of, ovens, furnaces: sequences, times: checker::times(foundry, &Schedule { batches, furnaces }) }
    }

    pub fn share_a_batch(&self, i: usize, j: usize) -> bool {
        (self.of[i].oven, self.of[i].batch) == (self.of[j].oven, self.of[j].batch)
    }

    pub fn is_in_earlier_batch(&self, i: usize, j: usize) -> bool {
        self.of[i].oven == self.of[j].oven && self.of[i].batch < self.of[j].batch
    }
}

/// Each `(cell, job)` in cell order. A job takes the first free column with its grate.
fn cells_of(foundry: &Foundry, batch: &Batch) -> Vec<(Cell, usize)> {
    let mut cells = Vec::new();
    for (row, (grates, jobs)) in foundry.patterns[batch.pattern].rows.iter().zip(&batch.rows).enumerate() {
        let mut jobs = jobs.clone();
        for (column, &grate) in grates.iter().enumerate() {
            if let Some(place) = jobs.iter().position(|&job| foundry.jobs[job].grate == grate) {
                cells.push((Cell { pattern: batch.pattern, row, column }, jobs.remove(place)));
            }
        }
    }
    cells
}

/// The batch of these `(cell, job)`, in the pattern of the first.
pub fn batch_of(oven: usize, cells: &[(Cell, usize)]) -> Batch {
    let mut rows = vec![Vec::new(); cells.iter().map(|(cell, _)| cell.row + 1).max().unwrap_or(0)];
    cells.iter().for_each(|&(cell, job)| rows[cell.row].push(job));
    Batch { oven, pattern: cells.first().map_or(0, |(cell, _)| cell.pattern), rows }
}
