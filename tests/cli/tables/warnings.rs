//! What may be misread is pointed out.

use serde_json::json;

use crate::support::Desk;

#[test]
fn totals_are_left_out_or_pointed_out() {
    for (table, phrase) in [
        ("order,X,Y\nA,1,2\nNorth Total,1,2\n", "read `North Total` as data"),
        ("order,X,Y,Total North\nA,1,2,3\n", "read `Total North` as data"),
        ("order,X,Y\nA,1,2\nTotal Result,1,2\nTotale,1,2\n", "totals in line 3, line 4"),
        ("order,product,qty\nA,X,4\nTotal,All,4\n", "read `Total` as data"),
    ] {
        Desk::new().assert_table_warned(table, &[], phrase);
    }
}

#[test]
fn a_fallback_column_is_named_if_others_are_unused() {
    let desk = Desk::new();
    desk.assert_table_warned("Sales Doc,Customer,Product,Qty\n1,Acme,X,3\n", &[], "took `Customer` as the order");
    desk.assert_table_warned("Order,Product,Open Qty,Amount\nA,X,3,149.70\n", &[], "took `Amount` as the quantity");
    assert!(!desk.table_warnings(&["--columns", "quantity=Amount"]).contains("took"));
}

#[test]
fn products_that_their_table_lacks_are_listed() {
    let desk = Desk::new();
    desk.write("p.csv", "product,setup\n7,100\n8,100\n");
    let flags = ["--products", "p.csv", "--setup", "5"];
    desk.assert_table_warned("order,product,qty\nA,007,1\nB,8,2\n", &flags, "no setup for `007`, so --setup");
    desk.write("p.csv", "product,setup\nHex\u{a0}nut,100\n");
    desk.assert_table_refused("order,product\nA,hex nut\n", &flags[..2], &["`hex nut` (which only looks like"]);
}

#[test]
fn data_above_the_header_is_pointed_out() {
    let table = "order,product,pcs ordered\nA,X,5\n\norder,product,qty\nC,X,1\n";
    Desk::new().assert_table_warned(table, &[], "line 2, above the header in line 4");
}

#[test]
fn a_number_split_at_its_comma_is_pointed_out() {
    let table = "order,product,quantity,note\nA,X,1,200,\nB,X,30,rush\n";
    Desk::new().assert_table_warned(table, &[], "more commas in line 2 than");
}

#[test]
fn mixed_units_and_rates_are_refused() {
    for (times, phrase) in [
        ("Setup (hour),Unit time (sec)", "one unit"),
        ("Rüstzeit (Minuten),Stückzeit (Sek.)", "one unit"),
        ("Setup (in min),Unit time (ms)", "one unit"),
        ("Setup (pcs/h),Run time (h)", "is a rate"),
    ] {
        Desk::new().assert_table_refused(format!("order,product,qty,{times}\nA,X,1,2,30\n"), &[], &[phrase]);
    }
}

#[test]
fn a_dash_off_the_diagonal_is_pointed_out() {
    let desk = Desk::new();
    desk.write("c.csv", "from \\ to,X,Y\nX,-,-\nY,3,-\n");
    let flags = ["--problem", "interleaved", "--changeovers", "c.csv"];
    desk.assert_table_warned("order,product\nA,X\nA,Y\n", &flags, "(row `X` under `Y`)");
}

#[test]
fn only_different_units_of_one_product_are_pointed_out() {
    let (desk, table) = (Desk::new(), "order,product,qty,Unit\nA,X,1,EA\nB,X,1,pcs\nB,Y,2,kg\n");
    desk.converted(table, &[]);
    assert!(!desk.table_warnings(&[]).contains("units of measure"));
    desk.assert_table_warned(format!("{table}C,Y,500,g\n"), &[], "`Y` in `kg` and, in line 5, in `g`");
}

