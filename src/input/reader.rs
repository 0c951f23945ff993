//! What the tables of one instance share: opening them, finding their headers and columns, and warnings.

use std::fmt::Display;
use std::path::Path;

use itertools::Itertools;

use super::TableOptions;
use super::columns::{self, IGNORE, PRODUCT_TIMES, Role, TIME, letters, names_a_total};
use super::source::{Content, Source, read_bytes};
use super::table::{self, Cell, Numbers, Row, Table, Workbook};
use crate::run::{Error, Result, printable};

/// The header must be among this many filled rows.
const HEADER_ROWS: usize = 50;
const MOST_LISTED: usize = 12;
/// The ranks before this one are for the names in `--columns`.
const FIRST_USUAL_RANK: usize = 2;

pub struct Reader<'o> {
    pub options: &'o TableOptions,
    pub warnings: Vec<String>,
    /// The entries of `--columns`.
    named: Vec<(Role, String)>,
    /// Those names among them that a table had.
    found: Vec<String>,
    /// The first header with a unit of time, and that unit.
    unit: Option<(String, &'static str)>,
}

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

impl<'o> Reader<'o> {
    pub fn new(options: &'o TableOptions) -> Result<Self> {
        let default = options.no_header.then_some("1,2,3");
        let named = options.columns.as_deref().or(default).map(columns::named).transpose()?.unwrap_or_default();
        Ok(Self { options, warnings: Vec::new(), named, found: Vec::new(), unit: None })
    }

    /// Reads a file, or a sheet given as `BOOK.xlsx#SHEET`.
    pub fn open(&mut self, path: &Path) -> Result<Source> {
        let (file, sheet) = file_and_sheet(path);
        let name = file.display().to_string();
        let bytes = read_bytes(file).map_err(|error| error.at(&name))?;
        let source = Source::new(&name, bytes, self.options.encoding.as_deref(), &mut self.warnings)?;
        Ok(Source { sheet: sheet.map(str::to_owned), ..source })
    }

    /// The table of `shape` in `source`: the separator or sheet is the one that shows its header.
    pub fn table(&self, source: &Source, shape: &Shape<'_>) -> Result<Found> {
        let name = &source.name;
        let prepared = |table: Table| if source.has_header { Ok(table) } else { table.with_numbered_header() };
        let (table, header, test) = match &source.content {
            Content::Json(_) => return Err(Error::input("expected a table in CSV, TSV or xlsx, not JSON").at(name)),
            Content::Delimited(text) => {
                let separators = table::separators(text, self.options.separator.as_deref())?;
                let split = |separator, rows| prepared(table::split(name, text, separator, rows)?);
                let heads: Vec<_> = separators.iter().map(|&separator| split(separator, HEADER_ROWS)).collect();
                let (test, fitting) = shape.locate(&heads, name)?;
                (split(separators[fitting[0].0], usize::MAX)?, fitting[0].1, test)
            }
            Content::Workbook(bytes) => {
                let mut workbook = Workbook::open(name, bytes)?;
                let sheets = workbook.sheets(source.sheet.as_deref())?;
                let heads: Vec<_> = sheets.iter().map(|sheet| prepared(workbook.read(sheet, HEADER_ROWS)?)).collect();
                let (test, fitting) = shape.locate(&heads, name)?;
                let [(sheet, header)] = fitting[..] else {
                    let names = listed(fitting.iter().map(|&(sheet, _)| format!("`{}`", printable(&sheets[sheet]))));
                    let advice = format!("choose with `{name}#SHEET`, or with --sheet for the instance's own table");
                    return Err(Error::input(format!("the sheets {names} all fit; {advice}")).at(name));
                };
                (prepared(workbook.read(&sheets[sheet], usize::MAX)?)?, header, test)
            }
        };
        Ok(Found { table, header, test })
    }

