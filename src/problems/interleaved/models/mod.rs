//! The four models of Zakharova and Zakharov 2024, our own for every objective, and the segment relaxation.

pub mod big_m;
pub mod flow;
pub mod in_system;
pub mod precedence;
pub mod segment;
mod structure;
pub mod successor;

use crate::contract::Objective::{self, Makespan, MaxLateness, TotalCompletion, WeightedThroughput};
use crate::problems::order_book::PlainBook;
use crate::run::Cost;

/// What the paper's models and its memetic algorithm serve.
pub const PAPERS_OBJECTIVES: &[Objective] = &[TotalCompletion, Makespan, MaxLateness, WeightedThroughput];

/// The changeover before operation `to`, after operation `from` or at the start.
fn setup(book: &PlainBook, from: Option<usize>, to: usize) -> Cost {
    book.changeover(from.map(|from| book.operations[from].product), book.operations[to].product)
}

/// When each entry of `sequence` ends, and when each order does.
fn ends(book: &PlainBook, sequence: &[usize]) -> (Vec<Cost>, Vec<Cost>) {
    let (mut clock, mut last, mut completions) = (0, None, vec![0; book.orders.len()]);
    let end = |&operation: &usize| {
        clock += setup(book, last.replace(operation), operation) + book.operations[operation].time;
        completions[book.operations[operation].order] = clock;
        clock
    };
    (sequence.iter().map(end).collect(), completions)
}

/// An operation's index in names, its order and product, followed by `rest`.
fn label(book: &PlainBook, operation: usize, rest: &[usize]) -> Vec<usize> {
    [&[book.operations[operation].order, book.operations[operation].product], rest].concat()
}

/// The numbers of orders, products and operations.
fn dimensions(book: &PlainBook) -> [f64; 3] {
    [book.orders.len(), book.products.len(), book.operations.len()].map(|count| count as f64)
}
