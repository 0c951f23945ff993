//! What one whole pass proves: a bound on any set of jobs, from any time and tool.

use super::cells::Cells;
use super::charges::{Charges, EXACT};
use super::network::Network;
use super::table::Table;
use crate::run::{Cost, MAX_COST};

/// How a table's values turn into costs.
#[derive(Clone, Copy)]
pub enum Reading {
    /// Values are costs times this power of two.
    Sum { scale: f64 },
    /// The jobs' deadlines allow this lateness, and each cell by which a path starts later allows a cell less.
    Lateness { most: Cost },
}

pub struct Outlook {
    cells: Cells,
    reading: Reading,
    charges: Charges,
    /// The values of the start, and then of each port.
    rows: Vec<Vec<f32>>,
}

impl Outlook {
    /// `table` has been worked out in full under `charges`.
    pub(super) fn new(table: &Table, cells: Cells, reading: Reading, charges: &Charges) -> Self {
        assert!(charges.prizes.iter().map(|&it| f64::from(it)).sum::<f64>() <= EXACT.into(), "values must be exact");
        let nodes = [&Network::START].into_iter().chain(&table.network.ports);
        Self { cells, reading, charges: charges.clone(), rows: nodes.map(|&node| table.row(node).to_vec()).collect() }
    }

    /// A bound on the groups that still have jobs `left`, on a machine that is free at `time` with the tool or family
    /// `mounted`. The jobs `done` are others of those groups.
    pub fn least_cost(
        &self,
        (time, mounted): (Cost, Option<usize>),
        left: impl Iterator<Item = usize>,
        done: impl Iterator<Item = usize>,
    ) -> Cost {
        let (row, cell) = (&self.rows[mounted.map_or(0, |it| it + 1)], self.cells.within(time));
        let prizes: f32 = left.map(|job| self.charges.prizes[job]).sum();
        match self.reading {
            Reading::Sum { scale } => {
                let waiting: f64 = done.map(|job| f64::from(self.charges.cost(job, cell))).sum();
                let value = f64::from(row.get(cell).map_or(0.0, |it| it.min(0.0))) + f64::from(prizes) + waiting;
                ((value / scale).ceil() as Cost).clamp(0, MAX_COST)
            }
            Reading::Lateness { most } => match first_refuted(row, prizes) {
                // The lateness `most + time − start·width` or less would leave a path from the cell `start`.
                Some(start) => (most + 1 + time - start as Cost * self.cells.width).clamp(-MAX_COST, most + 1),
                None => -MAX_COST,
            },
        }
    }
}

/// A cell from which no path collects the `prizes`; the first, since later starts only lose.
pub fn first_refuted(row: &[f32], prizes: f32) -> Option<usize> {
    let start = row.partition_point(|&value| value <= -prizes);
    (prizes > 0.0 && row.get(start).is_none_or(|&value| value > -prizes)).then_some(start)
}
