//! Numbers as people write them: with a decimal point or comma, and with thousands set apart.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::marks::{self, UNCALCULATED, UNCALCULATED_ADVICE};
use super::{Cell, Kind, Row};
use crate::run::{Number, Result, Rounding};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// `text` as a number, if it is well formed with this mark.
    fn read(self, text: &str) -> Option<Number> {
        if !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        // Accountants write `2-` or `(2)`.
        let negated = text.strip_prefix(['-', '−']).or_else(|| text.strip_suffix(['-', '−']));
        let negated = negated.or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
        let (sign, text) = negated.map_or(("", text), |rest| ("-", rest.trim()));
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
        let is_spacer = |c: char| c == other || matches!(c, ' ' | '\'' | '’' | '\u{a0}' | '\u{202f}' | '\u{2009}');
        let groups: Vec<&str> = whole.split(is_spacer).collect();
        let is_grouped_well = match groups[..] {
            [first, ref middle @ .., last] => {
                // India sets the higher digits in twos.
                let is_even = [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size));
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && is_even
                    && last.len() == 3
                    && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
                    && whole.matches(is_spacer).all_equal()
            }
            _ => true,
        };
        let point = if text.contains(mark) { "." } else { "" };
        Number::parse_printed(&format!("{sign}{}{point}{fraction}", groups.concat())).ok().filter(|_| is_grouped_well)
    }

    /// The one mark that the cells show, if any does and none disagrees.
    fn shown_by<'t>(cells: impl Iterator<Item = Cell<'t>>) -> Option<Self> {
        let written = cells.filter(|cell| cell.kind != Kind::Number && cell.text.contains(['.', ',']));
        let shown = written.filter_map(|cell| match (Self::Point.read(cell.text), Self::Comma.read(cell.text)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        });
        shown.dedup().exactly_one().ok()
    }
}

/// Reads the numbers of some columns below a header.
pub struct Numbers<'t> {
    header: Row<'t>,
    /// In ascending order.
    columns: Vec<usize>,
    named: Option<DecimalMark>,
    shown: OnceCell<Option<DecimalMark>>,
    is_ours: bool,
    /// Shared by all tables of an instance.
    rounding: Rc<RefCell<Rounding>>,
}

impl<'t> Numbers<'t> {
    pub fn new(
        header: Row<'t>,
        columns: impl IntoIterator<Item = usize>,
        named: Option<DecimalMark>,
        rounding: Rc<RefCell<Rounding>>,
    ) -> Self {
        let columns = columns.into_iter().sorted().collect();
        Self { header, columns, named, shown: OnceCell::new(), is_ours: false, rounding }
    }

    /// For a table that lotwise may have written: there a point is a decimal point, whatever the instance's is.
    pub fn perhaps_ours(self) -> Self {
        Self { is_ours: self.header.table.separator != Some(b';'), ..self }
    }

    /// Whether `cell` is a number with either mark.
    pub fn is_number(cell: Cell<'_>) -> bool {
        [DecimalMark::Point, DecimalMark::Comma].iter().any(|mark| mark.read(cell.text).is_some())
    }

    /// A quantity or weight.
    pub fn amount(&self, cell: Cell<'_>, what: &str) -> Result<Number> {
        self.admit(self.read(cell, what)?, cell, what, Number::non_negative_input)
    }

    /// Rounds the `number` of a cell to an instance's decimals, and holds it to its `limits`.
    pub fn admit(
        &self,
        number: Number,
        cell: Cell<'_>,
        what: &str,
        limits: fn(Number) -> Result<Number>,
    ) -> Result<Number> {
        let rounded = self.rounding.borrow_mut().apply(number, || cell.place());
        limits(rounded).map_err(|error| cell.error(format_args!("the {what} {error}")))
    }

    /// The number as it is written.
    pub fn read(&self, cell: Cell<'_>, what: &str) -> Result<Number> {
        if cell.is_empty() {
            return Err(cell.error(format_args!("the {what} is missing")));
        }
        if let Some(whole) = cell.text.parse::<i64>().ok().map(Number::from) {
            return Ok(whole);
        }
        let readings = (DecimalMark::Point.read(cell.text), DecimalMark::Comma.read(cell.text));
        let is_plain = cell.kind == Kind::Number || (self.is_ours && !cell.text.contains(','));
        let number = match (if is_plain { Some(DecimalMark::Point) } else { self.named }, readings) {
            (Some(mark), _) => mark.read(cell.text),
            (None, (Some(point), Some(comma))) if point != comma => match self.mark_of(cell) {
                Some(mark) => mark.read(cell.text),
                None => {
                    return Err(cell.error(format_args!(
                        "the {what} {} is ambiguous: {point} with --decimal point, {comma} with --decimal comma",
                        cell.quoted()
                    )));
                }
            },
            (None, (point, comma)) => point.or(comma),
        };
        if cell.text == UNCALCULATED {
            return Err(cell.error(format_args!("the {what} {UNCALCULATED_ADVICE}")));
        }
        number.ok_or_else(|| cell.error(format_args!("the {what} {} {}", cell.quoted(), why_not(cell))))
    }

    /// The mark of a cell such as `1.234`. Other columns may hold codes such as `1.2`, so they count
    /// only where they agree with the separator's custom.
    fn mark_of(&self, cell: Cell<'_>) -> Option<DecimalMark> {
        let separator = self.header.table.separator;
        let shown = self.shown.get_or_init(|| {
            let cells = self.header.below().flat_map(Row::cells);
            let custom = match separator {
                Some(b',') => Some(DecimalMark::Point),
                Some(b';') => Some(DecimalMark::Comma),
                _ => None,
            };
            DecimalMark::shown_by(cells.clone().filter(|cell| self.columns.binary_search(&cell.column).is_ok()))
                .or_else(|| custom.filter(|&custom| DecimalMark::shown_by(cells) == Some(custom)))
        });
        shown.or((separator == Some(b',') && !cell.text.contains(',')).then_some(DecimalMark::Point))
    }
}

fn why_not(cell: Cell<'_>) -> &'static str {
    let digits = cell.text.chars().filter(char::is_ascii_digit).count();
    if Numbers::is_number(cell) {
        "does not fit the mark that --decimal gives"
    } else if digits >= 3 && (cell.text.contains(':') || cell.text.matches(['-', '/', '.']).count() == 2) {
        "looks like a date or a clock time, where a number belongs"
    } else if digits > 28 {
        "has too many digits"
    } else if marks::is_spreadsheet_error(cell.text) {
        "is the error of a spreadsheet's formula"
    } else {
        "is not a number"
    }
}
