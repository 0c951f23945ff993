//! CSV, TSV and their relatives.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::cmp::Reverse;

use itertools::Itertools;

use super::marks::DITTO;
use super::{Kind, MAX_WIDTH, Table};
use crate::run::{Error, Result, printable};

const UNCLOSED: &str = "a quotation mark opens a cell, and none closes it";

/// The separators to try, the likeliest first: the user's, the one of Excel's `sep=` line, or the usual ones.
pub fn separators(text: &str, named: Option<&str>) -> Result<Vec<u8>> {
    const LINES_COUNTED: usize = 100;
    let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    match named.or(declared).map(str::as_bytes) {
        Some(b"tab" | b"\\t") => Ok(vec![b'\t']),
        Some(&[separator]) if !b"\"\r\n".contains(&separator) => Ok(vec![separator]),
        _ if named.is_some() => {
            let named = printable(named.unwrap_or_default());
            Err(Error::input(format!("--separator takes one character or `tab`, not `{named}`")))
        }
        _ => {
            let lines_with = |separator: u8| {
                let lines = text.split(['\n', '\r']).filter(|line| !line.is_empty()).take(LINES_COUNTED);
                lines.filter(|line| line.as_bytes().contains(&separator)).count()
            };
            let usual = b"\t;,|".iter().map(|&separator| (lines_with(separator), separator));
            let found = usual.filter(|&(_, separator)| separator == b',' || text.as_bytes().contains(&separator));
            Ok(found.sorted_by_key(|&(lines, _)| Reverse(lines)).map(|(_, separator)| separator).collect())
        }
    }
}

/// The first `most_rows` filled rows of `text`.
pub fn split(name: &str, text: &str, separator: u8, most_rows: usize) -> Result<Table> {
    let ditto_line = match records(name, text, separator, most_rows)? {
        Ok(table) => return Ok(table),
        Err(line) => line,
    };
    let mut table = records(name, &with_plain_dittos(text, separator.into()), separator, most_rows)?
        .map_err(|line| Error::input(format!("line {line}: {UNCLOSED}")).at(name))?;
    table
        .warnings
        .push(format!("line {ditto_line}: read lone quotation marks as ditto marks, which repeat the cell above"));
    Ok(table)
}

/// The table, or the line of a ditto mark that the rules of CSV take for the start of a quoted cell.
fn records(name: &str, text: &str, separator: u8, most_rows: usize) -> Result<std::result::Result<Table, usize>> {
    let mut table = Table::new(name.to_owned(), Some(separator));
    // A record is held whole before its cells are counted, at eight bytes each.
    let is_too_wide =
        |line: &[u8]| line.len() >= MAX_WIDTH && line.iter().filter(|&&it| it == separator).count() >= MAX_WIDTH;
    if text.as_bytes().split(|&byte| byte == b'\n' || byte == b'\r').take(most_rows).any(is_too_wide) {
        return Err(table.error(format!("a row is beyond the limit of {MAX_WIDTH} cells")));
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut records = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut start, mut line, mut earlier_width) = (csv::StringRecord::new(), 0, 1, 0);
    while table.rows.len() < most_rows && records.read_record(&mut record).map_err(|cause| table.error(cause))? {
        // The reader's own line count misses blank lines before a record, and old Macs' line ends.
        let end = records.position().byte() as usize;
        let written = text[start..end].trim_start_matches(['\r', '\n']);
        line += line_ends(text, start, end - written.len());
        // Whatever looks at the whole record does so once, or a wide row would take quadratic time.
        let (width, mark) = (record.len(), char::from(separator));
        let has_whole_lines = LazyCell::new(|| {
            let mut lines = written.split(['\r', '\n']).filter(|line| !line.is_empty());
            width > 1 && lines.all(|line| line.split(mark).count() == width)
        });
        let (has_quotes, mut unseen) = (written.contains('"'), written);
        for field in record.iter().take_while(|_| has_quotes).filter(|field| field.contains([mark, '\r', '\n'])) {
            let has_lines = field.contains(['\r', '\n']);
            let closed = has_lines.then(|| unseen.split_once(&format!("\"{}\"", field.replace('"', "\"\""))));
            unseen = closed.flatten().map_or(unseen, |(_, rest)| rest);
            let (is_unclosed, is_whole_rows) = (closed == Some(None), has_lines && *has_whole_lines);
            let quoted = Quoted { field, separator: mark, width, is_unclosed, is_whole_rows };
            if quoted.opens_with_a_ditto(earlier_width) {
                return Ok(Err(line));
            } else if quoted.is_unclosed {
                return Err(table.error(format!("line {line}: {UNCLOSED}")));
            } else if quoted.holds_rows() && table.warnings.is_empty() {
                table.warnings.push(format!(
                    "line {line}: a cell in quotation marks holds further lines that look like rows, and they are not \
                     read as rows; if they are, remove the marks"
                ));
            }
        }
        if !is_rule(written) {
            for (column, field) in record.iter().enumerate() {
                table.push(line, column, &unwrapped(field), Kind::Text)?;
            }
        }
        if separator == b',' {
            // An empty record adds no row, and so no count.
            table.commas.resize(table.rows.len(), record.len().saturating_sub(1));
        }
        line += line_ends(text, end - written.len(), end);
        (start, earlier_width) = (end, record.len());
    }
    Ok(Ok(table))
}

