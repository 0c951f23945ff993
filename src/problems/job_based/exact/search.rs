//! The recursion on unfinished orders, bounded by itself on fewer lots.
//!
//! Let `R` be the orders still to finish, and `T(R)` the length of the lots that they want. If lot `j`
//! is the last of those, the orders of `R` that want `j` finish in it, so
//! `f(R) = min over j of step(R, j) + f(R − wanting(j))`.
//!
//! Short lots with few orders multiply the reachable sets but add little cost. Each *level* leaves out
//! more of them, and bounds the level above it; see [`LevelSearch::coarsen`].

use rustc_hash::FxHashMap;

use super::weights::{Quickest, Weighed};
use crate::methods::bit_set::{BitSet, Words};
use crate::problems::job_based::lots::{Lot, Lots};
use crate::run::{Control, Cost, Stopped};

/// What is known of `f` for one set.
#[derive(Clone, Copy)]
struct Known {
    at_least: Cost,
    is_exact: bool,
}

struct Level<W> {
    /// It has this many of the search's lots, from the first.
    lots: usize,
    /// The orders that want any of them.
    orders: BitSet<W>,
    memo: FxHashMap<BitSet<W>, Known>,
}

pub struct LevelSearch<'a, W> {
    control: &'a Control,
    /// Each lot with its orders.
    lots: Vec<(&'a Lot, Weighed<W>)>,
    all: Weighed<W>,
    /// By lot.
    quickest: Vec<Quickest>,
    /// Coarsest first; the last has every lot.
    levels: Vec<Level<W>>,
    bytes_an_entry: usize,
    pub visits: u64,
    most_visits: u64,
    visits_a_poll: u64,
}

impl<'a, W: Words> LevelSearch<'a, W> {
    /// `ranked` lists the lots, those to leave out last; `sizes` says how many each level has.
    pub fn new(lots: &'a Lots<'_>, ranked: &[usize], sizes: &[usize], most_visits: u64, control: &'a Control) -> Self {
        let count = lots.book.orders.len();
        let orders_of = |lot: &usize| lots.lots[*lot].sublots.iter().map(|&(order, _)| order);
        let level = |&size: &usize| Level {
            lots: size,
            orders: BitSet::of(count, ranked[..size].iter().flat_map(orders_of)),
            memo: FxHashMap::default(),
        };
        Self {
            control,
            lots: ranked.iter().map(|lot| (&lots.lots[*lot], Weighed::new(lots.book, orders_of(lot)))).collect(),
            all: Weighed::new(lots.book, 0..count),
            quickest: ranked.iter().map(|&lot| Quickest::new(&lots.lots[lot])).collect(),
            levels: sizes.iter().map(level).collect(),
            bytes_an_entry: size_of::<(BitSet<W>, Known)>() + count / 8,
            visits: 0,
            most_visits,
            visits_a_poll: (100_000 / (lots.book.operations.len() + ranked.len() * count / 64) as u64).clamp(1, 256),
        }
    }

    /// The optimum on the lots of `level` if it is below `limit`; otherwise a bound of `limit` or more.
    pub fn solve(&mut self, level: usize, limit: Cost) -> Result<Cost, Stopped> {
        self.cost(level, &self.levels[level].orders.clone(), limit)
    }

    /// The lots in which orders finish, last first, in a schedule of the `optimum` that [`Self::solve`] gave.
    pub fn finishing_lots(&self, level: usize, mut optimum: Cost) -> Vec<usize> {
        let Level { orders, memo, .. } = &self.levels[level];
        let (mut unfinished, mut path) = (orders.clone(), Vec::new());
        while !unfinished.is_empty() {
            let span = self.span(level, &unfinished);
            let mut steps =
                (0..self.levels[level].lots).filter(|&lot| self.lots[lot].1.orders.meets(&unfinished)).map(|lot| {
                    (lot, unfinished.without(&self.lots[lot].1.orders), optimum - self.step(lot, &unfinished, span))
                });
            let is_reached = |(_, rest, cost): &(usize, BitSet<W>, Cost)| match memo.get(rest) {
                Some(known) => known.is_exact && known.at_least == *cost,
                None => rest.is_empty() && *cost == 0,
            };
            let lot;
            (lot, unfinished, optimum) = steps.find(is_reached).expect("an exact value has a path");
            path.push(lot);
        }
        path
    }

    pub fn states(&self) -> usize {
        self.levels.iter().map(|level| level.memo.len()).sum()
    }

