//! What the local search decides, and where it starts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::blocks::{Block, Blocks, Kind};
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

pub fn block_of<B: Blocks>(book: &BookData, operation: &Operation) -> usize {
    match B::KIND {
        Kind::Lots => operation.product,
        Kind::Orders => operation.order,
        Kind::Operations => book.operation(operation.order, operation.product).expect("it is the book's"),
    }
}

/// The blocks that `order` needs.
pub fn blocks_of<B: Blocks>(book: &BookData, order: usize) -> impl Iterator<Item = usize> {
    let block = move |&operation: &usize| match B::KIND {
        Kind::Lots => book.operations[operation].product,
        Kind::Orders => order,
        Kind::Operations => operation,
    };
    book.orders[order].operations.iter().map(block).take(if B::KIND == Kind::Orders { 1 } else { usize::MAX })
}

impl Layout {
    /// Serves the orders as in `ranking`, which also gives the priorities in a lot if there are due dates; without them
    /// Smith's rule does. An order's priorities are its longest setups.
    pub fn serving<B: Blocks>(book: &BookData, ranking: &[usize]) -> Self {
        let operations = ranking.iter().flat_map(|&order| book.lines(order).copied()).collect_vec();
        let mut layout = Self::of::<B>(book, operations);
        let job = |it: &Operation| (it.time + it.second_time, book.orders[it.order].weight);
        for block in 0..layout.sequence.len() {
            match B::KIND {
                Kind::Lots if book.objective.uses_due_dates() => {}
                Kind::Lots => layout.priorities(block).sort_by(|a, b| by_ratio(job(a), job(b))),
                _ => layout.priorities(block).sort_by_key(|it| Reverse(book.products[it.product].setup)),
            }
        }
        layout
    }

    /// Blocks and priorities follow the sequence of `operations`.
    pub fn of<B: Blocks>(book: &BookData, mut operations: Vec<Operation>) -> Self {
        let block = |operation: &Operation| block_of::<B>(book, operation);
        let sequence = operations.iter().map(block).unique().collect_vec();
        operations.sort_by_cached_key(block);
        let offsets = (0..=sequence.len()).map(|next| operations.partition_point(|it| block(it) < next));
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
pub fn rankings<B: Blocks>(blocks: &B) -> Vec<Vec<usize>> {
    let (book, are_lots) = (blocks.book(), B::KIND != Kind::Orders);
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
    let mut rankings = vec![by_smith.clone()];
    if book.objective.uses_due_dates() {
        let by_due_date = by_smith.iter().copied().sorted_by_key(|&order| book.orders[order].due).collect_vec();
        // A lot runs whole for its first order, so early orders take longer than their shares.
        rankings.extend([1.0, 1.3, 1.8].map(|stretch| late_orders_last(book, &by_due_date, &by_smith, &jobs, stretch)));
        rankings.insert(0, by_due_date);
    }
    let Some(running) = blocks.conditions() else { return rankings };
    // Each order keeps its time in a ranking as far as its window allows.
    let within_windows = |ranking: &Vec<usize>| {
        let mut clock = running.available[0];
        let timed = ranking.iter().map(|&order| {
            clock += jobs[order].0;
            (clock.max(running.release(order) + jobs[order].0).min(running.deadline(order).unwrap_or(Cost::MAX)), order)
        });
        timed.sorted().map(|(_, order)| order).collect()
    };
    let by_deadline =
        by_smith.into_iter().sorted_by_key(|&it| (running.deadline(it).unwrap_or(Cost::MAX), running.release(it)));
    rankings.iter().map(within_windows).chain([by_deadline.collect()]).collect()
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
