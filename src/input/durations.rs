//! Durations that are written like a clock, or spelt out.

use jiff::SignedDuration;

use super::reader::Reader;
use super::table::{Cell, Kind, Numbers};
use super::units::{Unit, letters, unit_of};
use crate::run::Number;

/// How a column's cells such as `1:30` are read. The whole column decides, since one cell cannot.
#[derive(Clone, Copy)]
pub struct Clocks {
    /// The heading has a pattern such as `(mm:ss)`.
    is_demanded: bool,
    /// What the first part of `1:30` counts.
    first_part: Option<Part>,
    /// A spreadsheet took `1:30` for hours, and holds it as `1:30:00`.
    is_stretched: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Hours,
    Minutes,
}

impl Clocks {
    /// `unit` is that of the column's plain numbers. The time of one piece is seldom hours.
    pub fn of<'t>(
        reader: &mut Reader<'_>,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>>,
        unit: Option<Unit>,
        is_of_a_piece: bool,
    ) -> Self {
        let (written, pattern) = (unit_of(heading), letters(unit_of(heading)));
        let is_of_minutes =
            ["mmss", "mss", "ms", "minsec", "minsek", "mins"].contains(&pattern.as_str()) && written.contains(':');
        let is_of_hours = pattern.starts_with('h');
        let (mut short, mut long, mut plain, mut has_hours, mut has_seconds) = (None, None, None, false, false);
        for cell in cells.filter(|cell| !cell.is_blank()) {
            match (cell.text.matches(':').count(), seconds(cell.text, Part::Hours)) {
                (0, _) if plain.is_none() && cell.text != "0" && Numbers::is_number(cell) => plain = Some(cell),
                (1, Some(_)) => short = short.or(Some(cell)),
                (2, Some(time)) => {
                    long = long.or(Some(cell));
                    has_hours |= time >= 3600.into();
                    has_seconds |= time.shifted(0).is_none_or(|whole| whole % 60 != 0);
                }
                _ => {}
            }
        }
        let is_demanded = written.contains(':') && (is_of_minutes || is_of_hours);
        let is_stretched = is_of_minutes && has_hours && !has_seconds;
        let mut warn = |cell: Option<Cell<'_>>, doubt: &str| {
            if let Some(cell) = cell {
                reader.warn(heading.row, format_args!("read {} under {} {doubt}", cell.quoted(), heading.quoted()));
            }
        };
        // A workbook holds what was typed as `1:30` like any other duration.
        let is_seldom_hours = is_of_a_piece || unit == Some(Unit::SECONDS);
        let typed = long.filter(|cell| cell.kind == Kind::Date && has_hours && !has_seconds && is_seldom_hours);
        warn(
            short.or(typed).filter(|_| !is_of_minutes && !is_of_hours),
            "as hours and minutes; for minutes and seconds, write (mm:ss) in the heading",
        );
        warn(
            long.filter(|_| is_stretched),
            "as minutes and seconds, which a spreadsheet took for hours and minutes; if they are hours, write (h:mm:ss)",
        );
        warn(
            long.filter(|_| is_of_minutes && !has_hours && !has_seconds),
            "as whole minutes; a spreadsheet takes a typed 0:45 for 45 minutes, so type seconds as 0:00:45",
        );
        warn(
            plain.filter(|_| short.or(long).is_some() && unit.is_none() && !is_demanded),
            "in the instance's unit, though other cells are clock times; write them all in one way",
        );
        let first_part = short.or(long).map(|_| if is_of_minutes { Part::Minutes } else { Part::Hours });
        Self { is_demanded, first_part: first_part.or(is_of_minutes.then_some(Part::Minutes)), is_stretched }
    }

    pub fn is_demanded(self) -> bool {
        self.is_demanded
    }

    /// `None` if the column has no clock times.
    pub fn pattern(self) -> Option<&'static str> {
        self.first_part.map(|part| if part == Part::Minutes { "mm:ss" } else { "h:mm:ss" })
    }

    pub fn seconds(self, text: &str) -> Option<Number> {
        let time = seconds(text, self.first_part.unwrap_or(Part::Hours))?;
        if self.is_stretched && text.matches(':').count() == 2 { time.checked_div(60.into()) } else { Some(time) }
    }
}

/// The seconds of `1:30`, `0:01:30.5`, or `2 days, 1:30:00` as scripts print it.
fn seconds(text: &str, first_part: Part) -> Option<Number> {
    let (days, text) =
        text.split_once(" day").map_or(("0", text), |(days, rest)| (days, rest.trim_start_matches(['s', ',', ' '])));
    let (hours, minutes, seconds) = match text.split(':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] => (hours, minutes, seconds),
        [minutes, seconds] if first_part == Part::Minutes => ("0", minutes, seconds),
        [hours, minutes] => (hours, minutes, "0"),
        _ => return None,
    };
    let [days, hours, minutes] = [days, hours, minutes].map(|part| part.parse::<u32>().ok().map(i64::from));
    let seconds =
        seconds.replace(',', ".").parse::<Number>().ok().filter(|it| (Number::ZERO..60.into()).contains(it))?;
    let minutes = minutes.filter(|&minutes| minutes < 60 || first_part == Part::Minutes)?;
    seconds.checked_add((86_400 * days? + 3600 * hours? + 60 * minutes).into())
}

/// The seconds of `1h 30m`, or of ISO 8601's `PT1H30M`.
pub fn spelt_out(text: &str) -> Option<Number> {
    Number::from_parts(text.parse::<SignedDuration>().ok()?.as_nanos(), 9)
}
