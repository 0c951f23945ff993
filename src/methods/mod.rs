//! Engines that know no problem.

pub mod annealing;
pub mod branch_and_price;
pub mod islpr;
pub mod model;
mod options;

pub use options::Options;
