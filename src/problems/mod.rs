//! The scheduling problems, and what lets one command line serve them all.

pub mod bound_table;
pub mod casting;
mod chart;
pub mod document;
mod flow_shop;
mod found;
mod instance;
mod interleaved;
mod job_based;
mod loaded;
mod model_file;
mod objective;
mod order_based;
pub mod order_book;
mod plan;
mod registry;
mod rules;
mod settings;
mod solution;
#[cfg(test)]
mod testing;
mod toolbox;

pub use chart::{Bar, BarKind, Chart, Lane, Mark};
pub use document::{FORMAT, Id, Overrides, parse_json};
pub use found::AnyFound;
pub use instance::Instance;
pub use objective::Objective;
pub use registry::{Entry, PROBLEMS, Problem, find_problem};
pub use rules::{Reading, Rules};
pub use settings::Settings;
pub use solution::{Solution, Status, StoppedBy, Verdict};
pub use toolbox::{Method, Model, Recipe, Toolbox};
