//! Makespan, where positions do not matter. Each order has two ends, each end may take one of its
//! links, and the orders are then edges between products, to be covered by open trails.

mod clusters;
mod program;
mod search;
mod trails;

pub use clusters::Clusters;
pub use search::prove;
pub use trails::by_longest_setups;
