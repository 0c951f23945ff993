//! Cells from delimited text or a workbook, and errors that name their place.

mod cells;
mod delimited;
pub mod frame;
pub mod marks;
mod numbers;
mod outline;
mod workbook;

use std::fmt::Display;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

pub use cells::{Cell, Kind, Row};
pub use delimited::{separators, split};
use marks::UNCALCULATED;
pub use numbers::{DecimalMark, Numbers};
use outline::Outline;
pub use workbook::Workbook;

use crate::run::{Error, Result};

const MAX_ROWS: usize = 2_000_000;
const MAX_CELLS: usize = 20_000_000;
/// Of a text file's row, empty cells included.
const MAX_WIDTH: usize = 1_000_000;
pub const MAX_TEXT_BYTES: usize = 256_000_000;

/// The filled cells of a file or sheet. Empty ones take no room, so a sparse sheet stays small.
pub struct Table {
    /// The file and sheet, for messages.
    pub name: String,
    pub file: String,
    pub sheet: Option<String>,
    /// All filled sheets of its workbook.
    pub sheets: Vec<String>,
    /// What stood between cells; a sheet has none.
    separator: Option<u8>,
    text: String,
    cells: Vec<StoredCell>,
    /// Each filled row's number in the file, and its cells.
    rows: Vec<(usize, Range<usize>)>,
    /// For each filled row of comma-separated text, the commas between its cells, empty ones included.
    commas: Vec<usize>,
    outline: Outline,
    /// The row of units under the header, which is no data.
    pub units: Option<usize>,
    /// What was assumed in splitting the text.
    pub warnings: Vec<String>,
}

struct StoredCell {
    column: u32,
    text: Range<u32>,
    kind: Kind,
}

impl Table {
    fn new(name: String, separator: Option<u8>) -> Self {
        let (text, cells, rows, commas, outline, units, warnings) = Default::default();
        Self {
            file: name.clone(),
            sheet: None,
            sheets: Vec::new(),
            name,
            separator,
            text,
            cells,
            rows,
            commas,
            outline,
            units,
            warnings,
        }
    }

    /// Adds a cell; they must come row by row, from left to right.
    fn push(&mut self, row: usize, column: usize, text: &str, kind: Kind) -> Result<()> {
        let text = text.trim_matches(marks::is_padding);
        if text.is_empty() {
            return Ok(());
        }
        // Macs write "ä" as two characters, which must not make two products of one. An apostrophe keeps text as it is.
        let composed = (!text.is_ascii() && !text.starts_with('\'')).then(|| text.nfc().collect::<String>());
        let text = composed.as_deref().unwrap_or(text);
        let last = self.rows.last().zip(self.cells.last()).map(|((row, _), cell)| (*row, cell.column as usize));
        if last.is_some_and(|last| last >= (row, column)) {
            return Err(self.error("the cells are out of order; save the file again"));
        }
        if last.is_none_or(|(last_row, _)| last_row != row) {
            self.rows.push((row, self.cells.len()..self.cells.len()));
        }
        let above = self.rows.len().checked_sub(2).filter(|_| marks::is_ditto(text));
        let above = above.map(|index| self.row(index).cell(column)).map(|cell| (cell.text.to_owned(), cell.kind));
        let (text, kind) = match &above {
            Some((text, kind)) if !text.is_empty() => (text.as_str(), *kind),
            _ => (text, kind),
        };
        if self.rows.len() > MAX_ROWS || self.cells.len() >= MAX_CELLS || self.text.len() + text.len() > MAX_TEXT_BYTES
        {
            let megabytes = MAX_TEXT_BYTES / 1_000_000;
            return Err(self.error(format!(
                "the table is beyond the limit of {MAX_ROWS} rows, {MAX_CELLS} filled cells or {megabytes} MB of text"
            )));
        }
        // These two grow by doubling, which may pass what the system allows long before the table does.
        if self.cells.try_reserve(1).and(self.text.try_reserve(text.len())).is_err() {
            return Err(self.error("the table is beyond the limit of the memory that the system allows"));
        }
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.cells.push(StoredCell { column: column as u32, text: start..self.text.len() as u32, kind });
        self.rows.last_mut().expect("the row was added").1.end += 1;
        Ok(())
    }

    /// The filled rows.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.row(index))
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    /// Puts a header of column numbers above a table that has none.
    pub fn with_numbered_header(self) -> Result<Self> {
        let mut numbered = Self::new(self.name.clone(), self.separator);
        for column in 0..self.rows().next().map_or(0, Row::width).min(MAX_ROWS) {
            numbered.push(0, column, &(column + 1).to_string(), Kind::Text)?;
        }
        for cell in self.rows().flat_map(Row::cells) {
            numbered.push(cell.row.number(), cell.column, cell.text, cell.kind)?;
        }
        Ok(Self { text: numbered.text, cells: numbered.cells, rows: numbered.rows, commas: Vec::new(), ..self })
    }

    pub fn is_sheet(&self) -> bool {
        self.separator.is_none()
    }

    pub fn has_bars(&self) -> bool {
        self.separator == Some(b'|')
    }

    pub fn has_merged_cells(&self) -> bool {
        self.outline.has_merged_cells()
    }

    pub fn error(&self, message: impl Display) -> Error {
        Error::input(message).at(&self.name)
    }
}
