//! The forms of a result that a host holds as JSON. Its schedule is checked anew for each.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::Embedded;
use crate::contract::{Entry, Timetable, parse_json};
use crate::driver::{Schedule, Solution, SolutionWith};
use crate::report::gantt::ChartFormat;
use crate::report::tables::{self, TableFormat};
use crate::report::{json, summary};
use crate::run::{Error, Result, write_atomically};

impl Embedded {
    /// As `lotwise solve` prints it.
    pub fn describe(&self, result: &str) -> Result<String> {
        Ok(summary::whole(&self.instance, &self.typed(result)?))
    }

    /// The Gantt chart as SVG.
    pub fn draw(&self, result: &str) -> Result<String> {
        self.chart(&self.typed(result)?, ChartFormat::Picture)
    }

    /// The rows of the schedule's table, or of the table of orders.
    pub fn tabulate(&self, result: &str, by_order: bool) -> Result<Vec<Map<String, Value>>> {
        let solution = self.typed(result)?;
        let (schedule, timescale) = (schedule_of(&solution)?, &*self.instance.timescale);
        Ok(match by_order {
            true => rows(tables::orders(&schedule.overview(), timescale)),
            false => rows(tables::with_dates(schedule.timetable(), timescale)),
        })
    }

    /// Writes the result, its schedule or its chart, as the ending of `path` asks.
    pub fn save_result(&self, result: &str, path: &Path) -> Result<()> {
        let solution = self.typed(result)?;
        if let Some(table) = TableFormat::of(path)? {
            let (schedule, facts) = (schedule_of(&solution)?, summary::with_warnings(&self.instance, &solution));
            return write_atomically(path, |file| table.write_schedule(&self.instance, schedule, facts, file));
        }
        let text = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" => json::readable(&solution),
            "svg" | "html" | "htm" => self.chart(&solution, ChartFormat::of(path)?)?,
            _ => return Err(Error::input("end the name in .json, .csv, .tsv, .xlsx, .svg or .html").at(path.display())),
        };
        write_atomically(path, |file| file.write_all(text.as_bytes()))
    }

    fn typed(&self, result: &str) -> Result<SolutionWith<Schedule>> {
        let solution: Solution = parse_json(result)?;
        let mut schedule = solution.schedule.as_ref().map(|it| self.instance.loaded.schedule(it)).transpose()?;
        Ok(solution.map_schedule(|_| schedule.take().expect("it was read above")))
    }

    fn chart(&self, solution: &SolutionWith<Schedule>, format: ChartFormat) -> Result<String> {
        Ok(format.draw(&self.instance, schedule_of(solution)?, summary::one_line(&self.instance, solution)))
    }
}

fn schedule_of(solution: &SolutionWith<Schedule>) -> Result<&Schedule> {
    solution.schedule.as_ref().ok_or_else(|| Error::input("this result holds no schedule"))
}

fn rows(Timetable { columns, rows }: Timetable<'_>) -> Vec<Map<String, Value>> {
    let cell = |entry| match entry {
        Entry::Empty => Value::Null,
        Entry::Id(id) => json!(id),
        Entry::Number(number) => json!(number),
        Entry::Date(date) => json!(date.format("%Y-%m-%d %H:%M:%S")),
    };
    rows.map(|row| columns.iter().map(|&name| name.to_owned()).zip(row.into_iter().map(cell)).collect()).collect()
}
