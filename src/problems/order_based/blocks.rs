//! A plain book's orders, as the annealing and the labelling run them under any objective.

use itertools::Itertools;

use crate::methods::bit_set::BitSet;
use crate::problems::order_book::annealing::{Block, Blocks, Clock, Kind, Toll};
use crate::problems::order_book::{BookData, Operation, PlainBook};
use crate::run::Cost;

/// The `operations` of one order, with the products `first` and `last` at its two ends.
pub fn between<T: Copy>(operations: &[T], product: impl Fn(T) -> usize, [first, last]: [Option<usize>; 2]) -> Vec<T> {
    let key = |&operation: &T| (Some(product(operation)) != first, Some(product(operation)) == last);
    operations.iter().copied().sorted_by_key(key).collect()
}

pub struct OrderBlocks<'a> {
    pub book: &'a PlainBook,
    /// By order: all its setups and operations.
    pub totals: Vec<Cost>,
    /// By product: the time saved if it is left mounted.
    pub savings: Vec<Cost>,
    /// By order: the products with which it could save time for another. Empty for a book too large for the table.
    offers: Vec<BitSet>,
}

impl<'a> OrderBlocks<'a> {
    pub fn new(book: &'a PlainBook) -> Self {
        const MOST_BITS: usize = 1 << 27;
        let (orders, products) = (0..book.orders.len(), book.products.len());
        let savings = book.products.iter().map(|product| if book.setup_saving { product.setup } else { 0 }).collect();
        let total = |order| book.lines(order).map(|line| line.time + book.products[line.product].setup).sum();
        let offers = |order| BitSet::of(products, book.lines(order).map(|line| line.product));
        let tabulated = orders.clone().filter(|_| orders.len().saturating_mul(products.max(256)) <= MOST_BITS);
        Self { book, totals: orders.clone().map(total).collect(), savings, offers: tabulated.map(offers).collect() }
    }

    #[inline]
    pub fn wants(&self, order: usize, product: usize) -> bool {
        self.offers
            .get(order)
            .map_or_else(|| self.book.operation(order, product).is_some(), |set| set.contains(product))
    }
}

/// The order that ran last.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Previous {
    order: Option<u32>,
    /// The product whose setup it saved.
    first: Option<u32>,
    /// Whether it has one operation, and so ends with the product that it started with.
    is_single: bool,
}

/// An order starts with the first product on its list that the order before it can end with.
impl Blocks for OrderBlocks<'_> {
    type Context = Previous;
    const KIND: Kind = Kind::Orders;

    fn book(&self) -> &BookData {
        self.book
    }

    #[inline]
    fn run(
        &self,
        order: Block<'_>,
        Clock { time, context: previous }: Clock<Previous>,
        _: impl Fn(usize) -> bool,
        mut complete: impl FnMut(usize, Cost),
    ) -> (Clock<Previous>, Toll) {
        let first = previous.order.and_then(|before| {
            let is_spare = |product: usize| previous.is_single || previous.first != Some(product as u32);
            order.operations.iter().map(|it| it.product).find(|&it| self.wants(before as usize, it) && is_spare(it))
        });
        let time = time + self.totals[order.index] - first.map_or(0, |product| self.savings[product]);
        complete(order.index, time);
        let (first, is_single) = (first.map(|product| product as u32), order.operations.len() == 1);
        (Clock { time, context: Previous { order: Some(order.index as u32), first, is_single } }, Toll::default())
    }

    fn arrange(
        &self,
        order: Block<'_>,
        [_, own, next]: [Clock<Previous>; 3],
        _: impl Fn(usize) -> bool,
    ) -> Vec<Operation> {
        between(
            order.operations,
            |it| it.product,
            [own, next].map(|it| it.context.first.map(|product| product as usize)),
        )
    }
}
