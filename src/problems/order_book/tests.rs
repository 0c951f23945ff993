//! A running shop: its rules by hand, and its relaxations, rules of sequence, conflicts and stages against enumeration.

use itertools::Itertools;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::derived::After;
use super::labelling::{AnyOperation, Labelling};
use super::methods::with_conditions;
use super::testing::{Shape, any_documents, best_schedule, book_of, capped, impose, optimum};
use super::{OrderBook, Rule, Sequence, Timing};
use crate::contract::{Condition, Objective, Rules};
use crate::driver::testing::{assert_sound, cases, settings};
use crate::driver::{Instance, Settings, Status};
use crate::run::{Cost, Limits, Run};

/// Books with each of the `conditions` at a `chance`.
fn books(
    objectives: &[Objective],
    conditions: &'static [Condition],
    chance: f64,
    operations: usize,
) -> impl Strategy<Value = Value> + use<> {
    let shape = Shape { orders: operations.min(6), products: 4, operations };
    (any_documents(&Rule::ALL, objectives, shape), any::<u64>()).prop_map(move |(mut document, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        for &condition in conditions {
            if rng.f64() < chance {
                impose(condition, &mut document, &mut rng);
            }
        }
        document
    })
}

fn without_frozen(book: OrderBook) -> Option<OrderBook> {
    if let After::Rest(rest) = book.after(&book.running.frozen) { Some((*rest.book).clone()) } else { None }
}

fn run_on(book: &OrderBook, polls: Option<u64>) -> Run<Sequence> {
    let (checked, limits) = (book.clone(), Limits { polls, ..settings("", "", &[]).limits() });
    Run::new(limits, book.units, None, std::sync::Arc::new(move |it| checked.check(it)))
}

fn by_labelling(book: &OrderBook, has_rules: bool) -> Option<Cost> {
    let run = run_on(book, None);
    assert!(AnyOperation::new(book, has_rules, &run).pass(usize::MAX, &mut 0, &run).unwrap());
    run.report().unwrap().best().map(|best| best.cost())
}

fn solved(document: &Value, then: Option<Objective>) -> crate::Solution {
    let settings = Settings { then: then.map(|it| it.to_string()), ..settings("auto", "", &[]) };
    Instance::from_json(&document.to_string()).unwrap().solve(&settings).unwrap()
}

fn example() -> Value {
    json!({"format": 1, "problem": "interleaved", "objective": "total-completion", "mounted": "bolt", "available": 15,
        "frozen": [{"order": "A", "product": "bolt"}],
        "products": [{"id": "bolt", "setup": 10}, {"id": "nut", "setup": 5}, {"id": "pin", "setup": 5}],
        "orders": [{"id": "A", "quantities": {"bolt": 4, "nut": 4}, "due": 40, "deadline": 60},
                   {"id": "B", "quantities": {"pin": 3}, "release": 33}],
        "changeovers": [{"from": "bolt", "to": "nut", "time": 2}, {"from": "bolt", "to": "pin", "forbidden": true}]})
}

#[test]
fn a_running_shop_has_its_hand_computed_values() {
    // The bolts run from 15 to 19 and the nuts from 21 to 25. The pins are set up while they wait, and end at 36.
    for (objective, value) in
        [("total-completion", "61"), ("total-setup", "7"), ("max-lateness", "-15"), ("weighted-throughput", "2")]
    {
        let mut document = example();
        document["objective"] = json!(objective);
        let solution = solved(&document, None);
        assert_eq!((solution.status, solution.value.unwrap().to_string()), (Status::Optimal, value.to_owned()));
    }
}

#[test]
fn each_broken_condition_gets_its_own_violation() {
    let mut document = example();
    document["orders"][0]["deadline"] = json!(24);
    for (sequence, broken) in [
        (vec![1, 0, 2], vec!["frozen-operation"]),
        (vec![0, 1, 2], vec!["missed-deadline"]),
        (vec![0, 2, 1], vec!["forbidden-changeover", "missed-deadline"]),
    ] {
        assert_eq!(book_of(&document).check(&sequence).unwrap_err().iter().map(|it| &it.rule).collect_vec(), broken);
    }
}

