//! Which searches serve a plain book.

use std::sync::Arc;

use super::shop::Shop;
use super::{bounds, exact, heuristic};
use crate::problems::order_book::time_indexed::{self, Forecast};
use crate::problems::order_book::{PlainBook, Sequence, single_operation};
use crate::run::{Parameters, Result, Run, Worker, run_portfolio};

pub fn workers(book: &PlainBook) -> Vec<Worker<'_, Sequence>> {
    let (shop, forecast) = (Arc::new(Shop::new(book)), Arc::new(Forecast::new()));
    let mut workers = provers_after(heuristic::improve_briefly, &shop, &forecast);
    let memetic = single_operation::heuristic_worker(book).filter(|_| !shop.is_total_completion());
    let guidance = heuristic::Guidance::new(&shop, forecast);
    let annealer =
        Worker::heuristic("annealing", move |run, stream| heuristic::improve_for_ever(&shop, &guidance, stream, run));
    workers.insert(1, memetic.unwrap_or(annealer));
    workers
}

/// The method `exact`. Its path searches prune by a schedule, so they look for a good one first.
pub fn exact(book: &PlainBook, run: &Run<Sequence>) -> Result<()> {
    let search =
        |shop: &Shop<'_>, run: &Run<Sequence>| _ = heuristic::search_paths(shop, 6, &mut run.rng(0), &run.share(0.2));
    run_portfolio(&provers_after(search, &Arc::new(Shop::new(book)), &Arc::new(Forecast::new())), run)
}

fn provers_after<'a>(
    improve: fn(&Shop<'_>, &Run<Sequence>),
    shop: &Arc<Shop<'a>>,
    forecast: &Arc<Forecast>,
) -> Vec<Worker<'a, Sequence>> {
    let relaxations = time_indexed::worker(shop.book, forecast);
    let (shop, forecast) = (shop.clone(), forecast.clone());
    let first = Worker::bounding("exact", move |run| {
        if !shop.is_total_completion() && single_operation::exact(shop.book, run) {
            return Ok(());
        }
        heuristic::construct(&shop, run);
        run.raise_bound(bounds::shared_setups(&shop, run));
        improve(&shop, run);
        exact::prove(&shop, &forecast, run)
    });
    [first.leading()].into_iter().chain(relaxations).collect()
}

/// The method `heuristic`.
pub fn heuristic(book: &PlainBook, run: &Run<Sequence>, parameters: &Parameters) {
    let shop = Shop::new(book);
    if shop.is_total_completion() || !single_operation::heuristic(book, run) {
        heuristic::solve(&shop, parameters.count(&heuristic::ROUNDS), run);
    }
}
