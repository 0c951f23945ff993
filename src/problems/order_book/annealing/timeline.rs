//! A layout with its times, on which a change is valued without going over all of it.

use std::ops::Range;

use super::blocks::{Blocks, Clock, Kind, Toll};
use super::layout::Layout;
use super::penalty::Penalties;
use crate::contract::Objective;
use crate::problems::order_book::Sequence;
use crate::run::Cost;

pub struct Timeline<'a, B: Blocks> {
    pub blocks: &'a B,
    pub layout: Layout,
    pub penalties: Penalties,
    /// The sum of the penalties.
    pub total: f64,
    /// By block.
    pub positions: Vec<usize>,
    /// By order: the position of its last block, and its completion.
    pub ends: Vec<usize>,
    pub completions: Vec<Cost>,
    /// Before each position, and after the last.
    pub clocks: Vec<Clock<B::Context>>,
    /// By position: the penalties of the orders that finish there, and of the toll.
    charges: Vec<f64>,
    tolls: Vec<Toll>,
    /// Another sequence for a window of positions, and by order its last block there.
    pub trial: Vec<usize>,
    trial_last: Vec<usize>,
    /// Operations looked at so far.
    pub work: u64,
}

impl<'a, B: Blocks> Timeline<'a, B> {
    pub fn new(blocks: &'a B, layout: Layout, penalties: Penalties) -> Self {
        let (count, orders) = (layout.sequence.len(), blocks.book().orders.len());
        let mut timeline = Self {
            blocks,
            trial: Vec::new(),
            layout,
            penalties,
            total: 0.0,
            positions: vec![0; count],
            ends: vec![0; orders],
            completions: vec![0; orders],
            clocks: vec![blocks.start(); count + 1],
            charges: vec![0.0; count],
            tolls: vec![Toll::default(); count],
            trial_last: vec![0; orders],
            work: 0,
        };
        timeline.refresh();
        timeline
    }

    /// Works out everything anew, as after a change of the penalties.
    pub fn refresh(&mut self) {
        self.trial.clone_from(&self.layout.sequence);
        self.commit(0..self.trial.len());
        self.total = self.charges.iter().sum();
    }

    /// The objective's own cost, whether or not the conditions are met.
    pub fn cost(&self) -> Cost {
        match self.blocks.book().objective {
            Objective::TotalSetup => self.toll().setups,
            _ => self.blocks.book().cost_of(self.completions.iter().copied()),
        }
    }

    pub fn toll(&self) -> Toll {
        let add = |sum: Toll, toll: &Toll| Toll {
            setups: sum.setups + toll.setups,
            forbidden: sum.forbidden + toll.forbidden,
        };
        self.tolls.iter().fold(Toll::default(), add)
    }

    /// The orders that are past their deadlines, and by how much.
    pub fn missed_deadlines(&self) -> impl Iterator<Item = (usize, Cost)> {
        let deadlines = self.blocks.conditions().into_iter().flat_map(|running| &running.deadlines);
        let delays = deadlines.zip(&self.completions).map(|(deadline, end)| deadline.map_or(0, |it| end - it));
        delays.enumerate().filter(|&(_, delay)| delay > 0)
    }

    /// For each cap, whether the cost is above it.
    pub fn exceeded_caps(&self) -> impl Iterator<Item = bool> {
        self.blocks.conditions().into_iter().flat_map(|running| &running.caps).map(|cap| {
            let of_orders = self.completions.iter().copied().enumerate().map(|it| cap.charge(0, Some(it)));
            of_orders.sum::<Cost>() + cap.charge(self.toll().setups, None) > cap.most
        })
    }

    pub fn is_feasible(&self) -> bool {
        self.blocks.conditions().is_none()
            || (self.missed_deadlines().next().is_none()
                && self.toll().forbidden == 0
                && !self.exceeded_caps().any(|it| it))
    }

    pub fn sequence(&self) -> Sequence {
        let book = self.blocks.book();
        let operations = self.layout.sequence.iter().enumerate().flat_map(|(position, &block)| {
            let clocks = [0, 1, 2].map(|step| self.clocks.get(position + step).copied().unwrap_or_default());
            self.blocks.arrange(self.layout.block(block), clocks, |order| self.ends[order] == position)
        });
        operations.map(|it| book.operation(it.order, it.product).expect("it is the book's")).collect()
    }

    /// Puts the trial in the place of `window`, if that adds at most `allowance` to the penalties.
    pub fn try_trial(&mut self, window: Range<usize>, allowance: f64) -> bool {
        let Some(rise) = self.rise(window.clone(), allowance) else { return false };
        let before = self.total;
        self.commit(window);
        debug_assert!((before + rise - self.total).abs() <= 1e-6 * (1.0 + before.abs() + rise.abs()));
        true
    }

    fn rise(&mut self, window: Range<usize>, allowance: f64) -> Option<f64> {
        let (layout, penalties, ends) = (&self.layout, &self.penalties, &self.ends);
        if B::KIND != Kind::Orders {
            for &block in &self.trial {
                layout.block(block).operations.iter().for_each(|it| self.trial_last[it.order] = block);
            }
        }
        let (mut clock, mut rise) = (self.clocks[window.start], -self.charges[window.clone()].iter().sum::<f64>());
        let outside = (self.total + rise).max(0.0);
        for block in self.trial.iter().map(|&block| layout.block(block)) {
            let finishes = |order: usize| (self.trial_last[order] == block.index) & (ends[order] < window.end);
            let toll;
            (clock, toll) =
                self.blocks.run(block, clock, finishes, |order, time| rise += penalties.at::<B>(order, time));
            rise += penalties.of_toll::<B>(toll);
            self.work += 1 + block.operations.len() as u64;
            // Penalties are never negative, so the other orders can save at most what they cost now.
            if rise > allowance + outside {
                return None;
            }
        }
        // Beyond the window the blocks are the same, and often the times are soon too.
        for position in window.end..layout.sequence.len() {
            let old = self.clocks[position];
            if clock == old || (clock.context == old.context && clock.time > old.time && rise > allowance) {
                break;
            }
            let (block, finishes) = (layout.block(layout.sequence[position]), |order: usize| ends[order] == position);
            let toll;
            (clock, toll) =
                self.blocks.run(block, clock, finishes, |order, time| rise += penalties.at::<B>(order, time));
            rise += penalties.of_toll::<B>(toll);
            rise -= self.charges[position];
            self.work += block.operations.len() as u64;
        }
        (rise <= allowance).then_some(rise)
    }

    fn commit(&mut self, window: Range<usize>) {
        let Self { blocks, layout, penalties, ends, completions, clocks, charges, tolls, .. } = self;
        layout.sequence[window.clone()].copy_from_slice(&self.trial);
        for (position, &block) in window.clone().zip(&self.trial) {
            self.positions[block] = position;
            for operation in layout.block(block).operations {
                let end = &mut ends[operation.order];
                *end = if *end < window.end { position } else { *end };
            }
        }
        for position in window.start..layout.sequence.len() {
            let (block, mut charge) = (layout.block(layout.sequence[position]), 0.0);
            let complete = |order: usize, time: Cost| {
                completions[order] = time;
                charge += penalties.at::<B>(order, time);
            };
            let (clock, toll) = blocks.run(block, clocks[position], |order| ends[order] == position, complete);
            (tolls[position], charge) = (toll, charge + penalties.of_toll::<B>(toll));
            self.total += charge - std::mem::replace(&mut charges[position], charge);
            self.work += 1 + block.operations.len() as u64;
            if std::mem::replace(&mut clocks[position + 1], clock) == clock && position + 1 >= window.end {
                break;
            }
        }
    }
}
