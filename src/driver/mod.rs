//! The registry of problems, and solving, bounding, checking and exporting any of them.

mod any_instance;
mod bound_table;
mod certified;
mod certify;
mod conflict;
mod instance;
mod loaded;
mod model_file;
mod plan;
mod registry;
mod schedule;
mod settings;
mod solution;
mod solving;
#[cfg(test)]
pub mod testing;

#[cfg(test)]
pub use any_instance::AnyInstance;
pub use bound_table::{BoundRow, BoundTable};
pub use certify::{Certificate, Verification};
pub use instance::Instance;
#[cfg(test)]
pub use loaded::Loaded;
pub use registry::{Entry, PROBLEMS, Problem, find_problem, generate};
pub use schedule::Schedule;
pub use settings::{Settings, StopHandle};
pub use solution::{SecondObjective, Solution, SolutionWith, Status, StoppedBy, Verdict};
