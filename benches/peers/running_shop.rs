//! Months of a running shop: 70 sparse orders under total completion, a mounted product, and a third of the orders
//! released late. Proofs are rare at this size, so the sides are compared by value and bound.

use itertools::{Itertools, iproduct};

use crate::common::{Measured, PROBLEMS, generate, largest, mean, percent_above, run_on};
use crate::{CP_SAT_WORKERS, SEEDS, THREADS, checked, proofs, python, value_of};

const SECONDS: f64 = 10.0;
const MONTH: &str = "--recipe sparse --orders 70 --products 77 --mounted on --releases 0.33";
const KINDS: [(&str, &str); 2] = [("releases", ""), ("releases and deadlines", "--deadlines 0.33")];

pub fn compare() {
    println!("\n| Problem | Conditions | Side | Schedules | Proofs | Above the best value | Bound below it |");
    println!("|---|---|---|---|---|---|---|");
    for (problem, (kind, flags)) in iproduct!(PROBLEMS, KINDS) {
        let both = SEEDS.map(|seed| {
            let file = generate(&format!("{problem} {MONTH} {flags} --seed {seed}"));
            let ours = run_on(THREADS, &file, "auto", SECONDS);
            let mut theirs = checked(python("running_shop_cpsat.py", &file, CP_SAT_WORKERS, SECONDS), &file, &ours);
            theirs.result["value"] = serde_json::json!(value_of(&theirs, &file));
            (ours, theirs)
        });
        let (ours, theirs): (Vec<_>, Vec<_>) = both.unzip();
        let best = ours.iter().zip(&theirs).map(|(a, b)| a.number("value").min(b.number("value"))).collect_vec();
        for (side, runs) in [("`auto`", &ours), ("CP-SAT", &theirs)] {
            let schedules = runs.iter().filter(|run| !run.number("value").is_nan()).count();
            let (above, below) = (distance(runs, "value", &best, 1.0), distance(runs, "bound", &best, -1.0));
            println!("| {problem} | {kind} | {side} | {schedules} | {} | {above} | {below} |", proofs(runs));
        }
    }
}

/// The mean and the largest distance in percent from the `best` values, over the runs that have the `field`.
fn distance(runs: &[Measured], field: &str, best: &[f64], direction: f64) -> String {
    let percents = runs.iter().zip(best).map(|(run, &best)| direction * percent_above(run.number(field), best) + 0.0);
    let percents = percents.filter(|percent| !percent.is_nan()).collect_vec();
    assert!(percents.iter().all(|&percent| percent >= 0.0), "a bound passes a checked schedule");
    match percents.is_empty() {
        true => "none".to_owned(),
        false => format!("{:.1}% ({:.1}%)", mean(percents.iter().copied()), largest(percents)),
    }
}
