//! Books like a planner's, whose orders want few products: `cargo bench --bench sparse -- [months] [sweep] [specialists] [PROBLEM…]`.
//!
//! Naming problems keeps a part to those. `LOTWISE_SECONDS` replaces a part's time limit.

mod common;

use std::path::PathBuf;

use common::{
    Measured, PROBLEMS, generate, largest, lotwise, mean, measure, percent_above, run_all, run_flags, run_on,
    run_parts, solve_unless_refused, summary,
};
use itertools::{Itertools, iproduct};

const THREADS: usize = 2;
/// A method wins if its value or its bound is better than `auto`'s by this part.
const CLEAR_MARGIN: f64 = 0.005;

fn main() {
    run_parts(&[("months", months), ("sweep", sweep), ("specialists", specialists)]);
}

fn problems() -> Vec<&'static str> {
    let named =
        PROBLEMS.into_iter().filter(|problem| std::env::args().any(|argument| argument == *problem)).collect_vec();
    if named.is_empty() { PROBLEMS.into() } else { named }
}

fn book(problem: &str, (orders, products): (usize, usize), lines: f64, seed: usize) -> PathBuf {
    generate(&format!(
        "{problem} --recipe sparse --orders {orders} --products {products} --lines {lines} --seed {seed}"
    ))
}

/// Ten books of each size, from a catalogue of 77 products, with the default model on HiGHS beside the first.
fn months() {
    for (problem, (orders, seconds)) in iproduct!(problems(), [(40, 3.0), (70, 5.0), (150, 5.0)]) {
        let files = (101..=110).map(|seed| book(problem, (orders, 77), 2.6, seed)).collect_vec();
        let runs = files.iter().map(|file| run_on(THREADS, file, "auto", seconds)).collect_vec();
        println!("{problem}, {orders} orders: {}", summary(&runs));
        let milp = solve_unless_refused(&files[0], &run_flags(THREADS, "milp", seconds));
        println!("  milp on the first: {}", milp.map_or("refused".to_owned(), |run| summary(&[run])));
    }
}

/// `auto` beside every other method with the same time, over sizes and densities.
fn sweep() {
    const SECONDS: f64 = 2.0;
    for (problem, size, lines) in iproduct!(problems(), [(20, 20), (50, 40), (150, 77)], [2.6, 6.0, 12.0]) {
        let file = book(problem, size, lines, 201);
        let auto = run_on(THREADS, &file, "auto", SECONDS);
        // Nothing beats a proof.
        let rivals = if auto.is_proven() { Vec::new() } else { rivals(problem) };
        let wins = rivals.iter().filter_map(|method| {
            advantage(&solve_unless_refused(&file, &run_flags(THREADS, method, SECONDS))?, &auto, method)
        });
        let wins = Some(wins.format("; ").to_string()).filter(|wins| !wins.is_empty());
        println!("{problem} {}x{}, {lines} lines: {}", size.0, size.1, summary(std::slice::from_ref(&auto)));
        println!("  beaten by: {}", wins.as_deref().unwrap_or("none"));
    }
}

/// Each problem's own searches beside the general ones, on one thread.
fn specialists() {
    for problem in problems() {
        let books = |size| (301..=310).map(|seed| book(problem, size, 2.6, seed)).collect_vec();
        let small = books(if ["flow-shop", "interleaved"].contains(&problem) { (8, 10) } else { (20, 20) });
        for method in ["exact", "labelling"] {
            println!("{problem}, {method}: {}", summary(&run_all(&small, method, 1.0)));
        }
        let [own, general] = ["heuristic", "annealing"].map(|method| run_all(&books((150, 77)), method, 1.0));
        let above = general.iter().zip(&own).map(|(it, own)| percent_above(it.number("value"), own.number("value")));
        println!("  annealing above heuristic by {:.2}% (most {:.2}%)", mean(above.clone()), largest(above));
    }
}

/// The methods that `lotwise methods` lists for total completion.
fn rivals(problem: &str) -> Vec<String> {
    let listing = measure(lotwise().args(["methods", "--json"])).result;
    let entry = listing["problems"].as_array().into_iter().flatten().find(|entry| entry["name"] == problem);
    let methods = entry.expect("the problem is listed")["methods"].as_array().expect("the methods are listed").iter();
    let serving = methods
        .filter(|method| method["objectives"].as_array().is_some_and(|all| all.contains(&"total-completion".into())));
    serving.filter_map(|method| method["name"].as_str()).filter(|&name| name != "auto").map(str::to_owned).collect()
}

fn advantage(rival: &Measured, auto: &Measured, method: &str) -> Option<String> {
    let gains = [
        ("value", 1.0 - rival.number("value") / auto.number("value")),
        ("bound", rival.number("bound") / auto.number("bound") - 1.0),
    ];
    let (what, gain) = gains.into_iter().find(|&(_, gain)| gain > CLEAR_MARGIN)?;
    Some(format!("{method}, whose {what} is {:.1}% better", 100.0 * gain))
}
