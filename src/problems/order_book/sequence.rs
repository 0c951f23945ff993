//! An order book's schedule, and its form in result files.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::checker::{self, operation_name};
use super::file::{SequenceFile, Span, Step};
use super::timing::Stay;
use super::{OrderBook, Rule, Timing};
use crate::contract::document::{IdIndex, from_value};
use crate::contract::{Id, Reading};
use crate::run::{Cost, Result, Violation};

/// Indices into [`OrderBook::operations`], in running order.
pub type Sequence = Vec<usize>;

/// A [`SequenceFile`] whose steps are made one at a time, as they are written.
pub(super) fn write(book: &OrderBook, sequence: &[usize]) -> impl Serialize {
    struct Steps<'b, 's>(&'b OrderBook, &'s [usize]);

    impl Serialize for Steps<'_, '_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
            serializer.collect_seq(steps(self.0, self.1))
        }
    }

    BTreeMap::from([("sequence", Steps(book, sequence))])
}

fn steps(book: &OrderBook, sequence: &[usize]) -> impl Iterator<Item = Step> {
    let number = |ticks: Cost| Some(book.units.time.number(ticks));
    sequence.iter().zip(Timing::new(book).stays(sequence)).map(move |(&operation, stays)| Step {
        order: Id(book.orders[book.operations[operation].order].id.clone()),
        product: Id(book.products[book.operations[operation].product].id.clone()),
        start: number(stays[0].start),
        end: number(stays[1].end),
        machines: (book.rule == Rule::FlowShop)
            .then(|| stays.map(|stay| Span { start: number(stay.start), end: number(stay.end) })),
    })
}

pub(super) fn of_steps(book: &OrderBook, steps: &[(&str, &str)]) -> Option<Sequence> {
    let orders = IdIndex::new("order", book.orders.iter().map(|order| order.id.as_str())).ok()?;
    let products = IdIndex::new("product", book.products.iter().map(|product| product.id.as_str())).ok()?;
    steps.iter().map(|(order, product)| book.operation(orders.get(order)?, products.get(product)?)).collect()
}

pub(super) fn read(book: &OrderBook, document: &Value) -> Result<Reading<Sequence>> {
    let steps: Vec<Step> =
        if document.is_array() { from_value(document)? } else { from_value::<SequenceFile>(document)?.sequence };
    let orders = IdIndex::new("order", book.orders.iter().map(|order| order.id.as_str()))?;
    let products = IdIndex::new("product", book.products.iter().map(|product| product.id.as_str()))?;
    let (mut sequence, mut violations) = (Vec::new(), Vec::new());
    for (Step { order: Id(order), product: Id(product), .. }, position) in steps.iter().zip(1..) {
        match orders.get(order).zip(products.get(product)).and_then(|(order, product)| book.operation(order, product)) {
            Some(operation) => sequence.push(operation),
            None => violations.push(Violation::new(
                "unknown-operation",
                format!("position {position} has product `{product}` of order `{order}`, which the instance does not"),
            )),
        }
    }
    match checker::check(book, &sequence) {
        Ok(_) if violations.is_empty() => violations = time_violations(book, &sequence, &steps),
        Ok(_) => {}
        // Other violations name positions, which an unknown entry has shifted.
        Err(found) if !violations.is_empty() => {
            violations.extend(found.into_iter().filter(|violation| violation.rule == "missing-operation"));
        }
        Err(found) => violations = found,
    }
    Ok(if violations.is_empty() { Ok(sequence) } else { Err(violations) })
}

/// Everything starts as early as its sequence allows, so a given time can only be right or wrong.
fn time_violations(book: &OrderBook, sequence: &[usize], steps: &[Step]) -> Vec<Violation> {
    let mut violations = Vec::new();
    for (index, (step, [first, second])) in steps.iter().zip(Timing::new(book).stays(sequence)).enumerate() {
        let mut spans = vec![("", Span { start: step.start, end: step.end }, Stay { end: second.end, ..first })];
        if let Some([on_first, on_second]) = step.machines {
            spans.extend([(" on machine 1", on_first, first), (" on machine 2", on_second, second)]);
        }
        let wrong = spans.into_iter().find_map(|(machine, given, stay)| {
            let (start, end) = (book.units.time.number(stay.start), book.units.time.number(stay.end));
            match (given.start.filter(|given| !given.means(start)), given.end) {
                (Some(given), _) if given < start => {
                    Some(("early-start", format!("starts{machine} at {given}, but cannot start before {start}")))
                }
                (Some(given), _) => {
                    Some(("idle-time", format!("starts{machine} at {given}, but its sequence starts it at {start}")))
                }
                (_, Some(given)) if !given.means(end) => {
                    Some(("wrong-end", format!("ends{machine} at {end}, not at {given}")))
                }
                _ => None,
            }
        });
        if let Some((rule, how)) = wrong {
            let name = operation_name(book, sequence[index]);
            violations.push(Violation::new(rule, format!("{name}, at position {}, {how}", index + 1)));
        }
    }
    violations
}
