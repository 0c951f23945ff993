//! Maximum lateness and weighted throughput, as series of one decision problem: can these deadlines be met?
//!
//! Schedules are built from their start, and of two with the same operations and last product the
//! earlier one is kept. An operation that runs before a more urgent one of its product can move behind
//! that one, unless it is a visit of its own that bridges a long changeover.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::methods::beam_search::{DynamicProgram, Step, Visitor, Widening, beam_search};
use crate::methods::bit_set::BitSet;
use crate::problems::interleaved::bounds::Throughput;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run, Stopped};

/// Each width is tried on many targets, so narrower ones would only add searches that decide nothing.
const WIDENING: Widening = Widening { first: 16, factor: 4 };

/// Bisects between the bound and the best schedule, with ever wider beams up to `widest`. The run must have both.
pub fn least_lateness(shop: &Shop<'_>, widest: usize, run: &Run<Sequence>) -> Result<(), Stopped> {
    if widest < WIDENING.first {
        return Ok(());
    }
    let bridges = shop.bridges(run)?;
    let bisect = |width| {
        let meet = |lateness: Cost| {
            let deadlines = shop.book.orders.iter().map(|order| Some(order.due + lateness)).collect();
            run.poll().and_then(|()| DeadlineProgram::new(shop, &bridges, deadlines).decide(width, run))
        };
        let mut undecided = loop {
            let target = run.cutoff() - 1;
            match meet(target)? {
                Some(true) => {}
                Some(false) => {
                    run.raise_bound(target + 1);
                    return Ok(true);
                }
                None => break target,
            }
        };
        while let Some(bound) = run.bound().filter(|&bound| bound < undecided) {
            let target = bound + (undecided - bound) / 2;
            match meet(target)? {
                Some(false) => run.raise_bound(target + 1),
                _ => undecided = target.min(run.cutoff()),
            }
        }
        Ok(false)
    };
    WIDENING.run(widest, run, bisect).map(drop)
}

/// Branches on which orders are on time, heaviest for their work first. The run must have a schedule.
pub fn most_throughput(shop: &Shop<'_>, run: &Run<Sequence>) -> Result<(), Stopped> {
    let (bridges, relaxation, orders) = (shop.bridges(run)?, Throughput::new(shop, run), &shop.book.orders);
    let worth = |order: usize| (orders[order].weight as f64 / (shop.work[order] + 1) as f64).to_bits();
    let ranked = (0..orders.len()).sorted_by_key(|&order| Reverse(worth(order))).collect_vec();
    let branch = |width| {
        // The most weight in the branches that this width leaves undecided.
        let mut undecided = 0;
        let mut decided = vec![None; orders.len()];
        let mut branches = vec![(0, false), (0, true)];
        while let Some((depth, is_on_time)) = branches.pop() {
            run.poll()?;
            ranked[depth..].iter().for_each(|&order| decided[order] = None);
            decided[ranked[depth]] = Some(is_on_time);
            let beats = |weight: &Cost| *weight > undecided.max(-run.cutoff());
            let Some(weight) = relaxation.most_weight(&decided).filter(beats) else { continue };
            let is_leaf = depth + 1 == orders.len();
            if is_on_time || is_leaf {
                let deadlines = orders.iter().zip(&decided).map(|(order, &it)| (it == Some(true)).then_some(order.due));
                match DeadlineProgram::new(shop, &bridges, deadlines.collect()).decide(width, run)? {
                    Some(false) => continue,
                    None if is_leaf => undecided = weight,
                    _ => {}
                }
            }
            if !is_leaf {
                branches.extend([(depth + 1, false), (depth + 1, true)]);
            }
        }
        run.raise_bound(run.cutoff().min(-undecided));
        Ok(run.cutoff() <= -undecided)
    };
    WIDENING.run(usize::MAX, run, branch).map(drop)
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Head {
    done: BitSet,
    last: u32,
    /// If the last operation ran out of turn, the product before it.
    bridged: Option<u32>,
}

struct DeadlineProgram<'a> {
    shop: &'a Shop<'a>,
    bridges: &'a [bool],
    /// By order; `None` for one that may be late.
    deadlines: Vec<Option<Cost>>,
    /// The orders with deadlines, most urgent first.
    urgent: Vec<usize>,
    /// Each product's operations, most urgent first; those without a deadline come last, shortest first.
    queues: Vec<Vec<usize>>,
    is_counted: Vec<bool>,
}

