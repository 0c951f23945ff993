//! Every flow-shop method, bound and model against enumeration, or against a plain dynamic program.

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::{Shop, TOOLBOX, bounds};
use crate::contract::Objective;
use crate::driver::Loaded;
use crate::driver::testing::{cases, settings};
use crate::problems::order_book::testing::{Shape, documents, optimum};
use crate::problems::order_book::{OrderBook, PlainBook, Rule};
use crate::run::{Cost, Parameters};

pub fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    documents(Rule::FlowShop, Objective::TotalCompletion, Shape { orders, products, operations })
}

fn generated(orders: usize, products: usize, setup_factor: &str, demand: &str, seed: u64) -> Loaded<OrderBook> {
    let given = [("orders", orders.to_string()), ("products", products.to_string())]
        .into_iter()
        .chain([("setup-factor", setup_factor.to_owned()), ("demand", demand.to_owned())])
        .map(|(name, value)| (name.to_owned(), value));
    let parameters = Parameters::resolve(&[TOOLBOX.recipe.parameters], &given.collect_vec()).unwrap();
    let document =
        (TOOLBOX.recipe.generate)(&parameters, Objective::TotalCompletion, &mut fastrand::Rng::with_seed(seed));
    Loaded::of(&TOOLBOX, &document.unwrap())
}

/// Over the sets of operations done, with every `(machine 1's end, machine 2's end, cost)` that is not
/// worse than another in all three. It has no bound and no rule of order.
pub fn plain_optimum(book: &PlainBook) -> Cost {
    let mask = |operations: &[usize]| operations.iter().fold(0_u128, |mask, operation| mask | 1 << operation);
    let lots = book.products.iter().map(|product| mask(&product.operations)).collect_vec();
    let orders = book.orders.iter().map(|order| mask(&order.operations)).collect_vec();
    let mut layer = std::collections::BTreeMap::from([(0_u128, vec![(0, 0, 0)])]);
    for _ in &book.operations {
        for (done, labels) in std::mem::take(&mut layer) {
            let open = lots.iter().position(|&lot| ![0, lot].contains(&(lot & done)));
            for (index, operation) in book.operations.iter().enumerate() {
                if done >> index & 1 == 1 || open.is_some_and(|open| open != operation.product) {
                    continue;
                }
                let (done, product) = (done | 1 << index, &book.products[operation.product]);
                let (opens, finishes) = (Cost::from(open.is_none()), Cost::from(orders[operation.order] & !done == 0));
                let next: &mut Vec<(Cost, Cost, Cost)> = layer.entry(done).or_default();
                for &(first, second, cost) in &labels {
                    let first = first + opens * product.setup + operation.time;
                    let second = second.max(first) + opens * product.second_setup + operation.second_time;
                    let cost = cost + finishes * second;
                    if !next.iter().any(|other| other.1 <= second && other.2 <= cost) {
                        next.retain(|other| other.1 < second || other.2 < cost);
                        next.push((first, second, cost));
                    }
                }
            }
        }
    }
    layer.values().flatten().map(|&(_, _, cost)| cost).min().unwrap()
}

fn assert_searches_and_bounds_agree(loaded: &Loaded<OrderBook>, optimum: Cost) {
    loaded.assert_proves(&settings("exact", "", &[]), Some(optimum));
    loaded.assert_proves(&settings("auto", "", &[]), Some(optimum));
    loaded.assert_bounds_hold(optimum);
}

#[test]
fn every_exact_method_reaches_the_examples_optima() {
    for (name, optimum) in [("two-machines-small", 140), ("two-machines", 4579)] {
        let example = Loaded::example(&TOOLBOX, name);
        let optimum = example.cost_of(&optimum.to_string());
        assert_searches_and_bounds_agree(&example, optimum);
        assert_eq!(example.assert_finds_schedule(&settings("heuristic", "", &[]), optimum), optimum);
        example.assert_proves(&settings("milp", "idle-time", &[]), Some(optimum));
    }
}

#[test]
fn the_four_phases_repeat_the_papers_example() {
    let details = Loaded::example(&TOOLBOX, "two-machines").report(&settings("tabu", "", &[]), None).details;
    assert_eq!(Value::from(details), json!({"phase_1": 4799, "phase_2": 4605, "phase_3": 4605, "phase_4": 4579}));
}

