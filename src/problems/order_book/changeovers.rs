//! The times from one product to another that replace the second's setup.

use std::sync::Arc;

use itertools::{Either, iproduct};

use crate::contract::changeovers::ChangeoverRules;
use crate::run::Cost;

/// What it takes to go from one product to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changeover<T = Cost> {
    /// By machine. Those of a forbidden pair are longer than any other, so that searches of a relaxation avoid it.
    pub times: [T; 2],
    pub is_forbidden: bool,
}

/// Families and wildcards stay rules, so this takes no room for the pairs that they stand for. A mounted product that
/// nobody orders has the number after the book's last.
#[derive(Clone, Debug, Default)]
pub struct Changeovers {
    rules: Arc<ChangeoverRules<Changeover>>,
    products: usize,
    /// By product, its number in the rules; empty if that is its own.
    numbers: Vec<usize>,
    /// By product, the time into it where no rule covers the pair; empty if that is its setup.
    defaults: Vec<Cost>,
    /// By number in the rules, the cheapest and the dearest changeover into it on each machine.
    entries: Vec<Option<[[Cost; 2]; 2]>>,
}

impl Changeovers {
    pub fn new(rules: ChangeoverRules<Changeover>, products: usize) -> Self {
        let mut entries = vec![None; if rules.is_empty() { 0 } else { products + 1 }];
        for (to, Changeover { times, .. }) in rules.entries() {
            let [cheapest, dearest] = entries[to].unwrap_or([times; 2]);
            entries[to] =
                Some([[0, 1].map(|at| times[at].min(cheapest[at])), [0, 1].map(|at| times[at].max(dearest[at]))]);
        }
        Self { rules: Arc::new(rules), products, entries, ..Self::default() }
    }

    /// The same changeovers among the `kept` products, which are numbered anew, and from the product `mounted`.
    pub fn among(&self, kept: &[usize], mounted: Option<usize>) -> Self {
        let numbers = kept.iter().chain(&mounted).map(|&product| self.number(product)).collect();
        Self { numbers, products: kept.len(), ..self.clone() }
    }

    /// The same changeovers, where the pairs that no rule covers take the second product's entry in `defaults`.
    pub fn with_defaults(&self, defaults: Vec<Cost>) -> Self {
        Self { defaults, ..self.clone() }
    }

    /// The same times, with no pair forbidden.
    pub fn all_allowed(&self) -> Self {
        let allowed = |changeover| Ok(Changeover { is_forbidden: false, ..changeover });
        let rules =
            self.has_forbidden().then(|| Arc::new((*self.rules).clone().try_map(allowed).expect("nothing fails")));
        Self { rules: rules.unwrap_or_else(|| self.rules.clone()), ..self.clone() }
    }

    #[inline]
    fn number(&self, product: usize) -> usize {
        self.numbers.get(product).copied().unwrap_or(product)
    }

    /// That of a pair of different products, if it is not the second one's setup. It takes constant time.
    #[inline]
    pub fn listed(&self, from: usize, to: usize) -> Option<Changeover> {
        let default =
            || Some(Changeover { times: [*self.defaults.get(to).filter(|_| from != to)?, 0], is_forbidden: false });
        self.rules.get(self.number(from), self.number(to)).or_else(default)
    }

    /// The time of [`Self::listed`] on the first machine.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> Option<Cost> {
        self.listed(from, to).map(|changeover| changeover.times[0])
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.defaults.is_empty()
    }

    pub fn has_forbidden(&self) -> bool {
        self.rules.terms().any(|changeover| changeover.is_forbidden)
    }

    /// No listed pair that ends in `product` takes less or more on either machine. Other pairs take its setup.
    pub fn range_into(&self, product: usize) -> Option<[[Cost; 2]; 2]> {
        let ruled = self.entries.get(self.number(product)).copied().flatten();
        let Some(&default) = self.defaults.get(product) else { return ruled };
        let [[cheapest, _], [dearest, _]] = ruled.unwrap_or([[default, 0]; 2]);
        Some([[cheapest.min(default), 0], [dearest.max(default), 0]])
    }

    /// The lower end of [`Self::range_into`] on the first machine.
    pub fn cheapest_into(&self, product: usize) -> Option<Cost> {
        self.range_into(product).map(|[[cheapest, _], _]| cheapest)
    }

    /// Each listed pair as `(from, to, time)`. With families or wildcards, it takes a look at all pairs.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, Cost)> {
        if self.numbers.is_empty() && self.defaults.is_empty() {
            let ordered = self.rules.pairs().filter(|&(from, to, _)| from.max(to) < self.products);
            return Either::Left(ordered.map(|(from, to, changeover)| (from, to, changeover.times[0])));
        }
        let all = iproduct!(0..self.products, 0..self.products);
        Either::Right(all.filter_map(|(from, to)| Some((from, to, self.get(from, to)?))))
    }
}
