//! Prices on the rows in whole numbers, and the bound that they prove in continuous time.
//!
//! A row has a price for each tick, which is constant within a slice. An event pays its cost, and for each of its terms the
//! price of all time from that term's moment on. Each event then takes its cheapest time by itself.

use itertools::Itertools;

use super::program::{Program, Term};
use crate::run::{Cost, MAX_COST};

/// Prices and values count in parts of a cost, of which this many make one.
pub const SCALE: i128 = 1_000_000_000_000;
/// No row's price of all time is higher, so that sums over millions of terms cannot overflow.
const DEAREST_ROW: f64 = 1e31;

/// The prices of one row.
pub struct Tariff {
    pub origin: Cost,
    pub width: Cost,
    /// By slice, for each tick of it.
    pub rates: Vec<i128>,
    /// By slice: the price of all time from its start on.
    remaining: Vec<i128>,
}

impl Tariff {
    /// Rounds the prices of whole slices. Whatever the floats hold, no rate is negative.
    pub(super) fn new(origin: Cost, width: Cost, slices: &[f32]) -> Self {
        let dearest = DEAREST_ROW / slices.len() as f64;
        let rate = |&price: &f32| ((f64::from(price) * SCALE as f64).clamp(0.0, dearest) / width as f64) as i128;
        let rates = slices.iter().map(rate).collect_vec();
        let mut remaining = vec![0; rates.len() + 1];
        for (slice, rate) in rates.iter().enumerate().rev() {
            remaining[slice] = remaining[slice + 1] + rate * i128::from(width);
        }
        Self { origin, width, rates, remaining }
    }

    /// The price of all time from `time` on.
    #[inline]
    pub fn from(&self, time: Cost) -> i128 {
        let since = (time - self.origin).max(0);
        let slice = (since / self.width) as usize;
        self.rates.get(slice).map_or(0, |rate| self.remaining[slice] - rate * i128::from(since % self.width))
    }

    fn rate(&self, slice: i64) -> i128 {
        usize::try_from(slice).ok().and_then(|slice| self.rates.get(slice)).copied().unwrap_or(0)
    }

    fn end(&self) -> Cost {
        self.origin + self.rates.len() as Cost * self.width
    }
}

/// The least that one event pays, by stretches of one slice's width from its earliest time on.
struct Payments {
    earliest: Cost,
    /// In this stretch or a later one, and in this stretch or an earlier one.
    from: Vec<i128>,
    until: Vec<i128>,
}

pub struct Prices {
    width: Cost,
    /// By row.
    pub tariffs: Vec<Tariff>,
    /// By event.
    payments: Vec<Payments>,
    /// The bound, times [`SCALE`].
    pub value: i128,
}

impl Prices {
    /// All `tariffs` have slices of this `width`.
    pub(super) fn new(program: &Program, width: Cost, tariffs: Vec<Tariff>) -> Self {
        let mut terms = vec![Vec::new(); program.events.len()];
        let mut value = 0;
        for (row, tariff) in program.rows.iter().zip(&tariffs) {
            value -= i128::from(row.capacity) * tariff.from(tariff.origin);
            row.terms.iter().for_each(|&term| terms[term.event].push((term, tariff)));
        }
        let mut payments = Vec::with_capacity(terms.len());
        for (event, terms) in terms.iter().enumerate() {
            let least = least_by_stretch(program, event, terms, width);
            let running_least = |least: &mut i128, &next: &i128| Some(next.min(*least)).inspect(|&it| *least = it);
            let mut from = least.iter().rev().scan(i128::MAX, running_least).collect_vec();
            from.reverse();
            value += from[0];
            let until = least.iter().scan(i128::MAX, running_least).collect();
            payments.push(Payments { earliest: program.events[event].earliest, from, until });
        }
        Self { width, tariffs, payments, value }
    }

    /// No more than `event` pays at any time from `time` on.
    #[inline]
    pub fn least_from(&self, event: usize, time: Cost) -> i128 {
        let payments = &self.payments[event];
        payments.from[self.stretch(payments, time)]
    }

    /// No more than `event` pays at any time up to `time`.
    #[inline]
    pub fn least_until(&self, event: usize, time: Cost) -> i128 {
        let payments = &self.payments[event];
        payments.until[self.stretch(payments, time)]
    }

    #[inline]
    fn stretch(&self, payments: &Payments, time: Cost) -> usize {
        (((time - payments.earliest).max(0) / self.width) as usize).min(payments.from.len() - 1)
    }
}

/// The least cost that is not below `value`, which counts in parts of [`SCALE`]; at least 0.
pub fn rounded_up(value: i128) -> Cost {
    ((value.max(0) + SCALE - 1) / SCALE).min(MAX_COST.into()) as Cost
}

/// The least payment of an event in each stretch. The last stretch has all later times too: no price is left there, and
/// the cost only grows. A payment is linear between the moments at which a term enters a slice or the cost bends.
fn least_by_stretch<'a>(program: &Program, event: usize, terms: &[(Term, &'a Tariff)], width: Cost) -> Vec<i128> {
    let event = program.events[event];
    let last = terms.iter().map(|(term, tariff)| tariff.end() - term.offset).fold(event.earliest, Cost::max);
    let last = last.min(event.latest).max(event.earliest);
    let prices = |time: Cost| -> i128 {
        terms.iter().map(|(term, tariff)| i128::from(term.sign) * tariff.from(time + term.offset)).sum()
    };
    // How far into each stretch a term enters its next slice, and its slice at the start of the first.
    let entry = |&(term, tariff): &(Term, &'a Tariff)| {
        let since = event.earliest + term.offset - tariff.origin;
        (width - since.rem_euclid(width), since.div_euclid(width), i128::from(term.sign), tariff)
    };
    let entries = terms.iter().map(entry).sorted_by_key(|entry| entry.0).collect_vec();
    let mut falling: i128 = entries.iter().map(|&(_, slice, sign, tariff)| sign * tariff.rate(slice)).sum();
    let (mut time, mut paid) = (event.earliest, prices(event.earliest));
    let mut by_stretch = Vec::new();
    for stretch in 0..=(last - event.earliest) / width {
        let (start, mut least) = (time, paid + SCALE * event.cost.at(time));
        let mut go_to = |next: Cost, falling: i128| {
            if next.min(last) > time {
                paid -= falling * i128::from(next.min(last) - time);
                time = next.min(last);
                least = least.min(paid + SCALE * event.cost.at(time));
            }
        };
        for &(ticks, slice, sign, tariff) in &entries {
            go_to(start + ticks, falling);
            falling += sign * (tariff.rate(slice + stretch + 1) - tariff.rate(slice + stretch));
        }
        go_to(start + width, falling);
        for bend in [event.cost.due, event.cost.due + 1].into_iter().filter(|bend| (start..time).contains(bend)) {
            least = least.min(prices(bend) + SCALE * event.cost.at(bend));
        }
        by_stretch.push(least);
    }
    by_stretch
}
