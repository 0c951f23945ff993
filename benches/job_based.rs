//! Job-based scheduling: `cargo bench --bench job_based -- [grid] [peer] [models] [larger]`.

mod common;

use std::path::PathBuf;

use common::{generate, largest, mean, percent_above, run_parts, solve, summary};
use itertools::{Itertools, iproduct};

fn main() {
    run_parts(&[("grid", grid), ("peer", peer), ("models", models), ("larger", larger)]);
}

/// Replicates 1 to 25 have setups, with the paper's four factors in turn; 26 to 50 have none.
fn instance(orders: usize, products: usize, replicate: usize) -> PathBuf {
    let factor = if replicate <= 25 { [0.5, 1.0, 1.5, 2.0][replicate % 4] } else { 0.0 };
    generate(&format!("job-based --orders {orders} --products {products} --setup-factor {factor} --seed {replicate}"))
}

/// The paper's 800 instances: `auto`, and how far the paper's heuristics lie above it.
fn grid() {
    let sizes = [5, 10, 15, 20];
    let files = iproduct!(sizes, sizes, 1..=50).map(|(orders, products, at)| instance(orders, products, at));
    let files = files.collect_vec();
    let best = files.iter().map(|file| solve(file, "--threads 1")).collect_vec();
    println!("auto: {}", summary(&best));
    println!("without loading the program: {:.4} s", mean(best.iter().map(|run| run.number("seconds"))));
    for method in ["neh", "tabu"] {
        let values = files.iter().map(|file| solve(file, &format!("--method {method}")).number("value"));
        let above = values.zip(&best).map(|(value, best)| percent_above(value, best.number("value"))).collect_vec();
        let optimal = above.iter().filter(|&&percent| percent == 0.0).count();
        println!("{method}: {optimal} optimal, {:.3}% above (most {:.2}%)", mean(above.clone()), largest(above));
    }
}

/// `auto` beside the paper's better model on HiGHS, at 15 × 20.
fn peer() {
    let files = [1, 26].map(|replicate| instance(15, 20, replicate));
    let [ours, theirs] = ["auto", "milp --model milp-2 --solver highs"].map(|method| {
        let arguments = format!("--method {method} --threads 1 --time-limit 30");
        let runs = files.iter().map(|file| solve(file, &arguments)).collect_vec();
        println!("{method}: {}", summary(&runs));
        mean(runs.iter().map(|run| run.seconds))
    });
    println!("auto is {:.0} times faster, with a time-out counted as its limit", theirs / ours);
}

/// The models on HiGHS and the decomposition, relaxed and whole, at 10 × 10.
fn models() {
    let files = [1, 2, 26].map(|replicate| instance(10, 10, replicate));
    for (model, relaxed) in [
        ("last-lot", "--method lp"),
        ("milp-2", "--method lp"),
        ("milp-1", "--method lp"),
        ("sequences", "--set nodes=1"),
    ] {
        let run = |file: &PathBuf, how: &str| solve(file, &format!("--model {model} --threads 1 --time-limit 5 {how}"));
        let below =
            |file: &PathBuf| -percent_above(run(file, relaxed).number("bound"), solve(file, "").number("value"));
        let whole = files.iter().map(|file| run(file, "")).collect_vec();
        println!("{model}: LP {:.1}% below; {}", mean(files.iter().map(below)), summary(&whole));
    }
}

/// The paper's recipe beyond its grid, on all cores.
fn larger() {
    for (size, count, seconds) in [(50, 10, 60), (60, 6, 60), (80, 2, 60), (100, 2, 30)] {
        let files =
            (1..=count / 2).flat_map(|replicate| [replicate, replicate + 25]).map(|at| instance(size, size, at));
        let runs = files.map(|file| solve(&file, &format!("--time-limit {seconds}"))).collect_vec();
        println!("{size}x{size}: {}", summary(&runs));
    }
}
