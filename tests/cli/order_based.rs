//! Order-based processing through the command line, with `compare` and the network's export.

use itertools::{Itertools, iproduct};
use serde_json::{Value, json};

use crate::support::{Desk, ROOT, example};

fn two_pairs() -> String {
    format!("{ROOT}/models/order-based/two-pairs.json")
}

/// One field of each row of a comparison.
fn column(comparison: &Value, field: &str) -> Value {
    comparison["results"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn a_proven_schedule_is_written_and_checked_for_each_objective() {
    let (desk, file) = (Desk::new(), example("seven-parts"));
    for (objective, optimum) in [("total-completion", 1187), ("makespan", 362)] {
        let result = desk.json(&["solve", &file, "--objective", objective]);
        assert_eq!(json!([result["status"], result["value"], result["bound"]]), json!(["optimal", optimum, optimum]));
        desk.write("result.json", result.to_string());
        assert_eq!(desk.json(&["check", &file, "result.json", "--objective", objective])["value"], optimum);
    }
}

#[test]
fn each_model_takes_its_warm_start() {
    let (desk, file) = (Desk::new(), example("three-parts"));
    let objectives = [("total-completion", 74), ("makespan", 39)];
    for (model, (objective, optimum)) in iproduct!(["position", "appendix-a", "shortest-path"], objectives) {
        let result = desk.json(&["solve", &file, "--method", "milp", "--model", model, "--objective", objective]);
        let found = json!([result["status"], result["value"], result["details"]["start_accepted"]]);
        assert_eq!(found, json!(["optimal", optimum, true]), "{model} for {objective}");
    }
}

#[test]
fn the_other_objectives_property_is_warned_of() {
    let arguments = ["solve", &example("three-parts"), "--model", "appendix-a", "--set", "property-2=on"];
    let result = Desk::new().json(&arguments);
    assert_eq!(result["warnings"], json!(["`property-2` has no effect on `total-completion`"]));
}

#[test]
fn branch_and_price_logs_its_effort() {
    let desk = Desk::new();
    let log = desk.run(&["solve", &example("seven-parts"), "--method", "branch-and-price", "--verbose"]).stderr;
    for word in ["nodes", "columns", "master", "pricing", "bound 1187"] {
        assert!(log.contains(word), "no {word:?} in {log}");
    }
}

#[test]
fn a_large_book_gets_a_checked_schedule_and_a_bound() {
    let desk = Desk::new();
    desk.text(&["generate", "order-based", "--orders", "1000", "--products", "200", "-o", "book.json"]);
    let result = desk.json(&["solve", "book.json", "--time-limit", "2", "--threads", "1"]);
    assert!(result["bound"].as_i64().unwrap() <= result["value"].as_i64().unwrap());
    desk.write("result.json", result.to_string());
    assert_eq!(desk.json(&["check", "book.json", "result.json"])["value"], result["value"]);
}

#[test]
fn the_network_is_written_as_dot() {
    let desk = Desk::new();
    desk.text(&["export", &two_pairs(), "--model", "shortest-path", "-o", "network.dot"]);
    let network = desk.read("network.dot");
    let (arcs, nodes): (Vec<_>, Vec<_>) =
        network.lines().filter(|line| line.contains("label")).partition(|line| line.contains("->"));
    // Four positions of eight operations, each with arcs to the six of other orders.
    assert_eq!((nodes.len(), arcs.len()), (2 + 4 * 8, 8 + 3 * 8 * 6 + 8));
    let costs = arcs.iter().map(|arc| arc.split('"').nth(1).unwrap()).unique().sorted().collect_vec();
    assert_eq!(costs, ["0", "12", "22"]);
}

#[test]
fn names_stay_text_in_the_network() {
    let desk = Desk::new();
    let book = json!({"format": 1, "problem": "order-based", "products": [{"id": "a&b\\", "unit_time": 0.5}],
        "orders": [{"id": "x\" ]; }", "quantities": {"a&b\\": 3}}]});
    desk.write("book.json", book.to_string());
    desk.text(&["export", "book.json", "--model", "shortest-path", "-o", "network.dot"]);
    let network = desk.read("network.dot");
    assert!(network.contains(r#""1: x\" ]; }, last a&amp;b\\""#) && network.contains("\"1.5\""), "{network}");
}

#[test]
fn only_a_network_is_written_as_dot() {
    let (desk, file) = (Desk::new(), two_pairs());
    desk.assert_refused(&["export", &file, "--model", "position", "-o", "a.dot"], &["no network", "shortest-path"]);
    desk.assert_refused(&["export", &file, "--model", "shortest-path", "--relax", "-o", "a.dot"], &["--relax"]);
    assert!(!desk.path("a.dot").exists());
}

#[test]
fn compare_solves_one_book_in_four_ways() {
    let (desk, file) = (Desk::new(), example("three-orders"));
    let comparison = desk.json(&["compare", &file]);
    let ways = json!(["order-based", "order-based without saving", "job-based", "interleaved"]);
    assert_eq!(column(&comparison, "name"), ways);
    for field in ["value", "bound"] {
        assert_eq!(column(&comparison, field), json!([375, 405, 370, 365]));
    }
    assert_eq!(comparison["results"][1]["difference_percent"].as_f64(), Some(8.0));
    let table = desk.text(&["compare", &file]);
    assert!(["+8.00%", "-1.33%", "-2.67%"].iter().all(|difference| table.contains(difference)), "{table}");
}

#[test]
fn compare_takes_the_makespan_in_all_four_ways() {
    let comparison = Desk::new().json(&["compare", &two_pairs()]);
    assert_eq!((column(&comparison, "value"), &comparison["skipped"]), (json!([68, 88, 48, 48]), &json!([])));
}

#[test]
fn compare_without_time_still_has_a_value_for_each_way() {
    let desk = Desk::new();
    desk.text(&["generate", "order-based", "--orders", "30", "--products", "20", "-o", "book.json"]);
    let values = column(&desk.json(&["compare", "book.json", "--time-limit", "0"]), "value");
    let values = values.as_array().unwrap().iter().map(|value| value.as_i64().unwrap()).collect_vec();
    assert_eq!(values.iter().min(), values.last(), "interleaving allows every other way's schedule");
}

#[test]
fn compare_measures_a_negative_lateness_and_a_maximised_throughput_the_right_way_round() {
    let desk = Desk::new();
    let order = |id: &str| json!({"id": id, "quantities": {"P": 1}, "due": 32});
    let book = json!({"format": 1, "problem": "order-based", "products": [{"id": "P", "setup": 10}], "orders": [order("A"), order("B")]});
    desk.write("book.json", book.to_string());
    let comparison = desk.json(&["compare", "book.json", "--objective", "max-lateness"]);
    assert_eq!(column(&comparison, "value"), json!([-20, -10, -20, -20]));
    assert_eq!(comparison["results"][1]["difference_percent"].as_f64(), Some(50.0));

    let flags = ["--orders", "30", "--products", "20", "--objective", "weighted-throughput", "-o", "book.json"];
    desk.text(&[&["generate", "order-based"], &flags[..]].concat());
    let values = column(&desk.json(&["compare", "book.json", "--time-limit", "0"]), "value");
    let values = values.as_array().unwrap().iter().map(|value| value.as_i64().unwrap()).collect_vec();
    assert_eq!(values.iter().max(), values.last(), "interleaving allows every other way's schedule");
}

#[test]
fn compare_refuses_what_the_ways_do_not_share() {
    let desk = Desk::new();
    desk.assert_refused(&["compare", &example("two-machines")], &["one machine", "flow-shop"]);
}

#[test]
fn compare_takes_changeovers_in_every_way() {
    let desk = Desk::new();
    let mut book = json!({"format": 1, "problem": "interleaved", "products": [{"id": "P"}, {"id": "Q"}],
        "orders": [{"id": "O", "quantities": {"P": 1, "Q": 1}}]});
    book["changeovers"] = json!([{"from": "P", "to": "Q", "time": 2}, {"from": "Q", "to": "P", "time": 3}]);
    desk.write("book.json", book.to_string());
    let comparison = desk.json(&["compare", "book.json"]);
    assert_eq!(comparison["results"].as_array().unwrap().iter().map(|row| &row["value"]).collect_vec(), [4; 4]);
}

#[test]
fn a_sparse_month_and_a_weighted_book_are_proven() {
    let desk = Desk::new();
    for recipe in ["--recipe sparse --orders 40 --products 60", "--objective weighted-completion --orders 30"] {
        desk.text(&format!("generate order-based {recipe} -o book.json").split(' ').collect_vec());
        let result = desk.json(&["solve", "book.json", "--time-limit", "600"]);
        assert_eq!(result["status"], "optimal", "{recipe}");
        desk.write("result.json", result.to_string());
        assert_eq!(desk.json(&["check", "book.json", "result.json"])["value"], result["value"]);
    }
}

#[test]
fn orders_of_one_operation_have_one_optimum_under_three_rules() {
    let desk = Desk::new();
    let products = (0..40).map(|id| json!({"id": id, "setup": id % 3, "unit_time": 1 + id * 7 % 19})).collect_vec();
    let order =
        |id: u32| json!({"id": id, "quantities": {id.to_string(): 1}, "due": id * 37 % 250, "weight": id * 5 % 11});
    let mut values = Vec::new();
    for problem in ["job-based", "order-based", "interleaved"] {
        let book = json!({"format": 1, "problem": problem, "objective": "weighted-tardiness",
            "products": products, "orders": (0..40).map(order).collect_vec()});
        desk.write("book.json", book.to_string());
        for method in ["auto", "exact"] {
            let result = desk.json(&["solve", "book.json", "--method", method, "--time-limit", "600"]);
            assert_eq!(result["status"], "optimal", "{method} on {problem}");
            values.push(result["value"].as_i64().unwrap());
        }
    }
    assert!(values[0] > 0 && values.iter().all_equal(), "{values:?}");
}
