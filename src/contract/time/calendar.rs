//! Dates into working time and back. Work pauses outside shifts and on closed days, and goes on where it stopped.

use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, date};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::TimeUnit;
use super::shifts::{self, DAY, Week};
use crate::run::{Error, Number, Result, printable};

/// A Monday, so that a day's number gives its weekday.
const EPOCH: DateTime = date(2001, 1, 1).at(0, 0, 0, 0);
/// The days from the year 1 to the end of 9999.
const DAYS: Range<i64> = -730_485..2_921_574;

/// When time 0 is, and when work is done.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a calendar")]
pub struct CalendarEntry {
    /// The moment of time 0 in local time, such as `2027-01-04T06:00`.
    pub start: String,
    /// Working hours, such as `Mon-Fri 06:00-14:00`. The default is round the clock.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shifts: Vec<String>,
    /// Days without work, such as `2027-01-06` or `2027-12-24..2027-12-31`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub closed: Vec<String>,
}

/// A local time, in seconds from the midnight before a Monday. Every day has 24 hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub i64);

impl Moment {
    pub fn of(time: DateTime) -> Self {
        Self(time.duration_since(EPOCH).as_secs())
    }

    /// The last second of the year 9999 stands for all later ones.
    pub fn civil(self) -> DateTime {
        EPOCH.saturating_add(SignedDuration::from_secs(self.0))
    }

    /// Such as `2027-01-06 14:00`, for the end of some work: a day's last moment is its `24:00`.
    pub fn label(self) -> String {
        match self.0.rem_euclid(DAY) {
            0 => Self(self.0 - 1).format("%Y-%m-%d 24:00"),
            _ => self.format("%Y-%m-%d %H:%M"),
        }
    }

    /// As `strftime` writes it.
    pub fn format(self, pattern: &str) -> String {
        self.civil().strftime(pattern).to_string()
    }
}

/// At a pause, one working time is two moments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    /// When work goes on.
    Start,
    /// When work stopped.
    End,
}

#[derive(Clone, Debug)]
pub struct Calendar {
    pub start: Moment,
    pub unit: TimeUnit,
    week: Week,
    /// The working seconds of a week before each of its days, and in all.
    week_before: [i64; 8],
    /// The closed days' numbers in ascending order, each with the working seconds lost up to its end.
    closed: Vec<(i64, i64)>,
    /// The working seconds from [`EPOCH`] to `start`.
    origin: i64,
}

impl Calendar {
    pub fn new(entry: &CalendarEntry, unit: TimeUnit) -> Result<Self> {
        let (start, week) = (plan_start(&entry.start)?, shifts::week(&entry.shifts)?);
        let length = |weekday: usize| week[weekday].iter().map(|hours| hours.end - hours.start).sum::<i64>();
        let week_before = std::array::from_fn(|weekday| (0..weekday).map(length).sum());
        let mut spans: Vec<Range<i64>> = entry.closed.iter().map(|text| closed_days(text)).collect::<Result<_>>()?;
        spans.sort_by_key(|days| days.start);
        let (mut closed, mut lost) = (Vec::new(), 0);
        for days in spans {
            for day in closed.last().map_or(days.start, |&(last, _)| days.start.max(last + 1))..days.end {
                lost += length(weekday(day));
                closed.push((day, lost));
            }
        }
        let calendar = Self { start, unit, week, week_before, closed, origin: 0 };
        Ok(Self { origin: calendar.working_seconds(start), ..calendar })
    }

    /// The working seconds from the start to `moment`; negative before it.
    pub fn working_seconds(&self, Moment(moment): Moment) -> i64 {
        let (day, clock) = (moment.div_euclid(DAY), moment.rem_euclid(DAY));
        let today = self.hours(day).iter().map(|hours| clock.clamp(hours.start, hours.end) - hours.start);
        self.worked_before(day) + today.sum::<i64>()
    }

    /// [`Self::working_seconds`] in the instance's unit, to 28 digits.
    pub fn working_time(&self, moment: Moment) -> Number {
        let seconds = Number::from(self.working_seconds(moment));
        seconds.checked_div(self.unit.seconds().into()).expect("the seconds of 10,000 years fit")
    }

    /// The working time of a local time such as `2027-01-04T10:00`. A day stands for its start.
    pub fn time_of(&self, text: &str) -> Option<Number> {
        plan_start(text).ok().map(|moment| self.working_time(moment))
    }

    /// How an order's `due_date` is shown, if it is a date or a local time whose working time is `due`.
    pub fn given_date(&self, text: &str, due: Number) -> Option<Moment> {
        let (moment, is_day) = (plan_start(text).ok()?, !text.contains(':'));
        // A day is due at its end, but the midnight after it would be printed as another day.
        let (end, shown) = if is_day { (Moment(moment.0 + DAY), Moment(moment.0 + DAY - 1)) } else { (moment, moment) };
        (self.working_time(end).rounded(6) == due).then_some(shown)
    }

