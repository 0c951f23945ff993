//! A casting schedule: a row for each job, with each pot's jobs in pouring order.

use std::collections::BTreeMap;

use super::TimeColumns;
use crate::contract::Id;
use crate::input::columns::{AVAILABLE, BATCH, END, FURNACE, JOB, OVEN, PATTERN, POT, ROW, Role, START};
use crate::input::guards::unguarded;
use crate::input::reader::Reader;
use crate::input::table::{Cell, Row};
use crate::problems::casting::file::{BatchEntry, PourEntry, ScheduleFile};
use crate::run::Result;

/// Rows and furnaces are places in lists, so high numbers take room.
const MAX_PLACES: usize = 2_000_000;

/// Batches count on each oven, and pots on each furnace.
const NUMBERED: [Role; 5] = [OVEN, BATCH, ROW, FURNACE, POT];

pub fn read<'t>(reader: &mut Reader<'_>, header: Row<'t>, rows: &[Row<'t>]) -> Result<ScheduleFile> {
    let (job, pattern) = (reader.required(header, JOB)?, reader.required(header, PATTERN)?);
    let columns: Vec<usize> = NUMBERED.iter().map(|&role| reader.required(header, role)).collect::<Result<_>>()?;
    let times = TimeColumns::new(reader, header, [AVAILABLE, START, END])?;
    let (mut batches, mut pots, mut pours) = (BTreeMap::new(), BTreeMap::<_, Vec<Id>>::new(), Vec::new());
    let mut places = 0;
    for &line in rows {
        let [oven, batch, row, furnace, pot] = [0, 1, 2, 3, 4].map(|at| count(line.cell(columns[at]), NUMBERED[at]));
        let (oven, batch, row) = (oven?, batch?, row?);
        let (job, pattern) = (unguarded(line.cell(job), "job")?, unguarded(line.cell(pattern), "pattern")?);
        let new = || BatchEntry { oven, pattern: pattern.clone(), rows: Vec::new(), start: None, heated: None };
        let entry = batches.entry((batch, oven)).or_insert_with(new);
        if entry.pattern != pattern {
            return Err(line.error(format_args!("batch {batch} of oven {oven} has another pattern further up")));
        }
        places += row.saturating_sub(entry.rows.len());
        if places > MAX_PLACES {
            return Err(line.error(format_args!("the batches are beyond the limit of {MAX_PLACES} rows")));
        }
        entry.rows.resize(row.max(entry.rows.len()), Vec::new());
        entry.rows[row - 1].push(job.clone());
        pots.entry((furnace?, pot?)).or_default().push(job.clone());
        let [available, start, end] = times.read(line)?;
        pours.push(PourEntry { job, available, start, end });
    }
    let mut furnaces = Vec::new();
    for ((furnace, _), jobs) in pots {
        furnaces.resize(furnace, Vec::new());
        furnaces[furnace - 1].push(jobs);
    }
    Ok(ScheduleFile { batches: batches.into_values().collect(), furnaces, pours })
}

fn count(cell: Cell<'_>, role: Role) -> Result<usize> {
    let count = cell.text.parse().ok().filter(|count| (1..=MAX_PLACES).contains(count));
    count.ok_or_else(|| cell.error(format_args!("the {role} must be from 1 to {MAX_PLACES}, not {}", cell.quoted())))
}
