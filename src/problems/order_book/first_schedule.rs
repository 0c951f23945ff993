//! A schedule from one sort, for any rule and objective, so that even the largest book gets one.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{OrderBook, Rule, Sequence};

/// Serves the orders one after another, as far as the rule allows. It may miss a deadline or take a forbidden changeover.
pub(super) fn first_schedule(book: &OrderBook) -> Sequence {
    let frozen: FxHashSet<usize> = book.running.frozen.iter().copied().collect();
    let operations = by_urgency(book).flat_map(|order| book.orders[order].operations.iter().copied());
    let (first, operations) = (book.running.frozen.iter().copied(), operations.filter(|it| !frozen.contains(it)));
    if book.rule == Rule::OrderBased {
        return first.chain(operations).collect();
    }
    // A lot runs when the first order needs it, with its operations in the sequence of their orders.
    let (mut lots, mut products) = (vec![Vec::new(); book.products.len()], Vec::new());
    for operation in operations {
        let product = book.operations[operation].product;
        products.extend(lots[product].is_empty().then_some(product));
        lots[product].push(operation);
    }
    first.chain(products.iter().flat_map(|&product| lots[product].iter().copied())).collect()
}

/// By deadline, release and due date, and then by Smith's rule: the least time for each unit of weight first.
fn by_urgency(book: &OrderBook) -> impl Iterator<Item = usize> {
    let keys = book.orders.iter().enumerate().map(|(index, order)| {
        let times = book.lines(index).map(|line| book.products[line.product].setup + line.time + line.second_time);
        let dates = (book.running.deadline(index).unwrap_or(i64::MAX), book.running.release(index), order.due);
        (dates, times.map(|time| time as f64).sum::<f64>() / (order.weight as f64).max(f64::EPSILON), index)
    });
    keys.sorted_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., order)| order)
}
