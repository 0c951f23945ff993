//! The recursion on unfinished orders, for any cost that grows with completion.
//!
//! Schedules grow from the end. Only the lots that the unfinished orders want need precede their completions, and those
//! take the same time in any sequence. One of them is last, and its unfinished orders finish in it, one by one.

use itertools::Itertools;

use crate::methods::beam_search::{DynamicProgram, Rank, Visitor};
use crate::methods::bit_set::BitSet;
use crate::problems::order_book::bound::earliest_completions;
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::labelling::{Dominance, Dominances, Labelling, Partial};
use crate::problems::order_book::single_machine::{Job, least_cost};
use crate::problems::order_book::time_indexed::Forecast;
use crate::problems::order_book::{Operation, PlainBook, Sequence};
use crate::run::{Cost, Stopped};

/// A label's time is when the last of the `open` lot's unfinished orders ends, or 0 if no lot is open.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    unfinished: BitSet,
    open: Option<u32>,
}

/// An order, and the lot in which it finishes.
type Finish = (u32, u32);
type Visit<'v> = dyn FnMut(Finish, State, Cost, Cost) -> Result<(), Stopped> + 'v;

pub struct UnfinishedOrders<'a> {
    book: &'a PlainBook,
    rules: Dominances,
    forecast: &'a Forecast,
    /// By lot, with its setup.
    lengths: Vec<Cost>,
    /// By order: no schedule completes it sooner.
    earliest: Vec<Cost>,
}

impl<'a> UnfinishedOrders<'a> {
    pub fn new(book: &'a PlainBook, rules: Dominances, forecast: &'a Forecast) -> Self {
        let lengths = (0..book.products.len()).map(|lot| book.lot_time(lot)).collect();
        Self { book, rules, forecast, lengths, earliest: earliest_completions(book) }
    }

    /// By lot: how many of the `orders` want it, and their time in it.
    fn loads(&self, orders: impl Iterator<Item = usize>) -> Vec<(Cost, Cost)> {
        let mut loads = vec![(0, 0); self.lengths.len()];
        for line in orders.flat_map(|order| self.book.lines(order)) {
            loads[line.product] = (loads[line.product].0 + 1, loads[line.product].1 + line.time);
        }
        loads
    }

    fn finishers(&self, lot: usize, unfinished: &BitSet) -> impl Iterator<Item = &Operation> + Clone {
        self.book.sublots(lot).filter(|sublot| unfinished.contains(sublot.order))
    }

    fn costs_the_same(&self, order: usize, one: Cost, other: Cost) -> bool {
        self.book.order_cost(order).at(one) == self.book.order_cost(order).at(other)
    }

    /// Visits each finisher of `lot` that may be the last, if they all end by `end`.
    fn choose_last(&self, lot: usize, state: &State, end: Cost, visit: &mut Visit<'_>) -> Result<(), Stopped> {
        let finishers = self.finishers(lot, &state.unfinished);
        let (count, start) = finishers.clone().fold((0, end), |(count, start), it| (count + 1, start - it.time));
        let is_free = |it: &&Operation| self.costs_the_same(it.order, start + it.time, end);
        let free = finishers.clone().find(is_free).filter(|_| self.rules.has(Dominance::FreeLast));
        let may_be_last = |it: &&Operation| match free {
            Some(free) => free.order == it.order,
            None => !finishers.clone().any(|other| self.is_better_last(other, it, start, end)),
        };
        for last in finishers.clone().filter(may_be_last) {
            let mut next = State { unfinished: state.unfinished.clone(), open: (count > 1).then_some(lot as u32) };
            next.unfinished.remove(last.order);
            let (time, cost) = (if count > 1 { end - last.time } else { 0 }, self.book.order_cost(last.order).at(end));
            visit((last.order as u32, lot as u32), next, time, cost)?;
        }
        Ok(())
    }

    /// Whether `one` does at least as well as `other` in the last place of a stretch from `start` to `end`. Of two that
    /// are alike, the later order does.
    fn is_better_last(&self, one: &Operation, other: &Operation, start: Cost, end: Cost) -> bool {
        let due = |it: &Operation| self.book.orders[it.order].due.max(start - 1);
        let sign = match self.rules {
            rules if rules.has(Dominance::ShorterHeavierFirst) => 1,
            rules if rules.has(Dominance::LongerLighterLate) && self.book.orders[other.order].due < end => -1,
            _ => return false,
        };
        let key = |it: &Operation| [it.time, -self.book.orders[it.order].weight, sign * due(it)];
        let (ours, theirs) = (key(one), key(other));
        (0..3).all(|at| ours[at] >= theirs[at]) && (ours != theirs || one.order > other.order)
    }

