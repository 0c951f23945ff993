//! The readers: numbers, damaged files, and files that are made to exhaust them.

use fastrand::Rng;
use lotwise_verify::{Budget, Error, Instance, MAX_CERTIFICATE_BYTES, Overrides, Problem, Proof, Verdict, verify};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::books::{Book, OBJECTIVES, PROBLEMS};
use crate::foundries::Foundry;
use crate::soundness::mutate;
use crate::support::cases;

/// A book whose only operation takes no time after this setup.
fn with_setup(setup: &str) -> String {
    format!(
        r#"{{"format": 1, "problem": "job-based", "time_unit": "min", "calendar": {{"plan_start": "2027-01-04T06:00"}},
            "products": [{{"id": "\u00e9\ud83d\ude00\n\"", "setup": {setup}, "unit_time": 0}}],
            "orders": [{{"id": 7, "quantities": {{"é😀\u000a\u0022": 1}}}}]}}"#
    )
}

fn read(text: &str) -> Result<Instance, Error> {
    Instance::read(text, Overrides::default())
}

#[test]
fn numbers_are_rounded_to_six_decimals_as_lotwise_rounds_them() {
    for (written, meant) in [
        ("1.500", "1.5"),
        ("25E-3", "0.025"),
        ("1e+15", "1000000000000000"),
        ("123456789012345.123456", "123456789012345.123456"),
        ("3.3000000000000003", "3.3"),
        ("2.9999999999999996", "3"),
        ("0.3333333333333333", "0.333333"),
        ("0.0000025", "0.000003"),
        ("5.551115123125783e-17", "0"),
        ("-5.551115123125783e-17", "0"),
    ] {
        let instance = read(&with_setup(written)).unwrap();
        let cost = instance.lower_bound(&Proof::Operations, i64::MAX, &mut Budget::full()).unwrap();
        assert_eq!(instance.value_of(cost).unwrap().to_string(), meant);
    }
}

#[test]
fn a_fault_in_an_instance_is_named_with_its_place() {
    for (written, phrase) in [
        ("1e-7", "would vanish"),
        ("1.00000049999999999999999999999999", "25 characters"),
        ("1e16", "beyond 10^15"),
        ("1e999", "too many digits"),
        ("-1", "negative"),
        ("[1, 2]", "expected a number"),
        ("01", "not valid JSON"),
        ("1.", "not valid JSON"),
        ("1, \"setup\": 2", "`setup` is given twice"),
        ("1, \"release\": 2", "unknown field `release`"),
    ] {
        let message = read(&with_setup(written)).unwrap_err().to_string();
        assert!(message.starts_with("line 2, column ") && message.contains(phrase), "{written}: {message}");
    }
}

#[test]
fn huge_and_deeply_nested_files_are_refused() {
    let instance = read(&with_setup("1")).unwrap();
    for (text, phrase) in [
        ("[".repeat(1_000_000), "nested too deeply"),
        ("{\"a\":".repeat(1_000_000), "nested too deeply"),
        (format!("[{}0]", "0,".repeat(4_000_000)), "too many values"),
        (" ".repeat(MAX_CERTIFICATE_BYTES + 1), "beyond the limit of 64 MB"),
    ] {
        let refusal = verify(&instance, &text, &mut Budget::full());
        assert!(matches!(&refusal, Err(Error::Input(message)) if message.contains(phrase)), "{refusal:?}");
    }
}

fn damaged(text: &str, rng: &mut Rng) -> String {
    const PIECES: [&str; 18] = [
        "",
        "\"",
        "\\",
        "\\u",
        "\\ud800",
        "{",
        "}",
        "[",
        "]",
        ",",
        ":",
        "-",
        ".",
        "e",
        "999999999999999",
        "null",
        "é",
        "\n",
    ];
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.u8(1..=3) {
        let start = rng.usize(..=bytes.len());
        bytes.splice(start..bytes.len().min(start + rng.usize(..3)), PIECES[rng.usize(..PIECES.len())].bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Every rule must end with a bound or an error, whatever numbers the reader let through.
fn try_all_rules(instance: &Instance) {
    let proofs = match instance.problem() {
        Problem::Book(book) => vec![
            Proof::Operations,
            Proof::LotSets,
            Proof::Smith { mix: 0, shares: vec![250_000; book.operations.len()] },
            Proof::SharedSetups { mix: 0, shares: vec![250_000; book.operations.len()] },
            Proof::Slices {
                width: 10_i128.pow(18),
                tariffs: vec![
                    lotwise_verify::Tariff { from: -1, rates: vec![10_i128.pow(12); 3] };
                    lotwise_verify::book::Events::new(book).map_or(0, |events| events.rows.len())
                ],
            },
            Proof::Paths { multipliers: vec![10_i128.pow(30); book.orders.len()], search: true },
        ],
        Problem::Foundry(it) => {
            vec![Proof::Capacity, Proof::Unloadings { jobs: it.jobs.len(), ovens: true, changeovers: true }]
        }
    };
    for (proof, target) in proofs.iter().flat_map(|proof| [(proof, 1), (proof, 2_000_000_000_000_000_000)]) {
        assert!(instance.lower_bound(proof, target, &mut Budget::full()).ok() <= Some(target));
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn damaged_files_get_an_answer_and_only_json_is_accepted(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (problem, objective) = (PROBLEMS[rng.usize(..4)], OBJECTIVES[rng.usize(..7)]);
        let foundry = Foundry::random(&mut rng, 3).solved().filter(|_| rng.bool());
        let solved = foundry.unwrap_or_else(|| Book::random(&mut rng, problem, objective, [3, 2, 5]).running(&mut rng).solved());
        let (instance, certificate) = (solved.instance(), solved.certificate(&solved.best, &json!({"rule": "operations"})));
        for _ in 0..40 {
            let text = damaged(&certificate.to_string(), &mut rng);
            let is_json = serde_json::from_str::<Value>(&text).is_ok();
            match verify(&instance, &text, &mut Budget::full()) {
                Ok(verdict) => {
                    let printed: Value = serde_json::from_str(&verdict.to_json()).unwrap();
                    prop_assert!(is_json && printed["valid"] == matches!(verdict, Verdict::Valid { .. }), "{}", text);
                }
                Err(error) => prop_assert!(!is_json || !error.to_string().contains("not valid JSON"), "{}", text),
            }
            let mut file = solved.file.clone();
            mutate(&mut file, &mut rng);
            for text in [file.to_string(), damaged(&solved.file.to_string(), &mut rng)] {
                read(&text).iter().for_each(try_all_rules);
            }
        }
    }
}
