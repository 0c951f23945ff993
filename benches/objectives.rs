//! Weights and due dates on the four order problems: `cargo bench --bench objectives -- [small] [months] [sizes] [seeds]`.
//!
//! `LOTWISE_SECONDS` replaces a part's time limit.

mod common;

use std::path::PathBuf;

use common::{Measured, generate, largest, mean, percent_above, run_all, run_on, run_parts, summary};
use itertools::{Itertools, iproduct};

/// Each problem, with a size that `auto` should prove under every objective.
const SMALL: [(&str, &str); 4] = [
    ("job-based", "--orders 20 --products 20"),
    ("order-based", "--orders 12 --products 12"),
    ("flow-shop", "--orders 8 --products 10"),
    ("interleaved", "--orders 5 --products 4"),
];
const DATED: [&str; 3] = ["weighted-tardiness", "max-lateness", "weighted-throughput"];
const TIGHT: &str = "10..60";
const LOOSE: &str = "25..100";

fn main() {
    run_parts(&[("small", small), ("months", months), ("sizes", sizes), ("seeds", seeds)]);
}

fn ten(problem: &str, flags: &str, objective: &str) -> Vec<PathBuf> {
    (501..=510).map(|seed| generate(&format!("{problem} {flags} --objective {objective} --seed {seed}"))).collect()
}

/// `auto`, with the default model on HiGHS beside it on the first book.
fn small() {
    for ((problem, size), objective) in iproduct!(SMALL, DATED.into_iter().chain(["weighted-completion", "makespan"])) {
        let files = ten(problem, size, objective);
        println!("{problem}, {objective}: {}", summary(&run_all(&files, "auto", 10.0)));
        println!("  milp on the first: {}", summary(&run_all(&files[..1], "milp", 1.0)));
    }
}

/// Ten sparse books, with due dates over these percents of the work.
fn sparse(problem: &str, orders: usize, dues: &str, objective: &str) -> Vec<PathBuf> {
    ten(problem, &format!("--recipe sparse --orders {orders} --products 77 --due-dates {dues}"), objective)
}

fn on_two_threads(files: &[PathBuf], seconds: f64) -> Vec<Measured> {
    files.iter().map(|file| run_on(2, file, "auto", seconds)).collect()
}

/// 70 orders, on two threads.
fn months() {
    let kinds = DATED.map(|it| (it, TIGHT)).into_iter().chain([(DATED[0], LOOSE), ("weighted-completion", TIGHT)]);
    for ((problem, _), (objective, dues)) in iproduct!(SMALL, kinds) {
        println!(
            "{problem}, {objective}, {dues}: {}",
            summary(&on_two_threads(&sparse(problem, 70, dues, objective), 2.0))
        );
    }
}

/// Weighted tardiness from a week to a year.
fn sizes() {
    for ((problem, _), (orders, seconds)) in iproduct!(SMALL, [(20, 2.0), (150, 3.0), (830, 3.0)]) {
        println!(
            "{problem}, {orders} orders: {}",
            summary(&on_two_threads(&sparse(problem, orders, TIGHT, DATED[0]), seconds))
        );
    }
}

/// How far the worst of four seeds ends above the best, under weighted tardiness.
fn seeds() {
    for problem in ["order-based", "interleaved"] {
        let spread = |file: &PathBuf| {
            let values = (1..=4).map(|seed| run_on(2, file, &format!("auto --seed {seed}"), 10.0).number("value"));
            values.minmax().into_option().map_or(f64::NAN, |(best, worst)| percent_above(worst, best))
        };
        let spreads = sparse(problem, 70, TIGHT, DATED[0]).iter().map(spread).collect_vec();
        println!("{problem}: {:.2}% (most {:.2}%)", mean(spreads.clone()), largest(spreads));
    }
}
