//! Workers that look for a proof that there is no schedule. They end as soon as there is one.

use std::sync::Arc;

use itertools::{Itertools, iproduct};
use petgraph::algo::{condensation, toposort};
use petgraph::graph::DiGraph;

use super::Specialists;
use crate::contract::{Condition, Rules};
use crate::problems::order_book::derived::Derived;
use crate::problems::order_book::labelling::{AnyOperation, Labelling};
use crate::problems::order_book::{NO_SCHEDULE, OrderBook, Sequence, Timing};
use crate::run::{Basis, Result, Run, Subproblem, Worker};

/// The least lateness against the deadlines, on a plain book. Its schedules may meet them.
pub struct DeadlineRelaxation(Derived, Subproblem<Sequence>);

impl DeadlineRelaxation {
    pub fn of(book: &OrderBook, run: &Run<Sequence>) -> Option<Self> {
        let derived =
            (book.has(Condition::Deadline) && run.best_cost().is_none()).then(|| book.deadlines_as_due_dates())?;
        let subproblem = derived.subproblem(run, |outer, lateness, basis| {
            if lateness > 0 {
                outer.prove_infeasible(NO_SCHEDULE, basis);
            }
        });
        Some(Self(derived, subproblem))
    }
}

pub fn workers<'a>(
    book: &'a OrderBook,
    deadlines: Option<&'a DeadlineRelaxation>,
    specialists: Specialists,
) -> Vec<Worker<'a, Sequence>> {
    let mut workers = Vec::new();
    if book.has(Condition::Forbidden) {
        workers.push(Worker::bounding("forbidden pairs", |run: &Run<Sequence>| {
            if !may_visit_all_products(&Timing::tabulated(book)) {
                run.prove_infeasible(NO_SCHEDULE, Basis::Integer);
            }
        }));
    }
    if let Some(DeadlineRelaxation(derived, subproblem)) = deadlines {
        let own = specialists(derived.book.plain().expect("a relaxation is plain"));
        workers.push(Worker::bounding("few deadlines", |run| search_few_orders(book, run)));
        let count = own.len();
        workers.extend(own.into_iter().map(|worker| worker.on(subproblem, count)));
    }
    workers.into_iter().map(Worker::until_a_schedule).collect()
}

/// A walk through all products passes the strong components of the allowed pairs in a row, from one that it may start in.
fn may_visit_all_products(timing: &Timing<'_>) -> bool {
    let (count, mounted) = (timing.book.products.len(), timing.book.running.mounted);
    if !timing.is_tabulated() {
        return true;
    }
    let mut graph = DiGraph::<usize, ()>::new();
    let nodes = (0..=count).map(|product| graph.add_node(product)).collect_vec();
    for (from, to) in iproduct!(0..=count, 0..count) {
        if !timing.changeover(if from < count { Some(from) } else { mounted }, to).is_forbidden {
            graph.add_edge(nodes[from], nodes[to], ());
        }
    }
    let components = condensation(graph, true);
    toposort(&components, None).is_ok_and(|row| row.windows(2).all(|pair| components.contains_edge(pair[0], pair[1])))
}

/// Most conflicts are among a few orders with neighbouring deadlines. Searches such groups alone, in doubling sizes.
fn search_few_orders(book: &OrderBook, run: &Run<Sequence>) -> Result<()> {
    let entries = Timing::tabulated(book).least_entries();
    let with_deadlines = (0..book.orders.len()).filter(|&order| book.running.deadline(order).is_some());
    let orders = with_deadlines.sorted_by_key(|&order| book.running.deadline(order)).collect_vec();
    for size in itertools::iterate(1, |size| 2 * size).take_while(|&size| size < 2 * orders.len()) {
        for first in (0..orders.len()).step_by(size.div_ceil(2)).take_while(|_| !run.should_stop()) {
            let few = book.only(&orders[first..orders.len().min(first + size)], &entries);
            let checked = few.clone();
            let subproblem = Subproblem::new(run, Arc::new(move |it| checked.check(it)), |_| Vec::new(), |_, _, _| {});
            subproblem.solve(run, |run| {
                let _stopped = AnyOperation::new(&few, true, run).solve(run);
                Ok(())
            })?;
        }
    }
    Ok(())
}
