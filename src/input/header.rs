//! Finding a table's header, and with it the right separator or sheet.

use itertools::Itertools;

use super::columns::{FROM, JOB, ORDER, PRODUCT, TO};
use super::guards::for_sheet;
use super::reader::{Reader, listed};
use super::source::{Content, Source};
use super::table::{self, Cell, Numbers, Row, Table, Workbook};
use super::units::is_row_of_units;
use crate::run::{Error, Result, printable};

/// The header must be among this many filled rows.
const HEADER_ROWS: usize = 50;
/// How far a better header is looked for, to name it as the cause: when a weak one was found, and when none was.
const DEEPER_ROWS: [usize; 2] = [1000, 20_000];

/// A kind of table.
pub struct Shape<'a> {
    /// What its header must have, for the message when none does.
    pub needs: &'a str,
    /// Tests for its header row. A later one counts only if no row passes an earlier one.
    pub headers: &'a [&'a dyn Fn(Row<'_>) -> bool],
}

/// A table with the row that is its header, and the test that this passed.
pub struct Found {
    table: Table,
    header: usize,
    pub test: usize,
}

impl Found {
    pub fn header(&self) -> Row<'_> {
        self.table.row(self.header)
    }
}

/// The first test that a row passes, and in each of the tables that has one, the first such row.
type Located = (usize, Vec<(usize, usize)>);

impl Reader<'_> {
    /// The table of `shape` in `source`, whose header may have a row of units under it.
    pub fn table(&self, source: &Source, shape: &Shape<'_>) -> Result<Found> {
        let mut found = self.table_without_units(source, shape)?;
        let header = found.header();
        let ids =
            [ORDER, PRODUCT, JOB, FROM, TO].into_iter().flat_map(|role| self.candidates(header, role)).collect_vec();
        let has_no_id = |row: Row<'_>| !ids.is_empty() && ids.iter().all(|id| row.cell(id.column).is_blank());
        let units = header.below().next().filter(|&row| source.has_header && is_row_of_units(row, has_no_id(row)));
        found.table.units = units.map(|row| row.index);
        Ok(found)
    }

    /// The table of `shape` in `source`: the separator or sheet is the one that shows its header.
    pub fn table_without_units(&self, source: &Source, shape: &Shape<'_>) -> Result<Found> {
        let name = &source.name;
        let prepared = |table: Table| if source.has_header { Ok(table) } else { table.with_numbered_header() };
        let (table, header, test) = match &source.content {
            Content::Json(_) => return Err(Error::input("expected a table, not JSON").at(name)),
            Content::Delimited(text) => {
                let separators = table::separators(text, self.options.separator.as_deref())?;
                let split = |separator, rows| prepared(table::split(name, text, separator, rows)?);
                let (test, fitting) =
                    shape.locate(name, |rows| separators.iter().map(|&it| split(it, rows)).collect())?;
                (split(separators[fitting[0].0], usize::MAX)?, fitting[0].1, test)
            }
            Content::Frame(text) => {
                let split = |rows| prepared(table::frame::split(name, text, rows, |id| for_sheet(id).into_owned())?);
                let (test, fitting) = shape.locate(name, |rows| vec![split(rows)])?;
                (split(usize::MAX)?, fitting[0].1, test)
            }
            Content::Workbook(bytes) => {
                let mut workbook = Workbook::open(name, bytes)?;
                let sheets = workbook.sheets(source.sheet.as_deref())?;
                let heads = |rows| sheets.iter().map(|sheet| prepared(workbook.head(sheet, rows)?)).collect();
                let (test, mut fitting) = shape.locate(name, heads)?;
                if let Some(&usual) = fitting.iter().find(|&&(sheet, _)| source.usual_sheet == Some(&sheets[sheet])) {
                    fitting = vec![usual];
                }
                let [(sheet, header)] = fitting[..] else {
                    let names = listed(fitting.iter().map(|&(sheet, _)| format!("`{}`", printable(&sheets[sheet]))));
                    let advice = format!("choose with `{name}#SHEET`, or with --sheet for the instance's own table");
                    return Err(Error::input(format!("the sheets {names} all fit; {advice}")).at(name));
                };
                (prepared(workbook.read(&sheets[sheet])?)?, header, test)
            }
        };
        // A ditto mark further down can change how the first rows are split.
        if table.rows().nth(header).is_none_or(|row| !shape.headers[test](row) && !table.warnings.is_empty()) {
            return Err(table.error("the quotation marks above the header do not pair up"));
        }
        Ok(Found { table, header, test })
    }
}

impl Shape<'_> {
    /// `heads` gives the first so many rows of each table that the source may be.
    fn locate(&self, name: &str, mut heads: impl FnMut(usize) -> Vec<Result<Table>>) -> Result<Located> {
        let tops = heads(HEADER_ROWS);
        let located = self.headers.iter().enumerate().find_map(|(test, is_header)| {
            let header = |head: &Result<Table>| head.as_ref().ok()?.rows().take(HEADER_ROWS).position(is_header);
            let fitting: Vec<_> = tops.iter().enumerate().filter_map(|(at, head)| Some((at, header(head)?))).collect();
            (!fitting.is_empty()).then_some((test, fitting))
        });
        let is_long = tops.iter().flatten().any(|table| table.rows().count() >= HEADER_ROWS);
        if is_long && located.as_ref().is_none_or(|&(test, _)| test > 0) {
            self.refuse_a_deep_header(&heads(DEEPER_ROWS[usize::from(located.is_none())]))?;
        }
        located.ok_or(()).or_else(|()| {
            let tables: Vec<&Table> = tops.iter().map(|head| head.as_ref().map_err(Error::clone)).try_collect()?;
            let widest = tables.iter().flat_map(|table| table.rows()).rev().max_by_key(|row| row.cells().len());
            let seen = widest.map(|row| format!(" ({} has {})", row.place(), listed(row.cells().map(Cell::quoted))));
            let depth = if is_long { format!("among the first {HEADER_ROWS} filled rows, ") } else { String::new() };
            let (needs, seen) = (self.needs, seen.unwrap_or_default());
            let advice = "see --columns, --separator and --no-header";
            Err(Error::input(format!("{depth}found no header with {needs}{seen}; {advice}")).at(name))
        })
    }

    fn refuse_a_deep_header(&self, tables: &[Result<Table>]) -> Result<()> {
        let rows = tables.iter().flatten().flat_map(|table| table.rows().skip(HEADER_ROWS));
        match rows.filter(|row| !row.cells().any(Numbers::is_number)).find(|&row| self.headers[0](row)) {
            Some(header) => Err(header.error(format_args!(
                "the header is below the limit of the first {HEADER_ROWS} filled rows; delete the rows above it"
            ))),
            None => Ok(()),
        }
    }
}
