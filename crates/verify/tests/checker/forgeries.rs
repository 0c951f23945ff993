//! Certificates that are right in all but one point, each of which one check alone catches.

use lotwise_verify::Verdict;
use serde_json::{Value, json};

use crate::support::verdict;

const UNREACHED: &str = "the proof does not reach the bound";

/// Two orders that each want the same two products. Each schedule below is valid and is not optimal.
fn book(problem: &str, objective: &str) -> Value {
    let time = |time: u32| if problem == "flow-shop" { json!([time, 1]) } else { json!(time) };
    json!({"format": 1, "problem": problem, "objective": objective,
           "products": [{"id": "x", "setup": time(10), "unit_time": time(1)}, {"id": "y", "setup": time(10), "unit_time": time(1)}],
           "orders": [{"id": "A", "quantities": {"x": 1, "y": 1}}, {"id": "B", "quantities": {"x": 9, "y": 9}}]})
}

fn sequence(steps: &str) -> Value {
    json!({"sequence": Vec::from_iter(steps.split(' ').map(|step| json!({"order": step[..1], "product": step[1..]})))})
}

fn certificate(file: &Value, schedule: Value, value: i64) -> Value {
    json!({"format": 1, "problem": file["problem"], "objective": file["objective"], "value": value, "schedule": schedule})
}

fn assert_rejected(file: &Value, certificate: &Value, phrase: &str) {
    let verdict = verdict(file, certificate);
    assert!(matches!(&verdict, Verdict::Invalid { reason } if reason.contains(phrase)), "{certificate}: {verdict}");
}

/// The certificate is valid until it claims, with each of these proofs, that its schedule is optimal.
fn assert_forgeries_fail(file: &Value, mut certificate: Value, forgeries: &[(Value, &str)]) {
    assert!(verdict(file, &certificate).is_valid(), "{}", verdict(file, &certificate));
    for (proof, phrase) in forgeries {
        (certificate["bound"], certificate["proof"]) = (certificate["value"].clone(), proof.clone());
        assert_rejected(file, &certificate, phrase);
    }
}

fn slices(width: u8, rate: i64, rows: usize) -> Value {
    json!({"rule": "slices", "width": width, "tariffs": vec![json!({"from": 0, "rates": [rate, rate]}); rows]})
}

#[test]
fn forged_proofs_of_a_job_based_book_fail() {
    // The optimum is 71.
    let file = book("job-based", "total-completion");
    let group = |products: &[u8]| json!({"products": products, "target": 1_000_000_000});
    let forgeries = [
        (json!({"rule": "operations"}), UNREACHED),
        (json!({"rule": "last-lot", "mix": 0, "groups": [group(&[0, 1])]}), UNREACHED),
        // Each lot alone costs 31, so three groups would give 93.
        (json!({"rule": "last-lot", "mix": 0, "groups": [group(&[0]), group(&[1]), group(&[0])]}), "given twice"),
        (json!({"rule": "last-lot", "mix": -1_000_000, "groups": [group(&[0, 1])]}), "`mix`"),
        (json!({"rule": "smith", "mix": 0, "shares": vec![500_000; 4]}), UNREACHED),
        (json!({"rule": "smith", "mix": 0, "shares": vec![1_000_000; 4]}), "shares of an order"),
        (json!({"rule": "shared-setups", "mix": 0, "shares": [1_000_000, 1_000_000, 0, 0]}), UNREACHED),
        (json!({"rule": "shared-setups", "mix": 0, "shares": vec![1_000_000; 4]}), "shares of a product"),
        (json!({"rule": "shared-setups", "mix": 0, "shares": [3_000_000, 0, -2_000_000, 0]}), "a share must lie"),
        (json!({"rule": "shared-setups", "mix": 0, "shares": [0]}), "one share for each"),
        (json!({"rule": "paths", "multipliers": [0, 0], "search": true}), "is for order-based"),
        (slices(20, 1_000_000_000_000, 5), UNREACHED),
        (slices(20, -1_000_000_000_000, 5), "a rate is negative"),
        (slices(0, 1, 5), "at least one tick"),
        (slices(20, 1, 4), "one tariff for each row"),
        (json!({"rule": "capacity"}), "one of casting"),
        (Value::Null, "has no proof"),
    ];
    assert_forgeries_fail(&file, certificate(&file, sequence("Ax Bx By Ay"), 79), &forgeries);
}

