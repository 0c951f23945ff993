//! Warnings of what a table says about the units of its products' times, but the reader does not take.

use super::columns::IGNORE;
use super::reader::{Reader, listed};
use super::table::{Cell, Numbers, Row};
use super::times::TimeFormat;
use super::units::{Unit, unit_of};

impl Reader<'_> {
    /// `times` are the headings that are read, each with its format.
    pub fn warn_of_times(&mut self, header: Row<'_>, times: &[(Cell<'_>, &TimeFormat)]) {
        let is_used =
            |column| times.iter().any(|(heading, it)| heading.column == column || it.unit_column == Some(column));
        let unused: Vec<_> = header.cells().filter(|&it| !is_used(it.column) && !self.means(it, IGNORE)).collect();
        let has_unit = |format: &TimeFormat| format.unit.is_some() || format.unit_column.is_some();
        let plain =
            times.iter().filter(|(heading, format)| !has_unit(format) && heading.below().any(Numbers::is_number));
        let plain: Vec<Cell<'_>> = plain.map(|&(heading, _)| heading).collect();
        let unknown = plain.iter().copied().find(|&heading| !unit_of(heading).is_empty());
        let sibling = times.iter().find(|(_, format)| has_unit(format)).map(|&(heading, _)| heading);
        let holds_units = |heading: &Cell<'_>| {
            let mut cells = heading.below().filter(|cell| !cell.is_empty()).take(100).peekable();
            cells.peek().is_some() && cells.all(|cell| Unit::named(cell.text).is_some())
        };
        let names_a_unit = |cell: &Cell<'_>| cell.text.split(' ').any(|word| Unit::named(word).is_some());
        let title = header.table().rows().take(header.index).flat_map(Row::cells).find(names_a_unit);
        let hint = unknown.or(unused.into_iter().find(holds_units)).or(title).or(sibling);
        if let Some(hint) = hint.filter(|_| !plain.is_empty()) {
            let (names, hint) = (listed(plain.into_iter().map(Cell::quoted)), hint.quoted());
            let advice = "to convert a time, end its heading with (s), (min), (h) or (d)";
            self.warn(header, format_args!("read {names} without conversion, whatever {hint} says of units; {advice}"));
        }
    }
}
