//! The relaxation that three rules start from: one machine, on which each product is set up once.
//! See `docs/proofs/checker-one-machine.md`.

use std::cmp::Ordering;

use super::data::{Book, Processing, Times};
use crate::error::require;
use crate::{Result, WHOLE};

/// A book on one machine: setups by product, times by operation and offsets by order, in millionths of a tick.
///
/// In any schedule of the book, add up the times of the operations as far as an order's last, and one setup for each
/// of their products. The order completes no sooner than that sum plus its offset.
#[non_exhaustive]
pub struct OneMachine<'a> {
    pub book: &'a Book,
    pub setups: Vec<i128>,
    pub times: Vec<i128>,
    pub offsets: Vec<i128>,
}

impl<'a> OneMachine<'a> {
    /// The mean of a flow shop's machines, with a weight of `mix` millionths on the second.
    pub fn new(book: &'a Book, mix: i128) -> Result<Self> {
        let most = if book.processing == Processing::FlowShop { WHOLE } else { 0 };
        require!((0..=most).contains(&mix), "`mix` must lie between 0 and {most}");
        let mean = |[first, second]: Times| (WHOLE - mix) * i128::from(first) + mix * i128::from(second);

        let entries = cheapest_changeovers(book);
        let products = || book.products.iter().zip(&entries);
        // The first product of a schedule pays its setup, which may be less than any changeover to it.
        let rebate = products().map(|(product, entry)| entry - product.setup[0]).fold(0, i64::max);
        // Machine 2 waits for the first operation, and an order's last operation still has to pass it.
        let arrivals = book.operations.iter().map(|it| book.products[it.product].setup[0] + it.time[0]);
        let first_arrival = arrivals.min().unwrap_or(0);
        let last_passage = |order| book.operations_of(order).iter().map(|it| it.time[1]).min().unwrap_or(0);
        Ok(Self {
            book,
            setups: products().map(|(product, &entry)| mean([entry, product.setup[1]])).collect(),
            times: book.operations.iter().map(|operation| mean(operation.time)).collect(),
            offsets: (0..book.orders.len()).map(|order| mean([last_passage(order) - rebate, first_arrival])).collect(),
        })
    }

    /// The time of a product's lot, with its setup.
    pub fn lot_length(&self, product: usize) -> i128 {
        self.book.products[product].operations.iter().fold(self.setups[product], |sum, &it| sum + self.times[it])
    }

    /// What the offsets add to `Σ w·C`.
    pub(super) fn weighted_offsets(&self) -> i128 {
        self.book.orders.iter().zip(&self.offsets).map(|(order, offset)| i128::from(order.weight) * offset).sum()
    }
}

/// By product, the least time that machine 1 takes to change to it from another.
fn cheapest_changeovers(book: &Book) -> Vec<i64> {
    let mut listed = vec![(0, i64::MAX); book.products.len()];
    for ([_, to], time) in book.changeovers.pairs() {
        listed[to] = (listed[to].0 + 1, listed[to].1.min(time));
    }
    let is_setup_replaced = |count: usize| count > 0 && count + 1 == book.products.len();
    let products = book.products.iter().zip(listed);
    products.map(|(it, (count, least))| if is_setup_replaced(count) { least } else { least.min(it.setup[0]) }).collect()
}

/// Smith's rule on pairs of time and weight: the least ratio goes first, and what has no weight goes last.
pub fn by_ratio((time_a, weight_a): (i128, i128), (time_b, weight_b): (i128, i128)) -> Ordering {
    (weight_a == 0).cmp(&(weight_b == 0)).then((time_a * weight_b).cmp(&(time_b * weight_a)))
}

/// Rejects shares unless there is one for each operation, and none is negative or above the whole.
pub fn ensure_shares(book: &Book, shares: &[i128]) -> Result<()> {
    require!(shares.len() == book.operations.len(), "there must be one share for each operation");
    require!(shares.iter().all(|share| (0..=WHOLE).contains(share)), "a share must lie between 0 and {WHOLE}");
    Ok(())
}
