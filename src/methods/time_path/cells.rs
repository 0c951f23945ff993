//! Time in cells, rounded so that a path is never later than its schedule.

use crate::run::Cost;

/// The blocks that may be chosen. Cells come in multiples of the longest.
pub const BLOCKS: [usize; 2] = [8, 32];

/// A duration is rounded down to whole cells. A job takes at least one, so that paths cannot stand still, and each job that
/// this lengthens puts the clock back by a cell.
#[derive(Clone, Copy)]
pub struct Cells {
    pub width: Cost,
    /// Paths end before this cell.
    pub count: usize,
    /// The cell of time 0, at the latest.
    pub slack: usize,
}

impl Cells {
    /// About `most` cells up to the `horizon`, for jobs whose `shortest` times are given.
    pub fn new(horizon: Cost, most: usize, shortest: impl Iterator<Item = Cost>) -> Self {
        let width = horizon / most as Cost + 1;
        let slack = shortest.filter(|&time| time < width).count();
        Self { width, count: ((horizon / width) as usize + slack + 1).next_multiple_of(BLOCKS[1]), slack }
    }

    /// The whole cells of `time`, or all if it is longer.
    pub fn within(self, time: Cost) -> usize {
        (time / self.width).clamp(0, self.count as Cost) as usize
    }

    pub fn of_job(self, time: Cost) -> usize {
        self.within(time).max(1)
    }

    /// No schedule whose path is in `cell` is earlier.
    pub fn earliest_time(self, cell: Cost) -> Cost {
        (cell - self.slack as Cost) * self.width
    }

    /// The first cell whose schedules are all later than `time`.
    pub fn first_after(self, time: Cost) -> Cost {
        time.div_euclid(self.width) + self.slack as Cost + 1
    }
}
