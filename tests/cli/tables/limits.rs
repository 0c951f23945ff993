//! Input past the stated limits is refused, and input well above real use is not.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::process::{Command, Stdio};

use crate::support::Desk;

#[test]
fn a_hundred_thousand_lines_with_times_of_a_billion_are_read() {
    let desk = Desk::new();
    let lines = (0..100_000).map(|line| format!("{},P{},{}\n", line / 4, line % 1000, line % 7 + 1));
    desk.write("t.csv", format!("order,product,quantity\n{}", lines.collect::<String>()));
    let said = desk.text(&["convert", "t.csv", "--setup", "1000000000", "--unit-time", "1", "-o", "x.json"]);
    assert!(said.contains("25000 orders, 1000 products, 100000 operations"), "{said}");
}

#[test]
fn sizes_and_counts_are_limited() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv")).unwrap().set_len(256_000_001).unwrap();
    desk.assert_refused(&["convert", "huge.csv"], &["huge.csv", "limit of 256 MB"]);
    desk.assert_table_refused(format!("order,product\n{}", "A,P\n".repeat(2_000_000)), &[], &["limit of 2000000 rows"]);
    desk.assert_table_refused(format!("order,product\n{},P\n", "A".repeat(1001)), &[], &["limit of 1000 characters"]);
}

#[test]
fn magnitudes_are_limited() {
    let desk = Desk::new();
    desk.assert_table_refused("order,product,qty\nA,P,1e16\n", &[], &["line 2", "10^15"]);
    desk.assert_table_refused("order,product,qty\nA,P,1e15\nA,P,1\n", &[], &["line 3", "10^15"]);
    let flags = ["--setup", "0.000001", "--unit-time", "1000000"];
    desk.assert_table_refused("order,product,qty\nA,P,1e15\n", &flags, &["too large"]);
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let desk = Desk::new();
    let deep = "[".repeat(200_000);
    desk.write("t.csv", "order,product\nA,P\n");
    desk.write(
        "deep.json",
        format!(r#"{{"problem": "job-based", "products": [{{"id": {deep}{}}}]}}"#, "]".repeat(200_000)),
    );
    desk.write("deep.xml", "<a>".repeat(200_000));
    desk.assert_refused(&["convert", "deep.json"], &["recursion limit"]);
    desk.assert_refused(&["check", "t.csv", "deep.json"], &["recursion limit"]);
    desk.assert_refused(&["check", "t.csv", "deep.xml", "--model", "milp-2"], &["CPLEX"]);
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    writer.start_file("0", zip::write::SimpleFileOptions::default()).unwrap();
    writer.write_all(&vec![b' '; 10_000_000]).unwrap();
    let mut one_part = writer.finish_into_readable().unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for copy in 0..51 {
        writer.raw_copy_file_rename(one_part.by_index(0).unwrap(), copy.to_string()).unwrap();
    }
    Desk::new().assert_table_refused(writer.finish().unwrap().into_inner(), &[], &["unpacked", "limit of 500 MB"]);
}

#[test]
fn auto_gives_every_order_book_a_schedule_and_a_bound_without_any_time() {
    let desk = Desk::new();
    let lines = (0..3000).map(|line| format!("{},P{},{},{}\n", line / 3, line % 97, line % 7 + 1, line / 3));
    desk.write("t.csv", format!("order,product,quantity,due\n{}", lines.collect::<String>()));
    for problem in ["job-based", "order-based", "flow-shop", "interleaved"] {
        let result = desk.json(&["solve", "t.csv", "--problem", problem, "--setup", "9", "--time-limit", "0"]);
        assert_eq!(result["schedule"]["sequence"].as_array().unwrap().len(), 3000, "{problem}");
        assert!(result["bound"].as_f64().unwrap() > 0.0, "{problem}");
    }
}

#[test]
fn a_wildcard_stays_one_rule_however_many_products_there_are() {
    let (desk, lines) = (Desk::new(), (0..3000).map(|product| format!("A,P{product}\n")).collect::<String>());
    desk.write("c.csv", "from,to,time\n*,*,5\n");
    let flags = ["--problem", "interleaved", "--changeovers", "c.csv"];
    let converted = desk.converted(format!("order,product\n{lines}"), &flags);
    assert_eq!(converted["changeovers"], serde_json::json!([{"from": "*", "to": "*", "time": 5}]));
    desk.write("x.json", converted.to_string());
    assert_eq!(desk.json(&["solve", "x.json", "--time-limit", "0"])["value"], 3000 + 5 * 2999);
}

#[test]
fn a_row_past_the_limit_of_cells_is_refused() {
    let row = "1,".repeat(1_000_000);
    Desk::new().assert_table_refused(format!("order,product\n{row}\n"), &[], &["limit of 1000000 cells"]);
}

#[test]
fn a_schedule_too_long_for_a_sheet_is_refused_before_solving() {
    let desk = Desk::new();
    let header: String = (0..1024).map(|product| format!(",P{product}")).collect();
    let rows: String = (0..1024).map(|order| format!("O{order}{}\n", ",1".repeat(1024))).collect();
    desk.write("t.csv", format!("order{header}\n{rows}"));
    desk.assert_refused(&["solve", "t.csv", "-o", "s.xlsx", "--time-limit", "600"], &["s.xlsx", "1048576 rows"]);
}

/// The pipe stays open and empty, so only the limit or the signal can end the reading.
#[cfg(unix)]
#[test]
fn reading_stops_at_the_time_limit_and_at_ctrl_c() {
    for (limit, code, phrase) in [("0", 2, "time limit was reached"), ("600", 130, "interrupted while reading")] {
        let desk = Desk::new();
        assert!(Command::new("mkfifo").arg(desk.path("t.csv")).status().unwrap().success());
        let child = desk.command(&["solve", "t.csv", "--time-limit", limit]).stderr(Stdio::piped()).spawn().unwrap();
        let _pipe = std::fs::File::options().write(true).open(desk.path("t.csv")).unwrap();
        if code == 130 {
            assert!(Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        assert!(String::from_utf8_lossy(&output.stderr).contains(phrase));
    }
}

#[cfg(unix)]
#[test]
fn a_second_ctrl_c_leaves_no_temporary_file() {
    let desk = Desk::new();
    let lines = (0..200_000).map(|line| format!("{},P{},1\n", line / 4, line % 997));
    desk.write("t.csv", format!("order,product,quantity\n{}", lines.collect::<String>()));
    let mut command = desk.command(&["solve", "t.csv", "--setup", "9", "-o", "s.xlsx"]);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    // The warning about unit times comes when the table has been read.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    while child.try_wait().unwrap().is_none() {
        Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    let mut names = std::fs::read_dir(desk.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(names.all(|name| name == "t.csv" || name == "s.xlsx"));
}
