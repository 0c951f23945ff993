//! Which searches serve a plain book.

use std::sync::Arc;

use super::shop::Shop;
use super::{bounds, exact, heuristic};
use crate::problems::order_book::{PlainBook, Sequence, single_operation};
use crate::run::{Parameters, Result, Run, Worker};

pub fn workers(book: &PlainBook) -> Vec<Worker<'_, Sequence>> {
    let [shop, same_shop] = std::array::repeat(Arc::new(Shop::new(book)));
    let memetic = single_operation::heuristic_worker(book).filter(|_| !shop.is_total_completion());
    let prover = Worker::bounding("exact", move |run| {
        if !shop.is_total_completion() && single_operation::exact(book, run) {
            return Ok(());
        }
        heuristic::construct(&shop, run);
        run.raise_bound(bounds::shared_setups(&shop, run));
        heuristic::improve_briefly(&shop, run);
        exact::prove(&shop, run)
    });
    let annealer =
        Worker::heuristic("annealing", move |run, stream| heuristic::improve_for_ever(&same_shop, stream, run));
    vec![prover.leading(), memetic.unwrap_or(annealer)]
}

/// The method `exact`.
pub fn exact(book: &PlainBook, run: &Run<Sequence>) -> Result<()> {
    let shop = Shop::new(book);
    if !shop.is_total_completion() && single_operation::exact(book, run) { Ok(()) } else { exact::solve(&shop, run) }
}

/// The method `heuristic`.
pub fn heuristic(book: &PlainBook, run: &Run<Sequence>, parameters: &Parameters) {
    let shop = Shop::new(book);
    if shop.is_total_completion() || !single_operation::heuristic(book, run) {
        heuristic::solve(&shop, parameters.count(&heuristic::ROUNDS), run);
    }
}
