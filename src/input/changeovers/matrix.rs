//! Changeovers as a matrix from rows to columns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::known::Known;
use super::rules::{Rules, forbids, says_forbidden};
use crate::input::columns::{FROM, TIME, TO};
use crate::input::reader::{Reader, listed};
use crate::input::survey::Meaning;
use crate::input::table::{Cell, Numbers, Row};
use crate::input::times::{Span, TimeFormat};
use crate::input::units::{Unit, unit_of};
use crate::run::Result;

/// The column of the rows' labels, if `row` heads a matrix: the first filled one that has no known id above it.
pub fn label_column<'t>(row: Row<'t>, known: &Known<'_>) -> Option<usize> {
    let below = row.below().next()?;
    let heading = spelt_as_rows(row.below().map(Row::first), known);
    let is_known = |cell: &Cell<'t>| known.has(heading(*cell).text);
    let labels = below.cells().find(|cell| !is_known(&row.cell(cell.column)))?.column;
    // A list's first row also has ids, but with a time after them, and no ids under that.
    let has_ids_across = row.cells().any(|cell| is_known(&cell));
    let has_ids_down = row.below().any(|row| known.has(row.cell(labels).text));
    let is_corner = labels <= row.first().column || !Numbers::is_number(row.cell(labels));
    (has_ids_across && has_ids_down && is_corner && row.width() + 1 >= below.width()).then_some(labels)
}

/// Rows are "from", unless the `corner` is like `to \ from`.
pub fn read<'a, 't>(reader: &mut Reader<'_>, corner: Cell<'t>, known: &'a Known<'a>) -> Result<Rules<'a, 't>> {
    let (header, rows) = (corner.row, reader.body(corner.row, |_| false)?);
    let numbers = reader.numbers(header, header.cells().map(|cell| cell.column).filter(|&at| at != corner.column));
    // The unit stands in the corner, or in a title such as `Changeovers (min)`.
    let mut titles = (0..header.index).map(|index| header.table().row(index).first());
    let has_unit = |cell: &Cell<'_>| Unit::of_a_time(unit_of(*cell)).or(Unit::named(cell.text)).is_some();
    let heading = Some(corner).filter(has_unit).or_else(|| titles.rfind(has_unit)).unwrap_or(corner);
    let is_time = |cell: &Cell<'_>| cell.column != corner.column;
    let format =
        TimeFormat::new(reader, heading, rows.iter().flat_map(|row| row.cells()).filter(is_time), Span::Whole)?;
    let mut rules = Rules::new(reader, known, numbers, vec![format]);

    let is_turned = corner.text.split(['\\', '/']).next().is_some_and(|down| TO.rank(down).is_some());
    let downs: FxHashSet<&str> = rows.iter().map(|row| row.cell(corner.column).text).collect();
    let heading = spelt_as_rows(rows.iter().map(|row| row.cell(corner.column)), known);
    let acrosses: FxHashSet<&str> = header.cells().map(|cell| heading(cell).text).collect();
    let is_stray = |id: &Cell<'_>| !(known.has(id.text) || downs.contains(id.text) && acrosses.contains(id.text));
    let (mut dashes, mut crosses) = (Vec::new(), Vec::new());
    for (row, column) in rows.iter().flat_map(|&row| filled_columns(header, row).into_iter().map(move |at| (row, at))) {
        let (cell, down, across) = (row.spanning(column), row.cell(corner.column), heading(header.cell(column)));
        // The diagonal is often filled with a cross or a large number. That of families is between their members.
        let is_meant = || cell.text.contains(char::is_numeric) || says_forbidden(cell);
        let is_diagonal = down.text == across.text && !(known.is_group(down.text) && is_meant());
        if is_diagonal && forbids(cell) && known.side(down.text).is_some_and(|side| side.members.len() > 1) {
            crosses.push(down.quoted());
        }
        if column == corner.column || is_diagonal || (is_stray(&across) && !Numbers::is_number(cell)) {
            continue;
        }
        if cell.is_blank() {
            dashes.extend((known.has(down.text) && known.has(across.text)).then_some((down, across)));
        } else if let Some(stray) = [down, across].into_iter().find(is_stray) {
            let (id, what) = (stray.quoted(), known.what);
            return Err(stray.error(format_args!("{id} is no {what}, and is on one side of the matrix only")));
        } else {
            let (from, to) = if is_turned { (across, down) } else { (down, across) };
            rules.add(from, to, &[cell], None)?;
        }
    }
    // A dash may mean "takes no time" or "not allowed", and is read as neither.
    let places = listed(dashes.iter().map(|(down, across)| format!("row {} under {}", down.quoted(), across.quoted())));
    if !places.is_empty() {
        let advice = if reader.options.is_for_a_foundry() {
            "write 0 for no time"
        } else {
            "write 0 for no time, or x to forbid the pair"
        };
        reader.warn(header, format_args!("a dash lists no changeover and forbids nothing ({places}); {advice}"));
    }
    if !crosses.is_empty() && !reader.options.is_for_a_foundry() {
        let (families, advice) = (listed(crosses.into_iter()), "to keep a family's members apart, write `forbidden`");
        reader.warn(header, format_args!("a cross on the diagonal forbids nothing ({families}); {advice}"));
    }
    let times = header.cells().filter(|&cell| is_time(&cell) && known.has(heading(cell).text));
    let mut uses: Vec<_> = times.map(|cell| Meaning::Time(&rules.formats[0]).of(TIME, cell.column)).collect();
    uses.push(Meaning::Text.of(if is_turned { TO } else { FROM }, corner.column));
    reader.account_for("changeovers", header, &rows, &uses, &rules.numbers);
    Ok(rules)
}

/// With those that a merged cell covers.
fn filled_columns(header: Row<'_>, row: Row<'_>) -> Vec<usize> {
    let headings = header.cells().take_while(|_| header.table().has_merged_cells()).map(|cell| cell.column);
    let covered = headings.filter(|&column| row.cell(column).is_empty() && !row.spanning(column).is_empty());
    row.cells().map(|cell| cell.column).chain(covered).collect()
}

/// Replaces an unknown heading by the one of the rows' `labels` that differs from it only in case.
fn spelt_as_rows<'t>(labels: impl Iterator<Item = Cell<'t>>, known: &Known<'_>) -> impl Fn(Cell<'t>) -> Cell<'t> {
    let labels: FxHashMap<String, Cell<'t>> = labels.map(|label| (label.text.to_lowercase(), label)).collect();
    move |cell| if known.has(cell.text) { cell } else { *labels.get(&cell.text.to_lowercase()).unwrap_or(&cell) }
}
