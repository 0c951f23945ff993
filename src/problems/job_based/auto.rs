//! Which searches serve which objective.
//!
//! Under sums of completions, the recursion by levels suits books whose orders want many lots, and the search under the
//! linear ordering relaxation those whose orders want few. The portfolio finds out which of them gains.

use std::sync::Arc;

use super::blocks::LotBlocks;
use super::bounds::{k_union, own_lots};
use super::exact::unfinished_orders::UnfinishedOrders;
use super::lots::Lots;
use super::{exact, lateness, ordering};
use crate::contract::Objective::{Makespan, MaxLateness, TotalCompletion, WeightedCompletion};
use crate::problems::order_book::bound::single_machine;
use crate::problems::order_book::labelling::{Dominances, Labelling};
use crate::problems::order_book::time_indexed::{self, Forecast};
use crate::problems::order_book::{PlainBook, Sequence, annealing, single_operation, weights};
use crate::run::{Parameters, Result, Run, Worker, run_portfolio};

pub fn workers(book: &PlainBook) -> Vec<Worker<'_, Sequence>> {
    let forecast = Arc::new(Forecast::new());
    let mut workers = provers(book, &forecast);
    let annealer =
        single_operation::heuristic_worker(book).unwrap_or_else(|| annealing::worker(book, LotBlocks::new, &forecast));
    workers.insert(1, annealer);
    workers
}

/// The method `exact`.
pub fn exact(book: &PlainBook, run: &Run<Sequence>) -> Result<()> {
    run_portfolio(&provers(book, &Arc::new(Forecast::new())), run)
}

fn provers<'a>(book: &'a PlainBook, forecast: &Arc<Forecast>) -> Vec<Worker<'a, Sequence>> {
    let shared = forecast.clone();
    let first = Worker::bounding("exact", move |run| prove(book, &shared, run));
    let has_rivals = matches!(book.objective, TotalCompletion | WeightedCompletion);
    let mut provers = vec![if has_rivals { first } else { first.leading() }];
    if has_rivals {
        let is_large = book.products.len() > exact::groups::MOST_LOTS;
        provers.push(Worker::bounding("triples", move |run| ordering::prove(&Lots::new(book), run)));
        provers.extend(is_large.then(|| Worker::bounding("groups", |run| exact::groups::raise(&Lots::new(book), run))));
        // These count every order once, so they do not hold with weights.
        if book.objective == TotalCompletion {
            provers.push(Worker::bounding("weights", |run| weights::raise(book, run)));
            provers.extend(is_large.then(|| Worker::bounding("k-union", |run| k_union::raise(&Lots::new(book), run))));
        }
    } else {
        provers.extend(time_indexed::worker(book, forecast));
    }
    provers
}

fn prove(book: &PlainBook, forecast: &Forecast, run: &Run<Sequence>) {
    match book.objective {
        Makespan | MaxLateness => lateness::solve(book, run),
        _ if single_operation::exact(book, run) => {}
        TotalCompletion | WeightedCompletion => {
            let lots = Lots::new(book);
            run.offer(lots.greedy());
            run.raise_bound(if book.objective == TotalCompletion { own_lots(&lots) } else { single_machine(book) });
            exact::solve(&lots, run);
        }
        _ => {
            run.raise_bound(single_machine(book));
            annealing::warm_start(&LotBlocks::new(book), run);
            let _stopped = UnfinishedOrders::new(book, Dominances::of(book.objective), forecast).solve(run);
        }
    }
}

/// The method `heuristic`.
pub fn heuristic(book: &PlainBook, run: &Run<Sequence>, _: &Parameters) {
    if matches!(book.objective, Makespan | MaxLateness) {
        lateness::solve(book, run);
    } else if !single_operation::heuristic(book, run) {
        run.offer(Lots::new(book).greedy());
        annealing::on_every_thread(&LotBlocks::new(book), run, None);
    }
}
