//! Studies and their reports.

mod certificates;
mod outside;
mod page;
mod peers;
mod plans;
mod report;
mod resume;
mod running_shop;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{Desk, example};

const STUDY: [&str; 4] = ["study", "plan.toml", "-o", "out"];

/// A desk with `plan.toml`, and with `book.json`, whose optimum of 1434 is in `best.json`. NEH's 1565 is in `poor.json`.
fn desk_with(plan: &str) -> Desk {
    let desk = Desk::new();
    desk.write("plan.toml", plan);
    std::fs::copy(example("five-orders"), desk.path("book.json")).unwrap();
    desk.text(&["solve", "book.json", "--threads", "1", "-o", "best.json"]);
    desk.text(&["solve", "book.json", "--threads", "1", "--method", "neh", "-o", "poor.json"]);
    desk
}

/// Runs the study, and gives its counts.
fn study(desk: &Desk, flags: &[&str]) -> Value {
    desk.json(&[&STUDY, flags].concat())
}

fn runs(desk: &Desk) -> Vec<Value> {
    desk.json(&["report", "out"])["runs"].as_array().unwrap().clone()
}

/// The first of `entries` that is about `method`.
fn of<'a>(entries: &'a [Value], method: &str) -> &'a Value {
    entries.iter().find(|entry| entry["method"] == method).unwrap_or_else(|| panic!("no {method} in {entries:?}"))
}

fn result_files(desk: &Desk) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(desk.path("out/results")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == "json")).collect()
}

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Waits for the end of the process whose id a program wrote to `file`.
fn assert_ends(desk: &Desk, file: &str) {
    let id = desk.read(file);
    wait_until("the program has ended", || {
        // An orphan stays a zombie where nobody collects it.
        std::fs::read_to_string(format!("/proc/{}/stat", id.trim())).ok().is_none_or(|state| state.contains(") Z "))
    });
}
