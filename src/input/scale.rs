//! What a heading says its times hold for: one piece, a hundred, a batch; or that they are rates.

use super::units::{Unit, is_among, measure};

const PER: &str = "per pro je par por /";
const OUTPUTS: &str = "part parts item items teile pièces piezas pezzi pz output qty quantity throughput";
const BATCHES: &str = "batch lot cycle shot run pallet box carton case pack tray rack charge los zyklus \
                       order line job operation position auftrag";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Per {
    Unstated,
    /// As in `s/pc` and `min per 100`.
    Pieces(i64),
    /// Its size must stand elsewhere.
    Batch,
    /// The cells are pieces in so many of the unit, as in `pcs/h` and `units per 8 hours`.
    Rate(i64),
    /// There is a factor or a period, as in `1000 pcs/h` and `pcs per shift`, which must not be passed over.
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Scale {
    /// The unit of time, if the heading has a "per" and one beside it.
    pub unit: Option<Unit>,
    pub per: Per,
}

impl Scale {
    /// From the `words` of a heading.
    pub fn of(words: &[String]) -> Self {
        if words.iter().any(|word| word == "uph" || word == "pph") {
            return Self { unit: Some(Unit::HOURS), per: Per::Rate(1) };
        }
        let (before, after) = split_at_per(words);
        // A lone 1 or 2 is a machine.
        let has_factor = before.windows(2).any(|pair| {
            count(&pair[0]).is_some_and(|count| count > 2) && (Unit::named(&pair[1]).is_some() || is_output(&pair[1]))
        });
        let Some(after) = after.filter(|_| !has_factor) else {
            return Self { unit: None, per: if has_factor { Per::Unknown } else { Per::Unstated } };
        };
        let (size, rest) = leading_count(after);
        let next = rest.first().map_or("", String::as_str);
        let own_unit = before.iter().rev().find_map(|word| Unit::named(word));
        let unit = own_unit.or_else(|| rest.iter().find_map(|word| Unit::named(word)));
        let (is_slash, last) = (words[before.len()] == "/", before.last().map_or("", String::as_str));
        let per = match Unit::named(next) {
            _ if size == Some(0) || count(next).is_some() || is_among("shift shifts schicht week month", next) => {
                Per::Unknown
            }
            Some(_) if own_unit.is_some() || count(last).is_some_and(|_| size.is_some()) => Per::Unknown,
            // Engineers write `Setup / min` for a unit.
            Some(_) if is_slash && !is_output(last) && !before.iter().any(|word| word == "(") => Per::Unstated,
            Some(_) => Per::Rate(size.unwrap_or(1)),
            None if is_among(BATCHES, next) => size.map_or(Per::Batch, |_| Per::Unknown),
            None if size.is_none() && is_slash && own_unit.is_none() && !is_output(next) => Per::Unstated,
            None => Per::Pieces(size.unwrap_or(1)),
        };
        Self { unit, per }
    }
}

/// Whether the `words` of a heading, such as `Pieces per hour` or `Minutes per 100`, tell how long pieces take.
pub fn names_a_pace(words: &[String]) -> bool {
    const NAMES: &str = "time run runtime cycletime unittime processingtime machinetime zeit stückzeit";
    let (scale, before) = (Scale::of(words), split_at_per(words).0);
    let name =
        || before.iter().filter(|it| Unit::named(it).is_none() && !is_among("( in", it)).cloned().collect::<String>();
    match scale.per {
        Per::Rate(_) => before.iter().any(|word| is_output(word) || is_among("uph pph", word)),
        Per::Pieces(_) | Per::Batch => is_among(NAMES, &name()) || (name().is_empty() && scale.unit.is_some()),
        Per::Unstated | Per::Unknown => false,
    }
}

/// The factor of a heading such as `Qty (1000 pcs)`.
pub fn factor(words: &[String]) -> Option<i64> {
    let unit = &words[words.iter().position(|word| word == "(" || word == "in")? + 1..];
    let unit = unit.strip_prefix(&["in".to_owned()]).unwrap_or(unit);
    // Accountants write `'000`.
    if unit.first()? == "000" { Some(1000) } else { leading_count(unit).0.filter(|&factor| factor > 2) }
}

fn split_at_per(words: &[String]) -> (&[String], Option<&[String]>) {
    match words.iter().rposition(|word| is_among(PER, word)).filter(|&at| at + 1 < words.len()) {
        Some(at) => (&words[..at], Some(&words[at + 1..])),
        None => (words, None),
    }
}

/// Such as `100`, `1,000` or `dozen`, and the words after it.
fn leading_count(words: &[String]) -> (Option<i64>, &[String]) {
    match words {
        [first, zeros, rest @ ..] if zeros == "000" => (count(first).map(|it| it.saturating_mul(1000)), rest),
        [first, rest @ ..] if count(first).is_some() => (count(first), rest),
        _ => (None, words),
    }
}

fn count(word: &str) -> Option<i64> {
    match word {
        "dozen" | "dozens" | "doz" | "dz" => Some(12),
        "hundred" | "hundreds" => Some(100),
        "thousand" | "thousands" | "k" | "tsd" | "tausend" => Some(1000),
        _ => word.parse().ok(),
    }
}

fn is_output(word: &str) -> bool {
    measure(word) == "piece" || is_among(OUTPUTS, word)
}
