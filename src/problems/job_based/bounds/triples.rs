//! A bound for books whose orders want few lots each: of any three lots, only one can be last.
//!
//! An order waits for a foreign lot unless that lot follows all of the order's own, and so follows any
//! two of them. Spreading the foreign lot's length over those pairs leaves costs on triples of lots.
//! Each triple then picks its cheapest of six orders alone, while prices on its three pairs, which
//! cancel over all triples, pull the triples towards agreeing. Floats only choose the spread and the
//! prices; the bound is added up in integers.

use itertools::Itertools;

use super::own_lots;
use crate::problems::job_based::lots::Lots;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run};

const ROUNDS: usize = 400;
/// The last round's temperature over the first's.
const COOLING: f32 = 0.012;
/// A triple's three prices move at once, and overshoot if each goes more than a third of its way.
const DAMPING: f32 = 0.3;
const MOST_TRIPLES: usize = 3_000_000;
const MOST_SHARES: usize = 12_000_000;
/// An order's waiting is spread over the pairs of this many of its lots, the longest.
const MOST_LOTS_AN_ORDER: usize = 6;
/// The sum is made in units of one part in this of the total length.
const PARTS: f64 = (1_u64 << 40) as f64;

/// The six orders of a triple's lots 0, 1, 2: which is last, and whether pair (0,1), (0,2), (1,2) is in order.
const ORDERS: [(usize, [bool; 3]); 6] = [
    (2, [true, true, true]),
    (2, [false, true, true]),
    (1, [true, true, false]),
    (1, [true, false, false]),
    (0, [false, false, true]),
    (0, [false, false, false]),
];

#[derive(Clone, Default)]
struct Triple {
    /// Its three pairs, as indices.
    pairs: [u32; 3],
    /// What is saved if each of its lots is last.
    saving: [f32; 3],
    /// What each pair costs here if it is in order.
    price: [f32; 3],
    /// Under the smoothed choice: how likely each lot is last, and each pair's cost of being in order.
    last: [f32; 3],
    reluctance: [f32; 3],
}

/// One order's wait for one foreign lot, which is spread over `shares[start..end]`.
struct Wait {
    lot: usize,
    start: usize,
    end: usize,
}

/// The part of a wait that is saved if lot `slot` of `triple` is its last.
struct Share {
    triple: u32,
    slot: u8,
    fraction: f32,
}

/// Lengths are fractions of the total length here.
struct Relaxation<'a> {
    lots: &'a Lots<'a>,
    lengths: Vec<f32>,
    triples: Vec<Triple>,
    waits: Vec<Wait>,
    shares: Vec<Share>,
    /// By pair of lots: the waits of one-lot orders if the pair is in order, and if not.
    single_waits: Vec<[Cost; 2]>,
}

/// Raises the bound, unless the book is too large for it.
pub fn raise(lots: &Lots<'_>, run: &Run<Sequence>) {
    let Some(mut relaxation) = Relaxation::new(lots, run) else { return };
    let count = lots.lots.len() as f32;
    let mean_saving = relaxation.waits.iter().map(|wait| relaxation.lengths[wait.lot]).sum::<f32>() / count.powi(3);
    let hottest = mean_saving.max(5e-4 / count / count);
    for round in 1..=ROUNDS {
        if run.should_stop() {
            break;
        }
        let temperature = hottest * COOLING.powf(round as f32 / ROUNDS as f32);
        relaxation.smooth(temperature);
        relaxation.move_prices();
        relaxation.move_shares(temperature);
        if round % 20 == 0 {
            run.raise_bound(relaxation.bound());
        }
    }
}

impl<'a> Relaxation<'a> {
    fn new(lots: &'a Lots<'a>, run: &Run<Sequence>) -> Option<Self> {
        let (book, count) = (lots.book, lots.lots.len());
        let triples = count.checked_pow(3)? / 6;
        let pairs_of = |own: usize| own.min(MOST_LOTS_AN_ORDER) * (own.min(MOST_LOTS_AN_ORDER) - 1) / 2;
        let shares: usize =
            book.orders.iter().map(|it| pairs_of(it.operations.len()) * (count - it.operations.len())).sum();
        let bytes = triples.saturating_mul(100).saturating_add(shares * 70);
        if count < 3 || book.horizon == 0 || triples > MOST_TRIPLES || shares > MOST_SHARES || bytes > run.memory_left()
        {
            return None;
        }
        // Sorted indices `a < b < c` are numbered in colexicographic order.
        let pair = |a: usize, b: usize| b * (b - 1) / 2 + a;
        let triple = |[a, b, c]: [usize; 3]| c * (c - 1) * (c - 2) / 6 + pair(a, b);
        let mut relaxation = Self {
            lots,
            lengths: lots.lots.iter().map(|lot| (lot.length as f64 / book.horizon as f64) as f32).collect(),
            triples: vec![Triple::default(); triple([0, 1, count])],
            waits: Vec::new(),
            shares: Vec::new(),
            single_waits: vec![[0; 2]; pair(0, count)],
        };
        for [a, b, c] in (0..count).array_combinations() {
            relaxation.triples[triple([a, b, c])].pairs = [pair(a, b), pair(a, c), pair(b, c)].map(|pair| pair as u32);
        }
        for order in 0..book.orders.len() {
            run.poll().ok()?;
            let own = book.lines(order).map(|line| line.product).sorted_by_key(|&lot| -lots.lots[lot].length);
            let own: Vec<usize> = own.take(MOST_LOTS_AN_ORDER).collect();
            for lot in (0..count).filter(|&lot| book.operation(order, lot).is_none()) {
                if let [only] = own[..] {
                    relaxation.single_waits[pair(lot.min(only), lot.max(only))][usize::from(only < lot)] +=
                        lots.lots[lot].length;
                    continue;
                }
                let start = relaxation.shares.len();
                relaxation.shares.extend(own.iter().array_combinations().map(|[&a, &b]| {
                    let mut three = [a, b, lot];
                    three.sort_unstable();
                    let slot = u8::from(a < lot) + u8::from(b < lot);
                    Share { triple: triple(three) as u32, slot, fraction: 1.0 / pairs_of(own.len()) as f32 }
                }));
                relaxation.waits.push(Wait { lot, start, end: relaxation.shares.len() });
            }
        }
        Some(relaxation)
    }

