//! Order books: the problems `job-based`, `order-based`, `flow-shop` and `interleaved`, and their seven rules.

mod conditions;
mod data;
mod file;
mod last_lot;
mod layered_paths;
mod lot_sets;
mod one_machine;
mod operations;
mod order_sets;
mod schedule;
mod shared_setups;
mod slices;
mod smith;

pub use conditions::Rule;
pub use data::{Book, Objective, Operation, Order, Processing, Product, Times};
pub(crate) use file::read;
pub use layered_paths::LayeredPaths;
pub use one_machine::OneMachine;
pub(crate) use schedule::cost_of_schedule;
pub use shared_setups::order_sizes;
pub use slices::{Events, PRICE_PARTS, Row};
pub use smith::ends_by_smiths_rule;

use crate::{Budget, Error, Proof, Result};

/// A cost that no schedule stays below. A search stops at `target`.
pub(crate) fn lower_bound(book: &Book, proof: &Proof, target: i64, budget: &mut Budget) -> Result<i64> {
    conditions::ensure_taken(book, proof)?;
    match proof {
        Proof::Operations => operations::lower_bound(book, target, budget),
        Proof::LotSets => lot_sets::lower_bound(book, target, budget),
        Proof::LastLot { mix, groups } => last_lot::lower_bound(&OneMachine::new(book, *mix)?, groups, budget),
        Proof::Smith { mix, shares } => smith::lower_bound(&OneMachine::new(book, *mix)?, shares),
        Proof::SharedSetups { mix, shares } => {
            shared_setups::lower_bound(&OneMachine::new(book, *mix)?, shares, budget)
        }
        Proof::Paths { multipliers, search } => {
            let paths = LayeredPaths::new(book, multipliers, budget)?;
            if *search { order_sets::lower_bound(&paths, target, budget) } else { Ok(paths.lower_bound()) }
        }
        Proof::Slices { width, tariffs } => slices::lower_bound(book, *width, tariffs, budget),
        Proof::Capacity | Proof::Unloadings { .. } => Err(Error::Rejected("the rule is one of casting".to_owned())),
    }
}
