//! Subgradient ascent with momentum on the multipliers that tie the products' walks together.

use itertools::{Itertools, iproduct};

use super::walk::{Presence, Stage, Walk};
use super::{Prices, Segments, Tariff};
use crate::problems::interleaved::network::Network;
use crate::run::{Control, Cost, Stopped};

const FIRST_ROUND: usize = 250;
/// Iterations over which the walks are averaged to find subtours.
const WINDOW: usize = 100;
pub fn knob(name: &str, default: f64) -> f64 { std::env::var(name).map_or(default, |text| text.parse().unwrap()) }

/// The multipliers of one family of rows.
#[derive(Default)]
struct Family {
    values: Vec<f64>,
    /// The rows' violations under the latest walks.
    slopes: Vec<f64>,
    momentum: Vec<f64>,
}

impl Family {
    fn new(count: usize) -> Self {
        Self { values: vec![0.0; count], slopes: vec![0.0; count], momentum: vec![0.0; count] }
    }

    fn step(&mut self, length: f64, inertia: f64, least: f64, most: f64) {
        for ((value, slope), momentum) in self.values.iter_mut().zip(&mut self.slopes).zip(&mut self.momentum) {
            // The tiny term keeps a fading momentum clear of subnormal numbers, which are slow.
            *momentum = inertia * *momentum + (1.0 - inertia) * std::mem::take(slope) + 1e-30;
            *value = (*value + length * *momentum).clamp(least, most);
        }
    }
}

/// In `segment`, `product` can only arrive if the path enters the set `inside` or begins there.
#[derive(PartialEq)]
struct Subtour {
    segment: usize,
    product: usize,
    inside: Vec<bool>,
}

