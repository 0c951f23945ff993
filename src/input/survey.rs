//! The account of a table: what each of its columns was taken for, with cells as written and as understood.
//!
//! Every reader of a table ends by declaring its [`Use`]s. Whatever it does not declare is named as not used.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::columns::{PER, Role};
use super::dates::is_placeholder;
use super::due_dates::DueFormat;
use super::reader::{Reader, listed};
use super::table::{Cell, Numbers, Row, Table};
use super::times::TimeFormat;
use super::units::unit_of;
use crate::contract::account::{ColumnAccount, Sample, SheetAccount};
use crate::run::{Number, printable};

/// A column that was read.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub column: usize,
    pub role: &'static str,
    pub meaning: Meaning<'a>,
}

/// How a column's cells were read.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Text,
    Number,
    Time(&'a TimeFormat),
    Due(&'a DueFormat),
}

impl<'a> Meaning<'a> {
    pub fn of(self, role: Role, column: usize) -> Use<'a> {
        Use { column, role: role.name, meaning: self }
    }

    fn value(self, cell: Cell<'_>, numbers: &Numbers<'_>) -> Option<Number> {
        match self {
            Self::Text => None,
            Self::Number => numbers.read(cell, "number").ok(),
            Self::Time(format) => format.converted(cell, "time", numbers).ok(),
            Self::Due(_) if is_placeholder(cell.text) => None,
            Self::Due(format) => format.converted(cell, numbers).ok(),
        }
    }

    /// The columns that say how this one is written.
    fn helpers(self) -> impl Iterator<Item = Use<'a>> {
        let columns = if let Self::Time(format) = self { [format.unit_column, format.per_column] } else { [None; 2] };
        let units = columns[0].map(|column| Use { column, role: "time_unit", meaning: Self::Text });
        units.into_iter().chain(columns[1].map(|column| Self::Number.of(PER, column)))
    }
}

