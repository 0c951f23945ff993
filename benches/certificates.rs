//! Certificates, on one thread:
//! `cargo bench --bench certificates -- [grids] [casting] [small] [beyond] [lot-bounds] [dated-bounds] [other-bounds]`.
//!
//! The peer of a check is the solve without a certificate. `LOTWISE_SAMPLE=N` keeps every `N`-th instance of a class,
//! and `LOTWISE_SECONDS` replaces a part's time limit.

mod common;

use std::path::{Path, PathBuf};

use common::{Measured, generate, largest, lots, lotwise, mean, measure, orders, run, run_parts, time_limit};
use itertools::{Itertools, iproduct};

const SIZES: [usize; 4] = [5, 10, 15, 20];
const OBJECTIVES: [&str; 6] = [
    "total-completion",
    "weighted-completion",
    "weighted-tardiness",
    "max-lateness",
    "weighted-throughput",
    "makespan",
];

fn main() {
    run_parts(&[
        ("grids", grids),
        ("casting", casting),
        ("small", small),
        ("beyond", beyond),
        ("lot-bounds", lot_bounds),
        ("dated-bounds", dated_bounds),
        ("other-bounds", other_bounds),
    ]);
}

/// One instance, solved with a certificate and then checked.
struct Trial {
    written: Measured,
    checked: Measured,
    kilobytes: f64,
}

impl Trial {
    fn new(file: &Path, seconds: f64) -> Self {
        let (certificate, limit) = (file.with_extension("certificate"), time_limit(seconds).to_string());
        let mut command = lotwise();
        command.arg("solve").arg(file).args(["--json", "--quiet", "--threads", "1", "--time-limit", &limit]);
        let mut written = measure(command.arg("--certificate").arg(&certificate));
        written.result["schedule"].take();
        let checked = measure(lotwise().arg("verify").arg(file).arg(&certificate).args(["--json", "--quiet"]));
        assert_eq!(checked.result["bound"], written.result["certified_bound"], "{}", file.display());
        Self { written, checked, kilobytes: certificate.metadata().expect("it was written").len() as f64 / 1e3 }
    }

    /// The gap from the result's value to another of its fields, in percent of the larger.
    fn gap(&self, field: &str) -> f64 {
        let (bound, value) = (self.written.number(field), self.written.number("value"));
        100.0 * (value - bound).abs() / value.max(bound).max(1.0)
    }
}

/// The files that `lotwise generate` makes of these arguments.
fn sample(recipes: impl Iterator<Item = String>) -> impl Iterator<Item = PathBuf> {
    let step = std::env::var("LOTWISE_SAMPLE").map_or(1, |step| step.parse().expect("it is a count"));
    recipes.step_by(step).map(|recipe| generate(&recipe))
}

fn mean_and_most(numbers: impl Iterator<Item = f64> + Clone) -> String {
    format!("{:.3} (most {:.3})", mean(numbers.clone()), largest(numbers))
}

/// A line on instances whose optima should be certified.
fn report(class: &str, recipes: impl Iterator<Item = String>) {
    const SECONDS: f64 = 20.0;
    let both = sample(recipes).map(|file| (run(&file, "auto", SECONDS).cpu_seconds, Trial::new(&file, SECONDS)));
    let (plain, trials): (Vec<f64>, Vec<Trial>) = both.unzip();
    let sizes = trials.iter().map(|trial| trial.kilobytes).sorted_by(f64::total_cmp).collect_vec();
    println!(
        "{class}: certified {}/{}; CPU seconds to solve {}, with a certificate {}, to check {}; kB {:.1} (most {:.1})",
        trials.iter().filter(|trial| trial.checked.result["optimal"] == true).count(),
        trials.len(),
        mean_and_most(plain.iter().copied()),
        mean_and_most(trials.iter().map(|trial| trial.written.cpu_seconds)),
        mean_and_most(trials.iter().map(|trial| trial.checked.cpu_seconds)),
        sizes[sizes.len() / 2],
        sizes[sizes.len() - 1],
    );
}

