//! Whatever a certificate holds, and whichever instance it was made for, a bound that the checker prints is true.

use fastrand::Rng;
use lotwise_verify::{Budget, Problem, Verdict, verify};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::books::{Book, OBJECTIVES, PROBLEMS};
use crate::foundries::Foundry;
use crate::support::{Solved, cases};

/// Two instances of one kind. Their ids are alike, so a schedule of one often fits the other.
fn two_instances(rng: &mut Rng) -> Option<[Solved; 2]> {
    if rng.u8(..4) == 0 {
        return Some([Foundry::random(rng, 3).solved()?, Foundry::random(rng, 3).solved()?]);
    }
    let (problem, objective) = (PROBLEMS[rng.usize(..4)], OBJECTIVES[rng.usize(..10).saturating_sub(3)]);
    let size = [rng.usize(2..=3), 2, rng.usize(4..=6)];
    Some([(); 2].map(|()| {
        let book = Book::random(rng, problem, objective, size);
        if rng.bool() { book.running(rng) } else { book }.solved()
    }))
}

/// A proof of each rule, with hints of the right shape.
fn proofs(solved: &Solved, rng: &mut Rng) -> Vec<Value> {
    let instance = solved.instance();
    let Problem::Book(book) = instance.problem() else {
        return vec![
            json!({"rule": "capacity"}),
            json!({"rule": "unloadings", "jobs": rng.u8(1..=3), "ovens": rng.bool(), "changeovers": rng.bool()}),
        ];
    };
    let shares = vec![[333_333, 500_000, 1_000_000][rng.usize(..3)]; book.operations.len()];
    let group = json!({"products": Vec::from_iter(0..book.products.len()), "target": 1_u64 << 60});
    let rows = lotwise_verify::book::Events::new(book).map_or(0, |events| events.rows.len());
    let tariffs = Vec::from_iter(
        (0..rows).map(|_| json!({"from": rng.i8(-3..30), "rates": [rng.u64(..1 << 41), rng.u64(..1 << 40)]})),
    );
    vec![
        json!({"rule": "slices", "width": rng.u8(1..40), "tariffs": tariffs}),
        json!({"rule": "operations"}),
        json!({"rule": "lot-sets"}),
        json!({"rule": "last-lot", "mix": 0, "groups": [group]}),
        json!({"rule": "smith", "mix": 0, "shares": shares}),
        json!({"rule": "shared-setups", "mix": 0, "shares": shares}),
        json!({"rule": "paths", "multipliers": vec![7_000_000; book.orders.len()], "search": rng.bool()}),
    ]
}

/// Changes one value somewhere in the tree.
pub fn mutate(json: &mut Value, rng: &mut Rng) {
    const NUMBERS: [&str; 12] =
        ["0", "1", "-1", "2", "64", "65", "0.5", "1000000", "-1000000", "1e18", "1e30", "-1e30"];
    match json {
        Value::Object(fields) if !fields.is_empty() => {
            let field = rng.usize(..fields.len());
            mutate(fields.values_mut().nth(field).unwrap(), rng);
        }
        Value::Array(items) if !items.is_empty() => {
            let (a, b) = (rng.usize(..items.len()), rng.usize(..items.len()));
            match rng.u8(..8) {
                0 => items.swap(a, b),
                1 => items.push(items[a].clone()),
                2 => drop(items.remove(a)),
                _ => mutate(&mut items[a], rng),
            }
        }
        Value::Bool(switch) => *switch = !*switch,
        _ => *json = serde_json::from_str(NUMBERS[rng.usize(..NUMBERS.len())]).unwrap(),
    }
}

/// Whether the certificate was accepted. If so, enumeration must confirm it.
fn is_accepted_rightly(solved: &Solved, certificate: &Value) -> bool {
    let instance = solved.instance();
    let Ok(Verdict::Valid { value, bound }) = verify(&instance, &certificate.to_string(), &mut Budget::full()) else {
        return false;
    };
    let cost = |number| instance.cost_of(number).unwrap();
    assert!(cost(value) >= solved.optimum(), "{certificate} on {}", solved.file);
    assert!(bound.is_none_or(|bound| cost(bound) <= solved.optimum()), "{certificate} on {}", solved.file);
    true
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_mutated_or_foreign_certificate_is_rejected_or_true(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let Some([ours, theirs]) = two_instances(&mut rng) else { return Ok(()) };
        let mut accepted = 0;
        for proof in proofs(&theirs, &mut rng) {
            is_accepted_rightly(&ours, &theirs.certificate(&theirs.best, &proof));
            // With our own schedule, the foreign proof and bound get as far as the rule.
            let mut borrowed = ours.certificate(&ours.other, &proof);
            borrowed["bound"] = theirs.best.0.clone();
            is_accepted_rightly(&ours, &borrowed);
        }
        for proof in proofs(&ours, &mut rng) {
            for schedule in [&ours.best, &ours.other] {
                let mut certificate = ours.certificate(schedule, &proof);
                let mut unproven = certificate.clone();
                unproven["bound"] = Value::Null;
                accepted += usize::from(is_accepted_rightly(&ours, &unproven));
                for round in 0..12 {
                    is_accepted_rightly(&ours, &certificate);
                    if round % 3 == 0 {
                        certificate = ours.certificate(schedule, &proof);
                    }
                    mutate(&mut certificate[["proof", "proof", "schedule", "bound", "value"][rng.usize(..5)]], &mut rng);
                }
            }
        }
        prop_assert!(accepted >= 4);
    }
}
