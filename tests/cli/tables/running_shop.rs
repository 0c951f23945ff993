//! A running shop from tables and flags.

use serde_json::{Value, json};

use super::words;
use crate::support::{Desk, example};

const CALENDAR: &str = "--time-unit h --plan-start 2027-01-04T06:00 --shifts Mon-Fri_06:00-14:00";
const LINES: &str = "order,product,qty,family\nO,A,1,light\nO,B,1,light\nO,C,1,dark\n";

fn dates(converted: &Value, order: usize) -> Value {
    ["release", "due", "deadline"].map(|field| converted["orders"][order][field].clone()).into()
}

#[test]
fn release_dates_and_deadlines_are_read_from_every_layout() {
    let desk = Desk::new();
    for table in [
        "order,product,qty,release,due,deadline\nA,X,1,4,8,9.5\nB,X,1,,-,\n",
        "order,product,Earliest start (h),Due date,Latest finish\nA,X,4,8,9.5\nB,X,-,,-\n",
        "order,X,ready,due,deadline\nA,1,4,8,9.5\nB,1,,,\n",
        "product,A,B\nX,1,1\nrelease,4,\ndue,8,\ndeadline,9.5,\n",
    ] {
        let converted = desk.converted(table, &words("--objective max-lateness"));
        assert_eq!(
            [dates(&converted, 0), dates(&converted, 1)],
            [json!([4, 8, 9.5]), json!([null, null, null])],
            "{table}"
        );
        assert_eq!(converted["orders"][0]["quantities"], json!({"X": 1}), "{table}");
        let result = desk.json(&words("solve t.csv --objective max-lateness"));
        assert_eq!((&result["value"], &result["unused_columns"]), (&json!(-3), &json!([])), "{table}");
    }
}

#[test]
fn a_day_of_release_starts_and_a_day_of_deadline_ends() {
    let (desk, flags) = (Desk::new(), words(&format!("{CALENDAR} --available 2027-01-04T08:30")));
    let table = "order,product,release,due,deadline\nA,X,2027-01-05,2027-01-05,2027-01-05\nB,X,2027-01-06 10:00,,\n";
    let converted = desk.converted(table, &flags);
    assert_eq!([dates(&converted, 0), dates(&converted, 1)], [json!([8, 16, 16]), json!([20, null, null])]);
    assert_eq!(converted["available"], json!(2.5));
    assert!(!desk.table_warnings(&flags).contains("end of its day"));
    let inspected = desk.json(&words(&format!("inspect t.csv {CALENDAR}")));
    let release = &inspected["columns"][2];
    assert_eq!((&release["role"], &release["first"]["understood"]), (&json!("release"), &json!("2027-01-05 00:00")));

    desk.text(&words(&format!("solve t.csv {CALENDAR} --orders orders.csv")));
    let orders = desk.read("orders.csv");
    assert!(orders.contains("due_date,release,release_date,deadline,deadline_date\n"), "{orders}");
    assert!(orders.contains(",8,2027-01-05 06:00:00,16,2027-01-05 14:00:00\n"), "{orders}");
}

#[test]
fn a_lone_deadline_is_the_due_date_only_if_the_objective_needs_one() {
    let (desk, table) = (Desk::new(), "order,product,Deadline\nA,X,5\n");
    let converted = desk.assert_table_warned(table, &words("--objective max-lateness"), "`Deadline` as the due date");
    assert_eq!(dates(&converted, 0), json!([null, 5, null]));
    assert_eq!(dates(&desk.assert_table_warned(table, &[], "a date that must hold"), 0), json!([null, null, 5]));
    for (flag, expected) in [("due=Deadline", json!([null, 5, null])), ("deadline=Deadline", json!([null, null, 5]))] {
        assert_eq!(dates(&desk.converted(table, &["--columns", flag]), 0), expected);
        assert!(!desk.table_warnings(&["--columns", flag]).contains("Deadline"));
    }
}

#[test]
fn frozen_lines_have_marks_or_positions() {
    let desk = Desk::new();
    for (cells, expected) in
        [(["x", "", "yes"], "AC"), (["1", "0", "1"], "AC"), (["30", "no", "4"], "CA"), (["", "-", ""], "")]
    {
        let rows = ["A", "B", "C"].iter().zip(cells).map(|(product, cell)| format!("O,{product},1,{cell}\n"));
        let converted = desk.converted(format!("order,product,qty,frozen\n{}", rows.collect::<String>()), &[]);
        let frozen = converted["frozen"].as_array().into_iter().flatten().map(|it| it["product"].as_str().unwrap());
        assert_eq!(frozen.collect::<String>(), expected);
    }
}

