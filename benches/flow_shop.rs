//! The flow shop, on one thread: `cargo bench --bench flow_shop -- [grid] [peer] [models] [larger] [published]`.
//!
//! `LOTWISE_SECONDS` replaces a part's time limit. `published` needs `LOTWISE_INSTANCES`: a folder of
//! `hoffmann-ORDERS-JOBS-2-NUMBER.json` with a `values.csv` of `file,lower,upper`. `LOTWISE_SAMPLE` keeps
//! only the first few instances of each of its classes of 20 orders or more.

mod common;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use common::{Measured, generate, largest, mean, outside_instances, percent_above, run_parts, solve, summary};
use itertools::{Itertools, iproduct};

fn main() {
    run_parts(&[("grid", grid), ("peer", peer), ("models", models), ("larger", larger), ("published", published)]);
}

/// Replicates 1 to 25 have setups, with the paper's four factors in turn; 26 to 50 have none.
fn instance(orders: usize, products: usize, replicate: usize) -> PathBuf {
    let factor = if replicate <= 25 { [0.5, 1.0, 1.5, 2.0][replicate % 4] } else { 0.0 };
    generate(&format!("flow-shop --orders {orders} --products {products} --setup-factor {factor} --seed {replicate}"))
}

fn run(file: &Path, method: &str, seconds: f64) -> Measured {
    let seconds = std::env::var("LOTWISE_SECONDS").unwrap_or(seconds.to_string());
    solve(file, &format!("--method {method} --threads 1 --time-limit {seconds}"))
}

/// The paper's 400 instances: `auto`, and how far the two heuristics lie above it.
fn grid() {
    let (mut all, mut above) = (Vec::new(), [Vec::new(), Vec::new()]);
    for (orders, products) in iproduct!([5, 10], [5, 10, 15, 20]) {
        for file in (1..=50).map(|replicate| instance(orders, products, replicate)) {
            let mut best = run(&file, "auto", 60.0);
            // A child's peak memory counts this process's too, so that must stay small.
            best.result["schedule"].take();
            for (above, method) in above.iter_mut().zip(["tabu", "heuristic"]) {
                above.push(percent_above(run(&file, method, 60.0).number("value"), best.number("value")));
            }
            all.push(best);
        }
        let class = all.len() - 50..;
        let tabu = mean(above[0][class.clone()].iter().copied());
        println!("{orders}x{products}: {}; tabu {tabu:.2}% above", summary(&all[class]));
    }
    println!("all: {}", summary(&all));
    for (above, method) in above.into_iter().zip(["tabu", "heuristic"]) {
        let optimal = above.iter().filter(|&&percent| percent == 0.0).count();
        println!("{method}: {optimal} optimal, {:.3}% above (most {:.2}%)", mean(above.clone()), largest(above));
    }
}

/// `auto` beside the published model on HiGHS, at 10 × 15.
fn peer() {
    let files = [1, 2, 3, 26, 27, 28].map(|replicate| instance(10, 15, replicate));
    let [ours, theirs] = ["auto", "milp --model lot-streaming --solver highs"].map(|method| {
        let runs = files.iter().map(|file| run(file, method, 5.0)).collect_vec();
        println!("{method}: {}", summary(&runs));
        mean(runs.iter().map(|run| run.seconds))
    });
    println!("auto is {:.0} times faster, with a time-out counted as its limit", theirs / ours);
}

/// The two models on HiGHS, relaxed and whole.
fn models() {
    for (products, model) in iproduct!([5, 10], ["idle-time", "lot-streaming"]) {
        let files = [1, 2, 26].map(|replicate| instance(5, products, replicate));
        let below = |file: &PathBuf| {
            let bound = run(file, &format!("lp --model {model}"), 5.0).number("bound");
            -percent_above(bound, run(file, "auto", 5.0).number("value"))
        };
        let whole = files.iter().map(|file| run(file, &format!("milp --model {model}"), 5.0)).collect_vec();
        println!("5x{products} {model}: LP {:.1}% below; {}", mean(files.iter().map(below)), summary(&whole));
    }
}

/// The paper's recipe beyond its grid.
fn larger() {
    for (orders, products, each, seconds) in
        [(15, 25, 25, 60.0), (20, 30, 3, 10.0), (40, 40, 1, 10.0), (100, 200, 1, 10.0)]
    {
        let replicates = (1..=each).chain(26..26 + each);
        let runs =
            replicates.map(|replicate| run(&instance(orders, products, replicate), "auto", seconds)).collect_vec();
        println!("{orders}x{products}: {}", summary(&runs));
    }
}

/// The two-machine instances of Hoffmann, Neufeld and Buscher 2025, against their best known values.
fn published() {
    let files = outside_instances("hoffmann-");
    let Some(first) = files.first() else { return println!("set LOTWISE_INSTANCES to run this part") };
    let mut table = csv::Reader::from_path(first.with_file_name("values.csv")).expect("the folder has values.csv");
    let rows = table.deserialize().map(|row| row.expect("a row is file,lower,upper"));
    let known: HashMap<String, f64> = rows.map(|(file, _, upper): (String, String, f64)| (file, upper)).collect();
    let mut classes: BTreeMap<(usize, usize), Vec<(&Path, f64)>> = BTreeMap::new();
    for file in &files {
        let name = file.file_name().expect("it is a file").to_string_lossy();
        let (orders, jobs): (usize, usize) =
            name.split('-').filter_map(|part| part.parse().ok()).next_tuple().expect("the name has the size");
        classes.entry((orders * jobs, orders)).or_default().push((file, known[name.as_ref()]));
    }
    let sample = std::env::var("LOTWISE_SAMPLE").map_or(usize::MAX, |count| count.parse().expect("it is a count"));
    for ((products, orders), mut class) in classes {
        class.truncate(if orders >= 20 { sample } else { usize::MAX });
        let runs =
            class.iter().map(|(file, _)| run(file, "auto", if products == 50 { 60.0 } else { 10.0 })).collect_vec();
        let above =
            runs.iter().zip(&class).map(|(run, (_, best))| percent_above(run.number("value"), *best)).collect_vec();
        let count = |sign| above.iter().filter(|percent| percent.partial_cmp(&&0.0) == Some(sign)).count();
        let confirmed = runs.iter().zip(&above).filter(|(run, above)| run.is_proven() && **above == 0.0).count();
        println!(
            "{orders}x{products}: {:+.3}% from published; improved {}, matched {} ({confirmed} proven), worse {}; {}",
            mean(above.iter().copied()),
            count(std::cmp::Ordering::Less),
            count(std::cmp::Ordering::Equal),
            count(std::cmp::Ordering::Greater),
            summary(&runs),
        );
    }
}
