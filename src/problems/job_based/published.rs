//! The two phases of Yeloğlu 2020, section 4.2, as published.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::lots::Lots;
use crate::methods::neh::insert_each;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Parameter, Parameters, Run};

const TENURE: Parameter = Parameter::count("tenure", "5", [0, 1_000_000], "length of the tabu list");
const ITERATIONS: Parameter = Parameter::count(
    "iterations",
    "auto",
    [1, 1_000_000_000],
    "the iteration at which to stop; auto is twice the products",
);
pub const TABU_PARAMETERS: &[Parameter] = &[TENURE, ITERATIONS];

/// Phase 1: lots with more orders come first, and each is inserted where the partial sequence costs
/// least. Ties go to the earlier product and the earlier position. Returns the sequence of lots.
pub fn neh(book: &PlainBook, run: &Run<Sequence>) -> Vec<usize> {
    let lots = Lots::new(book);
    let mut order: Vec<usize> = (0..lots.lots.len()).collect();
    order.sort_by_key(|&lot| Reverse(lots.lots[lot].sublots.len()));
    let _stopped = insert_each(&mut order, |partial| run.poll().map(|()| lots.cost(partial)));
    run.offer(lots.sequence(&order));
    order
}

/// Phase 2: the best swap of neighbouring lots that is not tabu, until every one is worse.
pub fn tabu(book: &PlainBook, run: &Run<Sequence>, parameters: &Parameters) {
    let lots = Lots::new(book);
    let mut order = neh(book, run);
    let mut cost = lots.cost(&order);
    let mut forbidden = VecDeque::new();
    // The paper counts from 1, and stops on reaching the limit.
    for _ in 1..parameters.optional_count(&ITERATIONS).unwrap_or(2 * order.len()) {
        let mut best: Option<(Cost, usize)> = None;
        for left in 0..order.len() - 1 {
            if run.should_stop() {
                return;
            }
            order.swap(left, left + 1);
            if !forbidden.contains(&(order[left], order[left + 1])) {
                let swapped = (lots.cost(&order), left);
                best = Some(best.map_or(swapped, |best| best.min(swapped)));
            }
            order.swap(left, left + 1);
        }
        let Some((next_cost, left)) = best.filter(|&(next_cost, _)| next_cost <= cost) else { return };
        forbidden.push_front((order[left], order[left + 1]));
        forbidden.truncate(parameters.count(&TENURE));
        order.swap(left, left + 1);
        cost = next_cost;
        if cost < run.cutoff() {
            run.offer(lots.sequence(&order));
        }
    }
}
