//! Bounds that follow from those of another objective: if some order must be late, the tardiness is not 0.
//!
//! The problem's exact searches work on the same book under each other objective, for as long as its best schedule leaves
//! room for a bound that says more than the run's. `docs/proofs/objectives.md` has the proofs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};

use itertools::Itertools;

use super::Specialists;
use crate::contract::Objective::{
    self, Makespan, MaxLateness, WeightedCompletion, WeightedTardiness, WeightedThroughput,
};
use crate::contract::Rules;
use crate::problems::order_book::bound::earliest_completions;
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Control, Cost, MAX_COST, Run, Subproblem, Worker};

/// Each other objective has its own copy of the book and its own tables.
const MOST_OPERATIONS: usize = 5000;

/// A book under another objective.
pub struct Implication {
    other: Arc<OrderBook>,
    subproblem: Subproblem<Sequence>,
    is_useless: Arc<AtomicBool>,
}

impl Implication {
    /// Those that may say more than the run's bound. The book must be plain.
    pub fn all(book: &OrderBook, run: &Run<Sequence>) -> Vec<Self> {
        let others: &[Objective] = match book.objective {
            _ if book.operations.len() > MOST_OPERATIONS => &[],
            WeightedTardiness => &[MaxLateness, WeightedThroughput, WeightedCompletion],
            WeightedThroughput => &[MaxLateness, WeightedTardiness],
            MaxLateness => &[Makespan, WeightedTardiness],
            _ => &[],
        };
        others.iter().filter_map(|&objective| Self::new(book, objective, run)).collect()
    }

    fn new(book: &OrderBook, objective: Objective, run: &Run<Sequence>) -> Option<Self> {
        let other = Arc::new(under(book, objective));
        other.ensure_sums_are_exact().ok()?;
        let (plain, is_useless) = (book.plain()?.clone(), Arc::new(AtomicBool::new(false)));
        let earliest = earliest_completions(&plain);
        let implied = Arc::new(move |bound: Cost| implied(&plain, &earliest, objective, bound));
        // No bound of the other objective passes its best cost.
        let best = Arc::new(AtomicI64::new(other.check(&run.best_schedule()?).ok()?));
        let review = Arc::new({
            let (implied, best, is_useless) = (implied.clone(), best.clone(), is_useless.clone());
            move |outer: &Control| is_useless.fetch_or(Some(implied(best.load(Relaxed))) <= outer.bound(), Relaxed)
        });
        review(run);
        let (checked, outer, also_review) = (other.clone(), Control::clone(run), review.clone());
        let checker = move |sequence: &Sequence| {
            checked
                .check(sequence)
                .inspect(|&cost| _ = best.fetch_min(cost, Relaxed))
                .inspect(|_| _ = also_review(&outer))
        };
        let subproblem = Subproblem::new(run, Arc::new(checker), Sequence::clone, move |outer, bound, basis| {
            outer.raise_bound_by(implied(bound), basis);
            review(outer);
        });
        (!is_useless.load(Relaxed)).then_some(Self { other, subproblem, is_useless })
    }

    pub fn workers(&self, specialists: Specialists) -> impl Iterator<Item = Worker<'_, Sequence>> {
        let mut own = specialists(self.other.plain().expect("it is plain"));
        own.retain(|worker| !worker.is_heuristic());
        // Together they have half the claim of one of the run's own.
        let count = 2 * own.len();
        own.into_iter().map(move |worker| worker.on(&self.subproblem, count).until(&self.is_useless))
    }
}

fn under(book: &OrderBook, objective: Objective) -> OrderBook {
    book.changed(|data, _| {
        data.objective = objective;
        for order in &mut data.orders {
            order.due = if objective.uses_due_dates() { order.due } else { 0 };
            order.weight = if objective.uses_weights() { order.weight } else { 1 };
        }
    })
}

