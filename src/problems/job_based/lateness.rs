//! Maximum lateness by earliest due date, within lots and then among them (Gerodimos, Glass, Potts and Tautenhahn 1999).
//! With every due date at 0, that is the makespan.

use itertools::Itertools;

use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Run};

pub fn solve(book: &PlainBook, run: &Run<Sequence>) {
    let (sequence, lateness) = by_due_dates(book);
    run.offer(sequence);
    run.raise_bound(lateness);
}

/// An optimal schedule and its lateness. The largest lateness of the orders is that of their operations.
pub fn by_due_dates(book: &PlainBook) -> (Sequence, Cost) {
    let due = |operation: usize| book.orders[book.operations[operation].order].due;
    // A lot is due when it must end for all of its sublots to be on time.
    let lot = |product: usize| {
        let sublots = book.products[product].operations.iter().copied().sorted_by_key(|&it| due(it)).collect_vec();
        let lot_due = sublots.iter().fold(Cost::MAX / 2, |end, &it| (end + book.operations[it].time).min(due(it)));
        (lot_due, book.lot_time(product), sublots)
    };
    let (mut sequence, mut clock, mut lateness) = (Vec::new(), 0, Cost::MIN);
    for (lot_due, length, sublots) in (0..book.products.len()).map(lot).sorted_by_key(|&(lot_due, ..)| lot_due) {
        clock += length;
        lateness = lateness.max(clock - lot_due);
        sequence.extend(sublots);
    }
    (sequence, lateness)
}