#[test]
fn forged_proofs_of_a_flow_shop_fail() {
    let file = book("flow-shop", "total-completion");
    let forgeries = [
        (json!({"rule": "lot-sets"}), UNREACHED),
        (json!({"rule": "smith", "mix": -9_000_000, "shares": vec![500_000; 4]}), "`mix`"),
    ];
    assert_forgeries_fail(&file, certificate(&file, sequence("Ax Bx By Ay"), 99), &forgeries);
    // The least total completion would pass for a makespan.
    let file = book("flow-shop", "makespan");
    let group = json!({"products": [0, 1], "target": 1_000_000_000});
    let forgeries = [
        (slices(20, 1, 12), "objectives that add up"),
        (json!({"rule": "lot-sets"}), "is for total completion"),
        (json!({"rule": "last-lot", "mix": 0, "groups": [group]}), "is for the total completion"),
        (json!({"rule": "smith", "mix": 0, "shares": vec![500_000; 4]}), "is for the total or weighted"),
    ];
    assert_forgeries_fail(&file, certificate(&file, sequence("Ax Bx By Ay"), 50), &forgeries);
}

#[test]
fn forged_proofs_of_an_order_based_book_fail() {
    // The optimum is 72.
    let file = book("order-based", "total-completion");
    let forgeries = [
        (json!({"rule": "paths", "multipliers": [1_000_000_000, -1_000_000_000], "search": false}), UNREACHED),
        (json!({"rule": "paths", "multipliers": [0, 0], "search": true}), UNREACHED),
        // A multiplier that no order earns back would add to the bound.
        (json!({"rule": "paths", "multipliers": [0, 0, 1_000_000_000], "search": false}), "one multiplier for each"),
    ];
    assert_forgeries_fail(&file, certificate(&file, sequence("Ax Ay Bx By"), 82), &forgeries);
}

#[test]
fn a_rule_for_lots_does_not_bound_a_book_that_may_split_them() {
    // With setups of 1 the best schedule of lots costs 35, and the best interleaved one 27.
    let mut file = book("interleaved", "total-completion");
    (file["products"][0]["setup"], file["products"][1]["setup"]) = (json!(1), json!(1));
    let proof = json!({"rule": "last-lot", "mix": 0, "groups": [{"products": [0, 1], "target": 1_000_000_000}]});
    assert_forgeries_fail(&file, certificate(&file, sequence("Ax Bx Ay By"), 35), &[(proof, "completion of lots")]);
}

#[test]
fn forged_sequences_and_figures_fail() {
    for (problem, steps, value, phrase) in [
        ("job-based", "Ax Ay By Bx", 72, "splits a lot"),
        ("order-based", "Ax Bx Ay By", 71, "splits an order"),
        ("interleaved", "Ax Bx Ay", 51, "leaves out 1"),
        ("interleaved", "Ax Ax Ay By", 53, "unknown or repeated"),
        ("interleaved", "Ax Bx Ay By", 70, "the schedule's is 71"),
    ] {
        let file = book(problem, "total-completion");
        assert_rejected(&file, &certificate(&file, sequence(steps), value), phrase);
    }
    let file = book("job-based", "total-completion");
    for (field, forged, phrase) in [
        ("bound", json!(72), "the schedule itself is better"),
        ("bound", json!(70.5), "no value that this instance can have"),
        ("objective", json!("makespan"), "--objective"),
        ("problem", json!("interleaved"), "--problem"),
    ] {
        let mut certificate = certificate(&file, sequence("Ax Bx Ay By"), 71);
        (certificate["proof"], certificate[field]) = (json!({"rule": "operations"}), forged);
        assert_rejected(&file, &certificate, phrase);
    }
}

#[test]
fn a_schedule_that_breaks_a_condition_fails() {
    for (field, condition, phrase) in [
        ("/orders/0/deadline", json!(30), "misses the deadline of `A`"),
        ("/orders/1/release", json!(12), "the schedule's is 73"),
        ("/changeovers", json!([{"from": "x", "to": "y", "forbidden": true}]), "forbidden changeover to `y`"),
        ("/changeovers", json!([{"from": "*", "to": "y", "time": 0}]), "the schedule's is 51"),
        ("/mounted", json!("x"), "the schedule's is 51"),
        ("/available", json!(0.5), "the schedule's is 72"),
        ("/frozen", sequence("Bx")["sequence"].clone(), "does not start with what is frozen"),
    ] {
        let (mut file, (parent, name)) = (book("job-based", "total-completion"), field.rsplit_once('/').unwrap());
        file.pointer_mut(parent).unwrap()[name] = condition;
        assert_rejected(&file, &certificate(&file, sequence("Ax Bx Ay By"), 71), phrase);
    }
}

