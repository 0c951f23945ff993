//! Tables as the sheets of an xlsx workbook, ready to print.

use std::borrow::Cow;
use std::io::{self, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use crate::contract::{Entry, Moment, Timetable};
use crate::input::for_sheet;
use crate::report::summary::Fact;
use crate::run::Number;

/// A sheet has 2^20 rows, of which the header takes one.
pub const MOST_ROWS: usize = (1 << 20) - 1;
/// In characters.
const WIDEST_COLUMN: usize = 60;
const LONGEST_FACT: usize = 2000;

pub enum Sheet<'a> {
    Table(Timetable<'a>),
    Facts(&'a [Fact]),
    /// Headings and rows that are never read back.
    Text(&'a [&'static str], &'a [Vec<String>]),
}

/// Rows go to unnamed temporary files as they are made, so only the packed workbook is held in memory.
pub fn write(sheets: Vec<(&str, Sheet<'_>)>, out: &mut dyn Write) -> io::Result<()> {
    let fill = || {
        let mut workbook = Workbook::new();
        let can_stream = workbook.set_tempdir(std::env::temp_dir()).is_ok();
        for (name, content) in sheets {
            let sheet =
                if can_stream { workbook.add_worksheet_with_constant_memory()? } else { workbook.add_worksheet() };
            match (content, sheet.set_name(name)?) {
                (Sheet::Table(table), sheet) => write_table(sheet, table, for_sheet)?,
                (Sheet::Facts(facts), sheet) => write_summary(sheet, facts)?,
                (Sheet::Text(columns, rows), sheet) => {
                    let rows = rows.iter().map(|row| row.iter().map(|text| Entry::Id(text)).collect());
                    let table = Timetable { columns: columns.to_vec(), rows: Box::new(rows) };
                    write_table(sheet, table, |text| text.chars().take(LONGEST_FACT).collect())?;
                }
            }
        }
        workbook.save_to_buffer()
    };
    match fill() {
        Ok(bytes) => out.write_all(&bytes),
        Err(XlsxError::RowColumnLimitError) => {
            Err(io::Error::other(format!("the table is beyond a sheet's limit of {MOST_ROWS} rows; write X.csv")))
        }
        Err(cause) => Err(io::Error::other(cause)),
    }
}

fn write_table(sheet: &mut Worksheet, table: Timetable<'_>, guard: fn(&str) -> Cow<'_, str>) -> Result<(), XlsxError> {
    let (text, date) = (Format::new().set_num_format("@"), Format::new().set_num_format("ddd yyyy-mm-dd hh:mm"));
    sheet.write_row_with_format(0, 0, table.columns.iter().copied(), &Format::new().set_bold())?;
    // A filter's button takes about two characters.
    let mut widths: Vec<usize> = table.columns.iter().map(|name| name.len() + 2).collect();
    let mut row = 0;
    for entries in table.rows {
        row += 1;
        for ((entry, column), width) in entries.into_iter().zip(0..).zip(&mut widths) {
            let (needed, _) = match entry {
                Entry::Empty => continue,
                Entry::Id(id) => (id.width(), sheet.write_string_with_format(row, column, guard(id), &text)?),
                Entry::Number(number) => (number.to_string().len(), write_number(sheet, row, column, number)?),
                Entry::Date(moment) => match spreadsheet_date(moment) {
                    Ok(value) => (20, sheet.write_datetime_with_format(row, column, value, &date)?),
                    Err(_) => (16, sheet.write_string(row, column, moment.label())?),
                },
            };
            *width = needed.max(*width);
        }
    }
    for (width, column) in widths.iter().zip(0..) {
        sheet.set_column_width(column, (width + 2).min(WIDEST_COLUMN) as f64)?;
    }
    sheet.autofilter(0, 0, row, widths.len() as u16 - 1)?.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}

/// A spreadsheet keeps 15 digits, so a longer number stays exact only as text.
fn write_number(sheet: &mut Worksheet, row: u32, column: u16, number: Number) -> Result<&mut Worksheet, XlsxError> {
    match number.mantissa().unsigned_abs() < 10_u128.pow(15) {
        true => sheet.write_number(row, column, number.to_f64()),
        false => sheet.write_string(row, column, number.to_string()),
    }
}

/// Fails before 1900.
fn spreadsheet_date(moment: Moment) -> Result<ExcelDateTime, XlsxError> {
    let time = moment.civil();
    let day = ExcelDateTime::from_ymd(time.year() as u16, time.month() as u8, time.day() as u8)?;
    day.and_hms(time.hour() as u16, time.minute() as u8, time.second())
}

fn write_summary(sheet: &mut Worksheet, summary: &[Fact]) -> Result<(), XlsxError> {
    let top = Format::new().set_align(FormatAlign::Top);
    let (bold, wrapped) = (top.clone().set_bold(), top.set_text_wrap());
    for ((name, text), row) in summary.iter().zip(0..) {
        let text: String = text.chars().take(LONGEST_FACT).collect();
        sheet.write_string_with_format(row, 0, *name, &bold)?.write_string_with_format(row, 1, text, &wrapped)?;
    }
    sheet.set_column_width(0, 18)?.set_column_width(1, 100)?.set_landscape().set_print_fit_to_pages(1, 0);
    Ok(())
}
