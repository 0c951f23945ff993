//! Every interleaved method, model and bound against enumeration.

mod rules;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use super::models::PAPERS_OBJECTIVES;
use super::shop::Shop;
use super::{TOOLBOX, bounds, exact, heuristic};
use crate::contract::Objective::{self, Makespan, MaxLateness, TotalCompletion, WeightedThroughput};
use crate::driver::Loaded;
use crate::driver::testing::{assert_sound, cases, settings};
use crate::driver::{Problem, Settings};
use crate::problems::order_book::testing::{Shape, any_documents, optimum, plain_optimum};
use crate::problems::order_book::time_indexed::Forecast;
use crate::problems::order_book::{OrderBook, Rule, Sequence};
use crate::run::{Cost, Run};

pub fn books_for(
    objective: Objective,
    orders: usize,
    products: usize,
    operations: usize,
) -> impl Strategy<Value = Value> {
    any_documents(&[Rule::Interleaved], &[objective], Shape { orders, products, operations })
}

pub fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    select(TOOLBOX.plain_objectives).prop_flat_map(move |objective| books_for(objective, orders, products, operations))
}

pub fn load(document: &Value) -> Loaded<OrderBook> {
    Loaded::of(&TOOLBOX, document)
}

fn generated(objective: Objective, parameters: &[(&str, &str)], seed: u64) -> Loaded<OrderBook> {
    let parameters = parameters.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect_vec();
    load(&TOOLBOX.generate(&parameters, Some(objective), seed).unwrap())
}

/// Books whose changeovers are long unless they touch one of the first two products, which so bridge them.
fn books_with_hubs(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    (books(orders, products, operations), any::<u64>()).prop_map(|(mut document, seed)| {
        let (mut rng, products) = (fastrand::Rng::with_seed(seed), document["products"].as_array().unwrap().len());
        let mut time = |is_short: bool| if is_short { rng.u32(..4) } else { rng.u32(..60) };
        let pairs = iproduct!(0..products, 0..products).filter(|(from, to)| from != to);
        let entry = |(from, to): (usize, usize)| json!({"from": format!("P{from}"), "to": format!("P{to}"), "time": time(from.min(to) < 2)});
        document["changeovers"] = pairs.map(entry).collect();
        for product in 0..products {
            document["products"][product] = json!({"id": format!("P{product}"), "setup": time(product == 0), "unit_time": time(true)});
        }
        for order in document["orders"].as_array_mut().unwrap() {
            order["due"] = json!(time(false));
        }
        document
    })
}

/// The exact search proves `optimum` from a poor schedule, so that no heuristic can hide a wrong pruning rule.
fn assert_search_reaches(loaded: &Loaded<OrderBook>, optimum: Cost) {
    assert_reaches(loaded, optimum, |shop, run| exact::prove(shop, &Forecast::new(), run).unwrap());
}

