//! The working hours of a week.

use std::ops::Range;

use crate::run::{Error, Result, printable};

/// In seconds.
pub const DAY: i64 = 86_400;

/// For each day from Monday on, its working hours in seconds from midnight: ascending, and apart.
pub type Week = [Vec<Range<i64>>; 7];

/// Reads shifts such as `Mon-Fri 06:00-14:00`. Without any, work goes on round the clock.
pub fn week(shifts: &[String]) -> Result<Week> {
    let mut week = Week::default();
    for text in shifts {
        let (days, hours) = shift(text).ok_or_else(|| {
            Error::input(format!(
                "`{}` is no shift; write days and hours, such as `Mon-Fri 06:00-14:00` or `Sat,Sun 08:00-12:00,13:00-16:00`",
                printable(text)
            ))
        })?;
        for (day, hours) in itertools::iproduct!(days, hours) {
            for later in hours.start / DAY..=(hours.end - 1) / DAY {
                let (start, end) = (hours.start - later * DAY, hours.end - later * DAY);
                week[(day + later as usize) % 7].push(start.max(0)..end.min(DAY));
            }
        }
    }
    for day in &mut week {
        day.extend(shifts.is_empty().then_some(0..DAY));
        day.sort_by_key(|hours| hours.start);
        day.dedup_by(|later, earlier| {
            let overlaps = later.start <= earlier.end;
            if overlaps {
                earlier.end = earlier.end.max(later.end);
            }
            overlaps
        });
    }
    Ok(week)
}

/// Without days, a shift is worked every day.
fn shift(text: &str) -> Option<(Vec<usize>, Vec<Range<i64>>)> {
    let text = text.replace('–', "-");
    let (days, hours) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let days = if days.trim().is_empty() { "Mon-Sun" } else { days };
    let days: Vec<_> = days.split(',').map(weekdays).collect::<Option<_>>()?;
    Some((days.concat(), as_one_shift(hours.split(',').map(working_hours).collect::<Option<_>>()?)))
}

/// The hours after a night's break belong to the same night: in `22:00-02:00,02:30-06:00`, the second part is on the
/// next day. So is any part in the small hours that then follows the one before it more closely than it would precede
/// it on the same day. A day shift stays on its day, wherever it is listed.
fn as_one_shift(mut parts: Vec<Range<i64>>) -> Vec<Range<i64>> {
    for place in 1..parts.len() {
        let (first, before, part) = (parts[0].start, parts[place - 1].clone(), parts[place].clone());
        let pause = part.start + DAY - before.end;
        let is_same_night = before.end >= DAY || pause < before.start - part.end;
        let is_in_small_hours = part.start < 7 * 3600 && part.end <= DAY / 2;
        if is_in_small_hours && part.end <= first && pause >= 0 && is_same_night {
            parts[place] = part.start + DAY..part.end + DAY;
        }
    }
    parts
}

fn weekdays(text: &str) -> Option<Vec<usize>> {
    const NAMES: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
    let number = |name: &str| {
        let name = name.trim().to_lowercase();
        NAMES.iter().position(|known| name.len() >= 2 && known.starts_with(&name))
    };
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let (first, last) = (number(first)?, number(last)?);
    Some((0..=(last + 7 - first) % 7).map(|offset| (first + offset) % 7).collect())
}

/// Hours that end no later than they start run into the next day.
fn working_hours(text: &str) -> Option<Range<i64>> {
    let clock = |text: &str| {
        let (hour, minute) = text.trim().split_once(':')?;
        let (hour, minute) = (i64::from(hour.parse::<u8>().ok()?), i64::from(minute.parse::<u8>().ok()?));
        Some(3600 * hour + 60 * minute).filter(|&time| minute < 60 && time <= DAY)
    };
    let (start, end) = text.split_once('-')?;
    let (start, end) = (clock(start).filter(|&start| start < DAY)?, clock(end)?);
    Some(start..if end > start { end } else { end + DAY })
}
