//! A schedule and its orders as tables for a spreadsheet. `check` and `--start` read the schedule's back.

mod workbook;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use super::account;
use super::summary::{self, Fact};
use crate::contract::{Calendar, Delivery, Edge, Entry, Overview, Timescale, Timetable};
use crate::driver::{Instance, Schedule};
use crate::input::{SCHEDULE_SHEET, for_delimited_text};
use crate::run::{Error, Result};
use workbook::Sheet;

const COLUMNS_NOTE: &str = "start is when work starts, after the setup; setup is how long that takes";
const CALENDAR_NOTE: &str = "all times, lateness too, count working time only";

#[derive(Clone, Copy)]
pub enum TableFormat {
    /// With this separator.
    Delimited(u8),
    Workbook,
}

impl TableFormat {
    /// The table that `path` asks for by its ending, if any.
    pub fn of(path: &Path) -> Result<Option<Self>> {
        match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("csv") => Ok(Some(Self::Delimited(b','))),
            Some("tsv") => Ok(Some(Self::Delimited(b'\t'))),
            Some("xlsx") => Ok(Some(Self::Workbook)),
            Some("xls" | "ods") => Err(Error::input("for a spreadsheet, write X.xlsx or X.csv").at(path.display())),
            _ => Ok(None),
        }
    }

    pub fn required(path: &Path) -> Result<Self> {
        Self::of(path)?.ok_or_else(|| Error::input("a table must end in .csv, .tsv or .xlsx").at(path.display()))
    }

    /// Fails before any work if `path` could not hold so many rows.
    pub fn ensure_room(self, rows: usize, path: &Path) -> Result<()> {
        match self {
            Self::Workbook if rows > workbook::MOST_ROWS => Err(Error::input(format!(
                "{rows} rows are beyond a sheet's limit of {}; write X.csv",
                workbook::MOST_ROWS
            ))
            .at(path.display())),
            _ => Ok(()),
        }
    }

    /// A workbook also gets the orders, a summary that ends with the `facts` of the run, and the account of the input.
    pub fn write_schedule(
        self,
        instance: &Instance,
        schedule: &Schedule,
        facts: Vec<Fact>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let timescale = &*instance.timescale;
        let steps = || with_dates(schedule.timetable(), timescale);
        if let Self::Delimited(separator) = self {
            return write_delimited(schedule.timetable(), steps(), separator, out);
        }
        let (overview, input) = (schedule.overview(), account::rows(&instance.account));
        let mut summary = vec![("instance", summary::heading(instance))];
        summary.extend(summary::of_the_input(instance));
        summary.extend(summary::for_planners(&overview, timescale));
        summary.extend(timescale.unit.map(|unit| ("time unit", unit.symbol().to_owned())));
        if let Some(calendar) = &timescale.calendar {
            summary
                .extend([("plan start", calendar.start.format("%Y-%m-%d %H:%M")), ("note", CALENDAR_NOTE.to_owned())]);
        }
        let steps = steps();
        summary.extend(steps.columns.contains(&"setup").then(|| ("note", COLUMNS_NOTE.to_owned())));
        summary.extend(facts);
        let mut sheets = vec![
            (SCHEDULE_SHEET, Sheet::Table(steps)),
            (sheet_name(&overview), Sheet::Table(orders(&overview, timescale))),
            ("Summary", Sheet::Facts(&summary)),
        ];
        sheets.extend((!input.is_empty()).then(|| ("Input", Sheet::Text(&account::COLUMNS, &input))));
        workbook::write(sheets, out)
    }

    pub fn write_orders(self, instance: &Instance, schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
        let overview = schedule.overview();
        let table = || orders(&overview, &instance.timescale);
        match self {
            Self::Delimited(separator) => write_delimited(table(), table(), separator, out),
            Self::Workbook => workbook::write(vec![(sheet_name(&overview), Sheet::Table(table()))], out),
        }
    }
}

