//! How the input was read, as `inspect` prints it and as a workbook's sheet has it.

use itertools::Itertools;
use serde::Serialize;

use super::summary;
use crate::contract::account::{Account, ColumnAccount, Sample};
use crate::driver::Instance;
use crate::run::{Number, columns, printable};

const NOT_USED: &str = "not used";

/// The headings of [`rows`].
pub const COLUMNS: [&str; 12] = [
    "file",
    "sheet",
    "header",
    "role",
    "unit",
    "filled",
    "first",
    "first read as",
    "least",
    "least read as",
    "greatest",
    "greatest read as",
];

/// What `inspect --json` prints.
#[derive(Serialize)]
pub struct Inspection<'a> {
    problem: &'a str,
    objective: &'a str,
    lines: usize,
    pieces: Option<Number>,
    work: Number,
    #[serde(flatten)]
    account: &'a Account,
    unused_columns: Vec<String>,
    warnings: &'a [String],
}

impl<'a> Inspection<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let (workload, account) = (instance.loaded.workload(), &*instance.account);
        Self {
            problem: instance.problem(),
            objective: instance.objective(),
            lines: workload.lines,
            pieces: workload.pieces,
            work: workload.work,
            account,
            unused_columns: account.unused_columns(),
            warnings: instance.warnings(),
        }
    }
}

/// All that `inspect` prints.
pub fn whole(instance: &Instance) -> String {
    let tables = match instance.account.columns.is_empty() {
        true => "An instance file has no columns to interpret.\n\n".to_owned(),
        false => tables(&instance.account),
    };
    format!("{tables}{}\n{}", summary::heading(instance), summary::lines(summary::of_the_input(instance)))
}

/// A block for each table, with a line for each column.
pub fn tables(account: &Account) -> String {
    let place = |file: &str, sheet: Option<&String>| {
        printable(&sheet.map_or_else(|| file.to_owned(), |sheet| format!("{file}, sheet `{sheet}`")))
    };
    let mut text = String::new();
    for ((file, sheet), own) in &account.columns.iter().chunk_by(|it| (&it.file, it.sheet.as_ref())) {
        let header = ["column", "role", "unit", "first", "least", "greatest"].map(str::to_owned).to_vec();
        let rows = own.map(|it| {
            let names = [shortened(&it.header), role(it), it.unit.clone().unwrap_or_default()];
            names
                .into_iter()
                .chain(samples(it).map(|sample| sample.map_or_else(|| "-".to_owned(), both_ways)))
                .collect()
        });
        text += &format!("{}\n{}\n", place(file, sheet), columns(&[header].into_iter().chain(rows).collect_vec(), &[]));
    }
    let unused = account.sheets.iter().filter(|it| it.role.is_none());
    text.extend(unused.map(|it| format!("{}: {NOT_USED}\n\n", place(&it.file, Some(&it.sheet)))));
    text
}

/// A row of [`COLUMNS`] for each column, and for each sheet that is not used.
pub fn rows(account: &Account) -> Vec<Vec<String>> {
    let columns = account.columns.iter().map(|it| {
        let [sheet, unit] = [&it.sheet, &it.unit].map(|text| text.clone().unwrap_or_default());
        let samples = samples(it).into_iter().flat_map(|sample| {
            [sample.map(|it| it.written.clone()), sample.and_then(|it| it.understood.clone())]
                .map(Option::unwrap_or_default)
        });
        [it.file.clone(), sheet, it.header.clone(), role(it), unit, it.filled.to_string()]
            .into_iter()
            .chain(samples)
            .collect()
    });
    let unused = account.sheets.iter().filter(|it| it.role.is_none());
    columns
        .chain(unused.map(|it| vec![it.file.clone(), it.sheet.clone(), String::new(), NOT_USED.to_owned()]))
        .collect()
}

fn role(column: &ColumnAccount) -> String {
    column.role.as_deref().unwrap_or(NOT_USED).to_owned()
}

fn samples(column: &ColumnAccount) -> [Option<&Sample>; 3] {
    [&column.first, &column.least, &column.greatest].map(Option::as_ref)
}

/// Such as `1:30 -> 90 min`.
fn both_ways(sample: &Sample) -> String {
    let understood = sample.understood.as_ref().filter(|understood| **understood != sample.written);
    shortened(&sample.written) + &understood.map(|understood| format!(" -> {understood}")).unwrap_or_default()
}

fn shortened(text: &str) -> String {
    const MOST_SHOWN: usize = 40;
    text.char_indices().nth(MOST_SHOWN).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}
