//! Changeovers between products or jobs, kept as the rules that state them: `*,*,60` is one rule, however many
//! pairs it covers.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::IdIndex;
use crate::run::{Error, Result, printable};

/// In a changeover, it stands for any product or job.
pub const WILDCARD: &str = "*";

/// A product or a job, as changeovers know it.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub id: &'a str,
    pub family: Option<&'a str>,
    /// Only these get a number, in the sequence in which they are listed.
    pub is_scheduled: bool,
}

/// One end of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Side {
    Any,
    Family(u32),
    One(u32),
}

impl Side {
    fn specificity(self) -> usize {
        match self {
            Self::Any => 0,
            Self::Family(_) => 1,
            Self::One(_) => 2,
        }
    }
}

/// Why a list of rules cannot be used. Rules are named by their place in the list.
pub enum RuleFault {
    Bad(usize, Error),
    /// Two equally specific rules, and the ids of a pair on which they disagree.
    Tie([usize; 2], String),
}

impl From<RuleFault> for Error {
    fn from(fault: RuleFault) -> Self {
        match fault {
            RuleFault::Bad(rule, error) => error.at(format_args!("changeovers[{rule}]")),
            RuleFault::Tie([first, second], pair) => Error::input(format!(
                "changeovers[{first}] and changeovers[{second}] are equally specific, and disagree on {pair}; list that pair"
            )),
        }
    }
}

/// The terms `T` of each pair of different items that a rule covers. The most specific rule holds.
#[derive(Clone, Debug, Default)]
pub struct ChangeoverRules<T> {
    /// By item.
    families: Vec<Option<u32>>,
    terms: FxHashMap<[Side; 2], T>,
    /// The specificities of the two sides that any rule has, the most specific first.
    shapes: Vec<[usize; 2]>,
}

impl<T: Copy + Default + PartialEq> ChangeoverRules<T> {
    /// From `rules` whose names are the id of one of the `items`, a family, or [`WILDCARD`]. `what` is an item's noun.
    pub fn new<'a>(
        what: &'static str,
        items: &[Item<'a>],
        rules: impl Iterator<Item = ([&'a str; 2], T)>,
    ) -> std::result::Result<Self, RuleFault> {
        let mut rules = rules.enumerate().peekable();
        if rules.peek().is_none() {
            return Ok(Self::default());
        }
        let names = Names::new(what, items).map_err(|error| RuleFault::Bad(0, error))?;
        let (mut placed, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for (place, ([from, to], terms)) in rules {
            let mut add = || {
                let sides = [names.side(from)?, names.side(to)?];
                if from == to && names.ids.get(from).is_some() {
                    let refusal =
                        || Error::input(format!("a {what} cannot follow itself, so it has no such changeover"));
                    return if terms == T::default() { Ok(()) } else { Err(refusal()) };
                }
                let is_new = match sides {
                    [Some(from), Some(to)] => placed.insert([from, to], (terms, place)).is_none(),
                    _ => seen.insert([from, to]),
                };
                if is_new { Ok(()) } else { Err(Error::input(format!("this pair of {what}s is listed twice"))) }
            };
            add().map_err(|error| RuleFault::Bad(place, error))?;
        }
        let mut shapes = Vec::from_iter(placed.keys().map(|it| it.map(Side::specificity)).collect::<IndexSet<_>>());
        shapes.sort_by_key(|&[from, to]| std::cmp::Reverse((from + to, from)));
        let scheduled: Vec<&Item<'_>> = items.iter().filter(|item| item.is_scheduled).collect();
        let family = |item: &&Item<'_>| Some(names.families.get_index_of(item.family?)? as u32);
        let placed = ChangeoverRules { families: scheduled.iter().map(family).collect(), terms: placed, shapes };
        if let Some((rules, [from, to])) = placed.tie() {
            let pair = printable(&format!("`{}` to `{}`", scheduled[from].id, scheduled[to].id));
            return Err(RuleFault::Tie(rules, pair));
        }
        placed.try_map(|(terms, _)| Ok(terms)).map_err(|error| RuleFault::Bad(0, error))
    }
}

impl<T: Copy + PartialEq> ChangeoverRules<(T, usize)> {
    /// The places of two rules that disagree on a pair which no more specific one settles, and that pair.
    fn tie(&self) -> Option<([usize; 2], [usize; 2])> {
        self.shapes.windows(2).find(|it| it[0][0] + it[0][1] == it[1][0] + it[1][1])?;
        self.examples().find_map(|[from, to]| {
            let mut covering = self.covering(from, to);
            let (specificity, (terms, first)) = covering.next()?;
            let (_, (_, second)) = covering.find(|&(other, (its, _))| other == specificity && its != terms)?;
            Some(([first.min(second), first.max(second)], [from, to]))
        })
    }
}

impl<T: Copy> ChangeoverRules<T> {
    /// The terms from one item to another, if a rule covers that pair. It takes constant time.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> Option<T> {
        if from == to { None } else { self.covering(from, to).next().map(|(_, terms)| terms) }
    }

    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// The terms of each rule, in no particular order.
    pub fn terms(&self) -> impl Iterator<Item = T> + Clone {
        self.terms.values().copied()
    }

    /// The same rules with other terms, such as ticks for times.
    pub fn try_map<U>(self, convert: impl Fn(T) -> Result<U>) -> Result<ChangeoverRules<U>> {
        let terms = self.terms.into_iter().map(|(sides, terms)| Ok((sides, convert(terms)?)));
        Ok(ChangeoverRules { families: self.families, terms: terms.collect::<Result<_>>()?, shapes: self.shapes })
    }

    /// Each covered pair with its terms. With families or wildcards, that takes a look at all pairs.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, T)> {
        let items = if self.has_groups() { self.families.len() } else { 0 };
        let all = itertools::iproduct!(0..items, 0..items).map(|(from, to)| [from, to]);
        let pairs = all.chain(self.listed_pairs().filter(move |_| items == 0));
        pairs.filter_map(|[from, to]| Some((from, to, self.get(from, to)?)))
    }

    /// Each item with the terms of the changeovers into it. Terms that many pairs share need not come for each.
    pub fn entries(&self) -> impl Iterator<Item = (usize, T)> {
        self.examples().filter_map(|[from, to]| Some((to, self.get(from, to)?)))
    }

    fn has_groups(&self) -> bool {
        self.shapes.iter().any(|&shape| shape != [2, 2])
    }

    fn listed_pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.terms.keys().filter_map(|sides| match *sides {
            [Side::One(from), Side::One(to)] => Some([from as usize, to as usize]),
            _ => None,
        })
    }

