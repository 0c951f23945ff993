//! Sheets of an xlsx, xls or ods workbook.

mod ods;
mod package;
mod values;
mod xls;
mod xlsx;

use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Reader, SheetType, SheetVisible, Sheets, Xlsx};

use super::{Outline, Table, UNCALCULATED};
use crate::run::{Result, printable, unknown_name};
use package::{Package, unreadable};
use values::shown;

pub struct Workbook<'a> {
    name: &'a str,
    sheets: Sheets<Cursor<&'a [u8]>>,
    outlines: Outlines<'a>,
}

/// Calamine tells neither which rows are hidden, nor which results of formulas are placeholders.
enum Outlines<'a> {
    /// Found when a sheet is read whole.
    Xlsx(xlsx::Parts<'a>),
    /// By sheet.
    Known(Vec<Outline>),
}

impl<'a> Workbook<'a> {
    pub fn open(name: &'a str, bytes: &'a [u8]) -> Result<Self> {
        let open = || {
            if !bytes.starts_with(b"PK") {
                let xls = xls::open(bytes)?;
                let outlines = xls::outlines(bytes, &xls)?;
                return Ok((Sheets::Xls(xls), Outlines::Known(outlines)));
            }
            let mut package = Package::open(bytes)?;
            if package.has("content.xml") {
                let outlines = ods::outlines(&mut package)?;
                return Ok((Sheets::Ods(Ods::new(Cursor::new(bytes)).map_err(unreadable)?), Outlines::Known(outlines)));
            }
            let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
            Result::Ok((Sheets::Xlsx(xlsx), Outlines::Xlsx(xlsx::Parts::new(package)?)))
        };
        let (sheets, outlines) = open().map_err(|error| error.at(name))?;
        Ok(Self { name, sheets, outlines })
    }

    /// The sheet that the user names, or all that the user can see.
    pub fn sheets(&self, wanted: Option<&str>) -> Result<Vec<String>> {
        let sheets = self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let Some(wanted) = wanted else {
            let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
            return Ok(visible.map(|sheet| sheet.name.clone()).collect());
        };
        match sheets.clone().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase()) {
            Some(sheet) => Ok(vec![sheet.name.clone()]),
            None => Err(unknown_name("sheet", wanted, sheets.map(|sheet| sheet.name.as_str())).at(self.name)),
        }
    }

    /// A whole sheet, with its hidden rows and merged cells.
    pub fn read(&mut self, sheet: &str) -> Result<Table> {
        let mut table = self.head(sheet, usize::MAX)?;
        let place = self.sheets.sheets_metadata().iter().position(|known| known.name == sheet).unwrap_or_default();
        table.outline = match &mut self.outlines {
            Outlines::Xlsx(parts) => parts.outline(place).map_err(|error| error.at(&table.name))?,
            Outlines::Known(outlines) => outlines.get(place).cloned().unwrap_or_default(),
        };
        table.outline.sort();
        let all = self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        table.sheets = all.map(|sheet| sheet.name.clone()).collect();
        // A sheet that cannot be read may well be filled.
        table.sheets.retain(|other| other == sheet || !self.head(other, 0).is_ok_and(|head| head.rows.is_empty()));
        Ok(table)
    }

    /// The first `most_rows` filled rows.
    pub fn head(&mut self, sheet: &str, most_rows: usize) -> Result<Table> {
        let name = format!("{}, sheet `{}`", self.name, printable(sheet));
        let mut table =
            Table { file: self.name.to_owned(), sheet: Some(sheet.to_owned()), ..Table::new(name.clone(), None) };
        let Sheets::Xlsx(xlsx) = &mut self.sheets else { return self.dense_head(table, sheet, most_rows) };
        let has_placeholders = matches!(&self.outlines, Outlines::Xlsx(parts) if parts.awaits_calculation);
        // Cells are streamed, since a dense range of a sparse sheet can be huge.
        let mut cells = xlsx.worksheet_cells_reader(sheet).map_err(|cause| unreadable(cause).at(&name))?;
        while table.rows.len() <= most_rows
            && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|cause| unreadable(cause).at(&name))?
        {
            let is_missing = cell.value == DataRef::Empty;
            let (text, kind) = shown(&cell.value.into());
            let is_placeholder = has_placeholders && matches!(text.as_str(), "" | "0" | "0:00:00");
            let is_uncalculated = cell.formula.is_some() && (is_missing || is_placeholder);
            let text = if is_uncalculated { UNCALCULATED } else { &text };
            table.push(cell.pos.0 as usize + 1, cell.pos.1 as usize, text, kind)?;
        }
        Ok(table)
    }

    /// Calamine holds xls and ods sheets whole.
    fn dense_head(&mut self, mut table: Table, sheet: &str, most_rows: usize) -> Result<Table> {
        let failed = |cause| unreadable(cause).at(&table.name);
        let values = self.sheets.worksheet_range(sheet).map_err(failed)?;
        let formulas = self.sheets.worksheet_formula(sheet).map_err(failed)?;
        // Scripts save every formula with an empty result. A spreadsheet does so only for some.
        let formula_places = filled(&formulas).map(|(place, _)| place);
        let is_blank = |place: &(u32, u32)| values.get_value(*place).is_none_or(|value| shown(value).0.is_empty());
        let is_uncalculated = formula_places.clone().all(|place| is_blank(&place));
        let placeholder = Data::String(UNCALCULATED.to_owned());
        let placeholders = formula_places.filter(|_| is_uncalculated).map(|place| (place, &placeholder));
        for ((row, column), value) in itertools::Itertools::merge_by(filled(&values), placeholders, |a, b| a.0 <= b.0) {
            if table.rows.len() > most_rows {
                break;
            }
            let (text, kind) = shown(value);
            table.push(row as usize + 1, column as usize, &text, kind)?;
        }
        Ok(table)
    }
}

/// The cells that hold something, with their rows and columns in the sheet.
fn filled<T: calamine::CellType>(range: &calamine::Range<T>) -> impl Iterator<Item = ((u32, u32), &T)> + Clone {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(move |(row, column, value)| ((top + row as u32, left + column as u32), value))
}