fn assert_reaches(loaded: &Loaded<OrderBook>, optimum: Cost, search: impl Fn(&Shop<'_>, &Run<Sequence>)) {
    let (shop, run) = (Shop::new(loaded.plain()), loaded.plain_run());
    run.offer((0..shop.operations()).collect());
    run.raise_bound(bounds::shared_setups(&shop, &run));
    search(&shop, &run);
    assert_eq!((run.cutoff(), run.report().unwrap().bound.map(|bound| bound.0)), (optimum, Some(optimum)));
}

#[test]
fn interleaving_beats_whole_lots_on_the_example() {
    let example = Loaded::example(&TOOLBOX, "three-orders");
    example.assert_proves(&settings("auto", "", &[]), Some(example.cost_of("365")));
}

#[test]
fn only_an_ordered_product_is_a_bridge() {
    let document = |objective, quantity| {
        json!({"format": 1, "objective": objective,
            "products": [{"id": "a", "setup": 1}, {"id": "b", "setup": 100}, {"id": "via", "setup": 50}],
            "orders": [{"id": "x", "quantities": {"a": 1, "b": 1, "via": quantity}, "due": 10}],
            "changeovers": [{"from": "a", "to": "via", "time": 0}, {"from": "via", "to": "b", "time": 0}]})
    };
    let values = [(TotalCompletion, 103, 4), (Makespan, 103, 4), (MaxLateness, 93, -6), (WeightedThroughput, 0, -1)];
    for (objective, unordered, ordered) in values {
        for (quantity, optimum) in [(0, unordered), (1, ordered)] {
            let loaded = load(&document(objective, quantity));
            assert_search_reaches(&loaded, optimum);
            loaded.assert_bounds_hold(optimum);
            loaded.assert_proves(&settings("milp", "m3", &[]), Some(optimum));
        }
    }
}

#[test]
fn no_model_hides_a_setup_in_a_cycle_of_operations_without_length() {
    let loaded = load(&json!({"format": 1, "objective": "makespan",
        "products": [{"id": "a", "setup": 1}, {"id": "b", "setup": 50, "unit_time": 0}],
        "orders": [{"id": "x", "quantities": {"a": 1, "b": 1}}, {"id": "y", "quantities": {"b": 1}}]}));
    for model in ["m1", "m2", "m3", "m4", "flow"] {
        loaded.assert_proves(&settings("milp", model, &[]), Some(52));
    }
}

#[test]
fn fine_decimals_do_not_keep_the_ascent_from_handing_over() {
    let changeover = |from, to, time| json!({"from": from, "to": to, "time": time});
    let loaded = load(&json!({"format": 1,
        "products": [{"id": "a", "setup": 13.238328, "unit_time": 1.301698},
                     {"id": "b", "setup": 16.509345, "unit_time": 1.144873},
                     {"id": "c", "setup": 15.35882, "unit_time": 1.731378}],
        "orders": [{"id": "x", "quantities": {"a": 1, "b": 5, "c": 2}},
                   {"id": "y", "quantities": {"a": 1, "b": 1, "c": 4}},
                   {"id": "z", "quantities": {"a": 4, "b": 1, "c": 2}}],
        "changeovers": [changeover("a", "b", 10.90713), changeover("a", "c", 14.245192),
                        changeover("b", "a", 18.268521), changeover("b", "c", 11.23802),
                        changeover("c", "a", 12.23239), changeover("c", "b", 16.274332)]}));
    let report = loaded.report(&settings("exact", "", &[]), Some(100_000));
    assert_eq!(report.bound.map(|bound| bound.0), Some(plain_optimum(&loaded.data)));
}

/// The cheapest way into each product takes 1, yet every schedule needs changeovers of 10,000,000.
#[test]
fn the_ascent_lengthens_steps_that_are_far_too_short() {
    for orders in [1, 4] {
        let order = |id| json!({"id": id, "quantities": {"a": 1, "b": 1}});
        let loaded = load(&json!({"format": 1,
            "products": [{"id": "a", "setup": 1, "unit_time": 2}, {"id": "b", "setup": 1, "unit_time": 2}],
            "orders": (0..orders).map(order).collect_vec(),
            "changeovers": [{"from": "a", "to": "b", "time": 10_000_000}, {"from": "b", "to": "a", "time": 10_000_000}]}));
        let report = loaded.report(&settings("lagrangian", "", &[]), Some(150_000));
        assert_eq!(report.stopped_by, None, "{orders} orders");
        assert!(report.bound.unwrap().0 > 9_000_000, "{orders} orders: {:?}", report.bound);
    }
}

#[test]
fn lb0_is_the_published_formula_and_charges_no_order_for_a_product_that_it_skips() {
    let book = |second: Value| {
        load(&json!({"format": 1, "products": [{"id": "a", "setup": 2}, {"id": "b", "setup": 90}],
            "orders": [{"id": "x", "quantities": {"a": 4, "b": 6}}, {"id": "y", "quantities": second}],
            "changeovers": [{"from": "a", "to": "b", "time": 70}]}))
    };
    assert_eq!(bounds::lb0(&Shop::new(book(json!({"a": 1, "b": 2})).plain())), 2 * 3 + 10 + 2 * (2 + 70));
    let skipping = book(json!({"a": 1})).data;
    assert_eq!((bounds::lb0(&Shop::new(skipping.plain().unwrap())), optimum(&skipping)), (86, 86));
}

#[test]
fn outside_solvers_reach_our_optimum_for_every_objective() {
    for &objective in TOOLBOX.objectives {
        let loaded = load(&json!({"format": 1, "objective": objective,
            "products": [{"id": "A[1]", "setup": 2.5}, {"id": "A 1", "setup": 1, "unit_time": 0.25}],
            "orders": [{"id": "e1", "quantities": {"A[1]": 3, "A 1": 1}, "due": 9.5, "weight": 1.5},
                       {"id": "2nd", "quantities": {"A 1": 6}, "due": 3}],
            "changeovers": [{"from": "A 1", "to": "A[1]", "time": 4}]}));
        for model in TOOLBOX.models.iter().filter(|model| TOOLBOX.scope_of_model(model).objectives.contains(&objective))
        {
            loaded.assert_outside_solvers_reach(model.name, optimum(&loaded.data));
        }
    }
}

#[test]
fn searches_agree_with_plain_labels_on_the_papers_recipe() {
    let shapes = [("4", "3"), ("3", "4"), ("2", "6"), ("1", "12")];
    for (seed, (&objective, (orders, products))) in (0..).zip(iproduct!(TOOLBOX.plain_objectives, shapes)) {
        let loaded = generated(objective, &[("orders", orders), ("products", products), ("setups", "1..30")], seed);
        let optimum = plain_optimum(&loaded.data);
        assert_search_reaches(&loaded, optimum);
        loaded.assert_bounds_hold(optimum);
    }
}

#[test]
fn the_tree_agrees_with_beam_search_alone_on_books_too_large_for_labels() {
    let (mut branched, recipes) = (0, iproduct!(["1..30", "25..35", "15..45"], ["1", "0.7"], 0..2));
    for (setups, density, seed) in recipes {
        let parameters = [("orders", "6"), ("products", "5"), ("setups", setups), ("density", density)];
        let loaded = generated(TotalCompletion, &parameters, seed);
        let shop = Shop::new(loaded.plain());
        let [by_tree, by_beam] = [0, usize::MAX].map(|widest| {
            let run = loaded.plain_run();
            heuristic::construct(&shop, &run);
            let _stopped = exact::completion::solve_with(&shop, widest, &run);
            assert_eq!(run.bound(), run.best_cost());
            branched += usize::from(run.report().unwrap().details.get("nodes").is_some_and(|nodes| nodes != 1));
            run.cutoff()
        });
        assert_eq!(by_tree, by_beam, "{parameters:?}, seed {seed}");
    }
    assert!(branched >= 6, "only {branched} books needed a branch, so this shows little");
}

#[test]
fn one_line_orders_agree_with_plain_labels() {
    for seed in 0..12 {
        let parameters = [("orders", "11"), ("products", "20"), ("density", "0"), ("setups", "1..30")];
        let loaded = generated(TotalCompletion, &parameters, seed);
        let optimum = plain_optimum(&loaded.data);
        assert_search_reaches(&loaded, optimum);
        loaded.assert_bounds_hold(optimum);
    }
}

#[test]
fn one_thread_and_one_seed_repeat_a_run() {
    let loaded = generated(TotalCompletion, &[("orders", "7"), ("products", "7")], 3);
    for method in ["auto", "heuristic", "memetic", "tabu"] {
        let settings = Settings { seed: 7, ..settings(method, "", &[]) };
        let schedule = || loaded.report(&settings, Some(150)).best().unwrap().schedule().clone();
        assert_eq!(schedule(), schedule(), "{method}");
    }
}

#[test]
fn more_than_128_orders_or_products_get_a_schedule_and_a_bound() {
    for (&objective, (orders, products)) in iproduct!(TOOLBOX.objectives, [("140", "3"), ("2", "140")]) {
        let loaded = generated(objective, &[("orders", orders), ("products", products)], 1);
        let report = loaded.report(&settings("exact", "", &[]), Some(400));
        assert!(report.bound.unwrap().0 <= report.best().unwrap().cost());
    }
}

proptest! {
    #![proptest_config(cases(32))]

    #[test]
    fn exact_models_agree_with_enumeration(
        document in prop_oneof![books(3, 3, 4), books_with_hubs(2, 3, 4)],
        model in select(&["m1", "m2", "m3", "m4", "flow"][..]),
    ) {
        let loaded = load(&document);
        let model = if PAPERS_OBJECTIVES.contains(&loaded.data.objective) { model } else { "flow" };
        loaded.assert_model_agrees(model, &[], Some(optimum(&loaded.data)));
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn the_tree_alone_agrees_with_enumeration(document in books_for(TotalCompletion, 3, 3, 7)) {
        let loaded = load(&document);
        let tree = |shop: &Shop<'_>, run: &Run<Sequence>| exact::completion::solve_with(shop, 0, run).unwrap_or_default();
        assert_reaches(&loaded, optimum(&loaded.data), tree);
    }

    #[test]
    fn the_segment_model_is_a_bound(document in books_for(TotalCompletion, 3, 4, 8)) {
        let loaded = load(&document);
        loaded.assert_model_agrees("segment", &[], Some(optimum(&loaded.data)));
    }

    #[test]
    fn every_operator_of_the_memetic_algorithm_keeps_sequences_whole(
        document in select(PAPERS_OBJECTIVES).prop_flat_map(|objective| books_for(objective, 3, 3, 7)),
        search in select(&["annealing", "mutation"][..]),
    ) {
        let loaded = load(&document);
        let optimum = optimum(&loaded.data);
        for (crossover, mutation) in iproduct!(["optimal", "cx", "ox", "pmx", "one-point"], ["shift", "swap"]) {
            let parameters = [("crossover", crossover), ("mutation", mutation), ("local-search", search), ("generations", "10")];
            loaded.assert_finds_schedule(&settings("memetic", "", &parameters), optimum);
        }
    }
}

proptest! {
    #![proptest_config(cases(120))]

    #[test]
    fn methods_and_bounds_agree_with_enumeration(document in prop_oneof![books(4, 4, 7), books_with_hubs(3, 4, 7)]) {
        let loaded = load(&document);
        let optimum = optimum(&loaded.data);
        for method in ["auto", "exact"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(optimum));
            loaded.assert_sound_when_stopped(&settings(method, "", &[]), Some(optimum));
        }
        loaded.assert_bounds_hold(optimum);
        loaded.assert_finds_schedule(&settings("tabu", "", &[]), optimum);
        let heuristic = settings("heuristic", "", &[("rounds", "3")]);
        assert_sound(&loaded.report(&heuristic, None), Some(optimum), &heuristic);
    }
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn the_exact_search_prunes_no_optimum(
        document in prop_oneof![books(5, 4, 10), books(3, 6, 10), books_with_hubs(5, 4, 10), books_with_hubs(3, 6, 10)],
    ) {
        let loaded = load(&document);
        let optimum = plain_optimum(&loaded.data);
        assert_search_reaches(&loaded, optimum);
        loaded.assert_bounds_hold(optimum);
    }
}
