//! Studies of a running shop: a second objective, and instances without a schedule.

use serde_json::json;

use super::{of, runs, study};
use crate::support::Desk;

#[test]
fn a_plan_takes_conditions_and_a_second_objective() {
    let desk = Desk::new();
    desk.write("t.csv", "order,product,qty,release\nA,X,1,100\nB,Y,1,\nC,X,1,\n");
    let instances = "{ files = 't.csv', objective = 'makespan', table = { setup = 5, mounted = 'Y', available = 2 } }";
    desk.write("plan.toml", format!("instances = {instances}\nmethods = {{ method = 'auto', then = 'total-setup' }}"));
    study(&desk, &[]);
    let runs = runs(&desk);
    let run = of(&runs, "auto then total-setup");
    assert_eq!([&run["value"], &run["then_value"], &run["then_status"]], [&json!(101), &json!(5), &json!("optimal")]);
}

#[test]
fn a_report_tells_proofs_of_infeasibility_from_true_and_false_claims() {
    let desk = Desk::new();
    desk.write("none.json", r#"{"status": "infeasible", "schedule": null}"#);
    desk.write("unsure.json", r#"{"status": "unknown", "schedule": null}"#);
    let plan = "methods = ['auto', { name = 'denier', command = 'cat none.json' }, { name = 'unsure', command = 'cat unsure.json' }]
        [[instances]]
        generate = 'job-based'
        size = '{deadline-slack}'
        grid = { orders = 3, products = 3, deadlines = 1, deadline-slack = [0, -90] }";
    desk.write("plan.toml", plan);
    study(&desk, &[]);
    let report = desk.json(&["report", "out"]);
    for (size, method, expected) in [
        ("-90", "auto", [1, 1, 0, 0]),
        ("-90", "denier", [1, 0, 1, 0]),
        ("-90", "unsure", [1, 0, 0, 1]),
        ("0", "auto", [0, 1, 0, 0]),
        ("0", "denier", [0, 0, 0, 1]),
    ] {
        let row = report["rows"].as_array().unwrap().iter().find(|row| row["size"] == size && row["method"] == method);
        let counts = ["infeasible", "proven", "claimed", "no_schedule"].map(|field| row.unwrap()[field].clone());
        assert_eq!(json!(counts), json!(expected), "{size} {method}");
    }
    assert!(report["cautions"].to_string().contains("disproves the bound or proof of 1 run"), "{}", report["cautions"]);
    assert!(runs(&desk).iter().any(|run| run["reason"].as_str().is_some_and(|reason| reason.contains("deadline"))));
    assert!(desk.text(&["report", "out"]).contains("infeasible"));
}
