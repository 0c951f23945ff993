//! Labelling for any objective: schedules built from their start, with labels of time and cost.
//!
//! Where costs are sums of completions or of tardiness, the open orders pay as time passes. Once all of them are late,
//! a delay costs the same whatever the time, so the clock is held there and the state keeps a single label.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::methods::beam_search::{DynamicProgram, Rank, Visitor};
use crate::methods::bit_set::BitSet;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::cost::{Aggregate, OrderCost};
use crate::problems::order_book::labelling::{Dominance, Dominances, Labelling, Partial};
use crate::problems::order_book::single_machine::{Job, least_cost};
use crate::problems::order_book::time_indexed::Forecast;
use crate::run::{Cost, Run, Stopped};

pub const MOST_OPERATIONS: usize = 128;

type Operations = BitSet<[u64; MOST_OPERATIONS / 64]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Head {
    left: Operations,
    mounted: usize,
}

pub struct ForwardProgram<'a> {
    shop: &'a Shop<'a>,
    rules: Dominances,
    forecast: &'a Forecast,
    bridges: Vec<bool>,
    by_order: Vec<Operations>,
    by_product: Vec<Operations>,
    /// By product: the others and the start, by their changeovers into it.
    sources: Vec<Vec<usize>>,
    pays_as_time_passes: bool,
}

/// Ever wider passes, until one drops nothing. The book must not have more than [`MOST_OPERATIONS`].
pub fn solve(shop: &Shop<'_>, rules: Dominances, forecast: &Forecast, run: &Run<Sequence>) -> Result<(), Stopped> {
    ForwardProgram::new(shop, rules, forecast, shop.bridges(run)?).solve(run)
}

impl<'a> ForwardProgram<'a> {
    fn new(shop: &'a Shop<'a>, rules: Dominances, forecast: &'a Forecast, bridges: Vec<bool>) -> Self {
        let (book, set) = (shop.book, |members: &[usize]| Operations::of(MOST_OPERATIONS, members.iter().copied()));
        let sources = |to| (0..=shop.start).filter(|&from| from != to).sorted_by_key(|&from| shop.changeover(from, to));
        let is_convex = matches!(book.order_cost(0), OrderCost::Completion { .. } | OrderCost::Tardiness { .. });
        Self {
            shop,
            rules,
            forecast,
            bridges,
            by_order: book.orders.iter().map(|order| set(&order.operations)).collect(),
            by_product: book.products.iter().map(|product| set(&product.operations)).collect(),
            sources: (0..shop.products()).map(|to| sources(to).collect()).collect(),
            pays_as_time_passes: is_convex && book.aggregate() == Aggregate::Sum,
        }
    }

    fn open_orders(&self, head: &Head) -> SmallVec<[usize; 32]> {
        self.by_order.iter().positions(|operations| operations.meets(&head.left)).collect()
    }

    /// What the `open` orders would cost if they all completed at `time`.
    fn cost_at(&self, open: &[usize], time: Cost) -> Cost {
        open.iter().map(|&order| self.shop.book.order_cost(order).at(time)).sum()
    }

    /// What the `open` orders of `head` have paid so far.
    fn paid(&self, head: &Head, open: &[usize], time: Cost) -> Cost {
        if self.pays_as_time_passes && head.mounted != self.shop.start { self.cost_at(open, time) } else { 0 }
    }

    /// Whether an open order has had its operation of `product`, which could as well have waited for a new visit.
    fn was_made_too_soon(&self, head: &Head, product: usize) -> bool {
        let mut made = self.shop.book.products[product].operations.iter().filter(|&&it| !head.left.contains(it));
        !self.bridges[product] && made.any(|&it| self.by_order[self.shop.book.operations[it].order].meets(&head.left))
    }

