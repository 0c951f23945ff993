//! Weighted or total completion by schedules built from their end, pruned by the segment bound.
//!
//! Time delays the orders that complete in the tail, so costs add up without a clock. An operation of
//! such an order is *pending*. Moving it to a later visit of its product loses nothing, unless it is a
//! visit of its own that bridges a long changeover. So a visit takes all pending operations of its
//! product, but for those that it *reserves* as bridges.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::methods::beam_search::{DynamicProgram, Step, Visitor, Widening, beam_search};
use crate::methods::bit_set::BitSet;
use crate::problems::interleaved::bounds::SmithBound;
use crate::problems::interleaved::segments::{HeadBound, Multipliers, Segments};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run, Stopped};

/// The nodes of the tree take only the first two widths.
const WIDENING: Widening = Widening { first: 4, factor: 4 };

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Tail {
    /// The operations placed; after them, if there are bridges, those reserved.
    marks: BitSet,
    /// The first product; the changeover into it is not paid yet.
    first: u32,
    /// If the first visit is a bridge, the product that it leads to.
    bridged: Option<u32>,
}

/// Multipliers that bound the heads of the schedules searched.
pub type DualSolution<'a> = Option<(&'a Segments<'a>, &'a Multipliers)>;

pub struct BackwardProgram<'a> {
    shop: &'a Shop<'a>,
    bridges: Vec<bool>,
    duals: DualSolution<'a>,
    /// Whether an order may complete at a position.
    allows: &'a dyn Fn(usize, usize) -> bool,
    /// By the set of orders that complete in the tail.
    head_bounds: FxHashMap<BitSet, HeadBound>,
    cache_room: usize,
    /// Without duals, the weaker bound that takes their place.
    smith: Option<SmithBound>,
}

/// What follows from the operations placed.
#[derive(Clone)]
struct TailSummary {
    open: BitSet,
    /// The weight of the open orders.
    delayed: Cost,
    pending: Vec<Option<Cost>>,
    layer: usize,
    value: Cost,
}

impl<'a> BackwardProgram<'a> {
    pub fn new(
        shop: &'a Shop<'a>,
        bridges: Vec<bool>,
        duals: DualSolution<'a>,
        allows: &'a dyn Fn(usize, usize) -> bool,
        run: &Run<Sequence>,
    ) -> Self {
        let smith = duals.is_none().then(|| SmithBound::new(shop, run));
        Self {
            shop,
            bridges,
            duals,
            allows,
            head_bounds: FxHashMap::default(),
            cache_room: run.memory_left() / 8,
            smith,
        }
    }

    /// Runs ever wider beams, up to `widest`, and tells `proved` each bound on the schedules searched. Returns
    /// whether a beam search dropped nothing.
    pub fn widen(&mut self, widest: usize, run: &Run<Sequence>, mut proved: impl FnMut(Cost)) -> Result<bool, Stopped> {
        let (operations, mut limit) = (self.shop.operations(), Cost::MAX);
        let marks = BitSet::empty(operations * (1 + usize::from(self.bridges.contains(&true))));
        let root = Tail { marks, first: self.shop.start as u32, bridged: None };
        WIDENING.run(widest, run, |width| {
            let beam = beam_search(self, (root.clone(), 0), width, || limit.min(run.cutoff()), run)?;
            if let Some(path) = &beam.path {
                let placed = |[later, earlier]: [&Tail; 2]| {
                    (0..operations).filter(|&it| earlier.marks.contains(it) && !later.marks.contains(it)).collect_vec()
                };
                let sequence = path.array_windows().rev().flat_map(|pair| placed(pair.each_ref())).collect_vec();
                limit = self.shop.score(&sequence, &mut vec![0; self.shop.orders()]).cost;
                run.offer(sequence);
            }
            proved(beam.bound);
            Ok(beam.is_complete)
        })
    }

    fn is_reserved(&self, tail: &Tail, operation: usize) -> bool {
        self.bridges[self.shop.book.operations[operation].product]
            && tail.marks.contains(self.shop.operations() + operation)
    }

    fn summary(&self, tail: &Tail, layer: usize, value: Cost) -> TailSummary {
        let shop = self.shop;
        let mut summary = TailSummary {
            open: BitSet::empty(shop.orders()),
            delayed: 0,
            pending: vec![None; shop.products()],
            layer,
            value,
        };
        for (index, order) in shop.book.orders.iter().enumerate() {
            if order.operations.iter().any(|&operation| tail.marks.contains(operation)) {
                self.open(index, tail, &mut summary);
            }
        }
        summary
    }

    fn open(&self, order: usize, tail: &Tail, summary: &mut TailSummary) {
        summary.open.toggle(order);
        summary.delayed += self.shop.book.orders[order].weight;
        for &operation in self.shop.book.orders[order].operations.iter().filter(|&&it| !tail.marks.contains(it)) {
            let operation = self.shop.book.operations[operation];
            *summary.pending[operation.product].get_or_insert(0) += operation.time;
        }
    }

    /// Each way to complete one more order at the head of the first visit.
    fn complete_orders(
        &mut self,
        tail: &Tail,
        summary: &TailSummary,
        visit: &mut Visitor<'_, Tail>,
    ) -> Result<(), Stopped> {
        let book = self.shop.book;
        let unopened = book.orders.len() - summary.open.count() as usize;
        for &operation in &book.products[tail.first as usize].operations {
            let order = book.operations[operation].order;
            if !summary.open.contains(order) && (self.allows)(order, unopened - 1) {
                let (mut tail, mut summary) = (tail.clone(), summary.clone());
                tail.marks.toggle(operation);
                self.open(order, &tail, &mut summary);
                summary.layer += 1;
                summary.value += summary.delayed * book.operations[operation].time;
                self.emit(tail, &summary, visit)?;
            }
        }
        Ok(())
    }

