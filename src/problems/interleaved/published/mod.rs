//! The memetic algorithm of Zakharova and Zakharov 2024, and the tabu search that gives warm starts.

mod crossover;
pub mod memetic;
mod recombination;
pub mod tabu;