/// A line on instances that get only a bound.
fn report_gaps(class: &str, recipes: impl Iterator<Item = String>) {
    let trials = sample(recipes).map(|file| Trial::new(&file, 2.0)).collect_vec();
    let [gap, certified] =
        ["bound", "certified_bound"].map(|field| mean_and_most(trials.iter().map(|it| it.gap(field))));
    let checking = mean_and_most(trials.iter().map(|trial| trial.checked.cpu_seconds));
    println!("{class}: gap in percent {gap}, certified {certified}; CPU seconds to check {checking}");
}

/// The 2,480 instances of the three papers' grids, as the other benchmarks make them.
fn grids() {
    report("job-based", iproduct!(SIZES, SIZES, 1..=50).map(|(n, m, at)| lots("job-based", n, m, at)));
    report("order-based", iproduct!(SIZES, SIZES).flat_map(|(n, m)| orders(n, m).take(80)));
    report("flow-shop", iproduct!([5, 10], SIZES, 1..=50).map(|(n, m, at)| lots("flow-shop", n, m, at)));
}

/// One to three ovens and furnaces. Half have the thesis's limit on pots, its ban on batches of one, and its weights.
fn casting() {
    let rules = ["", "--pots thesis --single-job-batches off --weights shares"];
    let kinds = iproduct!([1, 2, 5], 1..=3, 1..=3, rules).cycle().zip(1000..1108);
    let recipes = kinds.map(|((ratio, ovens, furnaces, rules), seed)| {
        format!("casting --jobs 15 --ovens {ovens} --furnaces {furnaces} --setup-ratio {ratio} {rules} --seed {seed}")
    });
    report("15 jobs", recipes);
}

/// Books of up to 16 operations, under every rule and objective. Interleaved ones have exactly 16.
fn small() {
    let problems = ["job-based", "order-based", "flow-shop", "interleaved"];
    let kinds = iproduct!(problems, OBJECTIVES, [(2, 8), (4, 4), (8, 2), (1, 16)]).zip(1..);
    let recipes = kinds.map(|((problem, objective, (n, m)), seed)| {
        format!("{problem} --objective {objective} --orders {n} --products {m} --seed {seed}")
    });
    report("16 operations", recipes);
}

fn ten(recipe: &str) -> impl Iterator<Item = String> {
    (1..=10).map(move |seed| format!("{recipe} --seed {seed}"))
}

fn beyond() {
    report("job-based 50x50", ten("job-based --orders 50 --products 50"));
    report("casting 25x2x2", ten("casting --jobs 25 --ovens 2 --furnaces 2"));
}

fn lot_bounds() {
    report_gaps("job-based 100x100", ten("job-based --orders 100 --products 100"));
    report_gaps("job-based, sparse 70x70", ten("job-based --recipe sparse --orders 70 --products 70"));
    report_gaps("flow-shop 40x40", ten("flow-shop --orders 40 --products 40"));
}

fn dated_bounds() {
    for (problem, (objective, dues)) in iproduct!(
        ["job-based", "flow-shop"],
        [("weighted-tardiness", "10..60"), ("weighted-tardiness", "25..100"), ("weighted-throughput", "10..60")]
    ) {
        let flags = format!("--recipe sparse --orders 70 --products 77 --due-dates {dues} --objective {objective}");
        report_gaps(&format!("{problem}, {objective}, {dues}"), ten(&format!("{problem} {flags}")));
    }
}

fn other_bounds() {
    report_gaps("order-based 200x20", orders(200, 20).take(10));
    report_gaps("interleaved 20x20", ten("interleaved --orders 20 --products 20"));
    report_gaps("casting 60x2x3", ten("casting --jobs 60 --ovens 2 --furnaces 3"));
}