    /// `f(unfinished)` on the lots of `level` if it is below `limit`; otherwise a bound of `limit` or more.
    fn cost(&mut self, level: usize, unfinished: &BitSet<W>, limit: Cost) -> Result<Cost, Stopped> {
        if limit <= 0 || unfinished.is_empty() {
            return Ok(0);
        }
        let known = self.levels[level].memo.get(unfinished).copied();
        if let Some(known) = known.filter(|known| known.is_exact || known.at_least >= limit) {
            return Ok(known.at_least);
        }
        self.visits += 1;
        if self.visits > self.most_visits
            || (self.visits.is_multiple_of(self.visits_a_poll) && self.control.should_stop())
        {
            return Err(Stopped);
        }
        let known = match level.checked_sub(1) {
            // Nothing bounds the coarsest level, so it is solved once and for all.
            None => self.branch(level, unfinished, Cost::MAX)?,
            Some(coarser) => {
                let (wider, offset) = self.coarsen(level, unfinished);
                let at_least = self.cost(coarser, &wider, limit - offset)? + offset;
                match at_least < limit {
                    true => self.branch(level, unfinished, limit)?,
                    // Many sets of the level above share this one; the top level's are too many to keep.
                    false if level + 1 < self.levels.len() => Known { at_least, is_exact: false },
                    false => return Ok(at_least),
                }
            }
        };
        self.remember(level, unfinished, known)?;
        Ok(known.at_least)
    }

    fn branch(&mut self, level: usize, unfinished: &BitSet<W>, limit: Cost) -> Result<Known, Stopped> {
        let span = self.span(level, unfinished);
        let (mut least, mut open) = (Cost::MAX, Vec::new());
        // Most steps fail on what is already known, even with their shortest sublots in place of the real ones.
        for (index, (lot, wanting @ Weighed { orders, .. })) in self.lots[..self.levels[level].lots].iter().enumerate()
        {
            if orders.meets(unfinished) {
                let weight = wanting.weight_within(unfinished);
                let rest = self.levels[level].memo.get(&unfinished.without(orders)).map_or(0, |known| known.at_least);
                let at_least = weight * (span - lot.length) + self.quickest[index].at(weight) + rest;
                match at_least < limit {
                    true => open.push((weight as f64 / lot.length as f64, index, at_least)),
                    false => least = least.min(at_least),
                }
            }
        }
        open.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (_, lot, at_least) in open {
            if at_least < least {
                let (step, rest) = (self.step(lot, unfinished, span), unfinished.without(&self.lots[lot].1.orders));
                least = least.min(step + self.cost(level, &rest, limit.min(least) - step)?);
            }
        }
        Ok(Known { at_least: least, is_exact: least < limit })
    }

    /// `T(unfinished)`.
    fn span(&self, level: usize, unfinished: &BitSet<W>) -> Cost {
        let lots = self.lots[..self.levels[level].lots].iter();
        lots.map(|(lot, wanting)| Cost::from(wanting.orders.meets(unfinished)) * lot.length).sum()
    }

    /// The weighted completions of the orders that finish in `lot`, if it ends at `span`.
    fn step(&self, lot: usize, unfinished: &BitSet<W>, span: Cost) -> Cost {
        let (weight, completions) = self.lots[lot].0.finishing(|order| unfinished.contains(order));
        weight * (span - self.lots[lot].0.length) + completions
    }

    /// A set `wider` and an `offset` with `f(unfinished) ≥ f_coarser(wider) + offset`.
    ///
    /// An order's completion is the time spent before it on the coarser level's lots, plus that on each
    /// other lot, which is at least as if that lot ran alone. `wider` adds the orders that need no
    /// further coarse lot, so that many sets share one; each of those completes within the coarse span.
    fn coarsen(&self, level: usize, unfinished: &BitSet<W>) -> (BitSet<W>, Cost) {
        let (coarser, finer) = (&self.levels[level - 1], &self.levels[level]);
        let (mut wider, mut span) = (coarser.orders.clone(), 0);
        for (lot, Weighed { orders, .. }) in &self.lots[..coarser.lots] {
            let is_wanted = orders.meets(unfinished);
            span += Cost::from(is_wanted) * lot.length;
            wider.remove_if(!is_wanted, orders);
        }
        let others = self.lots[coarser.lots..finer.lots].iter().filter(|(_, it)| it.orders.meets(unfinished));
        let alone: Cost = others.map(|(lot, _)| lot.finishing(|order| unfinished.contains(order)).1).sum();
        let offset = alone - self.all.weight_within(&wider.without(unfinished)) * span;
        (wider, offset)
    }

    fn remember(&mut self, level: usize, unfinished: &BitSet<W>, known: Known) -> Result<(), Stopped> {
        let memo = &mut self.levels[level].memo;
        // A full table moves to one of twice its size.
        let is_growing = memo.len() == memo.capacity() && memo.len() > 10_000;
        if is_growing && 5 * memo.len() * self.bytes_an_entry / 2 > self.control.memory_left() {
            self.control.note_memory_exhausted();
            return Err(Stopped);
        }
        memo.insert(unfinished.clone(), known);
        Ok(())
    }
}
