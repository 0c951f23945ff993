//! One cell that is written like a date.

use jiff::civil::Date;

use super::months::{Months, is_weekday};
use crate::input::options::DateOrder;

/// What is known of a column before its cells are read.
#[derive(Default)]
pub struct Spelling {
    /// As a flag or the heading states it.
    pub order: Option<DateOrder>,
    /// `270105` is a date.
    pub has_six_digits: bool,
    pub months: Months,
}

/// What has the shape of a date, though its month may have no such day.
#[derive(Clone, Copy)]
pub struct WrittenDate {
    year: i16,
    /// In their written order.
    parts: [i8; 2],
    /// `None` where only the other dates of the column, or the user, can tell.
    order: Option<DateOrder>,
    /// Seconds from midnight.
    pub clock: Option<i64>,
    pub has_zone: bool,
    /// It is written as `20270105`, and so may be a number.
    pub is_digits: bool,
    /// It is written as `05.01.2027`, which by custom has the day first.
    pub has_points: bool,
    pub has_short_year: bool,
}

impl WrittenDate {
    pub fn parse(text: &str, spelling: &Spelling) -> Option<Self> {
        let day = |text| digits(text, spelling).or_else(|| day(text, spelling));
        let Some(colon) = text.find(':') else { return day(text) };
        let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let (clock, has_zone) = clock(&text[start..])?;
        let text = text[..start].trim_end_matches(['T', ' ', ',']);
        Some(Self { clock: Some(clock), has_zone, is_digits: false, ..day(text)? })
    }

    pub fn date(self, order: DateOrder) -> Option<Date> {
        let [first, second] = self.parts;
        let (day, month) = match self.order.unwrap_or(order) {
            DateOrder::Dmy => (first, second),
            DateOrder::Mdy => (second, first),
            // A date whose year comes first has an order of its own.
            DateOrder::Ymd => return None,
        };
        Date::new(self.year, month, day).ok()
    }

    /// Whether its shape alone tells the day from the month, as that of a workbook's own date does.
    pub fn is_plain(self) -> bool {
        self.order.is_some()
    }

    /// Whether the two orders give different readings.
    pub fn depends_on_order(self) -> bool {
        self.order.is_none() && self.parts[0] != self.parts[1]
    }

    /// The only order in which this can be a date, where its shape leaves that open.
    pub fn shows_order(self) -> Option<DateOrder> {
        match self.parts {
            _ if self.order.is_some() => None,
            [13..=31, 1..=12] => Some(DateOrder::Dmy),
            [1..=12, 13..=31] => Some(DateOrder::Mdy),
            _ => None,
        }
    }

    fn new(digits: &str, parts: [i8; 2], order: Option<DateOrder>) -> Option<Self> {
        let year = digits.parse::<i16>().ok().filter(|_| matches!(digits.len(), 2 | 4))?;
        let (has_short_year, year) = (digits.len() == 2, if digits.len() == 2 { year + 2000 } else { year });
        Some(Self {
            year,
            parts,
            order,
            clock: None,
            has_zone: false,
            is_digits: false,
            has_points: false,
            has_short_year,
        })
    }
}

/// `20270105`, perhaps with a clock time in four or six more digits, or `05012027`.
fn digits(text: &str, spelling: &Spelling) -> Option<WrittenDate> {
    let text = text.strip_suffix(".0").unwrap_or(text);
    if spelling.has_six_digits && matches!(text.len(), 5 | 6) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        let text = format!("{text:0>6}");
        return day(&[&text[..2], &text[2..4], &text[4..]].join("-"), spelling);
    }
    if !matches!(text.len(), 8 | 12 | 14) || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let pair = |at: usize| text.get(at..at + 2).and_then(|pair| pair.parse::<i8>().ok()).unwrap_or(0);
    let is_likely = |date: &WrittenDate| {
        matches!(date.year, 1990..=2100 | 9999) && date.date(DateOrder::Dmy).or(date.date(DateOrder::Mdy)).is_some()
    };
    let year_first = WrittenDate::new(&text[..4], [pair(4), pair(6)], Some(DateOrder::Mdy)).filter(is_likely);
    let year_last = || {
        WrittenDate::new(&text[4..8], [pair(0), pair(2)], None)
            .filter(|it| it.year >= 2010 && !text[4..].starts_with('0') && is_likely(it))
    };
    let clock = if text.len() > 8 { Some(seconds(pair(8), pair(10), pair(12))?) } else { None };
    Some(WrittenDate { clock, is_digits: true, ..year_first.or_else(year_last)? })
}

