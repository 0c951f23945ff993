//! The whole registry against every objective and condition: each entry refuses by name, or agrees with enumeration.

use itertools::{Itertools, iproduct};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use super::*;
use crate::driver::Settings;
use crate::driver::testing::{assert_sound, cases, settings};
use crate::problems::order_book::testing::{
    Shape, WITH_DUE_DATES, any_documents, best_schedule, book_of, capped, impose, optimum, plain_optimum,
};
use crate::problems::order_book::{OrderBook, Rule};
use crate::problems::{casting, flow_shop, interleaved, job_based, order_based};
use crate::run::Cost;

static ORDER_PROBLEMS: [&Toolbox<OrderBook>; 4] =
    [&job_based::TOOLBOX, &order_based::TOOLBOX, &flow_shop::TOOLBOX, &interleaved::TOOLBOX];
/// The methods that end with a proof.
const EXACT: [&str; 3] = ["auto", "exact", "labelling"];

/// Whether `entry` says that it takes the instance. If not, the refusal names the entry and what it does not take.
fn is_taken<I: Rules>(loaded: &Loaded<I>, entry: &Entry, settings: &Settings) -> bool {
    let missing = loaded.data.conditions().into_iter().find(|condition| !entry.conditions.contains(condition));
    let other_objective =
        (!entry.objectives.contains(&loaded.objective())).then(|| format!("`{}`", loaded.objective()));
    let Some(cause) = other_objective.or(missing.map(|condition| condition.to_string())) else { return true };
    let error = loaded.ensure_accepts(settings).unwrap_err().to_string();
    assert!(error.contains(&format!("`{}`", entry.name)) && error.contains(&cause), "{error}");
    false
}

fn assert_searches_agree<I: Rules>(loaded: &Loaded<I>, optimum: Option<Cost>) {
    let toolbox = loaded.toolbox;
    // A heuristic need not find a schedule where only some sequences are one.
    let strict = [Condition::Deadline, Condition::Forbidden, Condition::SecondObjective];
    let may_fail = loaded.data.conditions().iter().any(|condition| strict.contains(condition));
    for entry in toolbox.entries(toolbox.methods) {
        // These would otherwise run for as long as on a large book.
        let short = [("generations", "5"), ("effort", "0.1"), ("rounds", "3")].into_iter();
        let short = short.filter(|(name, _)| entry.parameters.iter().any(|it| it.name == *name)).collect_vec();
        let settings = settings(entry.name, "", &short);
        if is_taken(loaded, &entry, &settings) {
            match optimum {
                _ if EXACT.contains(&entry.name) => loaded.assert_proves(&settings, optimum),
                Some(optimum) if !may_fail => drop(loaded.assert_finds_schedule(&settings, optimum)),
                _ => assert_sound(&loaded.report(&settings, None), optimum, &settings),
            }
            loaded.assert_sound_when_stopped(&settings, optimum);
        }
    }
    let is_bounded = toolbox.bounds().iter().filter(|it| is_taken(loaded, it, &settings(it.name, "", &[]))).count() > 0;
    assert!(is_bounded);
    optimum.inspect(|&optimum| loaded.assert_bounds_hold(optimum));
}

fn assert_models_agree<I: Rules>(loaded: &Loaded<I>, optimum: Option<Cost>) {
    for entry in loaded.toolbox.models().iter().filter(|it| is_taken(loaded, it, &settings("milp", it.name, &[]))) {
        loaded.assert_model_agrees(entry.name, &[], optimum);
    }
    for entry in loaded.toolbox.decompositions() {
        let settings = settings("branch-and-price", entry.name, &[]);
        if is_taken(loaded, &entry, &settings) {
            assert_sound(&loaded.report(&settings, None), optimum, &settings);
        }
    }
}

/// Runs `test` on so many books for each order problem and objective: as they are, with each condition, and with a mix.
fn for_each_kind_of_book(count: u32, shape: Shape, test: impl Fn(&Loaded<OrderBook>)) {
    let kinds = Condition::ALL.iter().map(|&condition| Some(vec![condition])).chain([Some(Vec::new()), None]);
    for ((toolbox, &objective, kind), salt) in iproduct!(ORDER_PROBLEMS, Objective::WITH_TOTAL_SETUP, kinds).zip(0..) {
        let rule = Rule::of(toolbox);
        // A problem's own conditions are in its documents anyway.
        let is_other_problems = |it: &Condition| [Condition::NoSetupSaving, Condition::SecondMachine].contains(it);
        if kind.as_ref().is_some_and(|kind| kind.iter().any(is_other_problems)) {
            continue;
        }
        let mut config =
            cases(if kind.as_ref().is_some_and(|kind| !kind.is_empty()) { count.div_ceil(3) } else { count });
        config.rng_seed = if let RngSeed::Fixed(seed) = config.rng_seed {
            RngSeed::Fixed(1000 * seed + salt)
        } else {
            config.rng_seed
        };
        proptest!(config, |(mut document in any_documents(&[rule], &[objective], shape), seed: u64)| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let conditions = kind.clone().unwrap_or_else(|| Condition::ALL.iter().copied().filter(|_| rng.u8(..5) < 2).collect());
            conditions.iter().for_each(|&condition| impose(condition, &mut document, &mut rng));
            let second = conditions.contains(&Condition::SecondObjective).then(|| capped(&document, &mut rng));
            test(&Loaded { toolbox, data: Arc::new(second.flatten().unwrap_or_else(|| book_of(&document))) });
        });
    }
}

