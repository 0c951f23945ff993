//! The book as its searches see it: each order takes its total time, less the setup of the product
//! that links it to the order before.
//!
//! That time counts once for each unit of weight that is still unfinished. The *level* is the weight
//! that is done; without weights it is the position.

use std::cmp::{Ordering, Reverse};

use itertools::Itertools;

use crate::contract::Objective;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Run};

/// The papers' objectives, under which an order's cost depends only on its position.
pub const POSITIONAL: &[Objective] = &[Objective::TotalCompletion, Objective::Makespan];

/// A product whose setup can be saved, numbered from 1 with the longest setup first, or [`NO_LINK`].
pub type Link = usize;
pub const NO_LINK: Link = 0;

/// Few orders with many levels are searched sooner by their subsets alone.
const LEVELS_FOR_EACH_PAIR: usize = 10;

pub struct Orders<'a> {
    pub book: &'a PlainBook,
    /// By order: its number in the book.
    members: Vec<usize>,
    /// By order: all its setups and operations.
    pub totals: Vec<Cost>,
    /// By order: its links, in rising number.
    pub links: Vec<Vec<Link>>,
    /// By order: whether it has one operation, and so can start and end with the same product.
    pub is_single: Vec<bool>,
    /// By link: the setup that it saves.
    pub savings: Vec<Cost>,
    /// By link: its product.
    pub products: Vec<Option<usize>>,
    /// By link: the orders that want it.
    pub wanting: Vec<Vec<usize>>,
    /// By order: its weight, which is the number of levels that it takes up.
    pub steps: Vec<usize>,
    /// The level after the last order.
    pub top: usize,
    /// How much the weight falls from one level to the next: 1, or 0 for makespan.
    pub slope: Cost,
}

/// The most that a chain of orders can save, as seen from the order at one of its ends.
#[derive(Clone, Copy, Default)]
pub struct Chain {
    pub best: Cost,
    /// The link between that order and the rest of the chain which gives `best`.
    via: Link,
    /// The most without that link.
    second: Cost,
}

impl<'a> Orders<'a> {
    /// All orders, without their weights.
    pub fn new(book: &'a PlainBook) -> Self {
        Self::of(book, (0..book.orders.len()).collect())
    }

    /// The orders as the searches take them; `None` for an objective with due dates, and for weights
    /// that are all zero or make too many levels. Orders without weight are left out, and go last.
    pub fn for_search(book: &'a PlainBook) -> Option<Self> {
        match book.objective {
            Objective::TotalCompletion | Objective::Makespan => Some(Self::new(book)),
            Objective::WeightedCompletion => {
                let members = (0..book.orders.len()).filter(|&order| book.orders[order].weight > 0).collect_vec();
                let steps = members.iter().map(|&order| book.orders[order].weight as usize).collect_vec();
                let (top, count) = (steps.iter().sum(), members.len());
                (count > 0 && top / count <= LEVELS_FOR_EACH_PAIR * count).then(|| Self {
                    top,
                    steps,
                    ..Self::of(book, members)
                })
            }
            _ => None,
        }
    }

    fn of(book: &'a PlainBook, members: Vec<usize>) -> Self {
        let wanting = |product| book.sublots(product).filter_map(|it| members.binary_search(&it.order).ok());
        let can_save = |&product: &usize| {
            book.setup_saving && book.products[product].setup > 0 && wanting(product).nth(1).is_some()
        };
        let shared = (0..book.products.len()).filter(can_save).sorted_by_key(|&it| Reverse(book.products[it].setup));
        let products: Vec<Option<usize>> = [None].into_iter().chain(shared.map(Some)).collect();
        let wanting =
            products.iter().map(|product| product.iter().flat_map(|&it| wanting(it)).collect_vec()).collect_vec();
        let mut links = vec![Vec::new(); members.len()];
        for (link, orders) in wanting.iter().enumerate() {
            orders.iter().for_each(|&order| links[order].push(link));
        }
        let total = |order| book.lines(order).map(|line| line.time + book.products[line.product].setup).sum();
        Self {
            book,
            totals: members.iter().copied().map(total).collect(),
            links,
            is_single: members.iter().map(|&order| book.orders[order].operations.len() == 1).collect(),
            savings: products.iter().map(|product| product.map_or(0, |it| book.products[it].setup)).collect(),
            products,
            wanting,
            slope: (book.objective != Objective::Makespan).into(),
            steps: vec![1; members.len()],
            top: members.len(),
            members,
        }
    }