/// The numbers and words of a date.
pub fn parts(text: &str) -> impl Iterator<Item = &str> {
    const FILLERS: [&str; 8] = ["", "de", "del", "of", "г", "года", "r", "feira"];
    text.split(|c: char| c.is_whitespace() || "-/.,年月日년월일".contains(c)).filter(|word| !FILLERS.contains(word))
}

/// `2027-01-06`, `06.01.2027`, `1/6/27`, `06-JAN-27`, `06JAN2027` or `Wed, January 6th, 2027`.
fn day(text: &str, spelling: &Spelling) -> Option<WrittenDate> {
    let is_name = |word: &str| word.starts_with(char::is_alphabetic);
    let words: smallvec::SmallVec<[&str; 5]> = parts(text).take(5).collect();
    let [first, second, third] = match words[..] {
        [whole] => {
            let (start, name) = (whole.find(char::is_alphabetic)?, whole.trim_matches(|c: char| c.is_ascii_digit()));
            [&whole[..start], name, whole.get(start + name.len()..)?]
        }
        [a, b, c] => [a, b, c],
        [weekday, a, b, c] if is_name(weekday) && is_weekday(weekday) => [a, b, c],
        [a, b, c, weekday] if is_name(weekday) && is_weekday(weekday) => [a, b, c],
        _ => return None,
    };
    let small = |word: &str| {
        let digits = ["st", "nd", "rd", "th", "er", "º"].iter().find_map(|it| word.strip_suffix(it)).unwrap_or(word);
        digits.parse::<i8>().ok().filter(|_| digits.len() <= 2)
    };
    let month = |word: &str| Some(word).filter(|word| is_name(word)).and_then(|word| spelling.months.get(word));
    let is_year_first =
        (first.len() == 4 && small(first).is_none()) || (spelling.order == Some(DateOrder::Ymd) && third.len() < 4);
    match (month(first), month(second)) {
        (Some(month), _) => WrittenDate::new(third, [month, small(second)?], Some(DateOrder::Mdy)),
        (_, month) if is_year_first => {
            WrittenDate::new(first, [month.or(small(second))?, small(third)?], Some(DateOrder::Mdy))
        }
        (_, Some(month)) => WrittenDate::new(third, [small(first)?, month], Some(DateOrder::Dmy)),
        _ => Some(WrittenDate {
            has_points: text.contains('.'),
            ..WrittenDate::new(third, [small(first)?, small(second)?], None)?
        }),
    }
}

/// The seconds from midnight of `14:00`, `14:00:30.000` or `2:00 PM`, and whether a zone follows.
fn clock(text: &str) -> Option<(i64, bool)> {
    let (time, rest) =
        text.split_at(text.find(|c: char| !(c.is_ascii_digit() || ":.".contains(c))).unwrap_or(text.len()));
    let mut parts = time.split('.').next()?.split(':').map(|part| part.parse::<i8>().ok());
    let (hour, minute, second) = (parts.next()??, parts.next()??, parts.next().unwrap_or(Some(0))?);
    let rest = rest.to_lowercase().replace(|c: char| c == '.' || c.is_whitespace(), "");
    let (hour, zone) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
        (Some(zone), _) if hour <= 12 => (hour % 12, zone.trim()),
        (_, Some(zone)) if hour <= 12 => (hour % 12 + 12, zone.trim()),
        _ => (hour, rest.strip_prefix("uhr").unwrap_or(&rest)),
    };
    let is_zone = zone.trim_start_matches(char::is_alphabetic).chars().all(|c| "+-:0123456789".contains(c));
    is_zone.then_some((seconds(hour, minute, second)?, !zone.is_empty()))
}

fn seconds(hour: i8, minute: i8, second: i8) -> Option<i64> {
    let seconds = 3600 * i64::from(hour) + 60 * i64::from(minute) + i64::from(second);
    (minute < 60 && second < 60 && seconds <= crate::contract::DAY).then_some(seconds)
}
