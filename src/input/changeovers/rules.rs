//! The entries of a changeover table.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use serde::Serialize;

use super::known::{Breadth, Known, Side};
use crate::contract::Id;
use crate::contract::changeovers::{ChangeoverRules, RuleFault, WILDCARD};
use crate::input::reader::{Reader, listed};
use crate::input::table::{Cell, Numbers, Row};
use crate::input::times::TimeFormat;
use crate::input::units::letters;
use crate::run::{Number, Result, printable};

#[derive(Serialize)]
pub struct Changeover {
    pub from: Id,
    pub to: Id,
    pub time: Number,
    pub new_pot: bool,
}

struct Rule<'a, 't> {
    from: &'a Side,
    to: &'a Side,
    /// The time, and whether it takes a new pot.
    terms: (Number, bool),
    cell: Cell<'t>,
}

pub struct Rules<'a, 't> {
    known: &'a Known<'a>,
    pub numbers: Numbers<'t>,
    pub format: TimeFormat,
    new_pot_from: Option<Number>,
    rules: IndexMap<(&'t str, &'t str), Rule<'a, 't>, FxBuildHasher>,
    /// A plant's matrix also covers what is not ordered today.
    strangers: IndexSet<String>,
}

impl<'a, 't> Rules<'a, 't> {
    pub fn new(reader: &Reader<'_>, known: &'a Known<'a>, numbers: Numbers<'t>, format: TimeFormat) -> Self {
        let (new_pot_from, (rules, strangers)) = (reader.options.new_pot_from, Default::default());
        Self { known, numbers, format, new_pot_from, rules, strangers }
    }

    pub fn add(&mut self, from: Cell<'t>, to: Cell<'t>, time: Cell<'t>, new_pot: Option<bool>) -> Result<()> {
        let (Some(from_side), Some(to_side)) = (self.side(from)?, self.side(to)?) else { return Ok(()) };
        if forbids(time) {
            return self.forbid(from, to, time);
        }
        let number = self.format.read(time, "changeover time", &self.numbers)?;
        if from.text == to.text && from_side.breadth == Breadth::One {
            let refusal = || time.error(format_args!("{} has no changeover to itself", from.quoted()));
            return if number == Number::ZERO { Ok(()) } else { Err(refusal()) };
        }
        let terms = (number, new_pot.unwrap_or(self.new_pot_from.is_some_and(|least| number >= least)));
        match self.rules.insert((from.text, to.text), Rule { from: from_side, to: to_side, terms, cell: time }) {
            Some(earlier) if earlier.terms != terms => {
                Err(time.error(format_args!("{} to {} has another changeover further up", from.quoted(), to.quoted())))
            }
            _ => Ok(()),
        }
    }

    /// Refuses the `mark` that forbids a changeover, unless the instance could never have that one.
    pub fn forbid(&mut self, from: Cell<'t>, to: Cell<'t>, mark: Cell<'t>) -> Result<()> {
        let (Some(from_side), Some(to_side)) = (self.side(from)?, self.side(to)?) else { return Ok(()) };
        if itertools::iproduct!(&from_side.members, &to_side.members).all(|(from, to)| from == to) {
            return Ok(());
        }
        Err(mark.error(format_args!(
            "{} marks the changeover from {} to {} as forbidden, which is not supported; a long time makes the search avoid it",
            mark.quoted(),
            from.quoted(),
            to.quoted()
        )))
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
            time: rule.terms.0,
            new_pot: rule.terms.1,
        };
        Ok(needed.into_iter().map(changeover).collect())
    }
}

/// Whether a cell says, in place of a time, that the changeover must not happen.
fn forbids(cell: Cell<'_>) -> bool {
    const WORDS: &str = "x xx xxx m inf infinity infinite na no never forbidden notallowed notpossible impossible blocked \
                         prohibited invalid verboten gesperrt nein";
    let is_word = || WORDS.split_whitespace().any(|word| word == letters(cell.text));
    matches!(cell.text, "∞" | "×" | "✗" | "✘" | "❌" | "-1")
        || (cell.text.starts_with(char::is_alphabetic) && is_word())
}
