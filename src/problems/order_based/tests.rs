//! Every order-based method, model and bound against enumeration, or against a plain dynamic program.

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::models::network::Network;
use super::orders::{NO_LINK, Orders};
use super::paths::{Path, Paths};
use super::pricing::LayeredPaths;
use super::published::{self, Ends};
use super::{TOOLBOX, bounds, exact, makespan};
use crate::methods::branch_and_price::testing::assert_root_equals_full_master;
use crate::problems::loaded::Loaded;
use crate::problems::order_book::testing::{Shape, documents, optimum};
use crate::problems::order_book::{OrderBook, Rule};
use crate::problems::testing::{cases, settings};
use crate::problems::{Objective, Problem, Settings};
use crate::run::{Cost, Outcome};

fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    let of = |objective| documents(Rule::OrderBased, objective, Shape { orders, products, operations });
    prop_oneof![of(Objective::TotalCompletion), of(Objective::Makespan)]
}

/// Books too large to enumerate: dense ones, and sparse ones with orders that share nothing.
fn larger_books() -> impl Strategy<Value = Value> {
    prop_oneof![books(10, 4, 18), books(10, 6, 30), books(10, 14, 24)]
}

/// The optimum by dynamic programming on (orders done, product left mounted), with no pruning.
fn plain_optimum(book: &OrderBook) -> Cost {
    let (count, none) = (book.orders.len(), book.products.len());
    let mut costs = vec![vec![Cost::MAX; none + 1]; 1 << count];
    costs[0][none] = 0;
    for (done, mounted, order) in itertools::iproduct!(0..costs.len(), 0..=none, 0..count) {
        if costs[done][mounted] == Cost::MAX || done >> order & 1 == 1 {
            continue;
        }
        let weight = if book.objective == Objective::Makespan { 1 } else { count - done.count_ones() as usize };
        let total: Cost = book.lines(order).map(|line| line.time + book.products[line.product].setup).sum();
        let can_save = book.setup_saving && book.operation(order, mounted).is_some();
        for last in book.lines(order).map(|line| line.product) {
            let is_saved = can_save && (last != mounted || book.lines(order).count() == 1);
            let time = total - if is_saved { book.products[mounted].setup } else { 0 };
            let cost = costs[done][mounted] + weight as Cost * time;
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

#[test]
fn the_examples_have_their_known_optima() {
    for (name, field, value, expected) in [
        ("three-orders", "setup_saving", json!(true), "375"),
        ("three-orders", "setup_saving", json!(false), "405"),
        ("three-parts", "objective", json!("total-completion"), "74"),
        ("three-parts", "objective", json!("makespan"), "39"),
        ("seven-parts", "objective", json!("total-completion"), "1187"),
        ("seven-parts", "objective", json!("makespan"), "362"),
    ] {
        let loaded = with(&example(&format!("examples/{name}")), field, value);
        for method in ["auto", "exact", "branch-and-price", "milp"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(loaded.cost_of(expected)));
        }
    }
}

#[test]
fn the_linear_relaxation_of_the_shortest_path_is_not_integral() {
    let loaded = Loaded::of(&TOOLBOX, &example("order-based/two-pairs"));
    let relaxed = loaded.report(&settings("lp", "shortest-path", &[]), None);
    assert_eq!(relaxed.bound.map(|(bound, _)| bound), Some(58));
    loaded.assert_proves(&settings("milp", "shortest-path", &[]), Some(68));
}

#[test]
fn property_3_finds_the_papers_sets() {
    let loaded = Loaded::example(&TOOLBOX, "seven-parts");
    let ends = Ends::by_property_3(&Orders::new(&loaded.data));
    assert_eq!((ends.first, ends.last), (vec![6], vec![5, 1]));
}

#[test]
fn outside_solvers_reach_our_optimum() {
    let example = Loaded::example(&TOOLBOX, "three-parts");
    TOOLBOX.models.iter().for_each(|model| example.assert_outside_solvers_reach(model.name, example.cost_of("74")));
}

#[test]
fn branch_and_price_really_branches() {
    let branched = (0..12).filter(|&seed| {
        let loaded = generated(Objective::TotalCompletion, seed, &[("products", "8"), ("largest-order", "3")]);
        let report = loaded.report(&Settings { warm_start: false, ..settings("branch-and-price", "", &[]) }, None);
        assert!(matches!(report.outcome, Outcome::Optimal(best) if best.cost() == plain_optimum(&loaded.data)));
        assert!(report.trace.is_sorted_by_key(|point| point.bound));
        report.details["nodes"].as_u64() > Some(1)
    });
    assert!(branched.count() >= 2);
}

#[test]
fn the_searches_agree_beyond_one_word_of_orders() {
    for seed in 0..2 {
        let flags = [("orders", "70"), ("products", "10"), ("times", "1..2000")];
        let loaded = generated(Objective::TotalCompletion, seed, &flags);
        let best = loaded.report(&settings("auto", "", &[]), None).best().unwrap().cost();
        for method in ["exact", "branch-and-price"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(best));
        }
    }
}

#[test]
fn costs_near_the_limit_stay_exact() {
    let product = |p: i64| json!({"id": p, "setup": 999_999_937 - 7 * p, "unit_time": 999_999_001 + p});
    let order = |o: i64| json!({"id": o, "quantities": {(o % 3).to_string(): 1_000_003, ((o + 1) % 4).to_string(): 1_000_000 + o}});
    let document = json!({"format": 1, "problem": "order-based",
        "products": (0..4).map(product).collect_vec(), "orders": (0..7).map(order).collect_vec()});
    for objective in ["total-completion", "makespan"] {
        let loaded = with(&document, "objective", json!(objective));
        let best = plain_optimum(&loaded.data);
        assert!(best > 1 << 53);
        loaded.assert_proves(&settings("exact", "", &[]), Some(best));
        loaded.assert_bounds_hold(best);
        loaded.assert_sound_when_stopped(&settings("branch-and-price", "", &[]), Some(best));
    }
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn models_agree_with_enumeration(document in books(4, 3, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let best = Some(optimum(&loaded.data));
        for model in TOOLBOX.models {
            loaded.assert_model_agrees(model.name, &[], best);
        }
    }

    #[test]
    fn the_options_of_appendix_a_keep_the_optimum(document in books(4, 6, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let options = ["lower-bound-row", "upper-bound-row", "property-2", "property-3"].map(|name| (name, "on"));
        loaded.assert_model_agrees("appendix-a", &options, Some(optimum(&loaded.data)));
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn small_books_match_enumeration(document in books(5, 4, 8)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let best = optimum(&loaded.data);
        prop_assert_eq!(plain_optimum(&loaded.data), best);
        for method in ["auto", "exact", "branch-and-price"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(best));
        }
        let by_rule = loaded.assert_finds_schedule(&settings("stt", "", &[]), best);
        prop_assert!(loaded.data.setup_saving || by_rule == best);
        for method in ["tabu", "heuristic"] {
            prop_assert!(loaded.assert_finds_schedule(&settings(method, "", &[]), best) <= by_rule);
        }
    }

    #[test]
    fn the_papers_properties_and_bounds_hold(document in books(6, 8, 9)) {
        let book = Loaded::of(&TOOLBOX, &document).data;
        let (orders, best) = (Orders::new(&book), optimum(&book));
        prop_assert!(published::lower_bound(&orders) <= best && best <= published::upper_bound(&orders));
        let ends = if book.objective == Objective::Makespan { Ends::by_property_2 } else { Ends::by_property_3 }(&orders);
        let rankings = (0..orders.count()).permutations(orders.count());
        prop_assert_eq!(rankings.map(|ranking| orders.cost(&ends.impose(&ranking))).min(), Some(best));
    }

    #[test]
    fn the_plain_path_is_the_networks_shortest(document in books(5, 4, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let network = Network::new(&loaded.data);
        let lengths = petgraph::algo::dijkstra(&network.graph, network.source, None, |arc| *arc.weight());
        prop_assert_eq!(bounds::plain_path(&network.orders, &loaded.plain_run()).unwrap(), lengths[&network.sink]);
    }

    #[test]
    fn the_root_equals_the_master_over_all_paths(document in books(4, 3, 8)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let orders = Orders::new(&loaded.data);
        let mut paths = vec![Path { orders: Vec::new(), links: Vec::new() }];
        for _ in 0..orders.count() {
            let steps = itertools::iproduct!(&paths, 0..orders.count(), 0..orders.savings.len());
            let steps = steps.filter(|&(path, order, link)| match path.orders.last().zip(path.links.last()) {
                None => link == NO_LINK,
                Some((&last, &before)) => {
                    let is_shared = link == NO_LINK || orders.common(last, order).contains(&link);
                    last != order && is_shared && !orders.clash(last, before, link)
                }
            });
            let longer = |(path, order, link): (&Path, usize, usize)| Path {
                orders: [&path.orders[..], &[order]].concat(),
                links: [&path.links[..], &[link]].concat(),
            };
            paths = steps.map(longer).collect();
        }
        let problem = LayeredPaths { paths: Paths::new(&orders, &loaded.plain_run()).unwrap(), guess: None };
        let root = assert_root_equals_full_master(&problem, paths.iter().map(|path| problem.column(path)).collect());
        prop_assert!(root.unwrap() <= optimum(&loaded.data) as f64 + 1e-3);
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn larger_books_match_the_plain_program(document in larger_books()) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let (orders, best) = (Orders::new(&loaded.data), plain_optimum(&loaded.data));
        loaded.assert_bounds_hold(best);
        for method in ["auto", "exact"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(best));
        }
        for method in ["auto", "exact", "branch-and-price"] {
            loaded.assert_sound_when_stopped(&settings(method, "", &[]), Some(best));
        }
        // Each search alone, from a poor schedule, for either objective.
        let run = loaded.plain_run();
        orders.offer(&orders.ranked_by(|order| -orders.totals[order]), &run);
        prop_assert!(exact::widen(&orders, 1 << 20, &run, &|bound| run.raise_bound(bound)).is_err());
        prop_assert_eq!((run.cutoff(), run.bound()), (best, Some(best)));
        if loaded.data.objective == Objective::Makespan {
            let run = loaded.plain_run();
            makespan::prove(&orders, &run).unwrap();
            prop_assert_eq!((run.cutoff(), run.bound()), (best, Some(best)));
        } else {
            for guess in ["on", "off"] {
                loaded.assert_proves(&settings("branch-and-price", "", &[("guess-duals", guess)]), Some(best));
            }
        }
    }
}
