//! An allowance of work, counted and not timed, so that a turn of branch-and-price repeats exactly.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Work is in the exact search's steps.
pub struct Meter {
    allowance: u64,
    spent: AtomicU64,
    /// Stops the turn.
    pub is_spent: Arc<AtomicBool>,
}

impl Meter {
    pub fn new(allowance: u64) -> Self {
        Self { allowance, spent: AtomicU64::new(0), is_spent: Arc::default() }
    }

    pub fn charge(&self, work: u64) {
        if self.spent.fetch_add(work, Relaxed) + work > self.allowance {
            self.is_spent.store(true, Relaxed);
        }
    }
}
