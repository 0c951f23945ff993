//! `auto` beside CP-SAT, DIDP and the papers' models on HiGHS: `make bench`, or `cargo bench --bench peers -- [PROBLEM…]`
//! with a `python3` that has the packages of `requirements.txt`. `LOTWISE_SECONDS` replaces the time limit.
//!
//! Every side is timed by its own clock, from reading the instance to the answer. It prints tables in Markdown. The parts
//! `months` and `running-shop` have books that nobody proves, and compare values and bounds.

#[path = "../common/mod.rs"]
mod common;
mod running_shop;

use std::path::Path;
use std::process::Command;

use common::{Measured, generate, is_wanted, largest, mean, measure, percent_above, run_on, time_limit};
use itertools::Itertools;
use lotwise::Instance;

const SECONDS: f64 = 2.0;
const SEEDS: std::ops::RangeInclusive<u32> = 301..=310;
const THREADS: usize = 2;
/// CP-SAT runs its whole portfolio from eight workers on, however many cores there are.
const CP_SAT_WORKERS: usize = 8;

/// The problem, the row's name, the flags of `generate`, and the paper's model if it has the objective.
const ROWS: [(&str, &str, &str, Option<&str>); 10] = [
    ("job-based", "20 × 20", "--orders 20 --products 20", Some("milp-2")),
    ("job-based", "sparse, 25 orders", "--recipe sparse --orders 25 --products 40", Some("milp-2")),
    ("job-based", "10 × 10, weighted tardiness", "--orders 10 --products 10 --objective weighted-tardiness", None),
    ("order-based", "12 × 12", "--orders 12 --products 12", Some("appendix-a")),
    (
        "order-based",
        "sparse, 12 orders, weighted completion",
        "--recipe sparse --orders 12 --products 20 --objective weighted-completion",
        None,
    ),
    ("flow-shop", "5 × 5", "--orders 5 --products 5", Some("lot-streaming")),
    (
        "flow-shop",
        "sparse, 8 orders, maximum lateness",
        "--recipe sparse --orders 8 --products 10 --objective max-lateness",
        None,
    ),
    ("interleaved", "4 × 4", "--orders 4 --products 4", Some("m1")),
    ("interleaved", "4 × 4, weighted tardiness", "--orders 4 --products 4 --objective weighted-tardiness", None),
    ("casting", "12 jobs", "--jobs 12", Some("milp-i")),
];

/// The problem, the objective, and the due dates in percent of the work.
const MONTHS: [(&str, &str, &str); 11] = [
    ("job-based", "weighted-tardiness", "10..60"),
    ("job-based", "weighted-tardiness", "25..100"),
    ("job-based", "weighted-throughput", "10..60"),
    ("order-based", "weighted-tardiness", "10..60"),
    ("order-based", "weighted-tardiness", "25..100"),
    ("order-based", "max-lateness", "10..60"),
    ("flow-shop", "weighted-tardiness", "10..60"),
    ("flow-shop", "weighted-tardiness", "25..100"),
    ("flow-shop", "weighted-throughput", "10..60"),
    ("interleaved", "weighted-tardiness", "10..60"),
    ("interleaved", "max-lateness", "10..60"),
];
/// In less time CP-SAT hardly gets past its presolve.
const SECONDS_FOR_A_MONTH: f64 = 10.0;

fn main() {
    proofs_side_by_side();
    if is_wanted("months") {
        months();
    }
    if is_wanted("running-shop") {
        running_shop::compare();
    }
}

/// How far CP-SAT's value and bound lie from `auto`'s value.
fn months() {
    println!(
        "\n| Problem | Objective | Due dates | Gap of `auto` | CP-SAT's value is worse by | Gap to CP-SAT's bound |"
    );
    println!("|---|---|---|--:|--:|--:|");
    for (problem, objective, dues) in MONTHS {
        let flags = format!("--recipe sparse --orders 70 --products 77 --due-dates {dues} --objective {objective}");
        let runs = SEEDS.map(|seed| {
            let file = generate(&format!("{problem} {flags} --seed {seed}"));
            let ours = run_on(THREADS, &file, "auto", SECONDS_FOR_A_MONTH);
            let theirs = checked(cp_sat(problem, &file, SECONDS_FOR_A_MONTH), &file, &ours);
            let (value, sign) = (ours.number("value"), if objective == "weighted-throughput" { -1.0 } else { 1.0 });
            let gap = |bound: f64| 100.0 * (value - bound).abs() / value.abs().max(bound.abs());
            [
                gap(ours.number("bound")),
                sign * percent_above(value_of(&theirs, &file), value),
                gap(theirs.number("bound")),
            ]
        });
        let runs = runs.collect_vec();
        // Of CP-SAT's figures, the one in brackets is its best.
        let cell = |column: usize, sign: f64| {
            let found = runs.iter().map(|run| run[column]).filter(|it| !it.is_nan()).collect_vec();
            let extreme = sign * largest(found.iter().map(|it| sign * it));
            match found.len() {
                0 => "none".to_owned(),
                all if all == runs.len() => format!("{:.1}% ({extreme:.1}%)", mean(found)),
                some => format!("{:.1}% ({extreme:.1}%), on {some}", mean(found)),
            }
        };
        println!("| {problem} | {objective} | {dues} | {} | {} | {} |", cell(0, 1.0), cell(1, -1.0), cell(2, -1.0));
    }
}

