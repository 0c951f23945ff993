//! The flow shop through the command line.

use serde_json::json;

use crate::support::{Desk, example};

#[test]
fn a_proven_schedule_is_written_checked_and_drawn() {
    let (desk, file) = (Desk::new(), example("two-machines"));
    let result = desk.json(&["solve", &file, "--gantt", "chart.svg"]);
    assert_eq!(
        [&result["status"], &result["value"], &result["bound"]],
        [&json!("optimal"), &json!(4579), &json!(4579)]
    );
    desk.write("result.json", result.to_string());
    assert_eq!(desk.json(&["check", &file, "result.json"])["value"], 4579);
    assert!(["Machine 1", "Machine 2"].iter().all(|lane| desk.read("chart.svg").contains(lane)));
}

#[test]
fn the_phases_are_reported_in_the_users_units() {
    let desk = Desk::new();
    let document = json!({"format": 1, "problem": "flow-shop",
        "products": [{"id": "P", "setup": [0, 1.5], "unit_time": [2.5, 0.5]}], "orders": [{"id": "O", "quantities": {"P": 1}}]});
    desk.write("book.json", document.to_string());
    let result = desk.json(&["solve", "book.json", "--method", "tabu"]);
    assert_eq!(result["details"], json!({"phase_1": 4.5, "phase_2": 4.5, "phase_3": 4.5, "phase_4": 4.5}));
    assert!(result["bound"].is_null());
}

#[test]
fn each_model_serves_each_of_its_methods() {
    let (desk, file) = (Desk::new(), example("two-machines-small"));
    for (model, method) in itertools::iproduct!(["idle-time", "lot-streaming"], ["milp", "lp"]) {
        let bound = desk.json(&["solve", &file, "--method", method, "--model", model])["bound"].as_i64().unwrap();
        assert!(bound <= 140 && (bound == 140 || method == "lp"), "{model} {method}: {bound}");
    }
}

#[test]
fn a_large_book_gets_a_schedule_and_a_bound_without_a_proof() {
    let desk = Desk::new();
    desk.text(&["generate", "flow-shop", "--orders", "150", "--products", "200", "-o", "book.json"]);
    let result = desk.json(&["solve", "book.json", "--time-limit", "2", "--threads", "1"]);
    assert_eq!(result["status"], "feasible");
    assert!(result["bound"].as_i64().unwrap() < result["value"].as_i64().unwrap());
}

#[test]
fn separate_demand_needs_enough_products() {
    let arguments = ["generate", "flow-shop", "--demand", "separate", "--orders", "5", "--products", "4"];
    Desk::new().assert_refused(&arguments, &["a product for each order"]);
}
