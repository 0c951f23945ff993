//! Order-based processing, on one thread:
//! `cargo bench --bench order_based -- [grid] [peer] [heuristics] [models] [larger] [makespan] [decomposition]`.
//!
//! `LOTWISE_SECONDS` replaces a part's time limit.

mod common;

use std::path::{Path, PathBuf};

use common::{Measured, generate, mean, percent_above, run_parts, solve, summary};
use itertools::{Itertools, iproduct};

const SIZES: [usize; 4] = [5, 10, 15, 20];

fn main() {
    run_parts(&[
        ("grid", grid),
        ("peer", peer),
        ("heuristics", heuristics),
        ("models", models),
        ("larger", larger),
        ("makespan", makespan),
        ("decomposition", decomposition),
    ]);
}

/// The instances of one size by the paper's recipe: its 16 kinds in turn, each instance with a seed of its own.
fn instances(orders: usize, products: usize, objective: &str) -> impl Iterator<Item = PathBuf> {
    let kinds = iproduct!(["25..35", "10..50", "55..65", "40..80"], ["1..10", "100..200"], ["variable", "constant"]);
    kinds.cycle().zip(1000 * (100 * orders + products)..).map(move |((setups, times, sizes), seed)| {
        let size = format!("--orders {orders} --products {products} --order-sizes {sizes}");
        generate(&format!("order-based --objective {objective} {size} --times {times} --setups {setups} --seed {seed}"))
    })
}

/// The first `count` instances for total completion with 20 products.
fn sample(orders: usize, count: usize) -> Vec<PathBuf> {
    instances(orders, 20, "total-completion").take(count).collect()
}

fn run_all(files: &[PathBuf], method: &str, seconds: f64) -> Vec<Measured> {
    files.iter().map(|file| run(file, method, seconds)).collect()
}

fn run(file: &Path, method: &str, seconds: f64) -> Measured {
    let seconds = std::env::var("LOTWISE_SECONDS").unwrap_or(seconds.to_string());
    let mut measured = solve(file, &format!("--method {method} --threads 1 --time-limit {seconds}"));
    // A child's peak memory starts at its parent's, which kept schedules would swell.
    measured.result["schedule"].take();
    measured
}

/// How far, in percent, each run's `field` lies from the value of the matching run in `best`.
fn distances(runs: &[Measured], field: &str, best: &[Measured]) -> Vec<f64> {
    runs.iter().zip(best).map(|(run, best)| percent_above(run.number(field), best.number("value")).abs()).collect()
}

/// The paper's 1,280 instances.
fn grid() {
    let mut all = Vec::new();
    for orders in SIZES {
        let files = SIZES.iter().flat_map(|&products| instances(orders, products, "total-completion").take(80));
        let runs = run_all(&files.collect_vec(), "auto", 60.0);
        println!("{orders} orders: {}", summary(&runs));
        all.extend(runs);
    }
    println!("all: {}", summary(&all));
}

/// `auto` beside the published model on HiGHS, at 20 × 20.
fn peer() {
    const LIMIT: f64 = 15.0;
    let files = sample(20, 4);
    let [ours, theirs] = ["auto", "milp --model appendix-a --solver highs"].map(|method| {
        let runs = run_all(&files, method, LIMIT);
        println!("{method}: {}", summary(&runs));
        mean(runs.iter().map(|run| run.seconds.min(LIMIT)))
    });
    println!("auto is {:.0} times faster, with a time-out counted as its limit", theirs / ours);
}

/// How far the heuristics lie above the optimum.
fn heuristics() {
    for orders in [20, 50] {
        let files = sample(orders, 16);
        let best = run_all(&files, "auto", 60.0);
        for method in ["stt", "tabu", "heuristic"] {
            let runs = run_all(&files, method, 60.0);
            let (above, seconds) = (distances(&runs, "value", &best), mean(runs.iter().map(|run| run.seconds)));
            let optimal = above.iter().filter(|&&percent| percent == 0.0).count();
            println!("{orders}x20 {method}: {optimal}/16 optimal, {:.3}% above, seconds {seconds:.3}", mean(above));
        }
    }
}

/// The three models on HiGHS at 5 × 5, relaxed and whole, and the published one with its bound rows.
fn models() {
    let files = instances(5, 5, "total-completion").take(16).collect_vec();
    let best = run_all(&files, "auto", 5.0);
    let with_rows = "appendix-a --set lower-bound-row=on --set upper-bound-row=on";
    for model in ["position", "shortest-path", "appendix-a", with_rows] {
        let below = mean(distances(&run_all(&files, &format!("lp --model {model}"), 5.0), "bound", &best));
        let whole = run_all(&files, &format!("milp --model {model}"), 5.0);
        println!("{model}: LP {below:.2}% below; {}", summary(&whole));
    }
}

/// The paper's recipe beyond its grid.
fn larger() {
    for (orders, count, seconds) in [(50, 16, 10.0), (100, 16, 30.0), (200, 2, 10.0), (1000, 1, 10.0)] {
        println!("{orders}x20: {}", summary(&run_all(&sample(orders, count), "auto", seconds)));
    }
}

fn makespan() {
    for (orders, products) in [(20, 20), (200, 20), (200, 200), (2000, 20)] {
        let files = instances(orders, products, "makespan").take(16).collect_vec();
        println!("{orders}x{products}: {}", summary(&run_all(&files, "auto", 10.0)));
    }
}

/// `branch-and-price` beside our compact model on HiGHS.
fn decomposition() {
    for (orders, count, seconds) in [(20, 16, 5.0), (100, 2, 30.0)] {
        let files = sample(orders, count);
        for method in ["branch-and-price", "milp --model position"] {
            println!("{orders}x20 {method}: {}", summary(&run_all(&files, method, seconds)));
        }
    }
}
