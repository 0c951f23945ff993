//! What a path pays for ending a job in a cell, in whole numbers: the job's share of its group's cost, less its prize.

use std::ops::Range;

use super::cells::{BLOCKS, Cells};
use crate::methods::delay_cost::DelayCost;
use crate::run::Cost;

/// Sums of whole numbers are exact while they stay below this in size.
pub const EXACT: f32 = (1 << f32::MANTISSA_DIGITS) as f32;
pub const NO_PATH: f32 = f32::INFINITY;
/// Shares change in every pass, so where there are any, so many cells pay the same.
pub const COARSE: usize = 8;
const GROUP: usize = BLOCKS[1];
/// No charge is higher, which only lowers it.
const DEAREST: i64 = EXACT as i64 / 2;

#[derive(Clone)]
pub struct Charges {
    /// So many neighbouring cells pay the charge of the first of them.
    cells_a_charge: usize,
    /// A job has so many charges, of which the last is for all later cells. They never fall along time.
    count: usize,
    /// By [`GROUP`] of charges, by job, and within the group: a pass reads them in about this sequence.
    costs: Vec<f32>,
    /// By job.
    pub prizes: Vec<f32>,
    /// By job: it ends no sooner than in the first of these cells, and before the second.
    pub releases: Vec<usize>,
    pub deadlines: Vec<usize>,
}

/// A group's cost in slices of cells, from the first cell in which it is late.
#[derive(Clone, Copy)]
pub struct Staircase {
    pub first: Cost,
    /// A slice has two to this power of cells.
    pub shift: u32,
    /// The cost in the first cell, and what each slice adds.
    pub jump: f64,
    pub rise: f64,
}

impl Staircase {
    pub fn new(cost: DelayCost, cells: Cells, shift: u32) -> Self {
        let first = cells.first_after(cost.due).max(0);
        let rise = (i128::from(cost.slope) * i128::from(cells.width)) << shift;
        Self { first, shift, jump: float_below(cost.at(cells.earliest_time(first))), rise: float_below(rise) }
    }

    /// How much of the jump, and then of each slice, lies before `cell`.
    pub fn parts_before(self, cell: Cost) -> impl Iterator<Item = f32> {
        let slices = (cell - self.first) as f32 / (1 << self.shift) as f32;
        std::iter::once(f32::from(slices >= 0.0)).chain((0..).map(move |slice| (slices - slice as f32).clamp(0.0, 1.0)))
    }
}

fn float_below(whole: i128) -> f64 {
    if whole as f64 as i128 > whole { (whole as f64).next_down() } else { whole as f64 }
}

/// A job's share of a step counts in parts, of which this many make the whole.
pub const WHOLE_SHARE: i64 = 1 << 12;

impl Charges {
    pub fn new(jobs: usize, cells: Cells, cells_a_charge: usize) -> Self {
        let count = cells.count / cells_a_charge + 1;
        let costs = vec![0.0; jobs * count.next_multiple_of(GROUP)];
        Self {
            cells_a_charge,
            count,
            costs,
            prizes: vec![0.0; jobs],
            releases: vec![0; jobs],
            deadlines: vec![usize::MAX; jobs],
        }
    }

    #[inline(always)]
    fn place(&self, job: usize, charge: usize) -> usize {
        (charge / GROUP * self.prizes.len() + job) * GROUP + charge % GROUP
    }

    /// Charges `job` its `shares` of the jump and of each slice, times `scale`, a power of two. The job may have ended
    /// `lead` cells before its path says so. Everything is rounded down.
    pub fn set_costs(&mut self, job: usize, stairs: Staircase, shares: &[i64], lead: usize, scale: f64) {
        let part = |whole: f64, share: i64| ((whole * scale).min(1e15) as i64 * share) / WHOLE_SHARE;
        let (mut below, mut slice, mut rise) = (0, -1, part(stairs.jump, shares[0]));
        for at in 0..self.count {
            let since = (at * self.cells_a_charge) as Cost - lead as Cost - stairs.first;
            while slice < since >> stairs.shift {
                (below, slice) = ((below + rise).min(DEAREST), slice + 1);
                rise = shares.get(slice as usize + 1).map_or(0, |&share| part(stairs.rise, share));
            }
            let within = (rise * (since & ((1 << stairs.shift) - 1))) >> stairs.shift;
            let place = self.place(job, at);
            self.costs[place] = if since < 0 { 0.0 } else { (below + within).min(DEAREST) as f32 };
        }
    }

    /// The least that `job` pays, before its prize, if it ends in `cell` or later.
    pub fn cost(&self, job: usize, cell: usize) -> f32 {
        self.costs[self.place(job, (cell / self.cells_a_charge).min(self.count - 1))]
    }

    /// The least that `job` pays if it ends after all cells.
    pub fn beyond(&self, job: usize) -> f32 {
        let is_barred = self.deadlines[job] <= (self.count - 1) * self.cells_a_charge;
        if is_barred { NO_PATH } else { self.cost(job, usize::MAX) }
    }

    /// Stores the `values` of `cell` and the next ones, which are one or a whole block, at the start of the job's `row`, with
    /// their charges.
    #[inline(always)]
    pub fn store<const N: usize>(&self, job: usize, cell: usize, values: [f32; N], row: &mut [f32]) {
        let (prize, block) = (self.prizes[job], &mut row[..N]);
        if self.cells_a_charge == 1 {
            let costs: [f32; N] = *self.costs[self.place(job, cell)..].first_chunk().expect("groups are whole");
            (0..N).for_each(|at| block[at] = values[at] + (costs[at] - prize));
        } else {
            let costs = &self.costs[self.place(job, cell / COARSE)..][..N.div_ceil(COARSE)];
            block.copy_from_slice(&values);
            for (block, cost) in block.chunks_mut(COARSE).zip(costs) {
                block.iter_mut().for_each(|value| *value += cost - prize);
            }
        }
        if cell < self.releases[job] || cell + N > self.deadlines[job] {
            self.keep_window(job, cell..cell + N, row);
        }
    }

    /// A job that would end too soon waits. This stays apart, since the compiler would not vectorise the rest beside it.
    #[inline(never)]
    fn keep_window(&self, job: usize, cells: Range<usize>, row: &mut [f32]) {
        let [wait, in_time] = [self.releases[job], self.deadlines[job]].map(|it| it.saturating_sub(cells.start));
        row[in_time.min(cells.len())..cells.len()].fill(NO_PATH);
        let value = row[wait];
        row[..wait.min(cells.len())].fill(value);
    }
}
