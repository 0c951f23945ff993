//! Due dates, deadlines and release dates, as times from the start or as calendar dates.

use itertools::Itertools;

use super::columns::{DEADLINE, RELEASE, Role};
use super::dates::{self, DateFormat, Evidence};
use super::reader::Reader;
use super::table::{Cell, Numbers};
use super::times::{Span, TimeFormat};
use crate::contract::{Calendar, DAY, Edge, Moment};
use crate::run::{Error, Number, Result};

/// How the dates under one heading are written. The whole column decides, since one cell often cannot.
pub struct DueFormat {
    pub role: Role,
    form: Form,
}

enum Form {
    Times(TimeFormat),
    Dates(DateFormat, Box<Calendar>),
    /// It stops only a run that needs these dates.
    Faulty(Error),
}

impl DueFormat {
    pub fn new<'t>(
        reader: &mut Reader<'_>,
        role: Role,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>> + Clone,
    ) -> Self {
        if let Some(cell) = cells.clone().find(|cell| dates::is_placeholder(cell.text)) {
            let (place, zeros) = (cell.place(), cell.quoted());
            reader.warnings.push(format!("{place}: {zeros} is a placeholder, so the order has no {}", name_of(role)));
        }
        let cells = cells.filter(|cell| !cell.is_blank() && !dates::is_placeholder(cell.text));
        let form = Self::decide(reader, role, heading, cells.dedup_by(|a, b| a.text == b.text));
        Self { role, form: form.unwrap_or_else(Form::Faulty) }
    }

    fn decide<'t>(
        reader: &mut Reader<'_>,
        role: Role,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>> + Clone,
    ) -> Result<Form> {
        let what = name_of(role);
        let evidence = Evidence::new(reader, heading, cells.clone());
        let Some(first) = cells.clone().next() else {
            return TimeFormat::new(reader, heading, cells, Span::Whole).map(Form::Times);
        };
        let fault = |cause: &str| Err(first.error(format_args!("the {what} {} {cause}", first.quoted())));
        if dates::heading::has_odd_pattern(heading) {
            return fault("is under a pattern that is not supported; write the year, the month and then the day");
        }
        if evidence.count() == 0 {
            if let Some(cause) =
                dates::why_no_date(first).filter(|_| cells.clone().all(|it| dates::why_no_date(it).is_some()))
            {
                return fault(cause);
            } else if dates::heading::names_a_week(heading) {
                return fault(
                    "is under a heading of calendar weeks; write days such as 2027-01-15, or head a time with (weeks)",
                );
            } else if dates::heading::pattern(heading).is_some() {
                return fault("is not written as the pattern in its heading says");
            }
        }
        if evidence.is_only_digits() {
            let times = TimeFormat::new(reader, heading, cells.clone(), Span::Whole)?;
            let numbers = cells.filter_map(|cell| cell.text.parse::<f64>().ok()).filter(|&number| number != 0.0);
            if times.unit.is_some() || evidence.count() == 0 || 2 * evidence.count() < numbers.clone().count() {
                if times.unit.is_none() {
                    warn_of_plain_times(reader, heading, numbers);
                }
                return Ok(Form::Times(times));
            }
        }
        match reader.timescale.calendar.clone() {
            Some(calendar) => {
                Ok(Form::Dates(evidence.decide(reader, &calendar, what, edge_of(role))?, Box::new(calendar)))
            }
            None => fault("looks like a date; give --plan-start, the moment of time 0, and --time-unit"),
        }
    }

    /// In the instance's unit; with a calendar, in working time.
    pub fn read(&self, cell: Cell<'_>, numbers: &Numbers<'_>) -> Result<Number> {
        numbers.admit(self.converted(cell, numbers)?, cell, name_of(self.role), Number::within_input_limits)
    }

    /// As [`Self::read`], not yet rounded.
    pub fn converted(&self, cell: Cell<'_>, numbers: &Numbers<'_>) -> Result<Number> {
        match &self.form {
            Form::Times(format) => format
                .converted(cell, name_of(self.role), numbers)
                .map_err(|error| Error::input(format!("{error}; write a date like 2027-01-06 or 2027-01-06 14:00"))),
            Form::Dates(format, calendar) => Ok(calendar.working_time(self.moment_of(format.read(cell)?))),
            Form::Faulty(error) => Err(error.clone()),
        }
    }

    /// The moment that `cell` names, if it is a date.
    pub fn moment(&self, cell: Cell<'_>) -> Option<Moment> {
        let Form::Dates(format, _) = &self.form else { return None };
        format.read(cell).ok().map(|date| self.moment_of(date))
    }

    /// The date in `cell` as an order's `due_date`, if its working `time` would be shown as another.
    pub fn given_date(&self, cell: Cell<'_>, time: Number) -> Option<String> {
        let Form::Dates(format, calendar) = &self.form else { return None };
        let (day, clock) = format.read(cell).ok()?;
        let (given, shown) = (self.moment_of((day, clock)), calendar.moment(time, Edge::End));
        match clock {
            Some(_) => (shown != Some(given)).then(|| given.format("%Y-%m-%dT%H:%M:%S")),
            None => shown.is_none_or(|shown| !(0..DAY).contains(&(given.0 - shown.0))).then(|| day.to_string()),
        }
    }

    /// What [`Self::read`] gave, for a message.
    pub fn shown(&self, time: Number) -> String {
        let Form::Dates(_, calendar) = &self.form else { return time.to_string() };
        calendar.moment(time, edge_of(self.role)).map_or_else(|| time.to_string(), |moment| self.label(moment))
    }

    pub fn description(&self) -> Option<String> {
        match &self.form {
            Form::Times(format) => Some(format.description().unwrap_or_else(|| "time".to_owned()) + " from the start"),
            Form::Dates(format, _) => Some(format.description()),
            Form::Faulty(_) => None,
        }
    }

    /// A midnight ends the day on which an order is due, and starts that on which it is released.
    pub fn label(&self, moment: Moment) -> String {
        if self.role == RELEASE { moment.format("%Y-%m-%d %H:%M") } else { moment.label() }
    }

    fn moment_of(&self, (day, clock): (jiff::civil::Date, Option<i64>)) -> Moment {
        Moment(Moment::of(day.into()).0 + clock.unwrap_or(if self.role == RELEASE { 0 } else { DAY }))
    }
}