#[test]
fn bad_conditions_are_refused_at_their_place() {
    for (table, flags, phrases) in [
        ("release,deadline\nA,X,1,9,8", "", ["line 2, column 5", "before its release"]),
        ("release\nA,X,1,soon", "", ["line 2, column 4", "--columns release="]),
        ("release\nA,X,1,2027-01-05", "", ["line 2, column 4", "--plan-start"]),
        ("deadline\nA,X,1,5\nA,Y,1,6", "", ["line 3, column 4", "an order has one deadline"]),
        ("frozen\nA,X,1,2\nA,Y,1,2", "", ["line 3, column 4", "also that of"]),
        ("frozen\nA,X,1,2\nA,Y,1,x", "", ["line 3, column 4", "needs one too"]),
        ("frozen\nA,X,1,x\nA,X,1,", "", ["line 3, column 4", "freeze them alike"]),
        ("frozen\nA,X,1,\nA,Y,0,x", "", ["line 3, column 4", "nothing of it"]),
        ("frozen\nA,X,1,perhaps", "", ["line 2, column 4", "--columns frozen="]),
        ("note\nA,bolt,1,", "--mounted blot", ["--mounted", "`bolt`"]),
        ("note\nA,X,1,", "--available -1", ["--available", "negative"]),
        ("note\nA,X,1,", "--available 2027-01-05", ["--available", "--plan-start"]),
        ("note\nA,X,1,", "--available 1,5", ["--available", "flow shop"]),
    ] {
        Desk::new().assert_table_refused(format!("order,product,qty,{table}\n"), &words(flags), &phrases);
    }
    Desk::new().assert_refused(&["solve", &example("foundry-41"), "--available", "5"], &["is for order books"]);
}

#[test]
fn lists_matrices_and_families_forbid_pairs() {
    let (desk, flags) = (Desk::new(), words("--changeovers c.csv"));
    let forbidden = |from, to| json!([{"from": from, "to": to, "forbidden": true}]);
    for (table, expected) in [
        ("from,to,time\nA,B,x\nA,A,x\n", forbidden("A", "B")),
        ("from,to,time\ndark,light,Forbidden\n", forbidden("dark", "light")),
        ("from,to,time,allowed\nA,*,5,no\n", forbidden("A", "*")),
        (",A,B\nA,X,X\nB,,X\n", forbidden("A", "B")),
        (",light,dark\nlight,forbidden,\ndark,,x\n", forbidden("light", "light")),
    ] {
        desk.write("c.csv", table);
        assert_eq!(desk.converted(LINES, &flags)["changeovers"], expected, "{table}");
    }
    desk.write("c.csv", ",light,dark\nlight,x,x\ndark,x,x\n");
    desk.assert_table_warned(LINES, &flags, "a cross on the diagonal forbids nothing (`light`)");
    assert_eq!(desk.json(&words("solve t.csv --changeovers c.csv"))["status"], "infeasible");
}

#[test]
fn a_flow_shop_has_a_changeover_and_a_start_on_each_machine() {
    let (desk, flags) = (Desk::new(), words("--problem flow-shop --changeovers c.csv --time-unit min --available 3,9"));
    for (table, time) in [("from,to,Time M1 (h),Time M2 (min)\nA,B,1,5\n", [60, 5]), (",A,B\nA,,7\n", [7, 7])] {
        desk.write("c.csv", table);
        let converted = desk.converted(LINES, &flags);
        assert_eq!((&converted["changeovers"][0]["time"], &converted["available"]), (&json!(time), &json!([3, 9])));
    }
}

#[test]
fn a_mounted_product_need_not_be_ordered() {
    let desk = Desk::new();
    desk.write("t.csv", "order,product\nO,A\n");
    desk.write("p.csv", "product,setup,family\nA,10,light\nOld,,dark\n");
    desk.write("families.csv", "from,to,time\ndark,light,25\n");
    desk.write("pairs.csv", "from,to,time\nOlder,A,40\n");
    for (flags, value) in
        [("A", 1), ("Old", 11), ("Old --changeovers families.csv", 26), ("Older --changeovers pairs.csv", 41)]
    {
        let result = desk.json(&words(&format!("solve t.csv --products p.csv --certificate c.json --mounted {flags}")));
        assert_eq!((&result["value"], &result["certified_bound"]), (&json!(value), &json!(value)), "{flags}");
    }
}

#[test]
fn the_flags_replace_the_state_in_an_instance_file() {
    let desk = Desk::new();
    let book = r#""format": 1, "problem": "job-based", "products": [{"id": "a", "setup": 10}, {"id": "b"}],
        "orders": [{"id": "O", "quantities": {"a": 1}}]"#;
    for own in ["", r#""mounted": "b", "available": 100,"#, r#""mounted": null,"#] {
        desk.write("x.json", format!("{{{own}{book}}}\n"));
        assert_eq!(desk.json(&words("solve x.json --mounted a --available 2.5"))["value"], json!(3.5), "{own}");
    }
    desk.assert_refused(&words("solve x.json --mounted c"), &["mounted", "`c`"]);
}

#[test]
fn every_command_takes_the_tables_of_a_running_shop() {
    let desk = Desk::new();
    desk.write("t.csv", "order,product,qty,release,deadline,frozen\nA,X,4,,,x\nA,Y,4,,,\nB,Z,3,30,40,\n");
    desk.write("c.csv", "from,to,time\nX,Y,2\nX,Z,x\n");
    let run = |command: &str| {
        desk.json(&words(&format!("{command} --setup 5 --changeovers c.csv --mounted X --available 15")))
    };
    assert_eq!(run("solve t.csv -o plan.csv")["value"], 25 + 33);
    assert_eq!(run("check t.csv plan.csv")["value"], 58);
    assert_eq!(run("bound t.csv --time-limit 20")["value"], 58);
    assert_eq!(run("inspect t.csv")["unused_columns"], json!([]));
    assert!(run("compare t.csv --time-limit 20").to_string().contains("58"));
    assert!(run("export t.csv -o model.lp")["rows"].as_u64() > Some(0));
}
