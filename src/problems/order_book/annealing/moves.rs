//! The random moves: of blocks, of all the blocks that an order needs, and within a block.

use fastrand::Rng;

use super::blocks::{Blocks, Kind};
use super::layout::{block_of, blocks_of};
use super::timeline::Timeline;

/// Where blocks are not lots, this part of the moves joins two that share a product.
const JOINS: f64 = 0.6;

pub struct Moves {
    pub rng: Rng,
    /// The blocks that a move of orders shifts, each with the position before which it goes.
    shifted: Vec<(usize, usize)>,
}

impl Moves {
    pub fn new(rng: Rng) -> Self {
        Self { rng, shifted: Vec::new() }
    }

    /// Makes a random move if it adds at most `allowance` to the penalties, and tells whether it did.
    pub fn try_random<B: Blocks>(&mut self, timeline: &mut Timeline<'_, B>, allowance: f64) -> bool {
        if B::KIND != Kind::Lots && self.rng.f64() < JOINS {
            return self.join_blocks(timeline, allowance);
        }
        match self.rng.u8(..10) {
            0 | 1 => self.change_priority(timeline, allowance),
            2..=5 => self.move_blocks(timeline, allowance),
            _ => self.move_orders(timeline, allowance),
        }
    }

    /// From 1 to `most`, with each power of two as likely as the next.
    fn distance(&mut self, most: usize) -> usize {
        let most = most.max(1);
        let power = 2_usize << self.rng.u32(..=most.ilog2());
        self.rng.usize(1..=power.min(most))
    }

    /// Exchanges two blocks or two stretches that adjoin, or reverses a stretch.
    fn move_blocks<B: Blocks>(&mut self, timeline: &mut Timeline<'_, B>, allowance: f64) -> bool {
        let count = timeline.layout.sequence.len();
        if count < 2 {
            return false;
        }
        let length = 1 + self.distance(count - 1);
        // Windows that would pass an end are pushed back in, so that the first and last blocks move as often as others.
        let start = self.rng.usize(..count).saturating_sub(length / 2).min(count - length);
        let Timeline { trial, layout, .. } = timeline;
        trial.clear();
        trial.extend_from_slice(&layout.sequence[start..start + length]);
        let moved = if self.rng.bool() { 1 } else { self.distance(length / 2) };
        match self.rng.u8(..8) {
            0..=2 => trial.rotate_left(moved),
            3..=5 => trial.rotate_right(moved),
            6 if B::KIND != Kind::Lots && length <= 6 => trial.reverse(),
            _ => trial.swap(0, length - 1),
        }
        timeline.try_trial(start..start + length, allowance)
    }

    /// Makes neighbours of two blocks that share a product, which a blind move seldom does in a sparse book. One of them
    /// moves with the stretch that it starts or ends, and the stretch is reversed where that is needed.
    fn join_blocks<B: Blocks>(&mut self, timeline: &mut Timeline<'_, B>, allowance: f64) -> bool {
        let book = timeline.blocks.book();
        let operation = book.operations[self.rng.usize(..book.operations.len())];
        let lot = &book.products[operation.product].operations;
        let other = book.operations[lot[self.rng.usize(..lot.len())]];
        let [own, other] = [operation, other].map(|it| block_of::<B>(book, &it));
        if own == other && B::KIND == Kind::Operations {
            return self.move_blocks(timeline, allowance);
        }
        let Timeline { trial, layout, positions, .. } = timeline;
        let (fixed, moving, count) = (positions[own], positions[other], layout.sequence.len());
        let beyond = if self.rng.u8(..5) < 2 { 0 } else { self.distance(8) };
        let (leads, goes_after) = (self.rng.bool(), self.rng.bool());
        let stretch =
            if leads { moving..count.min(moving + beyond + 1) } else { moving.saturating_sub(beyond)..moving + 1 };
        if stretch.contains(&fixed) {
            return false;
        }
        let target = fixed + usize::from(goes_after);
        let window = stretch.start.min(target)..stretch.end.max(target);
        trial.clear();
        trial.extend_from_slice(&layout.sequence[window.clone()]);
        if leads != goes_after {
            trial[stretch.start - window.start..stretch.end - window.start].reverse();
        }
        if fixed < moving {
            trial.rotate_right(stretch.len())
        } else {
            trial.rotate_left(stretch.len())
        }
        timeline.try_trial(window, allowance)
    }