fn least_cost(book: &OrderBook) -> Option<Cost> {
    best_schedule(book).map(|(cost, _)| cost)
}

#[test]
fn no_problem_is_left_out() {
    let walked = ORDER_PROBLEMS.iter().map(|toolbox| toolbox.name).chain([casting::TOOLBOX.name]);
    assert_eq!(walked.collect_vec(), PROBLEMS.iter().map(|problem| problem.name()).collect_vec());
}

#[test]
fn each_method_and_bound_refuses_by_name_or_agrees_with_enumeration() {
    let shape = Shape { orders: 5, products: 4, operations: 7 };
    for_each_kind_of_book(8, shape, |loaded| assert_searches_agree(loaded, least_cost(&loaded.data)));
}

#[test]
fn each_model_refuses_by_name_or_agrees_with_enumeration() {
    let shape = Shape { orders: 3, products: 3, operations: 4 };
    for_each_kind_of_book(3, shape, |loaded| assert_models_agree(loaded, least_cost(&loaded.data)));
}

#[test]
fn each_casting_entry_agrees_with_enumeration() {
    proptest!(cases(5), |(document in casting::tests::enumeration::documents(2..=3))| {
        let loaded = Loaded::of(&casting::TOOLBOX, &document);
        let optimum = casting::tests::enumeration::optimum(&loaded.data);
        assert_searches_agree(&loaded, optimum);
        assert_models_agree(&loaded, optimum);
    });
}

/// Interleaved books of this size are too large for the plain recursion.
#[test]
fn exact_searches_and_bounds_keep_the_optimum_of_larger_books() {
    for toolbox in &ORDER_PROBLEMS[..3] {
        let books = |objectives, products| {
            any_documents(&[Rule::of(toolbox)], objectives, Shape { orders: 8, products, operations: 18 })
        };
        let books = prop_oneof![books(&toolbox.plain_objectives[1..], 6), books(&[Objective::WeightedCompletion], 4)];
        proptest!(cases(100), |(document in books)| {
            let loaded = Loaded::of(toolbox, &document);
            let optimum = plain_optimum(&loaded.data);
            loaded.assert_proves(&settings("exact", "", &[]), Some(optimum));
            loaded.assert_bounds_hold(optimum);
        });
    }
}

#[test]
fn the_heuristics_reach_the_optimum_of_small_generated_books() {
    for toolbox in &ORDER_PROBLEMS[..3] {
        for ((&objective, recipe), seed) in iproduct!(WITH_DUE_DATES, ["paper", "sparse"]).zip(0..) {
            let flags = [("orders", "7"), ("products", "5"), ("recipe", recipe)].map(|(a, b)| (a.into(), b.into()));
            let loaded = Loaded::of(toolbox, &toolbox.generate(&flags, Some(objective), seed).unwrap());
            let optimum = plain_optimum(&loaded.data);
            assert_eq!(loaded.assert_finds_schedule(&settings("heuristic", "", &[]), optimum), optimum, "{objective}");
        }
    }
}

#[test]
fn outside_solvers_reach_the_optimum_of_each_default_model_with_decimal_weights_and_times() {
    for (toolbox, &objective) in iproduct!(&ORDER_PROBLEMS[..3], Objective::OF_ORDER_BOOKS) {
        let time = |first, second| -> Value {
            if toolbox.name == "flow-shop" { json!([first, second]) } else { json!(first) }
        };
        let document = json!({"format": 1, "objective": objective,
            "products": [{"id": "a", "setup": time(2.5, 1.0), "unit_time": time(0.5, 1.0)}, {"id": "b", "setup": time(4.0, 0.5)}],
            "orders": [{"id": "x", "quantities": {"a": 3, "b": 1}, "due": 9.5, "weight": 0.3},
                       {"id": "y", "quantities": {"b": 3}, "due": -1, "weight": 1.2},
                       {"id": "z", "quantities": {"a": 9}, "due": 14, "weight": 2.1}]});
        let loaded = Loaded::of(toolbox, &document);
        loaded.assert_outside_solvers_reach(toolbox.models[0].name, optimum(&loaded.data));
    }
}