    /// A bound on `orders` from time 0. Each takes a share of the setups and of the sublots that other orders have in
    /// its lots, but need not wait for those sublots in its last lot.
    fn least_cost_of(&self, orders: &[usize]) -> Cost {
        let loads = self.loads(orders.iter().copied());
        let job = |&order: &usize| {
            let mut job = Job { cost: self.book.order_cost(order), work: 0, tail: 0, earliest: self.earliest[order] };
            for line in self.book.lines(order) {
                let (count, shared) = (loads[line.product].0, self.lengths[line.product] - loads[line.product].1);
                job.work += line.time + shared / count;
                job.tail = job.tail.min(self.book.products[line.product].setup - shared);
            }
            job
        };
        let by_prices = self.forecast.estimator().of_first(self.book, orders, &self.lengths);
        least_cost(self.book.aggregate(), 0, &mut orders.iter().map(job).collect_vec()).max(by_prices)
    }
}

impl DynamicProgram for UnfinishedOrders<'_> {
    type State = State;
    type Label = Partial<Finish>;
    type Record = Option<Finish>;
    const ESTIMATES_LATE: bool = true;

    fn depth(&self) -> usize {
        self.book.orders.len()
    }

    fn record(_: State, label: Self::Label) -> Self::Record {
        label.decision
    }

    fn expand(
        &mut self,
        state: &State,
        layer: usize,
        from: Self::Label,
        visit: &mut Visitor<'_, State, Self::Label>,
    ) -> Result<(), Stopped> {
        let visit = &mut |finish, next, time, cost| visit(from.then(finish, [layer, 1], next, time, Some(cost)));
        if let Some(lot) = state.open {
            return self.choose_last(lot as usize, state, from.resources, visit);
        }
        let loads = self.loads(state.unfinished.iter());
        let wanted = (0..loads.len()).filter(|&lot| loads[lot].0 > 0);
        let span: Cost = wanted.clone().map(|lot| self.lengths[lot]).sum();
        let end = |lot: usize| span - self.lengths[lot] + self.book.products[lot].setup + loads[lot].1;
        let is_free = |&lot: &usize| {
            self.finishers(lot, &state.unfinished)
                .all(|it| self.costs_the_same(it.order, self.earliest[it.order], end(lot)))
        };
        let free = wanted.clone().find(is_free).filter(|_| self.rules.has(Dominance::FreeLast));
        let mut lasts = wanted.filter(|&lot| free.is_none_or(|free| free == lot));
        lasts.try_for_each(|lot| self.choose_last(lot, state, end(lot), visit))
    }

    fn estimate_late(&mut self, state: &State, label: &mut Self::Label) -> (Cost, Rank) {
        let time = label.resources;
        let (aggregate, mut earlier, mut jobs) = (self.book.aggregate(), state.unfinished.clone(), Vec::new());
        for sublot in state.open.iter().flat_map(|&lot| self.finishers(lot as usize, &state.unfinished)) {
            earlier.remove(sublot.order);
            jobs.push(Job { cost: self.book.order_cost(sublot.order), work: sublot.time, tail: 0, earliest: 0 });
        }
        let start = time - jobs.iter().map(|job| job.work).sum::<Cost>();
        let of_earlier = self.least_cost_of(&earlier.iter().collect_vec());
        label.estimate_with(aggregate.combine(least_cost(aggregate, start, &mut jobs), of_earlier), time)
    }
}

impl Labelling<Finish> for UnfinishedOrders<'_> {
    fn aggregate(&self) -> Aggregate {
        self.book.aggregate()
    }

    fn root(&self) -> (State, Cost) {
        (State { unfinished: BitSet::full(self.book.orders.len()), open: None }, 0)
    }

    fn sequence_of(&self, steps: &[Finish]) -> Sequence {
        let (book, mut sequence, mut has_run) = (self.book, Vec::new(), vec![false; self.lengths.len()]);
        for group in steps.chunk_by(|a, b| a.1 == b.1).rev() {
            let (last, orders) = (group[0].1 as usize, group.iter().rev().map(|&(order, _)| order as usize));
            has_run[last] = true;
            for lot in orders.clone().flat_map(|order| book.lines(order)).map(|line| line.product) {
                if !std::mem::replace(&mut has_run[lot], true) {
                    sequence.extend(&book.products[lot].operations);
                }
            }
            let finishers = orders.filter_map(|order| book.operation(order, last));
            sequence.extend(finishers.chain(book.products[last].operations.iter().copied()).unique());
        }
        sequence
    }
}

#[cfg(test)]
#[test]
fn each_rule_keeps_the_optimum_on_and_off() {
    use crate::problems::order_book::labelling::testing::{assert_rules_keep_the_optimum, for_small_books};
    for_small_books(&crate::problems::job_based::TOOLBOX, |loaded, book| {
        let forecast = &Forecast::solved(book, &loaded.plain_run());
        assert_rules_keep_the_optimum(
            loaded,
            &[Dominance::FreeLast, Dominance::ShorterHeavierFirst, Dominance::LongerLighterLate],
            |rules| UnfinishedOrders::new(book, rules, forecast),
        );
    });
}
