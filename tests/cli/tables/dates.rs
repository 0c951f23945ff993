//! Calendar due dates, shifts and closed days.

use serde_json::{Value, json};

use super::words;
use crate::support::{Desk, example};

/// A Monday morning.
const START: &str = "--problem interleaved --objective max-lateness --time-unit h --plan-start 2027-01-04T06:00";

fn table(dates: &[&str]) -> String {
    let rows = dates.iter().enumerate().map(|(order, date)| format!("{order};X;1;{date}\n"));
    format!("order;product;qty;due\n{}", rows.collect::<String>())
}

fn dues(dates: &[&str], flags: &str) -> Value {
    let converted = Desk::new().converted(table(dates), &words(&format!("{START} {flags}")));
    converted["orders"].as_array().unwrap().iter().map(|order| order["due"].clone()).collect()
}

#[test]
fn a_day_is_due_at_its_end_in_every_spelling() {
    let days = [
        "2027-01-13",
        "2027/1/13",
        "13.01.2027",
        "13.1.27",
        "13/01/2027",
        "1/13/27",
        "20270113",
        "13012027",
        "13-JAN-27",
    ];
    for day in days.into_iter().chain(["Wed, January 13th, 2027", "2027-01-13 00:00:00", "2027-01-13T24:00"]) {
        assert_eq!(dues(&[day], ""), json!([234]), "{day}");
    }
    for moment in [
        "2027-01-13T14:30",
        "13.01.2027 14:30:00.000",
        "1/13/2027 2:30 PM",
        "202701131430",
        "2027-01-13 14:30:00 +0100",
    ] {
        assert_eq!(dues(&[moment], ""), json!([224.5]), "{moment}");
    }
    assert_eq!(dues(&["2027-01-05 00:00", "2027-01-05 12:00"], ""), json!([18, 30]));
}

#[test]
fn the_column_or_the_flag_says_whether_the_day_comes_first() {
    assert_eq!(dues(&["01/02/2027", "01/13/2027"], ""), json!([-30, 234]));
    assert_eq!(dues(&["01/02/2027"], "--date-order mdy"), json!([-30]));
    assert_eq!(dues(&["01/02/2027"], "--date-order dmy"), json!([690]));
    Desk::new().assert_table_refused(table(&["01/02/2027"]), &words(START), &["--date-order"]);
    Desk::new().assert_table_refused(table(&["13/01/2027", "01/13/2027"]), &words(START), &["all in one way"]);
}

#[test]
fn only_working_hours_count() {
    let dates = ["2026-12-31", "2027-01-06", "2027-01-09", "2027-01-11 10:00"];
    assert_eq!(dues(&dates, "--shifts Mon-Fri_06:00-14:00"), json!([-8, 24, 40, 44]));
    assert_eq!(
        dues(&dates, "--shifts Mon-Fri_06:00-14:00 --closed 2027-01-01,2027-01-05..2027-01-06"),
        json!([0, 8, 24, 28])
    );
    assert_eq!(dues(&dates, "--shifts Mon-Fri_06:00-14:00 --shifts Fri_22:00-06:00"), json!([-16, 24, 48, 52]));
}

#[test]
fn numbers_and_dates_are_not_taken_for_each_other() {
    let desk = Desk::new();
    assert_eq!(dues(&["20270105", "15000000", "31000000"], ""), json!([20270105, 15000000, 31000000]));
    desk.assert_table_refused(table(&["20270105", "20271345"]), &words(START), &["line 3", "no date"]);
    desk.assert_table_refused(table(&["31.02.2027"]), &words(START), &["line 2", "no day of the calendar"]);
    desk.assert_table_warned(table(&["46393", "46400"]), &words(START), "if they are dates");
    desk.assert_table_warned(table(&["27-01-06"]), &words(START), "before --plan-start");
}

