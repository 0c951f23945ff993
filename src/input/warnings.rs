//! Warnings about tables that can be read, but perhaps not as their authors meant.

use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::columns::{IGNORE, MEASURE, Role, UNIT_TIME, hints_at_a_total};
use super::reader::{Reader, listed};
use super::scale::{Per, Scale, factor};
use super::selection::Line;
use super::table::marks::likeness;
use super::table::{Cell, Kind, Numbers, Row};
use super::units::{is_among, letters, measure, words_of};
use crate::run::{Result, counted, printable};

impl Reader<'_> {
    /// `labels` are kept, since an order or a product may well be called `Total Care`.
    pub fn warn_of_totals<'t>(&mut self, header: Row<'_>, labels: impl Iterator<Item = Cell<'t>>) {
        let doubtful = listed(labels.filter(|label| hints_at_a_total(label.text)).map(Cell::quoted).unique());
        if !doubtful.is_empty() {
            self.warn(header, format_args!("read {doubtful} as data; delete any that is a total, or it counts twice"));
        }
    }

    /// The best header may belong to a second table, and what is above it passes for a title.
    pub fn warn_of_data_above(&mut self, header: Row<'_>) {
        let is_like_data = |row: &Row<'_>| {
            row.cells().len() > 1 && (row.cells().len() >= header.cells().len() || row.cells().any(Numbers::is_number))
        };
        let above = listed(header.table().rows().take(header.index).filter(is_like_data).map(Row::place));
        if !above.is_empty() {
            let place = header.place();
            self.warn(
                header,
                format_args!("left out {above}, above the header in {place}; --columns can name another"),
            );
        }
    }

    /// An unquoted `1,200` shifts the cells after it, which only the separators show if the last cell is empty.
    pub fn warn_of_split_numbers(&mut self, header: Row<'_>, rows: &[Row<'_>]) {
        let Some(commas) = header.commas() else { return };
        let is_split = |row: &Row<'_>| {
            row.commas().is_some_and(|own| own > commas)
                && row
                    .cells()
                    .tuple_windows()
                    .any(|(left, right)| Numbers::is_number(left) && Numbers::is_number(right))
        };
        let places = listed(rows.iter().copied().filter(is_split).map(Row::place));
        if !places.is_empty() {
            let advice = "a number such as 1,200 is read as two cells unless it is in quotation marks";
            self.warn(header, format_args!("there are more commas in {places} than in the header; {advice}"));
        }
    }

    /// Excel keeps 15 digits of a typed number, and makes a zero of the sixteenth.
    pub fn warn_of_shortened_ids(&mut self, heading: Cell<'_>) {
        let mut long = heading.below().filter(|cell| cell.kind == Kind::Number && cell.text.len() == 16).peekable();
        if long.peek().is_some() && long.all(|cell| cell.text.ends_with('0')) {
            let (name, advice) = (heading.quoted(), "a spreadsheet may have rounded them, so export them as text");
            self.warn(heading.row, format_args!("the ids of 16 digits under {name} all end in 0; {advice}"));
        }
    }

    /// Ids that differ only in case, zeros or punctuation are more often a slip than two things.
    pub fn warn_of_lookalikes<'a>(&mut self, header: Row<'_>, what: &str, ids: impl Iterator<Item = &'a str>) {
        let mut seen = FxHashMap::<String, &str>::default();
        let pairs = ids.filter_map(|id| Some((seen.insert(likeness(id), id)?, id)));
        let mut pairs = pairs.map(|(first, second)| printable(&format!("`{first}` and `{second}`")));
        if let Some(first) = pairs.next() {
            let more = Some(listed(pairs)).filter(|it| !it.is_empty()).map(|more| format!(", as are {more}"));
            self.warn(
                header,
                format_args!("{first} look alike, but are read as two {what}s{}", more.unwrap_or_default()),
            );
        }
    }

    /// A join repeats a line for each of its taxes or deliveries. Lines with different numbers of their own are no
    /// repeats. The `key` is the columns of order, product and quantity.
    pub fn warn_of_repeats(&mut self, header: Row<'_>, lines: &[Line<'_>], key: [usize; 3]) {
        const NUMBERS: &str = "line lineno linenr linenumber linenum lineid orderline orderlineid orderlinenumber lineitemid \
                               soline pos posnr position positionsnummer itemline";
        let is_number = |cell: &Cell<'_>| is_among(NUMBERS, &letters(cell.text)) && !key.contains(&cell.column);
        let number = header.cells().find(is_number).map(|cell| cell.column);
        let [order, product, quantity] = key;
        let key = |line: usize| {
            let row = lines[line].row;
            let own = [row.spanning(product), row.cell(quantity), row.cell(number.unwrap_or(product))];
            (lines[line].inherited(order).text, own.map(|cell| cell.text))
        };
        // Sorted hashes take far less room than a set of millions of keys.
        let hashes = (0..lines.len()).map(|line| (FxBuildHasher.hash_one(key(line)), line)).sorted_unstable();
        let repeats = hashes.tuple_windows().filter(|&(a, b)| a.0 == b.0 && key(a.1) == key(b.1));
        let repeats = repeats.map(|(_, (_, line))| line).sorted_unstable().collect_vec();
        if !repeats.is_empty() {
            let (count, places) =
                (counted(repeats.len(), "repeated line"), listed(repeats.iter().map(|&it| lines[it].row.place())));
            let advice = "if a join has doubled them, remove the repeats or choose one with --where";
            self.warn(
                header,
                format_args!("added up {count} of the same order, product and quantity ({places}); {advice}"),
            );
        }
    }

    /// Quantities are not converted, so those in thousands would be a thousand times too small.
    pub fn settle_factor(&mut self, heading: Cell<'_>) -> Result<()> {
        let Some(factor) = factor(&words_of(heading)) else { return Ok(()) };
        let doubt = format!("{} counts in {factor}s, and quantities are not converted", heading.quoted());
        if !self.is_chosen(heading) {
            let advice = "if a unit time is that of so many, name the column with --columns quantity=NAME";
            return Err(heading.error(format_args!("{doubt}; {advice}")));
        }
        self.warn(heading.row, format_args!("{doubt}: a unit time must be that of {factor} pieces"));
        Ok(())
    }

    /// What databases and people write for a missing or repeated id would make one order or product of many.
    pub fn warn_of_placeholders<'t>(&mut self, header: Row<'_>, ids: impl Iterator<Item = Cell<'t>>) {
        const WORDS: [&str; 10] = ["null", "nan", "none", "n/a", "<na>", "\\n", "(blank)", "-", "do.", "ditto"];
        let found = ids.filter(|id| WORDS.iter().any(|word| id.text.eq_ignore_ascii_case(word)));
        let found = listed(found.unique_by(|id| id.text).map(|id| format!("{} ({})", id.quoted(), id.row.place())));
        if !found.is_empty() {
            self.warn(header, format_args!("read {found} as an id; all rows with it are one order or one product"));
        }
    }

    /// Beside a quantity, `Processing time` may be that of the whole line.
    pub fn warn_of_times_of_lines(&mut self, header: Row<'_>) {
        let is_doubtful =
            |&it: &Cell<'_>| self.is_fallback(it, UNIT_TIME) && Scale::of(&words_of(it)).per == Per::Unstated;
        if let Some(heading) = self.candidates(header, UNIT_TIME).pop().filter(is_doubtful) {
            let (name, advice) = (heading.quoted(), "--columns unit_time=NAME accepts that");
            self.warn(header, format_args!("read {name} as the time of one piece, not of the line; {advice}"));
        }
    }

    /// Quantities are not converted, so a dozen would take as long as one piece.
    pub fn warn_of_mixed_measures<'t>(
        &mut self,
        header: Row<'t>,
        rows: impl Iterator<Item = Row<'t>> + Clone,
        product: usize,
    ) {
        for heading in self.candidates(header, MEASURE) {
            let mut first_units = FxHashMap::<&str, Cell<'t>>::default();
            let lines = rows.clone().map(|row| (row.spanning(product), row.spanning(heading.column)));
            let mixed = lines.filter(|(_, unit)| !unit.is_empty()).filter_map(|(product, unit)| {
                let first = *first_units.entry(product.text).or_insert(unit);
                (first.text != unit.text && measure(first.text) != measure(unit.text)).then_some((product, first, unit))
            });
            let mixed = listed(mixed.unique_by(|(product, ..)| product.text).map(|(product, first, other)| {
                format!(
                    "{} in {} and, in {}, in {}",
                    product.quoted(),
                    first.quoted(),
                    other.row.place(),
                    other.quoted()
                )
            }));
            if !mixed.is_empty() {
                let advice = "quantities are not converted, so give each product in one unit";
                self.warn(header, format_args!("a product is ordered in two units of measure ({mixed}); {advice}"));
            }
        }
    }

    /// A column such as `Amount` or `Customer` may have won only because the right one has an unknown name.
    pub fn warn_of_fallbacks(&mut self, header: Row<'_>, chosen: &[(Role, usize)], used: &[usize]) {
        let unused = header.cells().filter(|&cell| !used.contains(&cell.column) && !self.means(cell, IGNORE));
        let unused = listed(unused.map(Cell::quoted));
        for &(role, column) in chosen {
            let cell = header.cell(column);
            if !unused.is_empty() && self.is_fallback(cell, role) {
                let (name, flag) = (cell.quoted(), role.name);
                self.warn(
                    header,
                    format_args!("took {name} as the {role}, and left out {unused}; choose with --columns {flag}=NAME"),
                );
            }
        }
    }
}
