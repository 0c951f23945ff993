//! An order book's schedule: a row for each operation, in running order.

use super::TimeColumns;
use crate::input::columns::{END, FIRST_END, ORDER, PRODUCT, SECOND_START, START};
use crate::input::guards::unguarded;
use crate::input::reader::Reader;
use crate::input::table::Row;
use crate::problems::order_book::file::{SequenceFile, Span, Step};
use crate::run::Result;

pub fn read<'t>(reader: &mut Reader<'_>, header: Row<'t>, rows: &[Row<'t>]) -> Result<SequenceFile> {
    let (order, product) = (reader.required(header, ORDER)?, reader.required(header, PRODUCT)?);
    let times = TimeColumns::new(reader, header, [START, END, FIRST_END, SECOND_START])?;
    let step = |&row: &Row<'t>| {
        let [start, end, first_end, second_start] = times.read(row)?;
        let machines = [Span { start: None, end: first_end }, Span { start: second_start, end: None }];
        Ok(Step {
            order: unguarded(row.cell(order), "order")?,
            product: unguarded(row.cell(product), "product")?,
            start,
            end,
            machines: first_end.or(second_start).map(|_| machines),
        })
    };
    Ok(SequenceFile { sequence: rows.iter().map(step).collect::<Result<_>>()? })
}
