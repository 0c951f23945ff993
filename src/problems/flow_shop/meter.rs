//! Work counted in elementary steps, so that a phase's budget does not depend on the clock.

use crate::run::{Control, Stopped};

pub struct Meter<'a> {
    pub control: &'a Control,
    spent: u64,
    budget: u64,
}

impl<'a> Meter<'a> {
    pub fn new(control: &'a Control, budget: u64) -> Self {
        Self { control, spent: 0, budget }
    }

    /// Counts `work`, and stops when the budget or a limit of the run is reached.
    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.spent += work as u64;
        if self.spent > self.budget { Err(Stopped) } else { self.control.poll() }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Gives up for want of memory.
    pub fn out_of_memory(&self) -> Stopped {
        self.control.note_memory_exhausted();
        Stopped
    }
}