#[test]
fn subtotals_that_name_their_order_are_left_out() {
    let wanted = json!([{"id": "A", "quantities": {"x": 1, "y": 2}}, {"id": "B", "quantities": {"x": 4}}]);
    for rows in ["A,x,1\nA,y,2\nA,Subtotal,3\nB,x,4\nB,Subtotal,4\nAll,Total,7\n", "A,x,1\n,y,2\n,,3\nB,x,4\n,,4\n"] {
        let book =
            Desk::new().assert_table_warned(format!("order,product,qty\n{rows}"), &[], "totals in line 4, line 6");
        assert_eq!(book["orders"], wanted);
    }
    Desk::new().assert_table_warned("order,product,qty\nA,x,1\nA,Total,5\n", &[], "read `Total` as data");
}

#[test]
fn lines_that_may_not_be_meant_are_pointed_out() {
    let remarks: String = (0..60).map(|order| format!("{order},x,1,note {order}\n")).collect();
    for (column, rows, phrase) in [
        ("Note", "A,x,1,Cancelled by customer\n", "`Cancelled by customer` under `Note`"),
        ("Note", &format!("{remarks}B,x,1,Cancelled\n"), "`Cancelled` under `Note`"),
        ("Line State", "A,x,1,draft\nB,x,1,sale\n", "`draft` under `Line State`"),
        ("Voided", "A,x,1,TRUE\nB,x,1,FALSE\n", "`TRUE` under `Voided`"),
        ("Open Qty", "A,x,10,0\nB,x,5,2\n", "whatever stands under `Open Qty`"),
        ("Base unit", "A,x,1,EA\nB,x,1,BOX\n", "two units of measure"),
        ("Processing time", "A,x,10,50\n", "as the time of one piece"),
        ("Note", "NULL,x,1,\nNULL,y,1,\n", "read `NULL` (line 2) as an id"),
    ] {
        Desk::new().assert_table_warned(format!("Order,Product,Qty,{column}\n{rows}"), &[], phrase);
    }
    let desk = Desk::new();
    desk.assert_table_warned("Order,Note,Product,Qty\nA,\"rush,x,1\nB,call\",y,2\n", &[], "look like rows");
    desk.converted("Order,Product,Qty,State\nA,x,1,OK\nB,x,1,Texas\n", &[]);
    assert!(!desk.table_warnings(&[]).contains("State"));
    let calendar = ["--time-unit", "h", "--plan-start", "2027-01-04T06:00"];
    desk.assert_table_warned("Order,Product,Qty,Due\nA,x,1,1270105\n", &calendar, "read `Due` as times from the start");
}

#[test]
fn units_of_time_are_converted_or_pointed_out() {
    let (desk, flags) = (Desk::new(), ["--products", "p.csv", "--time-unit", "s"]);
    for table in [
        "Product,Setup,Setup Time Unit of Meas. Code,Run Time,Run Time Unit of Meas. Code\nx,1,HOURS,2,MINUTES\n",
        "Product,Setup,Unit time,Setup UoM,Run UoM\nx,1,2,h,min\n",
    ] {
        desk.write("p.csv", table);
        let book = desk.converted("order,product,qty\nA,x,1\n", &flags);
        assert_eq!(book["products"], json!([{"id": "x", "setup": 3600, "unit_time": 120}]));
    }
    for (table, phrase) in [
        ("Product,Setup,Unit time,Unit\nx,1,2,h\n", "read `Setup` without conversion"),
        ("Times in hours\nProduct,Setup,Unit time\nx,1,2\n", "whatever `Times in hours` says"),
        ("Product,Setup (shifts),Unit time\nx,1,2\n", "whatever `Setup (shifts)` says"),
        ("Product,Setup,Unit time,Batch size\nx,1,30,100\n", "left out `Batch size`"),
        ("Product,Setup,Run time planned\nx,1,30\n", "left out `Run time planned`"),
    ] {
        desk.write("p.csv", table);
        desk.assert_table_warned("order,product,qty\nA,x,1\n", &flags, phrase);
    }
}

#[test]
fn a_list_in_fixed_columns_is_cut_where_its_rule_shows() {
    let list = "Order   Product    Qty\n-----   --------   ---\nA 1     Hex nut     12\n        y            2\n\n(2 rows affected)\n";
    let book = Desk::new().assert_table_warned(list, &[], "left out the notes");
    assert_eq!(book["orders"], json!([{"id": "A 1", "quantities": {"Hex nut": 12, "y": 2}}]));
}
