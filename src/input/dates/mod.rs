//! A column of calendar dates. Its heading and all its cells are the evidence, from which one reading is decided.

pub mod heading;
mod months;
mod written;

use itertools::Itertools;
use jiff::civil::Date;

use super::options::DateOrder;
use super::reader::Reader;
use super::table::{Cell, Kind};
use super::units::is_among;
use crate::contract::{Calendar, DAY, Edge, Moment};
use crate::run::Result;
use months::Months;
use written::{Spelling, WrittenDate};

/// The cells of a column that are written like dates.
pub struct Evidence<'t> {
    heading: Cell<'t>,
    spelling: Spelling,
    dates: Vec<(Cell<'t>, WrittenDate)>,
}

/// How the dates of a column are read.
pub struct DateFormat {
    /// What a date is, for messages.
    what: &'static str,
    spelling: Spelling,
    order: DateOrder,
    order_matters: bool,
    /// Databases print a day as its midnight.
    are_whole_days: bool,
    /// A workbook holds a midnight like a day.
    are_days_midnights: bool,
}

impl<'t> Evidence<'t> {
    pub fn new(reader: &Reader<'_>, heading: Cell<'t>, cells: impl Iterator<Item = Cell<'t>> + Clone) -> Self {
        let words = cells.clone().flat_map(|cell| written::parts(cell.text));
        let words = words.map(|word| word.trim_matches(|c: char| c.is_ascii_digit()));
        let months = Months::among(words.filter(|word| word.starts_with(char::is_alphabetic) && !word.contains(':')));
        let (flag, pattern) = (reader.options.date_order, heading::pattern(heading));
        // Five digits alone may be a spreadsheet's count of days.
        let has_six_digits = pattern.or(flag.filter(|&it| it == DateOrder::Ymd)).is_some()
            && cells.clone().any(|cell| cell.text.len() == 6);
        let spelling = Spelling { order: flag.or(pattern), has_six_digits, months };
        let dates = cells.filter_map(|cell| Some((cell, WrittenDate::parse(cell.text, &spelling)?))).collect();
        Self { heading, spelling, dates }
    }

    pub fn count(&self) -> usize {
        self.dates.len()
    }

    /// Whether the column may as well hold numbers.
    pub fn is_only_digits(&self) -> bool {
        heading::pattern(self.heading).is_none() && self.dates.iter().all(|(_, date)| date.is_digits)
    }

