//! A workbook's typed values as text, which is then read like that of a CSV file.

use calamine::{Data, ExcelDateTime};
use jiff::SignedDuration;
use jiff::civil::DateTime;

use crate::input::table::Kind;

/// A cell's text and kind.
pub fn shown(value: &Data) -> (String, Kind) {
    match value {
        Data::Int(number) => (number.to_string(), Kind::Number),
        // A whole number may be an id, of which every digit counts.
        Data::Float(number) if number.fract() == 0.0 => (number.to_string(), Kind::Number),
        // Spreadsheets show 15 digits; the rest is binary noise, as in 0.1 + 0.2.
        Data::Float(number) => (format!("{number:.14e}").parse().unwrap_or(*number).to_string(), Kind::Number),
        Data::String(text) | Data::DurationIso(text) => (text.clone(), Kind::Text),
        Data::DateTimeIso(text) => (text.clone(), Kind::Date),
        Data::Bool(truth) => (truth.to_string(), Kind::Text),
        // A date's serial number must not pass for a time.
        Data::DateTime(moment) => (date_or_duration(moment).unwrap_or_else(|| "#NUM!".to_owned()), Kind::Date),
        Data::Error(failure) => (failure.to_string(), Kind::Text),
        Data::Empty => (String::new(), Kind::Text),
    }
}

/// Both are saved as days. A clock time without a day is taken as a duration.
fn date_or_duration(moment: &ExcelDateTime) -> Option<String> {
    let days = Some(moment.as_f64()).filter(|days| days.abs() < 3e6)?;
    if moment.is_duration() || days < 1.0 {
        let (sign, milliseconds) = (if days < 0.0 { "-" } else { "" }, (days.abs() * 86_400_000.0).round() as u64);
        let (hours, minutes, rest) = (milliseconds / 3_600_000, milliseconds / 60_000 % 60, milliseconds % 60_000);
        let padding = if rest < 10_000 { "0" } else { "" };
        return Some(format!("{sign}{hours}:{minutes:02}:{padding}{}", rest as f64 / 1000.0));
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let [month, day, hour, minute, second] = [month, day, hour, minute, second].map(|part| part as i8);
    let time = DateTime::new(year as i16, month, day, hour, minute, second, 0).ok()?;
    let time = time.saturating_add(SignedDuration::from_secs((millisecond >= 500).into()));
    Some(time.strftime(if days.fract() == 0.0 { "%Y-%m-%d" } else { "%Y-%m-%d %H:%M:%S" }).to_string())
}
