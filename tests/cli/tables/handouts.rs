//! What a planner hands out: the summary, the two tables and the workbook.

use calamine::{Data, Reader};

use super::words;
use crate::support::Desk;

/// The best sequence is A's bolts, then B's nuts, for each objective. Its times were worked out on paper.
const LINES: &str = "order,product,qty,due,weight\n007,Bolt,6,2027-01-08 12:00,3\nB,Nut; zinc,14,2027-01-12,1\n";
const SOLVE: &str =
    "solve t.csv --setup 2 --unit-time 1 --time-unit h --plan-start 2027-01-08T06:00 --shifts Mon-Fri_06:00-14:00";

fn solved(flags: &str) -> (Desk, String) {
    let desk = Desk::new();
    desk.write("t.csv", LINES);
    let text = desk.text(&words(&format!("{SOLVE} {flags}")));
    (desk, text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
}

#[test]
fn the_summary_answers_a_planner_whatever_the_objective() {
    for objective in ["total-completion", "max-lateness"] {
        let (_, text) = solved(&format!("--problem interleaved --objective {objective}"));
        for line in [
            "finish 24 h (2027-01-12 14:00)",
            "mean completion 16 h",
            "setups 2, taking 4 h in total",
            "late orders 1 of 2: 007 by 2 h",
            "lot setup from start end",
            "Nut; zinc 8 10 24",
        ] {
            assert!(text.contains(line), "no {line:?} in {text}");
        }
    }
}

#[test]
fn the_tables_have_times_and_dates_on_the_right_side_of_each_pause() {
    let (desk, _) = solved("-o s.csv --orders o.csv");
    assert_eq!(
        desk.read("s.csv"),
        "order,product,start,end,quantity,setup,order_completion,start_date,end_date\n\
         '007,Bolt,2,8,6,2,8,2027-01-08 08:00:00,2027-01-08 14:00:00\n\
         B,Nut; zinc,10,24,14,2,24,2027-01-11 08:00:00,2027-01-12 14:00:00\n"
    );
    assert_eq!(
        desk.read("o.csv"),
        "order,completion,due,lateness,weight,completion_date,due_date\n\
         '007,8,6,2,3,2027-01-08 14:00:00,2027-01-08 12:00:00\n\
         B,24,24,0,1,2027-01-12 14:00:00,2027-01-12 14:00:00\n"
    );
    desk.assert_refused(&words("solve t.csv --orders o.json"), &["o.json", ".csv"]);
}

#[test]
fn the_workbook_has_both_tables_and_a_summary_with_ids_as_text() {
    let (desk, _) = solved("-o s.xlsx");
    let mut workbook = calamine::open_workbook_auto(desk.path("s.xlsx")).unwrap();
    assert_eq!(workbook.sheet_names(), ["Schedule", "Orders", "Summary", "Input"]);
    let [schedule, orders, summary] =
        ["Schedule", "Orders", "Summary"].map(|name| workbook.worksheet_range(name).unwrap());
    assert_eq!(schedule[1][..3], [Data::from("007"), Data::from("Bolt"), Data::from(2.0)]);
    assert!(matches!(&schedule[1][8], Data::DateTime(end) if end.to_ymd_hms_milli() == (2027, 1, 8, 14, 0, 0, 0)));
    assert_eq!(orders[1][3], 2.0);
    assert!(summary.rows().any(|row| row[0] == "late orders" && row[1] == "1 of 2: 007 by 2 h"));
}

#[test]
fn a_gap_in_lateness_is_also_given_in_time() {
    let desk = Desk::new();
    desk.write("t.csv", "order,product,qty,due\nA,X,1,0\nB,X,3,9\n");
    desk.write("s.csv", "order,product\nB,X\nA,X\n");
    let text =
        desk.text(&words("check t.csv s.csv --gap --problem interleaved --objective max-lateness --time-unit h"));
    assert!(text.contains("gap 75.00% (3 h in time)"), "{text}");
}

#[test]
fn a_due_date_outside_the_shifts_is_shown_as_it_was_given() {
    let desk = Desk::new();
    let flags = "--time-unit h --plan-start 2027-01-04T06:00 --shifts Mon-Fri_06:00-14:00";
    let table = "order,product,qty,due\nA,X,1,2027-01-01\nB,X,2,2027-01-03 18:00\nC,X,3,2027-01-09\n";
    let mut book = desk.converted(table, &words(flags));
    desk.write("x.json", book.to_string());
    let text = desk.text(&words("solve x.json --orders o.csv --gantt g.svg --certificate proof.json"));
    let dates: Vec<String> = desk.read("o.csv").lines().map(|line| line.rsplit(',').next().unwrap().into()).collect();
    assert_eq!(dates[1..], ["2027-01-01 23:59:59", "2027-01-03 18:00:00", "2027-01-09 23:59:59"]);
    assert!(text.contains("due from 2027-01-01") && desk.read("g.svg").contains("2027-01-03 18:00"), "{text}");

    book["orders"][0]["due"] = 5.into();
    desk.write("x.json", book.to_string());
    assert!(desk.run(&words("solve x.json --orders o.csv")).stderr.contains("only `due` counts"));
    assert!(desk.read("o.csv").contains("2027-01-04 11:00:00"));
}

#[test]
fn a_chart_is_not_written_under_another_formats_name() {
    let (desk, _) = solved("");
    for name in ["x.pdf", "x.png"] {
        desk.assert_refused(&["solve", "t.csv", "--gantt", name], &[name, ".svg or .html"]);
        assert!(!desk.path(name).exists());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_that_fails_does_not_cost_the_others() {
    let (desk, _) = solved("");
    let output = desk.run(&words(&format!("{SOLVE} --certificate /dev/full -o s.xlsx --gantt g.svg")));
    assert!(output.code == Some(2) && output.stderr.contains("cannot write /dev/full"), "{}", output.stderr);
    assert!(desk.path("s.xlsx").exists() && desk.path("g.svg").exists());
}
