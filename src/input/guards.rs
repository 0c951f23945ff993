//! Ids in cells that a spreadsheet neither changes nor runs, and that read back as they were.
//!
//! An id is left as it is wherever that is safe, so that a look-up against its source still finds it.

use std::borrow::Cow;

use crate::contract::Id;
use crate::input::table::{Cell, marks};
use crate::run::Result;

/// In some locale, a spreadsheet starts a new cell after each of these, even between quotation marks.
const BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

/// A text file cannot hold a NUL. After an apostrophe it is written as its picture, and a picture of the id's own, like
/// this escape itself, comes after the escape.
const NUL_PICTURE: char = '␀';
const ESCAPE: char = '␛';

/// `id` for a CSV or TSV file, with an apostrophe before whatever would be taken for a formula, a date or another number.
pub fn for_delimited_text(id: &str) -> Cow<'_, str> {
    let is_changed = starts_a_formula(id) || is_changed_by_spreadsheets(id);
    guarded(id, is_changed, |rest| starts_a_formula(rest) || rest.starts_with('\''))
}

/// `id` for a workbook's text cell, which a spreadsheet leaves alone.
pub fn for_sheet(id: &str) -> Cow<'_, str> {
    guarded(id, false, |rest| rest.starts_with('\''))
}

fn guarded(id: &str, is_changed: bool, needs_guard: impl Fn(&str) -> bool) -> Cow<'_, str> {
    let is_opened = is_changed || is_changed_by_reading(id);
    if !is_opened && !id.contains(BREAKS) {
        return id.into();
    }
    let mut text = String::from(if is_opened { "'" } else { "" });
    for (at, character) in id.char_indices() {
        text.extend((is_opened && [NUL_PICTURE, ESCAPE].contains(&character)).then_some(ESCAPE));
        text.push(if character == '\0' { NUL_PICTURE } else { character });
        text.extend((BREAKS.contains(&character) && needs_guard(&id[at + 1..])).then_some('\''));
    }
    // Readers trim cells, so a closing apostrophe keeps space at the end.
    text.extend((is_opened && id.ends_with(|last| marks::is_padding(last) || last == '\'')).then_some('\''));
    text.into()
}

/// The id of a `what` in a cell that lotwise or a person wrote.
pub fn unguarded(cell: Cell<'_>, what: &str) -> Result<Id> {
    let text = match cell.text.strip_prefix('\'') {
        Some(text) => with_nuls(text.strip_suffix('\'').unwrap_or(text)),
        None if cell.text.contains(BREAKS) => cell.text.to_owned(),
        None => return cell.id(what),
    };
    let pieces = text.split_inclusive(BREAKS).enumerate();
    let pieces = pieces.map(|(index, piece)| piece.strip_prefix('\'').filter(|_| index > 0).unwrap_or(piece));
    Id::new(pieces.collect()).map_err(|error| cell.error(error))
}

fn with_nuls(text: &str) -> String {
    let mut characters = text.chars();
    let next = || match characters.next()? {
        ESCAPE => characters.next().or(Some(ESCAPE)),
        NUL_PICTURE => Some('\0'),
        other => Some(other),
    };
    std::iter::from_fn(next).collect()
}

fn starts_a_formula(text: &str) -> bool {
    text.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

fn is_changed_by_reading(id: &str) -> bool {
    id.starts_with('\'')
        || id.contains('\0')
        || id.trim_matches(marks::is_padding) != id
        || !unicode_normalization::is_nfc(id)
        || [marks::is_ditto, marks::is_spreadsheet_error, marks::has_lost_digits].iter().any(|is| is(id))
}

/// Such as `007`, `1E5`, `4006381333931`, `3-4`, `MAR1` or `true`.
fn is_changed_by_spreadsheets(id: &str) -> bool {
    const MONTHS: &str = "january february march april may june july august september october november december";
    if !id.contains(|c: char| c.is_ascii_digit()) {
        return id.eq_ignore_ascii_case("true") || id.eq_ignore_ascii_case("false");
    }
    if let Ok(number) = id.parse::<f64>() {
        // From twelve digits on, a number is shown and saved with an exponent.
        return id.len() >= 12 || number.to_string() != id;
    }
    let is_date_part = |part: &str| matches!(part.len(), 0..=2 | 4) && part.bytes().all(|byte| byte.is_ascii_digit());
    let name = id.trim_matches(|c: char| c.is_ascii_digit() || "-/. ".contains(c));
    let is_month =
        |month: &str| name.len() >= 3 && month.get(..name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
    let parts = id.split(['-', '/', '.', ':']);
    (parts.clone().count() <= 3 && parts.clone().all(is_date_part)) || MONTHS.split(' ').any(is_month)
}
