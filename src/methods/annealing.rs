//! The acceptance rule of simulated annealing. It counts steps, not seconds, so a seed repeats a run.

use fastrand::Rng;

/// A temperature that falls geometrically over a fixed number of steps.
pub struct Cooling {
    temperature: f64,
    factor: f64,
    steps_left: u64,
}

impl Cooling {
    /// Both temperatures must be positive.
    pub fn new(hottest: f64, coldest: f64, steps: u64) -> Self {
        Self { temperature: hottest, factor: (coldest / hottest).powf(1.0 / steps.max(1) as f64), steps_left: steps }
    }

    /// Cools by one step; false once all are taken.
    pub fn step(&mut self) -> bool {
        self.temperature *= self.factor;
        self.steps_left.checked_sub(1).inspect(|&left| self.steps_left = left).is_some()
    }

    /// The most that the next move may raise the cost (Metropolis's rule). Drawing it first lets an
    /// evaluation stop early.
    pub fn allowance(&self, rng: &mut Rng) -> f64 {
        -self.temperature * (1.0 - rng.f64()).ln()
    }
}
