//! Lower bounds that need no search.

pub mod triples;
pub mod weights;

use super::lots::Lots;
use crate::run::Cost;

/// The least that each order takes if the machine served it first: all its lots, less what follows it in the last.
pub fn own_lots(lots: &Lots<'_>) -> Cost {
    let least = |order: usize| {
        let lines = lots.book.lines(order).map(|line| (&lots.lots[line.product], line.time));
        let (total, saved) = lines.fold((0, 0), |(total, saved): (Cost, Cost), (lot, time)| {
            (total + lot.length, saved.max(lot.length - lot.setup - time))
        });
        total - saved
    };
    (0..lots.book.orders.len()).map(least).sum()
}
