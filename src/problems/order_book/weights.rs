//! A bound for lots on one machine, which the flow shop uses too.
//!
//! An order completes no sooner than any weighted mean of its operations' ends. With weights on
//! operations, Smith's rule orders both the sublots and the lots, so each choice of weights gives a
//! bound. The best choice gives the LP bound of `milp-2`.

use itertools::Itertools;

use super::{PlainBook, Sequence};
use crate::run::{Control, Cost};

/// Each order's weights add up to at most this.
const WHOLE: i128 = 1 << 30;
const ROUNDS: usize = 300;

/// Raises the bound of a job-based book, round by round.
pub fn raise(book: &PlainBook, run: &Control) {
    bounds(book).take_while_inclusive(|_| !run.should_stop()).for_each(|bound| run.raise_bound(bound));
}

/// A bound for each round, which shifts each order's weight to its later operations.
pub fn bounds(book: &PlainBook) -> impl Iterator<Item = Cost> {
    let mut shares: Vec<f64> =
        book.operations.iter().map(|it| 1.0 / book.orders[it.order].operations.len() as f64).collect();
    let mut products: Vec<usize> = (0..book.products.len()).collect();
    (0..ROUNDS).map(move |round| {
        let weights: Vec<i128> = shares.iter().map(|share| (share * (WHOLE - 1) as f64) as i128).collect();
        let ends = ends_of(book, &smith_sequence(book, &weights, &mut products));
        let total: i128 = weights.iter().zip(&ends).map(|(weight, &end)| weight * i128::from(end)).sum();
        let rate = 4.0 / (round as f64 + 4.0) / book.horizon.max(1) as f64;
        for operations in book.orders.iter().map(|order| &order.operations) {
            operations.iter().for_each(|&operation| shares[operation] *= (rate * ends[operation] as f64).exp());
            let sum: f64 = operations.iter().map(|&operation| shares[operation]).sum();
            operations.iter().for_each(|&operation| shares[operation] /= sum);
        }
        ((total + WHOLE - 1) / WHOLE) as Cost
    })
}

/// The sequence of the lots of `products` with the least weighted sum of ends. `weights` are by
/// operation, and below 2^62 in sum.
pub fn smith_sequence(book: &PlainBook, weights: &[i128], products: &mut [usize]) -> Sequence {
    // Time over weight, compared exactly; what has no weight goes last.
    let by_ratio = |(time_a, a): (Cost, i128), (time_b, b): (Cost, i128)| {
        (a == 0).cmp(&(b == 0)).then((i128::from(time_a) * b).cmp(&(i128::from(time_b) * a)))
    };
    let lot = |product: usize| {
        (book.lot_time(product), book.products[product].operations.iter().map(|&operation| weights[operation]).sum())
    };
    let lots: Vec<(Cost, i128)> = (0..book.products.len()).map(lot).collect();
    products.sort_by(|&a, &b| by_ratio(lots[a], lots[b]));
    let mut sequence = Vec::with_capacity(weights.len());
    for &mut product in products {
        let start = sequence.len();
        sequence.extend(&book.products[product].operations);
        sequence[start..].sort_by(|&a: &usize, &b| {
            by_ratio((book.operations[a].time, weights[a]), (book.operations[b].time, weights[b]))
        });
    }
    sequence
}

/// When each operation ends.
pub fn ends_of(book: &PlainBook, sequence: &[usize]) -> Vec<Cost> {
    let (mut ends, mut clock, mut mounted) = (vec![0; sequence.len()], 0, None);
    for &index in sequence {
        let operation = book.operations[index];
        if mounted.replace(operation.product) != Some(operation.product) {
            clock += book.products[operation.product].setup;
        }
        clock += operation.time;
        ends[index] = clock;
    }
    ends
}
