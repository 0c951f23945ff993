//! Schedules as tables.

use serde_json::{Value, json};

use super::columns::{END, ORDER, PRODUCT, START};
use super::reader::{Reader, Shape};
use super::source::Source;
use super::table::Row;
use crate::run::Result;

pub fn read(reader: &mut Reader<'_>, source: &Source) -> Result<Value> {
    let is_sequence = |row: Row<'_>| reader.has(row, ORDER) && reader.has(row, PRODUCT);
    let found = reader.table(source, &Shape { needs: "the columns order and product", headers: &[&is_sequence] })?;
    let header = found.header();
    let (order, product) = (reader.required(header, ORDER)?, reader.required(header, PRODUCT)?);
    let [start, end] = [reader.column(header, START)?, reader.column(header, END)?];
    let numbers = reader.numbers(header, start.into_iter().chain(end));
    let time = |row: Row<'_>, column: Option<usize>| {
        column
            .map(|column| row.cell(column))
            .filter(|cell| !cell.is_empty())
            .map(|cell| numbers.read(cell, "time"))
            .transpose()
    };
    let step = |row: Row<'_>| {
        Ok(
            json!({"order": row.cell(order).id("order")?, "product": row.cell(product).id("product")?, "start": time(row, start)?, "end": time(row, end)?}),
        )
    };
    Ok(json!({"sequence": reader.body(header, |_| false)?.into_iter().map(step).collect::<Result<Vec<_>>>()?}))
}
