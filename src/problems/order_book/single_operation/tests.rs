//! The single-machine searches against enumeration.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::contract::{Objective, Rules};
use crate::driver::testing::{cases, settings};
use crate::methods::sublimation::{Sublimation, testing::Unaided};
use crate::problems::order_book::OrderBook;
use crate::problems::order_book::Rule;
use crate::problems::order_book::testing::{Shape, any_documents, book_of, optimum, plain_optimum};
use crate::run::{Cost, Limits};

const OBJECTIVES: [Objective; 3] =
    [Objective::WeightedTardiness, Objective::WeightedTardiness, Objective::WeightedCompletion];

/// Awkward books cut down to each order's first line, so that many orders share a product.
fn awkward_books() -> impl Strategy<Value = Value> {
    let rules = [Rule::JobBased, Rule::OrderBased, Rule::Interleaved];
    any_documents(&rules, &OBJECTIVES, Shape { orders: 6, products: 6, operations: 18 }).prop_map(|mut document| {
        for (index, order) in document["orders"].as_array_mut().unwrap().iter_mut().enumerate() {
            let lines = order["quantities"].as_object_mut().unwrap();
            let kept = lines.keys().nth(index % lines.len().max(1)).cloned();
            lines.retain(|product, _| Some(product) == kept.as_ref());
            order["due"] = json!((order["due"].as_f64().unwrap() / 3.0).round() as i64);
        }
        document
    })
}

/// `count` jobs with products of their own, small times, many ties and some weights of zero.
fn plain_book(problem: &str, count: usize, longest_changeover: i64, seed: u64) -> Value {
    let mut rng = fastrand::Rng::with_seed(seed);
    let latest = rng.i64(1..=6) * count as i64;
    let products =
        (0..count).map(|id| json!({"id": id, "setup": rng.i64(0..3), "unit_time": rng.i64(1..9)})).collect_vec();
    let order = |id: usize| json!({"id": id, "quantities": {id.to_string(): 1}, "due": rng.i64(-3..latest), "weight": rng.i64(0..6)});
    let mut document = json!({"format": 1, "problem": problem, "objective": "weighted-tardiness",
        "products": products, "orders": (0..count).map(order).collect_vec()});
    if longest_changeover > 0 {
        let changeover =
            |pair: Vec<usize>| json!({"from": pair[0], "to": pair[1], "time": rng.i64(0..=longest_changeover)});
        document["changeovers"] = (0..count).permutations(2).map(changeover).collect();
    }
    document
}

fn run_of(book: &OrderBook, polls: Option<u64>) -> Run<Sequence> {
    let checked = book.clone();
    let limits = Limits { polls, ..settings("", "", &[]).limits() };
    Run::new(limits, book.units, None, std::sync::Arc::new(move |sequence| checked.check(sequence)))
}

/// The best cost and the bound of the exact search alone, from the schedule that runs the due dates backwards.
fn sublimated(book: &OrderBook, periods: usize, polls: Option<u64>) -> (Cost, Option<Cost>) {
    let (search, run) = (JobSearch::of(book.plain().unwrap()).unwrap(), run_of(book, polls));
    let start = search.jobs.by_due_date().into_iter().rev().collect_vec();
    search.offer(&start, &run);
    let _ = exact::search(&search.jobs, periods, &start, &run, &|found| search.offer(found, &run));
    run.report().unwrap();
    (run.cutoff(), run.bound())
}

#[test]
fn lots_that_must_stay_together_are_left_to_their_problem() {
    let mut document = plain_book("job-based", 4, 0, 1);
    assert!(Jobs::of(book_of(&document).plain().unwrap()).is_some_and(|jobs| !jobs.has_changeovers));
    document["orders"][1]["quantities"] = json!({"0": 1});
    document["products"][0]["setup"] = json!(5);
    assert!(Jobs::of(book_of(&document).plain().unwrap()).is_none());
    document["problem"] = json!("order-based");
    assert!(Jobs::of(book_of(&document).plain().unwrap()).is_some_and(|jobs| jobs.has_changeovers));
    document["setup_saving"] = json!(false);
    assert!(Jobs::of(book_of(&document).plain().unwrap()).is_some_and(|jobs| !jobs.has_changeovers));
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn awkward_books_match_enumeration(document in awkward_books(), periods in 24..400_usize) {
        let book = book_of(&document);
        let Some(jobs) = Jobs::of(book.plain().unwrap()) else { return Ok(()) };
        let best = optimum(&book);
        prop_assert_eq!((0..jobs.count()).permutations(jobs.count()).map(|it| jobs.total_cost(&it)).min(), Some(best));
        let (cost, bound) = sublimated(&book, periods, None);
        prop_assert!(cost >= best && bound.is_some_and(|bound| bound <= best));
        let run = run_of(&book, None);
        prop_assert!(heuristic(book.plain().unwrap(), &run));
        prop_assert_eq!(run.cutoff(), best);
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn small_times_are_proven(count in 1..=9_usize, longest in 0..2_i64, seed: u64, polls in 0..300_u64) {
        let book = book_of(&plain_book("interleaved", count, 12 * longest, seed));
        let best = plain_optimum(&book);
        prop_assert_eq!(sublimated(&book, 1000, None), (best, Some(best)));
        prop_assert!(sublimated(&book, 1000, Some(polls)).1 <= Some(best));
        prop_assert!(sublimated(&book, 5 * count, None).1 <= Some(best));
    }

    /// With the cutoff just above the optimum, the loss of every optimal path would show in the bound.
    #[test]
    fn no_refinement_loses_the_optimum(count in 2..=9_usize, longest in 0..2_i64, seed: u64, slack in 1..30_i64) {
        let book = book_of(&plain_book("interleaved", count, 12 * longest, seed));
        let (jobs, best, run) = (Jobs::of(book.plain().unwrap()).unwrap(), plain_optimum(&book), run_of(&book, None));
        let worst = (0..count).permutations(count).take(200).max_by_key(|it| jobs.total_cost(it)).unwrap();
        prop_assume!(jobs.total_cost(&worst) > best);
        let rounded = time_indexed::Rounded::new(&jobs, 1000, &worst, &run, &|_| {}).unwrap();
        let network = if jobs.has_changeovers { rounded.network_with_changeovers() } else { rounded.network_without_changeovers() };
        let problem = Unaided::below(best + slack);
        let mut search = Sublimation::new(network.unwrap(), vec![0.0; count], &problem, &run).unwrap();
        if !jobs.has_changeovers {
            prop_assert!(search.restrict_pairs(|time, one, other| rounded.may_follow(time as usize, one, other)).unwrap());
        }
        search.forbid_cycles(3).unwrap();
        search.finish().unwrap();
        prop_assert_eq!(problem.bound.get(), best);
    }
}
