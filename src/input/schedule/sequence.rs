//! An order book's schedule: a row for each operation, in running order.

use super::text::{guarded, unguarded};
use super::{TimeColumns, time_cell};
use crate::input::columns::{END, FIRST_END, ORDER, PRODUCT, SECOND_START, START};
use crate::input::reader::Reader;
use crate::input::table::Row;
use crate::problems::order_book::file::{SequenceFile, Span, Step};
use crate::run::Result;

/// The header and the rows. A flow shop also has the times between its machines.
pub fn rows(file: &SequenceFile) -> Vec<Vec<String>> {
    let has_two_machines = file.sequence.iter().any(|step| step.machines.is_some());
    let roles = [ORDER, PRODUCT, START, END, FIRST_END, SECOND_START];
    let header = roles[..if has_two_machines { 6 } else { 4 }].iter().map(|role| role.name.to_owned()).collect();
    let row = |step: &Step| {
        let between = step.machines.into_iter().flat_map(|[first, second]| [first.end, second.start]);
        let times = [step.start, step.end].into_iter().chain(between).map(time_cell);
        [&step.order, &step.product].map(guarded).into_iter().chain(times).collect()
    };
    std::iter::once(header).chain(file.sequence.iter().map(row)).collect()
}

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
