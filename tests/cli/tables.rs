//! Instances and schedules as people save them.

mod casting;
mod changeovers;
mod charts;
mod dates;
mod dialects;
mod exports;
mod handouts;
mod headings;
mod ids;
mod inspect;
mod layouts;
mod limits;
mod running_shop;
mod schedules;
mod schemas;
mod selection;
mod times;
mod warnings;
mod workbooks;

use serde_json::{Value, json};

use crate::support::{Desk, ROOT};

fn sample(name: &str) -> String {
    format!("{ROOT}/models/examples/{name}.csv")
}

/// Flags as a shell splits them, where `_` stands for a space inside one.
fn words(flags: &str) -> Vec<&'static str> {
    flags.split_whitespace().map(|word| &*word.replace('_', " ").leak()).collect()
}

impl Desk {
    /// The instance that `convert` makes of `table`, saved as `t.csv`.
    fn converted(&self, table: impl AsRef<[u8]>, flags: &[&str]) -> Value {
        self.write("t.csv", table);
        self.json(&[&["convert", "t.csv"], flags].concat())
    }

    /// The warnings of that conversion.
    fn table_warnings(&self, flags: &[&str]) -> String {
        self.run(&[&["convert", "t.csv"], flags].concat()).stderr
    }

    fn assert_table_warned(&self, table: impl AsRef<[u8]>, flags: &[&str], phrase: &str) -> Value {
        let converted = self.converted(table, flags);
        let warnings = self.table_warnings(flags);
        assert!(warnings.contains(phrase), "{flags:?}: no {phrase:?} in {warnings}");
        converted
    }

    fn assert_table_refused(&self, table: impl AsRef<[u8]>, flags: &[&str], phrases: &[&str]) {
        self.write("t.csv", table);
        self.assert_refused(&[&["convert", "t.csv"], flags].concat(), phrases);
    }
}

/// The orders that most of the tables here spell in their own ways.
fn orders() -> Value {
    json!([{"id": "A", "quantities": {"Gehäuse": 1200, "Bolt": 2.5}}, {"id": "B", "quantities": {"Bolt": 3}}])
}