    pub fn count(&self) -> usize {
        self.totals.len()
    }

    /// The number of (order, link) pairs, with [`NO_LINK`].
    pub fn size(&self) -> usize {
        self.links.iter().map(|links| links.len() + 1).sum()
    }

    /// How often the time spent at `level` counts.
    pub fn weight(&self, level: usize) -> Cost {
        if self.slope == 0 { 1 } else { (self.top - level) as Cost }
    }

    /// The level before each position of `permutation`, and after the last.
    pub fn levels(&self, permutation: &[usize]) -> Vec<usize> {
        let mut levels = vec![0; permutation.len() + 1];
        permutation.iter().enumerate().for_each(|(k, &order)| levels[k + 1] = levels[k] + self.steps[order]);
        levels
    }

    /// The cost of `permutation` if each order takes its `time`.
    pub fn cost_with(&self, permutation: &[usize], time: impl Fn(usize) -> Cost) -> Cost {
        permutation.iter().zip(self.levels(permutation)).map(|(&order, level)| self.weight(level) * time(order)).sum()
    }

    /// Smith's rule: the best permutation if each order takes its `time`.
    pub fn by_ratio(&self, time: impl Fn(usize) -> Cost) -> Vec<usize> {
        let product = |one: usize, other: usize| i128::from(time(one)) * self.steps[other] as i128;
        (0..self.count()).sorted_by(|&a, &b| product(a, b).cmp(&product(b, a))).collect()
    }

    /// The cost of spending `times` at the levels in turn.
    pub fn weighted(&self, times: impl IntoIterator<Item = Cost>) -> Cost {
        times.into_iter().enumerate().map(|(position, time)| self.weight(position) * time).sum()
    }

    /// The least time that `order` can take.
    pub fn shortest_time(&self, order: usize) -> Cost {
        self.totals[order] - self.links[order].first().map_or(0, |&link| self.savings[link])
    }

    /// A typical saving, at least 1.
    pub fn mean_saving(&self) -> f64 {
        let savings = (0..self.count()).map(|order| (self.totals[order] - self.shortest_time(order)) as f64);
        (savings.sum::<f64>() / self.count() as f64).max(1.0)
    }

    /// Whether `order` cannot have these links on its two sides.
    pub fn clash(&self, order: usize, one: Link, other: Link) -> bool {
        one == other && one != NO_LINK && !self.is_single[order]
    }

    /// The links that both orders have, best first.
    pub fn common(&self, one: usize, other: usize) -> impl Iterator<Item = Link> {
        let (mut one, mut other) = (&self.links[one][..], &self.links[other][..]);
        std::iter::from_fn(move || {
            loop {
                let (&a, &b) = one.first().zip(other.first())?;
                match a.cmp(&b) {
                    Ordering::Less => one = &one[1..],
                    Ordering::Greater => other = &other[1..],
                    Ordering::Equal => {
                        (one, other) = (&one[1..], &other[1..]);
                        return Some(a);
                    }
                }
            }
        })
    }

    /// The `chain` that ends with `last`, and then `next`, where a saving between the two has `weight`.
    pub fn extend(&self, chain: Chain, last: usize, next: usize, weight: Cost) -> Chain {
        let mut longer = Chain { best: chain.best, via: NO_LINK, second: chain.best };
        // Each side rules out at most one link, so the best three are enough.
        for link in self.common(last, next).take(3) {
            let before = if self.clash(last, chain.via, link) { chain.second } else { chain.best };
            let saved = before + weight * self.savings[link];
            if saved > longer.best {
                longer = Chain { best: saved, via: link, second: longer.best };
            } else {
                longer.second = longer.second.max(saved);
            }
        }
        longer
    }

