//! The user's choices that reach a method.

use crate::milp::Solver;
use crate::run::Parameters;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub solver: Solver,
    pub parameters: Parameters,
}
