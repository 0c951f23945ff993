//! Johnson's rule on whole lots: it solves the makespan, and bounds the maximum lateness.

use itertools::Itertools;

use crate::problems::flow_shop::shop::{Lot, Shop};
use crate::problems::flow_shop::span::{Row, Span};
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::single_machine::{Job, least_cost};
use crate::problems::order_book::{Operation, Sequence};
use crate::run::{Control, Cost, Run};

pub fn solve_makespan(shop: &Shop<'_>, run: &Run<Sequence>) {
    let lots = shop.lots.iter().enumerate();
    run.offer(lots.flat_map(|(index, lot)| shop.operations(index, lot.fastest_sequence())).collect());
    run.raise_bound(shop.lots.iter().fold(Span::default(), |span, lot| span.then(lot.span)).through);
}

/// Of the lots that any set of orders wants, one is last, and its orders wait for all the others. So each set gives a
/// bound. As in Lawler's rule, the orders of the best last lot are then taken out, which leads to the best set.
pub fn raise_bound(shop: &Shop<'_>, run: &Control) {
    let (mut is_left, mut row) = (vec![true; shop.orders.len()], Row::new(shop.lots.len()));
    let mut bound = Cost::MIN;
    loop {
        let is_wanted = |&lot: &usize| shop.lots[lot].sublots.iter().any(|sublot| is_left[sublot.order]);
        shop.line_up(&mut row, (0..shop.lots.len()).filter(is_wanted));
        let as_last = |&lot: &usize| (least_lateness(shop, &shop.lots[lot], row.without(lot), &is_left), lot);
        let Some((lateness, last)) = row.items().iter().map(as_last).min() else { return };
        if lateness > bound {
            bound = lateness;
            run.raise_bound(bound);
        }
        if run.should_stop() {
            return;
        }
        shop.lots[last].sublots.iter().for_each(|sublot| is_left[sublot.order] = false);
    }
}

/// A bound on the lateness of the orders left in `lot` if it follows `earlier`, from each machine alone.
fn least_lateness(shop: &Shop<'_>, lot: &Lot, earlier: Span, is_left: &[bool]) -> Cost {
    let on_machine = |start: Cost, times: fn(&Operation) -> (Cost, Cost)| {
        let job = |sublot: &Operation| {
            let (work, tail) = times(sublot);
            Job { cost: shop.book.order_cost(sublot.order), work, tail, earliest: 0 }
        };
        least_cost(Aggregate::Max, start, &mut lot.sublots.iter().filter(|it| is_left[it.order]).map(job).collect_vec())
    };
    let second_start = earlier.through.max(earlier.first + lot.run_in()) + lot.setups[1];
    on_machine(earlier.first + lot.setups[0], |it| (it.time, it.second_time))
        .max(on_machine(second_start, |it| (it.second_time, 0)))
}
