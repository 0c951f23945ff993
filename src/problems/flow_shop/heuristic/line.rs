//! A sequence of lots with its times, on which a change is valued without going over all of it.
//!
//! A *block* is a run of lots that finish no order, and the lot after them that does. Such runs are
//! kept in Johnson's sequence, which is never worse.

use std::ops::Range;

use crate::problems::flow_shop::shop::{Lot, Passage, Shop};
use crate::problems::order_book::Sequence;
use crate::run::Cost;

#[derive(Clone)]
pub struct Line<'a> {
    pub shop: &'a Shop<'a>,
    lots: Vec<usize>,
    /// The state before each position, and after the last.
    states: Vec<State>,
    /// By order, the position of its last lot.
    ends: Vec<usize>,
    cost: Cost,
    /// A changed stretch of lots, whether each finishes an order, and by order its last lot there.
    trial: Vec<usize>,
    trial_finishes: Vec<bool>,
    trial_last: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct State {
    clock: Cost,
    lag: Cost,
    finished: Cost,
    /// The completions in the lot just run.
    gained: Cost,
}

impl State {
    fn after_plain(self, lot: &Lot) -> Self {
        Self { clock: self.clock + lot.span.first, lag: lot.span.lag_after(self.lag), gained: 0, ..self }
    }

    fn after_finishing(self, lot: &Lot, finishes: impl Fn(usize) -> bool) -> Self {
        let (count, completions, end) = if lot.sublots.len() == 1 {
            (1, lot.span.end(self.lag), lot.span.end(self.lag))
        } else {
            let (_, count, passage) = arrange(lot, self.lag, finishes);
            (count, passage.completions, passage.end)
        };
        let (clock, gained) = (self.clock + lot.span.first, count * self.clock + completions);
        Self { clock, lag: end - lot.span.first, finished: self.finished + count, gained }
    }
}

/// Runs the orders that finish, smallest first, and then the others by Johnson's rule. The lot's smallest
/// sublot goes ahead if that pays. Returns whether it does, how many finish, and the times.
fn arrange(lot: &Lot, lag: Cost, finishes: impl Fn(usize) -> bool) -> (bool, Cost, Passage) {
    let run = |opens: bool| {
        let (mut count, mut passage) = (0, lot.pass(lot.enter(lag), opens.then_some(0), false));
        for sublot in lot.sublots.iter().filter(|sublot| finishes(sublot.order)) {
            (count, passage) = (count + 1, passage.after(sublot, true));
        }
        (opens, count, lot.pass(passage, others(lot, opens, &finishes), false))
    };
    let direct = run(false);
    let first = lot.sublots.iter().find(|sublot| finishes(sublot.order)).map_or(0, |sublot| sublot.time);
    if first <= lot.sublots[0].time || lag >= lot.setups[0] + first {
        return direct;
    }
    std::cmp::min_by_key(direct, run(true), |(_, _, passage)| passage.completions + passage.end)
}

fn others(lot: &Lot, opens: bool, finishes: impl Fn(usize) -> bool) -> impl Iterator<Item = usize> {
    lot.johnson_sequence().filter(move |&place| !(finishes(lot.sublots[place].order) || (opens && place == 0)))
}

