//! Times in tables: plain numbers in some unit, or durations such as `0:30:00` and `1.5 h`.

use itertools::Itertools;

use super::columns::{PER, UNIT_TIME};
use super::durations::{Clocks, spelt_out};
use super::reader::Reader;
use super::scale::{Per, Scale};
use super::table::{Cell, Numbers};
use super::units::{Unit, is_rate, letters, split_unit, unit_of, words_of};
use crate::contract::TimeUnit;
use crate::run::{Number, Result};

/// What a time is the time of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Span {
    /// A setup, a changeover, a pour or the wait for a due date.
    Whole,
    /// It may also be given for many pieces, or as a rate.
    Piece,
}

/// How the times under one heading are written.
pub struct TimeFormat {
    /// That of plain numbers, if the heading gives one.
    pub unit: Option<Unit>,
    /// A column that gives each row's own.
    pub unit_column: Option<usize>,
    pub per: Per,
    /// A column that says for how many pieces each row's time holds.
    pub per_column: Option<usize>,
    /// That of the instance, if it is known.
    target: Option<Unit>,
    clocks: Clocks,
}

impl TimeFormat {
    /// For the cells below `heading`, which may have their units in another column.
    pub fn of_column(reader: &mut Reader<'_>, heading: Cell<'_>, span: Span) -> Result<Self> {
        let units = unit_column(heading);
        for cell in units.into_iter().flat_map(Cell::below).unique_by(|cell| cell.text) {
            Unit::of_a_time(cell.text).map_or(Ok(()), |unit| reader.note_unit(cell, unit))?;
        }
        let per_column = if span == Span::Piece { per_column(reader, heading)? } else { None };
        let format = Self::with_per_column(reader, heading, heading.below(), span, per_column)?;
        Ok(Self { unit_column: units.map(|cell| cell.column), ..format })
    }

