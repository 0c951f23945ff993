//! Subgradient ascent with momentum on the multipliers that tie the products' walks together.

mod family;
mod resume;

use itertools::{Itertools, iproduct};

use self::family::{Family, whole};
pub(super) use self::resume::Snapshot;
use super::questions::Decision;
use super::subtours::Traffic;
use super::walk::{Stage, Walk};
use super::{Prices, Segments};
use crate::run::{Control, Cost, Stopped};

const FIRST_ROUND: usize = 250;
/// A round must also gain this part of the bound: with fine ticks, a vanishing gap could shrink for ever.
const LEAST_GAIN: f64 = 1e-4;
/// Where times lie far apart, rounds can gain a little for minutes. A search settles so few operations sooner.
const FEW_OPERATIONS: usize = 32;
const MOST_ROUNDS_FOR_FEW: u32 = 4;
/// Iterations over which the walks are averaged to find subtours.
const WINDOW: usize = 100;
/// What is left of the step's length at the end of a round, and at the start of the next.
const SHRINKAGE: (f64, f64) = (0.03, 0.7);

pub struct Ascent<'a> {
    pub(super) segments: &'a Segments<'a>,
    /// By operation and position: an order's products agree on its position.
    agree: Family,
    /// By operation: it is picked once.
    picked: Family,
    /// By position: one order takes it.
    filled: Family,
    /// By operation and segment: a stay makes it at most once.
    once: Family,
    /// By segment and product, or the start: it is left as often as changeovers come from it.
    flow: Family,
    /// By segment: one product ends it.
    ended: Family,
    /// By subtour of the prices.
    connected: Family,
    traffic: Traffic,
    prices: Prices,
    /// By product and segment.
    stages: Vec<Stage>,
    walk: Walk,
    best: (f64, Prices),
    rounds: u32,
}

