//! Units of time, durations and rounding.

use serde_json::json;

use super::words;
use crate::support::Desk;

#[test]
fn every_spelling_of_ninety_minutes_is_converted() {
    let desk = Desk::new();
    for (header, cells) in [
        ("Setup", "90"),
        ("Setup (h)", "1,5"),
        ("Setup in sec", "5400"),
        ("SetupHours", "1,5"),
        ("Setup\n;;;h", "1,5"),
        ("Setup;Unit", "1,5;H"),
        ("Setup;Time unit", "5400;s"),
        ("Setup", "1:30:00"),
        ("Setup (h)", "01:30"),
        ("Setup (mm:ss)", "90:00"),
        ("Setup", "1,5 h"),
        ("Setup", "1h 30m"),
        ("Setup", "PT1H30M"),
        ("Setup", "0 days 01:30:00"),
    ] {
        let converted =
            desk.converted(format!("order;product;qty;{header}\nA;X;1;{cells}\n"), &words("--time-unit min"));
        assert_eq!(
            (&converted["products"][0]["setup"], &converted["time_unit"]),
            (&json!(90), &json!("min")),
            "{header} {cells}"
        );
    }
}

#[test]
fn a_doubtful_unit_is_never_guessed_in_silence() {
    let desk = Desk::new();
    let table = |rest: &str| format!("order,product,qty,{rest}\n");
    desk.assert_table_refused(table("setup\nA,X,1,0:30:00"), &[], &["line 2", "--time-unit"]);
    desk.assert_table_refused(table("setup,unit time\n,,pcs,min,s\nA,X,1,2,3"), &[], &["minutes", "--time-unit"]);
    desk.assert_table_refused(table("setup,setup unit\nA,X,1,2,h\nA,Y,1,2,min"), &[], &["hours", "--time-unit"]);
    desk.assert_table_warned(table("setup\nA,X,1,1:30"), &words("--time-unit s"), "as hours and minutes");
    desk.assert_table_warned(table("setup (min)\nA,X,1,20"), &words("--time-unit h"), "became 0.333333");
}

#[test]
fn noise_goes_in_silence_and_other_decimals_with_a_warning() {
    let desk = Desk::new();
    for (written, value, is_warned) in [
        ("3.3000000000000003", 3.3, false),
        ("0.9999999999999999", 1.0, false),
        ("0.1000000000000000055511151231257827", 0.1, false),
        ("0.333333333333333", 0.333333, true),
        ("0.6666667", 0.666667, true),
    ] {
        desk.write("t.csv", format!("order,product,qty,setup,unit time\nA,X,{written},0,1\n"));
        let products = format!(r#""products": [{{"id": "X", "setup": {written}, "unit_time": 0}}]"#);
        desk.write("t.json", format!(r#"{{"format": 1, "problem": "job-based", {products}, "orders": [{{"id": "A", "quantities": {{"X": 1}}}}]}}"#));
        for file in ["t.csv", "t.json"] {
            let result = desk.json(&["solve", file]);
            assert_eq!(result["value"].as_f64(), Some(value), "{file} {written}");
            assert_eq!(result["warnings"].to_string().contains("six decimals"), is_warned, "{file} {written}");
        }
    }
    desk.write("t.csv", "order,product,qty\nA,X,3.3\n");
    desk.write("s.json", r#"[{"order": "A", "product": "X", "end": 3.3000000000000003}]"#);
    assert_eq!(desk.json(&["check", "t.csv", "s.json"])["valid"], true);
}
