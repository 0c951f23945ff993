//! Files saved in format 1 open in every later release. Never write those under `format_1/` anew.

use serde_json::json;

use crate::support::Desk;

fn desk() -> Desk {
    Desk::with_copy_of("tests/cli/format_1/.")
}

#[test]
fn instances_and_results_open() {
    let desk = desk();
    for (name, value) in [("book", 370), ("foundry", 21)] {
        let (instance, result) = (format!("{name}.json"), format!("{name}-result.json"));
        assert_eq!(desk.json(&["check", &instance, &result]), json!({"valid": true, "value": value, "violations": []}));
        assert!(serde_json::from_str::<lotwise::Solution>(&desk.read(&result)).is_ok());
    }
}

#[test]
fn a_study_folder_opens() {
    let report = desk().json(&["report", "study"]);
    let values: Vec<_> = report["runs"].as_array().unwrap().iter().map(|run| run["value"].clone()).collect();
    assert_eq!(values, [370, 440]);
}
