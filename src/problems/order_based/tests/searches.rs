//! The searches, heuristics and bounds.

use super::*;
use crate::methods::sublimation::{Sublimation, testing::Unaided};
use crate::problems::order_based::bounds::{Ascent, Paths};
use crate::problems::order_based::exact::{self, makespan, network, subsets};

fn sparse_books() -> impl Strategy<Value = Value> {
    let objectives = [Objective::TotalCompletion, Objective::WeightedCompletion];
    any_documents(&[Rule::OrderBased], &objectives, Shape { orders: 11, products: 8, operations: 28 })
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
fn the_searches_agree_beyond_one_word_of_orders() {
    for seed in 0..2 {
        let flags = [("orders", "70"), ("products", "10"), ("times", "1..2000")];
        let loaded = generated(Objective::TotalCompletion, seed, &flags);
        let best = loaded.report(&settings("auto", "", &[]), None).best().unwrap().cost();
        loaded.assert_proves(&settings("exact", "", &[]), Some(best));
        loaded.assert_finds_schedule(&settings("branch-and-price", "", &[("nodes", "2")]), best);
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
        let best = plain_optimum(loaded.plain());
        assert!(best > 1 << 53);
        loaded.assert_proves(&settings("exact", "", &[]), Some(best));
        loaded.assert_bounds_hold(best);
        loaded.assert_sound_when_stopped(&settings("branch-and-price", "", &[]), Some(best));
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn small_books_match_enumeration(document in books(5, 4, 8)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let best = optimum(&loaded.data);
        prop_assert_eq!(plain_optimum(loaded.plain()), best);
        for method in ["auto", "exact", "branch-and-price"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(best));
        }
        let by_rule = loaded.assert_finds_schedule(&settings("stt", "", &[]), best);
        prop_assert!(loaded.data.setup_saving || by_rule == best);
        for method in ["tabu", "heuristic"] {
            prop_assert!(loaded.assert_finds_schedule(&settings(method, "", &[]), best) <= by_rule);
        }
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn small_weighted_books_match_enumeration(document in weighted_books(5, 4, 8)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let best = optimum(&loaded.data);
        prop_assert_eq!(plain_optimum(loaded.plain()), best);
        loaded.assert_proves(&settings("auto", "", &[]), Some(best));
        loaded.assert_finds_schedule(&settings("heuristic", "", &[]), best);
    }

    /// No heuristic lowers the cutoff here, so a rule that lost the optimum would show.
    #[test]
    fn passes_find_the_optimum_unaided(document in prop_oneof![larger_books(), sparse_books()], slack in 1..200_i64) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let Some(orders) = Orders::for_search(loaded.plain()) else { return Ok(()) };
        let (best, run) = (plain_optimum(loaded.plain()), loaded.plain_run());
        let mut paths = Paths::new(&orders, &run).unwrap();
        let mut ascent = Ascent::new(&paths);
        ascent.improve(&mut paths, 20, &run, &|_| {}).unwrap();
        paths.fix_by_reduced_cost(best + slack, &run).unwrap();
        paths.solve(ascent.multipliers(), &run).unwrap();
        let cost = |pass: &subsets::Pass| pass.permutation.as_ref().map(|it| orders.cost(it));
        let assert_right = |pass: subsets::Pass, width| {
            assert!(cost(&pass) == Some(best) || (width < 10 && pass.bound <= best), "width {width}");
        };
        for width in [2, 1 << 20] {
            assert_right(subsets::search(&paths, &|level, order, link| paths.exit_value(level, order, link), width, &run).unwrap(), width);
        }
        let (problem, network) = (Unaided::below(best + slack), network::build(&paths, &run).unwrap());
        let refined = Sublimation::new(network, ascent.multipliers().to_vec(), &problem, &run).unwrap();
        for width in [1 << 20, 2] {
            assert_right(network::search(&mut paths, &refined, width, &run).unwrap(), width);
        }
        prop_assert!(problem.bound.get() <= best);
    }

    #[test]
    fn larger_books_match_the_plain_program(document in larger_books()) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let best = plain_optimum(loaded.plain());
        loaded.assert_bounds_hold(best);
        for method in ["auto", "exact"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(best));
        }
        let is_weighted = loaded.data.objective == Objective::WeightedCompletion;
        for method in ["auto", "exact", "branch-and-price"].into_iter().take(if is_weighted { 2 } else { 3 }) {
            loaded.assert_sound_when_stopped(&settings(method, "", &[]), Some(best));
        }
        // Each search alone, from a poor schedule, for any objective.
        let Some(orders) = Orders::for_search(loaded.plain()) else { return Ok(()) };
        let run = loaded.plain_run();
        orders.offer(&orders.sorted_by(|order| -orders.totals[order]), &run);
        let _stopped = exact::iterated_beam_search(&orders, 1 << 20, &run, &|bound| run.raise_bound(bound));
        prop_assert_eq!((run.cutoff(), run.bound()), (best, Some(best)));
        if loaded.data.objective == Objective::Makespan {
            let run = loaded.plain_run();
            makespan::prove(&orders, &run).unwrap();
            prop_assert_eq!((run.cutoff(), run.bound()), (best, Some(best)));
        } else if !is_weighted {
            for guess in ["on", "off"] {
                loaded.assert_proves(&settings("branch-and-price", "", &[("guess-duals", guess)]), Some(best));
            }
        }
    }
}
