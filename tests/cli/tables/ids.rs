//! Ids stay what they were, and those that may be one are pointed out.

use super::words;
use crate::support::Desk;

#[test]
fn a_bare_id_is_the_text_that_the_file_has() {
    let desk = Desk::new();
    desk.write(
        "x.json",
        r#"{"format": 1, "problem": "casting", "ovens": 1, "oven_time": 10, "furnaces": 1, "pot_life": 4,
            "pot_change_time": 0, "patterns": [{"id": 1E2, "rows": [[12E3, "12e+3"]]}],
            "jobs": [{"id": 1E0, "time": 1E0, "grate": 12E3}, {"id": 1e0, "time": 1, "grate": "12E3"}]}"#,
    );
    // Both jobs need the one cell, so they are heated one after the other.
    let result = desk.json(&words("solve x.json --certificate proof.json"));
    assert_eq!((result["value"].as_i64(), result["certified_bound"].as_i64()), (Some(21), Some(21)));
    assert_eq!(desk.json(&["convert", "x.json"])["jobs"][0]["id"], "1E0");
}

#[test]
fn an_id_with_a_nul_comes_back_from_every_table() {
    let desk = Desk::new();
    let orders = ["a\0b", "a␀b", "\0␛␀", "=␀"].map(|id| serde_json::json!({"id": id, "quantities": {"X": 1}}));
    let book = serde_json::json!({"format": 1, "problem": "job-based", "products": [{"id": "X"}], "orders": orders});
    desk.write("x.json", book.to_string());
    for table in ["s.csv", "s.tsv", "s.xlsx"] {
        desk.text(&["solve", "x.json", "-o", table]);
        assert_eq!(desk.json(&["check", "x.json", table])["valid"], true, "{table}");
    }
}

#[test]
fn ids_that_differ_only_by_zeros_or_punctuation_are_pointed_out() {
    let desk = Desk::new();
    for (first, second, are_alike) in [
        ("004711", "4711", true),
        ("4711.0", "4711", true),
        ("AB-12", "ab12", true),
        ("P01", "P1", true),
        ("P10", "P1", false),
        ("1-11", "11-1", false),
        ("100", "10", false),
        ("A+", "A", false),
    ] {
        desk.converted(format!("order,product\nA,{first}\nA,{second}\n"), &[]);
        assert_eq!(desk.table_warnings(&[]).contains("look alike"), are_alike, "{first} {second}");
    }
}

#[test]
fn lines_with_numbers_of_their_own_are_no_repeats() {
    let desk = Desk::new();
    for (second, is_repeat) in [("10", true), ("20", false)] {
        desk.converted(format!("order,line,product,qty\nA,10,X,5\nA,{second},X,5\n"), &[]);
        assert_eq!(desk.table_warnings(&[]).contains("1 repeated line"), is_repeat);
    }
}
