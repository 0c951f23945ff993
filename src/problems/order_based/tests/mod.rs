//! Every order-based method, model and bound against enumeration, or against a plain dynamic program.

mod decomposition;
mod models;
mod searches;

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::TOOLBOX;
use super::orders::Orders;
use crate::contract::Objective;
use crate::driver::Loaded;
use crate::driver::Problem;
use crate::driver::testing::{cases, settings};
use crate::problems::order_book::testing::{Shape, any_documents, documents, optimum};
use crate::problems::order_book::{OrderBook, PlainBook, Rule};
use crate::run::Cost;

fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    let of = |objective| documents(Rule::OrderBased, objective, Shape { orders, products, operations });
    prop_oneof![of(Objective::TotalCompletion), of(Objective::Makespan)]
}

fn weighted_books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    any_documents(&[Rule::OrderBased], &[Objective::WeightedCompletion], Shape { orders, products, operations })
}

/// Books too large to enumerate: dense ones, and sparse ones with orders that share nothing.
fn larger_books() -> impl Strategy<Value = Value> {
    prop_oneof![books(10, 4, 18), books(10, 6, 30), books(10, 14, 24), weighted_books(10, 6, 24)]
}

/// The optimum by dynamic programming on (orders done, product left mounted), with no pruning.
fn plain_optimum(book: &PlainBook) -> Cost {
    let (count, none) = (book.orders.len(), book.products.len());
    let mut costs = vec![vec![Cost::MAX; none + 1]; 1 << count];
    costs[0][none] = 0;
    for (done, mounted, order) in itertools::iproduct!(0..costs.len(), 0..=none, 0..count) {
        if costs[done][mounted] == Cost::MAX || done >> order & 1 == 1 {
            continue;
        }
        let unfinished = (0..count).filter(|other| done >> other & 1 == 0).map(|other| book.orders[other].weight);
        let weight = if book.objective == Objective::Makespan { 1 } else { unfinished.sum() };
        let total: Cost = book.lines(order).map(|line| line.time + book.products[line.product].setup).sum();
        let can_save = book.setup_saving && book.operation(order, mounted).is_some();
        for last in book.lines(order).map(|line| line.product) {
            let is_saved = can_save && (last != mounted || book.lines(order).count() == 1);
            let time = total - if is_saved { book.products[mounted].setup } else { 0 };
            let cost = costs[done][mounted] + weight * time;
            costs[done | 1 << order][last] = costs[done | 1 << order][last].min(cost);
        }
    }
    costs[(1 << count) - 1].iter().copied().min().unwrap()
}

fn with(document: &Value, field: &str, value: Value) -> Loaded<OrderBook> {
    let mut document = document.clone();
    document[field] = value;
    Loaded::of(&TOOLBOX, &document)
}

fn example(name: &str) -> Value {
    let path = format!("{}/models/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let mut document: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    document["problem"] = json!("order-based");
    document
}

fn generated(objective: Objective, seed: u64, flags: &[(&str, &str)]) -> Loaded<OrderBook> {
    let flags = flags.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect_vec();
    Loaded::of(&TOOLBOX, &TOOLBOX.generate(&flags, Some(objective), seed).unwrap())
}
