//! Grids, product tables, due dates and changeovers.

use serde_json::json;

use super::{orders, sample};
use crate::support::{Desk, example};

#[test]
fn the_sample_tables_are_the_sample_instance() {
    let desk = Desk::new();
    let expected = desk.json(&["convert", &example("three-orders")]);
    for table in ["order-lines", "order-grid"] {
        desk.text(&["convert", &sample(table), "--products", &sample("products"), "-o", "x.json"]);
        let converted = desk.json(&["convert", "x.json"]);
        assert_eq!((&converted["orders"], &converted["products"]), (&expected["orders"], &expected["products"]));
    }
    assert_eq!(desk.json(&["solve", &sample("order-lines"), "--products", &sample("products")])["value"], 370);
}

#[test]
fn grids_are_read_either_way_round() {
    let desk = Desk::new();
    for table in [
        "order,Gehäuse,Bolt\nA,1200,2.5\nB,,3\n",
        "Orders,March\n,Gehäuse,Bolt\nA,1200,2.5\nB,-,3\n",
        "Order \\ Product,Gehäuse,Bolt,Total,Notes\nA,1200,2.5,1202.5,urgent\nB,0,3,3,\nTotal,1200,5.5,1205.5,\n",
        "Gehäuse,Bolt,Customer No,Order\n1200,2.5,71,A\n,3,72,B\n",
        "order,Gehäuse,Bolt,Total qty\nA,1200,2.5,1202.5\nB,,3,3\n(2 rows affected)\n",
        "product;A;B\nGehäuse;1.200;\nBolt;2,5;3\n",
    ] {
        assert_eq!(desk.converted(table, &[])["orders"], orders(), "{table:?}");
        assert!(desk.table_warnings(&[]).contains("read as a grid"));
    }
    let turned = "x,A,B,Price\nGehäuse,1200,,9\nBolt,2.5,3,9\n";
    assert_eq!(desk.converted(turned, &["--layout", "product-rows", "--columns", "ignore=price"])["orders"], orders());
}

#[test]
fn order_lines_with_strange_headers_do_not_pass_for_a_grid() {
    let desk = Desk::new();
    desk.assert_table_refused("order,what,how many\nA,1,5\nA,2,5\n", &[], &["`A` comes twice", "--columns"]);
    desk.assert_table_refused("order,what,how many\nA,Bolt,5\nB,Nut,5\n", &[], &["--columns"]);
    desk.assert_table_refused("order,P,Q\nA,x,5\nB,,5\n", &[], &["`x` is not a number"]);
}

#[test]
fn a_mistyped_quantity_does_not_make_notes_of_a_products_column() {
    let desk = Desk::new();
    desk.write("p.csv", "product,setup\nBolt,1\nNut,1\nCap,1\n");
    for (header, cell, flags) in [
        ("J1,J2,J3", "about 10", &[][..]),
        ("Bolt,Nut,Cap", "n/a", &["--products", "p.csv"]),
        ("Bolt,Nut,Cap", "NaN", &[]),
        ("Bolt,Nut,Cap", "１０", &[]),
    ] {
        desk.assert_table_refused(format!("order,{header}\nA,1,{cell},1\nB,2,,2\n"), flags, &["line 2, column 3"]);
    }
}

#[test]
fn subtotals_and_closing_notes_are_left_out_with_a_warning() {
    let desk = Desk::new();
    let lines = "order,product,qty\nA,Gehäuse,1200\nA,Bolt,2.5\nA Total,,1202.5\nB,Bolt,3\n\nExported on 1 March\n";
    assert_eq!(desk.converted(lines, &[])["orders"], orders());
    assert!(["totals in line 4", "notes from line 7"].iter().all(|phrase| desk.table_warnings(&[]).contains(phrase)));
    assert_eq!(desk.converted("product,A,B\nPaste Total,1,2\n", &[])["products"][0]["id"], "Paste Total");
    desk.assert_table_refused("order,product,qty\nA,Bolt,1\nB\n", &[], &["line 3", "missing"]);
}

