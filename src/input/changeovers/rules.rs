//! The entries of a changeover table.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::known::{Breadth, Known, Side};
use crate::contract::Id;
use crate::contract::changeovers::{ChangeoverRules, RuleFault, WILDCARD};
use crate::input::reader::{Reader, listed};
use crate::input::table::{Cell, Numbers, Row};
use crate::input::times::TimeFormat;
use crate::input::units::{is_among, letters};
use crate::run::{Number, Result, printable};

pub struct Changeover {
    pub from: Id,
    pub to: Id,
    /// By machine; `None` if the pair is forbidden.
    pub times: Option<[Number; 2]>,
    pub new_pot: bool,
}

/// The times, and whether it takes a new pot.
type Terms = (Option<[Number; 2]>, bool);

struct Rule<'a, 't> {
    from: &'a Side,
    to: &'a Side,
    terms: Terms,
    cell: Cell<'t>,
}

pub struct Rules<'a, 't> {
    known: &'a Known<'a>,
    pub numbers: Numbers<'t>,
    /// One for all machines, or one for each.
    pub formats: Vec<TimeFormat>,
    is_for_a_foundry: bool,
    new_pot_from: Option<Number>,
    rules: IndexMap<(&'t str, &'t str), Rule<'a, 't>, FxBuildHasher>,
    /// A plant's matrix also covers what is not ordered today.
    strangers: IndexSet<String>,
}

impl<'a, 't> Rules<'a, 't> {
    pub fn new(reader: &Reader<'_>, known: &'a Known<'a>, numbers: Numbers<'t>, formats: Vec<TimeFormat>) -> Self {
        let (new_pot_from, (rules, strangers)) = (reader.options.new_pot_from, Default::default());
        Self {
            known,
            numbers,
            formats,
            is_for_a_foundry: reader.options.is_for_a_foundry(),
            new_pot_from,
            rules,
            strangers,
        }
    }