impl<'a> Ascent<'a> {
    /// Starts from the multipliers that prove the shortest-work-first bound.
    pub fn new(segments: &'a Segments<'a>) -> Self {
        let shop = segments.shop;
        let (orders, products, operations) = (shop.orders(), shop.products(), shop.operations());
        let (mut agree, mut picked, mut filled) =
            (Family::new(operations * orders), Family::new(operations), Family::new(orders));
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
            once: Family::new(operations * orders),
            flow: Family::new(orders * products + 1),
            ended: Family::new(orders),
            connected: Family::default(),
            traffic: Traffic::new(orders, products),
            prices: Prices::default(),
            stages: vec![Stage::default(); products * orders],
            walk: Walk::default(),
            best: (f64::NEG_INFINITY, Prices::default()),
            rounds: 0,
        }
    }

    /// The prices of the best bound, once there is one.
    pub fn prices(&self) -> Option<&Prices> {
        self.best.0.is_finite().then_some(&self.best.1)
    }

    /// Runs rounds, each twice as long as the last, until one closes no more than the part `worthwhile` of the
    /// gap, which counts as a tenth of the bound at most. Bounds go to `control`.
    pub fn climb(&mut self, worthwhile: f64, control: &Control) -> Result<(), Stopped> {
        loop {
            let before = self.bound();
            let ended = self.round(control);
            control.raise_bound(self.bound());
            control.log(format!("segments: round {}, {} subtour rows", self.rounds, self.prices.subtours.len()));
            ended?;
            let gap = (control.cutoff() - before).min(before / 10) as f64;
            let is_enough = self.segments.shop.operations() <= FEW_OPERATIONS && self.rounds >= MOST_ROUNDS_FOR_FEW;
            if is_enough || (self.bound() - before) as f64 <= (worthwhile * gap).max(LEAST_GAIN * before as f64) {
                return Ok(());
            }
        }
    }

    fn bound(&self) -> Cost {
        self.segments.ticks(self.best.0)
    }

    /// Shortens the step geometrically, by the count of iterations or faster if time would run out.
    fn round(&mut self, control: &Control) -> Result<(), Stopped> {
        let iterations = FIRST_ROUND << self.rounds.min(20);
        let longest = self.segments.shop.typical_step() * self.segments.scale * SHRINKAGE.1.powi(self.rounds as i32);
        let time = control.time_left().as_secs_f64();
        self.rounds += 1;
        for iteration in 1..=iterations {
            control.poll()?;
            self.evaluate(&[]);
            let hurry = 2.0 * (1.0 - control.time_left().as_secs_f64() / time) - 1.0;
            self.step(longest * SHRINKAGE.0.powf((iteration as f64 / iterations as f64).max(hurry)));
            if iteration.is_multiple_of(WINDOW) {
                control.raise_bound(self.bound());
                self.renew_subtours(control)?;
            }
        }
        Ok(())
    }

    /// Finds the bound and the slopes at the current multipliers.
    fn evaluate(&mut self, decisions: &[Decision]) {
        self.set_prices();
        decisions.iter().for_each(|decision| decision.impose(self.segments.shop, &mut self.prices));
        let value = self.walk_all();
        if value > self.best.0 {
            self.best.0 = value;
            self.best.1.clone_from(&self.prices);
        }
        // An infinite value rules the decisions out, and leaves no walks.
        if value.is_finite() {
            self.measure_violations();
        }
    }

    /// The families' paces were chosen by experiment on the paper's recipe.
    fn step(&mut self, length: f64) {
        let most = self.segments.largest_price;
        self.picked.step(0.2 * length, -most, most);
        for equations in [&mut self.agree, &mut self.filled, &mut self.flow, &mut self.ended] {
            equations.step(length, -most, most);
        }
        for inequalities in [&mut self.once, &mut self.connected] {
            inequalities.step(0.5 * length, 0.0, most);
        }
    }

    fn set_prices(&mut self) {
        let Self { segments, prices, .. } = self;
        let (shop, orders) = (segments.shop, segments.shop.orders());
        prices.pick.clear();
        for (index, operation) in shop.book.operations.iter().enumerate() {
            let (share, picked) =
                (1.0 / shop.book.orders[operation.order].operations.len() as f64, self.picked.values[index]);
            let agree = self.agree.values[index * orders..].iter().zip(&self.filled.values);
            prices.pick.extend(agree.map(|(agree, filled)| whole(agree - picked - share * filled)));
        }
        let picked = |operations: &[usize]| whole(operations.iter().map(|&it| self.picked.values[it]).sum());
        prices.orders = shop.book.orders.iter().map(|order| picked(&order.operations)).collect();
        self.once.round_into(&mut prices.once);
        self.flow.round_into(&mut prices.flow);
        self.ended.round_into(&mut prices.ended);
        self.connected.round_into(&mut prices.connected);
        prices.set_tariffs(segments);
    }

    /// The Lagrangian bound under the current prices.
    fn walk_all(&mut self) -> f64 {
        let orders = self.segments.shop.orders();
        let mut value = self.prices.constant(self.segments, &(0..orders).collect_vec());
        for (product, stages) in self.stages.chunks_mut(orders).enumerate() {
            value += self.walk.cheapest(self.segments, &self.prices, product, stages);
        }
        value
    }

    fn measure_violations(&mut self) {
        let shop = self.segments.shop;
        let (book, orders, products) = (shop.book, shop.orders(), shop.products());
        self.picked.slopes.fill(1.0);
        self.filled.slopes.fill(1.0);
        self.ended.slopes.fill(-1.0);
        self.flow.slopes[self.segments.flow_row(0, shop.start)] = 1.0;
        for ((product, segment), stage) in iproduct!(0..products, 0..orders).zip(&self.stages) {
            if let Some((operation, made)) = stage.pick {
                let siblings = &book.orders[book.operations[operation].order].operations;
                let share = 1.0 / siblings.len() as f64;
                siblings.iter().for_each(|&sibling| self.agree.slopes[sibling * orders + segment] -= share);
                self.agree.slopes[operation * orders + segment] += 1.0;
                self.picked.slopes[operation] -= 1.0;
                self.filled.slopes[segment] -= share;
                self.once.slopes[operation * orders + made] += 1.0;
            }
            let cells = book.products[product].operations.iter().map(|&operation| operation * orders + segment);
            if stage.enters() {
                self.flow.slopes[self.segments.flow_row(segment, stage.source)] -= 1.0;
                cells.clone().for_each(|cell| self.once.slopes[cell] -= 1.0);
            }
            if stage.begins() {
                for cell in cells.filter(|&cell| self.prices.once[cell] > self.prices.once[cell - 1]) {
                    self.once.slopes[cell] -= 1.0;
                    self.once.slopes[cell - 1] += 1.0;
                }
            }
            self.traffic.count(segment, product, stage);
            self.flow.slopes[segment * products + product] += f64::from(stage.leaves());
            self.ended.slopes[segment] += f64::from(stage.ends);
        }
        for (subtour, slope) in self.prices.subtours.iter().zip(&mut self.connected.slopes) {
            let stages = self.stages[subtour.segment..].iter().step_by(orders).enumerate();
            *slope = stages.map(|(product, stage)| subtour.term(product, stage)).sum();
        }
    }

    /// Drops the subtour rows without a price, and adds those that the window's average walks break.
    fn renew_subtours(&mut self, control: &Control) -> Result<(), Stopped> {
        let rows = self.prices.subtours.iter().cloned().zip(self.connected.values.iter().copied());
        let mut rows = rows.filter(|row| row.1 > 0.0).collect_vec();
        for subtour in self.traffic.take_subtours(control)? {
            // More rows could make a sum of prices inexact.
            if rows.len() < self.stages.len() && rows.iter().all(|row| row.0 != subtour) {
                rows.push((subtour, 0.0));
            }
        }
        rows.sort_by_key(|row| row.0.segment);
        self.connected = Family::new(rows.len());
        self.connected.values = rows.iter().map(|row| row.1).collect();
        self.prices.subtours = rows.into_iter().map(|row| row.0).collect();
        Ok(())
    }
}
