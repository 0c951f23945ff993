//! `auto` and `exact`: which of the bounds and searches run, and in what order.

use super::bounds::{own_lots, triples};
use super::lots::Lots;
use super::{exact, heuristic};
use crate::problems::order_book::{OrderBook, Sequence, weights};
use crate::run::Run;

/// Enough for the paper's sizes, which then need no heuristic.
const QUICK_VISITS: u64 = 1_000_000;

pub fn auto(book: &OrderBook, run: &Run<Sequence>) {
    let lots = Lots::new(book);
    try_quick_proof(&lots, run);
    run.alongside(0.15, |run| heuristic::improve(&lots, run, 0), |run| bound_and_search(&lots, run));
    // Only where the search ran out of memory is there time left.
    heuristic::improve(&lots, run, 1);
}

pub fn exact(book: &OrderBook, run: &Run<Sequence>) {
    let lots = Lots::new(book);
    try_quick_proof(&lots, run);
    bound_and_search(&lots, run);
}

fn try_quick_proof(lots: &Lots<'_>, run: &Run<Sequence>) {
    heuristic::construct(lots, run);
    run.raise_bound(own_lots(lots));
    exact::solve(lots, &run.share(0.02), QUICK_VISITS);
}

/// The search's levels bound dense books best. Where orders want few lots, its sets are too many,
/// and the bounds that need no search do better.
fn bound_and_search(lots: &Lots<'_>, run: &Run<Sequence>) {
    if run.should_stop() {
        return;
    }
    let book = lots.book;
    weights::raise(lots.book, &run.share(0.15));
    let is_sparse = 5 * book.operations.len() < book.orders.len() * book.products.len();
    if is_sparse {
        triples::raise(lots, &run.share(0.8));
    }
    if book.products.len() > exact::groups::MOST_LOTS {
        exact::groups::raise(lots, &run.share(0.8));
    }
    exact::solve(lots, run, u64::MAX);
}
