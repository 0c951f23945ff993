//! Between sequences and solutions of the segment relaxation.

use itertools::Itertools;

use super::product_plan::{Presence, Stage};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::{PlainBook, Sequence};

/// A schedule as the relaxation sees it, at no more than its cost.
pub struct RelaxedSchedule {
    /// In the sequence of their completions.
    pub orders: Vec<usize>,
    /// By segment: the product mounted at its start, or the start itself, and then those entered.
    pub paths: Vec<Vec<usize>>,
}

impl RelaxedSchedule {
    pub fn of(book: &PlainBook, sequence: &[usize]) -> Self {
        let mut left = book.orders.iter().map(|order| order.operations.len()).collect_vec();
        let (mut relaxed, mut visits) = (Self { orders: Vec::new(), paths: Vec::new() }, vec![book.products.len()]);
        for operation in sequence.iter().map(|&operation| book.operations[operation]) {
            visits.push(operation.product);
            left[operation.order] -= 1;
            if left[operation.order] == 0 {
                // Each product keeps its last visit; the mounted one only if that ends the segment.
                let mounted = visits[0];
                let between = visits.drain(..).rev().unique().filter(|&it| it != mounted && it != operation.product);
                let backwards = [operation.product].into_iter().chain(between).chain([mounted]).dedup().collect_vec();
                relaxed.paths.push(backwards.into_iter().rev().collect());
                relaxed.orders.push(operation.order);
                visits.push(operation.product);
            }
        }
        relaxed
    }

    /// The plan of one product.
    pub fn stages(&self, book: &PlainBook, product: usize) -> Vec<Stage> {
        let mut latest = 0;
        let stage = |(segment, (path, &order)): (usize, (&Vec<usize>, &usize))| {
            let source = path.array_windows().find(|[_, to]| *to == product).map(|&[from, _]| from);
            let presence = match (path[0] == product, source) {
                (true, Some(_)) => Some(Presence::Returned),
                (true, None) => Some(Presence::Kept),
                (false, source) => source.map(|_| Presence::Entered),
            };
            latest = presence.map_or(latest, |_| segment);
            let pick = book.operation(order, product).map(|operation| (operation, latest));
            Stage { presence, source: source.unwrap_or(0), ends: path.last() == Some(&product), pick }
        };
        self.paths.iter().zip(&self.orders).enumerate().map(stage).collect()
    }
}

/// A sequence that completes `orders` in turn, makes each operation in the segment `made` for it, and
/// ends each segment with its product of `last`. Between those it goes to the nearest product.
pub fn sequence_by_segments(
    shop: &Shop<'_>,
    orders: &[usize],
    made: impl Fn(usize) -> usize,
    last: &[usize],
) -> Sequence {
    let mut segments = vec![Vec::new(); orders.len()];
    for (position, &order) in orders.iter().enumerate() {
        shop.book.orders[order].operations.iter().for_each(|&it| segments[made(it).min(position)].push(it));
    }
    let product = |operation: usize| shop.book.operations[operation].product;
    let (mut sequence, mut mounted) = (Vec::new(), shop.start);
    for (mut operations, &last) in segments.into_iter().zip(last) {
        let distance = |from: usize, to: usize| (to == last, to != from, shop.changeover(from, to));
        while let Some(next) = operations.iter().map(|&it| product(it)).min_by_key(|&to| distance(mounted, to)) {
            sequence.extend(operations.extract_if(.., |it| product(*it) == next));
            mounted = next;
        }
    }
    sequence
}
