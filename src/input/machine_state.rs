//! `--mounted` and `--available`, which serve tables and instance files alike.

use std::collections::HashMap;

use itertools::Itertools;
use serde::Deserialize;
use serde_json::json;
use serde_json::value::RawValue;

use super::options::{CASTING, TableOptions};
use crate::contract::{CalendarEntry, TimeUnit, Timescale, parse_json};
use crate::problems::order_book::Rule;
use crate::problems::order_book::file::Times;
use crate::run::{Error, Number, Result, printable};

/// The time of `--available`. A date before the plan's start means that the machine is free.
pub fn available(options: &TableOptions, timescale: &Timescale, problem: &str) -> Result<Option<Times>> {
    let Some(text) = &options.available else { return Ok(None) };
    let time = |text: &str| match timescale.calendar.as_ref().and_then(|calendar| calendar.time_of(text)) {
        Some(time) if text.contains('-') => Ok(time.rounded(6).max(Number::ZERO)),
        _ => {
            let advice = "give a number, or with --plan-start a local time such as 2027-01-04T10:00";
            let no_time = |_| Error::input(format!("`{}` is no time; {advice}", printable(text)));
            let time = Number::parse_printed(text).map_err(no_time)?;
            time.rounded(6).non_negative_input().map(|_| time)
        }
    };
    let times: Vec<Number> =
        text.split(',').map(str::trim).map(time).try_collect().map_err(|it| it.at("--available"))?;
    match times[..] {
        [time] => Ok(Some(Times::One(time))),
        [first, second] if problem == Rule::FlowShop.name() => Ok(Some(Times::Pair([first, second]))),
        _ => Err(Error::input("--available takes one time, or for a flow shop two; write decimals with a point")),
    }
}

/// Puts the flags' values in place of the file's own, or after its last field. So every line in a message is still
/// the file's.
pub fn in_instance_file(mut text: String, options: &TableOptions) -> Result<String> {
    #[derive(Deserialize)]
    #[serde(expecting = "an instance")]
    struct Own {
        problem: Option<String>,
        time_unit: Option<TimeUnit>,
        calendar: Option<CalendarEntry>,
    }
    let Some(flag) = options.machine_flag() else { return Ok(text) };
    let own: Own = parse_json(&text)?;
    let problem = options.problem.clone().or(own.problem).unwrap_or_default();
    if problem == CASTING {
        return Err(Error::input(format!("{flag} is for order books, not for `{CASTING}`")));
    }
    let available = available(options, &Timescale::new(own.time_unit, own.calendar.as_ref())?, &problem)?;
    let flags = [("mounted", json!(options.mounted)), ("available", json!(available))];
    for (name, value) in flags.into_iter().filter(|(_, value)| !value.is_null()) {
        let fields: HashMap<String, &RawValue> = serde_json::from_str(&text).map_err(Error::input)?;
        let (start, length, new) = match fields.get(name).map(|old| old.get()) {
            Some(old) => (old.as_ptr().addr() - text.as_ptr().addr(), old.len(), value.to_string()),
            None => (
                text.trim_end().len() - 1,
                0,
                format!("{}\"{name}\":{value}", if fields.is_empty() { "" } else { "," }),
            ),
        };
        text.replace_range(start..start + length, &new);
    }
    Ok(text)
}
