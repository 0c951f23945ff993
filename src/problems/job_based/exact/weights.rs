//! The weights of sets of orders, and the least that a given weight can cost in one lot.

use crate::methods::bit_set::{BitSet, Words};
use crate::problems::job_based::lots::Lot;
use crate::problems::order_book::PlainBook;
use crate::run::Cost;

/// Some orders, whose weight within any set is a few counts of bits.
pub struct Weighed<W> {
    pub orders: BitSet<W>,
    /// For each binary digit, those whose weight has it. Empty if all weigh 1.
    digits: Vec<BitSet<W>>,
}

impl<W: Words> Weighed<W> {
    pub fn new(book: &PlainBook, orders: impl IntoIterator<Item = usize>) -> Self {
        let (orders, weight) = (BitSet::of(book.orders.len(), orders), |order: usize| book.orders[order].weight);
        let heaviest = orders.iter().map(weight).max().unwrap_or(0);
        let count = if orders.iter().all(|order| weight(order) == 1) { 0 } else { 1 + heaviest.max(1).ilog2() };
        let digits = (0..count).map(|digit| orders.filtered(|order| weight(order) >> digit & 1 == 1)).collect();
        Self { orders, digits }
    }

    /// The weight of those that are in `set`.
    #[inline]
    pub fn weight_within(&self, set: &BitSet<W>) -> Cost {
        match self.digits.is_empty() {
            true => set.count_within(&self.orders) as Cost,
            false => self.digits.iter().rev().fold(0, |weight, digit| 2 * weight + set.count_within(digit) as Cost),
        }
    }
}

/// By weight, a bound on the weighted completions, from a lot's start, of any of its orders that weigh so much.
///
/// A sublot of weight `w` is cut into `w` equal pieces of weight 1, none of which ends after it. The shortest pieces
/// cost least. Where all weights are 1, that is the least sum for so many orders.
pub struct Quickest {
    /// Entry `n` is for the weight `n << shift`.
    sums: Vec<Cost>,
    shift: u32,
}

impl Quickest {
    const ENTRIES_A_SUBLOT: usize = 16;

    pub fn new(lot: &Lot) -> Self {
        let total: Cost = (0..lot.sublots.len()).map(|place| lot.weight(place)).sum();
        let most = (Self::ENTRIES_A_SUBLOT * lot.sublots.len()) as Cost;
        let shift = (0..).find(|shift| total >> shift <= most).expect("it falls to zero");
        let (mut sums, mut clock, mut weight_before, mut sum_before) = (vec![0], lot.setup, 0, 0);
        for (place, &(_, time)) in lot.sublots.iter().enumerate().filter(|&(place, _)| lot.weight(place) > 0) {
            let weight = lot.weight(place);
            // Piece `k` ends at `clock + k·time/weight`.
            let pieces = |count: Cost| {
                count * clock + (i128::from(time * count) * i128::from(count + 1) / i128::from(2 * weight)) as Cost
            };
            while (sums.len() as Cost) << shift <= weight_before + weight {
                sums.push(sum_before + pieces(((sums.len() as Cost) << shift) - weight_before));
            }
            (weight_before, sum_before, clock) = (weight_before + weight, sum_before + pieces(weight), clock + time);
        }
        Self { sums, shift }
    }

    #[inline]
    pub fn at(&self, weight: Cost) -> Cost {
        self.sums[(weight >> self.shift) as usize]
    }
}
