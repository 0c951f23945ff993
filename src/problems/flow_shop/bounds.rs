//! Lower bounds that need no search.

use itertools::Itertools;

use super::machines::{PARTS, blend};
use super::shop::{Finishers, Shop};
use super::span::Row;
use crate::problems::order_book::{PlainBook, weights};
use crate::run::{Control, Cost};

/// Each order's soonest completion: its other lots whole and in Johnson's sequence, then its last sublot.
pub fn orders_alone(shop: &Shop<'_>) -> Vec<Cost> {
    let mut row = Row::new(shop.lots.len());
    let soonest = |lines: &Vec<(usize, usize)>| {
        shop.line_up(&mut row, lines.iter().map(|&(lot, _)| lot));
        let ending_with = |&(lot, place): &(usize, usize)| {
            shop.lots[lot].least_completions_after(row.without(lot), 0, &Finishers::new([place]))
        };
        lines.iter().map(ending_with).min().unwrap_or(0)
    };
    shop.orders.iter().map(soonest).collect()
}

/// A weighted mean of the machines, as in [`super::machines`], seen as one machine that runs whole lots.
/// This counts the wait for other orders' sublots, which matters most where many orders want a few products each.
pub fn raise_by_weights(shop: &Shop<'_>, run: &Control) {
    const TRIAL_ROUNDS: usize = 10;
    let book = shop.book;
    let run_out = |order: usize| book.lines(order).map(|line| line.second_time).min().unwrap_or(0);
    let margins = [(0..book.orders.len()).map(run_out).sum(), shop.least_run_in() * book.orders.len() as Cost];
    let best_of = |weight: Cost, rounds: usize| {
        let blended = one_machine(book, weight);
        let bounds = weights::bounds(&blended).take(rounds).take_while_inclusive(|_| !run.should_stop());
        let bounds = bounds.map(|bound| (bound as u64 + blend(weight, margins) as u64).div_ceil(PARTS as u64) as Cost);
        bounds.max().inspect(|&bound| run.raise_bound(bound))
    };
    let trials = (0..=PARTS).take_while(|_| !run.should_stop()).map(|weight| (best_of(weight, TRIAL_ROUNDS), weight));
    if let Some((_, weight)) = trials.max().filter(|_| !run.should_stop()) {
        best_of(weight, usize::MAX);
    }
}

/// Its times are [`PARTS`] times the mean, so its costs are at most 8 × 10^18 and still fit.
fn one_machine(book: &PlainBook, weight: Cost) -> PlainBook {
    book.retimed(|blended| {
        blended.products.iter_mut().for_each(|it| it.setup = blend(weight, [it.setup, it.second_setup]));
        blended.operations.iter_mut().for_each(|it| it.time = blend(weight, [it.time, it.second_time]));
        blended.horizon = (0..book.products.len()).map(|product| blended.lot_time(product)).sum();
    })
}
