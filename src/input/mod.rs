//! Files and tables into validated instances and schedule documents.
//!
//! Every source first becomes the JSON text of an instance file, so that one loader validates them all.

mod body;
mod book;
mod changeovers;
mod columns;
mod dates;
mod due_dates;
mod durations;
mod foundry;
mod frozen;
#[cfg(test)]
mod fuzzing;
mod grid;
mod guards;
mod header;
mod machine_state;
mod options;
mod order_fields;
mod order_lines;
mod orders;
mod printed;
mod products;
mod reader;
mod scale;
mod schedule;
mod schema;
mod selection;
mod source;
mod statuses;
mod survey;
mod table;
mod time_warnings;
mod times;
mod totals;
mod units;
mod unused;
mod warnings;

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::contract::account::Account;
use crate::contract::{TimeUnit, parse_json};
use crate::driver::Instance;
use crate::run::{Error, Result};
pub use guards::{for_delimited_text, for_sheet};
pub use options::{DateOrder, HiddenRows, Layout, Returns, TableOptions};
use reader::Reader;
pub use reader::file_and_sheet;
pub use schema::FileKind;
use source::{Content, Source};
pub use table::DecimalMark;

/// The sheet of a result's workbook that holds the schedule.
pub const SCHEDULE_SHEET: &str = "Schedule";

impl Instance {
    /// Reads an instance file, or order lines in CSV, TSV or a workbook whose columns have their usual names.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &TableOptions::default())
    }

    /// Reads an instance file or a table as `options` say.
    pub fn read_with(path: impl AsRef<Path>, options: &TableOptions) -> Result<Self> {
        Document::read(path.as_ref(), options)?.load(path.as_ref(), options)
    }
}

/// The text of an instance file, not yet validated.
pub struct Document {
    pub text: String,
    /// What was assumed or left out in reading a table.
    pub warnings: Vec<String>,
    pub account: Arc<Account>,
}

impl Document {
    /// Reads a JSON file as it is, or makes one of a table.
    pub fn read(path: &Path, options: &TableOptions) -> Result<Self> {
        let mut reader = Reader::new(options)?;
        let source = reader.open(path)?;
        let source = Source { sheet: source.sheet.or(options.sheet.clone()), has_header: !options.no_header, ..source };
        let text = match source.content {
            Content::Json(text) => {
                let idle = options.spelling_flag();
                reader
                    .warnings
                    .extend(idle.map(|flag| format!("{}: {flag} has no effect on an instance file", path.display())));
                let text = options.refuse_table_flags().and_then(|()| with_timescale(text, options));
                let text = text.and_then(|text| machine_state::in_instance_file(text, options));
                text.map_err(|error| error.at(path.display()))?
            }
            _ => {
                reader.timescale = options.timescale()?;
                reader.with_guessed_sheet.retain(|_| source.sheet.is_none());
                match options.is_for_a_foundry() {
                    true => foundry::read(&mut reader, &source)?.to_string(),
                    false => serde_json::to_string(&orders::read(&mut reader, &source)?).map_err(Error::internal)?,
                }
            }
        };
        reader.warn_of_days_in_shifts();
        reader.warn_of_unused_sheets();
        let (warnings, account) = reader.finish();
        Ok(Self { text, warnings, account: Arc::new(account) })
    }

    /// Validates the document, which was read from `path`. The instance's warnings start with the document's.
    pub fn load(&self, path: &Path, options: &TableOptions) -> Result<Instance> {
        let instance = Instance::load(&self.text, &options.overrides()).map_err(|error| error.at(path.display()))?;
        let mut instance = instance.with_warnings(&self.warnings);
        instance.account = self.account.clone();
        Ok(instance)
    }
}

/// Adds the flags' unit and calendar to an instance file that has none. They go last, so that every place in a
/// message is still the file's.
fn with_timescale(text: String, options: &TableOptions) -> Result<String> {
    #[derive(Deserialize)]
    #[serde(expecting = "an instance")]
    struct Own {
        time_unit: Option<TimeUnit>,
        calendar: Option<Value>,
    }
    if options.time_unit.is_none() && options.calendar_flag().is_none() {
        return Ok(text);
    }
    let own: Own = parse_json(&text)?;
    if let Some(flag) = options.calendar_flag().filter(|_| own.calendar.is_some()) {
        return Err(Error::input(format!(
            "{flag} cannot change the file's own `calendar`, in whose working time its due dates are; convert its table again"
        )));
    }
    if own.time_unit.zip(options.time_unit).is_some_and(|(own, given)| own != given) {
        return Err(Error::input("the file's times are in its own `time_unit`; for another, convert its table again"));
    }
    TableOptions { time_unit: options.time_unit.or(own.time_unit), ..options.clone() }.timescale()?;
    let unit = options.time_unit.filter(|_| own.time_unit.is_none());
    let fields = [("time_unit", json!(unit)), ("calendar", json!(options.calendar()))];
    let fields =
        fields.iter().filter(|(_, value)| !value.is_null()).map(|(name, value)| format!(",\"{name}\":{value}"));
    match text.trim_end().strip_suffix('}').filter(|open| open.contains(':')) {
        Some(open) => Ok(format!("{open}{}}}", fields.collect::<String>())),
        None => Ok(text),
    }
}

/// A text file of any encoding, such as a solver's solution.
pub fn read_text(path: &Path) -> Result<String> {
    source::decode(source::read_bytes(path)?, None, drop)
}

/// A result, a bare schedule, or a schedule table that is written like the instance's.
pub fn read_schedule(path: &Path, options: &TableOptions) -> Result<Value> {
    let options = options.for_schedules();
    let mut reader = Reader::new(&options)?;
    let source = Source { usual_sheet: Some(SCHEDULE_SHEET), ..reader.open(path)? };
    schedule_in(&mut reader, &source)
}

/// As [`read_schedule`], for what a program printed.
pub fn parse_schedule(bytes: &[u8]) -> Result<Value> {
    let options = TableOptions::default();
    let mut reader = Reader::new(&options)?;
    let source = Source::new("the output", bytes.to_vec(), None, &mut reader.warnings)?;
    schedule_in(&mut reader, &source)
}

fn schedule_in(reader: &mut Reader<'_>, source: &Source) -> Result<Value> {
    match &source.content {
        Content::Json(text) => match parse_json::<Value>(text) {
            Ok(json) if json.get("SolutionInfo").is_some() => Err(Error::input("Gurobi's solution file needs --model")),
            parsed => parsed,
        }
        .map_err(|error| error.at(&source.name)),
        _ => schedule::read(reader, source),
    }
}