#[test]
fn times_come_from_columns_then_from_flags() {
    let desk = Desk::new();
    let expected = json!([{"id": "P", "setup": 7, "unit_time": 0.5}, {"id": "Q", "setup": 30, "unit_time": 0.5}]);
    let flags = ["--setup", "30", "--unit-time", "0.5"];
    let lines = "order,product,quantity,Setup (min)\nA,P,1,7\nB,P,1,\nB,Q,1,\n";
    assert_eq!(desk.converted(lines, &flags)["products"], expected);
    assert_eq!(desk.converted("order,P,Q\nA,1,1\nsetup,7,\n", &flags)["products"], expected);
    desk.assert_table_refused(lines, &[], &["no setup: `Q`", "--setup"]);
    desk.assert_table_refused(lines.replace("B,P,1,", "B,P,1,8"), &flags, &["line 3", "8 here, but 7"]);
    desk.write("p.csv", "id,unit time [s]\nP,1\nQ,2\n");
    desk.assert_table_refused(lines, &["--products", "p.csv"], &["minutes", "seconds"]);
    desk.assert_refused(&["convert", &example("three-orders"), "--setup", "1"], &["--setup is for tables"]);
    desk.assert_refused(&["convert", "t.csv", "--products", "p.csv", "-o", "./t.csv"], &["t.csv"]);
}

#[test]
fn a_flow_shop_has_a_time_for_each_machine() {
    let desk = Desk::new();
    desk.write("p.csv", "Product,Setup 1,Setup 2\nP,1,2\n");
    let (lines, flags) = ("order,product,quantity\nA,P,1\n", ["--products", "p.csv", "--unit-time", "3,4"]);
    let converted = desk.converted(lines, &[&flags[..], &["--problem", "flow-shop"]].concat());
    assert_eq!(converted["products"], json!([{"id": "P", "setup": [1, 2], "unit_time": [3, 4]}]));
    desk.assert_table_refused(lines, &flags, &["--problem flow-shop"]);
}

#[test]
fn due_dates_and_weights_are_strict_only_where_they_count() {
    let desk = Desk::new();
    let flags = ["--problem", "interleaved", "--objective", "weighted-throughput"];
    let expected = json!([{"id": "A", "quantities": {"P": 1, "Q": 2}, "due": 9.5, "weight": 3}]);
    for table in ["order,product,qty,due date,weight\nA,P,1,9.5,3\nA,Q,2,,3\n", "order,P,Q,due,weight\nA,1,2,9.5,3\n"] {
        assert_eq!(desk.converted(table, &flags)["orders"], expected);
    }
    let dated = "order,product,qty,due\nA,P,1,2024-03-01\n";
    desk.assert_table_refused(dated, &flags, &["line 2, column 4", "looks like a date"]);
    assert_eq!(desk.converted(dated, &[])["orders"], json!([{"id": "A", "quantities": {"P": 1}}]));
    desk.assert_table_refused("order,product,qty,due\nA,P,1,5\nA,Q,1,6\n", &flags, &["line 3", "6 here, but 5"]);
}

#[test]
fn changeovers_are_a_matrix_or_a_list() {
    let desk = Desk::new();
    let (lines, flags) = ("order,product\nA,P\nA,Q\n", ["--problem", "interleaved", "--changeovers", "c.csv"]);
    for table in [
        "from,to,time\nP,Q,4\nP,P,0\nP,R,1\n",
        "Changeovers\n,P,Q,R\nP,999,4,1\nQ,,x,1\nR,1,1,\n",
        "FROM/TO,p,q\nP,,4\nQ,,\n",
        "to \\ from;P;Q;Note\nP;;-;none\nQ;4;;\n",
    ] {
        desk.write("c.csv", table);
        assert_eq!(
            desk.converted(lines, &flags)["changeovers"],
            json!([{"from": "P", "to": "Q", "time": 4}]),
            "{table}"
        );
    }
    assert_eq!(desk.converted(lines, &flags[2..])["changeovers"][0]["time"], 4);
    desk.write("c.csv", ",P,Q\nP,,4\nQq,5,\n");
    desk.assert_table_refused(lines, &flags, &["c.csv: line 3", "`Qq`"]);
    desk.write("c.csv", "from,to,time\nP,Q,4\nP,Q,5\n");
    desk.assert_table_refused(lines, &flags, &["c.csv: line 3", "another changeover"]);
}
