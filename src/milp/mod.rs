//! Models as matrices, the solvers that take them, and their files.

mod builder;
#[cfg(feature = "cbc")]
mod cbc;
mod certificate;
mod export;
mod formulation;
mod highs;
mod integer_duals;
mod integer_lp;
mod matrix;
mod precedences;
mod request;
mod solution_file;
mod solver;

pub use builder::{Builder, sum};
pub use export::{Export, Format, OutsideSolver};
pub use formulation::{Built, Formulation, Size, Values};
pub use highs::{Highs, LpStatus};
pub use integer_duals::DualBound;
pub use integer_lp::{IntegerLp, IntegerRow};
pub use matrix::{Column, Matrix, Name, Row, Sense};
pub use precedences::Precedences;
pub use request::{Finding, Request, Solved};
pub use solution_file::SolutionFile;
pub use solver::{Solver, solve_relaxation};
