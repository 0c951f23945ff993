//! Subgradient ascent with momentum on the multipliers that tie the products' plans together.

mod block;
mod resume;

use itertools::{Itertools, iproduct};

use self::block::{MultiplierBlock, whole};
pub use self::resume::Snapshot;
use super::branching::Decision;
use super::lot_sizing::LotSizing;
use super::product_plan::Stage;
use super::subtours::ArcFlows;
use super::{Multipliers, Segments};
use crate::run::{Control, Cost, Stopped};

struct Steps {
    /// The steps of the first round, which is short so that a first bound comes soon.
    first_round: usize,
    /// A round must also gain this part of the bound: with fine ticks, a vanishing gap could shrink for ever.
    least_gain: f64,
    /// After so many rounds that part doubles with each, as their length does.
    cheap_rounds: u32,
    /// No step is longer than this part of the gap. Where times lie far apart a typical step can exceed the whole gap, and
    /// rounds of doubling length would each win only what their slightly shorter steps no longer overshoot.
    longest_in_the_gap: f64,
    /// Iterations over which the plans are averaged to find subtours.
    window: usize,
    /// What is left of the step's length at the end of a round, and at the start of the next.
    shrinkage: (f64, f64),
}

const STEPS: Steps = Steps {
    first_round: 250,
    least_gain: 1e-4,
    cheap_rounds: 4,
    longest_in_the_gap: 0.5,
    window: 100,
    shrinkage: (0.03, 0.7),
};

pub struct Ascent<'a> {
    pub segments: &'a Segments<'a>,
    /// By operation and position: an order's products agree on its position.
    agree: MultiplierBlock,
    /// By operation: it is picked once.
    picked: MultiplierBlock,
    /// By position: one order takes it.
    filled: MultiplierBlock,
    /// By operation and segment: a stay makes it at most once.
    once: MultiplierBlock,
    /// By segment and product, or the start: it is left as often as changeovers come from it.
    flow: MultiplierBlock,
    /// By segment: one product ends it.
    ended: MultiplierBlock,
    /// By subtour of the multipliers.
    connected: MultiplierBlock,
    flows: ArcFlows,
    multipliers: Multipliers,
    /// By product and segment.
    stages: Vec<Stage>,
    subproblem: LotSizing,
    best: (f64, Multipliers),
    rounds: u32,
    /// The first length of a step in the next round, in ticks.
    length: f64,
}

impl<'a> Ascent<'a> {
    /// Starts from the multipliers that prove the shortest-work-first bound.
    pub fn new(segments: &'a Segments<'a>) -> Self {
        let shop = segments.shop;
        let (orders, products, operations) = (shop.orders(), shop.products(), shop.operations());
        let (mut agree, mut picked, mut filled) =
            (MultiplierBlock::new(operations * orders), MultiplierBlock::new(operations), MultiplierBlock::new(orders));
        let mut earlier = 0.0;
        for (position, order) in (0..orders).sorted_by_key(|&order| shop.work[order]).enumerate() {
            let own = &shop.book.orders[order].operations;
            let (work, count) = (own.iter().map(|&it| segments.times[it]).sum::<f64>(), own.len() as f64);
            for (&operation, other) in iproduct!(own, 0..orders) {
                agree.values[operation * orders + other] =
                    (work / count - segments.times[operation]) * segments.weight(other);
                picked.values[operation] = (work * segments.weight(position) + earlier) / count;
            }
            filled.values[position] = -earlier;
            earlier += work;
        }
        Self {
            segments,
            agree,
            picked,
            filled,
            once: MultiplierBlock::new(operations * orders),
            flow: MultiplierBlock::new(orders * products + 1),
            ended: MultiplierBlock::new(orders),
            connected: MultiplierBlock::default(),
            flows: ArcFlows::new(orders, products),
            multipliers: Multipliers::default(),
            stages: vec![Stage::default(); products * orders],
            subproblem: LotSizing::default(),
            best: (f64::NEG_INFINITY, Multipliers::default()),
            rounds: 0,
            length: shop.typical_step(),
        }
    }