#[test]
fn the_second_setup_waits_for_the_first_sublot() {
    let document = json!({"format": 1, "problem": "flow-shop",
        "products": [{"id": "P", "setup": [0, 3], "unit_time": [5, 1]}], "orders": [{"id": "O", "quantities": {"P": 1}}]});
    let loaded = Loaded::of(&TOOLBOX, &document);
    assert_eq!(optimum(&loaded.data), 9);
    assert_searches_and_bounds_agree(&loaded, 9);
    TOOLBOX.models.iter().for_each(|model| loaded.assert_model_agrees(model.name, &[], Some(9)));
}

#[test]
fn outside_solvers_reach_our_optimum() {
    let example = Loaded::example(&TOOLBOX, "two-machines-small");
    TOOLBOX.models.iter().for_each(|model| example.assert_outside_solvers_reach(model.name, example.cost_of("140")));
}

#[test]
fn more_than_128_orders_or_products_are_proven() {
    for loaded in [generated(1, 200, "1", "shared", 1), generated(150, 1, "1", "shared", 2)] {
        let report = loaded.report(&settings("exact", "", &[]), None);
        assert_eq!(report.bound.map(|(bound, _)| bound), report.best().map(|best| best.cost()));
    }
}

#[test]
fn the_weights_bound_is_exact_for_one_lot_that_never_queues() {
    let orders = (0..20).map(|order| json!({"id": order, "quantities": {"P": 1 + order % 2 * 8}})).collect_vec();
    let products = json!([{"id": "P", "setup": [200, 0]}]);
    let document = json!({"format": 1, "problem": "flow-shop", "products": products, "orders": orders});
    let loaded = Loaded::of(&TOOLBOX, &document);
    let (shop, run) = (Shop::new(loaded.plain()), loaded.plain_run());
    bounds::raise_by_weights(&shop, &run);
    // The setup, then the ends on machine 1, smallest first, then machine 2.
    assert_eq!(run.bound(), Some(20 * 200 + (55 + 10 * 10 + 9 * 55) + (10 + 10 * 9)));
    assert!(run.bound() > Some(super::machines::Machines::new(&shop).bound(|_| true)));
}

#[test]
fn a_seed_repeats_the_heuristic() {
    let loaded = generated(12, 30, "1", "shared", 3);
    let schedule =
        || loaded.report(&settings("heuristic", "", &[("rounds", "3")]), None).best().unwrap().schedule().clone();
    assert_eq!(schedule(), schedule());
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn models_agree_with_enumeration(document in books(3, 3, 5)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        for model in TOOLBOX.models {
            loaded.assert_model_agrees(model.name, &[], Some(optimum(&loaded.data)));
        }
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn searches_and_bounds_agree_with_enumeration(document in prop_oneof![books(4, 4, 9), books(5, 2, 9), books(3, 6, 7)]) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let optimum = optimum(&loaded.data);
        prop_assert_eq!(plain_optimum(loaded.plain()), optimum);
        assert_searches_and_bounds_agree(&loaded, optimum);
        loaded.assert_finds_schedule(&settings("tabu", "", &[]), optimum);
        loaded.assert_finds_schedule(&settings("heuristic", "", &[("rounds", "2")]), optimum);
    }

    #[test]
    fn pruning_keeps_the_optimum_of_awkward_books(document in prop_oneof![books(6, 8, 20), books(9, 3, 20), books(5, 10, 13)]) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        assert_searches_and_bounds_agree(&loaded, plain_optimum(loaded.plain()));
    }

    #[test]
    fn pruning_keeps_the_optimum_of_generated_books(
        (orders, products, demand) in prop::sample::select(&[(5, 8, "shared"), (9, 4, "shared"), (4, 11, "separate"), (10, 10, "separate")][..]),
        setup_factor in prop::sample::select(&["0", "0.2", "1"][..]),
        seed: u64,
    ) {
        let loaded = generated(orders, products, setup_factor, demand, seed);
        assert_searches_and_bounds_agree(&loaded, plain_optimum(loaded.plain()));
    }

    #[test]
    fn a_stopped_method_claims_nothing_false(document in books(5, 6, 14)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let optimum = plain_optimum(loaded.plain());
        for method in TOOLBOX.methods {
            loaded.assert_sound_when_stopped(&settings(method.name, "", &[]), Some(optimum));
        }
    }
}