    /// The quickest changeover into `product` from those that can still come before it.
    fn entry(&self, head: &Head, product: usize) -> Cost {
        let is_left = |from: usize| self.by_product.get(from).is_some_and(|lot| lot.meets(&head.left));
        let source = self.sources[product].iter().find(|&&from| from == head.mounted || is_left(from));
        source.filter(|_| product != head.mounted).map_or(0, |&from| self.shop.changeover(from, product))
    }
}

impl DynamicProgram for ForwardProgram<'_> {
    type State = Head;
    type Label = Partial<u8>;
    type Record = Option<u8>;
    const ESTIMATES_LATE: bool = true;

    fn depth(&self) -> usize {
        self.shop.operations()
    }

    fn record(_: Head, label: Self::Label) -> Self::Record {
        label.decision
    }

    fn expand(
        &mut self,
        head: &Head,
        layer: usize,
        from: Self::Label,
        visit: &mut Visitor<'_, Head, Self::Label>,
    ) -> Result<(), Stopped> {
        let time = from.resources;
        let (book, open) = (self.shop.book, self.open_orders(head));
        let paid = self.paid(head, &open, time);
        let all_late = open.iter().map(|&order| book.orders[order].due).max().unwrap_or(0).max(0);
        for index in head.left.iter() {
            let operation = book.operations[index];
            let is_new_visit = operation.product != head.mounted;
            if is_new_visit && self.rules.has(Dominance::LastVisit) && self.was_made_too_soon(head, operation.product) {
                continue;
            }
            let mut state = Head { left: head.left, mounted: operation.product };
            state.left.remove(index);
            let end = time + self.shop.changeover(head.mounted, operation.product) + operation.time;
            let (time, cost) = match self.pays_as_time_passes {
                true => (end.min(all_late), Some(self.cost_at(&open, end) - paid)),
                false if self.by_order[operation.order].meets(&state.left) => (end, None),
                false => (end, Some(book.order_cost(operation.order).at(end))),
            };
            visit(from.then(index as u8, [layer, 1], state, time, cost))?;
        }
        Ok(())
    }

    /// Each open order is one job. A product's changeover is shared among its orders, or each of them waits for it.
    fn estimate_late(&mut self, head: &Head, label: &mut Self::Label) -> (Cost, Rank) {
        let time = label.resources;
        let (book, open) = (self.shop.book, self.open_orders(head));
        let (mut sharing, mut waiting) = (SmallVec::<[Job; 20]>::new(), SmallVec::<[Job; 20]>::new());
        for &order in &open {
            let (mut work, mut shares, mut tail) = (0, 0, 0);
            for &index in book.orders[order].operations.iter().filter(|&&it| head.left.contains(it)) {
                let operation = book.operations[index];
                let entry = self.entry(head, operation.product);
                work += operation.time;
                match self.by_product[operation.product].count_within(&head.left) as Cost {
                    1 => work += entry,
                    count => (shares, tail) = (shares + entry / count, tail + entry),
                }
            }
            let job = Job { cost: book.order_cost(order), work, tail, earliest: time + work + tail };
            sharing.push(Job { work: work + shares, tail: 0, ..job });
            waiting.push(job);
        }
        let mut least = least_cost(book.aggregate(), time, &mut sharing);
        if waiting.iter().any(|job| job.tail > 0) {
            least = least.max(least_cost(book.aggregate(), time, &mut waiting));
        }
        let mounted = Some(head.mounted).filter(|&product| product != self.shop.start);
        least = least.max(self.forecast.estimator().after(book, |it| head.left.contains(it), mounted, [time, 0]));
        label.estimate_with(least - self.paid(head, &open, time), time)
    }
}

impl Labelling<u8> for ForwardProgram<'_> {
    fn aggregate(&self) -> Aggregate {
        self.shop.book.aggregate()
    }

    fn root(&self) -> (Head, Cost) {
        (Head { left: Operations::full(self.shop.operations()), mounted: self.shop.start }, 0)
    }

    fn sequence_of(&self, steps: &[u8]) -> Sequence {
        steps.iter().map(|&operation| operation.into()).collect()
    }
}
