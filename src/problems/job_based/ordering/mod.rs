//! The linear ordering relaxation of a job-based book, and the search that it guides.

mod estimate;
mod multipliers;
mod search;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use super::lots::Lots;
use crate::methods::beam_search::Widening;
use crate::methods::pdhg::Penalty;
use crate::problems::order_book::ordering::Ordering;
use crate::problems::order_book::{Operation, PlainBook, Sequence};
use crate::run::{Control, Cost, Run, Stopped};
use multipliers::Multipliers;
use search::GuidedSearch;

/// An estimate costs far more than a step, so a pass that is wider than needed wastes more than elsewhere.
const WIDENING: Widening = Widening { first: 4, factor: 3 };

/// Every order ends with the last lot, less the foreign lots after it and the rest of its own last lot. Of two orders
/// that finish in one lot, one then waits for the other. `None` if the book is too large, or the run stops.
pub fn relaxation<'a>(book: &'a PlainBook, control: &Control) -> Option<Ordering<'a>> {
    let pairs_in_lots = book.products.iter().map(|product| product.operations.len().pow(2) / 2).sum();
    if !Ordering::fits(book, pairs_in_lots, control) {
        return None;
    }
    let lengths = (0..book.products.len()).map(|lot| book.lot_time(lot)).collect_vec();
    let mut savings = Vec::with_capacity(book.orders.len() * lengths.len());
    for (order, entry) in book.orders.iter().enumerate() {
        let first = savings.len();
        savings.extend(lengths.iter().map(|length| entry.weight * length));
        for line in book.lines(order) {
            savings[first + line.product] -= entry.weight * (book.products[line.product].setup + line.time);
        }
    }
    let weight: Cost = book.orders.iter().map(|order| order.weight).sum();
    let mut ordering = Ordering::new(book, i128::from(weight * lengths.iter().sum::<Cost>()), savings, control).ok()?;
    for lot in 0..lengths.len() {
        control.poll().ok()?;
        charge_waits(&mut ordering, lot);
    }
    Some(ordering)
}

/// Two orders that finish in `lot` cost at least the shorter operation times the lot's least weight. So each tick that `n`
/// of the finishing operations last costs that weight `n(n − 1)/2` times. What is left of a pair's cost has its own row.
fn charge_waits(ordering: &mut Ordering<'_>, lot: usize) {
    let book = ordering.book;
    let weight = |sublot: &Operation| book.orders[sublot.order].weight;
    let lightest = book.sublots(lot).map(weight).min().unwrap_or(0);
    let columns = book.sublots(lot).map(|sublot| ordering.z(sublot.order, lot)).collect_vec();
    let times = std::iter::once(0).chain(book.sublots(lot).map(|sublot| sublot.time));
    for (first, (shorter, time)) in times.tuple_windows().take(columns.len() - 1).enumerate() {
        if lightest * (time - shorter) > 0 {
            ordering.add_packing_row(&columns[first..], 1, Penalty::Triangular(lightest * (time - shorter)));
        }
    }
    for [a, b] in book.sublots(lot).array_combinations() {
        let left = (weight(a) * b.time).min(weight(b) * a.time) - lightest * a.time;
        if left > 0 {
            ordering.add_packing_row(&[ordering.z(a.order, lot), ordering.z(b.order, lot)], 1, Penalty::Linear(left));
        }
    }
}

/// Solves the relaxation, then searches with ever wider beams, unless the book is too large.
pub fn prove(lots: &Lots<'_>, run: &Run<Sequence>) -> Result<(), Stopped> {
    let Some(mut ordering) = relaxation(lots.book, run) else { return Ok(()) };
    while !ordering.has_stalled(run) {
        ordering.improve(run)?;
        run.offer(lots.sequence(&ordering.rounded_sequence()));
    }
    run.poll()?;
    let Some(multipliers) = Multipliers::new(&ordering) else { return Ok(()) };
    let mut search = GuidedSearch::new(lots, multipliers, run);
    WIDENING.run(usize::MAX, run, |width| search.pass(width)).map(drop)
}
