//! A heading's unit, pattern or "per" is obeyed or refused.

use serde_json::json;

use super::words;
use crate::support::Desk;

fn table(header: &str, cells: &str) -> String {
    format!("order;product;qty;{header}\nA;X;1;{cells}\n")
}

#[test]
fn every_spelling_of_ninety_seconds_a_piece_is_converted() {
    let desk = Desk::new();
    for (header, cells) in [
        ("Pieces per hour", "40"),
        ("Output (pcs/h)", "40"),
        ("Run time (pcs/h)", "40"),
        ("Stück/Std", "40"),
        ("UPH", "40"),
        ("Units per 8 hours", "320"),
        ("Run time (min/100 pcs)", "150"),
        ("Run time per 1,000 (h)", "25"),
        ("Minutes per dozen", "18"),
        ("Seconds per piece", "90"),
        ("Unit time (min/kg)", "1,5"),
        ("Unit time;Base quantity", "9000;100"),
        ("Cycle time;Cavities", "360;4"),
        ("Time per batch (h);Batch size", "1;40"),
        ("Unit time;Batch size", "90;40"),
        ("Unit time (mm:ss)", "1:30"),
        ("Unit time (mm:ss)", "1:30:00"),
        ("Unit time (mm:ss)", "0:01:30"),
    ] {
        let converted = desk.converted(table(header, cells), &words("--time-unit s"));
        assert_eq!(converted["products"][0]["unit_time"], 90, "{header} {cells}");
    }
    let kept = desk.converted(table("Cycle time;Cavities", "360;4"), &words("--columns per="));
    assert_eq!(kept["products"][0]["unit_time"], 360);
}

#[test]
fn what_cannot_be_obeyed_is_refused() {
    for (header, cells, phrase) in [
        ("Run time (min/batch)", "3", "--columns per=NAME"),
        ("Run time (pcs/shift)", "300", "its scale is not known"),
        ("Run time (h/M)", "3", "its scale is not known"),
        ("Run time per order (min)", "3", "is not the time of one piece"),
        ("Due (YYYY-DD-MM)", "2027-05-01", "pattern that is not supported"),
        ("Due week", "2", "calendar weeks"),
        ("due_date_utc", "2027-01-05 14:00", "has a time zone"),
        ("Due (Europe/London)", "2027-01-05 14:00", "has a time zone"),
        ("Run time (pcs/h)", "0", "must be above zero"),
        ("Setup (pcs/h)", "3", "is a rate"),
        ("Setup (min/500)", "3", "only a unit time can"),
        ("Setup (mm:ss)", "1,30", "is no clock time"),
        ("Unit time;Base quantity", "3;0", "must be above zero"),
    ] {
        let flags = words("--time-unit s --plan-start 2027-01-04 --objective max-lateness");
        Desk::new().assert_table_refused(table(header, cells), &flags, &[phrase]);
    }
    Desk::new().assert_table_refused("order,product,Qty (thousands)\nA,X,2\n", &[], &["counts in 1000s"]);
}

#[test]
fn a_date_follows_the_flag_and_then_its_heading() {
    let desk = Desk::new();
    for (header, cell, flag) in [
        ("Due (YY-MM-DD)", "27-01-05", ""),
        ("Due date MM/DD/YYYY", "01/05/2027", ""),
        ("Due (YYMMDD)", "270105", ""),
        ("Due (MM.DD.YYYY)", "01.05.2027", ""),
        ("Due (JJ/MM/AAAA)", "05/01/2027", ""),
        ("Due (DD/MM/YYYY)", "01/05/2027", "--date-order mdy"),
        ("Due", "27/01/05", "--date-order ymd"),
        ("Due", "2027-01-05", "--date-order dmy"),
    ] {
        let flags = words(&format!("--time-unit h --plan-start 2027-01-04 --objective max-lateness {flag}"));
        assert_eq!(desk.converted(table(header, cell), &flags)["orders"][0]["due"], json!(48), "{header} {cell}");
    }
}
