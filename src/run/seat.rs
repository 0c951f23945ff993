//! One worker's place in a portfolio: where it waits for its next slice, and what it has gained.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::Cost;

pub(super) struct Seat {
    /// The threads that its slices have.
    pub threads: usize,
    /// How many workers of the portfolio may still build large tables.
    pub memory_sharers: Arc<AtomicUsize>,
    may_run: AtomicBool,
    resumed: Condvar,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// The best bound that this worker has given, which may lie below the run's.
    bound: Option<Cost>,
    /// Parts of the gap that it has closed since they were last collected.
    gain: f64,
}

impl Seat {
    pub fn new(threads: usize, memory_sharers: Arc<AtomicUsize>) -> Self {
        let (may_run, resumed, progress) = Default::default();
        Self { threads, memory_sharers, may_run, resumed, progress }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns at once during a slice, and otherwise when the next one begins.
    #[inline]
    pub fn wait_for_slice(&self) {
        if !self.may_run.load(Relaxed) {
            drop(self.resumed.wait_while(self.progress(), |_| !self.may_run.load(Relaxed)));
        }
    }

    pub fn allow(&self, may_run: bool) {
        // The lock keeps a worker from missing the call between its look at the flag and its wait.
        let _progress = self.progress();
        if !self.may_run.swap(may_run, Relaxed) && may_run {
            self.resumed.notify_all();
        }
    }

    /// Notes a schedule that lowers the cost `best` to `cost`.
    pub fn credit_schedule(&self, cost: Cost, best: Option<Cost>, bound: Option<Cost>) {
        /// A better schedule is of use to the planner, and also shortens every proof.
        const WORTH: f64 = 2.0;
        let gap = best.zip(bound).map(|(best, bound)| (best - cost) as f64 / (best - bound).max(1) as f64);
        self.progress().gain += WORTH * gap.unwrap_or(0.0).min(1.0);
    }

    /// Notes a bound. One that trails the run's `known` bound may still overtake it, so it counts too: by the part of
    /// its own gap that it closes, times the ratio of the two gaps.
    pub fn credit_bound(&self, bound: Cost, best: Option<Cost>, known: Option<Cost>) {
        let mut progress = self.progress();
        let before = progress.bound.or(known);
        progress.bound = progress.bound.max(Some(bound));
        if let (Some(before), Some(best)) = (before.filter(|&before| before < bound), best) {
            let gap_from = |bound: Cost| (best as f64 - bound as f64).max(1.0);
            let closed = (1.0 - gap_from(bound) / gap_from(before)).max(0.0);
            progress.gain += closed * gap_from(known.unwrap_or(bound).max(bound)) / gap_from(bound);
        }
    }

    pub fn collect_gain(&self) -> f64 {
        std::mem::take(&mut self.progress().gain)
    }
}