/// The cells of one column that an account shows. They are ranked as numbers, or else as text.
#[derive(Default)]
struct Extremes<'t> {
    filled: usize,
    first: Option<Cell<'t>>,
    last: &'t str,
    ends: Option<[(f64, Cell<'t>); 2]>,
}

impl<'t> Extremes<'t> {
    fn see(&mut self, cell: Cell<'t>, meaning: Meaning<'_>, numbers: &Numbers<'_>) {
        self.filled += 1;
        self.first = self.first.or(Some(cell));
        // The same text may be another time in another row's unit.
        if std::mem::replace(&mut self.last, cell.text) == cell.text && meaning.helpers().next().is_none() {
            return;
        }
        let rank = match meaning {
            Meaning::Text => Some(cell.text.parse().ok().filter(|it: &f64| it.is_finite()).unwrap_or(f64::INFINITY)),
            _ => meaning.value(cell, numbers).map(Number::to_f64),
        };
        let Some(rank) = rank else { return };
        let [least, greatest] = self.ends.get_or_insert([(rank, cell); 2]);
        if (rank, cell.text) < (least.0, least.1.text) {
            *least = (rank, cell);
        } else if (rank, cell.text) > (greatest.0, greatest.1.text) {
            *greatest = (rank, cell);
        }
    }
}

impl Reader<'_> {
    /// Records what became of the columns under `header` in the `rows` that were read as `subject`, and points out
    /// the unused ones that seem to matter.
    pub fn account_for<'t>(
        &mut self,
        subject: &str,
        header: Row<'t>,
        rows: &[Row<'t>],
        uses: &[Use<'_>],
        numbers: &Numbers<'_>,
    ) {
        let table = header.table();
        let choosing = self.choosing.drain(..).map(|column| Use { column, role: "where", meaning: Meaning::Text });
        let all = choosing.chain(uses.iter().flat_map(|it| it.meaning.helpers())).chain(uses.iter().copied());
        let by_column: FxHashMap<usize, Use<'_>> = all.map(|it| (it.column, it)).collect();
        let mut columns: FxHashMap<usize, Extremes<'t>> =
            header.cells().map(|it| (it.column, Extremes::default())).collect();
        for cell in rows.iter().flat_map(|row| row.cells()) {
            let meaning = by_column.get(&cell.column).map_or(Meaning::Text, |it| it.meaning);
            columns.entry(cell.column).or_default().see(cell, meaning, numbers);
        }
        for (column, extremes) in columns.into_iter().sorted_by_key(|&(column, _)| column) {
            let (heading, used) = (header.cell(column), by_column.get(&column));
            let sample = |cell: Cell<'_>| self.sample(cell, used.map(|it| it.meaning), numbers);
            let [least, greatest] = extremes.ends.map_or([None, None], |ends| ends.map(|(_, cell)| Some(sample(cell))));
            let unit = used.and_then(|it| match it.meaning {
                Meaning::Text => None,
                Meaning::Number => {
                    Some(unit_of(heading).trim_end_matches([')', ']']).to_owned()).filter(|it| !it.is_empty())
                }
                Meaning::Time(format) => format.description(),
                Meaning::Due(format) => format.description(),
            });
            let account = ColumnAccount {
                file: table.file.clone(),
                sheet: table.sheet.clone(),
                column: column + 1,
                header: if heading.is_empty() { format!("column {}", column + 1) } else { heading.text.to_owned() },
                role: used.map(|it| it.role.to_owned()),
                unit,
                filled: extremes.filled,
                first: extremes.first.map(sample),
                least,
                greatest,
            };
            self.note_column(account);
        }
        self.note_sheets(table, subject);
        let unused = header.cells().filter(|heading| !by_column.contains_key(&heading.column));
        unused.for_each(|heading| self.warn_of_unused(heading, rows, uses));
    }

    /// One table may be read twice, as for its orders and for its products. A column is then used if either uses it.
    fn note_column(&mut self, account: ColumnAccount) {
        let key = (account.file.clone(), account.sheet.clone(), account.column);
        if self.columns.get(&key).is_none_or(|earlier| earlier.role.is_none()) {
            self.columns.insert(key, account);
        }
    }

    fn note_sheets(&mut self, table: &Table, subject: &str) {
        for sheet in &table.sheets {
            let new = || SheetAccount { file: table.file.clone(), sheet: sheet.clone(), role: None };
            let account = self.sheets.entry((table.file.clone(), sheet.clone())).or_insert_with(new);
            if table.sheet.as_ref() == Some(sheet) {
                account.role = Some(subject.to_owned());
            }
        }
    }

    /// Whoever names each sheet that is read has seen the others.
    pub fn warn_of_unused_sheets(&mut self) {
        let unused = self.sheets.values().filter(|it| it.role.is_none() && self.with_guessed_sheet.contains(&it.file));
        for (file, sheets) in &unused.chunk_by(|it| &it.file) {
            let names = listed(sheets.map(|it| format!("`{}`", printable(&it.sheet))));
            let advice = "copy what belongs to the plan into the sheet that is read, or name that one with --sheet or FILE#SHEET";
            self.warnings.push(format!("{file}: left out the sheets {names}; {advice}"));
        }
    }

    fn sample(&self, cell: Cell<'_>, meaning: Option<Meaning<'_>>, numbers: &Numbers<'_>) -> Sample {
        const MOST_SHOWN: usize = 200;
        let written: String = cell.text.chars().take(MOST_SHOWN).collect();
        let value = meaning.and_then(|it| it.value(cell, numbers)).map(|value| value.rounded(6));
        let time = value.map(|time| self.timescale.duration(time));
        let understood = meaning.and_then(|meaning| match meaning {
            Meaning::Text => Some(written.clone()),
            Meaning::Number => value.map(|value| value.to_string()),
            Meaning::Time(_) => time,
            Meaning::Due(format) => format.moment(cell).map(|moment| format.label(moment)).or(time),
        });
        Sample { written, understood, value }
    }
}
