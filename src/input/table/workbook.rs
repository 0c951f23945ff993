//! Sheets of an xlsx workbook.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::Table;
use crate::run::{Error, Result, printable, unknown_name};

const MAX_UNPACKED_BYTES: u64 = 500_000_000;

pub struct Workbook<'a> {
    name: &'a str,
    xlsx: Xlsx<Cursor<&'a [u8]>>,
}

impl<'a> Workbook<'a> {
    pub fn open(name: &'a str, bytes: &'a [u8]) -> Result<Self> {
        let xlsx = ensure_unpacks_within_limit(bytes).and_then(|()| Xlsx::new(Cursor::new(bytes)).map_err(unreadable));
        Ok(Self { name, xlsx: xlsx.map_err(|error| error.at(name))? })
    }

    /// The sheet that the user names, or all that the user can see.
    pub fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>> {
        let sheets = self.xlsx.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let Some(wanted) = wanted else {
            let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
            return Ok(visible.map(|sheet| sheet.name.clone()).collect());
        };
        match sheets.clone().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase()) {
            Some(sheet) => Ok(vec![sheet.name.clone()]),
            None => Err(unknown_name("sheet", wanted, sheets.map(|sheet| sheet.name.as_str())).at(self.name)),
        }
    }

    /// The first `most_rows` filled rows. Cells are streamed, since a dense range of a sparse sheet can be huge.
    pub fn read(&mut self, sheet: &str, most_rows: usize) -> Result<Table> {
        let name = format!("{}, sheet `{}`", self.name, printable(sheet));
        let mut table = Table::new(name.clone(), None);
        let mut cells = self.xlsx.worksheet_cells_reader(sheet).map_err(|cause| unreadable(cause).at(&name))?;
        while table.rows.len() <= most_rows
            && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|cause| unreadable(cause).at(&name))?
        {
            let (text, is_number) = match cell.value {
                DataRef::Empty if cell.formula.is_some() => ("#N/A".to_owned(), false),
                value => shown(value),
            };
            table.push(cell.pos.0 as usize + 1, cell.pos.1 as usize, &text, is_number)?;
        }
        Ok(table)
    }
}

/// A cell's text, and whether it is a number.
fn shown(value: DataRef<'_>) -> (String, bool) {
    match value {
        DataRef::Int(number) => (number.to_string(), true),
        // A whole number may be an id, of which every digit counts.
        DataRef::Float(number) if number.fract() == 0.0 => (number.to_string(), true),
        // Spreadsheets show 15 digits; the rest is binary noise, as in 0.1 + 0.2.
        DataRef::Float(number) => (format!("{number:.14e}").parse().unwrap_or(number).to_string(), true),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => (text, false),
        DataRef::SharedString(text) => (text.to_owned(), false),
        DataRef::Bool(truth) => (truth.to_string(), false),
        // A date's serial number must not pass for a time.
        DataRef::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            let date = format!("{year}-{month:02}-{day:02}");
            (if (hour, minute) == (0, 0) { date } else { format!("{date} {hour:02}:{minute:02}") }, false)
        }
        DataRef::DateTime(_) => ("#NUM!".to_owned(), false),
        DataRef::Error(failure) => (failure.to_string(), false),
        DataRef::Empty => (String::new(), false),
    }
}

/// The sizes in a zip's directory may be false, so the parts are also unpacked and counted.
fn ensure_unpacks_within_limit(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = match part.size() {
            declared if declared > left => declared,
            _ => io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?,
        };
        left = left.checked_sub(size).ok_or_else(|| {
            Error::input(format!("unpacked, the workbook is beyond the limit of {} MB", MAX_UNPACKED_BYTES / 1_000_000))
        })?;
    }
    Ok(())
}

fn unreadable(cause: impl Display) -> Error {
    Error::input(format!(
        "cannot read this as an xlsx workbook ({}); save it as xlsx or CSV",
        printable(&cause.to_string())
    ))
}
