//! Changeovers by family and wildcard, and those that cannot be read.

use itertools::Itertools;
use serde_json::json;

use super::words;
use crate::support::Desk;

const LINES: &str = "order,product,qty,family\nO,A,1,light\nO,B,1,light\nO,C,1,dark\n";
const FLAGS: &str = "--problem interleaved --changeovers c.csv --time-unit min";

/// Such as "AB1 BA2": the time that `check` finds between each two products of the converted file, unless it is 0.
fn pairs(table: &str) -> String {
    let desk = Desk::new();
    desk.write("c.csv", table);
    let converted = desk.converted(LINES, &words(FLAGS));
    let pair = |products: Vec<char>| {
        let (from, to, mut book) = (products[0], products[1], converted.clone());
        book["orders"][0]["quantities"] = json!({from: 1, to: 1});
        let steps = json!([{"order": "O", "product": from}, {"order": "O", "product": to}]);
        let verdict = lotwise::Instance::from_json(&book.to_string()).unwrap().check(&steps).unwrap();
        let time = verdict.value.unwrap().to_f64() - 2.0;
        (time > 0.0).then(|| format!("{from}{to}{time}"))
    };
    "ABC".chars().permutations(2).filter_map(pair).join(" ")
}

#[test]
fn the_most_specific_row_wins_wherever_it_stands() {
    let rows = ["*,*,9", "light,*,7", "light,dark,5", "A,dark,3", "B,A,1"];
    for rows in [rows.to_vec(), rows.into_iter().rev().collect()] {
        assert_eq!(pairs(&format!("from,to,time\n{}\n", rows.join("\n"))), "AB7 AC3 BA1 BC5 CA9 CB9");
    }
    assert_eq!(pairs("from,to,time\nA,*,1\n*,B,2\nA,B,3\n"), "AB3 AC1 CB2");
}

#[test]
fn a_matrix_of_families_has_a_diagonal_and_may_have_a_unit() {
    assert_eq!(pairs("from \\ to,light,dark\nlight,2,7\ndark,25,x\n"), "AB2 AC7 BA2 BC7 CA25 CB25");
    assert_eq!(pairs("Changeovers (h)\n,A,*\nC,1,2\n"), "CA60 CB120");
    assert_eq!(pairs("From item,To item,Seconds\nA,B,90\n"), "AB1.5");
}

#[test]
fn a_products_table_may_have_families_alone() {
    let desk = Desk::new();
    desk.write("p.csv", "note,product,family\n,A,light\n,B,dark\n");
    desk.write("c.csv", "from,to,time\nlight,dark,4\n");
    let flags = words(&format!("{FLAGS} --products p.csv"));
    let converted = desk.assert_table_warned("order,product\nO,A\nO,B\nO,C\n", &flags, "families leave out `C`");
    assert_eq!(converted["changeovers"], json!([{"from": "light", "to": "dark", "time": 4}]));
    assert_eq!(converted["products"][1]["family"], "dark");
}

#[test]
fn what_cannot_be_honoured_is_refused_by_its_cause() {
    for (table, phrase) in [
        ("from,to,time\nA,*,1\n*,B,2\n", "line 2 are equally specific, and disagree on `A` to `B`"),
        ("from,to,time\nA*,B,1\n", "only a lone `*`"),
        (",A,B\nA,X,N/A\nB,3,X\n", "line 2, column 3: `N/A` is no time for the changeover from `A` to `B`"),
        ("from,to,time\nA,B,x\nA,B,4\n", "line 3, column 3: `A` to `B` has another changeover"),
        ("from,to,time 1,time 2\nA,B,3,4\n", "needs --problem flow-shop"),
        ("old,new,how long\nA,B,30\nA,C,22\nB,A,35\nB,C,30\n", "--columns from=NAME"),
    ] {
        let desk = Desk::new();
        desk.write("c.csv", table);
        desk.assert_table_refused(LINES, &words(FLAGS), &["c.csv", phrase]);
    }
}

#[test]
fn the_checker_of_certificates_reads_the_same_rules() {
    let desk = Desk::new();
    desk.write("c.csv", "from,to,time\n*,*,9\nlight,*,7\nlight,dark,5\nA,dark,3\nB,A,1\n");
    let mut book = desk.converted(LINES, &words(FLAGS));
    desk.write("x.json", book.to_string());
    let result = desk.json(&words("solve x.json --certificate proof.json"));
    assert_eq!((&result["value"], &result["certified_bound"]), (&json!(7), &json!(7)));

    book["changeovers"] = json!([{"from": "A", "to": "*", "time": 1}, {"from": "*", "to": "B", "time": 2}]);
    desk.write("x.json", book.to_string());
    desk.assert_refused(&["solve", "x.json"], &["changeovers[0] and changeovers[1]", "`A` to `B`"]);
    book["products"][2]["family"] = json!("A");
    desk.write("x.json", book.to_string());
    desk.assert_refused(&["solve", "x.json"], &["changeovers[0]", "both a product and a family"]);
}
