//! Interleaved orders: `cargo bench --bench interleaved -- [sizes] [objectives] [peer] [heuristics] [published]`.
//!
//! `LOTWISE_SECONDS` replaces a part's time limit. `published` needs `LOTWISE_INSTANCES`: a folder of
//! instance files whose names start with `tour-` or `latency-`.

mod common;

use std::path::{Path, PathBuf};

use common::{Measured, generate, mean, outside_instances, percent_above, run_parts, solve, summary};
use itertools::{Itertools, iproduct};

const SETUPS: [&str; 4] = ["10..20", "1..30", "25..35", "15..45"];

fn main() {
    run_parts(&[
        ("sizes", sizes),
        ("objectives", objectives),
        ("peer", peer),
        ("heuristics", heuristics),
        ("published", published),
    ]);
}

/// The first `count` of the paper's four ranges of setups, one instance each.
fn instances(objective: &str, (orders, products): (usize, usize), count: usize) -> Vec<PathBuf> {
    let instance = |(setups, seed)| {
        generate(&format!(
            "interleaved --objective {objective} --orders {orders} --products {products} --setups {setups} --seed {seed}"
        ))
    };
    SETUPS.into_iter().zip(1..=count).map(instance).collect()
}

fn run(file: &Path, method: &str, seconds: f64) -> Measured {
    let seconds = std::env::var("LOTWISE_SECONDS").unwrap_or(seconds.to_string());
    solve(file, &format!("--method {method} --threads 1 --time-limit {seconds}"))
}

fn run_all(files: &[PathBuf], method: &str, seconds: f64) -> Vec<Measured> {
    files.iter().map(|file| run(file, method, seconds)).collect()
}

/// `auto` on total completion, from the paper's smallest size to its largest.
fn sizes() {
    for (size, count, seconds) in [((5, 5), 4, 10.0), ((10, 10), 4, 60.0), ((20, 20), 2, 10.0), ((50, 25), 2, 10.0)] {
        let runs = run_all(&instances("total-completion", size, count), "auto", seconds);
        println!("{}x{}: {}", size.0, size.1, summary(&runs));
    }
}

/// `auto` on the other three objectives.
fn objectives() {
    for (objective, size) in
        iproduct!(["makespan", "max-lateness", "weighted-throughput"], [(10, 10), (20, 20), (50, 25)])
    {
        println!(
            "{objective} {}x{}: {}",
            size.0,
            size.1,
            summary(&run_all(&instances(objective, size, 2), "auto", 3.0))
        );
    }
}

/// Our methods beside the published models on HiGHS, at 5 × 5.
fn peer() {
    let files = instances("total-completion", (5, 5), 2);
    let models = ["segment", "m1", "m2", "m3", "m4"].map(|model| format!("milp --model {model}"));
    for method in ["auto", "exact", "branch-and-price"].into_iter().chain(models.iter().map(String::as_str)) {
        println!("{method}: {}", summary(&run_all(&files, method, 3.0)));
    }
}

/// How far each heuristic lies above the best of them, at 10 × 10.
fn heuristics() {
    let files = instances("total-completion", (10, 10), 4);
    let crossovers = ["optimal", "cx", "ox", "pmx", "one-point"].map(|it| format!("memetic --set crossover={it}"));
    let methods = ["heuristic", "tabu"].into_iter().chain(crossovers.iter().map(String::as_str));
    let runs = methods.map(|method| (method, run_all(&files, method, 2.0))).collect_vec();
    let best = |file: usize| runs.iter().map(|(_, runs)| runs[file].number("value")).fold(f64::INFINITY, f64::min);
    for (method, runs) in &runs {
        let above = runs.iter().enumerate().map(|(file, run)| percent_above(run.number("value"), best(file)));
        println!("{method}: {:.2}% above, {:.2} s", mean(above), mean(runs.iter().map(|run| run.seconds)));
    }
}

/// TSPLIB's asymmetric tours as makespan, and minimum latency as total completion.
fn published() {
    for prefix in ["tour-", "latency-"] {
        let files = outside_instances(prefix);
        if files.is_empty() {
            return println!("set LOTWISE_INSTANCES to run this part");
        }
        let runs = run_all(&files, "auto", 60.0);
        for (file, run) in files.iter().zip(&runs) {
            let name = file.file_stem().unwrap_or_default().display();
            println!("{name}: value {}, bound {}, {:.2} s", run.number("value"), run.number("bound"), run.seconds);
        }
        println!("all: {}", summary(&runs));
    }
}