#[test]
fn a_calendar_that_cannot_be_meant_is_refused() {
    for (flags, phrase) in [
        ("--shifts Mon-Fri_06:00-14:00", "needs --plan-start"),
        ("--plan-start 2027-01-04", "needs --time-unit"),
        ("--time-unit h --plan-start 2027-01-04T06:00+01:00", "without a zone"),
        ("--time-unit h --plan-start 2027-01-04 --shifts Mon-Fry_06:00-14:00", "is no shift"),
        ("--time-unit h --plan-start 2027-01-04 --closed 2027-02-30", "is no closed day"),
    ] {
        Desk::new().assert_table_refused(table(&["5"]), &words(flags), &[phrase]);
    }
}

#[test]
fn an_instance_file_keeps_its_calendar_or_takes_one() {
    let (desk, flags) =
        (Desk::new(), words("--time-unit h --plan-start 2027-01-08T06:00 --shifts Mon-Fri_06:00-14:00"));
    let converted = desk.converted("order,product,qty\nA,X,9\n", &flags);
    assert_eq!(converted["calendar"], json!({"start": "2027-01-08T06:00", "shifts": ["Mon-Fri 06:00-14:00"]}));
    desk.write("x.json", converted.to_string());
    assert!(desk.text(&["solve", "x.json"]).contains("9 h (2027-01-11 07:00)"));
    desk.assert_refused(&words("solve x.json --time-unit min"), &["its own `time_unit`"]);
    let text =
        desk.text(&words(&format!("solve {} --time-unit min --plan-start 2027-01-04T06:00", example("three-orders"))));
    assert!(text.contains(" min (2027-01-04 "), "{text}");
}

#[test]
fn months_have_their_names_in_many_languages() {
    for day in [
        "13. März 2027",
        "13-Mrz-27",
        "13 mars 2027",
        "mar, 13 de marzo de 2027",
        "13 марта 2027 г.",
        "13MAR2027",
        "2027年3月13日",
    ] {
        assert_eq!(dues(&[day], ""), json!([1650]), "{day}");
    }
    // `listopada` is November in Polish and October in Croatian, so the column's other months decide.
    assert_eq!(dues(&["1 listopada 2027", "4 stycznia 2027"], ""), dues(&["2027-11-01", "2027-01-04"], ""));
    assert_eq!(dues(&["1 listopada 2027", "4 siječnja 2027"], ""), dues(&["2027-10-01", "2027-01-04"], ""));
    for day in ["1 listopada 2027", "1 Marzipan 2027"] {
        Desk::new().assert_table_refused(table(&[day]), &words(START), &["name of a month"]);
    }
}

#[test]
fn the_hours_after_a_nights_break_belong_to_that_night() {
    for (hours, until_tuesday_morning, until_sunday) in [
        ("22:00-02:00,03:00-06:00", 7, 35),
        ("22:00-24:00,01:00-06:00", 7, 35),
        ("20:00-23:00,00:00-02:00,03:00-06:00", 8, 40),
        ("22:00-06:00,06:00-14:00", 17, 80),
        ("13:00-16:00,08:00-12:00", 7, 35),
    ] {
        let found = dues(&["2027-01-05 07:00", "2027-01-10 07:00"], &format!("--shifts Mon-Fri_{hours}"));
        assert_eq!(found, json!([until_tuesday_morning, until_sunday]), "{hours}");
    }
}

#[test]
fn a_calendar_flag_on_an_instance_file_is_taken_or_refused_by_its_cause() {
    let desk = Desk::new();
    desk.write("x.json", desk.converted(table(&["5"]), &words("--time-unit h")).to_string());
    let dated = desk.json(&words("convert x.json --plan-start 2027-01-04T06:00"));
    assert_eq!(dated["calendar"]["start"], "2027-01-04T06:00");
    desk.write("x.json", dated.to_string());
    for flag in ["--closed 2027-01-06", "--shifts 06:00-14:00", "--plan-start 2027-01-05"] {
        desk.assert_refused(&words(&format!("solve x.json {flag}")), &[words(flag)[0], "the file's own `calendar`"]);
    }
}