#[test]
fn bad_conditions_are_refused_with_their_place() {
    let twice = json!([{"order": "B", "product": "pin"}, {"order": "B", "product": "pin"}]);
    for (pointer, value, message) in [
        (
            "/orders/0",
            json!({"id": "A", "quantities": {"nut": 1}, "release": 9, "deadline": 8}),
            "orders[0].deadline (order `A`): the deadline 8 lies before the release 9",
        ),
        ("/frozen/0/product", json!("pin"), "frozen[0]: product `pin` of order `A` is no operation"),
        ("/frozen", twice, "frozen[1]: product `pin` of order `B` is listed twice"),
        ("/mounted", json!("screw"), "mounted: "),
        ("/available", json!(-1), "available: "),
        ("/changeovers/0/time", Value::Null, "changeovers[0]: missing field `time`"),
        ("/changeovers/0/time", json!([1, 2]), "changeovers[0]: `interleaved` has one machine"),
    ] {
        let mut document = example();
        *document.pointer_mut(pointer).unwrap() = value;
        let error = Instance::from_json(&document.to_string()).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn forbidden_pairs_alone_are_blamed_by_name() {
    let mut document = example();
    document["changeovers"][0] = json!({"from": "*", "to": "pin", "forbidden": true});
    let solution = solved(&document, None);
    assert_eq!((solution.status, solution.conflict.len()), (Status::Infeasible, 0));
    assert!(solution.reason.unwrap().ends_with("`bolt` to `pin`, `nut` to `pin`"));
}

#[test]
fn ties_are_broken_towards_fewer_late_orders() {
    // The overdue order decides the lateness. By due date, the long order would then make both short ones late.
    let orders = [("overdue", 1, -100), ("long", 10, 5), ("short", 1, 6), ("shorter", 1, 7)];
    let document = json!({"format": 1, "problem": "job-based", "objective": "max-lateness",
        "products": orders.map(|(id, ..)| json!({"id": id})),
        "orders": orders.map(|(id, quantity, due)| json!({"id": id, "quantities": {id: quantity}, "due": due}))});
    let solution = solved(&document, None);
    assert_eq!((solution.status, solution.value), (Status::Optimal, Some(101.into())));
    assert_eq!(solution.schedule.unwrap()["sequence"][3]["order"], "long");
}

proptest! {
    #![proptest_config(cases(1000))]

    #[test]
    fn the_timing_agrees_with_the_checker(document in books(&[Objective::TotalCompletion], Condition::ALL, 0.5, 5)) {
        let book = book_of(&document);
        let (timing, Some((cost, sequence))) = (Timing::tabulated(&book), best_schedule(&book)) else { return Ok(()) };
        prop_assert_eq!(timing.completions(&sequence, &timing.stays(&sequence)).iter().sum::<Cost>(), cost);
    }

    #[test]
    fn the_rest_keeps_the_optimum_and_no_relaxation_passes_it(document in books(Objective::WITH_TOTAL_SETUP, Condition::ALL, 0.3, 6)) {
        let whole = book_of(&document);
        let (After::Rest(rest), best) = (whole.after(&whole.running.frozen), best_schedule(&whole)) else { return Ok(()) };
        let (book, least) = (&rest.book, best_schedule(&rest.book).map(|it| it.0));
        prop_assert_eq!(least.map(|cost| rest.outer_cost(cost)), best.map(|it| it.0));
        let Some(least) = least else { return Ok(()) };
        let bound = book.relaxed().cases.iter().map(|case| case.outer_cost(optimum(&case.book))).min();
        prop_assert!(bound.unwrap() <= least);
        prop_assert!(optimum(&book.deadlines_as_due_dates().book) <= 0);
    }

    /// Each deadline is the order's completion in some schedule, so that a relaxation may not lose a single tick.
    #[test]
    fn no_relaxation_misses_the_deadlines_that_a_schedule_just_meets(
        document in books(Objective::WITH_TOTAL_SETUP, Condition::ALL, 0.2, 6),
    ) {
        let Some(loose) = without_frozen(book_of(&document)) else { return Ok(()) };
        let (Some((least, sequence)), timing) = (best_schedule(&loose), Timing::tabulated(&loose)) else { return Ok(()) };
        let completions = timing.completions(&sequence, &timing.stays(&sequence));
        let book = loose.changed(|_, running| running.deadlines = completions.iter().copied().map(Some).collect());
        prop_assert!(optimum(&book.deadlines_as_due_dates().book) <= 0);
        prop_assert_eq!(by_labelling(&book, true), Some(least));
        // Together, the first worker would settle the book before any other had started.
        for alone in 2..5 {
            let run = run_on(&book, Some(2000));
            with_conditions(&book, &run, |_| Vec::new(), |index, _| index == alone).unwrap();
            assert_sound(&run.report().unwrap(), Some(least), &Settings::default());
        }
        for orders in (0..book.orders.len()).powerset().filter(|orders| (1..=3).contains(&orders.len())) {
            prop_assert!(best_schedule(&book.only(&orders, &timing.least_entries())).is_some());
        }
    }

    #[test]
    fn a_mounted_product_loses_nothing_in_a_job_based_or_interleaved_relaxation(
        document in books(&Objective::OF_ORDER_BOOKS[..3], &[Condition::Mounted, Condition::Available, Condition::Frozen], 0.7, 6),
    ) {
        let book = without_frozen(book_of(&document)).filter(|it| matches!(it.rule, Rule::JobBased | Rule::Interleaved));
        let Some(book) = book else { return Ok(()) };
        let bound = book.relaxed().cases.iter().map(|case| case.outer_cost(optimum(&case.book))).min();
        prop_assert_eq!(bound, Some(optimum(&book)));
    }

    #[test]
    fn the_labelling_keeps_the_optimum_with_its_rules_and_without(
        document in books(Objective::WITH_TOTAL_SETUP, Condition::ALL, 0.25, 7),
        seed: u64,
    ) {
        let second = seed.is_multiple_of(4).then(|| capped(&document, &mut fastrand::Rng::with_seed(seed))).flatten();
        let Some(book) = without_frozen(second.unwrap_or_else(|| book_of(&document))) else { return Ok(()) };
        let least = best_schedule(&book).map(|it| it.0);
        prop_assert_eq!([true, false].map(|has_rules| by_labelling(&book, has_rules)), [least; 2]);
    }
}

proptest! {
    #![proptest_config(cases(200))]

    /// Orders of one line, of two kinds, each with a product of its own.
    #[test]
    fn twins_keep_the_optimum(rule in proptest::sample::select(&Rule::ALL[..]), seed: u64) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (kinds, gaps) = ([(); 6].map(|()| rng.usize(..2)), [(); 4].map(|()| rng.i64(0..9)));
        let time = |time: i64| if rule == Rule::FlowShop { json!([time, 2]) } else { json!(time) };
        let pairs = (0..6).permutations(2).map(|it| json!({"from": it[0], "to": it[1], "time": time(gaps[2 * kinds[it[0]] + kinds[it[1]]])}));
        let mut document = json!({"format": 1, "problem": rule.name(), "objective": rng.choice(Objective::WITH_TOTAL_SETUP),
            "products": (0..6).map(|id| json!({"id": id})).collect_vec(), "changeovers": pairs.collect_vec(),
            "orders": (0..6).map(|id| json!({"id": id, "quantities": {id.to_string(): 2}, "due": 15})).collect_vec()});
        for condition in [Condition::Release, Condition::Deadline, Condition::Mounted] {
            impose(condition, &mut document, &mut rng);
        }
        let book = book_of(&document);
        prop_assert_eq!(by_labelling(&book, true), best_schedule(&book).map(|it| it.0));
    }

    #[test]
    fn no_order_can_be_left_out_of_a_conflict(mut document in books(Objective::WITH_TOTAL_SETUP, Condition::ALL, 0.3, 6), seed: u64) {
        impose(Condition::Deadline, &mut document, &mut fastrand::Rng::with_seed(seed));
        let (book, solution) = (book_of(&document), solved(&document, None));
        prop_assert_eq!(solution.status == Status::Infeasible, best_schedule(&book).is_none());
        let conflict = book.orders.iter().positions(|order| solution.conflict.contains(&order.id)).collect_vec();
        let is_met = |orders: &[usize]| best_schedule(&book.with_only_deadlines_of(orders)).is_some();
        prop_assert_eq!(is_met(&conflict), solution.status != Status::Infeasible);
        prop_assert!(conflict.is_empty() || conflict.iter().copied().combinations(conflict.len() - 1).all(|it| is_met(&it)));
    }

    #[test]
    fn a_second_objective_is_best_among_the_optimal_schedules(
        document in books(Objective::WITH_TOTAL_SETUP, Condition::ALL, 0.15, 5),
        second in proptest::sample::select(Objective::WITH_TOTAL_SETUP),
    ) {
        let mut other = document.clone();
        other["objective"] = json!(second);
        let books = [&document, &other].map(book_of);
        let sequences = (0..books[0].operations.len()).permutations(books[0].operations.len());
        let best = sequences.filter_map(|it| Some([books[0].check(&it).ok()?, books[1].check(&it).ok()?])).min();
        let Some(best) = best.filter(|_| second != books[0].objective) else { return Ok(()) };
        let (solution, values) = (solved(&document, Some(second)), [0, 1].map(|at| Some(books[at].units.value(best[at]))));
        let then = solution.then.unwrap();
        prop_assert_eq!(([solution.value, then.value], then.bound), (values, values[1]));
        prop_assert_eq!([solution.status, then.status], [Status::Optimal; 2]);
    }
}

/// The small sublot lets the second machine set up while the first makes the large one, which so ends at 22 and not at 30.
#[test]
fn an_order_may_end_sooner_in_a_flow_shop_than_alone() {
    let book = book_of(&json!({"format": 1, "problem": "flow-shop", "objective": "total-completion",
        "products": [{"id": "P", "setup": [0, 10], "unit_time": [1, 1]}],
        "orders": [{"id": "A", "quantities": {"P": 10}, "deadline": 22}, {"id": "B", "quantities": {"P": 1}}]}));
    assert_eq!(optimum(&book), 12 + 22);
    assert!(best_schedule(&book.only(&[0], &Timing::tabulated(&book).least_entries())).is_some());
}
