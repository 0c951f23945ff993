//! Small, awkward order books, and their optima by enumeration.

mod conditions;

use std::collections::BTreeMap;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use serde_json::{Value, json};

use super::{OrderBook, PlainBook, Rule, Sequence, checker};
use crate::contract::{Objective, Toolbox};
use crate::driver::Loaded;
use crate::methods::pareto::ParetoFront;
use crate::run::Cost;
pub use conditions::{capped, impose};

pub const WITH_DUE_DATES: &[Objective] =
    &[Objective::MaxLateness, Objective::WeightedTardiness, Objective::WeightedThroughput];

impl Rule {
    pub const ALL: [Self; 4] = [Self::JobBased, Self::OrderBased, Self::FlowShop, Self::Interleaved];

    pub fn of(toolbox: &Toolbox<OrderBook>) -> Self {
        Self::ALL.into_iter().find(|rule| rule.name() == toolbox.name).unwrap()
    }
}

impl Loaded<OrderBook> {
    pub fn plain(&self) -> &PlainBook {
        self.data.plain().unwrap()
    }
}

/// The most orders, products and operations of a random book.
#[derive(Clone, Copy)]
pub struct Shape {
    pub orders: usize,
    pub products: usize,
    pub operations: usize,
}

/// Pools of times and quantities: plain ones, zeros and ties, decimals, and times from 1 to 10,000,000.
const POOLS: [(&[&str], &[&str]); 5] = [
    (&["1", "2", "3", "5", "8", "13", "20", "37"], &["1", "2", "3", "7", "10"]),
    (&["0", "1", "4", "6", "9", "25"], &["1", "2", "4"]),
    (&["0", "0", "1", "2"], &["1", "1", "2"]),
    (&["0.1", "0.25", "1.5", "2", "7.3"], &["0.5", "1", "2.4", "3"]),
    (&["1", "2", "7", "1000", "99991", "9999999", "10000000"], &["1"]),
];

/// Weights, of which one in six is zero.
const WEIGHTS: [&[&str]; 4] = [
    &["0", "1", "2", "3", "7", "10"],
    &["0", "1", "1", "1", "2", "2"],
    &["0", "0.5", "1", "1", "2.4", "3"],
    &["0", "1", "2", "5", "40", "999"],
];

/// Due dates, in percent of the horizon: spread out and some overdue, tight, or with many ties.
const DUE_DATES: [&[i64]; 3] = [
    &[-20, -3, 0, 7, 15, 22, 28, 33, 39, 44, 50, 56, 61, 67, 72, 78, 85, 93, 100, 120],
    &[-5, 10, 18, 24, 29, 35, 41, 46, 52, 60],
    &[40, 40, 70],
];

/// Instance documents for `rule`. Some have one order, an empty order or an unordered product; interleaved ones have
/// changeovers that break the triangle inequality. All have due dates, some of them overdue, and weights, some zero.
pub fn documents(rule: Rule, objective: Objective, shape: Shape) -> impl Strategy<Value = Value> {
    documents_with(rule, objective, shape, move |orders, products| {
        let cells: Vec<(usize, usize)> = (0..orders).flat_map(|o| (0..products).map(move |p| (o, p))).collect();
        size(shape.operations.min(cells.len())).prop_flat_map(move |count| subsequence(cells.clone(), count))
    })
}

/// As [`documents`], but each order has one to three lines, and the first products are the most popular.
pub fn sparse_documents(rule: Rule, objective: Objective, shape: Shape) -> impl Strategy<Value = Value> {
    documents_with(rule, objective, shape, move |orders, products| {
        let product = (0..products, 0..2 * products).prop_map(|(one, other)| one.min(other));
        vec(vec(product, 1..=3), orders).prop_map(move |wishes| {
            // Every order's first line comes before any second one, in case there are too many.
            let lines = (0..3).cartesian_product(0..orders).filter_map(|(at, o)| Some((o, *wishes[o].get(at)?)));
            lines.unique().take(shape.operations).sorted().collect()
        })
    })
}

