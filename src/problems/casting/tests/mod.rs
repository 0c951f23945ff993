//! Every casting method and model against enumeration.

mod checker;
mod decompositions;
pub mod enumeration;
mod published;
mod relaxations;

use proptest::prelude::*;
use serde_json::{Value, json};

use self::enumeration::{documents, optimum};
use super::TOOLBOX;
use super::data::Foundry;
use crate::driver::Loaded;
use crate::driver::Problem;
use crate::driver::testing::{assert_sound, cases, settings};

fn generated(arguments: &[(&str, &str)], seed: u64) -> Loaded<Foundry> {
    let arguments: Vec<_> = arguments.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    Loaded::of(&TOOLBOX, &TOOLBOX.generate(&arguments, None, seed).unwrap())
}

fn small() -> Value {
    serde_json::from_str(include_str!("../../../../models/casting/small.json")).unwrap()
}

#[test]
fn outside_solvers_reach_our_optimum() {
    let loaded = Loaded::of(&TOOLBOX, &small());
    for model in TOOLBOX.models {
        loaded.assert_outside_solvers_reach(model.name, optimum(&loaded.data).unwrap());
    }
}

#[test]
fn the_exact_search_agrees_with_the_compact_model_on_generated_foundries() {
    for (seed, ovens, furnaces) in [(1, "1", "1"), (2, "1", "2"), (3, "2", "2"), (4, "2", "1")] {
        let loaded = generated(&[("jobs", "7"), ("ovens", ovens), ("furnaces", furnaces), ("setup-mix", "hard")], seed);
        let by_model = loaded.report(&settings("milp", "compact", &[]), None).bound.unwrap().0;
        loaded.assert_proves(&settings("exact", "", &[]), Some(by_model));
    }
}

#[test]
fn an_odd_number_of_jobs_that_only_fit_in_pairs_is_infeasible() {
    let jobs: Vec<Value> = (1..=21).map(|job| json!({"id": job, "time": job, "grate": "SM", "weight": job})).collect();
    let document = json!({"format": 1, "problem": "casting", "ovens": 3, "oven_time": 5, "furnaces": 3, "pot_life": 2,
        "pot_change_time": 1, "single_job_batches": false, "patterns": [{"id": 1, "rows": [["SM", "SM"]]}],
        "jobs": jobs});
    Loaded::of(&TOOLBOX, &document).assert_proves(&settings("auto", "", &[]), None);
}

#[test]
fn the_compact_model_proves_a_foundry_with_the_thesiss_weights() {
    let loaded = generated(&[("jobs", "6"), ("furnaces", "1"), ("weights", "shares")], 0);
    loaded.assert_proves(&settings("milp", "compact", &[]), optimum(&loaded.data));
}

#[test]
fn generated_foundries_without_single_job_batches_give_each_job_a_mate() {
    for seed in 0..30 {
        let loaded = generated(&[("jobs", "9"), ("single-job-batches", "off")], seed);
        assert!(loaded.report(&settings("auto", "", &[]), None).best().is_some(), "seed {seed}");
    }
}

#[test]
fn a_thousand_jobs_get_a_schedule_and_a_bound_without_time() {
    let loaded = generated(&[("jobs", "1000"), ("ovens", "3"), ("furnaces", "4"), ("setup-mix", "easy")], 1);
    let report = loaded.report(&settings("auto", "", &[]), Some(10));
    let (value, bound) = (report.best().unwrap().cost(), report.bound.unwrap().0);
    assert!(bound <= value && value < bound + bound / 10, "{value} over {bound}");
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn searches_and_bounds_agree_with_enumeration(document in documents(1..=6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let optimum = optimum(&loaded.data);
        for method in ["exact", "auto"] {
            loaded.assert_proves(&settings(method, "", &[]), optimum);
        }
        if let Some(optimum) = optimum {
            loaded.assert_bounds_hold(optimum);
        }
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn heuristics_and_stopped_searches_claim_nothing_false(document in documents(1..=5)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let (foundry, optimum) = (&loaded.data, optimum(&loaded.data));
        for method in ["heuristic", "tabu", "tabu-ltm-max", "tabu-ltm-min"] {
            let settings = settings(method, "", &[]);
            let is_easy = foundry.pots_per_furnace.is_none();
            match optimum.filter(|_| is_easy || method == "heuristic") {
                Some(optimum) => drop(loaded.assert_finds_schedule(&settings, optimum)),
                None => assert_sound(&loaded.report(&settings, None), optimum, &settings),
            }
        }
        for method in ["exact", "auto"] {
            loaded.assert_sound_when_stopped(&settings(method, "", &[]), optimum);
        }
    }

    /// Annealing knows nothing of the search's pruning, so it must never beat a proven optimum.
    #[test]
    fn no_heuristic_beats_the_exact_search_beyond_enumeration(document in documents(7..=7)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let proven = loaded.report(&settings("exact", "", &[]), None).best().map(|best| best.cost());
        let heuristic = settings("heuristic", "", &[]);
        assert_sound(&loaded.report(&heuristic, None), proven, &heuristic);
    }
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn models_agree_with_enumeration(document in documents(2..=4)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let optimum = optimum(&loaded.data);
        for model in TOOLBOX.models {
            loaded.assert_model_agrees(model.name, &[], optimum);
        }
        loaded.assert_model_agrees("compact", &[("floor", "on"), ("ceiling-moves", "500")], optimum);
    }
}