/// What `book` costs at least, if no schedule costs less than `bound` under the `other` objective. It never falls as that rises.
fn implied(book: &PlainBook, earliest: &[Cost], other: Objective, bound: Cost) -> Cost {
    let (orders, weight) = (book.orders.iter(), book.orders.iter().map(|order| order.weight).sum::<Cost>());
    // Some order completes no sooner than its time here.
    let one_of = |times: Vec<Option<Cost>>| {
        let rise = |(order, time): (usize, Cost)| {
            let [soonest, later] =
                [0, time.min(book.horizon)].map(|it| book.order_cost(order).at(it.max(earliest[order])));
            later - if book.aggregate() == Aggregate::Sum { soonest } else { 0 }
        };
        let possible = times.into_iter().enumerate().filter_map(|(order, time)| Some((order, time?)));
        let least = possible.map(rise).min().unwrap_or(0);
        book.aggregate().combine(book.cost_of(earliest.iter().copied()), least)
    };
    let in_reach = |time: Cost| (time <= book.horizon).then_some(time);
    match (other, book.objective) {
        (Makespan, _) => one_of(orders.map(|_| Some(bound)).collect_vec()),
        (MaxLateness, _) => one_of(orders.map(|order| in_reach(order.due + bound)).collect_vec()),
        (WeightedTardiness, _) if bound <= 0 => -MAX_COST,
        (WeightedTardiness, _) => {
            let lateness = (bound - 1) / weight.max(1) + 1;
            one_of(orders.map(|order| in_reach(order.due + lateness).filter(|_| order.weight > 0)).collect_vec())
        }
        // Each unit of weight that is late is so by a tick.
        (WeightedThroughput, WeightedTardiness) => (weight + bound).max(0),
        (WeightedCompletion, WeightedTardiness) => {
            (bound - orders.map(|it| it.weight * it.due).sum::<Cost>()).clamp(0, MAX_COST)
        }
        _ => unreachable!("nothing follows from {other} for {}", book.objective),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::driver::Loaded;
    use crate::driver::testing::{cases, settings};
    use crate::problems::job_based;
    use crate::problems::order_book::Rule;
    use crate::problems::order_book::testing::{Shape, WITH_DUE_DATES, any_documents, book_of, plain_optimum};

    const RULES: [Rule; 4] = [Rule::JobBased, Rule::OrderBased, Rule::FlowShop, Rule::Interleaved];

    /// Each order alone is on time, and so is each mean of schedules, but the last lot ends one tick after the common due date.
    #[test]
    fn a_book_that_must_be_late_by_a_tick_has_a_tardiness_bound() {
        let products = (0..60).map(|id| json!({"id": id, "setup": 10 + id % 7})).collect_vec();
        let end = (0..60).map(|id| 10 + id % 7 + 2).sum::<i64>() - 1;
        let order =
            |id: i64| json!({"id": id, "quantities": {id.to_string(): 1, ((id + 1) % 60).to_string(): 1}, "due": end});
        let document = json!({"format": 1, "problem": "job-based", "objective": "weighted-tardiness",
            "products": products, "orders": (0..60).map(order).collect_vec()});
        let loaded = Loaded::of(&job_based::TOOLBOX, &document);
        let run = loaded.plain_run();
        run.offer(loaded.data.first_answer().unwrap().0);
        run.raise_bound(0);
        let lateness = Implication::new(&loaded.data, MaxLateness, &run).unwrap();
        let solve = |run: &Run<Sequence>| job_based::TOOLBOX.methods[0].run(&lateness.other, run, &Default::default());
        lateness.subproblem.solve(&run, solve).unwrap();
        assert_eq!(run.bound(), Some(1));
        loaded.assert_proves(&settings("auto", "", &[]), Some(1));
    }

    proptest! {
        #![proptest_config(cases(300))]

        #[test]
        fn no_implied_bound_passes_the_optimum(
            document in any_documents(&RULES, WITH_DUE_DATES, Shape { orders: 4, products: 3, operations: 6 }),
        ) {
            let book = book_of(&document);
            let (plain, optimum) = (book.plain().unwrap(), plain_optimum(&book));
            let others = [Makespan, MaxLateness, WeightedTardiness, WeightedThroughput, WeightedCompletion];
            for &other in &others[..if book.objective == WeightedTardiness { 5 } else { 3 }] {
                let bound = implied(plain, &earliest_completions(plain), other, plain_optimum(&under(&book, other)));
                prop_assert!(bound <= optimum, "{other} implies {bound}");
            }
        }
    }
}
