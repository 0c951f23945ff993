//! Every job-based method, model and bound against enumeration.

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::lots::Lots;
use super::pricing::Sequences;
use super::{TOOLBOX, exact};
use crate::contract::{Objective, Rules};
use crate::driver::Loaded;
use crate::driver::testing::{cases, settings};
use crate::driver::{Problem, Settings};
use crate::methods::branch_and_price::testing::assert_root_equals_full_master;
use crate::milp::Solver;
use crate::problems::order_book::Rule;
use crate::problems::order_book::testing::{Shape, documents, optimum};

fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    documents(Rule::JobBased, Objective::TotalCompletion, Shape { orders, products, operations })
}

fn generated(orders: usize, products: usize, seed: u64) -> Loaded<super::OrderBook> {
    let sizes = [("orders", orders), ("products", products)].map(|(name, count)| (name.to_owned(), count.to_string()));
    Loaded::of(&TOOLBOX, &TOOLBOX.generate(&sizes, None, seed).unwrap())
}

/// The optimum by the exact search with the given levels, from no schedule.
fn optimum_by_levels(loaded: &Loaded<super::OrderBook>, sizes: &[usize]) -> i64 {
    let run = loaded.plain_run();
    exact::solve_by_levels(&Lots::new(loaded.plain()), &run, sizes);
    assert_eq!(run.report().unwrap().bound.map(|(bound, _)| bound), run.best_cost());
    run.cutoff()
}

#[test]
fn the_examples_have_the_papers_values() {
    let example = Loaded::example(&TOOLBOX, "five-orders");
    assert_eq!(example.assert_finds_schedule(&settings("neh", "", &[]), 1434), 1565);
    assert_eq!(example.assert_finds_schedule(&settings("tabu", "", &[]), 1434), 1434);
    example.assert_proves(&settings("auto", "", &[]), Some(1434));
    let example = Loaded::example(&TOOLBOX, "three-orders");
    example.assert_proves(&settings("auto", "", &[]), Some(example.cost_of("370")));
}

#[test]
fn outside_solvers_reach_our_optimum_whatever_the_ids_and_decimals() {
    let awkward = json!({"format": 1,
        "products": [{"id": "A[1]", "setup": 2.5}, {"id": "A 1", "unit_time": 0.125}, {"id": "A_1", "setup": 7}],
        "orders": [{"id": "e1", "quantities": {"A[1]": 3, "A_1": 1}}, {"id": "1st\nEnd", "quantities": {"A 1": 3}},
                   {"id": "Gehäuse", "quantities": {"A 1": 9, "A_1": 2}}]});
    let single = json!({"format": 1, "products": [{"id": "a"}], "orders": [{"id": "x", "quantities": {"a": 4}}]});
    for loaded in
        [Loaded::example(&TOOLBOX, "three-orders"), Loaded::of(&TOOLBOX, &awkward), Loaded::of(&TOOLBOX, &single)]
    {
        for model in TOOLBOX.models {
            loaded.assert_outside_solvers_reach(model.name, optimum(&loaded.data));
        }
    }
}

#[test]
fn both_solvers_take_the_warm_start() {
    let loaded = generated(5, 5, 1);
    let run = loaded.plain_run();
    (TOOLBOX.warm_start)(loaded.plain(), &run);
    let built = TOOLBOX.model(Some("milp-1"), &loaded.demand()).unwrap();
    let built = built.built(&loaded.data, &run, &Default::default()).unwrap();
    let start = built.start(&run.best_schedule().unwrap()).unwrap();
    for solver in Solver::ALL {
        let cost_at_root = |start| {
            let request = crate::milp::Request { start, node_limit: Some(0), ..Default::default() };
            let solved = solver.solve(&built.matrix, request, &run, &mut |_| {}).unwrap();
            (solved.values.map_or(f64::INFINITY, |values| built.matrix.cost_of(&values)), solved.start_accepted)
        };
        let (warm, accepted) = cost_at_root(Some(&start));
        assert!(accepted && warm <= run.cutoff() as f64 + 1e-6, "{solver:?}");
        assert!(cost_at_root(None).0 > warm + 0.5, "{solver:?} does as well alone, so this shows nothing");
    }
}

#[test]
fn levels_prune_nothing_that_the_plain_recursion_needs() {
    for (seed, (orders, products)) in (0..).zip([(25, 25), (30, 18), (12, 40), (70, 16), (150, 14)].repeat(3)) {
        let loaded = generated(orders, products, seed);
        let plain = optimum_by_levels(&loaded, &[products]);
        assert_eq!(optimum_by_levels(&loaded, &(1..=products).collect_vec()), plain);
        loaded.assert_proves(&settings("exact", "", &[]), Some(plain));
    }
}

#[test]
fn branch_and_price_branches_to_the_optimum() {
    let loaded = generated(6, 6, 2);
    let report = loaded.report(&Settings { warm_start: false, ..settings("branch-and-price", "", &[]) }, None);
    assert_eq!(report.bound.map(|(bound, _)| bound), Some(optimum_by_levels(&loaded, &[6])));
    assert!(report.details["nodes"].as_u64() > Some(1));
}

#[test]
fn the_root_of_branch_and_price_is_at_least_the_lp_of_last_lot() {
    for loaded in [generated(10, 10, 1), generated(12, 6, 2)] {
        let bound = |settings| loaded.report(&settings, None).bound.unwrap().0;
        assert!(bound(settings("branch-and-price", "", &[("nodes", "1")])) >= bound(settings("lp", "last-lot", &[])));
    }
}