    /// The most that two chains save which both end with `order`.
    pub fn join(&self, one: Chain, order: usize, other: Chain) -> Cost {
        match self.clash(order, one.via, other.via) {
            true => (one.best + other.second).max(one.second + other.best),
            false => one.best + other.best,
        }
    }

    /// For each position of `permutation`, the chain from the first order to it.
    pub fn chains(&self, permutation: &[usize]) -> Vec<Chain> {
        let (mut chains, levels) = (vec![Chain::default(); permutation.len()], self.levels(permutation));
        for k in 1..permutation.len() {
            chains[k] = self.extend(chains[k - 1], permutation[k - 1], permutation[k], self.weight(levels[k]));
        }
        chains
    }

    /// The least cost of running the orders as in `permutation`.
    pub fn cost(&self, permutation: &[usize]) -> Cost {
        let saved = self.chains(permutation).last().map_or(0, |chain| chain.best);
        self.cost_with(permutation, |order| self.totals[order]) - saved
    }

    /// The best link before each position of `permutation`, and [`NO_LINK`] after the last.
    pub fn best_links(&self, permutation: &[usize]) -> Vec<Link> {
        let (chains, levels) = (self.chains(permutation), self.levels(permutation));
        let mut links = vec![NO_LINK; permutation.len() + 1];
        for k in (1..permutation.len()).rev() {
            let (last, chain) = (permutation[k - 1], chains[k - 1]);
            let saved = |&link: &Link| {
                let before = if self.clash(last, chain.via, link) { chain.second } else { chain.best };
                before + self.weight(levels[k]) * self.savings[link]
            };
            let options =
                self.common(last, permutation[k]).take(3).filter(|&it| !self.clash(permutation[k], it, links[k + 1]));
            links[k] = options.chain([NO_LINK]).max_by_key(saved).unwrap_or(NO_LINK);
        }
        links
    }

    /// The orders as in `permutation`, each with its best first and last product.
    pub fn sequence(&self, permutation: &[usize]) -> Sequence {
        let links = self.best_links(permutation);
        let mut sequence = Vec::with_capacity(self.book.operations.len());
        for (position, &order) in permutation.iter().enumerate() {
            let (first, last) = (self.products[links[position]], self.products[links[position + 1]]);
            let start = sequence.len();
            sequence.extend(&self.book.orders[self.members[order]].operations);
            sequence[start..].sort_by_key(|&operation: &usize| {
                let product = Some(self.book.operations[operation].product);
                (product != first, product == last)
            });
        }
        let left_out = (0..self.book.orders.len()).filter(|order| self.members.binary_search(order).is_err());
        sequence.extend(left_out.flat_map(|order| &self.book.orders[order].operations));
        sequence
    }

    /// The orders of `sequence` in turn.
    pub fn permutation(&self, sequence: &[usize]) -> Vec<usize> {
        let orders = sequence.iter().map(|&operation| self.book.operations[operation].order).dedup();
        orders.filter_map(|order| self.members.binary_search(&order).ok()).collect()
    }

    pub fn sorted_by<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<usize> {
        (0..self.count()).sorted_by_key(|&order| key(order)).collect()
    }

    /// The orders by their mean position under `shares` of `(order, position, share)`.
    pub fn sorted_by_mean(&self, shares: impl IntoIterator<Item = (usize, usize, f64)>) -> Vec<usize> {
        let mut sums = vec![(0.0, 1e-9); self.count()];
        for (order, position, share) in shares {
            sums[order] = (sums[order].0 + share * position as f64, sums[order].1 + share);
        }
        let mean = |order: usize| sums[order].0 / sums[order].1;
        (0..self.count()).sorted_by(|&a, &b| mean(a).total_cmp(&mean(b))).collect()
    }

    pub fn offer(&self, permutation: &[usize], run: &Run<Sequence>) {
        if self.cost(permutation) < run.cutoff() {
            run.offer(self.sequence(permutation));
        }
    }
}