/// Dense and sparse documents, for any of the `rules` and `objectives`.
pub fn any_documents(rules: &[Rule], objectives: &[Objective], shape: Shape) -> impl Strategy<Value = Value> + use<> {
    (select(rules.to_vec()), select(objectives.to_vec())).prop_flat_map(move |(rule, objective)| {
        prop_oneof![documents(rule, objective, shape), sparse_documents(rule, objective, shape)]
    })
}

/// The book of a document that names its problem and its objective.
pub fn book_of(document: &Value) -> OrderBook {
    let rule = Rule::ALL.into_iter().find(|rule| document["problem"] == rule.name()).unwrap();
    let objective = document["objective"].as_str().unwrap().parse().unwrap();
    OrderBook::load(&document.to_string(), rule, objective, &mut Vec::new()).unwrap()
}

fn size(most: usize) -> impl Strategy<Value = usize> {
    prop_oneof![1 => 1..=most, 2 => Just(most)]
}

fn number(pool: &'static [&'static str]) -> impl Strategy<Value = Value> {
    select(pool).prop_map(|text| text.parse::<Value>().unwrap())
}

/// `lines` draws the `(order, product)` pairs for so many orders and products.
fn documents_with<S: Strategy<Value = Vec<(usize, usize)>>>(
    rule: Rule,
    objective: Objective,
    shape: Shape,
    lines: impl Fn(usize, usize) -> S,
) -> impl Strategy<Value = Value> {
    let pools = (select(&POOLS[..]), select(&WEIGHTS[..]), select(&DUE_DATES[..]));
    (size(shape.orders), size(shape.products), pools).prop_flat_map(move |(orders, products, pools)| {
        let ((times, quantities), weights, dues) = pools;
        (
            lines(orders, products),
            vec(number(quantities), shape.operations.min(orders * products)),
            vec(number(times), 4 * products),
            vec(proptest::option::weighted(0.7, number(times)), products * products),
            vec((select(dues), number(weights)), orders),
            proptest::bool::weighted(0.75),
        )
            .prop_map(move |(lines, quantities, times, changeovers, terms, setup_saving)| {
                let time = |at: usize| if rule == Rule::FlowShop { json!(times[at..at + 2]) } else { times[at].clone() };
                let product = |p: usize| json!({"id": format!("P{p}"), "setup": time(4 * p), "unit_time": time(4 * p + 2)});
                let mut document = json!({"format": 1, "problem": rule.name(), "objective": objective,
                    "products": (0..products).map(product).collect::<Value>(),
                    "orders": (0..orders).map(|o| json!({"id": format!("O{o}"), "quantities": {}})).collect::<Value>()});
                for (&(order, product), quantity) in lines.iter().zip(&quantities) {
                    document["orders"][order]["quantities"][format!("P{product}")] = quantity.clone();
                }
                if rule == Rule::OrderBased {
                    document["setup_saving"] = json!(setup_saving);
                }
                if rule == Rule::Interleaved {
                    let listed = changeovers.iter().enumerate().filter(|(at, time)| time.is_some() && at / products != at % products);
                    let entry = |(at, time)| json!({"from": format!("P{}", at / products), "to": format!("P{}", at % products), "time": time});
                    document["changeovers"] = listed.map(entry).collect();
                }
                add_due_dates_and_weights(&mut document, rule, terms);
                document
            })
    })
}

/// Each order's due date is given in percent of the book's horizon.
fn add_due_dates_and_weights(document: &mut Value, rule: Rule, terms: Vec<(i64, Value)>) {
    let book = OrderBook::load(&document.to_string(), rule, Objective::Makespan, &mut Vec::new()).unwrap();
    // These horizons count both machines, or every setup at its longest, so schedules end well before them.
    let whole = if matches!(rule, Rule::FlowShop | Rule::Interleaved) { 125 } else { 100 };
    for (order, (percent, weight)) in terms.into_iter().enumerate() {
        document["orders"][order]["due"] = json!(book.units.time.number(book.horizon * percent / whole));
        document["orders"][order]["weight"] = weight;
    }
}

