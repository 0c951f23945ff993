//! A plain book's lots, as the annealing runs them.

use itertools::Itertools;

use crate::problems::order_book::annealing::{Block, Blocks, Clock, Kind, Toll};
use crate::problems::order_book::{BookData, Operation, PlainBook};
use crate::run::Cost;

pub struct LotBlocks<'a> {
    book: &'a PlainBook,
    /// By lot, with its setup.
    lengths: Vec<Cost>,
}

impl<'a> LotBlocks<'a> {
    pub fn new(book: &'a PlainBook) -> Self {
        Self { book, lengths: (0..book.products.len()).map(|lot| book.lot_time(lot)).collect() }
    }
}

/// In a lot, the orders that finish there go first.
impl Blocks for LotBlocks<'_> {
    type Context = ();
    const KIND: Kind = Kind::Lots;

    fn book(&self) -> &BookData {
        self.book
    }

    #[inline]
    fn run(
        &self,
        lot: Block<'_>,
        clock: Clock<()>,
        finishes: impl Fn(usize) -> bool,
        mut complete: impl FnMut(usize, Cost),
    ) -> (Clock<()>, Toll) {
        let mut time = clock.time + self.book.products[lot.index].setup;
        for sublot in lot.operations.iter().filter(|sublot| finishes(sublot.order)) {
            time += sublot.time;
            complete(sublot.order, time);
        }
        (Clock { time: clock.time + self.lengths[lot.index], context: () }, Toll::default())
    }

    fn arrange(&self, lot: Block<'_>, _: [Clock<()>; 3], finishes: impl Fn(usize) -> bool) -> Vec<Operation> {
        lot.operations.iter().copied().sorted_by_key(|sublot| !finishes(sublot.order)).collect()
    }
}
