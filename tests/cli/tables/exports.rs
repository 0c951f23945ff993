//! Small tables in the shapes that ERP systems, web shops and spreadsheets write, from file to result.

use super::words;
use crate::support::Desk;
use Expected::*;

enum Expected {
    Optimum(f64),
    /// In the result's `warnings`.
    Warning(&'static str),
    Refusal(&'static str),
}

const CASES: &[(&str, Expected)] = &[
    ("ditto-marks.csv TIMES", Optimum(231.0)),
    ("formula.xlsx TIMES", Refusal("formula")),
    ("filtered.xlsx TIMES", Warning("hidden")),
    ("filtered.xlsx --hidden-rows skip TIMES", Optimum(144.0)),
    ("first-line.csv TIMES", Optimum(231.0)),
    ("merged.xlsx TIMES", Optimum(231.0)),
    ("child-table.csv TIMES", Optimum(231.0)),
    ("web-shop.csv TIMES", Optimum(231.0)),
    ("returns.csv TIMES", Refusal("--returns")),
    ("returns.csv --returns skip TIMES", Optimum(231.0)),
    ("returns.csv --returns net TIMES", Optimum(228.0)),
    ("status.csv --where Status!=Cancelled TIMES", Optimum(215.0)),
    ("status.csv TIMES", Warning("--where \"Status!=Cancelled\"")),
    ("noise.csv TIMES", Optimum(176.2)),
    ("mixed-units.csv TIMES", Warning("`Dozen`")),
    ("units-row.csv TIMES", Optimum(231.0)),
    ("ruled.txt TIMES", Optimum(231.0)),
    ("long-ids.xlsx TIMES", Refusal("lost digits")),
    ("total.csv TIMES", Warning("totals in line 9")),
    ("lines.csv --problem interleaved TIMES --changeovers wildcards.csv", Optimum(253.0)),
    ("lines.csv --problem interleaved TIMES --changeovers changeover-list.csv", Optimum(280.0)),
    (
        "lines.csv --problem interleaved TIMES --changeovers family-changeovers.csv --products families.csv",
        Optimum(217.0),
    ),
    ("lines.csv --unit-time 1 --time-unit min --products durations.xlsx", Optimum(578.0)),
    ("lines.csv --time-unit min --products two-units.csv", Optimum(672.0)),
    ("dates.csv LATENESS START", Optimum(19.0)),
    ("dates.csv LATENESS START --shifts Mon-Fri_06:00-14:00", Optimum(34.0)),
    ("dates-points.csv LATENESS START", Optimum(19.0)),
    ("dates-slashes.csv LATENESS START", Refusal("--date-order")),
    ("dates-digits.csv LATENESS", Refusal("--plan-start")),
    ("weights.csv TIMES", Warning("weights do not count")),
];

/// Those in `more/`, whose meaning shows only in a whole column or in its heading.
const MORE_CASES: &[(&str, Expected)] = &[
    ("weekend-due.csv DUE --plan-start 2027-01-04T22:00 --shifts Mon-Fri_22:00-02:00,02:30-06:00", Optimum(1080.0)),
    ("lines.csv --products moulds.csv --time-unit s", Warning("divided `Cycle time (s)` by `Cavities`")),
    ("lines.csv --products routing.csv --time-unit s", Warning("divided `Run time (s)` by `Batch Size`")),
    ("half-converted.xlsx DUE MONDAY", Refusal("swapped the day and the month")),
    ("midnight.xlsx DUE MONDAY", Optimum(-1620.0)),
    ("lines.csv --products mm-ss.xlsx --time-unit s --setup 600", Optimum(32790.0)),
    ("date-and-time.csv DUE MONDAY", Warning("clock times under `Time`")),
    ("joined.csv TIMES", Warning("5 repeated lines")),
    ("zeros.csv TIMES", Warning("`000000000000004712` and `4712` look alike")),
    ("second-sheet.xlsx TIMES", Warning("left out the sheets `Rush orders`")),
    ("mdy-points.csv DUE MONDAY --date-order mdy", Optimum(-630.0)),
    ("mdy-points-13.csv DUE MONDAY --date-order mdy", Optimum(-630.0)),
    ("mdy-points-13.csv DUE MONDAY", Optimum(-630.0)),
    ("yy-mm-dd.csv DUE --plan-start 2026-12-21T06:00", Optimum(-9270.0)),
    ("due-week.csv DUE MONDAY", Refusal("calendar weeks")),
    ("week-year.csv DUE", Refusal("is a week or a month")),
    ("week-text.csv DUE MONDAY", Refusal("is a calendar week")),
    ("utc-heading.csv DUE MONDAY", Refusal("has a time zone")),
    ("utc-heading.csv DUE MONDAY --columns due=Due_date_(UTC)", Optimum(210.0)),
    ("thai-years.csv DUE MONDAY", Warning("another era")),
    ("lines.csv --products rates-only.csv --time-unit s --setup 600", Optimum(17736.0)),
    ("lines.csv --products per-hundred.csv --time-unit s --setup 600", Optimum(17736.0)),
    ("lines.csv --products rates.csv --time-unit s", Optimum(18336.0)),
    ("marras.csv DUE --plan-start 2026-11-02T06:00", Optimum(-630.0)),
    ("month-names.csv DUE MONDAY", Optimum(-630.0)),
    ("p-m.csv DUE MONDAY --date-order dmy", Optimum(210.0)),
    ("status-slip.csv --where Status=Open TIMES", Warning("`Open.` only looks like")),
    ("padded.xlsx --products padded-times.csv", Refusal("`4711` (which only looks like `00004711`)")),
    ("zero-date.csv DUE MONDAY", Warning("is a placeholder")),
];

#[test]
fn each_export_gives_its_optimum_or_says_what_is_wrong() {
    assert_cases("tests/cli/tables/exports/.", CASES);
}

#[test]
fn so_does_each_that_one_cell_does_not_explain() {
    assert_cases("tests/cli/tables/exports/more/.", MORE_CASES);
}

fn assert_cases(folder: &str, cases: &[(&str, Expected)]) {
    let desk = Desk::with_copy_of(folder);
    for (arguments, expected) in cases {
        let command = format!("solve {arguments}")
            .replace("DUE", "--objective max-lateness --setup 30 --unit-time 20 --time-unit min")
            .replace("MONDAY", "--plan-start 2027-01-04T06:00")
            .replace("TIMES", "--setup 5 --unit-time 1")
            .replace("LATENESS", "--problem interleaved --objective max-lateness --setup 2 --unit-time 1")
            .replace("START", "--time-unit h --plan-start 2027-01-04T06:00");
        let command = words(&command);
        match expected {
            Optimum(value) => assert_eq!(desk.json(&command)["value"].as_f64(), Some(*value), "{arguments}"),
            Warning(phrase) => {
                let warnings = desk.json(&command)["warnings"].clone();
                let mut texts = warnings.as_array().into_iter().flatten().filter_map(|warning| warning.as_str());
                assert!(texts.any(|text| text.contains(phrase)), "{arguments}: {warnings}");
            }
            Refusal(phrase) => desk.assert_refused(&command, &[phrase]),
        }
    }
}

#[test]
fn the_library_reads_tables_from_memory_with_their_warnings() {
    let flags = serde_json::json!({"products": "times", "where": "Status!=Cancelled", "time_unit": "min"});
    let options = lotwise::TableOptions::from_json(&flags)
        .unwrap()
        .with_file("orders", "order,product,qty,Status\nA,P,2,Open\nB,P,9,Cancelled\nTotal,,11,\n".as_bytes())
        .with_file("times", "product,setup (h),unit time (min)\nP,1,3\n".as_bytes());
    let solution = lotwise::Instance::read_with("orders", &options).unwrap().solve(&Default::default()).unwrap();
    assert_eq!(solution.value, Some(66.into()));
    assert_eq!(solution.warnings, ["orders: left out the totals in line 4"]);
}
