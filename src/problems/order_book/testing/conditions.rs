//! Random conditions on a small book.

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

use super::{best_schedule, book_of};
use crate::contract::{Condition, Objective};
use crate::problems::order_book::{OrderBook, Rule};

/// Gives a `document` of [`super::documents`] a random instance of `condition`, if its problem can have it.
pub fn impose(condition: Condition, document: &mut Value, rng: &mut Rng) {
    let (book, products) = (book_of(document), document["products"].as_array().unwrap().clone());
    let pairs = products.iter().array_combinations().flat_map(|[a, b]| [(&a["id"], &b["id"]), (&b["id"], &a["id"])]);
    let moment = |rng: &mut Rng, percents| json!(book.units.time.number(book.horizon * rng.i64(percents) / 100));
    let mut for_some_orders = |rng: &mut Rng, change: &dyn Fn(&mut Value, &mut Rng)| {
        let orders = document["orders"].as_array_mut().unwrap();
        let sure = rng.usize(..orders.len());
        (0..orders.len())
            .filter(|&it| it == sure || rng.bool())
            .collect_vec()
            .into_iter()
            .for_each(|it| change(&mut orders[it], rng));
    };
    match condition {
        Condition::Changeovers => {
            let mut entries = Vec::new();
            for (from, to) in pairs {
                let time = &products[rng.usize(..products.len())][["setup", "unit_time"][rng.usize(..2)]];
                entries.extend((rng.u8(..5) > 0).then(|| json!({"from": from, "to": to, "time": time})));
            }
            document["changeovers"] = entries.into();
        }
        Condition::NoSetupSaving if book.rule == Rule::OrderBased => document["setup_saving"] = json!(false),
        // A second machine is what makes a flow shop, and a second objective is no part of a file: see `capped`.
        Condition::NoSetupSaving | Condition::SecondMachine | Condition::SecondObjective => {}
        Condition::UndatedOrders => for_some_orders(rng, &|order, _| {
            if order["id"] != *book.orders[0].id {
                order["due"] = Value::Null;
            }
        }),
        Condition::Release => for_some_orders(rng, &|order, rng| order["release"] = moment(rng, 0..50)),
        Condition::Deadline => for_some_orders(rng, &|order, rng| {
            let deadline = moment(rng, 25..105);
            order["deadline"] =
                if deadline.as_f64() < order["release"].as_f64() { order["release"].clone() } else { deadline };
        }),
        Condition::Forbidden => {
            let mut entries = document["changeovers"].as_array().cloned().unwrap_or_default();
            for (from, to) in pairs.filter(|_| rng.u8(..3) == 0) {
                entries.retain(|entry| (&entry["from"], &entry["to"]) != (from, to));
                entries.push(json!({"from": from, "to": to, "forbidden": true}));
            }
            document["changeovers"] = entries.into();
        }
        Condition::Mounted => document["mounted"] = products[rng.usize(..products.len())]["id"].clone(),
        Condition::Available if book.rule == Rule::FlowShop && rng.bool() => {
            document["available"] = json!([moment(rng, 0..20), moment(rng, 0..30)]);
        }
        Condition::Available => document["available"] = moment(rng, 1..20),
        Condition::Frozen => {
            let mut operations = book.operations.clone();
            rng.shuffle(&mut operations);
            let frozen = operations.iter().take(rng.usize(1..=3));
            document["frozen"] = frozen
                .map(|it| json!({"order": book.orders[it.order].id, "product": book.products[it.product].id}))
                .collect();
        }
    }
}

/// The book of `document` as the second stage after some other objective; `None` if it has no schedule.
pub fn capped(document: &Value, rng: &mut Rng) -> Option<OrderBook> {
    let (mut first, second) = (document.clone(), book_of(document).objective);
    let others = Objective::WITH_TOTAL_SETUP.iter().filter(|&&objective| objective != second).collect_vec();
    first["objective"] = json!(rng.choice(others));
    let first = book_of(&first);
    Some(first.then(&document.to_string(), second, &best_schedule(&first)?.1).unwrap())
}
