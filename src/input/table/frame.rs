//! Data frames, as a host program hands them over.
//!
//! A frame is CSV after a [`MARK`]. A program wrote it, so nothing about its form is guessed. Each filled cell starts
//! with a letter for its kind: `f` for a float, `i` for an id that a schedule must take as it is, and `t` for the rest.

use super::{Kind, Table};
use crate::run::Result;

pub const MARK: &str = "\u{1e}lotwise-frame\n";

/// The first `most_rows` filled rows of the `text` after the mark. `guard` keeps an id from being changed by reading.
pub fn split(name: &str, text: &str, most_rows: usize, guard: impl Fn(&str) -> String) -> Result<Table> {
    let mut table = Table::new(name.to_owned(), Some(b','));
    let mut records = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut line) = (csv::StringRecord::new(), 0);
    while table.rows.len() < most_rows && records.read_record(&mut record).map_err(|cause| table.error(cause))? {
        line += 1;
        for (column, field) in record.iter().enumerate() {
            match field.split_at_checked(1).unwrap_or_default() {
                ("f", text) => table.push(line, column, text, Kind::Number)?,
                ("i", text) => table.push(line, column, &guard(text), Kind::Text)?,
                (_, text) => table.push(line, column, text, Kind::Text)?,
            }
        }
    }
    Ok(table)
}