impl<'a> DeadlineProgram<'a> {
    fn new(shop: &'a Shop<'a>, bridges: &'a [bool], deadlines: Vec<Option<Cost>>) -> Self {
        let urgent =
            (0..shop.orders()).filter(|&order| deadlines[order].is_some()).sorted_by_key(|&order| deadlines[order]);
        let urgency = |&operation: &usize| deadlines[shop.book.operations[operation].order].unwrap_or(Cost::MAX);
        let queues = shop.book.products.iter().map(|it| it.operations.iter().copied().sorted_by_key(urgency).collect());
        let (urgent, queues) = (urgent.collect(), queues.collect());
        Self { shop, bridges, deadlines, urgent, queues, is_counted: vec![false; shop.products()] }
    }

    /// Whether the deadlines can be met, in which case a schedule is offered; `None` if `width` is too small.
    fn decide(&mut self, width: usize, run: &Run<Sequence>) -> Result<Option<bool>, Stopped> {
        let operations = self.shop.operations();
        if self.urgent.is_empty() {
            return Ok(Some(true));
        }
        let root = Head { done: BitSet::empty(operations), last: self.shop.start as u32, bridged: None };
        let beam = beam_search(self, (root, 0), width, || 1, run)?;
        let Some(path) = beam.path else { return Ok(beam.is_complete.then_some(false)) };
        let place = |operation: &usize| path.partition_point(|head| !head.done.contains(*operation));
        run.offer((0..operations).sorted_by_cached_key(place).collect());
        Ok(Some(true))
    }

    /// The least lateness of the orders left, by their work and cheapest setups; `None` if none is left.
    fn lateness(&mut self, head: &Head, mut clock: Cost) -> Option<Cost> {
        self.is_counted.fill(false);
        self.is_counted[head.last as usize] = true;
        let mut worst = None;
        for &order in &self.urgent {
            for &operation in self.shop.book.orders[order].operations.iter().filter(|&&it| !head.done.contains(it)) {
                let operation = &self.shop.book.operations[operation];
                let is_counted = std::mem::replace(&mut self.is_counted[operation.product], true);
                clock += operation.time + if is_counted { 0 } else { self.shop.cheapest_entry[operation.product] };
                worst = worst.max(self.deadlines[order].map(|deadline| clock - deadline));
            }
        }
        worst
    }
}

impl DynamicProgram for DeadlineProgram<'_> {
    type State = Head;
    type Label = Cost;
    type Record = Head;

    fn depth(&self) -> usize {
        self.shop.operations()
    }

    fn record(state: Self::State, _: Cost) -> Self::Record {
        state
    }

    fn expand(&mut self, head: &Head, layer: usize, clock: Cost, visit: &mut Visitor<'_, Head>) -> Result<(), Stopped> {
        let (shop, last) = (self.shop, head.last as usize);
        for product in 0..shop.products() {
            if head.bridged.is_some_and(|from| !shop.is_bridge(from as usize, last, product)) {
                continue;
            }
            let may_bridge = (self.bridges[product] || !shop.can_revisit(product)) && product != last;
            let mut is_in_turn = true;
            for place in 0..self.queues[product].len() {
                let operation = self.queues[product][place];
                if head.done.contains(operation) {
                    continue;
                }
                let deadline = self.deadlines[shop.book.operations[operation].order];
                let is_bridge = !std::mem::take(&mut is_in_turn) || deadline.is_none();
                let useful = || (0..shop.products()).any(|to| shop.is_bridge(last, product, to));
                if is_bridge && !(may_bridge && useful()) {
                    break;
                }
                let value = clock + shop.changeover(last, product) + shop.book.operations[operation].time;
                let mut state =
                    Head { done: head.done.clone(), last: product as u32, bridged: is_bridge.then_some(head.last) };
                state.done.toggle(operation);
                let left = self.lateness(&state, value);
                // The first schedule found decides the problem, so its estimate ends the beam search.
                let estimate = match deadline.is_some_and(|deadline| value > deadline) {
                    true => Cost::MAX,
                    false => left.unwrap_or(Cost::MIN),
                };
                visit(Step { state, layer: layer + 1, label: value, estimate, is_last: left.is_none() })?;
                if deadline.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }
}
