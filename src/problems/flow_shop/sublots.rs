//! The exact search within one lot. Running the finishing orders first costs least now, but another
//! sublot sequence may free machine 2 sooner for the orders that still wait.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shop::{Finishers, Lot, Passage};
use crate::methods::pareto::ParetoFront;
use crate::run::WorkBudget;
use crate::run::{Cost, Stopped};

/// The search recurses once a sublot, and gives up before the stack does.
const DEEPEST: usize = 5_000;
/// Beyond this, states are no longer remembered.
const MOST_BYTES: usize = 16 << 20;

/// A cost so far, and the time or lag that it leaves on machine 2.
#[derive(Clone, Copy, Debug)]
pub struct Label {
    pub cost: Cost,
    pub end: Cost,
}

impl Label {
    /// A later end delays each order by at most the difference. Those still to finish weigh `waiting`.
    pub fn dominates(self, other: Self, waiting: Cost) -> bool {
        self.cost + waiting * (self.end - other.end).max(0) <= other.cost
    }
}

/// A sublot sequence, with times counted from the lot's start on machine 1.
pub struct Arrangement {
    pub label: Label,
    pub places: Vec<usize>,
}

/// How a lot is entered, and what depends on it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    pub lag: Cost,
    pub finishers: Finishers,
    /// The weight of the orders that finish in later lots.
    pub waiting: Cost,
}

/// Sublot sequences that dominate every one whose weighted completions sum to less than `cost_limit`; cheapest first.
pub fn best_arrangements(
    lot: &Lot,
    entry: &Entry,
    cost_limit: Cost,
    budget: &WorkBudget,
) -> Result<Vec<Arrangement>, Stopped> {
    let mut finishes = FixedBitSet::with_capacity(lot.sublots.len());
    finishes.extend(entry.finishers.places.iter().copied());
    let placed = FixedBitSet::with_capacity(lot.sublots.len());
    let (path, seen, front) = Default::default();
    let size = |place: usize| (lot.sublots[place].time, lot.sublots[place].second_time);
    let by_size = (0..lot.sublots.len()).sorted_by_key(|&place| (size(place), -lot.weights[place])).collect();
    let ranked = entry.finishers.places.iter().copied().sorted_by_key(|&place| lot.ranks[place]).collect();
    let mut search =
        SublotSearch { lot, waiting: entry.waiting, cost_limit, finishes, by_size, ranked, placed, path, seen, front };
    search.branch(lot.enter(entry.lag), budget)?;
    search.front.sort_by_key(|arrangement| arrangement.label.cost);
    Ok(search.front)
}

struct SublotSearch<'a> {
    lot: &'a Lot,
    waiting: Cost,
    cost_limit: Cost,
    finishes: FixedBitSet,
    /// All places, and of one size the heaviest first.
    by_size: Vec<usize>,
    /// The finishers by Smith's rule.
    ranked: Vec<usize>,
    placed: FixedBitSet,
    path: Vec<usize>,
    seen: FxHashMap<FixedBitSet, SmallVec<[Label; 2]>>,
    front: Vec<Arrangement>,
}

impl SublotSearch<'_> {
    fn branch(&mut self, from: Passage, budget: &WorkBudget) -> Result<(), Stopped> {
        if self.path.len() >= DEEPEST {
            return Err(budget.control.out_of_memory());
        }
        // Of sublots of one size that all finish an order, or all do not, the heaviest may as well go first.
        let mut tried = [None; 2];
        for index in 0..self.by_size.len() {
            let place = self.by_size[index];
            let sublot = &self.lot.sublots[place];
            let (finishes, size) = (self.finishes[place], (sublot.time, sublot.second_time));
            if self.placed[place] || tried[usize::from(finishes)].replace(size) == Some(size) {
                continue;
            }
            budget.spend(4 * self.lot.sublots.len())?;
            self.placed.insert(place);
            self.path.push(place);
            let passage = from.after_weighing(sublot, if finishes { self.lot.weights[place] } else { 0 });
            if self.is_worth_branching(passage) {
                self.branch(passage, budget)?;
            }
            self.path.pop();
            self.placed.remove(place);
        }
        Ok(())
    }

    /// Records the way to go on by Smith's rule, and tells whether another could be of use.
    fn is_worth_branching(&mut self, from: Passage) -> bool {
        let lot = self.lot;
        let finishers = self.ranked.iter().copied().filter(|&place| !self.placed[place]);
        let rest = lot.johnson_sequence().filter(|&place| !self.placed[place]);
        let by_smith =
            finishers.clone().fold(from, |at, place| at.after_weighing(&lot.sublots[place], lot.weights[place]));
        let least = match finishers.clone().map(|place| lot.weights[place]).all_equal() {
            true => by_smith.completions,
            false => from.completions + lot.smith_sums(finishers.clone()).at_least([from.first, from.end]),
        };
        let ideal = Label { cost: least, end: lot.pass(from, rest.clone(), false).end };
        let is_dominated =
            |front: &[Arrangement], label| front.iter().any(|it| it.label.dominates(label, self.waiting));
        if ideal.cost >= self.cost_limit || is_dominated(&self.front, ideal) {
            return false;
        }
        let others = rest.filter(|&place| !self.finishes[place]);
        let label = Label { cost: by_smith.completions, end: lot.pass(by_smith, others.clone(), false).end };
        if !is_dominated(&self.front, label) {
            let places = self.path.iter().copied().chain(finishers).chain(others).collect_vec();
            let waiting = self.waiting;
            self.front.insert_undominated(Arrangement { label, places }, |a, b| a.label.dominates(b.label, waiting));
        }
        !label.dominates(ideal, self.waiting) && self.is_new(Label { cost: from.completions, end: from.end })
    }

    fn is_new(&mut self, label: Label) -> bool {
        let waiting =
            self.waiting + self.finishes.difference(&self.placed).map(|place| self.lot.weights[place]).sum::<Cost>();
        if let Some(labels) = self.seen.get_mut(&self.placed) {
            return labels.insert_undominated(label, |a, b| a.dominates(*b, waiting));
        } else if self.seen.len() * (160 + self.placed.len() / 8) < MOST_BYTES {
            self.seen.insert(self.placed.clone(), smallvec::smallvec![label]);
        }
        true
    }
}