/// The optimum for any rule and objective, for books too large to enumerate. Over the sets of operations done and the
/// last of them, it keeps every `[machine 1's end, machine 2's end, cost]` that is not worse than another in all three.
/// It has no bound and no rule of sequence.
pub fn plain_optimum(book: &OrderBook) -> Cost {
    let mask = |operations: &[usize]| operations.iter().fold(0_u128, |mask, operation| mask | 1 << operation);
    let orders = book.orders.iter().map(|order| mask(&order.operations)).collect_vec();
    let groups = match book.rule {
        Rule::JobBased | Rule::FlowShop => book.products.iter().map(|product| mask(&product.operations)).collect(),
        Rule::OrderBased => orders.clone(),
        Rule::Interleaved => Vec::new(),
    };
    let mut layer = BTreeMap::from([((0_u128, None), vec![[0, 0, book.aggregate().empty()]])]);
    for _ in &book.operations {
        for ((done, mounted), labels) in std::mem::take(&mut layer) {
            let open = groups.iter().find(|&&group| ![0, group].contains(&(group & done)));
            let allowed = open.map_or(!done, |group| group & !done);
            for (index, operation) in book.operations.iter().enumerate().filter(|(index, _)| allowed >> index & 1 == 1)
            {
                let (done, product) = (done | 1 << index, operation.product);
                let setup = book.changeover(mounted.filter(|_| book.setup_saving), product);
                let second_setup = if mounted == Some(product) { 0 } else { book.products[product].second_setup };
                // Once a lot is over, it no longer matters which one it was.
                let is_over = matches!(book.rule, Rule::JobBased | Rule::FlowShop) && groups[product] & !done == 0;
                let next: &mut Vec<[Cost; 3]> = layer.entry((done, (!is_over).then_some(product))).or_default();
                for &[first, second, mut cost] in &labels {
                    let first = first + setup + operation.time;
                    let second = second.max(first) + second_setup + operation.second_time;
                    if orders[operation.order] & !done == 0 {
                        cost = book.aggregate().combine(cost, book.order_cost(operation.order).at(second));
                    }
                    next.insert_undominated([first, second, cost], |a, b| (0..3).all(|at| a[at] <= b[at]));
                }
            }
        }
    }
    layer.values().flatten().map(|&[.., cost]| cost).min().unwrap()
}

/// The least checked cost over every sequence that the book's rule allows. The book must have a schedule.
pub fn optimum(book: &OrderBook) -> Cost {
    best_schedule(book).unwrap().0
}

/// An optimal schedule with its cost, by enumeration.
pub fn best_schedule(book: &OrderBook) -> Option<(Cost, Sequence)> {
    fn extend(book: &OrderBook, sequence: &mut [usize], placed: usize) -> Option<(Cost, Sequence)> {
        if placed == sequence.len() {
            return checker::check(book, sequence).ok().map(|cost| (cost, sequence.to_vec()));
        }
        let group = |operation: usize| match book.rule {
            Rule::JobBased | Rule::FlowShop => book.operations[operation].product,
            Rule::OrderBased => book.operations[operation].order,
            Rule::Interleaved => operation,
        };
        let open = (placed > book.running.frozen.len()).then(|| group(sequence[placed - 1]));
        let open = open.filter(|&open| sequence[placed..].iter().any(|&operation| group(operation) == open));
        let mut best = None;
        for next in placed..sequence.len() {
            if open.is_none_or(|open| group(sequence[next]) == open) {
                sequence.swap(placed, next);
                best = best.into_iter().chain(extend(book, sequence, placed + 1)).min();
                sequence.swap(placed, next);
            }
        }
        best
    }
    let mut sequence = book.running.frozen.iter().copied().chain(0..book.operations.len()).unique().collect_vec();
    extend(book, &mut sequence, book.running.frozen.len())
}
