//! Weighted tardiness with one operation an order, on one thread:
//! `cargo bench --bench weighted_tardiness -- [plain] [changeovers] [peer] [published]`.
//!
//! `published` runs the files `wt40-*`, `wt50-*`, `wt100-*` and `wtsds-*` of the folder in `LOTWISE_INSTANCES`, and
//! compares with the last column of its `values.csv`.

mod common;

use std::path::{Path, PathBuf};

use common::{Measured, largest, mean, outside_instances, percent_above, published_value, run_all, run_parts, summary};
use itertools::{Itertools, iproduct};
use serde_json::json;

fn main() {
    run_parts(&[("plain", plain), ("changeovers", changeovers), ("peer", peer), ("published", published)]);
}

/// Twelve books with times of 1..100, weights of 1..10, and changeovers up to `longest_changeover`. Due dates
/// are uniform, at four degrees of tightness and three of spread.
fn books(count: usize, longest_changeover: i64) -> Vec<PathBuf> {
    let book = |((tightness, spread), seed): ((f64, f64), u64)| {
        let mut rng = fastrand::Rng::with_seed(1000 * count as u64 + seed);
        let times = (0..count).map(|_| rng.i64(1..=100)).collect_vec();
        let due = |share: f64| (times.iter().sum::<i64>() as f64 * (1.0 - tightness + share * spread)) as i64;
        let dues = due(-0.5)..=due(0.5);
        let order = |id: usize| json!({"id": id, "quantities": {id.to_string(): 1}, "due": rng.i64(dues.clone()).max(0), "weight": rng.i64(1..=10)});
        let mut book = json!({"format": 1, "problem": "job-based", "objective": "weighted-tardiness",
            "products": (0..count).map(|id| json!({"id": id, "setup": 0, "unit_time": times[id]})).collect_vec(),
            "orders": (0..count).map(order).collect_vec()});
        if longest_changeover > 0 {
            let changeover =
                |pair: Vec<usize>| json!({"from": pair[0], "to": pair[1], "time": rng.i64(0..=longest_changeover)});
            book["changeovers"] = (0..count).permutations(2).map(changeover).collect();
            book["problem"] = json!("interleaved");
        }
        let name = format!("tardiness-{count}-{longest_changeover}-{seed}.json");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, book.to_string()).expect("the scratch folder is writable");
        path
    };
    iproduct!([0.3, 0.5, 0.7, 0.9], [0.2, 0.6, 1.0]).zip(0..).map(book).collect()
}

fn plain() {
    for count in [50, 100, 200] {
        println!("{count} jobs: {}", summary(&run_all(&books(count, 0), "auto", 10.0)));
    }
}

fn changeovers() {
    for count in [25, 50] {
        println!("{count} jobs: {}", summary(&run_all(&books(count, 50), "auto", 10.0)));
    }
}

/// `auto` beside the default model on HiGHS.
fn peer() {
    for method in ["auto", "milp"] {
        println!("20 jobs, {method}: {}", summary(&run_all(&books(20, 0), method, 2.0)));
    }
}

fn published() {
    for (set, seconds) in [("wt40-", 10.0), ("wt50-", 10.0), ("wt100-", 10.0), ("wtsds-", 30.0)] {
        let files = outside_instances(set);
        if files.is_empty() {
            continue;
        }
        let runs = run_all(&files, "auto", seconds);
        let excess = |(run, file): (&Measured, &PathBuf)| {
            percent_above(run.number("value").max(1.0), published_value(file).max(1.0))
        };
        let above = runs.iter().zip(&files).map(excess).collect_vec();
        println!("{set}: {}; {:.3}% above (most {:.3}%)", summary(&runs), mean(above.clone()), largest(above));
    }
}