#[test]
fn a_rule_refuses_by_name_what_could_make_its_bound_false() {
    let last_lot = json!({"rule": "last-lot", "mix": 0, "groups": [{"products": [0, 1], "target": 1_000_000_000}]});
    let paths = json!({"rule": "paths", "multipliers": [0, 0], "search": true});
    let free = |time: Value| json!([{"from": "y", "to": "x", "time": time}]);
    for (problem, field, condition, steps, value, proof) in [
        ("order-based", "mounted", json!("y"), "Ax Ay By Bx", 72, &paths),
        ("order-based", "changeovers", free(json!(0)), "Ax Ay By Bx", 62, &paths),
        ("flow-shop", "mounted", json!("y"), "Ax Bx Ay By", 82, &json!({"rule": "lot-sets"})),
        ("flow-shop", "changeovers", free(json!([0, 0])), "Ax Bx Ay By", 82, &json!({"rule": "lot-sets"})),
        ("job-based", "frozen", sequence("Ax")["sequence"].clone(), "Ax Ay By Bx", 72, &last_lot),
    ] {
        let mut file = book(problem, "total-completion");
        file[field] = condition;
        let refusal = format!("the rule `{}` does not take `{field}`", proof["rule"].as_str().unwrap());
        assert_forgeries_fail(&file, certificate(&file, sequence(steps), value), &[(proof.clone(), &refusal)]);
    }
}

/// The light job `c` can bridge the long changeover between the two heavy ones.
fn foundry() -> Value {
    json!({"format": 1, "problem": "casting", "objective": "max-weighted-completion", "ovens": 1, "oven_time": 10,
           "furnaces": 1, "pot_life": 3, "pot_change_time": 0, "patterns": [{"id": "G", "rows": [["s", "s"], ["s"]]}],
           "jobs": [{"id": "a", "time": 5, "grate": "s", "weight": 10}, {"id": "b", "time": 5, "grate": "s", "weight": 10},
                    {"id": "c", "time": 5, "grate": "s", "weight": 1}],
           "changeovers": [{"from": "a", "to": "b", "time": 50}, {"from": "b", "to": "a", "time": 50}]})
}

fn poured(file: &Value, rows: Value, jobs: [&str; 3], value: i64) -> Value {
    let (batch, pours) = (json!({"oven": 1, "pattern": "G", "rows": rows}), jobs.map(|job| json!({"job": job})));
    certificate(file, json!({"batches": [batch], "furnaces": [[jobs]], "pours": pours}), value)
}

#[test]
fn forged_proofs_of_a_foundry_fail() {
    // The optimum is 250. The two heavy jobs alone, with their changeover, would cost 700.
    let forgeries = [
        (json!({"rule": "capacity"}), UNREACHED),
        (json!({"rule": "unloadings", "jobs": 2, "ovens": true, "changeovers": true}), UNREACHED),
        (json!({"rule": "unloadings", "jobs": 3, "ovens": true, "changeovers": true}), UNREACHED),
        (json!({"rule": "unloadings", "jobs": 4, "ovens": true, "changeovers": true}), "must keep 1 to 3 jobs"),
        (json!({"rule": "operations"}), "one of order books"),
    ];
    assert_forgeries_fail(&foundry(), poured(&foundry(), json!([["a", "b"], ["c"]]), ["a", "b", "c"], 700), &forgeries);
}

#[test]
fn forged_batches_and_pots_fail() {
    let honest = poured(&foundry(), json!([["a", "c"], ["b"]]), ["a", "c", "b"], 250);
    assert!(verdict(&foundry(), &honest).is_valid());
    for (place, forged, phrase) in [
        ("/batches/0/rows", json!([["a", "c", "b"]]), "no cell for `b`"),
        ("/batches/0/rows", json!([["a", "c"]]), "the batches leave out 1"),
        ("/batches/0/rows", json!([["a", "b"], ["c"]]), "before its oven"),
        ("/batches/0/oven", json!(2), "no oven"),
        ("/batches/0/pattern", json!("H"), "no pattern"),
        ("/furnaces", json!([[["a", "c"]], [["b"]]]), "no furnace 2"),
        ("/furnaces", json!([[["a", "c"]]]), "the furnaces leave out 1"),
        ("/furnaces", json!([[["c", "a", "b"]]]), "before its furnace"),
        ("/pours", json!([{"job": "a"}, {"job": "c"}]), "the pours leave out 1"),
        ("/pours", json!([{"job": "a"}, {"job": "a"}]), "unknown or repeated"),
    ] {
        let mut certificate = honest.clone();
        *certificate["schedule"].pointer_mut(place).unwrap() = forged;
        assert_rejected(&foundry(), &certificate, phrase);
    }
    for (field, stricter, phrase) in [
        ("pot_life", json!(2), "beyond its life"),
        ("pots_per_furnace", json!(0), "too many pots"),
        ("changeovers", json!([{"from": "a", "to": "c", "time": 0, "new_pot": true}]), "must change it"),
    ] {
        let mut file = foundry();
        file[field] = stricter;
        assert_rejected(&file, &honest, phrase);
    }
    let (mut file, mut certificate) = (foundry(), honest);
    file["single_job_batches"] = json!(false);
    certificate["schedule"]["batches"][0]["rows"] = json!([["a"]]);
    assert_rejected(&file, &certificate, "too few jobs");
}