    /// The moment of a time of the instance, to the second; `None` outside the years 1 to 9999.
    pub fn moment(&self, time: Number, edge: Edge) -> Option<Moment> {
        let seconds = time.rounded(12).checked_mul(self.unit.seconds().into())?.rounded(0).mantissa();
        self.moment_after(seconds.try_into().ok()?, edge)
    }

    /// The moment at which `seconds` have been worked.
    pub fn moment_after(&self, seconds: i64, edge: Edge) -> Option<Moment> {
        // Work ends with the second before the one with which it would go on. Nothing ends before the plan starts.
        let back = i64::from(edge == Edge::End && seconds != 0);
        let second = seconds.saturating_sub(back);
        if !(self.worked_before(DAYS.start)..self.worked_before(DAYS.end)).contains(&second) {
            return None;
        }
        let Range { start: mut day, end: mut later } = DAYS;
        while later - day > 1 {
            let middle = day.midpoint(later);
            *(if self.worked_before(middle) <= second { &mut day } else { &mut later }) = middle;
        }
        let mut left = second - self.worked_before(day);
        self.hours(day).iter().find_map(|hours| {
            let clock = hours.start + left;
            left -= hours.end - hours.start;
            (clock < hours.end).then_some(Moment(day * DAY + clock + back))
        })
    }

    /// The moments at which work goes on after a pause or a midnight, from the start's day on.
    pub fn resumptions(&self) -> impl Iterator<Item = Moment> {
        let days = self.start.0.div_euclid(DAY)..DAYS.end;
        days.flat_map(|day| self.hours(day).iter().map(move |hours| Moment(day * DAY + hours.start)))
    }

    fn hours(&self, day: i64) -> &[Range<i64>] {
        let is_closed = self.closed.binary_search_by_key(&day, |&(day, _)| day).is_ok();
        if is_closed { &[] } else { &self.week[weekday(day)] }
    }

    fn worked_before(&self, day: i64) -> i64 {
        let earlier = &self.closed[..self.closed.partition_point(|&(closed, _)| closed < day)];
        let lost = earlier.last().map_or(0, |&(_, lost)| lost);
        day.div_euclid(7) * self.week_before[7] + self.week_before[weekday(day)] - lost - self.origin
    }
}

fn weekday(day: i64) -> usize {
    day.rem_euclid(7) as usize
}

fn plan_start(text: &str) -> Result<Moment> {
    let has_zone = text.get(10..).is_some_and(|clock| clock.contains(['+', '-', '[']));
    text.parse().ok().filter(|_| !has_zone).map(Moment::of).ok_or_else(|| {
        let text = printable(text);
        Error::input(format!(
            "`{text}` is no start of a plan; write a local time without a zone, such as 2027-01-04T06:00"
        ))
    })
}

fn closed_days(text: &str) -> Result<Range<i64>> {
    let day = |text: &str| {
        let day: Date = Some(text.trim()).filter(|text| text.len() == 10)?.parse().ok()?;
        Some(Moment::of(day.into()).0 / DAY)
    };
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let days = day(first).zip(day(last)).map(|(first, last)| first..last + 1);
    days.filter(|days| !days.is_empty()).ok_or_else(|| {
        let text = printable(text);
        Error::input(format!("`{text}` is no closed day; write a date such as 2027-01-06, or 2027-12-24..2027-12-31"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Against a count of the hours, one by one, from a week before the start.
    #[test]
    fn working_time_is_the_count_of_open_hours() {
        let entry = CalendarEntry {
            start: "2027-01-06T10:00".into(),
            shifts: ["Mon-Fri 06:00-14:00", "Fri,Sun 22:00-07:00", "Wed 12:00-16:00,20:00-24:00"]
                .map(Into::into)
                .into(),
            closed: ["2027-01-01", "2027-01-11..2027-01-13", "2027-01-12"].map(Into::into).into(),
        };
        let calendar = Calendar::new(&entry, TimeUnit::Hours).unwrap();
        let at = |hour: i64| Moment(calendar.start.0 + 3600 * hour);
        let is_open = |hour: &i64| {
            let time = at(*hour).civil();
            let (day, hour) = (time.weekday().to_monday_one_offset(), time.hour());
            let is_shift = (day <= 5 && (6..14).contains(&hour))
                || ([5, 7].contains(&day) && hour >= 22)
                || ([6, 1].contains(&day) && hour < 7)
                || (day == 3 && ((12..16).contains(&hour) || hour >= 20));
            is_shift && !(time.month() == 1 && [1, 11, 12, 13].contains(&time.day()))
        };
        let mut worked = -((-168..0).filter(is_open).count() as i64);
        for hour in -168..600 {
            assert_eq!(calendar.working_seconds(at(hour)), 3600 * worked, "{hour}");
            if is_open(&hour) {
                assert_eq!(calendar.moment(worked.into(), Edge::Start), Some(at(hour)));
                worked += 1;
                assert_eq!(calendar.moment(worked.into(), Edge::End), Some(at(hour + 1)));
            }
        }
        assert_eq!(calendar.moment(1_000_000_000_000_000.into(), Edge::End), None);
    }
}
