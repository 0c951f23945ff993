//! A plain book's lots, as the annealing runs them.

use super::shop::Shop;
use crate::problems::order_book::annealing::{Block, Blocks, Clock, Kind, Toll};
use crate::problems::order_book::{BookData, Operation, PlainBook};
use crate::run::Cost;

pub struct StreamedLots<'a> {
    shop: Shop<'a>,
    /// By product, its number in the shop.
    lots: Vec<usize>,
}

impl<'a> StreamedLots<'a> {
    pub fn new(book: &'a PlainBook) -> Self {
        let (shop, mut lots) = (Shop::new(book), vec![0; book.products.len()]);
        shop.lots.iter().enumerate().for_each(|(index, lot)| lots[lot.product] = index);
        Self { shop, lots }
    }

    /// The sublots of a lot in which orders finish: the fixed ones, the finishers, and the rest by Johnson's rule.
    #[inline]
    fn for_each_sublot(
        &self,
        block: Block<'_>,
        finishes: impl Fn(usize) -> bool,
        mut visit: impl FnMut(&Operation, bool),
    ) {
        let (lot, (fixed, others)) = (&self.shop.lots[self.lots[block.index]], block.operations.split_at(block.fixed));
        fixed.iter().for_each(|sublot| visit(sublot, finishes(sublot.order)));
        others.iter().filter(|sublot| finishes(sublot.order)).for_each(|sublot| visit(sublot, true));
        for sublot in lot.johnson_sequence().map(|place| &lot.sublots[place]) {
            if !finishes(sublot.order) && fixed.iter().all(|other| other.order != sublot.order) {
                visit(sublot, false);
            }
        }
    }
}

/// A clock's time is machine 2's, and its context is machine 1's. A lot that finishes no order runs at its fastest.
impl Blocks for StreamedLots<'_> {
    type Context = Cost;
    const KIND: Kind = Kind::Lots;
    const HAS_FIXED: bool = true;

    fn book(&self) -> &BookData {
        self.shop.book
    }

    #[inline]
    fn run(
        &self,
        block: Block<'_>,
        clock: Clock<Cost>,
        finishes: impl Fn(usize) -> bool,
        mut complete: impl FnMut(usize, Cost),
    ) -> (Clock<Cost>, Toll) {
        let (lot, start) = (&self.shop.lots[self.lots[block.index]], clock.context);
        let mut end = lot.span.end(clock.time - start);
        if block.operations.iter().fold(false, |any, sublot| any | finishes(sublot.order)) {
            let mut passage = lot.enter(clock.time - start);
            self.for_each_sublot(block, finishes, |sublot, finishes| {
                passage = passage.after(sublot, false);
                if finishes {
                    complete(sublot.order, start + passage.end);
                }
            });
            end = passage.end;
        }
        (Clock { time: start + end, context: start + lot.span.first }, Toll::default())
    }

    fn arrange(&self, block: Block<'_>, _: [Clock<Cost>; 3], finishes: impl Fn(usize) -> bool) -> Vec<Operation> {
        let (lot, mut sublots) = (&self.shop.lots[self.lots[block.index]], Vec::new());
        match block.operations.iter().any(|sublot| finishes(sublot.order)) {
            true => self.for_each_sublot(block, finishes, |&sublot, _| sublots.push(sublot)),
            false => sublots.extend(lot.fastest_sequence().map(|place| lot.sublots[place])),
        }
        sublots
    }
}