    /// Brings one order forward, puts another off, or both.
    fn move_orders<B: Blocks>(&mut self, timeline: &mut Timeline<'_, B>, allowance: f64) -> bool {
        let (book, count) = (timeline.blocks.book(), timeline.layout.sequence.len());
        let (order, kind) = (self.rng.usize(..book.orders.len()), self.rng.u8(..4));
        let (end, due) = (timeline.ends[order], timeline.penalties.urgency(order));
        let due_position = timeline.clocks.partition_point(|clock| clock.time <= due).saturating_sub(1);
        self.shifted.clear();
        if kind == 0 {
            let target = match self.rng.bool() {
                true if due_position > end => due_position,
                true if book.objective.is_maximised() => count,
                _ => end + 1 + self.distance(count - end),
            };
            self.put_off(timeline, order, target.min(count));
        } else {
            let from = if due_position < end && self.rng.bool() { due_position + 1 } else { end };
            let target = from.saturating_sub(self.distance(if from == end { end } else { 8 }));
            if kind > 1 {
                // Under throughput any earlier order may make room, and is lost. Otherwise the two change places.
                let is_lost = book.objective.is_maximised() && self.rng.bool();
                let place = if is_lost { self.rng.usize(..=end) } else { target };
                let sublots = timeline.layout.block(timeline.layout.sequence[place]).operations;
                let other = sublots[self.rng.usize(..sublots.len())].order;
                self.put_off(timeline, other, if is_lost { count } else { end + 1 });
            }
            for block in blocks_of::<B>(book, order) {
                self.shifted.retain(|&(_, other)| other != block);
                self.shifted.extend((timeline.positions[block] > target).then_some((target, block)));
            }
        }
        self.try_shifts(timeline, allowance)
    }

    /// Notes that each block of `order` goes before the position `target`, or sooner if another order needs it.
    fn put_off<B: Blocks>(&mut self, timeline: &Timeline<'_, B>, order: usize, target: usize) {
        let minds_delay = |other: usize| !timeline.penalties.is_spent(other, timeline.completions[other]);
        for block in blocks_of::<B>(timeline.blocks.book(), order) {
            let others = timeline.layout.block(block).operations.iter().map(|it| it.order);
            let needs = others.filter(|&other| other != order && minds_delay(other)).map(|other| timeline.ends[other]);
            let target = needs.fold(target, usize::min);
            self.shifted.extend((target > timeline.positions[block] + 1).then_some((target, block)));
        }
    }

    fn try_shifts<B: Blocks>(&mut self, timeline: &mut Timeline<'_, B>, allowance: f64) -> bool {
        let Timeline { trial, layout, positions, .. } = timeline;
        let spans = self
            .shifted
            .iter()
            .map(|&(target, block)| (target.min(positions[block]), target.max(positions[block] + 1)));
        let Some((start, end)) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { return false };
        self.shifted.sort_unstable_by_key(|&(target, block)| (target, positions[block]));
        // The shifted blocks leave gaps in a copy of the window, which is then merged with them behind it.
        trial.clear();
        trial.extend_from_slice(&layout.sequence[start..end]);
        self.shifted.iter().for_each(|&(_, block)| trial[positions[block] - start] = usize::MAX);
        let mut shifted = self.shifted.iter().peekable();
        for position in start..end {
            while let Some(&(_, block)) = shifted.next_if(|&&(target, _)| target == position) {
                trial.push(block);
            }
            let block = trial[position - start];
            trial.extend((block != usize::MAX).then_some(block));
        }
        trial.extend(shifted.map(|&(_, block)| block));
        trial.drain(..end - start);
        timeline.try_trial(start..end, allowance)
    }

    /// Moves an operation to another priority, in a block where an order finishes.
    fn change_priority<B: Blocks>(&mut self, timeline: &mut Timeline<'_, B>, allowance: f64) -> bool {
        let order = self.rng.usize(..timeline.ends.len());
        // With conditions, the sequence in any lot can decide how long the machine waits.
        let is_anywhere = timeline.blocks.conditions().is_some() && self.rng.u8(..4) == 0;
        let position =
            if is_anywhere { self.rng.usize(..timeline.layout.sequence.len()) } else { timeline.ends[order] };
        let block = timeline.layout.sequence[position];
        let fixed = timeline.layout.fixed[block];
        let priorities = timeline.layout.priorities(block);
        if priorities.len() < 2 {
            return B::KIND == Kind::Operations && self.move_blocks(timeline, allowance);
        }
        let own =
            priorities.iter().position(|it| it.order == order).filter(|_| B::KIND == Kind::Lots && self.rng.bool());
        let from = own.unwrap_or_else(|| self.rng.usize(..priorities.len()));
        let to = if self.rng.u8(..4) == 0 { 0 } else { self.rng.usize(..priorities.len()) };
        let shift = |list: &mut [_], from: usize, to: usize| match from < to {
            true => list[from..=to].rotate_left(1),
            false => list[to..=from].rotate_right(1),
        };
        shift(priorities, from, to);
        if B::HAS_FIXED {
            timeline.layout.fixed[block] = [0, 0, fixed, to + 1][self.rng.usize(..4)];
        }
        timeline.trial.clear();
        timeline.trial.push(block);
        let is_made = timeline.try_trial(position..position + 1, allowance);
        if !is_made {
            shift(timeline.layout.priorities(block), to, from);
            timeline.layout.fixed[block] = fixed;
        }
        is_made
    }
}
