//! An instance's changeovers: rules whose sides each name a product or job, a family, or `*` for any.

use std::collections::{HashMap, HashSet};

use crate::Result;
use crate::json::Json;
use crate::search::Map;

/// With families or wildcards the checker looks at every pair, so it takes no more items than this.
const MOST_ITEMS_WITH_GROUPS: usize = 5000;
/// How specific the two sides of a rule can be, the most specific rule first: 2 is an id, 1 a family and 0 any.
const SHAPES: [[usize; 2]; 9] = [[2, 2], [2, 1], [1, 2], [2, 0], [1, 1], [0, 2], [1, 0], [0, 1], [0, 0]];

#[derive(Debug)]
pub struct Changeovers<T> {
    /// By item, the numbers of its names: the wildcard, its family and its id. Empty if rules name only ids.
    names: Vec<[Option<usize>; 3]>,
    /// By the numbers of two names. That of an id is its item's.
    pub rules: Map<[usize; 2], T>,
}

impl<T: Copy + PartialEq> Changeovers<T> {
    /// The terms between the entries of `list` at the places `kept`. From an item to itself they must be `nothing`.
    pub fn read(
        json: &Json,
        list: &str,
        kept: &[usize],
        nothing: T,
        terms: impl Fn(&Json) -> Result<T>,
    ) -> Result<Self> {
        let items =
            json.field(list)?.list_of(|it| Ok((it.field("id")?.text()?, it.optional("family", Json::text)?)))?;
        let ids: HashSet<&str> = items.iter().map(|&(id, _)| id).collect();
        let families: HashSet<&str> = items.iter().filter_map(|&(id, family)| family.filter(|&it| it != id)).collect();
        let mut numbers: HashMap<(usize, &str), usize> =
            kept.iter().zip(0..).map(|(&it, n)| ((2, items[it].0), n)).collect();
        let mut number = |name| {
            let unused = numbers.len();
            *numbers.entry(name).or_insert(unused)
        };
        let names =
            kept.iter().map(|&it| [Some((0, "*")), items[it].1.map(|family| (1, family)), Some((2, items[it].0))]);
        let mut read =
            Self { names: names.map(|names| names.map(|it| it.map(&mut number))).collect(), rules: Map::default() };

        let (mut seen, mut has_groups) = (HashSet::new(), false);
        for entry in json.optional("changeovers", Json::list)?.unwrap_or_default() {
            let side = |field| match entry.field(field)?.text()? {
                name if ids.contains(name) != families.contains(name) => {
                    Ok((1 + usize::from(ids.contains(name)), name))
                }
                "*" if !ids.contains("*") => Ok((0, "*")),
                name => {
                    Err(entry.error(format!("the id {} is unknown, or a family's too", crate::error::quoted(name))))
                }
            };
            let (terms, from, to) = (terms(entry)?, side("from")?, side("to")?);
            if from == to && from.0 == 2 {
                if terms != nothing {
                    return Err(entry.error("a changeover cannot end where it starts"));
                }
            } else if !seen.insert([from, to]) {
                return Err(entry.error("this pair is listed twice"));
            } else if let Some((&first, &second)) = numbers.get(&from).zip(numbers.get(&to)) {
                read.rules.insert([first, second], terms);
                has_groups |= from.0 + to.0 < 4;
            }
        }
        read.names.retain(|_| has_groups);
        let is_tied = |[from, to]: [usize; 2]| {
            let mut covering = read.covering(from, to);
            covering.next().is_some_and(|first| covering.any(|other| other.0 == first.0 && other.1 != first.1))
        };
        if read.names.len() > MOST_ITEMS_WITH_GROUPS {
            return Err(json.error(format!("families and `*` are limited to {MOST_ITEMS_WITH_GROUPS} {list} here")));
        } else if read.all_pairs().any(is_tied) {
            return Err(json.field("changeovers")?.error("two equally specific changeovers disagree on a pair"));
        }
        Ok(read)
    }
}

impl<T: Copy> Changeovers<T> {
    /// What the most specific rule says of two different items.
    pub fn get(&self, from: usize, to: usize) -> Option<T> {
        match self.names.is_empty() {
            true => self.rules.get(&[from, to]).copied(),
            false => self.covering(from, to).next().filter(|_| from != to).map(|(_, terms)| terms),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Each pair that a rule covers, once.
    pub fn pairs(&self) -> impl Iterator<Item = ([usize; 2], T)> {
        let pairs = self.all_pairs().chain(self.rules.keys().copied().filter(|_| self.names.is_empty()));
        pairs.filter_map(|[from, to]| Some(([from, to], self.get(from, to)?)))
    }

    pub fn map<U>(self, convert: impl Fn(T) -> Result<U>) -> Result<Changeovers<U>> {
        let rules = self.rules.into_iter().map(|(sides, terms)| Ok((sides, convert(terms)?)));
        Ok(Changeovers { names: self.names, rules: rules.collect::<Result<_>>()? })
    }

    fn all_pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let items = self.names.len();
        (0..items).flat_map(move |from| (0..items).filter(move |&to| to != from).map(move |to| [from, to]))
    }

    fn covering(&self, from: usize, to: usize) -> impl Iterator<Item = (usize, T)> {
        let (from, to) = (self.names[from], self.names[to]);
        SHAPES.iter().filter_map(move |&[a, b]| Some((a + b, *self.rules.get(&[from[a]?, to[b]?])?)))
    }
}
