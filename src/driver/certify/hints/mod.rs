//! The search for a proof. It knows only the checker's reading of the instance, a schedule, and the checker's rules.
//!
//! Floats may choose a hint, since the checker works out every bound itself.

mod foundry;
mod groups;
mod multipliers;
mod prover;
mod shares;
mod tariffs;

use lotwise_verify::book::{Book, Objective, Processing, Rule};
use lotwise_verify::{Problem, Proof, WHOLE};

use crate::run::Control;
pub use prover::Prover;

/// The search over sets of operations gets all steps up to the first size, and a tenth up to the second. Beyond
/// that it hardly ever ends.
const SEARCHED_OPERATIONS: [usize; 2] = [20, 30];
/// Within this size the search over operations is nearly free, and needs no other rule first.
const FEW_OPERATIONS: usize = 8;

/// Raises the prover's bound, cheapest rule first, until it meets the schedule's cost or nothing is left to try.
/// `sequence` has the products of an order book's schedule, in running order.
pub fn search(prover: &mut Prover<'_>, sequence: &[usize], control: &Control) {
    match prover.instance.problem() {
        Problem::Book(book) => search_book(prover, book, sequence, control),
        Problem::Foundry(foundry) => foundry::raise(prover, foundry),
    }
}

fn search_book(prover: &mut Prover<'_>, book: &Book, sequence: &[usize], control: &Control) {
    // This one is quick enough to run when time is up already.
    shares::offer_even_setups(prover, book);
    if book.operations.len() <= FEW_OPERATIONS {
        prover.offer(Proof::Operations, Prover::ALL_STEPS);
    }
    match (book.processing, book.objective) {
        (Processing::JobBased | Processing::FlowShop, Objective::TotalCompletion) if Rule::LastLot.takes(book) => {
            search_lots(prover, book, sequence)
        }
        (Processing::OrderBased, Objective::TotalCompletion | Objective::Makespan) if Rule::Paths.takes(book) => {
            multipliers::raise(prover, book)
        }
        (_, objective) => {
            let is_sum = !matches!(objective, Objective::MaxLateness | Objective::Makespan | Objective::TotalSetup);
            if is_sum && Rule::Slices.takes(book) {
                tariffs::raise(prover, book, control);
            }
            let mix = best_mix(prover, book, |prover, mix| shares::raise(prover, book, mix, shares::FEW_ROUNDS));
            shares::raise(prover, book, mix, shares::MANY_ROUNDS);
        }
    }
    if book.operations.len() <= SEARCHED_OPERATIONS[1] {
        let parts = if book.operations.len() <= SEARCHED_OPERATIONS[0] { 1 } else { 10 };
        prover.offer(Proof::Operations, Prover::ALL_STEPS / parts);
    }
}

fn search_lots(prover: &mut Prover<'_>, book: &Book, sequence: &[usize]) {
    /// The exact rules take at most a few seconds up to here, so no bound is needed to fall back on.
    const FEW_LOTS: usize = 20;
    let search_exactly = |prover: &mut Prover<'_>, steps| match book.processing {
        Processing::FlowShop if Rule::LotSets.takes(book) => drop(prover.offer(Proof::LotSets, steps)),
        Processing::FlowShop => {}
        _ => groups::offer_one_group(prover, book, sequence, steps),
    };
    if book.products.len() <= FEW_LOTS {
        search_exactly(prover, Prover::ALL_STEPS / 8);
    }
    let mix = best_mix(prover, book, |prover, mix| {
        shares::raise(prover, book, mix, shares::FEW_ROUNDS).max(groups::offer_small(prover, book, sequence, mix))
    });
    shares::raise(prover, book, mix, shares::MANY_ROUNDS);
    groups::raise(prover, book, sequence, mix, Prover::ALL_STEPS / 50);
    search_exactly(prover, Prover::ALL_STEPS);
    groups::raise(prover, book, sequence, mix, Prover::ALL_STEPS / 2);
}

/// The weight of machine 2 for which `bound` is best, by halving steps from the middle; 0 outside a flow shop.
fn best_mix(prover: &mut Prover<'_>, book: &Book, bound: impl Fn(&mut Prover<'_>, i128) -> Option<i64>) -> i128 {
    if book.processing != Processing::FlowShop {
        return 0;
    }
    let mut best = (bound(prover, WHOLE / 2), WHOLE / 2);
    for step in [2, 4, 8, 16].map(|parts| WHOLE / parts) {
        for mix in [best.1 - step, best.1 + step].into_iter().filter(|mix| (0..=WHOLE).contains(mix)) {
            best = best.max((bound(prover, mix), mix));
        }
    }
    best.1
}