    /// Each way to begin a visit to the first product of `tail`, whose operations are not placed yet.
    fn begin_visit(
        &mut self,
        tail: &Tail,
        from: u32,
        summary: &TailSummary,
        visit: &mut Visitor<'_, Tail>,
    ) -> Result<(), Stopped> {
        let (book, product, count) = (self.shop.book, tail.first as usize, self.shop.operations());
        let waiting = book.products[product].operations.iter().copied();
        let waiting =
            waiting.filter(|&it| summary.open.contains(book.operations[it].order) && !tail.marks.contains(it));
        let (reserved, free): (Vec<usize>, Vec<usize>) = waiting.partition(|&it| self.is_reserved(tail, it));
        let place = |tail: &mut Tail, placed: &[usize], are_all: bool| {
            let time: Cost = placed.iter().map(|&it| book.operations[it].time).sum();
            placed.iter().for_each(|&operation| tail.marks.toggle(operation));
            let mut summary = summary.clone();
            summary.pending[product] = summary.pending[product].filter(|_| !are_all).map(|pending| pending - time);
            TailSummary {
                layer: summary.layer + placed.len(),
                value: summary.value + summary.delayed * time,
                ..summary
            }
        };
        for &operation in &reserved {
            let mut tail = Tail { bridged: Some(from), ..tail.clone() };
            tail.marks.toggle(count + operation);
            let summary = place(&mut tail, &[operation], reserved.len() + free.len() == 1);
            self.emit(tail, &summary, visit)?;
        }
        let choices = if self.bridges[product] { &free[..] } else { &[] };
        for kept in choices.iter().copied().powerset() {
            let mut tail = tail.clone();
            kept.iter().for_each(|&operation| tail.marks.toggle(count + operation));
            let placed = free.iter().copied().filter(|operation| !kept.contains(operation)).collect_vec();
            let summary = place(&mut tail, &placed, kept.is_empty() && reserved.is_empty());
            if placed.is_empty() {
                self.complete_orders(&tail, &summary, visit)?
            } else {
                self.emit(tail, &summary, visit)?
            }
        }
        Ok(())
    }

    fn emit(&mut self, tail: Tail, summary: &TailSummary, visit: &mut Visitor<'_, Tail>) -> Result<(), Stopped> {
        let (shop, first, is_last) = (self.shop, tail.first as usize, summary.layer == self.shop.operations());
        let head = match is_last {
            true => Some(summary.delayed * shop.changeover(shop.start, first)),
            false => self.head_bound(first, summary),
        };
        let estimate = head.map_or(Cost::MAX, |head| summary.value + head);
        visit(Step { state: tail, layer: summary.layer, label: summary.value, estimate, is_last })
    }

    fn head_bound(&mut self, first: usize, summary: &TailSummary) -> Option<Cost> {
        let Some((segments, multipliers)) = self.duals else {
            let (shop, is_in_head) = (self.shop, |order: usize| !summary.open.contains(order));
            let work: Cost = (0..shop.orders()).filter(|&order| is_in_head(order)).map(|order| shop.work[order]).sum();
            let is_wanted =
                |product: usize| product == first || shop.book.sublots(product).any(|it| is_in_head(it.order));
            let visit = |product: usize| {
                let pending = summary.pending[product].or_else(|| is_wanted(product).then_some(0))?;
                Some(shop.cheapest_entry[product] + pending)
            };
            let length = work + (0..shop.products()).filter_map(visit).sum::<Cost>();
            return self.smith.as_ref().map(|smith| smith.of(is_in_head) + summary.delayed * length);
        };
        if let Some(known) = self.head_bounds.get(&summary.open) {
            return known.bound(segments, first, &summary.pending);
        }
        let head_bound = HeadBound::new(segments, multipliers, |order| !summary.open.contains(order));
        if self.head_bounds.len() * (head_bound.bytes() + 128) > self.cache_room {
            self.head_bounds.clear();
        }
        self.head_bounds.entry(summary.open.clone()).or_insert(head_bound).bound(segments, first, &summary.pending)
    }
}

impl DynamicProgram for BackwardProgram<'_> {
    type State = Tail;
    type Label = Cost;
    type Record = Tail;

    fn depth(&self) -> usize {
        self.shop.operations()
    }

    fn record(state: Self::State, _: Cost) -> Self::Record {
        state
    }

    fn expand(&mut self, tail: &Tail, layer: usize, value: Cost, visit: &mut Visitor<'_, Tail>) -> Result<(), Stopped> {
        let (shop, first) = (self.shop, tail.first as usize);
        let mut summary = self.summary(tail, layer, value);
        if layer > 0 && tail.bridged.is_none() {
            self.complete_orders(tail, &summary, visit)?;
        }
        for product in (0..shop.products()).filter(|&product| product != first) {
            if tail.bridged.is_none_or(|to| shop.is_bridge(product, first, to as usize)) {
                summary.value = if layer == 0 { 0 } else { value + summary.delayed * shop.changeover(product, first) };
                let longer = Tail { marks: tail.marks.clone(), first: product as u32, bridged: None };
                self.begin_visit(&longer, tail.first, &summary, visit)?;
            }
        }
        Ok(())
    }
}
