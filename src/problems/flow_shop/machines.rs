//! A bound for any set of orders, from a mean of the two machines.

use itertools::Itertools;

use super::shop::Shop;
use crate::problems::order_book::single_machine::by_ratio;
use crate::run::Cost;

/// Machine 1 has `0..=PARTS` parts of the mean, and machine 2 the rest. So many times a horizon still fit a [`Cost`].
pub const PARTS: Cost = 8;

/// An order is complete no sooner than the work of it and all earlier orders on machine 1, plus its shortest sublot on
/// machine 2; nor than the least run-in plus that work on machine 2. So it is complete no sooner than any mean of the
/// two, whose weighted sum is least by Smith's rule.
pub struct Machines {
    /// For each mean, the orders by Smith's rule.
    queues: Vec<Vec<Load>>,
    run_in: Cost,
}

#[derive(Clone, Copy)]
struct Load {
    order: usize,
    weight: Cost,
    /// Its sublots and an equal share of their setups, on each machine.
    work: [Cost; 2],
    run_out: Cost,
}

impl Machines {
    pub fn new(shop: &Shop<'_>) -> Self {
        let load = |(order, lines): (usize, &Vec<(usize, usize)>)| {
            let mut load = Load { order, weight: shop.book.orders[order].weight, work: [0, 0], run_out: Cost::MAX };
            for &(lot, place) in lines {
                let (lot, sublot) = (&shop.lots[lot], shop.lots[lot].sublots[place]);
                let shares = lot.setups.map(|setup| setup / lot.sublots.len() as Cost);
                load.work[0] += shares[0] + sublot.time;
                load.work[1] += shares[1] + sublot.second_time;
                load.run_out = load.run_out.min(sublot.second_time);
            }
            load
        };
        let loads = shop.orders.iter().enumerate().map(load).collect_vec();
        let queue = |parts: Cost| {
            let job = |load: &Load| (blend(parts, load.work), load.weight);
            loads.iter().copied().sorted_by(|a, b| by_ratio(job(a), job(b))).collect()
        };
        Self { queues: (0..=PARTS).map(queue).collect(), run_in: shop.least_run_in() }
    }

    pub fn bound(&self, includes: impl Fn(usize) -> bool) -> Cost {
        let total = |(queue, parts): (&Vec<Load>, Cost)| {
            let (mut clocks, mut totals) = ([0, self.run_in], [0, 0]);
            for load in queue.iter().filter(|load| includes(load.order)) {
                clocks = [clocks[0] + load.work[0], clocks[1] + load.work[1]];
                totals = [totals[0] + load.weight * (clocks[0] + load.run_out), totals[1] + load.weight * clocks[1]];
            }
            blend(parts, totals)
        };
        (self.queues.iter().zip(0..).map(total).max().unwrap_or(0) + PARTS - 1) / PARTS
    }
}

pub fn blend(parts: Cost, [first, second]: [Cost; 2]) -> Cost {
    parts * first + (PARTS - parts) * second
}