    /// The one reading of the column, after a warning for each doubt that remains. A whole day stands for its `edge`.
    pub fn decide(
        self,
        reader: &mut Reader<'_>,
        calendar: &Calendar,
        what: &'static str,
        edge: Edge,
    ) -> Result<DateFormat> {
        let order = self.spelling.order.map_or_else(|| self.shown_order(), Ok)?;
        let is_half_converted = self.is_half_converted(order)?;
        let has_clock = |date: WrittenDate| date.clock.is_some_and(|clock| clock > 0);
        let are_whole_days = !self.dates.iter().any(|&(_, date)| has_clock(date));
        let own_dates = self.dates.iter().filter(|(cell, _)| cell.kind == Kind::Date);
        let are_days_midnights = own_dates.map(|&(_, date)| if has_clock(date) { 1_i64 } else { -1 }).sum::<i64>() > 0;
        let has_zone = !are_whole_days && heading::names_a_zone(self.heading);
        if has_zone && !reader.is_chosen(self.heading) {
            return Err(self.heading.error(format_args!(
                "{} has a time zone, but plans are in local time; convert the times, or if --plan-start is in that zone too, \
                 name the column with --columns",
                self.heading.quoted()
            )));
        }

        let overruled = heading::pattern(self.heading).is_some_and(|pattern| pattern != order);
        let mut warn_of = |is_doubtful: &dyn Fn(Cell<'_>, WrittenDate) -> bool, doubt: &str| {
            if let Some((cell, _)) = self.dates.iter().find(|&&(cell, date)| is_doubtful(cell, date)) {
                reader.warnings.push(format!("{}: the {what} {} {doubt}", cell.place(), cell.quoted()));
            }
        };
        // The start of a day is its midnight, so that leaves no doubt.
        let is_end = edge == Edge::End;
        let is_midnight = |cell: Cell<'_>| are_days_midnights && cell.kind == Kind::Date;
        let years = |date: WrittenDate| date.date(order).map_or(0, |date| date.year() - calendar.start.civil().year());
        let far = |date: WrittenDate, hint: bool| {
            years(date) >= 2 && hint == (date.has_short_year && order != DateOrder::Ymd)
        };
        warn_of(&|_, date| overruled && !date.is_plain(), "is read as --date-order says, and not as its heading does");
        warn_of(
            &|_, date| has_zone || date.has_zone,
            "has a time zone, which is ignored: the clock time is taken as local",
        );
        warn_of(
            &|_, date| is_end && are_whole_days && date.clock.is_some(),
            "is taken as the end of its day, since all are at midnight",
        );
        warn_of(
            &|cell, date| is_end && date.clock.is_none() && is_midnight(cell),
            "is taken as 00:00, the midnight that starts its day, since most others have a clock time",
        );
        warn_of(
            &|cell, date| is_end && date.clock.is_none() && !are_whole_days && !is_midnight(cell),
            "is taken as the end of its day, though others have a clock time; for midnight, write 00:00 as text",
        );
        warn_of(
            &|_, date| is_half_converted && date.is_plain(),
            "is a date, while those past the 12th are text; make sure that no spreadsheet has swapped its day and month",
        );
        warn_of(&|_, date| years(date) <= -2, "is read as over a year before --plan-start");
        warn_of(
            &|_, date| far(date, true),
            "is read as over a year after --plan-start; if the year comes first, give --date-order ymd",
        );
        warn_of(
            &|_, date| far(date, false),
            "is over a year after --plan-start; it may be a placeholder, or count its years from another era",
        );
        let order_matters = order == DateOrder::Ymd || self.dates.iter().any(|(_, date)| !date.is_plain());
        Ok(DateFormat { what, spelling: self.spelling, order, order_matters, are_whole_days, are_days_midnights })
    }

    /// The order that the column's days past the twelfth show. Any serves if no date depends on it.
    fn shown_order(&self) -> Result<DateOrder> {
        let shown = self.dates.iter().filter_map(|(_, date)| date.shows_order()).unique().collect_vec();
        match (&shown[..], self.dates.iter().find(|(_, date)| date.depends_on_order() && (shown.len() > 1 || !date.has_points))) {
            (&[order], _) => Ok(order),
            (_, None) => Ok(DateOrder::Dmy),
            ([], Some((cell, _))) => Err(cell.error(format_args!(
                "the dates, such as {}, do not show whether the day or the month comes first; give --date-order dmy or mdy",
                cell.quoted()
            ))),
            (_, Some((cell, _))) => {
                Err(cell.error("some dates of this column have the day first, and others the month; write them all in one way"))
            }
        }
    }