impl<'a> Line<'a> {
    pub fn new(shop: &'a Shop<'a>, lots: Vec<usize>) -> Self {
        let (count, by_order) = (lots.len(), vec![0; shop.orders.len()]);
        let states = vec![State::default(); count + 1];
        let (trial, trial_last) = (lots.clone(), by_order.clone());
        let mut line =
            Self { shop, lots, states, ends: by_order, cost: 0, trial, trial_finishes: Vec::new(), trial_last };
        line.settle_trial(count);
        line.commit(0..count);
        line
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    pub fn lots(&self) -> &[usize] {
        &self.lots
    }

    /// The position of the last lot of `order`.
    pub fn end_of(&self, order: usize) -> usize {
        self.ends[order]
    }

    /// The positions of the block that holds `position`.
    pub fn block(&self, position: usize) -> Range<usize> {
        self.block_start(position)..self.block_end(position)
    }

    fn block_start(&self, position: usize) -> usize {
        (0..position).rfind(|&before| self.is_finishing(before)).map_or(0, |before| before + 1)
    }

    fn block_end(&self, position: usize) -> usize {
        (position..self.lots.len()).find(|&at| self.is_finishing(at)).map_or(self.lots.len(), |last| last + 1)
    }

    fn is_finishing(&self, position: usize) -> bool {
        self.states[position + 1].finished > self.states[position].finished
    }

    pub fn sequence(&self) -> Sequence {
        let mut sequence = Vec::with_capacity(self.shop.book.operations.len());
        for (position, &index) in self.lots.iter().enumerate() {
            let (lot, finishes) = (&self.shop.lots[index], |order: usize| self.ends[order] == position);
            if self.is_finishing(position) {
                let (opens, ..) = arrange(lot, self.states[position].lag, finishes);
                let finishers = (0..lot.sublots.len()).filter(|&place| finishes(lot.sublots[place].order));
                let places = opens.then_some(0).into_iter().chain(finishers).chain(others(lot, opens, finishes));
                sequence.extend(self.shop.operations(index, places));
            } else {
                sequence.extend(self.shop.operations(index, lot.fastest_sequence()));
            }
        }
        sequence
    }

    /// Lets `change` permute the lots at `positions`, and keeps that if it costs at most `allowance` more.
    pub fn try_change(&mut self, positions: Range<usize>, allowance: Cost, change: impl FnOnce(&mut [usize])) -> bool {
        let window = self.block_start(positions.start)..self.block_end(positions.end);
        self.trial.clear();
        self.trial.extend_from_slice(&self.lots[window.clone()]);
        change(&mut self.trial[positions.start - window.start..positions.end - window.start]);
        self.settle_trial(window.end);
        if self.trial == self.lots[window.clone()] {
            return false;
        }
        let Some(rise) = self.rise(window.clone(), allowance) else { return false };
        let predicted = self.cost + rise;
        self.commit(window);
        debug_assert_eq!(predicted, self.cost);
        true
    }

    /// Finds where orders finish in the trial, which ends before position `end`, and sorts the runs between.
    fn settle_trial(&mut self, end: usize) {
        let lots = &self.shop.lots;
        for &lot in &self.trial {
            lots[lot].sublots.iter().for_each(|sublot| self.trial_last[sublot.order] = lot);
        }
        self.trial_finishes.clear();
        let mut run_start = 0;
        for at in 0..self.trial.len() {
            let lot = self.trial[at];
            let finishes =
                lots[lot].sublots.iter().any(|it| self.trial_last[it.order] == lot && self.ends[it.order] < end);
            self.trial_finishes.push(finishes);
            if finishes {
                self.trial[run_start..at].sort_unstable();
                run_start = at + 1;
            }
        }
    }

    /// What the trial adds to the cost in the place of `window`, unless that seems to pass `allowance`.
    fn rise(&self, window: Range<usize>, allowance: Cost) -> Option<Cost> {
        let (mut state, mut rise) = (self.states[window.start], 0);
        for ((&index, &finishes), old) in
            self.trial.iter().zip(&self.trial_finishes).zip(&self.states[window.start + 1..])
        {
            let (lot, ends_here) =
                (&self.shop.lots[index], |order| self.trial_last[order] == index && self.ends[order] < window.end);
            state = if finishes { state.after_finishing(lot, ends_here) } else { state.after_plain(lot) };
            rise += state.gained - old.gained;
        }
        // Beyond the window only the lag differs, and often not for long.
        for position in window.end..self.lots.len() {
            let (old_lag, waiting) = (self.states[position].lag, self.ends.len() as Cost - state.finished);
            if state.lag == old_lag {
                break;
            }
            if rise - waiting * (old_lag - state.lag).max(0) > allowance {
                return None;
            }
            state = self.advance(state, position, self.is_finishing(position));
            rise += state.gained - self.states[position + 1].gained;
        }
        (rise <= allowance).then_some(rise)
    }

    fn advance(&self, state: State, position: usize, finishes: bool) -> State {
        let lot = &self.shop.lots[self.lots[position]];
        if finishes { state.after_finishing(lot, |order| self.ends[order] == position) } else { state.after_plain(lot) }
    }

    fn commit(&mut self, window: Range<usize>) {
        self.lots[window.clone()].copy_from_slice(&self.trial);
        for position in window.clone() {
            for sublot in &self.shop.lots[self.lots[position]].sublots {
                if self.ends[sublot.order] < window.end {
                    self.ends[sublot.order] = position;
                }
            }
        }
        for position in window.start..self.lots.len() {
            let finishes = self
                .trial_finishes
                .get(position - window.start)
                .copied()
                .unwrap_or_else(|| self.is_finishing(position));
            let state = self.advance(self.states[position], position, finishes);
            let old = std::mem::replace(&mut self.states[position + 1], state);
            self.cost += state.gained - old.gained;
            if position + 1 >= window.end && state.lag == old.lag {
                break;
            }
        }
    }
}
