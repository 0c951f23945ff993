//! The report's page as a browser lays it out. `make test-page` installs Chromium and runs this.

use std::process::Command;

use serde_json::{Value, json};

use super::{desk_with, study};

/// Many methods, a long name and a failure: all that crowds a page.
const PLAN: &str = r#"
seeds = 2
methods = [
    "auto", "neh", "tabu", "own-lots", "weights", { command = "false" },
    { method = "tabu", name = "A tabu search with a WIDE and very long name, as people write", set = { iterations = 1 } },
]
[[instances]]
generate = "job-based"
grid = { orders = [5, 10], products = [5, 10] }
count = 2
"#;

#[test]
#[ignore = "needs Chromium"]
fn the_page_fetches_nothing_and_no_label_is_cut_off_or_covered() {
    let desk = desk_with(PLAN);
    study(&desk, &[]);
    let page = desk.text(&["report", "out", "--format", "html"]);
    desk.write("page.html", page.replace("</body>", &format!("<script>{}</script></body>", include_str!("page.js"))));
    for width in [1400, 500] {
        let mut browser = Command::new("chromium");
        browser.args(["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]);
        browser.args(["--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"]);
        // Chromium has no sandbox for root, and will not start unless that is acknowledged.
        browser.args((Command::new("id").arg("-u").output().unwrap().stdout == b"0\n").then_some("--no-sandbox"));
        browser.arg(format!("--user-data-dir={}", desk.path("profile").display()));
        browser.arg(format!("--window-size={width},900")).arg("--dump-dom").arg(desk.path("page.html"));
        let output = browser.output().expect("Chromium is on PATH");
        let dom = String::from_utf8(output.stdout).unwrap();
        let body = dom.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
        let (measured, _) = body.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        let measured: Value = serde_json::from_str(measured).unwrap();
        assert_eq!(measured["faults"], json!([]), "at a width of {width}");
        assert!(measured["plots"].as_u64() >= Some(7), "{measured}");
    }
}