    /// A spreadsheet of another country converts the dates that it can, with day and month swapped, and leaves those
    /// past the twelfth as text. It is an error if swapping them back brings them nearer to the others.
    fn is_half_converted(&self, order: DateOrder) -> Result<bool> {
        let (plain, others): (Vec<_>, Vec<_>) = self.dates.iter().partition(|(_, date)| date.is_plain());
        let day = |date: Date| Moment::of(date.into()).0 / DAY;
        let with_swap = |(_, date): &&(Cell<'_>, WrittenDate)| {
            let date = date.date(order)?;
            Some([date, Date::new(date.year(), date.day(), date.month()).ok()?].map(day))
        };
        let (Some(readings), Some(text)) = (plain.iter().map(with_swap).collect::<Option<Vec<_>>>(), others.first())
        else {
            return Ok(false);
        };
        let are_left_over = others.iter().all(|(_, date)| date.shows_order().is_some());
        if !are_left_over || readings.iter().all(|[read, swapped]| read == swapped) {
            return Ok(false);
        }
        let middle = others.iter().filter_map(|(_, date)| date.date(order)).map(day).sum::<i64>() / others.len() as i64;
        let distance = |reading: usize| readings.iter().map(|days| (days[reading] - middle).abs()).sum::<i64>();
        if distance(1) >= distance(0) {
            return Ok(true);
        }
        Err(plain[0].0.error(format_args!(
            "{} is a date, while {} is text: a spreadsheet has swapped the day and the month of the dates that it could \
             convert; read the export itself, or import its column as text",
            plain[0].0.quoted(),
            text.0.quoted()
        )))
    }
}

impl DateFormat {
    /// The day in `cell`, and its seconds from midnight unless it is a whole day.
    pub fn read(&self, cell: Cell<'_>) -> Result<(Date, Option<i64>)> {
        let fault = |cause: &str| cell.error(format_args!("the {} {} {cause}", self.what, cell.quoted()));
        let written = WrittenDate::parse(cell.text, &self.spelling)
            .ok_or_else(|| fault(why_no_date(cell).unwrap_or("is no date, though others of its column are")))?;
        let date = written.date(self.order).ok_or_else(|| match written.is_plain() {
            true => fault("is no day of the calendar"),
            false => fault(&format!("is no day of the calendar, read as {}; see --date-order", self.order.pattern())),
        })?;
        let midnight = (self.are_days_midnights && cell.kind == Kind::Date).then_some(0);
        Ok((date, written.clock.filter(|_| !self.are_whole_days).or(midnight)))
    }

    /// Such as `whole days, day-month-year`.
    pub fn description(&self) -> String {
        let kind = if self.are_whole_days { "whole days" } else { "dates and times" };
        if self.order_matters { format!("{kind}, {}", self.order.pattern()) } else { kind.to_owned() }
    }
}

/// What `cell` is, if it comes close to a date.
pub fn why_no_date(cell: Cell<'_>) -> Option<&'static str> {
    let is_number =
        |word: &str, digits: &[usize]| digits.contains(&word.len()) && word.bytes().all(|it| it.is_ascii_digit());
    let is_year = |word: &str| is_number(word, &[4]) && word.starts_with("20");
    let is_week_word = |word: &str| {
        is_among("w wk kw cw week woche s sem", &word.trim_matches(|c: char| c.is_ascii_digit()).to_lowercase())
    };
    let is_period = |word: &str| is_number(word, &[1, 2]) && word.parse().is_ok_and(|it: u8| (1..=53).contains(&it));
    let words = written::parts(cell.text).take(4).collect_vec();
    match words[..] {
        [period, year] | [year, period]
            if is_year(year) && is_period(period) && !cell.text.starts_with(&format!("{year}.")) =>
        {
            Some("is a week or a month, not a day; write the day on which it is due, such as 2027-01-15")
        }
        _ if words.iter().any(|word| is_week_word(word)) && !cell.text.ends_with(char::is_alphabetic) => {
            Some("is a calendar week, not a day; write the day on which it is due, such as 2027-01-15")
        }
        [day, name, year, ..]
            if is_number(day, &[1, 2]) && name.starts_with(char::is_alphabetic) && is_number(year, &[2, 4]) =>
        {
            Some("has no known name of a month, or one that languages differ on; write the month as a number")
        }
        _ => None,
    }
}

/// SAP prints an empty date as `00.00.0000`, and MySQL as `0000-00-00 00:00:00`.
pub fn is_placeholder(text: &str) -> bool {
    let day = text.split(' ').next().unwrap_or_default();
    day.matches('0').count() >= 6 && day.chars().all(|c| "0-/.".contains(c)) && !day.starts_with("0.")
}
