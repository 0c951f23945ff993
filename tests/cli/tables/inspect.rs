//! The account of how a table was read, and the warnings of what it leaves out.

use calamine::Reader;
use serde_json::{Value, json};

use super::words;
use crate::support::{Desk, example};

const LINES: &str =
    "Order,Product,Qty,Due date,Colour\nA,Bolt,40,13/01/2027,red\nB,Nut,6,05/01/2027,blue\nC,Nut,700,20/01/2027,\n";
const FLAGS: &str = "t.csv --products p.csv --time-unit min --plan-start 2027-01-04T06:00";
const FOUNDRY: &str = "--ovens 1 --oven-time 30 --furnaces 2 --pot-life 4 --pot-change-time 20 --pattern G=SM,SM";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("t.csv", LINES);
    desk.write("p.csv", "Job,Setup (h),Run time (s/100),Price\nBolt,0.5,6000,3\nNut,1,3000,2\n");
    desk
}

#[test]
fn each_column_is_shown_as_written_and_as_understood() {
    let desk = desk();
    let account = desk.json(&words(&format!("inspect {FLAGS}")));
    let columns = account["columns"].as_array().unwrap();
    let column = |header: &str| columns.iter().find(|it| it["header"] == header).unwrap();
    let roles: Vec<&Value> = columns.iter().map(|it| &it["role"]).collect();
    assert_eq!(
        json!(roles),
        json!(["product", "setup", "unit_time", null, "order", "product", "quantity", "due", null])
    );
    assert_eq!(account["unused_columns"], json!(["Price", "Colour"]));
    assert_eq!((&column("Qty")["least"]["value"], &column("Qty")["greatest"]["value"]), (&json!(6), &json!(700)));
    assert_eq!(column("Run time (s/100)")["unit"], "seconds per 100 pieces");
    assert_eq!(column("Run time (s/100)")["least"], json!({"written": "3000", "understood": "0.5 min", "value": 0.5}));
    assert_eq!(column("Due date")["least"]["understood"], "2027-01-05 24:00");
    assert_eq!((&column("Colour")["file"], &column("Colour")["filled"]), (&json!("t.csv"), &json!(2)));

    let text = desk.text(&words(&format!("inspect {FLAGS}")));
    for phrase in ["0.5 -> 30 min", "whole days, day-month-year", "not used"] {
        assert!(text.contains(phrase), "no {phrase:?} in {text}");
    }
    assert_eq!(desk.json(&["inspect", &example("three-orders")])["columns"], json!([]));
}

#[test]
fn the_result_the_summary_and_the_workbook_name_what_is_not_used() {
    let desk = desk();
    assert_eq!(desk.json(&words(&format!("solve {FLAGS}")))["unused_columns"], json!(["Price", "Colour"]));
    let text = desk.text(&words(&format!("solve {FLAGS} -o s.xlsx")));
    assert!(
        text.contains("3 lines, 746 pieces, 393 min of work, due from 2027-01-05 24:00 to 2027-01-20 24:00"),
        "{text}"
    );
    assert!(text.contains("Price, Colour"), "{text}");
    let input = calamine::open_workbook_auto(desk.path("s.xlsx")).unwrap().worksheet_range("Input").unwrap();
    assert!(input.rows().any(|row| row[2] == "Colour" && row[3] == "not used"));
    // A row of that sheet may look like a schedule's header.
    desk.write("t.csv", "Order,Product,Qty\nproduct,Bolt,1\n");
    desk.text(&words(&format!("solve {FLAGS} -o s.xlsx")));
    assert_eq!(desk.json(&words(&format!("check {FLAGS} s.xlsx")))["valid"], true);
}

#[test]
fn sheets_and_columns_without_a_header_are_named_too() {
    let desk = Desk::with_copy_of("tests/cli/tables/exports/more/second-sheet.xlsx");
    let sheets = &desk.json(&["inspect", "second-sheet.xlsx"])["sheets"];
    assert_eq!((&sheets[0]["role"], &sheets[1]["role"]), (&json!("order lines"), &Value::Null));
    assert_eq!(desk.json(&["solve", "second-sheet.xlsx"])["unused_sheets"], json!(["Rush orders"]));
    desk.write("t.csv", "order,,product,qty,Plant\nA,7,X,1,N\n");
    assert_eq!(desk.json(&words("inspect t.csv --where Plant=N"))["unused_columns"], json!(["column 2"]));
}

