//! The methods of the four order problems. A plain book goes to its problem's specialists. Any other goes to the general
//! searches, with the specialists at work on its relaxation.

mod implied;
mod infeasibility;
mod ties;

use super::annealing::{Effort, anneal_any};
use super::derived::After;
use super::labelling::{AnyOperation, Labelling};
use super::{GENERAL_CONDITIONS, NO_SCHEDULE, OrderBook, PlainBook, Sequence, bound, time_indexed};
use crate::contract::Method;
use crate::run::{Basis, Parameters, Result, Run, Worker, run_portfolio};
pub use ties::{break_ties, share_for_ties};

/// A problem's `auto`.
pub type Specialists = for<'a> fn(&'a PlainBook) -> Vec<Worker<'a, Sequence>>;

/// A label's bound takes a pass over the operations, so with more of them even the narrowest beam takes minutes.
const MOST_OPERATIONS_LABELLED: usize = 1000;

pub const LABELLING: Method<OrderBook> = Method::general(
    "labelling",
    "the exact search for any condition, one operation at a time",
    GENERAL_CONDITIONS,
    |book, run, _| {
        after_frozen(book, run, |book, run| {
            let _stopped = AnyOperation::new(book, true, run).solve(run);
            Ok(())
        })
    },
)
.warm_started();

pub const ANNEALING: Method<OrderBook> =
    Method::general("annealing", "the heuristic for any condition", GENERAL_CONDITIONS, |book, run, _| {
        anneal(book, run, Effort::Full)
    });

pub const SINGLE_MACHINE: Method<OrderBook> = Method::general(
    "single-machine",
    "each order as one job with a share of the setups",
    GENERAL_CONDITIONS,
    |book, run, _| {
        after_frozen(book, run, |book, run| {
            bound::raise_quickly(book, run);
            Ok(())
        })
    },
);

pub fn auto(book: &OrderBook, run: &Run<Sequence>, specialists: Specialists) -> Result<()> {
    match book.plain() {
        Some(plain) => {
            let implications = implied::Implication::all(book, run);
            let mut workers = specialists(plain);
            workers.extend(implications.iter().flat_map(|implication| implication.workers(specialists)));
            run_portfolio(&workers, run)
        }
        None => after_frozen(book, run, |book, run| with_conditions(book, run, specialists, |_, _| true)),
    }
}

/// `exact` on a book that is not plain: `auto` without its heuristics.
pub fn exact(book: &OrderBook, run: &Run<Sequence>, specialists: Specialists) -> Result<()> {
    after_frozen(book, run, |book, run| with_conditions(book, run, specialists, |_, worker| !worker.is_heuristic()))
}

/// `heuristic`: the problem's own for a plain book, with its settings, and the annealing for any other.
pub fn heuristic(
    book: &OrderBook,
    run: &Run<Sequence>,
    parameters: &Parameters,
    specialist: fn(&PlainBook, &Run<Sequence>, &Parameters),
) -> Result<()> {
    let Some(plain) = book.plain() else {
        parameters
            .given()
            .for_each(|name| run.warn(format!("the setting `{name}` has no effect on a book with conditions")));
        return anneal(book, run, Effort::Full);
    };
    specialist(plain, run, parameters);
    Ok(())
}

pub fn anneal(book: &OrderBook, run: &Run<Sequence>, effort: Effort) -> Result<()> {
    after_frozen(book, run, |book, run| {
        anneal_any(book, run, effort);
        Ok(())
    })
}

/// Lets `work` solve what follows the frozen operations.
fn after_frozen(
    book: &OrderBook,
    run: &Run<Sequence>,
    work: impl FnOnce(&OrderBook, &Run<Sequence>) -> Result<()>,
) -> Result<()> {
    if book.running.frozen.is_empty() {
        return work(book, run);
    }
    match book.after(&book.running.frozen) {
        After::Rest(rest) => {
            let start = run.best_schedule().map(|start| rest.inner_sequence(&start));
            return rest.subproblem(run, |outer, bound, basis| outer.raise_bound_by(bound, basis)).solve(run, |run| {
                start.map(|start| run.offer(start));
                work(&rest.book, run)
            });
        }
        After::Nothing => match run.try_offer(book.running.frozen.clone()) {
            Ok(cost) => run.raise_bound(cost),
            Err(_) => run.prove_infeasible(NO_SCHEDULE, Basis::Integer),
        },
        After::NoSchedule => run.prove_infeasible(NO_SCHEDULE, Basis::Integer),
    }
    Ok(())
}

pub(super) fn with_conditions(
    book: &OrderBook,
    run: &Run<Sequence>,
    specialists: Specialists,
    is_wanted: impl Fn(usize, &Worker<'_, Sequence>) -> bool,
) -> Result<()> {
    bound::raise_quickly(book, run);
    let (relaxation, deadlines) = (book.relaxed(), infeasibility::DeadlineRelaxation::of(book, run));
    let cases = relaxation.subproblems(run);
    let labelling = Worker::bounding("labelling", |run| {
        anneal_any(book, run, Effort::WarmStart);
        let is_labelled = book.operations.len() <= MOST_OPERATIONS_LABELLED;
        if is_labelled { AnyOperation::new(book, true, run).solve(run) } else { Ok(()) }
    });
    let annealing = Worker::heuristic("annealing", |run, stream| anneal_any(book, run, Effort::Endless(stream)));
    // The annealing is likeliest to find a first schedule, and the labelling to prove that there is none.
    let mut workers = vec![labelling.seeking_a_schedule(4.0), annealing.seeking_a_schedule(12.0)];
    for (case, subproblem) in relaxation.cases.iter().zip(&cases) {
        let own = specialists(case.book.plain().expect("a relaxation is plain"));
        let count = own.len();
        workers.extend(own.into_iter().map(|worker| worker.on(subproblem, count)));
    }
    workers.extend(time_indexed::worker_with_windows(book));
    workers.extend(infeasibility::workers(book, deadlines.as_ref(), specialists));
    let wanted = workers.into_iter().enumerate().filter(|(index, worker)| is_wanted(*index, worker));
    run_portfolio(&wanted.map(|(_, worker)| worker).collect::<Vec<_>>(), run)
}
