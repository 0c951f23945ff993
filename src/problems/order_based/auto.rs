//! Which searches serve which objective. [`Orders`] takes those under which an order's cost depends on its position alone.

use std::sync::Arc;

use super::blocks::OrderBlocks;
use super::exact::waiting_orders::WaitingOrders;
use super::orders::Orders;
use super::{exact, heuristic};
use crate::contract::Objective;
use crate::problems::order_book::bound::single_machine;
use crate::problems::order_book::labelling::{Dominances, Labelling};
use crate::problems::order_book::time_indexed::{self, Forecast};
use crate::problems::order_book::{PlainBook, Sequence, annealing, single_operation};
use crate::run::{Parameter, Parameters, Result, Run, Worker, run_portfolio};

const STEPS: Parameter = Parameter::count(
    "steps",
    "auto",
    [0, 1_000_000_000_000],
    "annealing moves; auto is 100 times the square of the orders, and at most 40 million",
);
const WIDTH: Parameter = Parameter::count(
    "width",
    "1024",
    [0, 100_000],
    "the widest beam, for total or weighted completion up to 300 orders; 0 for none",
);
pub const HEURISTIC_PARAMETERS: &[Parameter] = &[STEPS, WIDTH];

/// Above this, good multipliers take longer than annealing needs to do as well.
const MOST_ORDERS_FOR_BEAM: usize = 300;

pub fn workers(book: &PlainBook) -> Vec<Worker<'_, Sequence>> {
    let forecast = Arc::new(Forecast::new());
    let mut workers = provers(book, &forecast);
    let annealer = match Orders::for_search(book) {
        Some(orders) => {
            Worker::heuristic("annealing", move |run, stream| heuristic::improve_in_rounds(&orders, stream, run))
        }
        None => single_operation::heuristic_worker(book)
            .unwrap_or_else(|| annealing::worker(book, OrderBlocks::new, &forecast)),
    };
    workers.insert(1, annealer);
    workers
}

/// The method `exact`.
pub fn exact(book: &PlainBook, run: &Run<Sequence>) -> Result<()> {
    run_portfolio(&provers(book, &Arc::new(Forecast::new())), run)
}

fn provers<'a>(book: &'a PlainBook, forecast: &Arc<Forecast>) -> Vec<Worker<'a, Sequence>> {
    let shared = forecast.clone();
    let first = Worker::bounding("exact", move |run| prove(book, &shared, run)).leading();
    [first]
        .into_iter()
        .chain(time_indexed::worker(book, forecast).filter(|_| book.objective.uses_due_dates()))
        .collect()
}

/// Its short annealing gives the multipliers a cost to aim at.
fn prove(book: &PlainBook, forecast: &Forecast, run: &Run<Sequence>) -> Result<()> {
    if let Some(orders) = Orders::for_search(book) {
        heuristic::improve_briefly(&orders, run);
        return exact::prove(&orders, run);
    } else if !single_operation::exact(book, run) {
        let orders = &OrderBlocks::new(book);
        run.raise_bound(single_machine(book));
        annealing::warm_start(orders, run);
        let _stopped = WaitingOrders { orders, rules: Dominances::of(book.objective), forecast }.solve(run);
    }
    Ok(())
}

/// The method `heuristic`: annealing, and then narrow passes of the exact search.
pub fn heuristic(book: &PlainBook, run: &Run<Sequence>, parameters: &Parameters) {
    let (steps, width) = (parameters.optional_count(&STEPS), parameters.count(&WIDTH));
    if let Some(orders) = Orders::for_search(book) {
        heuristic::improve(&orders, steps.unwrap_or((100 * orders.count().pow(2)).min(40_000_000)) as u64, 0, run);
        if book.objective != Objective::Makespan && orders.count() <= MOST_ORDERS_FOR_BEAM && width > 0 {
            let _stopped = exact::iterated_beam_search(&orders, width, run, &|_| {});
        }
    } else if !single_operation::heuristic(book, run) {
        let blocks = OrderBlocks::new(book);
        annealing::on_every_thread(&blocks, run, steps.map(|moves| annealing::rounds_for(&blocks, moves as u64)));
    }
}
