//! A time-indexed relaxation on slices of time, for any cost that grows with time, on any number of machines.
//!
//! A linear program on ever finer slices chooses prices for the rows. The bound is then worked out from the rounded prices
//! in continuous time, so no duration is rounded, and long times cost no more than short ones. The proof is in
//! `docs/proofs/slices.md`.

mod grid;
mod iterate;
mod prices;
mod program;
mod tree;

use std::sync::Arc;

use crate::run::{Control, Cost, Stopped};
use grid::Grid;
use iterate::Iterate;
pub use prices::{Prices, SCALE, Tariff, rounded_up};
pub use program::{Event, Program};
pub use tree::Tree;

#[derive(Clone, Copy)]
pub struct Tuning {
    /// Coarse slices move the prices of the whole horizon in few steps, and finer ones start from them.
    pub first_slices: usize,
    /// Finer slices gain less than a thousandth.
    pub most_slices: usize,
    pub most_slices_an_event: usize,
    /// Terms times slices. The bound of so many takes about 20 ms, in which the limits are not polled.
    pub most_entries: usize,
    pub steps_a_round: usize,
    /// About a thousand steps bring a grid within a thousandth of its optimum.
    pub rounds_a_grid: usize,
    /// The finest grid is left when that many rounds gain less than this part of the bound.
    pub least_gain: f64,
    /// Typical duals, which only set the lengths of steps: of a precedence against its event's growth in cost, of a machine
    /// against all events' growth, and of an event's staying done against its mean cost over the horizon and its mean jump.
    pub precedence_dual: f32,
    pub machine_dual: f32,
    pub track_dual: [f32; 2],
    /// A jump in cost counts as a slope that climbs it so many times over the horizon.
    pub jump_spread: f32,
    /// Shorter dual steps than the usual rule's give smoother prices, which lose less between the grid's points.
    pub balance: f32,
    pub most_balance: f32,
    /// In a tree, many nodes on coarse slices gain more than few on fine ones. A node starts from its parent's point.
    pub slices_in_a_tree: usize,
    pub steps_in_a_tree: usize,
    pub rounds_a_node: usize,
    pub most_bytes_in_a_tree: usize,
}

impl Tuning {
    pub const DEFAULT: Self = Self {
        first_slices: 32,
        most_slices: 1100,
        most_slices_an_event: 12,
        most_entries: 2_500_000,
        steps_a_round: 128,
        rounds_a_grid: 8,
        least_gain: 1e-4,
        precedence_dual: 0.4,
        machine_dual: 0.15,
        track_dual: [0.006, 0.6],
        jump_spread: 4.0,
        balance: 0.5,
        most_balance: 30.0,
        slices_in_a_tree: 192,
        steps_in_a_tree: 48,
        rounds_a_node: 2,
        most_bytes_in_a_tree: 100 << 20,
    };
}

/// With fewer slices the bound says nothing.
const FEWEST_SLICES: usize = 6;
/// For a term in one slice: the iterates of two grids, and two sets of prices.
const BYTES_AN_ENTRY: usize = 100;

/// The relaxation in progress. It can be stopped and taken up again at any time.
pub struct Slices {
    program: Program,
    tuning: Tuning,
    iterate: Iterate,
    best: Option<Arc<Prices>>,
    rounds: usize,
    /// The best value when the current rounds began; `None` once nothing is left to gain.
    earlier_value: Option<i128>,
}

impl Slices {
    /// `None` if the program is too large for any useful grid.
    pub fn new(program: Program, tuning: Tuning, control: &Control) -> Option<Self> {
        let slices = Self::room(&program, &tuning, control).saturating_sub(2).min(tuning.first_slices);
        let grid = |slices: Cost| Grid::new(&program, program.horizon / slices + 1, &tuning);
        let iterate = Iterate::new((slices >= FEWEST_SLICES).then(|| grid(slices as Cost))?, None);
        Some(Self { program, tuning, iterate, best: None, rounds: 0, earlier_value: Some(i128::MIN) })
    }

    /// The most slices that the limits allow.
    fn room(program: &Program, tuning: &Tuning, control: &Control) -> usize {
        let entries = tuning.most_entries.min(control.memory_left() / 2 / BYTES_AN_ENTRY);
        (entries / (program.terms() + program.events.len()).max(1))
            .min(tuning.most_slices)
            .min(tuning.most_slices_an_event * program.events.len())
    }

    /// Makes one round, unless it is stopped before its end. Returns whether the prices improved.
    pub fn advance(&mut self, control: &Control) -> Result<bool, Stopped> {
        self.iterate.finish_round(&self.tuning, control)?;
        let prices = Prices::new(&self.program, self.iterate.grid.width, self.iterate.tariffs());
        let value = self.best.as_ref().map_or(i128::MIN, |best| best.value).max(prices.value);
        let has_improved = self.best.as_ref().is_none_or(|best| prices.value > best.value);
        if has_improved {
            self.best = Some(Arc::new(prices));
        }
        self.rounds += 1;
        if self.rounds.is_multiple_of(self.tuning.rounds_a_grid) && !self.refine(control) {
            let is_gain = |&earlier: &i128| value as f64 - earlier as f64 > self.tuning.least_gain * value.abs() as f64;
            self.earlier_value = self.earlier_value.filter(is_gain).map(|_| value);
        }
        Ok(has_improved)
    }

    /// Halves the slices, if the limits allow it.
    fn refine(&mut self, control: &Control) -> bool {
        let width = (self.iterate.grid.width + 1) / 2;
        let is_finer = width < self.iterate.grid.width
            && Grid::slices_of(&self.program, width) <= Self::room(&self.program, &self.tuning, control);
        if is_finer {
            self.iterate = self.iterate.resampled(Grid::new(&self.program, width, &self.tuning));
        }
        is_finer
    }

    /// Whether more rounds would gain next to nothing.
    pub fn has_settled(&self) -> bool {
        self.earlier_value.is_none()
    }

    /// Goes on by branching, from the present point.
    pub fn tree(&self, control: &Control) -> Tree {
        let width = self.iterate.grid.width.max(self.program.horizon / self.tuning.slices_in_a_tree as Cost + 1);
        let root = self.iterate.resampled(Grid::new(&self.program, width, &self.tuning));
        let tuning = Tuning { steps_a_round: self.tuning.steps_in_a_tree, ..self.tuning };
        Tree::new(
            self.program.clone(),
            tuning,
            &root,
            (control.memory_left() / 4).min(self.tuning.most_bytes_in_a_tree),
        )
    }

    /// The best so far.
    pub fn prices(&self) -> Option<&Arc<Prices>> {
        self.best.as_ref()
    }

    /// No solution of the program costs less.
    pub fn bound(&self) -> Cost {
        self.prices().map_or(0, |prices| rounded_up(prices.value))
    }

    /// When `event` happens on average in the relaxation's own solution, or its due date if that is later.
    pub fn mean_time(&self, event: usize) -> f64 {
        [0.1, 0.3, 0.5, 0.7, 0.9].map(|chance| self.quantile(event, chance) as f64 / 5.0).iter().sum()
    }

    /// The first time by which `event` has happened with the `chance`, in the relaxation's own solution.
    pub fn quantile(&self, event: usize, chance: f32) -> Cost {
        self.iterate.quantile(event, chance)
    }
}