    /// The cells of `row` that fit `role` best: those that `--columns` names, or else those with a usual name.
    pub fn candidates<'t>(&self, row: Row<'t>, role: Role) -> Vec<Cell<'t>> {
        let rank = |cell: Cell<'_>| self.rank(cell, role);
        row.cells().filter(|&cell| rank(cell).is_some()).min_set_by_key(|&cell| rank(cell))
    }

    fn rank(&self, cell: Cell<'_>, role: Role) -> Option<usize> {
        let mut is_taken = false;
        for (named_role, name) in &self.named {
            let is_loosely_same = || !letters(name).is_empty() && letters(name) == letters(cell.text);
            match *named_role == role {
                true if name.is_empty() => return None,
                true if name == cell.text => return Some(0),
                true if is_loosely_same() => return Some(1),
                _ => is_taken |= is_loosely_same(),
            }
        }
        role.rank(cell.text).filter(|_| !is_taken).map(|rank| rank + FIRST_USUAL_RANK)
    }

    pub fn means(&self, cell: Cell<'_>, role: Role) -> bool {
        self.rank(cell, role).is_some()
    }

    /// Whether `cell` has `role` neither by `--columns` nor by one of the role's first names.
    pub fn is_fallback(&self, cell: Cell<'_>, role: Role) -> bool {
        self.rank(cell, role).is_some_and(|rank| rank > FIRST_USUAL_RANK)
    }

    pub fn has(&self, row: Row<'_>, role: Role) -> bool {
        row.cells().any(|cell| self.means(cell, role))
    }

    /// Whether `--columns` says that no column has `role`.
    pub fn is_declined(&self, role: Role) -> bool {
        self.named.contains(&(role, String::new()))
    }

    pub fn column(&mut self, header: Row<'_>, role: Role) -> Result<Option<usize>> {
        match self.candidates(header, role)[..] {
            [] => Ok(None),
            [cell] => self.take(cell).map(|()| Some(cell.column)),
            ref several => Err(header.error(format_args!(
                "the columns {} could each be the {role}; choose with --columns {}=NAME",
                listed(several.iter().map(|cell| cell.quoted())),
                role.name
            ))),
        }
    }

    pub fn required(&mut self, header: Row<'_>, role: Role) -> Result<usize> {
        self.column(header, role)?.ok_or_else(|| {
            let (names, flag) = (listed(header.cells().map(Cell::quoted)), role.name);
            header
                .error(format_args!("no column is the {role} (there are {names}); name it with --columns {flag}=NAME"))
        })
    }

    /// Notes that a heading is in use, and refuses a rate as a time, or a heading whose unit of time differs from an earlier one's.
    pub fn take(&mut self, heading: Cell<'_>) -> Result<()> {
        self.found.push(letters(heading.text));
        let is_time = PRODUCT_TIMES.into_iter().chain([TIME]).any(|role| self.means(heading, role));
        if is_time && columns::names_a_rate(heading.text) {
            let name = heading.quoted();
            return Err(heading.error(format_args!(
                "{name} is a rate, not a time; give the time that one unit takes, or leave it out with --columns ignore=NAME"
            )));
        }
        let Some(unit) = columns::time_unit(heading.text) else { return Ok(()) };
        match self.unit.get_or_insert_with(|| (heading.quoted(), unit)) {
            (first, first_unit) if *first_unit != unit => Err(heading.error(format_args!(
                "{} is in {unit}, but {first} is in {first_unit}; give all times in one unit",
                heading.quoted()
            ))),
            _ => Ok(()),
        }
    }

    /// A misspelt name in `--columns` must not let another column take its place.
    pub fn ensure_named_columns_found(&self, header: Row<'_>) -> Result<()> {
        let is_found = |name: &str| name.is_empty() || self.found.contains(&letters(name));
        match self.named.iter().find(|(role, name)| *role != IGNORE && !is_found(name)) {
            Some((role, name)) => Err(header.error(format_args!(
                "--columns names `{}` as the {role}, but no table has such a column for it (here are {})",
                printable(name),
                listed(header.cells().map(Cell::quoted))
            ))),
            None => Ok(()),
        }
    }

    pub fn numbers<'t>(&self, header: Row<'t>, columns: impl IntoIterator<Item = usize>) -> Numbers<'t> {
        Numbers::new(header, columns, self.options.decimal)
    }

    /// The rows of data: not comments, notes beside or below the table, repeated headers or rows of totals.
    /// `is_total` tells the last from data whose id happens to be "Total".
    pub fn body<'t>(&mut self, header: Row<'t>, is_total: impl Fn(Row<'t>) -> bool) -> Result<Vec<Row<'t>>> {
        let (mut rows, mut totals) = (Vec::new(), Vec::new());
        let is_sentence = |row: &Row<'_>| row.cells().len() == 1 && row.first().text.split(' ').nth(2).is_some();
        let footer = header.below().rev().take_while(is_sentence).last();
        if let Some(footer) = footer {
            self.warn(header, format_args!("left out the notes from {} on", footer.place()));
        }
        for row in header.below().take_while(|row| footer.is_none_or(|footer| row.index < footer.index)) {
            let is_comment = row.cells().len() == 1 && row.first().text.starts_with("# ");
            let is_header = row.cells().map(|cell| cell.text).eq(header.cells().map(|cell| cell.text));
            let is_beside = header.table().is_sheet() && row.first().column > header.width();
            if is_comment || is_beside || (is_header && !Numbers::is_number(row.first())) {
                continue;
            }
            if row.width() > header.width() && !header.table().is_sheet() {
                return Err(row.error(
                    "there are more cells than the header has; put a cell that holds the separator in quotation marks",
                ));
            }
            // Spreadsheets label a subtotal `O1 Total`.
            let label = row.first().text;
            let may_be_total = names_a_total(label) || label.rsplit(' ').next().is_some_and(names_a_total);
            if may_be_total && is_total(row) { totals.push(row) } else { rows.push(row) }
        }
        if !totals.is_empty() {
            self.warn(header, format_args!("left out the totals in {}", listed(totals.iter().map(|row| row.place()))));
        }
        self.warn_of_totals(header, rows.iter().map(|row| row.first()));
        self.warn_of_data_above(header);
        self.warn_of_split_numbers(header, &rows);
        if rows.is_empty() { Err(header.error("there are no rows below the header")) } else { Ok(rows) }
    }

    /// A warning about the table that `row` is in.
    pub fn warn(&mut self, row: Row<'_>, warning: impl Display) {
        self.warnings.push(format!("{}: {warning}", row.table().name));
    }
}