    pub fn new<'t>(
        reader: &mut Reader<'_>,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>>,
        span: Span,
    ) -> Result<Self> {
        Self::with_per_column(reader, heading, cells, span, None)
    }

    fn with_per_column<'t>(
        reader: &mut Reader<'_>,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>>,
        span: Span,
        per_column: Option<usize>,
    ) -> Result<Self> {
        let (written, Scale { unit, per }) = (unit_of(heading), Scale::of(&words_of(heading)));
        // `h/M` is per thousand in some trades, and per metre in others.
        let is_roman = ["/M", "/C"].iter().any(|per| written.trim_end_matches([')', ']']).ends_with(per));
        let per = if is_roman { Per::Unknown } else { per };
        let refuse = |cause: &str| Err(heading.error(format_args!("{} {cause}", heading.quoted())));
        match (per, span) {
            (Per::Unknown, _) => {
                return refuse(
                    "is not the time of one unit, and its scale is not known; write it like (s/100) or (pcs/h)",
                );
            }
            (Per::Rate(_), Span::Whole) => {
                return refuse("is a rate, not a time; leave it out with --columns ignore=NAME");
            }
            (Per::Pieces(2..), Span::Whole) => return refuse("holds for many pieces, which only a unit time can"),
            (Per::Batch, Span::Piece) if per_column.is_none() && !reader.is_declined(PER) => {
                return refuse(
                    "is not the time of one piece; name the column of the pieces with --columns per=NAME, \
                               or give --columns per= if it is one",
                );
            }
            (Per::Rate(_), _) if !reader.is_chosen(heading) => {
                let advice = "--columns unit_time=NAME accepts that, and ignore=NAME leaves it out";
                reader.warn(
                    heading.row,
                    format_args!("took the unit times from the rate {}; {advice}", heading.quoted()),
                );
            }
            _ => {}
        }
        let named = Unit::of_a_time(written).filter(|_| !written.contains(':') && !matches!(per, Per::Rate(_)));
        let unit = named.or(unit.filter(|_| !written.contains(':'))).or(Unit::named(heading.text));
        unit.map_or(Ok(()), |unit| reader.note_unit(heading, unit))?;
        let clocks = Clocks::of(reader, heading, cells, unit, span == Span::Piece);
        let target = reader.options.time_unit.map(Unit::from).or(reader.first_unit.as_ref().map(|first| first.1));
        Ok(Self { unit, unit_column: None, per, per_column, target, clocks })
    }

    /// How the cells are taken to be written, such as `seconds per 100 pieces`.
    pub fn description(&self) -> Option<String> {
        let unit =
            self.clocks.pattern().or(self.unit_column.map(|_| "each row's unit")).or(self.unit.map(|it| it.name));
        let name = unit.or(self.target.map(|unit| unit.name)).unwrap_or("time");
        match self.per {
            Per::Rate(1) => Some(format!("pieces per {}", name.trim_end_matches('s'))),
            Per::Rate(count) => Some(format!("pieces per {count} {name}")),
            Per::Pieces(count @ 2..) => Some(format!("{name} per {count} pieces")),
            _ if self.per_column.is_some() => Some(format!("{name} per each row's pieces")),
            _ => unit.or(self.target.map(|unit| unit.name)).map(str::to_owned),
        }
    }

    /// A time that cannot be negative, in the instance's unit.
    pub fn read(&self, cell: Cell<'_>, what: &str, numbers: &Numbers<'_>) -> Result<Number> {
        numbers.admit(self.converted(cell, what, numbers)?, cell, what, Number::non_negative_input)
    }

    /// In the instance's unit, not yet rounded.
    pub fn converted(&self, cell: Cell<'_>, what: &str, numbers: &Numbers<'_>) -> Result<Number> {
        let fault = |cause: &str| cell.error(format_args!("the {what} {} {cause}", cell.quoted()));
        let (time, unit, pieces) = match (numbers.read(cell, what), self.per) {
            (rate, Per::Rate(count)) => {
                let rate = Some(rate?).filter(|&rate| rate > Number::ZERO);
                (count.into(), self.unit, rate.ok_or_else(|| fault("is a rate, and must be above zero"))?)
            }
            (Ok(time), _) if time != Number::ZERO && self.clocks.is_demanded() => {
                return Err(fault("is no clock time such as 1:30, which its heading asks for"));
            }
            (Ok(time), _) => (time, self.unit_in_row(cell)?.or(self.unit), self.pieces(cell, numbers)?),
            (Err(error), _) => {
                let (time, unit) = self.duration(cell, what, numbers).ok_or(error)?;
                (time, Some(unit), self.pieces(cell, numbers)?)
            }
        };
        let time = match (unit, self.target) {
            (Some(unit), Some(target)) if unit != target => unit.convert(time, target),
            (Some(_), None) => return Err(fault("is a duration; name the unit to plan in with --time-unit s|min|h|d")),
            _ => Some(time),
        };
        let time = if pieces == Number::ONE { time } else { time.and_then(|time| time.checked_div(pieces)) };
        time.ok_or_else(|| fault("is beyond the limit of 10^15"))
    }

    /// For how many pieces the time in `cell` holds.
    fn pieces(&self, cell: Cell<'_>, numbers: &Numbers<'_>) -> Result<Number> {
        let own = self.per_column.map(|column| cell.row.spanning(column)).filter(|cell| !cell.is_empty());
        match (own, self.per) {
            (Some(own), _) => Some(numbers.read(own, "number of pieces")?)
                .filter(|&pieces| pieces > Number::ZERO)
                .ok_or_else(|| own.error("the number of pieces that a time holds for must be above zero")),
            (None, Per::Pieces(count)) => Ok(count.into()),
            (None, _) => Ok(Number::ONE),
        }
    }

    fn unit_in_row(&self, cell: Cell<'_>) -> Result<Option<Unit>> {
        let Some(named) = self.unit_column.map(|column| cell.row.spanning(column)) else { return Ok(None) };
        match Unit::of_a_time(named.text).filter(|_| !is_rate(named.text)) {
            None if !named.is_empty() => Err(named.error(format_args!("{} is no unit of time", named.quoted()))),
            unit => Ok(unit),
        }
    }

    fn duration(&self, cell: Cell<'_>, what: &str, numbers: &Numbers<'_>) -> Option<(Number, Unit)> {
        let number = cell.text.trim_end_matches(|c: char| c.is_alphabetic() || c == '.');
        let with_unit = || {
            let unit = Unit::of_a_time(&cell.text[number.len()..])?;
            Some((numbers.read(cell.part(number.trim_end()), what).ok()?, unit))
        };
        with_unit().or_else(|| Some((self.clocks.seconds(cell.text).or_else(|| spelt_out(cell.text))?, Unit::SECONDS)))
    }
}

