//! What the local search decides, and where it starts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::blocks::{Block, Blocks};
use crate::problems::order_book::single_machine::by_ratio;
use crate::problems::order_book::{BookData, Operation};
use crate::run::Cost;

/// The sequence of blocks, and the priorities within each.
#[derive(Clone)]
pub struct Layout {
    pub sequence: Vec<usize>,
    /// Block after block, by their numbers.
    operations: Vec<Operation>,
    /// Where each block's operations start, and where the last one's end.
    offsets: Vec<usize>,
    pub fixed: Vec<usize>,
}

pub fn block_of<B: Blocks>(operation: &Operation) -> usize {
    if B::ARE_LOTS { operation.product } else { operation.order }
}

impl Layout {
    /// Serves the orders as in `ranking`, which also gives the priorities in a lot if there are due dates; without them
    /// Smith's rule does. An order's priorities are its longest setups.
    pub fn serving<B: Blocks>(book: &BookData, ranking: &[usize]) -> Self {
        let mut operations = ranking.iter().flat_map(|&order| book.lines(order).copied()).collect_vec();
        let sequence = operations.iter().map(block_of::<B>).unique().collect_vec();
        operations.sort_by_key(|it| (block_of::<B>(it), Reverse(book.products[it.product].setup)));
        if B::ARE_LOTS && !book.objective.uses_due_dates() {
            let job = |it: &Operation| (it.time + it.second_time, book.orders[it.order].weight);
            operations.sort_by(|a, b| a.product.cmp(&b.product).then_with(|| by_ratio(job(a), job(b))));
        }
        let offsets = (0..=sequence.len()).map(|block| operations.partition_point(|it| block_of::<B>(it) < block));
        Self { offsets: offsets.collect(), fixed: vec![0; sequence.len()], sequence, operations }
    }

    #[inline]
    pub fn block(&self, index: usize) -> Block<'_> {
        let operations = &self.operations[self.offsets[index]..self.offsets[index + 1]];
        Block { index, operations, fixed: self.fixed[index] }
    }

    pub fn priorities(&mut self, block: usize) -> &mut [Operation] {
        &mut self.operations[self.offsets[block]..self.offsets[block + 1]]
    }
}

/// Sequences of the orders by the classic rules for single jobs, the likeliest for the objective first.
pub fn rankings(book: &BookData, are_lots: bool) -> Vec<Vec<usize>> {
    let work_of = |order: usize| {
        let share = |line: &Operation| {
            let product = &book.products[line.product];
            let sharers = if are_lots { product.operations.len() as Cost } else { 1 };
            (line.time + product.setup / sharers).max(line.second_time + product.second_setup / sharers)
        };
        book.lines(order).map(share).sum::<Cost>()
    };
    let orders = 0..book.orders.len();
    let jobs = orders.clone().map(|order| (work_of(order), book.orders[order].weight)).collect_vec();
    let by_smith = orders.sorted_by(|&a, &b| by_ratio(jobs[a], jobs[b])).collect_vec();
    if !book.objective.uses_due_dates() {
        return vec![by_smith];
    }
    let by_due_date = by_smith.iter().copied().sorted_by_key(|&order| book.orders[order].due).collect_vec();
    // A lot runs whole for its first order, so early orders take longer than their shares.
    let dropping = [1.0, 1.3, 1.8].map(|stretch| late_orders_last(book, &by_due_date, &by_smith, &jobs, stretch));
    [by_due_date, by_smith].into_iter().chain(dropping).collect()
}

/// Moore and Hodgson's rule with weights: by due date, and whenever an order is late, the worst so far by Smith's rule
/// goes to the end.
fn late_orders_last(
    book: &BookData,
    by_due_date: &[usize],
    by_smith: &[usize],
    jobs: &[(Cost, Cost)],
    stretch: f64,
) -> Vec<usize> {
    let (mut rank, mut is_late) = (vec![0; jobs.len()], vec![false; jobs.len()]);
    by_smith.iter().enumerate().for_each(|(position, &order)| rank[order] = position);
    let (mut clock, mut on_time) = (0, BinaryHeap::new());
    for &order in by_due_date {
        clock += jobs[order].0;
        on_time.push((rank[order], order));
        while !is_late[order] && stretch * clock as f64 > book.orders[order].due as f64 {
            let Some((_, worst)) = on_time.pop() else { break };
            (is_late[worst], clock) = (true, clock - jobs[worst].0);
        }
    }
    let late = by_smith.iter().filter(|&&order| is_late[order]);
    by_due_date.iter().filter(|&&order| !is_late[order]).chain(late).copied().collect()
}