#[test]
fn an_unused_column_draws_a_warning_only_if_it_may_change_the_answer() {
    let desk = Desk::new();
    for (header, cells, advice) in [
        ("Produced Qty", ["3", "0"], Some("quantity=NAME")),
        ("Qty done", ["3", ""], Some("quantity=NAME")),
        ("QuantityCompleted", ["3", "1"], Some("quantity=NAME")),
        ("Remaining", ["0", "0"], Some("quantity=NAME")),
        ("Balance", ["2", "5"], Some("quantity=NAME")),
        ("Machine", ["L1", "L2"], Some("--where")),
        ("Work Center", ["10", "20"], Some("--where")),
        ("Priority", ["High", "Low"], Some("weight=NAME")),
        ("Left to make", ["2", "5"], Some("quantity=NAME")),
        ("Done", ["x", ""], Some("quantity=NAME")),
        ("Line", ["L1", "L2"], Some("--where")),
        ("Pieces per shift", ["300", "400"], Some("unit_time=NAME")),
        ("Line", ["10", "20"], None),
        ("Locked", ["yes", ""], Some("frozen=NAME")),
        ("Start date", ["3", "4"], Some("release=NAME")),
        ("Customer deadline", ["3", "4"], Some("deadline=NAME")),
        ("Frozen", ["yes", ""], None),
        ("Release", ["3", ""], None),
        ("Delivery due week", ["3", "4"], Some("due=NAME")),
        ("Produced Qty", ["0", "0.00"], None),
        ("Remaining", ["5", "5"], None),
        ("Machine", ["L1", "L1"], None),
        ("Locked", ["no", "FALSE"], None),
        ("Balance amount", ["2", "5"], None),
        ("Cost per hour", ["2", "5"], None),
    ] {
        let table = format!("Order,Product,Qty,{header}\nA,X,5,{}\nB,X,5,{}\n", cells[0], cells[1]);
        desk.converted(table, &[]);
        let warnings = desk.table_warnings(&words("--setup 1 --unit-time 1"));
        let is_warned = |advice| warnings.contains(&format!("`{header}`")) && warnings.contains(advice);
        assert!(advice.map_or(warnings.is_empty(), is_warned), "{header} {cells:?}: {warnings}");
        let ignored = format!("ignore={header}");
        assert_eq!(desk.table_warnings(&["--setup", "1", "--unit-time", "1", "--columns", &ignored]), "");
    }
}

#[test]
fn a_mass_is_never_a_priority() {
    let (desk, flags) = (Desk::new(), words(FOUNDRY));
    let jobs = "Job,Time,Grate,Weight (kg),Quantity,Due date\nJ1,12,SM,80,4,2027-01-05\n";
    for phrase in ["`Weight (kg)` is a mass", "whatever stands under `Quantity`", "`Due date` does not count"] {
        assert_eq!(desk.assert_table_warned(jobs, &flags, phrase)["jobs"][0]["weight"], 1);
    }
    desk.assert_table_refused(jobs, &words(&format!("{FOUNDRY} --columns due=Due_date")), &["due= is for order books"]);
    for weight in ["Weight kg\nA,X,1,80", "Weight\n,,pcs,lb\nA,X,1,80", "Weight,Weight unit\nA,X,1,80,KG"] {
        let (table, flags) = (format!("Order,Product,Qty,{weight}\n"), ["--objective", "weighted-completion"]);
        assert_eq!(desk.assert_table_warned(table, &flags, "is a mass")["orders"][0]["weight"], Value::Null);
    }
}

#[test]
fn a_grid_takes_neither_margins_nor_priorities_for_products() {
    for table in [
        "order,X,Y,All\nA,1,2,1.5\nAll,1,2,1.5\n",
        "order,X,Y,Any\nA,1,2,3\nAny,1,2,3\n",
        "order,X,Y,Priority\nA,1,2,3\n",
    ] {
        let book = Desk::new().assert_table_warned(table, &[], "left out the columns");
        assert_eq!(book["orders"], json!([{"id": "A", "quantities": {"X": 1, "Y": 2}}]), "{table}");
    }
}
