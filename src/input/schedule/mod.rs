//! Schedules as tables for a spreadsheet, read back.

mod pours;
mod sequence;

use serde_json::Value;

use super::columns::{FURNACE, JOB, ORDER, POSITION, PRODUCT, Role};
use super::header::Shape;
use super::reader::Reader;
use super::source::Source;
use super::table::{Numbers, Row};
use crate::run::{Error, Number, Result};

/// The bare schedule in a table.
pub fn read(reader: &mut Reader<'_>, source: &Source) -> Result<Value> {
    let has_pours = |row: Row<'_>| reader.has(row, JOB) && reader.has(row, FURNACE);
    let has_steps = |row: Row<'_>| reader.has(row, ORDER) && reader.has(row, PRODUCT);
    let needs = "a schedule's columns: order and product, or for casting job, oven, batch, pattern, row, furnace and \
                 pot. A solver's solution file needs --model";
    let found = reader.table_without_units(source, &Shape { needs, headers: &[&has_pours, &has_steps] })?;
    let rows = in_running_order(reader, found.header())?;
    let schedule = match found.test {
        0 => serde_json::to_value(pours::read(reader, found.header(), &rows)?),
        _ => serde_json::to_value(sequence::read(reader, found.header(), &rows)?),
    };
    schedule.map_err(Error::internal)
}

/// The rows as they stand, or by their `position` column.
fn in_running_order<'t>(reader: &mut Reader<'_>, header: Row<'t>) -> Result<Vec<Row<'t>>> {
    let rows = reader.body_with_hidden_rows(header, |_| false)?;
    let Some(column) = reader.column(header, POSITION)? else { return Ok(rows) };
    let numbers = reader.numbers(header, [column]);
    let placed = rows.into_iter().map(|row| Ok((numbers.read(row.cell(column), "position")?, row)));
    let mut placed: Vec<(Number, Row<'t>)> = placed.collect::<Result<_>>()?;
    placed.sort_by_key(|&(position, _)| position);
    match placed.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(pair[1].1.error(format_args!("position {} is also in {}", pair[0].0, pair[0].1.place()))),
        None => Ok(placed.into_iter().map(|(_, row)| row).collect()),
    }
}

/// Columns of times, each of which may be missing or have empty cells.
struct TimeColumns<'t, const N: usize> {
    columns: [Option<usize>; N],
    numbers: Numbers<'t>,
}

impl<'t, const N: usize> TimeColumns<'t, N> {
    fn new(reader: &mut Reader<'_>, header: Row<'t>, roles: [Role; N]) -> Result<Self> {
        let mut columns = [None; N];
        for (column, role) in columns.iter_mut().zip(roles) {
            *column = reader.column(header, role)?;
        }
        Ok(Self { columns, numbers: reader.numbers(header, columns.into_iter().flatten()).perhaps_ours() })
    }

    fn read(&self, row: Row<'t>) -> Result<[Option<Number>; N]> {
        let mut times = [None; N];
        for (time, column) in times.iter_mut().zip(self.columns) {
            let cell = column.map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
            *time = cell.map(|cell| self.numbers.read(cell, "time")).transpose()?;
        }
        Ok(times)
    }
}