impl Shape<'_> {
    /// The first test that a row passes, and in each table that has one, the first such row.
    fn locate(&self, heads: &[Result<Table>], name: &str) -> Result<(usize, Vec<(usize, usize)>)> {
        for (test, is_header) in self.headers.iter().enumerate() {
            let header = |head: &Result<Table>| head.as_ref().ok()?.rows().take(HEADER_ROWS).position(is_header);
            let fitting: Vec<_> = heads.iter().enumerate().filter_map(|(at, head)| Some((at, header(head)?))).collect();
            if !fitting.is_empty() {
                return Ok((test, fitting));
            }
        }
        let tables: Vec<&Table> = heads.iter().map(|head| head.as_ref().map_err(Error::clone)).try_collect()?;
        let widest = tables.iter().flat_map(|table| table.rows()).rev().max_by_key(|row| row.cells().len());
        let seen = widest.map(|row| format!(" ({} has {})", row.place(), listed(row.cells().map(Cell::quoted))));
        Err(Error::input(format!(
            "found no header with {}{}; see --columns, --separator and --no-header",
            self.needs,
            seen.unwrap_or_default()
        ))
        .at(name))
    }
}

/// Splits `BOOK.xlsx#SHEET`, unless a file has that whole name.
pub fn file_and_sheet(path: &Path) -> (&Path, Option<&str>) {
    let split = path.to_str().and_then(|text| text.rsplit_once('#'));
    match split.filter(|(file, _)| !path.exists() && Path::new(file).is_file()) {
        Some((file, sheet)) => (Path::new(file), Some(sheet)),
        None => (path, None),
    }
}

/// The first few of `names`.
pub fn listed(mut names: impl Iterator<Item = String>) -> String {
    let shown = names.by_ref().take(MOST_LISTED).join(", ");
    if names.next().is_some() { shown + ", ..." } else { shown }
}
