//! Units of time and of measure, as headings and cells name them.

use super::table::{Cell, Row};
use crate::contract::TimeUnit;
use crate::run::Number;

/// A unit of time in a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Unit {
    pub name: &'static str,
    milliseconds: i64,
}

impl Unit {
    pub const SECONDS: Self = Self { name: "seconds", milliseconds: 1000 };
    pub const MINUTES: Self = Self { name: "minutes", milliseconds: 60_000 };
    pub const HOURS: Self = Self { name: "hours", milliseconds: 3_600_000 };
    pub const DAYS: Self = Self { name: "days", milliseconds: 86_400_000 };

    pub fn named(word: &str) -> Option<Self> {
        Some(match letters(word).as_str() {
            "ms" | "msec" | "millisecond" | "milliseconds" => Self { name: "milliseconds", milliseconds: 1 },
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunde" | "sekunden" | "secondes" => Self::SECONDS,
            "min" | "mins" | "mn" | "minute" | "minutes" | "minuten" | "minutos" | "minuti" | "dk" => Self::MINUTES,
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunde" | "stunden" | "heures" | "horas" => Self::HOURS,
            "d" | "day" | "days" | "tag" | "tage" | "jours" => Self::DAYS,
            "wk" | "wks" | "weeks" | "wochen" => Self { name: "weeks", milliseconds: 604_800_000 },
            _ => return None,
        })
    }

    /// The first word of `min/pc` or `(in min)`. Where a time is expected, `m` is no metre.
    pub fn of_a_time(text: &str) -> Option<Self> {
        let word = text.split(['/', ' ', '(', '[']).find(|part| !["", "in"].contains(part))?;
        Self::named(word).or((letters(word) == "m").then_some(Self::MINUTES))
    }

    /// `time` of this unit in `other`, to 28 digits.
    pub fn convert(self, time: Number, other: Self) -> Option<Number> {
        time.rounded(15).checked_mul(self.milliseconds.into())?.checked_div(other.milliseconds.into())
    }
}

impl From<TimeUnit> for Unit {
    fn from(unit: TimeUnit) -> Self {
        match unit {
            TimeUnit::Seconds => Self::SECONDS,
            TimeUnit::Minutes => Self::MINUTES,
            TimeUnit::Hours => Self::HOURS,
            TimeUnit::Days => Self::DAYS,
        }
    }
}