fn sheet_name(overview: &Overview<'_>) -> &'static str {
    if overview.noun == "job" { "Jobs" } else { "Orders" }
}

/// A row an order, earliest completion first. Release dates and deadlines have columns only if some order has one.
pub fn orders<'a>(overview: &'a Overview<'a>, timescale: &'a Timescale) -> Timetable<'a> {
    let has_dates = timescale.calendar.is_some();
    let mut columns = vec![overview.noun, "completion", "due", "lateness", "weight"];
    columns.extend(["completion_date", "due_date"].into_iter().filter(|_| has_dates));
    let windows = [(Edge::Start, ["release", "release_date"]), (Edge::End, ["deadline", "deadline_date"])];
    let time_at = |edge, it: &Delivery<'_>| if edge == Edge::Start { it.release } else { it.deadline };
    let is_used = |(edge, _): &(Edge, _)| overview.deliveries.iter().any(|it| time_at(*edge, it).is_some());
    let windows: Vec<_> = windows.into_iter().filter(is_used).collect();
    columns.extend(windows.iter().flat_map(|(_, names)| &names[..=usize::from(has_dates)]));
    let rows = overview.by_completion().into_iter().map(move |place| {
        let it = overview.deliveries[place];
        let numbers = [Some(it.completion), it.due, it.lateness(), Some(it.weight)];
        let dates = [timescale.end_date(it.completion), it.dated_due().and_then(|due| due.date(timescale))];
        let mut row = vec![Entry::Id(it.id)];
        row.extend(numbers.map(|number| number.map_or(Entry::Empty, Entry::Number)));
        row.extend(dates.into_iter().filter(|_| has_dates).map(|date| date.map_or(Entry::Empty, Entry::Date)));
        for &(edge, _) in &windows {
            let time = time_at(edge, &it);
            let date = |calendar: &Calendar| time.and_then(|time| calendar.moment(time, edge));
            row.push(time.map_or(Entry::Empty, Entry::Number));
            row.extend(timescale.calendar.as_ref().map(|calendar| date(calendar).map_or(Entry::Empty, Entry::Date)));
        }
        row
    });
    Timetable { columns, rows: Box::new(rows) }
}

/// With a calendar, appends `start` and `end` as dates.
pub fn with_dates<'a>(mut table: Timetable<'a>, timescale: &'a Timescale) -> Timetable<'a> {
    let Some(calendar) = &timescale.calendar else { return table };
    let places = ["start", "end"].map(|name| table.columns.iter().position(|&column| column == name));
    table.columns.extend(["start_date", "end_date"]);
    let rows = table.rows.map(move |mut row| {
        let date = |place: Option<usize>, edge| match row[place?] {
            Entry::Number(time) => calendar.moment(time, edge),
            _ => None,
        };
        let (start, end) = (date(places[0], Edge::Start), date(places[1], Edge::End));
        // Work that takes no time does not wait for the next shift.
        row.extend([start.min(end.or(start)), end].map(|date| date.map_or(Entry::Empty, Entry::Date)));
        row
    });
    Timetable { columns: table.columns, rows: Box::new(rows) }
}

/// `preview` has the ids of `table`, whose rows can be made only once.
fn write_delimited(preview: Timetable<'_>, table: Timetable<'_>, separator: u8, out: &mut dyn Write) -> io::Result<()> {
    // Excel takes a file without this mark to be in the system's code page.
    if preview.rows.flatten().any(|entry| matches!(entry, Entry::Id(id) if !id.is_ascii())) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
    writer.write_record(&table.columns)?;
    for row in table.rows {
        for entry in row {
            let text = match entry {
                Entry::Empty => Cow::from(""),
                Entry::Id(id) => for_delimited_text(id),
                Entry::Number(number) => number.to_string().into(),
                Entry::Date(date) => date.format("%Y-%m-%d %H:%M:%S").into(),
            };
            writer.write_field(text.as_bytes())?;
        }
        writer.write_record(None::<&[u8]>)?;
    }
    writer.flush()
}
