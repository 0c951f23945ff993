//! Which searches serve which objective.

use std::sync::Arc;

use super::blocks::StreamedLots;
use super::exact::operations::OperationsLeft;
use super::heuristic::LineAnnealer;
use super::shop::Shop;
use super::{bounds, exact, heuristic, lateness, ordering};
use crate::contract::Objective::{Makespan, MaxLateness, TotalCompletion, WeightedCompletion};
use crate::problems::order_book::bound::single_machine;
use crate::problems::order_book::labelling::{Dominances, Labelling};
use crate::problems::order_book::time_indexed::{self, Forecast};
use crate::problems::order_book::{PlainBook, Sequence, annealing};
use crate::run::{Parameters, Run, Stopped, Worker, run_portfolio};

pub fn workers(book: &PlainBook) -> Vec<Worker<'_, Sequence>> {
    let forecast = Arc::new(Forecast::new());
    let mut workers = provers(book, &forecast);
    let annealer = match book.objective {
        TotalCompletion => Worker::heuristic("annealing", |run, stream| {
            LineAnnealer::new(&Shop::new(book), run, stream).anneal(run, usize::MAX)
        }),
        _ => annealing::worker(book, StreamedLots::new, &forecast),
    };
    workers.insert(1, annealer);
    if matches!(book.objective, TotalCompletion | WeightedCompletion) {
        workers.push(Worker::bounding("triples", |run| ordering::raise(&Shop::new(book), run)));
    }
    if book.objective == TotalCompletion {
        workers.push(Worker::bounding("weights", |run| bounds::raise_by_weights(&Shop::new(book), run)));
    }
    workers
}

/// The method `heuristic`.
pub fn heuristic(book: &PlainBook, run: &Run<Sequence>, parameters: &Parameters) {
    match book.objective {
        TotalCompletion => heuristic::solve(&Shop::new(book), run, parameters),
        Makespan => lateness::solve_makespan(&Shop::new(book), run),
        _ => annealing::on_every_thread(
            &StreamedLots::new(book),
            run,
            parameters.optional_count(&heuristic::PARAMETERS[0]),
        ),
    }
}

/// The method `exact`.
pub fn exact(book: &PlainBook, run: &Run<Sequence>) -> crate::run::Result<()> {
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

/// Its short annealing only has to keep the states few.
fn prove(book: &PlainBook, forecast: &Forecast, run: &Run<Sequence>) -> Result<(), Stopped> {
    let shop = &Shop::new(book);
    match book.objective {
        Makespan => lateness::solve_makespan(shop, run),
        TotalCompletion => LineAnnealer::new(shop, run, 0).anneal(run, 2),
        _ => annealing::warm_start(&StreamedLots::new(book), run),
    }
    run.raise_bound(single_machine(book));
    run.poll()?;
    match book.objective {
        TotalCompletion | WeightedCompletion => return exact::prove(shop, run),
        MaxLateness => lateness::raise_bound(shop, run),
        _ => {}
    }
    OperationsLeft { shop, rules: Dominances::of(book.objective), forecast }.solve(run)
}
