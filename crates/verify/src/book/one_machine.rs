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

        let (entries, rebate) = least_setups(book);
        // Machine 2 waits for the first operation, and an order's last operation still has to pass it.
        let arrivals = book.operations.iter().map(|it| book.run(book.available, book.mounted, it)[0]);
        let starts = [book.available[0] - rebate[0], arrivals.min().unwrap_or(0).max(book.available[1]) - rebate[1]];
        let last_passage = |order| book.operations_of(order).iter().map(|it| it.time[1]).min().unwrap_or(0);
        Ok(Self {
            book,
            setups: entries.into_iter().map(mean).collect(),
            times: book.operations.iter().map(|operation| mean(operation.time)).collect(),
            offsets: (0..book.orders.len()).map(|order| mean([starts[0] + last_passage(order), starts[1]])).collect(),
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

/// By product, its *entry*: at most what any change to it takes. Only the first operation of a schedule may pay less,
/// by no more than the *rebate*, which comes second.
pub fn least_setups(book: &Book) -> (Vec<Times>, Times) {
    let (count, least) = (book.products.len(), |a: Times, b: Times| [a[0].min(b[0]), a[1].min(b[1])]);
    let mut listed = vec![(0_usize, [i64::MAX; 2]); count];
    for ([_, to], times) in book.changeovers.pairs().filter(|&([from, to], _)| from.max(to) < count) {
        listed[to] = (listed[to].0 + 1, least(listed[to].1, times.unwrap_or(book.products[to].setup)));
    }
    let entry = |(product, (sources, cheapest))| match book.setup_saving {
        true if book.mounted == Some(product) => [0, 0],
        true if sources > 0 && sources + 1 == count => cheapest,
        _ => least(cheapest, book.products[product].setup),
    };
    let entries: Vec<Times> = listed.into_iter().enumerate().map(entry).collect();
    let rebate = |on: usize| (0..count).map(|it| entries[it][on] - book.setups(book.mounted, it)[on]).fold(0, i64::max);
    let rebate = [rebate(0), rebate(1)];
    (entries, rebate)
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
