//! Generated books of a running shop: their certificates, charts and summaries.

use itertools::iproduct;
use serde_json::{Value, json};

use crate::support::Desk;

const PROBLEMS: [&str; 4] = ["job-based", "order-based", "flow-shop", "interleaved"];
const CONDITIONS: [&str; 8] = [
    "--releases 0.4",
    "--deadlines 0.4",
    "--undated 0.4",
    "--changeovers 0..90",
    "--forbidden 0.4",
    "--mounted on",
    "--available 15",
    "--frozen 2",
];

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Writes `book.json`.
fn generate(desk: &Desk, flags: &str) -> Value {
    desk.text(&words(&format!("generate {flags} --recipe sparse -o book.json")));
    serde_json::from_str(&desk.read("book.json")).unwrap()
}

#[test]
fn a_flag_of_generate_adds_its_condition_and_changes_nothing_else() {
    let (desk, base) = (Desk::new(), "flow-shop --objective max-lateness --seed 3");
    let (plain, all) = (generate(&desk, base), generate(&desk, &format!("{base} {}", CONDITIONS.join(" "))));
    let column = |book: &Value, field: &str| {
        Vec::from_iter(book["orders"].as_array().unwrap().iter().map(|it| it[field].clone()))
    };
    let count = |field| column(&all, field).iter().filter(|it| !it.is_null()).count();
    assert_eq!(["release", "deadline", "due"].map(count), [4, 4, 6]);
    assert_eq!((&all["available"], all["frozen"].as_array().unwrap().len()), (&json!(15), 2));
    assert!(all["mounted"].is_string() && all["changeovers"].as_array().unwrap().len() == 90);
    assert!(all["changeovers"].to_string().contains("forbidden"));
    assert_eq!((&plain["products"], column(&plain, "quantities")), (&all["products"], column(&all, "quantities")));
    assert_eq!(column(&generate(&desk, &format!("{base} --releases 0.4")), "release"), column(&all, "release"));
    desk.assert_refused(&words("generate job-based --frozen 999"), &["`frozen` must be at most"]);
}

#[test]
fn small_books_with_every_condition_get_certified_optima() {
    let (desk, all) = (Desk::new(), CONDITIONS.join(" "));
    let objectives = ["total-completion", "weighted-tardiness", "max-lateness", "weighted-throughput", "total-setup"];
    for (seed, (problem, objective)) in iproduct!(PROBLEMS, objectives).enumerate() {
        generate(
            &desk,
            &format!("{problem} --orders 5 --products 4 --lines 2 --objective {objective} {all} --seed {seed}"),
        );
        let result = desk.json(&words("solve book.json --threads 1 --certificate proof.json"));
        let verdict = desk.json(&words("verify book.json proof.json"));
        assert_eq!((&verdict["optimal"], &verdict["value"]), (&json!(true), &result["value"]), "{problem} {objective}");
    }
}

#[test]
fn a_large_book_gets_a_certified_bound_from_a_rule_that_takes_it() {
    let desk = Desk::new();
    for (problem, condition) in
        iproduct!(PROBLEMS, ["--releases 0.4", "--mounted on --changeovers 0..90", "--frozen 2"])
    {
        generate(&desk, &format!("{problem} --orders 30 {condition}"));
        let result = desk.json(&words("solve book.json --threads 1 --time-limit 0.6 --certificate proof.json"));
        let verdict = desk.json(&words("verify book.json proof.json"));
        assert_eq!(verdict["bound"], result["certified_bound"], "{problem} {condition}");
        assert!(verdict["bound"].as_f64() > Some(0.0), "{problem} {condition}");
    }
}

#[test]
fn the_summary_the_orders_and_the_charts_show_the_conditions() {
    let desk = Desk::new();
    let book = json!({"format": 1, "problem": "interleaved", "mounted": "bolt", "available": 15,
        "frozen": [{"order": "A", "product": "bolt"}], "products": [{"id": "bolt", "setup": 10}, {"id": "pin", "setup": 5}],
        "orders": [{"id": "A", "quantities": {"bolt": 4}, "deadline": 25}, {"id": "B", "quantities": {"pin": 3}, "release": 30}]});
    desk.write("book.json", book.to_string());
    let summary = desk.text(&words("solve book.json --gantt chart.svg --orders orders.csv"));
    assert!(
        summary.contains("1 release date, 1 deadline, 1 frozen operation, bolt is mounted, available from 15"),
        "{summary}"
    );
    assert_eq!(
        desk.read("orders.csv"),
        "order,completion,due,lateness,weight,release,deadline\nA,19,,,1,,25\nB,33,,,1,30,\n"
    );
    let picture = desk.read("chart.svg");
    // Each mark is in its order's row and in the legend.
    assert_eq!(["release", "deadline"].map(|mark| picture.matches(&format!("class=\"{mark}\"")).count()), [2, 2]);
    assert!(picture.contains("not available: 0 to 15") && picture.contains("bolt for A, frozen: 15 to 19"));
    desk.text(&words("solve book.json --gantt chart.html"));
    let page = desk.read("chart.html");
    assert!(
        page.contains(r#""release":30.0"#) && page.contains(r#""deadline":25.0"#) && page.contains("</svg>frozen<")
    );
}

#[test]
fn the_list_of_methods_says_which_take_a_running_shop() {
    let desk = Desk::new();
    for problem in PROBLEMS {
        let text = desk.text(&["methods", "--problem", problem]);
        let (_, taking) = text.split_once("a running shop (").unwrap();
        assert!(["auto", "exact", "heuristic", "milp"].iter().all(|method| taking.contains(method)), "{taking}");
    }
    assert!(!desk.text(&["methods", "--problem", "casting"]).contains("a running shop ("));
}
