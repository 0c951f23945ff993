//! Engines that know no problem.

pub mod annealing;
pub mod beam_search;
pub mod best_first;
pub mod bit_set;
pub mod branch_and_cut;
pub mod branch_and_price;
pub mod delay_cost;
pub mod evolution;
pub mod flows;
pub mod islpr;
pub mod model;
pub mod neh;
mod options;
pub mod pareto;
pub mod pdhg;
pub mod population;
pub mod r_algorithm;
pub mod slices;
pub mod sublimation;
pub mod time_path;

pub use options::Options;
