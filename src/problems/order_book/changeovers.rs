//! The times from one product to another that replace the second's setup.

use crate::contract::changeovers::ChangeoverRules;
use crate::run::Cost;

/// Families and wildcards stay rules, so this takes no room for the pairs that they stand for.
#[derive(Clone, Debug, Default)]
pub struct Changeovers {
    rules: ChangeoverRules<Cost>,
    /// By product, the cheapest and the dearest changeover into it.
    entries: Vec<Option<(Cost, Cost)>>,
}

impl Changeovers {
    pub fn new(rules: ChangeoverRules<Cost>, products: usize) -> Self {
        let mut entries = vec![None; if rules.is_empty() { 0 } else { products }];
        for (to, time) in rules.entries() {
            let (cheapest, dearest) = entries[to].unwrap_or((time, time));
            entries[to] = Some((time.min(cheapest), time.max(dearest)));
        }
        Self { rules, entries }
    }

    /// The time of a pair of different products, if a rule covers it. It takes constant time.
    #[inline]
    pub fn get(&self, from: usize, to: usize) -> Option<Cost> {
        self.rules.get(from, to)
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Among the covered pairs that end in `product`. Other pairs take its setup.
    pub fn cheapest_into(&self, product: usize) -> Option<Cost> {
        self.entries.get(product).copied()?.map(|(cheapest, _)| cheapest)
    }

    /// As [`Self::cheapest_into`].
    pub fn dearest_into(&self, product: usize) -> Option<Cost> {
        self.entries.get(product).copied()?.map(|(_, dearest)| dearest)
    }

    /// Each covered pair as `(from, to, time)`. With families or wildcards, it takes a look at all pairs.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, Cost)> {
        self.rules.pairs()
    }
}