/// The column that says for how many pieces the times under `heading` hold. A base quantity always does, but cavities
/// only divide a cycle, and a batch size only a run.
fn per_column(reader: &mut Reader<'_>, heading: Cell<'_>) -> Result<Option<usize>> {
    let (name, per) = (letters(heading.text), Scale::of(&words_of(heading)).per);
    let divides = |cell: &Cell<'_>| match PER.rank(cell.text).map(|rank| rank / 2) {
        _ if matches!(per, Per::Rate(_) | Per::Pieces(2..)) => false,
        _ if reader.is_chosen(*cell) || per == Per::Batch => true,
        _ if per != Per::Unstated || !cell.below().any(Numbers::is_number) => false,
        Some(0) => true,
        Some(1) => name.contains("cycle"),
        _ => name.starts_with("run"),
    };
    if !reader.candidates(heading.row, PER).iter().any(divides) {
        return Ok(None);
    }
    let pieces = heading.row.cell(reader.required(heading.row, PER)?);
    if !reader.is_chosen(pieces) && pieces.below().any(|cell| !["", "1"].contains(&cell.text)) {
        let (time, pieces) = (heading.quoted(), pieces.quoted());
        let advice = "--columns per=NAME accepts that, and --columns per= keeps the times as they are";
        reader.warn(heading.row, format_args!("divided {time} by {pieces} for the time of one piece; {advice}"));
    }
    Ok(Some(pieces.column))
}

/// The heading of the column that holds the units of the times under `heading`: one named for it, a plain `Unit`
/// right beside it, or one for all times.
fn unit_column(heading: Cell<'_>) -> Option<Cell<'_>> {
    let name = letters(split_unit(heading.text).0);
    let closeness = |other: Cell<'_>| {
        let own = letters(other.text);
        let own = own.strip_suffix("code").unwrap_or(&own);
        let endings = ["unit", "units", "uom", "einheit", "unitofmeasure", "unitofmeas"];
        let owner = endings.iter().find_map(|word| own.strip_suffix(word))?;
        let is_synonym = [owner, &format!("{owner}time")].iter().any(|owner| UNIT_TIME.rank(owner).is_some())
            && UNIT_TIME.rank(heading.text).is_some();
        let closeness = match owner {
            "" => (other.column == heading.column + 1).then_some(1),
            "time" | "zeit" => Some(2),
            _ => (name.starts_with(owner) || owner.strip_suffix("time") == Some(&name) || is_synonym).then_some(0),
        };
        closeness.filter(|_| other.below().take(100).any(|cell| Unit::named(cell.text).is_some()))
    };
    let others = heading.row.cells().filter(|other| other.column != heading.column);
    others.filter_map(|other| Some((closeness(other)?, other))).min_by_key(|&(closeness, _)| closeness).map(|it| it.1)
}

impl Reader<'_> {
    /// Without `--time-unit`, all times must be in one unit.
    fn note_unit(&mut self, cell: Cell<'_>, unit: Unit) -> Result<()> {
        if unit == Unit::DAYS && !self.options.shifts.is_empty() && self.options.time_unit != Some(TimeUnit::Days) {
            self.warn(cell.row, format_args!("a day of {} is 24 working hours, not one day's shifts", cell.quoted()));
        }
        match self.first_unit.get_or_insert_with(|| (cell.quoted(), unit)) {
            (first, first_unit) if *first_unit != unit && self.options.time_unit.is_none() => {
                Err(cell.error(format_args!(
                    "{} is in {}, but {first} is in {}; --time-unit converts all times to one unit",
                    cell.quoted(),
                    unit.name,
                    first_unit.name
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn warn_of_days_in_shifts(&mut self) {
        if self.options.time_unit == Some(TimeUnit::Days) && !self.options.shifts.is_empty() {
            self.warnings.push("a day of --time-unit d is 24 working hours, not one day's shifts".to_owned());
        }
    }
}