/// That of a peer's schedule, by our checker; NaN without one.
fn value_of(theirs: &Measured, file: &Path) -> f64 {
    let verdict = Instance::read(file).and_then(|instance| instance.check(&theirs.result));
    verdict.ok().and_then(|verdict| serde_json::json!(verdict.value).as_f64()).unwrap_or(f64::NAN)
}

fn proofs_side_by_side() {
    println!("| Problem | Instances | `auto` | CP-SAT | DIDP | The paper's model |\n|---|---|---|---|---|---|");
    for (problem, name, flags, model) in ROWS.into_iter().filter(|row| is_wanted(row.0)) {
        let files = SEEDS.map(|seed| generate(&format!("{problem} {flags} --seed {seed}"))).collect_vec();
        let ours = files.iter().map(|file| run_on(THREADS, file, "auto", SECONDS)).collect_vec();
        let column = |peer: &dyn Fn(&Path) -> Measured| {
            let theirs = files.iter().zip(&ours).map(|(file, ours)| checked(peer(file), file, ours));
            comparison(&theirs.collect_vec(), &ours)
        };
        let cp_sat = column(&|file| cp_sat(problem, file, SECONDS));
        let didp = (problem != "casting").then(|| column(&|file| python("order_book_didp.py", file, THREADS, SECONDS)));
        let milp = model.map(|model| column(&|file| run_on(THREADS, file, &format!("milp --model {model}"), SECONDS)));
        let [didp, milp] = [didp, milp].map(|cell| cell.unwrap_or("no model".to_owned()));
        let milliseconds = || ours.iter().map(|run| 1e3 * run.number("seconds"));
        let (proven, typical, longest) = (proofs(&ours), geometric_mean(milliseconds()), largest(milliseconds()));
        println!("| {problem} | {name} | {proven}; {typical:.1} ms ({longest:.1}) | {cp_sat} | {didp} | {milp} |");
    }
}

fn cp_sat(problem: &str, file: &Path, seconds: f64) -> Measured {
    python(&format!("{}_cpsat.py", problem.replace('-', "_")), file, CP_SAT_WORKERS, seconds)
}

fn python(script: &str, file: &Path, threads: usize, seconds: f64) -> Measured {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers").join(script);
    let limits = format!("--threads {threads} --time-limit {}", time_limit(seconds));
    measure(Command::new("python3").arg(script).arg(file).args(limits.split(' ')))
}

/// A peer's schedule must be valid, and where both sides have a proof they must agree.
fn checked(theirs: Measured, file: &Path, ours: &Measured) -> Measured {
    if !theirs.result["schedule"].is_null() {
        let verdict = Instance::read(file).and_then(|instance| instance.check(&theirs.result)).expect("it is a result");
        let value = verdict.value.filter(|_| verdict.valid).expect("the schedule is valid");
        let agrees = serde_json::json!(value) == ours.result["value"];
        assert!(agrees || !(theirs.is_proven() && ours.is_proven()), "{}: the optima differ", file.display());
    }
    theirs
}

/// The peer's proofs, and how many times longer it takes: typically, and on the instance where we gain least. A time-out
/// counts as the limit, so the factor is then only a lower bound.
fn comparison(theirs: &[Measured], ours: &[Measured]) -> String {
    let seconds = |run: &Measured| if run.is_proven() { run.number("seconds") } else { time_limit(SECONDS) };
    let factors = || theirs.iter().zip(ours).map(|(theirs, ours)| seconds(theirs) / seconds(ours));
    let rounded = |factor: f64| format!("{factor:.*}", usize::from(factor < 10.0));
    let over = if proofs(theirs) < theirs.len() { "over " } else { "" };
    let least = factors().fold(f64::INFINITY, f64::min);
    format!("{}; {over}{}× ({}×)", proofs(theirs), rounded(geometric_mean(factors())), rounded(least))
}

fn proofs(runs: &[Measured]) -> usize {
    runs.iter().filter(|run| run.is_proven()).count()
}

fn geometric_mean(numbers: impl Iterator<Item = f64>) -> f64 {
    mean(numbers.map(f64::ln)).exp()
}