    /// The multipliers of the best bound, once there is one.
    pub fn multipliers(&self) -> Option<&Multipliers> {
        self.best.0.is_finite().then_some(&self.best.1)
    }

    /// Runs rounds, each twice as long as the last, until one closes no more than the part `worthwhile` of the
    /// gap, which counts as a tenth of the bound at most. Bounds go to `control`.
    pub fn ascend(&mut self, worthwhile: f64, control: &Control) -> Result<(), Stopped> {
        let mut last_gain = Cost::MAX;
        loop {
            let before = self.bound();
            let ended = self.round(control);
            control.raise_bound(self.bound());
            control.log(format!("segments: round {}, {} subtour rows", self.rounds, self.multipliers.subtours.len()));
            ended?;
            let (gain, gap) = (self.bound() - before, (control.cutoff() - before).min(before / 10));
            let least_gain = STEPS.least_gain * f64::from(self.rounds.saturating_sub(STEPS.cheap_rounds)).exp2();
            if gain as f64 <= (worthwhile * gap as f64).max(least_gain * before as f64) {
                return Ok(());
            }
            // Growing gains mean that the steps are too short to cross the gap, as when the changeovers that a
            // schedule needs are far longer than the cheapest ones.
            if gain > std::mem::replace(&mut last_gain, gain) {
                let cells = self.segments.shop.orders() * self.segments.shop.operations();
                self.length = self.length.max(self.gap(control) / cells as f64);
            }
        }
    }

    /// How far the bound lies below the best schedule, or below any; at least a tick.
    fn gap(&self, control: &Control) -> f64 {
        let shop = self.segments.shop;
        (control.cutoff().min(shop.book.horizon * shop.orders() as Cost) - self.bound()).max(1) as f64
    }

    fn bound(&self) -> Cost {
        self.segments.ticks(self.best.0)
    }

    /// Shortens the step geometrically, by the count of iterations or faster if time would run out.
    fn round(&mut self, control: &Control) -> Result<(), Stopped> {
        let iterations = STEPS.first_round << self.rounds.min(20);
        let longest = self.length.min(STEPS.longest_in_the_gap * self.gap(control));
        let time = control.time_left().as_secs_f64();
        (self.rounds, self.length) = (self.rounds + 1, STEPS.shrinkage.1 * longest);
        for iteration in 1..=iterations {
            control.poll()?;
            self.evaluate(&[]);
            let hurry = 2.0 * (1.0 - control.time_left().as_secs_f64() / time) - 1.0;
            let progress = (iteration as f64 / iterations as f64).max(hurry);
            self.step(longest * self.segments.scale * STEPS.shrinkage.0.powf(progress));
            if iteration.is_multiple_of(STEPS.window) {
                control.raise_bound(self.bound());
                self.renew_subtours(control)?;
            }
        }
        Ok(())
    }

    /// Finds the bound and the subgradient at the current multipliers.
    fn evaluate(&mut self, decisions: &[Decision]) {
        self.round_multipliers();
        decisions.iter().for_each(|decision| decision.impose(self.segments.shop, &mut self.multipliers));
        let value = self.solve_subproblems();
        if value > self.best.0 {
            self.best.0 = value;
            self.best.1.clone_from(&self.multipliers);
        }
        // An infinite value rules the decisions out, and leaves no plans.
        if value.is_finite() {
            self.measure_violations();
        }
    }

    /// The blocks' step lengths were chosen by experiment on the paper's recipe.
    fn step(&mut self, length: f64) {
        let most = self.segments.largest_multiplier;
        self.picked.step(0.2 * length, -most, most);
        for equations in [&mut self.agree, &mut self.filled, &mut self.flow, &mut self.ended] {
            equations.step(length, -most, most);
        }
        for inequalities in [&mut self.once, &mut self.connected] {
            inequalities.step(0.5 * length, 0.0, most);
        }
    }

