//! `auto` on two threads, on books with the conditions of a running shop:
//! `cargo bench --bench running_shop -- [releases] [deadlines] [under-way] [ties] [landing]`.
//!
//! `landing` runs the files `landing-*` of the folder in `LOTWISE_INSTANCES`, and compares with the last column of its `values.csv`.

mod common;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use common::{
    Measured, PROBLEMS, generate, largest, lotwise, mean, measure, outside_instances, published_value, run_on,
    run_parts, summary,
};
use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

const THREADS: usize = 2;
const ORDERS: usize = 70;

fn main() {
    run_parts(&[
        ("releases", releases),
        ("deadlines", deadlines),
        ("under-way", under_way),
        ("ties", ties),
        ("landing", landing),
    ]);
}

/// Ten sparse books with due dates over 10 to 60% of the work, each as `change` leaves it.
fn months(problem: &str, name: &str, change: impl Fn(&mut Value, &Path, &mut fastrand::Rng)) -> Vec<PathBuf> {
    let month = |seed: u64| {
        let size = format!("--recipe sparse --orders {ORDERS} --products 77 --due-dates 10..60");
        let file = generate(&format!("{problem} {size} --objective max-lateness --seed {seed}"));
        let mut book: Value = serde_json::from_slice(&std::fs::read(&file).expect("it was written")).expect("JSON");
        let file = file.with_extension(format!("{name}.json"));
        book["objective"] = json!("total-completion");
        let write = |book: &Value| std::fs::write(&file, book.to_string()).expect("the scratch folder is writable");
        write(&book);
        change(&mut book, &file, &mut fastrand::Rng::with_seed(seed));
        write(&book);
        file
    };
    (601..=610).map(month).collect()
}

fn auto(files: &[PathBuf], seconds: f64) -> Vec<Measured> {
    files.iter().map(|file| run_on(THREADS, file, "auto", seconds)).collect()
}

fn schedule(file: &Path, flags: &str) -> Vec<Value> {
    let result = measure(lotwise().arg("solve").arg(file).args(["--json", "--quiet"]).args(flags.split_whitespace()));
    result.result["schedule"]["sequence"].as_array().expect("there is a schedule").clone()
}

fn completions(schedule: &[Value]) -> HashMap<&Value, &Value> {
    schedule.iter().map(|operation| (&operation["order"], &operation["end"])).collect()
}

fn mount(book: &mut Value, rng: &mut fastrand::Rng) {
    book["mounted"] = book["products"][rng.usize(..book["products"].as_array().map_or(0, Vec::len))]["id"].clone();
}

/// A product is mounted, and a third of the orders are released at some time up to their due dates.
fn release_a_third(book: &mut Value, rng: &mut fastrand::Rng) {
    mount(book, rng);
    for order in rng.choose_multiple(0..ORDERS, ORDERS / 3) {
        let order = &mut book["orders"][order];
        order["release"] = json!(rng.i64(0..=order["due"].as_i64().expect("a due date")));
    }
}

fn releases() {
    for problem in PROBLEMS {
        let files = months(problem, "releases", |book, _, rng| release_a_third(book, rng));
        println!("{problem}: {}", summary(&auto(&files, 2.0)));
    }
}

/// Besides releases, a third of the orders have a deadline at their completion in a good schedule.
fn deadlines() {
    for problem in PROBLEMS {
        let files = months(problem, "deadlines", |book, file, rng| {
            release_a_third(book, rng);
            std::fs::write(file, book.to_string()).expect("the scratch folder is writable");
            let good = schedule(file, "--time-limit 0.5");
            for order in rng.choose_multiple(0..ORDERS, ORDERS / 3) {
                let order = &mut book["orders"][order];
                order["deadline"] = completions(&good)[&order["id"]].clone();
            }
        });
        let found = auto(&files, 1.0).iter().filter(|run| run.number("value").is_finite()).count();
        println!("{problem}: a schedule for {found} of {}", files.len());
    }
}

/// A product is mounted and five random operations are frozen, beside the same books without either.
fn under_way() {
    for problem in PROBLEMS {
        let files = months(problem, "under-way", |book, file, rng| {
            let frozen = rng.choose_multiple(schedule(file, "--time-limit 0.05"), 5);
            book["frozen"] = frozen.iter().map(|it| json!({"order": it["order"], "product": it["product"]})).collect();
            mount(book, rng);
        });
        println!("{problem}, plain: {}", summary(&auto(&months(problem, "plain", |_, _, _| {}), 2.0)));
        println!("{problem}, under way: {}", summary(&auto(&files, 2.0)));
    }
}

/// Late orders in plans for maximum lateness: of `exact`, which ignores ties, of `auto`, and with a second objective.
fn ties() {
    for (problem, flags) in iproduct!(PROBLEMS, ["--method exact", "--method auto", "--then weighted-throughput"]) {
        let late = |file: &PathBuf| {
            let book: Value = serde_json::from_slice(&std::fs::read(file).expect("it was written")).expect("JSON");
            let plan = schedule(file, &format!("--objective max-lateness --time-limit 0.5 {flags}"));
            let ends = completions(&plan);
            let orders = book["orders"].as_array().into_iter().flatten();
            orders.filter(|order| ends[&order["id"]].as_f64() > order["due"].as_f64()).count() as f64
        };
        let late = months(problem, "plain", |_, _, _| {}).iter().map(late).collect_vec();
        println!("{problem} {flags}: {:.1} late orders (most {})", mean(late.clone()), largest(late));
    }
}

fn landing() {
    for size in [25, 50, 75, 100] {
        let files = outside_instances(&format!("landing-alp_n{size}_r1_"));
        let runs = auto(&files, 10.0);
        let reached = runs.iter().zip(&files).filter(|(run, file)| run.number("value") <= published_value(file));
        println!("{size} orders: {} at the published value; {}", reached.count(), summary(&runs));
    }
}
