//! The user's choices that reach a method.

use std::sync::{Arc, Mutex};

use crate::milp::{Matrix, Solver};
use crate::run::Parameters;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub solver: Solver,
    pub parameters: Parameters,
    /// Where branch-and-price leaves its master, with costs in ticks, when it ends or is stopped.
    pub final_master: Option<Arc<Mutex<Option<Matrix>>>>,
}