/// A header's letters and digits in lower case.
pub fn letters(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a header in lower case, with `/` and `(` as words of their own. `QtyDone` and `8h` are two, `M1` is one.
pub fn words(header: &str) -> Vec<String> {
    let (mut words, mut before) = (Vec::<String>::new(), ' ');
    for character in header.chars() {
        let goes_on = before.is_alphanumeric()
            && !(before.is_lowercase() && character.is_uppercase())
            && !(before.is_numeric() && character.is_alphabetic())
            && !(character.is_numeric() && words.last().is_some_and(|word| word == "per"));
        match (character, words.last_mut()) {
            ('/', _) => words.push("/".to_owned()),
            ('(' | '[', _) => words.push("(".to_owned()),
            _ if !character.is_alphanumeric() => {}
            (_, Some(word)) if goes_on => word.extend(character.to_lowercase()),
            _ => words.push(character.to_lowercase().collect()),
        }
        before = character;
    }
    words
}

/// The [`words`] of a heading, with those in the row of units as if they were in brackets.
pub fn words_of(heading: Cell<'_>) -> Vec<String> {
    words(&heading.unit().map_or_else(|| heading.text.to_owned(), |unit| format!("{} ({}", heading.text, unit.text)))
}

/// Whether `word` is one of those that `list` has between spaces.
pub fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

/// The name and the unit of a header such as `Qty (pcs)`, `Setup in min`, `setup_minutes` or `SetupHours`.
pub fn split_unit(header: &str) -> (&str, &str) {
    // A digit in brackets is a machine, and no unit.
    if let Some((name, unit)) = header.rsplit_once(['(', '['])
        && !name.is_empty()
        && !unit.contains(['1', '2'])
    {
        return (name, unit);
    }
    let capital = header.rfind(char::is_uppercase).filter(|&at| header[..at].ends_with(char::is_lowercase));
    let splits = [header.rsplit_once([' ', '_']), capital.map(|at| header.split_at(at))];
    // Outside brackets these are part of the name: `Order day` is no column of orders.
    let is_noun = |word: &str| ["second", "minute", "hour", "day", "stunde", "tag"].contains(&letters(word).as_str());
    let is_unit = |word: &str| Unit::named(word.split('/').next().unwrap_or_default()).is_some() && !is_noun(word);
    let split = splits.into_iter().flatten().find(|(_, word)| is_unit(word));
    split.map_or((header, ""), |(name, unit)| {
        (name.strip_suffix(" in").or(name.strip_suffix("_in")).unwrap_or(name), unit)
    })
}

/// The unit that a heading gives, in its own cell or in the row of units.
pub fn unit_of(heading: Cell<'_>) -> &str {
    let own = Some(split_unit(heading.text).1).filter(|unit| !unit.is_empty());
    own.or(heading.unit().map(|cell| cell.text)).unwrap_or_default()
}

/// Whether `unit` is like `pcs/h` or `units per hour`, the inverse of a time.
pub fn is_rate(unit: &str) -> bool {
    let parts = ["/", " per ", " pro "].into_iter().find_map(|per| unit.split_once(per));
    parts.is_some_and(|(above, below)| Unit::named(above).is_none() && Unit::named(below).is_some())
}

/// Whether a weight is a mass, as its heading, a column of units or its own cells say.
pub fn is_a_mass(heading: Cell<'_>) -> bool {
    const UNITS: &str =
        "kg kgs kilo kilos kilogram kilograms g gr gram grams t to ton tons tonne tonnes lb lbs pounds oz";
    let holds_units = |other: Cell<'_>| {
        let name = letters(other.text);
        let is_a_unit = ["unit", "uom", "einheit"].iter().any(|ending| name.ends_with(ending));
        let is_its_own = name.contains("weight") || name.contains("gewicht") || other.column == heading.column + 1;
        let is_of_weight = other.column == heading.column || (is_a_unit && is_its_own);
        let unit = |cell: Cell<'_>| letters(cell.text.trim_start_matches(|c: char| !c.is_alphabetic()));
        is_of_weight && other.below().find(|cell| !cell.is_empty()).is_some_and(|cell| is_among(UNITS, &unit(cell)))
    };
    words_of(heading).iter().any(|word| is_among(UNITS, word)) || heading.row.cells().any(holds_units)
}

/// One spelling for all that mean the same unit of measure.
pub fn measure(unit: &str) -> String {
    let unit = letters(unit);
    match unit.strip_suffix('s').unwrap_or(&unit) {
        "ea" | "each" | "pc" | "pce" | "piece" | "unit" | "no" | "st" | "stk" | "stck" | "stück" | "adet" => {
            "piece".into()
        }
        singular => singular.to_owned(),
    }
}

/// Whether `row`, right under a header, gives the columns' units. It has no numbers, and either no id or only units.
pub fn is_row_of_units(row: Row<'_>, has_no_id: bool) -> bool {
    const OTHERS: &str = "kg g t l m m2 m3 lb eur usd text id no nr code name ref date datum number qty hhmm hmm mmss hhmmss \
                          hmmss yyyymmdd ddmmyyyy mmddyyyy ttmmjjjj";
    let is_unit = |cell: Cell<'_>| {
        let word = letters(cell.text.split('/').next().unwrap_or_default());
        let is_bracketed = cell.text.starts_with(['(', '[']) && !word.contains(char::is_numeric);
        let is_other = OTHERS.split(' ').any(|other| other == word || other == letters(cell.text));
        is_bracketed || is_other || word.is_empty() || Unit::named(&word).is_some() || measure(&word) == "piece"
    };
    let is_wordy = row.cells().all(|cell| !cell.text.contains(char::is_numeric));
    // A lone letter may be an id.
    let is_sure = row.cells().any(|cell| cell.text.len() > 1);
    (has_no_id && is_wordy) || ((has_no_id || is_sure) && row.cells().all(is_unit))
}