pub struct Ascent<'a> {
    segments: &'a Segments<'a>,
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
    connected: Family,
    subtours: Vec<Subtour>,
    /// By segment, source and product: changeovers in this window. A product's own entry counts its arrivals.
    traffic: Vec<f64>,
    /// By segment and product: how often it began the segment in this window.
    beginnings: Vec<f64>,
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
        let (mut agree, mut picked, mut filled) = (Family::new(operations * orders), Family::new(operations), Family::new(orders));
        let mut earlier = 0.0;
        for (position, order) in (0..orders).sorted_by_key(|&order| shop.work[order]).enumerate() {
            let own = &shop.book.orders[order].operations;
            let (work, count) = (own.iter().map(|&it| segments.times[it]).sum::<f64>(), own.len() as f64);
            for (&operation, other) in iproduct!(own, 0..orders) {
                agree.values[operation * orders + other] = (work / count - segments.times[operation]) * segments.weight(other);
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
            flow: Family::new(orders * (products + 1)),
            ended: Family::new(orders),
            connected: Family::default(),
            subtours: Vec::new(),
            traffic: vec![0.0; orders * (products + 1) * products],
            beginnings: vec![0.0; orders * products],
            prices: Prices::default(),
            stages: vec![Stage::default(); products * orders],
            walk: Walk::default(),
            best: (f64::NEG_INFINITY, Prices::default()),
            rounds: 0,
        }
    }

    /// The prices of the best bound. A round must have ended.
    pub fn prices(&self) -> &Prices {
        &self.best.1
    }

    /// Runs rounds, each twice as long as the last, until one closes less than the part `worthwhile` of
    /// the gap or gains less than a tenth of that part of the bound. Bounds go to `control`.
    pub fn climb(&mut self, worthwhile: f64, control: &Control) -> Result<(), Stopped> {
        loop {
            let before = self.bound();
            let ended = self.round(control);
            control.raise_bound(self.bound());
            control.log(format!("segments: round {}, bound {}, {} subtours, {:?}", self.rounds, self.bound(), self.subtours.len(), control.time_left()));
            ended?;
            let gap = (control.cutoff() - before).min(before / 10) as f64;
            if (self.bound() - before) as f64 <= worthwhile * gap {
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
        let longest = knob("A", 1.0) * self.segments.shop.typical_step() * self.segments.scale * knob("D", 0.7).powi(self.rounds as i32);
        let (time, fall) = (control.time_left().as_secs_f64(), knob("F", 0.03));
        let (inertia, a, b, c, d) = (knob("I", 0.8), knob("KA", 1.0), knob("KP", 0.2), knob("KO", 0.5), knob("KF", 1.0));
        let cuts = knob("KC", 0.5);
        self.rounds += 1;
        for iteration in 1..=iterations {
            control.poll()?;
            self.set_prices();
            let value = self.walk_all();
            if value > self.best.0 {
                self.best.0 = value;
                self.best.1.clone_from(&self.prices);
            }
            self.measure_violations();
            let hurry = 2.0 * (1.0 - control.time_left().as_secs_f64() / time) - 1.0;
            let length = longest * fall.powf((iteration as f64 / iterations as f64).max(hurry));
            let most = self.segments.largest_price;
            self.agree.step(a * length, inertia, -most, most);
            self.picked.step(b * length, inertia, -most, most);
            self.filled.step(length, inertia, -most, most);
            self.once.step(c * length, inertia, 0.0, most);
            self.flow.step(d * length, inertia, -most, most);
            self.ended.step(d * length, inertia, -most, most);
            self.connected.step(cuts * length, inertia, 0.0, most);
            if iteration.is_multiple_of(WINDOW) {
                control.raise_bound(self.bound());
                self.renew_subtours(control)?;
            }
        }
        Ok(())
    }

    fn set_prices(&mut self) {
        let Self { segments, prices, .. } = self;
        let (shop, orders, products) = (segments.shop, segments.shop.orders(), segments.shop.products());
        prices.pick.clear();
        for (index, operation) in shop.book.operations.iter().enumerate() {
            let (share, picked) = (1.0 / shop.book.orders[operation.order].operations.len() as f64, self.picked.values[index]);
            let agree = self.agree.values[index * orders..].iter().zip(&self.filled.values);
            prices.pick.extend(agree.map(|(agree, filled)| whole(agree - picked - share * filled)));
        }
        prices.once.clear();
        prices.once.extend(self.once.values.iter().map(|&value| whole(value)));
        let picked = |operations: &[usize]| whole(operations.iter().map(|&it| self.picked.values[it]).sum());
        prices.orders = shop.book.orders.iter().map(|order| picked(&order.operations)).collect();
        prices.constants = self.ended.values.iter().map(|&value| -whole(value)).collect();
        prices.constants[0] += whole(self.flow.values[products]);

        prices.tariffs.clear();
        let (mut arcs, mut subtours) = (Vec::new(), self.subtours.iter().zip(&self.connected.values).peekable());
        for (segment, flow) in self.flow.values.chunks(products + 1).enumerate() {
            let end = whole(self.ended.values[segment]);
            let tariff = |&leave: &f64| Tariff { enter: f64::INFINITY, leave: whole(leave), end, ..Tariff::default() };
            prices.tariffs.extend(flow[..products].iter().map(tariff));
            let tariffs = &mut prices.tariffs[segment * products..];
            arcs.clear();
            for (row, &leave) in segments.distances.chunks(products).zip(flow).take(products + usize::from(segment == 0)) {
                arcs.extend(row.iter().map(|distance| distance * segments.weight(segment) - whole(leave)));
            }
            while let Some((subtour, &price)) = subtours.next_if(|(subtour, _)| subtour.segment == segment) {
                let price = whole(price);
                tariffs[subtour.product].arrive += price;
                for to in (0..products).filter(|&to| price > 0.0 && subtour.inside[to]) {
                    tariffs[to].begin -= if to == subtour.product { 0.0 } else { price };
                    let column = arcs[to..].iter_mut().step_by(products).zip(&subtour.inside);
                    column.for_each(|(arc, &is_inside)| *arc -= if is_inside { 0.0 } else { price });
                }
            }
            for (from, row) in arcs.chunks(products).enumerate() {
                for (to, (tariff, &arc)) in tariffs.iter_mut().zip(row).enumerate() {
                    if arc < tariff.enter && from != to {
                        (tariff.enter, tariff.source) = (arc, from);
                    }
                }
            }
        }
    }

    /// The Lagrangian bound under the current prices.
    fn walk_all(&mut self) -> f64 {
        let (book, orders) = (self.segments.shop.book, self.segments.shop.orders());
        let mut value = self.prices.constant(self.segments, &(0..orders).collect_vec());
        for (product, stages) in self.stages.chunks_mut(orders).enumerate() {
            let members = &book.products[product].operations;
            self.walk.solve(self.segments, &self.prices, product, members, orders);
            value += self.walk.trace(&self.prices, members, stages);
        }
        value
    }

    fn measure_violations(&mut self) {
        let shop = self.segments.shop;
        let (book, orders, products) = (shop.book, shop.orders(), shop.products());
        self.picked.slopes.fill(1.0);
        self.filled.slopes.fill(1.0);
        self.ended.slopes.fill(-1.0);
        self.flow.slopes[products] = 1.0;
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
                let source = self.prices.tariffs[segment * products + product].source;
                self.flow.slopes[segment * (products + 1) + source] -= 1.0;
                self.traffic[(segment * (products + 1) + source) * products + product] += 1.0;
                self.traffic[(segment * (products + 1) + product) * products + product] += f64::from(!stage.begins());
                cells.clone().for_each(|cell| self.once.slopes[cell] -= 1.0);
            }
            if stage.begins() {
                self.beginnings[segment * products + product] += 1.0;
                for cell in cells.filter(|&cell| self.prices.once[cell] > self.prices.once[cell - 1]) {
                    self.once.slopes[cell] -= 1.0;
                    self.once.slopes[cell - 1] += 1.0;
                }
            }
            self.flow.slopes[segment * (products + 1) + product] += f64::from(stage.leaves());
            self.ended.slopes[segment] += f64::from(stage.ends);
        }
        for (&Subtour { segment, product, ref inside }, slope) in self.subtours.iter().zip(&mut self.connected.slopes) {
            *slope = f64::from(self.stages[product * orders + segment].presence == Some(Presence::Entered));
            for other in (0..products).filter(|&other| inside[other]) {
                let (stage, source) = (self.stages[other * orders + segment], self.prices.tariffs[segment * products + other].source);
                *slope -= f64::from(stage.enters() && !inside[source]) + f64::from(stage.begins() && other != product);
            }
        }
    }

    /// Drops the subtour rows without a price, and adds those that the window's average walks break.
    fn renew_subtours(&mut self, control: &Control) -> Result<(), Stopped> {
        let (orders, products) = (self.segments.shop.orders(), self.segments.shop.products());
        let mut rows = self.subtours.drain(..).zip(self.connected.values.drain(..)).filter(|row| row.1 > 0.0).collect_vec();
        for (segment, traffic) in self.traffic.chunks((products + 1) * products).enumerate() {
            control.poll()?;
            let arcs = iproduct!(0..=products, 0..products).zip(traffic).map(|((from, to), &count)| (from, to, count));
            let begun = self.beginnings[segment * products..][..products].iter().enumerate();
            let network = Network::new(products + 1, arcs.chain(begun.map(|(to, &count)| (products, to, count))));
            let mut is_covered = vec![false; products];
            for product in 0..products {
                let present = traffic[product * products + product] + self.beginnings[segment * products + product];
                let demand = if is_covered[product] { 0.0 } else { 0.9 * present - 1.0 };
                let Some(inside) = network.starved_set(products, product, demand) else { continue };
                is_covered.iter_mut().zip(&inside).for_each(|(is_covered, is_inside)| *is_covered |= is_inside);
                let subtour = Subtour { segment, product, inside };
                if rows.len() < orders * products && rows.iter().all(|row| row.0 != subtour) {
                    rows.push((subtour, 0.0));
                }
            }
        }
        rows.sort_by_key(|row| row.0.segment);
        self.connected = Family::new(rows.len());
        (self.subtours, self.connected.values) = rows.into_iter().unzip();
        self.traffic.fill(0.0);
        self.beginnings.fill(0.0);
        Ok(())
    }
}

/// The nearest whole number to a value below 2^51, without a call into the maths library.
#[inline]
fn whole(value: f64) -> f64 {
    const SHIFT: f64 = (3_u64 << 51) as f64;
    (value + SHIFT) - SHIFT
}