#[test]
fn branch_and_price_takes_the_schedule_of_an_lp_that_is_whole() {
    let cold = |method, model, set| Settings { warm_start: false, ..settings(method, model, set) };
    let flags = [("recipe", "sparse"), ("orders", "12"), ("products", "25")].map(|(a, b)| (a.to_owned(), b.to_owned()));
    let books = (0..5).map(|seed| Loaded::of(&TOOLBOX, &TOOLBOX.generate(&flags, None, seed).unwrap()));
    let proves = |book: &Loaded<super::OrderBook>, settings: Settings| {
        let report = book.report(&settings, None);
        report.best().is_some_and(|best| Some(best.cost()) == report.bound.map(|(bound, _)| bound))
    };
    let whole = books.filter(|book| proves(book, cold("lp", "last-lot", &[]))).collect_vec();
    assert!(!whole.is_empty());
    assert!(whole.iter().all(|book| proves(book, cold("branch-and-price", "", &[("nodes", "1")]))));
}

#[test]
fn one_thread_and_one_seed_repeat_a_run() {
    let (loaded, settings) = (generated(12, 12, 3), Settings { seed: 7, ..settings("heuristic", "", &[]) });
    let schedule = || loaded.report(&settings, Some(500)).best().unwrap().schedule().clone();
    assert_eq!(schedule(), schedule());
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn models_agree_with_enumeration(document in books(3, 3, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        for model in TOOLBOX.models {
            loaded.assert_model_agrees(model.name, &[], Some(optimum(&loaded.data)));
        }
    }

    #[test]
    fn models_without_a_big_m_agree_on_larger_books(document in books(5, 5, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let optimum = Some(optimum(&loaded.data));
        for model in ["last-lot", "milp-2"] {
            loaded.assert_model_agrees(model, &[], optimum);
        }
        loaded.assert_sound_when_stopped(&settings("milp", "milp-2", &[]), optimum);
        loaded.assert_sound_when_stopped(&settings("islpr", "milp-2", &[("per-round", "2")]), optimum);
    }

    #[test]
    fn branch_and_price_agrees_with_enumeration(document in books(5, 5, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let (method, optimum) = (settings("branch-and-price", "", &[]), Some(optimum(&loaded.data)));
        loaded.assert_proves(&method, optimum);
        loaded.assert_sound_when_stopped(&method, optimum);
    }

    #[test]
    fn the_converged_root_equals_the_master_over_all_sequences(document in books(3, 3, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let book = &loaded.data;
        let (problem, count) = (Sequences::new(loaded.plain(), &loaded.plain_run()).unwrap(), book.operations.len());
        let valid = (0..count).permutations(count).filter(|sequence| book.check(sequence).is_ok());
        let root = assert_root_equals_full_master(&problem, valid.map(|sequence| problem.column(sequence)).collect());
        prop_assert!(root.is_some_and(|root| root <= optimum(book) as f64 * (1.0 + 1e-7)));
    }

    #[test]
    fn every_selection_rule_of_islpr_ends_at_the_optimum(
        document in books(4, 4, 8),
        rule in proptest::sample::select(&["most-fractional", "largest", "first", "random", "family"][..]),
        families in proptest::sample::select(&["", "Y"][..]),
    ) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        prop_assume!(loaded.data.horizon < 100_000 && loaded.data.products.len() > 1);
        let parameters = [("selection", rule), ("per-round", "1"), ("integer-families", families)];
        loaded.assert_proves(&settings("islpr", "milp-2", &parameters), Some(optimum(&loaded.data)));
    }
}

proptest! {
    #![proptest_config(cases(80))]

    #[test]
    fn searches_and_bounds_agree_with_enumeration(document in books(5, 5, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let optimum = optimum(&loaded.data);
        for method in ["auto", "exact"] {
            loaded.assert_proves(&settings(method, "", &[]), Some(optimum));
            loaded.assert_sound_when_stopped(&settings(method, "", &[]), Some(optimum));
        }
        prop_assert_eq!(optimum_by_levels(&loaded, &(1..=loaded.data.products.len()).collect_vec()), optimum);
        loaded.assert_bounds_hold(optimum);
        let [neh, tabu] = ["neh", "tabu"].map(|method| loaded.assert_finds_schedule(&settings(method, "", &[]), optimum));
        prop_assert!(tabu <= neh);
        prop_assert_eq!(loaded.report(&settings("heuristic", "", &[]), Some(3000)).best().unwrap().cost(), optimum);
    }

    #[test]
    fn the_sco_rule_is_optimal_for_its_sequence_of_lots(document in books(4, 4, 9)) {
        let book = Loaded::of(&TOOLBOX, &document).data;
        let lots = Lots::new(book.plain().unwrap());
        let orders = (0..lots.lots.len()).permutations(lots.lots.len());
        let costs = orders.map(|order| (lots.cost(&order), book.check(&lots.sequence(&order)).unwrap())).collect_vec();
        prop_assert!(costs.iter().all(|(predicted, checked)| predicted == checked));
        prop_assert_eq!(costs.into_iter().min().unwrap().0, optimum(&book));
    }

    #[test]
    fn bounds_hold_on_sparse_books_too_large_to_enumerate(document in books(14, 9, 30)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let products = loaded.data.products.len();
        let plain = optimum_by_levels(&loaded, &[products]);
        prop_assert_eq!(optimum_by_levels(&loaded, &(1..=products).filter(|size| size % 2 == products % 2).collect_vec()), plain);
        loaded.assert_bounds_hold(plain);
    }
}
