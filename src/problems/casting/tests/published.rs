//! The thesis's tabu searches and models.

use proptest::prelude::*;
use serde_json::json;

use super::enumeration::{documents, optimum};
use super::{generated, small};
use crate::driver::Loaded;
use crate::driver::testing::{cases, settings};
use crate::problems::casting::{TOOLBOX, bounds};

const NO_MOVES: &[(&str, &str)] = &[("outside-patience", "0"), ("inside-patience", "0"), ("furnace-patience", "0")];

/// The thesis's rule pairs B with C, which leaves A and D without a partner.
#[test]
fn tabu_starts_where_the_thesiss_rule_leaves_a_job_alone() {
    let patterns = [["b", "c"], ["a", "b"], ["c", "d"]].map(|row| json!({"id": row.concat(), "rows": [row]}));
    let jobs = ["a", "b", "c", "d"].map(|grate| json!({"id": grate, "time": 1, "grate": grate}));
    let document = json!({"format": 1, "problem": "casting", "ovens": 1, "oven_time": 5, "furnaces": 2, "pot_life": 4,
        "pot_change_time": 1, "single_job_batches": false, "patterns": patterns, "jobs": jobs});
    let loaded = Loaded::of(&TOOLBOX, &document);
    for method in ["tabu", "tabu-ltm-max", "tabu-ltm-min"] {
        assert_eq!(loaded.assert_finds_schedule(&settings(method, "", &[]), 11), 11);
    }
}

/// With a short-term search as short as the thesis's results suggest, both memories gain.
#[test]
fn restarts_improve_a_short_search() {
    let short = [("outside-patience", "0"), ("inside-patience", "1")];
    let (mut wins, mut improving) = ([0; 2], [0; 2]);
    for seed in 0..10 {
        let loaded = generated(&[("jobs", "11")], seed);
        let [plain, most, least] =
            ["tabu", "tabu-ltm-max", "tabu-ltm-min"].map(|method| loaded.report(&settings(method, "", &short), None));
        for (memory, report) in [most, least].into_iter().enumerate() {
            let [value, without] = [&report, &plain].map(|report| report.best().unwrap().cost());
            assert!(value <= without && report.details["restarts"].as_u64() >= Some(2));
            wins[memory] += u32::from(value < without);
            improving[memory] += report.details["improving_restarts"].as_u64().unwrap();
        }
    }
    assert!(wins[0] >= 1 && wins[1] >= 3 && improving.iter().all(|&count| count > 0), "{wins:?} {improving:?}");
}

#[test]
fn extra_batches_split_those_of_the_start_while_they_can() {
    let job = |id: &str, weight: u8| json!({"id": id, "time": 4, "grate": "a", "weight": weight});
    let document = json!({"format": 1, "problem": "casting", "ovens": 2, "oven_time": 1, "furnaces": 2, "pot_life": 4,
        "pot_change_time": 0, "patterns": [{"id": 1, "rows": [["a"], ["a"]]}], "jobs": [job("A", 1), job("B", 1)]});
    let loaded = Loaded::of(&TOOLBOX, &document);
    let batches = |extra| {
        let report = loaded.report(&settings("tabu-ltm-min", "", &[("extra-batches", extra)]), None);
        report.best().unwrap().schedule().batches.len()
    };
    assert_eq!(["0", "1", "9"].map(batches), [1, 2, 2]);
}

#[test]
fn the_models_as_published_have_the_same_optimum() {
    let loaded = Loaded::of(&TOOLBOX, &small());
    for model in ["milp-i", "milp-ii", "milp-iii", "milp-iv"] {
        loaded.assert_proves(&settings("milp", model, &[("cutoff", "off")]), optimum(&loaded.data));
    }
}

#[test]
fn islpr_starts_from_the_furnaces_load_unless_its_cuts_are_off() {
    let loaded = generated(&[("jobs", "10"), ("furnaces", "1")], 1);
    let bound =
        |method, model, set: &[(&str, &str)]| loaded.report(&settings(method, model, set), None).bound.unwrap().0;
    let [single_job, load] = ["single-job", "furnace-load"].map(|method| bound(method, "", &[]));
    assert!(single_job < load && load <= bound("lp", "milp-i", &[("cuts", "on")]));
    let loaded = Loaded::of(&TOOLBOX, &small());
    let rows = |set: &[(&str, &str)]| loaded.report(&settings("islpr", "milp-i", set), None).details["rows"].as_u64();
    assert!(rows(&[]) > rows(&[("cuts", "off")]));
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn tabu_has_a_schedule_whenever_the_pots_allow_one(mut document in documents(2..=5), pots in 1..=2) {
        document["pots_per_furnace"] = json!(pots);
        let loaded = Loaded::of(&TOOLBOX, &document);
        for method in ["tabu", "tabu-ltm-max", "tabu-ltm-min"] {
            let report = loaded.report(&settings(method, "", NO_MOVES), None);
            prop_assert_eq!(report.best().is_some(), optimum(&loaded.data).is_some());
        }
    }

    #[test]
    fn tabu_has_a_start_whenever_single_job_batches_can_be_avoided(mut document in documents(2..=12)) {
        (document["single_job_batches"], document["pots_per_furnace"]) = (json!(false), json!(null));
        let loaded = Loaded::of(&TOOLBOX, &document);
        let exists = loaded.data.plain_infeasibility().is_none() && bounds::may_avoid_single_job_batches(&loaded.data);
        prop_assert_eq!(loaded.report(&settings("tabu", "", NO_MOVES), None).best().is_some(), exists);
    }
}
