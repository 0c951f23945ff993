//! CSV, TSV and their relatives.

use std::borrow::Cow;
use std::cmp::Reverse;

use itertools::Itertools;

use super::Table;
use crate::run::{Error, Result, printable};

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
            let found = usual.filter(|&(lines, separator)| lines > 0 || separator == b',');
            Ok(found.sorted_by_key(|&(lines, _)| Reverse(lines)).map(|(_, separator)| separator).collect())
        }
    }
}

/// The first `most_rows` filled rows of `text`.
pub fn split(name: &str, text: &str, separator: u8, most_rows: usize) -> Result<Table> {
    let mut table = Table::new(name.to_owned(), Some(separator));
    let mut builder = csv::ReaderBuilder::new();
    let mut records = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut start, mut line) = (csv::StringRecord::new(), 0, 1);
    while table.rows.len() < most_rows && records.read_record(&mut record).map_err(|cause| table.error(cause))? {
        // The reader's own line count misses blank lines before a record, and old Macs' line ends.
        let end = records.position().byte() as usize;
        let written = text[start..end].trim_start_matches(['\r', '\n']);
        line += line_ends(text, start, end - written.len());
        if record.iter().any(|field| swallows_lines(field, written)) {
            return Err(table.error(format!("line {line}: a quotation mark opens a cell, and none closes it")));
        }
        for (column, field) in record.iter().enumerate() {
            table.push(line, column, &unwrapped(field), false)?;
        }
        if separator == b',' {
            // An empty record adds no row, and so no count.
            table.commas.resize(table.rows.len(), record.len().saturating_sub(1));
        }
        line += line_ends(text, end - written.len(), end);
        start = end;
    }
    Ok(table)
}

fn line_ends(text: &str, start: usize, end: usize) -> usize {
    let bytes = text.as_bytes();
    (start..end).filter(|&at| bytes[at] == b'\r' || (bytes[at] == b'\n' && (at == 0 || bytes[at - 1] != b'\r'))).count()
}

/// The reader forgives a stray quotation mark, and takes the following rows as part of its cell.
fn swallows_lines(field: &str, written: &str) -> bool {
    field.contains(['\r', '\n']) && !written.contains(&format!("\"{}\"", field.replace('"', "\"\"")))
}

/// Takes off the `="007"` with which exports keep zeros, and quotation marks that stand after a space.
fn unwrapped(field: &str) -> Cow<'_, str> {
    let inner = field.strip_prefix("=\"").or_else(|| field.strip_prefix(' ')?.trim_start().strip_prefix('"'));
    inner
        .and_then(|inner| inner.trim_end().strip_suffix('"'))
        .map_or(field.into(), |text| text.replace("\"\"", "\"").into())
}
