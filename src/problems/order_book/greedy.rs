//! A first sequence of lots, for the job-based problem and the flow shop.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::PlainBook;
use crate::run::Cost;

/// Again and again, serves the order with the least work left. `lengths` are the lots' by product. Each order's lots
/// run by their `rank`. Returns the products.
pub fn least_work_first(book: &PlainBook, lengths: &[Cost], rank: impl Fn(usize) -> usize) -> Vec<usize> {
    let work_of = |order: usize| book.lines(order).map(|line| lengths[line.product]).sum();
    let mut left: Vec<Cost> = (0..book.orders.len()).map(work_of).collect();
    let mut queue: BinaryHeap<_> = left.iter().copied().zip(0..).map(Reverse).collect();
    let (mut is_run, mut products) = (vec![false; lengths.len()], Vec::with_capacity(lengths.len()));
    while let Some(Reverse((work, order))) = queue.pop().filter(|_| products.len() < lengths.len()) {
        if work != left[order] {
            continue;
        }
        let first = products.len();
        products.extend(book.lines(order).map(|line| line.product).filter(|&product| !is_run[product]));
        products[first..].sort_by_key(|&product| rank(product));
        for &product in &products[first..] {
            is_run[product] = true;
            for other in book.sublots(product).map(|sublot| sublot.order).filter(|&other| other != order) {
                left[other] -= lengths[product];
                queue.push(Reverse((left[other], other)));
            }
        }
    }
    products
}
