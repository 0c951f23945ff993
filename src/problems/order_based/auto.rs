//! `auto`: the exact search, with annealing beside it on books that it may not finish.

use super::orders::Orders;
use super::{bounds, exact, heuristic};
use crate::problems::order_book::Sequence;
use crate::run::{Result, Run};

/// Up to here the exact search finds its own schedules sooner than annealing does.
const MOST_ORDERS_ALONE: usize = 150;
const LONGEST_ROUND: u64 = 1 << 40;

pub fn solve(orders: &Orders<'_>, run: &Run<Sequence>) -> Result<()> {
    let count = orders.count() as u64;
    heuristic::improve(orders, 0, 0, run);
    run.raise_bound(bounds::quick(orders));
    heuristic::improve(orders, (200 * count).min(1_000_000), 0, &run.share(0.1));
    let anneal = |run: &Run<Sequence>, first: u64, last: u64| {
        let rounds = std::iter::successors(Some(first), |&steps| (steps < last).then_some(4 * steps));
        rounds.take_while(|_| !run.should_stop()).for_each(|steps| heuristic::improve(orders, steps, steps, run));
    };
    let is_annealed_first = orders.count() > MOST_ORDERS_ALONE && orders.slope > 0;
    let helper = |run: &Run<Sequence>| match run.threads() {
        1 if is_annealed_first => anneal(run, 2000 * count, 30_000 * count),
        1 => {}
        _ => anneal(run, 2000 * count, LONGEST_ROUND),
    };
    // On one thread the two take turns: a move costs less than a label, so the search keeps most of the time.
    let between = |labels: usize| {
        if run.threads() == 1 {
            heuristic::improve(orders, labels as u64, labels as u64, run);
        }
    };
    run.alongside(0.5, helper, |run| exact::prove(orders, run, &between))?;
    anneal(run, 8000 * count, LONGEST_ROUND);
    Ok(())
}
