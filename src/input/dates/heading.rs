//! What the heading of a column of dates says: a pattern, a time zone, or that they are weeks.

use itertools::Itertools;

use crate::input::options::DateOrder;
use crate::input::table::Cell;
use crate::input::units::{is_among, words_of};

/// The order of a pattern such as `YY-MM-DD`, `TT.MM.JJJJ` or `JJ/MM/AAAA`.
pub fn pattern(heading: Cell<'_>) -> Option<DateOrder> {
    const ORDERS: [(&str, DateOrder); 3] = [
        ("dmy tmj jma dma gma gay", DateOrder::Dmy),
        ("mdy mja mda", DateOrder::Mdy),
        ("ymd jmt amj amd amg", DateOrder::Ymd),
    ];
    initials(heading)
        .find_map(|it| ORDERS.into_iter().find(|(patterns, _)| is_among(patterns, &it)))
        .map(|(_, order)| order)
}

/// Such as `YYYY-DD-MM`, which would pass for an ordinary date.
pub fn has_odd_pattern(heading: Cell<'_>) -> bool {
    initials(heading).any(|it| is_among("ydm dym myd", &it))
}

/// Each word that may be a pattern, without its repeated letters.
fn initials(heading: Cell<'_>) -> impl Iterator<Item = String> {
    let words = texts(heading).flat_map(|text| text.split([' ', '(', '[', '_'])).filter(|word| word.len() >= 5);
    words.map(|word| word.to_lowercase().chars().filter(|c| c.is_alphabetic()).dedup().collect())
}

fn texts(heading: Cell<'_>) -> impl Iterator<Item = &str> {
    [heading].into_iter().chain(heading.unit()).map(|cell| cell.text)
}

/// Most zones count only in capitals, since `est` is also an estimate.
pub fn names_a_zone(heading: Cell<'_>) -> bool {
    const ZONES: &str =
        "CET CEST MEZ MESZ EET EEST WET BST EST EDT CST CDT MST MDT PST PDT ET PT IST JST KST SGT AEST AEDT Z";
    words_of(heading)
        .iter()
        .any(|word| is_among("utc gmt zulu europe america asia africa australia pacific eastern central", word))
        || texts(heading).flat_map(|text| text.split(|c: char| !c.is_alphabetic())).any(|word| is_among(ZONES, word))
}

/// `Due week` counts the weeks of a year, whereas `Due (weeks)` is a time.
pub fn names_a_week(heading: Cell<'_>) -> bool {
    const WEEKS: &str = "week wk cw kw ww yyyyww yyww woche kalenderwoche lieferwoche semaine semana settimana hafta";
    words_of(heading).iter().any(|word| is_among(WEEKS, word))
}