/// For messages.
pub fn name_of(role: Role) -> &'static str {
    match role {
        RELEASE => "release date",
        DEADLINE => "deadline",
        _ => "due date",
    }
}

/// The end of its day that a date without a clock time stands for.
fn edge_of(role: Role) -> Edge {
    if role == RELEASE { Edge::Start } else { Edge::End }
}

/// A date that lost its format is a number, but the numbers of one export then lie in a narrow band. Whoever gives a
/// calendar expects dates in any case.
fn warn_of_plain_times(reader: &mut Reader<'_>, heading: Cell<'_>, numbers: impl Iterator<Item = f64>) {
    let bands = [
        (43_000.0..55_000.0, "a spreadsheet's days"),
        (200_101.0..401_232.0, "YYMMDD, or a year and its week"),
        (1.5e9..2.5e9, "Unix times"),
    ];
    let narrow = numbers.minmax().into_option().filter(|&(least, most)| most - least < 0.05 * least);
    let band =
        narrow.and_then(|(least, most)| bands.iter().find(|(band, _)| band.contains(&least) && band.contains(&most)));
    let advice = match band {
        Some((_, kind)) => format!("if they are dates ({kind}), write them as 2027-01-06, and give --plan-start"),
        None if reader.timescale.calendar.is_some() => {
            "write dates as 2027-01-06 14:00, or a unit in the heading".into()
        }
        None => return,
    };
    reader.warn(heading.row, format_args!("read {} as times from the start; {advice}", heading.quoted()));
}