    /// Lets each triple choose its order by Boltzmann's distribution.
    fn smooth(&mut self, temperature: f32) {
        self.triples.iter_mut().for_each(|triple| triple.saving = [0.0; 3]);
        for wait in &self.waits {
            for share in &self.shares[wait.start..wait.end] {
                self.triples[share.triple as usize].saving[usize::from(share.slot)] +=
                    share.fraction * self.lengths[wait.lot];
            }
        }
        for triple in &mut self.triples {
            let costs = order_costs(triple.saving, triple.price);
            let least = costs.into_iter().fold(f32::INFINITY, f32::min);
            let odds = costs.map(|cost| ((least - cost) / temperature).max(-60.0).exp());
            let total: f32 = odds.iter().sum();
            triple.last = [odds[4] + odds[5], odds[2] + odds[3], odds[0] + odds[1]].map(|odds| odds / total);
            triple.reluctance = std::array::from_fn(|pair| {
                let odds_of = |in_order: bool| {
                    (0..6).filter(|&at| ORDERS[at].1[pair] == in_order).map(|at| odds[at]).sum::<f32>()
                };
                temperature * (odds_of(false) / odds_of(true)).ln()
            });
        }
    }

    /// Moves each pair's prices towards making all its triples equally reluctant. They add up to what
    /// the pair's being in order costs the one-lot orders.
    fn move_prices(&mut self) {
        let horizon = self.lots.book.horizon as f32;
        let mut sums: Vec<f32> = self.single_waits.iter().map(|&[yes, no]| (yes - no) as f32 / horizon).collect();
        for triple in &self.triples {
            (0..3).for_each(|at| sums[triple.pairs[at] as usize] += triple.reluctance[at] - triple.price[at]);
        }
        let triples_a_pair = (self.lots.lots.len() - 2) as f32;
        for triple in &mut self.triples {
            for at in 0..3 {
                triple.price[at] +=
                    DAMPING * (sums[triple.pairs[at] as usize] / triples_a_pair - triple.reluctance[at]);
            }
        }
    }

    /// Moves each wait towards the triples in which it is least likely to be saved.
    fn move_shares(&mut self, temperature: f32) {
        for wait in self.waits.iter().filter(|wait| wait.end - wait.start > 1) {
            let shares = &mut self.shares[wait.start..wait.end];
            let rate = (0.4 * temperature * shares.len() as f32 / self.lengths[wait.lot]).min(1.0) * 4.0;
            for share in shares.iter_mut() {
                let last = self.triples[share.triple as usize].last[usize::from(share.slot)];
                share.fraction = share.fraction / (1.0 + rate * last) + 1e-6;
            }
            let sum: f32 = shares.iter().map(|share| share.fraction).sum();
            shares.iter_mut().for_each(|share| share.fraction /= sum);
        }
    }

    /// The bound for the present shares and prices, whatever they are.
    fn bound(&self) -> Cost {
        let scale = (PARTS / self.lots.book.horizon as f64).ceil() as i128;
        let mut savings = vec![[0_i128; 3]; self.triples.len()];
        let mut total = i128::from(own_lots(self.lots)) * scale;
        for wait in &self.waits {
            let whole = i128::from(self.lots.lots[wait.lot].length) * scale;
            let mut left = whole;
            for share in &self.shares[wait.start..wait.end] {
                let part = i128::from((f64::from(share.fraction) * whole as f64) as i64).clamp(0, left);
                savings[share.triple as usize][usize::from(share.slot)] += part;
                (total, left) = (total + part, left - part);
            }
        }
        let mut pair_costs: Vec<[i128; 2]> =
            self.single_waits.iter().map(|waits| waits.map(|it| i128::from(it) * scale)).collect();
        let unit = self.lots.book.horizon as f64 * scale as f64;
        for (triple, saving) in self.triples.iter().zip(savings) {
            let price = triple.price.map(|price| i128::from((f64::from(price) * unit) as i64));
            (0..3).for_each(|at| pair_costs[triple.pairs[at] as usize][0] -= price[at]);
            total += order_costs(saving, price).into_iter().min().unwrap_or(0);
        }
        total += pair_costs.into_iter().map(|[yes, no]| yes.min(no)).sum::<i128>();
        ((total.max(0) + scale - 1) / scale) as Cost
    }
}

fn order_costs<T: Copy + std::iter::Sum + std::ops::Sub<Output = T>>(saving: [T; 3], price: [T; 3]) -> [T; 6] {
    ORDERS
        .map(|(last, in_order)| (0..3).filter(|&pair| in_order[pair]).map(|pair| price[pair]).sum::<T>() - saving[last])
}