    /// `times` has a cell for each of the formats.
    pub fn add(&mut self, from: Cell<'t>, to: Cell<'t>, times: &[Cell<'t>], new_pot: Option<bool>) -> Result<()> {
        let (Some(from_side), Some(to_side)) = (self.side(from)?, self.side(to)?) else { return Ok(()) };
        if let Some(&mark) = times.iter().find(|&&time| forbids(time) || is_doubtful(time)) {
            return self.forbid(from, to, mark, is_doubtful(mark));
        }
        let read = |machine: usize| self.formats[machine].read(times[machine], "changeover time", &self.numbers);
        let first = read(0)?;
        let pair = [first, if times.len() > 1 { read(1)? } else { first }];
        if from.text == to.text && from_side.breadth == Breadth::One {
            let refusal = || times[0].error(format_args!("{} has no changeover to itself", from.quoted()));
            return if pair == [Number::ZERO; 2] { Ok(()) } else { Err(refusal()) };
        }
        let terms = (Some(pair), new_pot.unwrap_or(self.new_pot_from.is_some_and(|least| first >= least)));
        self.insert(from, to, Rule { from: from_side, to: to_side, terms, cell: times[0] })
    }

    /// Takes the `mark` that forbids a changeover. It says nothing if the instance could never have that one.
    pub fn forbid(&mut self, from: Cell<'t>, to: Cell<'t>, mark: Cell<'t>, is_doubtful: bool) -> Result<()> {
        let (Some(from_side), Some(to_side)) = (self.side(from)?, self.side(to)?) else { return Ok(()) };
        if itertools::iproduct!(&from_side.members, &to_side.members).all(|(from, to)| from == to) {
            return Ok(());
        }
        let (text, pair) = (mark.quoted(), format_args!("the changeover from {} to {}", from.quoted(), to.quoted()));
        if self.is_for_a_foundry {
            Err(mark.error(format_args!("{text} marks {pair} as forbidden, which a foundry does not support")))
        } else if is_doubtful {
            Err(mark.error(format_args!("{text} is no time for {pair}; write x if that is forbidden")))
        } else {
            self.insert(from, to, Rule { from: from_side, to: to_side, terms: (None, false), cell: mark })
        }
    }

    fn insert(&mut self, from: Cell<'t>, to: Cell<'t>, rule: Rule<'a, 't>) -> Result<()> {
        let (terms, cell) = (rule.terms, rule.cell);
        match self.rules.insert((from.text, to.text), rule) {
            Some(earlier) if earlier.terms != terms => {
                Err(cell.error(format_args!("{} to {} has another changeover further up", from.quoted(), to.quoted())))
            }
            _ => Ok(()),
        }
    }

    /// `None` for a stranger.
    fn side(&mut self, name: Cell<'t>) -> Result<Option<&'a Side>> {
        let (what, side) = (self.known.what, self.known.side(name.text));
        if self.known.two_faced.contains(&name.text) {
            return Err(name.error(format_args!("{} is both a {what} and a family; rename the family", name.quoted())));
        }
        if side.is_none() {
            if name.id(what)?.0.starts_with(WILDCARD) || name.text.ends_with(WILDCARD) {
                let advice = "only a lone `*` is a wildcard, so give such names a family";
                return Err(name.error(format_args!("{} is no {what}; {advice}", name.quoted())));
            }
            self.strangers.insert(name.quoted());
        }
        Ok(side)
    }

    /// The rules that speak of what is scheduled, after the warnings about the table that `header` heads.
    pub fn finish(self, reader: &mut Reader<'_>, header: Row<'_>) -> Result<Vec<Changeover>> {
        let (what, strangers) = (self.known.what, listed(self.strangers.iter().cloned()));
        if !strangers.is_empty() && self.rules.is_empty() {
            return Err(header.table().error(format_args!(
                "no changeover is between the instance's {what}s, which lack {strangers}; families need a `family` column"
            )));
        }
        if !strangers.is_empty() {
            reader.warn(
                header,
                format_args!("left out the changeovers of {strangers}, which are no {what}s of the instance"),
            );
        }
        let has_families =
            self.rules.values().any(|rule| [rule.from, rule.to].iter().any(|it| it.breadth == Breadth::Family));
        let loners = self.known.scheduled.iter().filter(|item| item.family.is_none());
        let loners = listed(loners.map(|item| format!("`{}`", printable(item.id))));
        if has_families && !loners.is_empty() {
            reader
                .warn(header, format_args!("the changeovers of families leave out {loners}, for which none is given"));
        }
        let is_needed = |rule: &Rule<'_, '_>| !rule.from.members.is_empty() && !rule.to.members.is_empty();
        let needed: Vec<_> = self.rules.iter().filter(|(_, rule)| is_needed(rule)).collect();
        // The loader would find the same faults, but could not name their cells.
        let rules = needed.iter().map(|&(&(from, to), rule)| ([from, to], rule.terms));
        ChangeoverRules::new(what, &self.known.scheduled, rules).map_err(|fault| match fault {
            RuleFault::Bad(rule, error) => needed[rule].1.cell.error(error),
            RuleFault::Tie([first, second], pair) => needed[second].1.cell.error(format_args!(
                "this and {} are equally specific, and disagree on {pair}; add a row for that pair",
                needed[first].1.cell.row.place()
            )),
        })?;
        let changeover = |(&(from, to), rule): (&(&str, &str), &Rule<'_, '_>)| Changeover {
            from: Id(from.to_owned()),
            to: Id(to.to_owned()),
            times: rule.terms.0,
            new_pot: rule.terms.1,
        };
        Ok(needed.into_iter().map(changeover).collect())
    }
}

/// Whether a cell says, in place of a time, that the changeover must not happen.
pub fn forbids(cell: Cell<'_>) -> bool {
    const SIGNS: &str = "x xx xxx inf infinity infinite no nein";
    matches!(cell.text, "∞" | "×" | "✗" | "✘" | "❌") || is_word(SIGNS, cell) || says_forbidden(cell)
}

/// As [`forbids`], in a word that nobody would write just to fill a diagonal.
pub fn says_forbidden(cell: Cell<'_>) -> bool {
    is_word("never forbidden notallowed notpossible impossible blocked prohibited verboten gesperrt", cell)
}

/// Some systems forbid a pair in this way, and others say that its time is missing.
fn is_doubtful(cell: Cell<'_>) -> bool {
    cell.text == "-1" || is_word("m na invalid", cell)
}

fn is_word(words: &str, cell: Cell<'_>) -> bool {
    cell.text.starts_with(char::is_alphabetic) && is_among(words, &letters(cell.text))
}
