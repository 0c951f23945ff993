//! Views of a table's rows and cells.

use std::fmt::Display;

use super::marks::{self, UNCALCULATED, UNCALCULATED_ADVICE};
use super::{StoredCell, Table};
use crate::contract::Id;
use crate::run::{Error, Result, printable};

#[derive(Clone, Copy)]
pub struct Row<'t> {
    pub(super) table: &'t Table,
    /// Its place among the filled rows.
    pub index: usize,
}

/// A cell without the space around it. It may be empty.
#[derive(Clone, Copy)]
pub struct Cell<'t> {
    pub row: Row<'t>,
    pub column: usize,
    pub text: &'t str,
    pub kind: Kind,
}

/// What a workbook or a data frame holds a cell as. In a text file, all is text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// A float, which no decimal mark can change, and which may have lost digits.
    Number,
    /// A day is held like its midnight.
    Date,
}

impl<'t> Row<'t> {
    /// The line of a text file or the row of a sheet, from 1.
    pub(super) fn number(self) -> usize {
        self.table.rows[self.index].0
    }

    fn stored(self) -> &'t [StoredCell] {
        &self.table.cells[self.table.rows[self.index].1.clone()]
    }

    fn view(self, cell: &StoredCell) -> Cell<'t> {
        let text = &self.table.text[cell.text.start as usize..cell.text.end as usize];
        Cell { row: self, column: cell.column as usize, text, kind: cell.kind }
    }

    /// The filled cells; there is at least one.
    pub fn cells(self) -> impl ExactSizeIterator<Item = Cell<'t>> + Clone {
        self.stored().iter().map(move |cell| self.view(cell))
    }

    pub fn first(self) -> Cell<'t> {
        self.view(&self.stored()[0])
    }

    pub fn cell(self, column: usize) -> Cell<'t> {
        match self.stored().binary_search_by_key(&column, |cell| cell.column as usize) {
            Ok(found) => self.view(&self.stored()[found]),
            Err(_) => Cell { row: self, column, text: "", kind: Kind::Text },
        }
    }

    /// As [`Self::cell`], but the first cell of a merged area stands for all that it covers.
    pub fn spanning(self, column: usize) -> Cell<'t> {
        let first = self.table.outline.first_of_area(self.number(), column).and_then(|(number, left)| {
            let index = self.table.rows.binary_search_by_key(&number, |(number, _)| *number).ok()?;
            Some(self.table.row(index).cell(left))
        });
        first.unwrap_or_else(|| self.cell(column))
    }

    pub fn is_hidden(self) -> bool {
        self.table.outline.is_hidden(self.number())
    }

    /// One past the last filled column.
    pub fn width(self) -> usize {
        self.stored().last().map_or(0, |cell| cell.column as usize + 1)
    }

    /// How many commas separate its cells, if the table is comma-separated text.
    pub fn commas(self) -> Option<usize> {
        self.table.commas.get(self.index).copied()
    }

    /// The filled rows further down, without the row of units.
    pub fn below(self) -> impl DoubleEndedIterator<Item = Row<'t>> + Clone {
        let first = self.index + if self.table.units == Some(self.index + 1) { 2 } else { 1 };
        (first..self.table.rows.len()).map(|index| self.table.row(index))
    }

    pub fn table(self) -> &'t Table {
        self.table
    }

    /// "line 3" or "row 3".
    pub fn place(self) -> String {
        format!("{} {}", if self.table.is_sheet() { "row" } else { "line" }, self.number())
    }

    pub fn error(self, message: impl Display) -> Error {
        self.table.error(format_args!("{}: {message}", self.place()))
    }
}

impl<'t> Cell<'t> {
    /// The cells of this one's column further down, empty ones too.
    pub fn below(self) -> impl Iterator<Item = Cell<'t>> + Clone {
        self.row.below().map(move |row| row.cell(self.column))
    }

    /// The same cell with only a part of its text.
    pub fn part(self, text: &'t str) -> Self {
        Self { text, ..self }
    }

    /// What the row of units has under this heading.
    pub fn unit(self) -> Option<Cell<'t>> {
        let units = self.row.table.units.filter(|&units| units == self.row.index + 1)?;
        Some(self.row.table.row(units).cell(self.column)).filter(|cell| !cell.is_empty())
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// Accountants' formats show zero as a dash.
    pub fn is_blank(self) -> bool {
        matches!(self.text, "" | "-" | "–" | "—")
    }

    /// The text in backticks, cut short and safe for a terminal.
    pub fn quoted(self) -> String {
        const MOST_SHOWN: usize = 60;
        let shown: String = self.text.chars().take(MOST_SHOWN).collect();
        format!("`{}{}`", printable(&shown), if shown.len() < self.text.len() { "..." } else { "" })
    }

    /// The id of a `what`.
    pub fn id(self, what: &str) -> Result<Id> {
        if self.is_empty() {
            return Err(self.error(format_args!("the {what} is missing; every row needs one")));
        }
        if self.text == UNCALCULATED {
            return Err(self.error(format_args!("the {what} {UNCALCULATED_ADVICE}")));
        }
        if marks::is_spreadsheet_error(self.text) {
            return Err(self.error(format_args!("the {what} is the spreadsheet error {}", self.quoted())));
        }
        if marks::is_ditto(self.text) {
            return Err(self.error(format_args!("the {what} is a ditto mark, and the cell above it is empty")));
        }
        if marks::has_lost_digits(self.text) || (self.kind == Kind::Number && marks::is_beyond_whole_floats(self.text))
        {
            let id = self.quoted();
            return Err(self.error(format_args!(
                "the {what} {id} has lost digits in a spreadsheet or a column of floats; export and read the column as text"
            )));
        }
        Id::new(self.text.to_owned()).map_err(|error| self.error(error))
    }

    /// The file, row and column.
    pub fn place(self) -> String {
        format!("{}: {}, column {}", self.row.table.name, self.row.place(), self.column + 1)
    }

    pub fn error(self, message: impl Display) -> Error {
        Error::input(message).at(self.place())
    }
}