/// A printed list's `-----`, `+---+---+` or `|:--|--:|`, or the fence around a table in Markdown.
fn is_rule(line: &str) -> bool {
    let is_drawing = |c: char| "-=_+|:,;*~".contains(c) || c.is_whitespace() || ('\u{2500}'..='\u{257f}').contains(&c);
    let is_fence = matches!(line.trim_end(), "```" | "```csv" | "```tsv" | "```text");
    is_fence
        || (line.chars().all(is_drawing)
            && ["--", "==", "__", "***", "─", "━", "═"].iter().any(|run| line.contains(run)))
}

fn line_ends(text: &str, start: usize, end: usize) -> usize {
    let bytes = text.as_bytes();
    (start..end).filter(|&at| bytes[at] == b'\r' || (bytes[at] == b'\n' && (at == 0 || bytes[at - 1] != b'\r'))).count()
}

/// A field of a record that has quotation marks. The reader forgives a stray one, and takes what follows as one cell.
struct Quoted<'a> {
    field: &'a str,
    separator: char,
    /// The record's number of fields.
    width: usize,
    is_unclosed: bool,
    /// It has several lines, and each of the record's lines is a whole row.
    is_whole_rows: bool,
}

impl Quoted<'_> {
    /// Whether a line after the first has about a row's cells, with a number among them if a row has room for one; or
    /// whether each of the record's lines is a whole row.
    fn holds_rows(&self) -> bool {
        let is_number = |cell: &str| cell.trim().starts_with(|first: char| first.is_ascii_digit());
        self.is_whole_rows
            || self.field.split(['\r', '\n']).skip(1).map(|line| line.split(self.separator)).any(|mut cells| {
                cells.clone().count() >= (self.width - 1).max(2) && (self.width <= 3 || cells.any(is_number))
            })
    }

    /// Whether the opening mark is alone in its cell, and swallows rows or cells. The record above had `earlier_width`.
    fn opens_with_a_ditto(&self, earlier_width: usize) -> bool {
        let (field, ends) = (self.field.trim_matches(' '), [self.separator, '\r', '\n']);
        let swallows_cells = field.ends_with(ends) && self.width < earlier_width;
        field.starts_with(ends) && (swallows_cells || self.holds_rows() || self.is_unclosed)
    }
}

/// `text` with a harmless ditto mark in each cell that is one quotation mark.
fn with_plain_dittos(text: &str, separator: char) -> String {
    let ends = [separator, '\r', '\n'];
    let is_ditto = |cell: &str| cell.trim_end_matches(ends).trim_matches(' ') == "\"";
    text.split_inclusive(ends)
        .map(|cell| if is_ditto(cell) { cell.replace('"', DITTO).into() } else { Cow::from(cell) })
        .collect()
}

/// Takes off the `="007"` with which exports keep zeros, and quotation marks that stand after a space.
fn unwrapped(field: &str) -> Cow<'_, str> {
    let inner = field.strip_prefix("=\"").or_else(|| field.strip_prefix(' ')?.trim_start().strip_prefix('"'));
    inner
        .and_then(|inner| inner.trim_end().strip_suffix('"'))
        .map_or(field.into(), |text| text.replace("\"\"", "\"").into())
}
