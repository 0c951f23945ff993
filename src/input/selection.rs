//! Choosing rows with `--where`.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::columns::{IGNORE, RELEASE, is_of_lines};
use super::reader::{Reader, listed};
use super::table::marks::{UNCALCULATED, UNCALCULATED_ADVICE, likeness};
use super::table::{Cell, Row};
use super::units::letters;
use crate::run::{Error, Result, printable, unknown_name};

/// A row of data, with the first row of its order, which may be the only one to say what holds for all.
#[derive(Clone, Copy)]
pub struct Line<'t> {
    pub row: Row<'t>,
    pub lead: Row<'t>,
}

impl<'t> Line<'t> {
    pub fn alone(row: Row<'t>) -> Self {
        Self { row, lead: row }
    }

    pub fn is_lead(self) -> bool {
        self.row.index == self.lead.index
    }

    /// The line's own cell, or if that is empty its order's.
    pub fn inherited(self, column: usize) -> Cell<'t> {
        Some(self.row.spanning(column)).filter(|cell| !cell.is_empty()).unwrap_or_else(|| self.lead.spanning(column))
    }
}

/// One `--where`.
struct Condition<'o> {
    column: &'o str,
    is_negated: bool,
    values: &'o str,
}

impl<'o> Condition<'o> {
    fn parse(text: &'o str) -> Result<Self> {
        let (column, values) = text.split_once('=').ok_or_else(|| {
            Error::input(format!("--where takes COLUMN=VALUE or COLUMN!=VALUE, not `{}`", printable(text)))
        })?;
        Ok(Self { column: column.trim_end_matches('!').trim(), is_negated: column.ends_with('!'), values })
    }

    fn is_on(&self, heading: Cell<'_>) -> bool {
        heading.text == self.column
            || (letters(heading.text) == letters(self.column) && !letters(self.column).is_empty())
    }

    fn heading<'t>(&self, header: Row<'t>) -> Result<Cell<'t>> {
        let fitting = header.cells().filter(|&cell| self.is_on(cell)).min_set_by_key(|cell| cell.text != self.column);
        match fitting[..] {
            [heading] => Ok(heading),
            [] => {
                Err(header.error(unknown_name("column", self.column, header.cells().map(|it| it.text)).at("--where")))
            }
            _ => Err(header.error(format_args!("--where: several columns are called {}", fitting[0].quoted()))),
        }
    }
}

impl Reader<'_> {
    fn conditions(&self) -> impl Iterator<Item = Condition<'_>> {
        self.options.conditions.iter().filter_map(|text| Condition::parse(text).ok())
    }

    pub fn has_condition_on(&self, heading: Cell<'_>) -> bool {
        self.conditions().any(|condition| condition.is_on(heading))
    }

    /// Whether a condition names the very values that are wanted under `heading`.
    pub fn has_choice_on(&self, heading: Cell<'_>) -> bool {
        self.conditions().any(|condition| condition.is_on(heading) && !condition.is_negated)
    }

    /// Whether `header` has a column beside the `known` ones and those that only choose rows or draw a warning.
    pub fn has_other_columns(&self, header: Row<'_>, known: &[usize]) -> bool {
        header.cells().any(|cell| {
            !known.contains(&cell.column)
                && !self.has_condition_on(cell)
                && !self.means(cell, RELEASE)
                && !self.means(cell, IGNORE)
        })
    }

    /// The `lines` that meet every condition. The columns in `used` have a role, and so hold no statuses.
    pub fn select<'t>(&mut self, header: Row<'t>, mut lines: Vec<Line<'t>>, used: &[usize]) -> Result<Vec<Line<'t>>> {
        let mut is_kept = vec![true; lines.len()];
        for text in &self.options.conditions {
            let condition = Condition::parse(text)?;
            let heading = condition.heading(header)?;
            let cells = self.cells_under(heading, &lines);
            self.choosing.push(heading.column);
            if let Some(cell) = cells.iter().find(|cell| cell.text == UNCALCULATED) {
                return Err(cell.error(format_args!("the cell for --where {UNCALCULATED_ADVICE}")));
            }
            let distinct: IndexSet<&str, FxBuildHasher> = cells.iter().map(|cell| cell.text).collect();
            let present: FxHashSet<String> = distinct.iter().map(|text| text.to_lowercase()).collect();
            // A value may hold a comma itself.
            let values = condition.values.trim().to_lowercase();
            let values: Vec<&str> =
                if present.contains(&values) { vec![&values] } else { values.split(',').map(str::trim).collect() };
            let quoted = |text: &&str| format!("`{}`", printable(text));
            let absent = listed(values.iter().filter(|value| !present.contains(**value)).map(quoted));
            if !absent.is_empty() {
                let (text, present) = (printable(text), listed(distinct.iter().map(quoted)));
                self.warn(header, format_args!("--where {text}: no row has {absent} (there are {present})"));
            }
            let wanted: FxHashSet<String> = values.iter().map(|value| likeness(value)).collect();
            let is_lookalike =
                |text: &&&str| !values.contains(&&*text.to_lowercase()) && wanted.contains(&likeness(text));
            let lookalikes = listed(distinct.iter().filter(is_lookalike).map(quoted));
            if !lookalikes.is_empty() {
                let (text, advice) = (printable(text), "list it too if it is the same");
                self.warn(
                    header,
                    format_args!("--where {text}: {lookalikes} only looks like a value that is named; {advice}"),
                );
            }
            let matching: FxHashSet<&str> =
                distinct.into_iter().filter(|text| values.contains(&&*text.to_lowercase())).collect();
            for (is_kept, cell) in is_kept.iter_mut().zip(cells) {
                *is_kept &= matching.contains(cell.text) != condition.is_negated;
            }
        }
        let mut is_kept = is_kept.into_iter();
        lines.retain(|_| is_kept.next() == Some(true));
        if lines.is_empty() {
            let doubts = self.warnings.iter().filter(|warning| warning.contains("--where")).map(|it| format!("; {it}"));
            return Err(header.table().error(format_args!("--where keeps no row{}", doubts.collect::<String>())));
        }
        self.warn_of_statuses(header, lines.iter().map(|line| line.row), used);
        Ok(lines)
    }

    /// Each line's cell. A column that only the first lines of orders fill speaks of whole orders.
    fn cells_under<'t>(&mut self, heading: Cell<'t>, lines: &[Line<'t>]) -> Vec<Cell<'t>> {
        let own = |line: &Line<'t>| line.row.spanning(heading.column);
        let (mut leads, mut others) = (lines.iter().map(|line| line.lead), lines.iter().filter(|line| !line.is_lead()));
        if is_of_lines(heading.text) || !others.clone().all(|line| own(line).is_empty()) {
            return lines.iter().map(own).collect();
        }
        let has_line_columns = heading.row.cells().any(|cell| is_of_lines(cell.text));
        if has_line_columns || leads.all(|lead| !lead.spanning(heading.column).is_empty()) {
            return lines.iter().map(|line| line.inherited(heading.column)).collect();
        }
        if let Some(line) = others.find(|line| !line.inherited(heading.column).is_empty()) {
            let (name, place) = (heading.quoted(), line.lead.place());
            let advice = "if it holds for its whole order, fill it down";
            self.warn(heading.row, format_args!("--where takes {name} in {place} for that line alone; {advice}"));
        }
        lines.iter().map(own).collect()
    }
}