    fn round_multipliers(&mut self) {
        let Self { segments, multipliers, .. } = self;
        let (shop, orders) = (segments.shop, segments.shop.orders());
        multipliers.pick.clear();
        for (index, operation) in shop.book.operations.iter().enumerate() {
            let (share, picked) =
                (1.0 / shop.book.orders[operation.order].operations.len() as f64, self.picked.values[index]);
            let agree = self.agree.values[index * orders..].iter().zip(&self.filled.values);
            multipliers.pick.extend(agree.map(|(agree, filled)| whole(agree - picked - share * filled)));
        }
        let picked = |operations: &[usize]| whole(operations.iter().map(|&it| self.picked.values[it]).sum());
        multipliers.orders = shop.book.orders.iter().map(|order| picked(&order.operations)).collect();
        self.once.round_into(&mut multipliers.once);
        self.flow.round_into(&mut multipliers.flow);
        self.ended.round_into(&mut multipliers.ended);
        self.connected.round_into(&mut multipliers.connected);
        multipliers.set_stage_costs(segments);
    }

    /// The Lagrangian bound under the current multipliers.
    fn solve_subproblems(&mut self) -> f64 {
        let orders = self.segments.shop.orders();
        let mut value = self.multipliers.constant(self.segments, &(0..orders).collect_vec());
        for (product, stages) in self.stages.chunks_mut(orders).enumerate() {
            value += self.subproblem.cheapest(self.segments, &self.multipliers, product, stages);
        }
        value
    }

    fn measure_violations(&mut self) {
        let shop = self.segments.shop;
        let (book, orders, products) = (shop.book, shop.orders(), shop.products());
        self.picked.subgradient.fill(1.0);
        self.filled.subgradient.fill(1.0);
        self.ended.subgradient.fill(-1.0);
        self.flow.subgradient[self.segments.flow_row(0, shop.start)] = 1.0;
        for ((product, segment), stage) in iproduct!(0..products, 0..orders).zip(&self.stages) {
            if let Some((operation, made)) = stage.pick {
                let siblings = &book.orders[book.operations[operation].order].operations;
                let share = 1.0 / siblings.len() as f64;
                siblings.iter().for_each(|&sibling| self.agree.subgradient[sibling * orders + segment] -= share);
                self.agree.subgradient[operation * orders + segment] += 1.0;
                self.picked.subgradient[operation] -= 1.0;
                self.filled.subgradient[segment] -= share;
                self.once.subgradient[operation * orders + made] += 1.0;
            }
            let cells = book.products[product].operations.iter().map(|&operation| operation * orders + segment);
            if stage.enters() {
                self.flow.subgradient[self.segments.flow_row(segment, stage.source)] -= 1.0;
                cells.clone().for_each(|cell| self.once.subgradient[cell] -= 1.0);
            }
            if stage.begins() {
                for cell in cells.filter(|&cell| self.multipliers.once[cell] > self.multipliers.once[cell - 1]) {
                    self.once.subgradient[cell] -= 1.0;
                    self.once.subgradient[cell - 1] += 1.0;
                }
            }
            self.flows.count(segment, product, stage);
            self.flow.subgradient[segment * products + product] += f64::from(stage.leaves());
            self.ended.subgradient[segment] += f64::from(stage.ends);
        }
        for (subtour, slope) in self.multipliers.subtours.iter().zip(&mut self.connected.subgradient) {
            let stages = self.stages[subtour.segment..].iter().step_by(orders).enumerate();
            *slope = stages.map(|(product, stage)| subtour.term(product, stage)).sum();
        }
    }

    /// Drops the subtour rows without a multiplier, and adds those that the window's average plans break.
    fn renew_subtours(&mut self, control: &Control) -> Result<(), Stopped> {
        let rows = self.multipliers.subtours.iter().cloned().zip(self.connected.values.iter().copied());
        let mut rows = rows.filter(|row| row.1 > 0.0).collect_vec();
        for subtour in self.flows.take_subtours(control)? {
            // More rows could make a sum of multipliers inexact.
            if rows.len() < self.stages.len() && rows.iter().all(|row| row.0 != subtour) {
                rows.push((subtour, 0.0));
            }
        }
        rows.sort_by_key(|row| row.0.segment);
        self.connected = MultiplierBlock::new(rows.len());
        self.connected.values = rows.iter().map(|row| row.1).collect();
        self.multipliers.subtours = rows.into_iter().map(|row| row.0).collect();
        Ok(())
    }
}
