//! The check of a certificate's sequence, and its cost.

use std::collections::{HashMap, HashSet};

use super::data::{Book, Operation, Processing};
use crate::Result;
use crate::error::{quoted, require};
use crate::json::Json;

pub fn cost_of_schedule(book: &Book, schedule: &Json) -> Result<i64> {
    let sequence = read_steps(book, schedule.only("sequence")?.field("sequence")?)?;
    let missing = book.operations.len() - sequence.len();
    require!(missing == 0, "the schedule leaves out {missing} of the operations");
    require!(Some(rest) = sequence.strip_prefix(&book.frozen[..]), "the schedule does not start with what is frozen");

    let (has_lots, mut begun) = (book.processing.has_lots(), HashSet::new());
    let block = |it: usize| if has_lots { book.operations[it].product } else { book.operations[it].order };
    let is_split = !rest.chunk_by(|&a, &b| block(a) == block(b)).all(|run| begun.insert(block(run[0])));
    let kind = if has_lots { "a lot" } else { "an order" };
    require!(!is_split || book.processing == Processing::Interleaved, "the schedule splits {kind}");

    let (objective, mut completions) = (book.objective, vec![0; book.orders.len()]);
    let (mut free, mut mounted, mut cost) = (book.available, book.mounted, objective.of_no_order());
    for operation in sequence.iter().map(|&it| &book.operations[it]) {
        let (step, id) = (book.step(free, mounted, operation), &book.products[operation.product].id);
        require!(Some(step) = step, "the schedule has a forbidden changeover to {}", quoted(id));
        (cost, free, mounted) = (objective.with_setups(cost, step[0]), step[1], Some(operation.product));
        completions[operation.order] = free[1];
    }
    for (order, completion) in book.orders.iter().zip(completions) {
        require!(completion <= order.deadline, "the schedule misses the deadline of {}", quoted(&order.id));
        cost = objective.with_order(cost, order, completion);
    }
    Ok(cost)
}

/// The operations that a list names, if it has none twice.
pub fn read_steps(book: &Book, steps: &Json) -> Result<Vec<usize>> {
    let ids = |it: &Operation| (book.orders[it.order].id.as_str(), book.products[it.product].id.as_str());
    let mut left: HashMap<_, _> = book.operations.iter().map(ids).zip(0..).collect();
    steps.list_of(|step| {
        step.only("order product")?;
        let (order, product) = (step.field("order")?.text()?, step.field("product")?.text()?);
        let operation = left.remove(&(order, product));
        require!(Some(operation) = operation, "{} of {} is unknown or repeated", quoted(product), quoted(order));
        Ok(operation)
    })
}
