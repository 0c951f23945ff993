//! The record of one round of passes.

use super::multipliers::Multipliers;

/// What the passes of a round have seen.
pub struct Round {
    pub passes: usize,
    pub mean: Multipliers,
    pub mean_value: f64,
    /// By job: the first and last cell in which it ended, how often it did, and the sum of those cells.
    pub spans: Vec<(usize, usize)>,
    pub ends: Vec<(usize, usize)>,
}

impl Round {
    pub fn new(point: &Multipliers) -> Self {
        let jobs = point.prizes.len();
        Self {
            passes: 0,
            mean: point.clone(),
            mean_value: 0.0,
            spans: vec![(usize::MAX, 0); jobs],
            ends: vec![(0, 0); jobs],
        }
    }

    pub fn note(&mut self, path: &[(usize, usize)]) {
        for &(job, cell) in path {
            self.spans[job] = (self.spans[job].0.min(cell), self.spans[job].1.max(cell));
            self.ends[job] = (self.ends[job].0 + 1, self.ends[job].1 + cell);
        }
    }
}
