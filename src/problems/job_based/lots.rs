//! From a sequence of lots to the best schedule with it: the SCO rule (Yeloğlu 2020, Theorem 2).

use crate::problems::order_book::greedy::least_work_first;
use crate::problems::order_book::single_machine::by_ratio;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::Cost;

/// An order book seen lot by lot, laid out for the searches' inner loops.
pub struct Lots<'a> {
    pub book: &'a PlainBook,
    pub lots: Vec<Lot>,
}

pub struct Lot {
    pub setup: Cost,
    /// With the setup.
    pub length: Cost,
    /// `(order, time)` by Smith's rule, which without weights is shortest first.
    pub sublots: Vec<(usize, Cost)>,
    /// The sublots' weights, unless all are 1.
    weights: Option<Vec<Cost>>,
}

impl Lot {
    /// The weight of the orders that `finish` in this lot, and the weighted sum of their completions from the lot's
    /// start. They run first, by Smith's rule.
    pub fn finishing(&self, finishes: impl Fn(usize) -> bool) -> (Cost, Cost) {
        match &self.weights {
            None => self.finishing_with(std::iter::repeat(1), finishes),
            Some(weights) => self.finishing_with(weights.iter().copied(), finishes),
        }
    }

    fn finishing_with(&self, weights: impl Iterator<Item = Cost>, finishes: impl Fn(usize) -> bool) -> (Cost, Cost) {
        let (mut finished, mut clock, mut total) = (0, self.setup, 0);
        for (&(order, time), weight) in self.sublots.iter().zip(weights) {
            // Masks, since a branch here is unpredictable.
            let mask = -Cost::from(finishes(order));
            finished += weight & mask;
            clock += time & mask;
            total += (weight * clock) & mask;
        }
        (finished, total)
    }

    pub fn weight(&self, place: usize) -> Cost {
        self.weights.as_ref().map_or(1, |weights| weights[place])
    }
}

impl<'a> Lots<'a> {
    pub fn new(book: &'a PlainBook) -> Self {
        let lot = |product: usize| {
            let job = |&(order, time): &(usize, Cost)| (time, book.orders[order].weight);
            let mut sublots: Vec<_> =
                book.sublots(product).map(|operation| (operation.order, operation.time)).collect();
            sublots.sort_by(|a, b| by_ratio(job(a), job(b)));
            let weights = sublots.iter().map(|sublot| job(sublot).1);
            let weights = weights.clone().any(|weight| weight != 1).then(|| weights.collect());
            Lot { setup: book.products[product].setup, length: book.lot_time(product), sublots, weights }
        };
        Self { book, lots: (0..book.products.len()).map(lot).collect() }
    }

    /// A first schedule, which takes no longer than reading the instance.
    pub fn greedy(&self) -> Sequence {
        let lengths: Vec<Cost> = self.lots.iter().map(|lot| lot.length).collect();
        self.sequence(&least_work_first(self.book, &lengths, |product| product))
    }

    /// The lot in which each order finishes, when `sequence_of_lots` run; `usize::MAX` if in none.
    pub fn last_lots(&self, sequence_of_lots: &[usize]) -> Vec<usize> {
        let mut last = vec![usize::MAX; self.book.orders.len()];
        for &lot in sequence_of_lots {
            self.lots[lot].sublots.iter().for_each(|&(order, _)| last[order] = lot);
        }
        last
    }

    /// The weighted completion time. With only some of the lots, orders finish in their last among those.
    pub fn cost(&self, sequence_of_lots: &[usize]) -> Cost {
        let last = self.last_lots(sequence_of_lots);
        let (mut clock, mut total) = (0, 0);
        for &lot in sequence_of_lots {
            let (count, completions) = self.lots[lot].finishing(|order| last[order] == lot);
            total += count * clock + completions;
            clock += self.lots[lot].length;
        }
        total
    }

    /// The sequence of lots in which orders finish only in `finishing`, given last first, and every other
    /// lot runs as late as that allows. Orders that want none of them go first.
    pub fn order_finishing_in(&self, finishing: &[usize]) -> Vec<usize> {
        let mut turn = vec![finishing.len(); self.book.orders.len()];
        for (index, &lot) in finishing.iter().enumerate().rev() {
            self.lots[lot].sublots.iter().for_each(|&(order, _)| turn[order] = index);
        }
        let mut order: Vec<usize> = (0..self.lots.len()).collect();
        order.sort_by_cached_key(|&lot| {
            let needed_by = self.lots[lot].sublots.iter().map(|&(order, _)| turn[order]).max().unwrap_or(0);
            (std::cmp::Reverse(needed_by), finishing.get(needed_by) == Some(&lot))
        });
        order
    }

    /// In each lot, the orders that finish there go first, by Smith's rule.
    pub fn sequence(&self, sequence_of_lots: &[usize]) -> Sequence {
        let last = self.last_lots(sequence_of_lots);
        let mut sequence = Vec::with_capacity(self.book.operations.len());
        for &lot in sequence_of_lots {
            let start = sequence.len();
            match self.lots[lot].weights {
                None => sequence.extend(&self.book.products[lot].operations),
                Some(_) => {
                    sequence.extend(self.lots[lot].sublots.iter().filter_map(|it| self.book.operation(it.0, lot)))
                }
            }
            sequence[start..].sort_by_key(|&operation: &usize| last[self.book.operations[operation].order] != lot);
        }
        sequence
    }
}

/// The sequence in which a valid sequence runs its lots.
pub fn sequence_of_lots(book: &PlainBook, sequence: &[usize]) -> Vec<usize> {
    let mut products: Vec<usize> = sequence.iter().map(|&operation| book.operations[operation].product).collect();
    products.dedup();
    products
}