    /// The listed pairs, and for each item one predecessor of each class that the other rules cannot tell apart.
    fn examples(&self) -> impl Iterator<Item = [usize; 2]> {
        let starts_of_groups = self.terms.keys().filter(|sides| sides.map(Side::specificity) != [2, 2]);
        let named: FxHashSet<Side> = starts_of_groups.map(|&[from, _]| from).collect();
        let mut classes = IndexMap::<_, Vec<usize>>::new();
        for item in (0..self.families.len()).filter(|_| self.has_groups()) {
            let class = [2, 1].into_iter().filter_map(|it| self.side(item, it)).find(|side| named.contains(side));
            classes.entry(class).or_default().push(item);
        }
        let examples = classes.into_values().flat_map(move |members| {
            (0..self.families.len()).filter_map(move |to| {
                let is_listed = |from: usize| self.terms.contains_key(&[from, to].map(|it| Side::One(it as u32)));
                Some([*members.iter().find(|&&from| from != to && !is_listed(from))?, to])
            })
        });
        self.listed_pairs().chain(examples)
    }

    /// The rules that cover a pair, each with its specificity, the most specific first.
    fn covering(&self, from: usize, to: usize) -> impl Iterator<Item = (usize, T)> {
        self.shapes.iter().filter_map(move |&[first, second]| {
            Some((first + second, *self.terms.get(&[self.side(from, first)?, self.side(to, second)?])?))
        })
    }

    fn side(&self, item: usize, specificity: usize) -> Option<Side> {
        match specificity {
            0 => Some(Side::Any),
            1 => self.families[item].map(Side::Family),
            _ => Some(Side::One(item as u32)),
        }
    }
}

/// What the names in rules stand for. An id comes before a family, and a family before the wildcard.
struct Names<'a> {
    what: &'static str,
    ids: IdIndex<'a>,
    /// By place in `ids`; `None` for an item that is not scheduled.
    numbers: Vec<Option<u32>>,
    /// Whether each has a scheduled member, and whether it has one of another name than its own.
    families: IndexMap<&'a str, (bool, bool)>,
}

impl<'a> Names<'a> {
    fn new(what: &'static str, items: &[Item<'a>]) -> Result<Self> {
        let (mut families, mut next) = (IndexMap::<_, (bool, bool)>::new(), 0..);
        for (item, family) in items.iter().filter_map(|item| Some((item, item.family?))) {
            let (is_scheduled, has_others) = families.entry(family).or_default();
            *is_scheduled |= item.is_scheduled;
            *has_others |= item.id != family;
        }
        let numbers = items.iter().map(|item| if item.is_scheduled { next.next() } else { None }).collect();
        Ok(Self { what, ids: IdIndex::new(what, items.iter().map(|item| item.id))?, numbers, families })
    }

    /// `None` if nothing that `name` stands for is scheduled.
    fn side(&self, name: &str) -> Result<Option<Side>> {
        match (self.ids.get(name), self.families.get_full(name)) {
            (Some(_), Some((.., (_, true)))) => {
                let (name, what) = (printable(name), self.what);
                Err(Error::input(format!("`{name}` is both a {what} and a family; rename the family")))
            }
            (None, Some((family, _, &(is_scheduled, _)))) => Ok(is_scheduled.then_some(Side::Family(family as u32))),
            (None, None) if name == WILDCARD => Ok(Some(Side::Any)),
            _ => Ok(self.numbers[self.ids.find(name)?].map(Side::One)),
        }
    }
}

#[cfg(test)]
mod tests;
