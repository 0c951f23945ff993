//! The recursion on unfinished orders as a beam search, with the relaxation's duals as its estimate.

use itertools::Itertools;

use super::estimate::Estimator;
use super::multipliers::Multipliers;
use crate::methods::beam_search::{DynamicProgram, Step, Visitor, beam_search};
use crate::methods::bit_set::BitSet;
use crate::problems::job_based::lots::Lots;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run, Stopped};

/// A state is a set of unfinished orders, and its layer the number of lots that none of them wants. A step chooses
/// the last of the other lots.
pub struct GuidedSearch<'a> {
    lots: &'a Lots<'a>,
    estimator: Estimator<'a>,
    /// By lot.
    orders: Vec<BitSet>,
    run: &'a Run<Sequence>,
}

impl<'a> GuidedSearch<'a> {
    pub fn new(lots: &'a Lots<'a>, multipliers: Multipliers, run: &'a Run<Sequence>) -> Self {
        let count = lots.book.orders.len();
        let orders = (0..lots.lots.len()).map(|lot| BitSet::of(count, lots.book.sublots(lot).map(|it| it.order)));
        Self { lots, estimator: Estimator::new(lots, multipliers), orders: orders.collect(), run }
    }

    /// Submits the best schedule through `width` states a layer and the bound that this proves, and tells if they meet.
    pub fn pass(&mut self, width: usize) -> Result<bool, Stopped> {
        let (run, all) = (self.run, BitSet::full(self.lots.book.orders.len()));
        let beam = beam_search(self, (all, 0), width, || run.cutoff(), run)?;
        if let Some(path) = beam.path {
            let finishing = path.iter().tuple_windows().map(|(before, after)| self.lot_between(before, after));
            run.offer(self.lots.sequence(&self.lots.order_finishing_in(&finishing.collect_vec())));
        }
        if Some(beam.bound) >= run.bound() {
            run.detail("search", "linear-ordering");
        }
        run.raise_bound(beam.bound);
        run.detail("beam_width", width);
        run.log(format!("beam of {width}: bound {}", run.units().value(beam.bound)));
        Ok(beam.is_complete)
    }

    /// The cheapest of the steps from one state to the next.
    fn lot_between(&self, before: &BitSet, after: &BitSet) -> usize {
        let open = self.orders.iter().positions(|orders| orders.meets(before));
        let span = open.clone().map(|lot| self.lots.lots[lot].length).sum();
        let leading_there = open.filter(|&lot| before.without(&self.orders[lot]) == *after);
        leading_there.min_by_key(|&lot| self.step(before, lot, span)).expect("a path is made of steps")
    }

    /// The cost of the orders that finish in `lot`, if it ends at `span`.
    fn step(&self, unfinished: &BitSet, lot: usize, span: Cost) -> Cost {
        let lot = &self.lots.lots[lot];
        let (weight, completions) = lot.finishing(|order| unfinished.contains(order));
        weight * (span - lot.length) + completions
    }
}

impl DynamicProgram for GuidedSearch<'_> {
    type State = BitSet;
    type Label = Cost;
    type Record = BitSet;

    fn depth(&self) -> usize {
        self.orders.len()
    }

    fn record(state: Self::State, _: Cost) -> Self::Record {
        state
    }

    fn expand(
        &mut self,
        unfinished: &BitSet,
        _: usize,
        cost: Cost,
        visit: &mut Visitor<'_, BitSet>,
    ) -> Result<(), Stopped> {
        self.run.poll()?;
        self.estimator.enter(unfinished);
        for lot in self.estimator.open.clone() {
            if cost + self.estimator.least_cost_ending_with(lot) >= self.run.cutoff() {
                continue;
            }
            let rest = unfinished.without(&self.orders[lot]);
            let totals = self.estimator.totals_without(&unfinished.without(&rest), &rest);
            let value = cost + self.step(unfinished, lot, self.estimator.totals.span);
            let (layer, estimate) = (self.orders.len() - totals.open_lots, value + self.estimator.least_cost(totals));
            visit(Step { is_last: rest.is_empty(), state: rest, layer, label: value, estimate })?;
        }
        Ok(())
    }
}
