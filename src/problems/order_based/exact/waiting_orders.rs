//! The recursion on the orders done and the product left mounted. A label's time is when the machine is free.

use itertools::Itertools;

use crate::methods::beam_search::{DynamicProgram, Rank, Visitor};
use crate::methods::bit_set::BitSet;
use crate::problems::order_based::blocks::{OrderBlocks, between};
use crate::problems::order_book::Sequence;
use crate::problems::order_book::bound::Remainder;
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::labelling::{Dominance, Dominances, Labelling, Partial};
use crate::problems::order_book::time_indexed::Forecast;
use crate::run::{Cost, Stopped};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    waiting: BitSet,
    /// `None` unless it may save a waiting order's setup.
    mounted: Option<u32>,
}

#[derive(Clone, Copy)]
pub enum Decision {
    /// The order runs now, and ends with this product, or with any.
    Run { order: u32, last: Option<u32> },
    /// The order runs after all others.
    PutLast { order: u32 },
}

pub struct WaitingOrders<'a> {
    pub orders: &'a OrderBlocks<'a>,
    pub rules: Dominances,
    pub forecast: &'a Forecast,
}

impl WaitingOrders<'_> {
    /// What `order` saves by starting with the `mounted` product.
    fn saving(&self, order: usize, mounted: Option<u32>) -> Cost {
        mounted
            .filter(|&product| self.orders.wants(order, product as usize))
            .map_or(0, |it| self.orders.savings[it as usize])
    }

    /// A waiting order that costs as much at its soonest completion as at its latest, with that cost.
    fn settled_order(&self, state: &State, time: Cost) -> Option<(usize, Cost)> {
        state.waiting.iter().find_map(|order| {
            let cost = self.orders.book.order_cost(order);
            let soonest = cost.at(time + self.orders.totals[order] - self.saving(order, state.mounted));
            (soonest == cost.at(self.orders.book.horizon)).then_some((order, soonest))
        })
    }
}

impl DynamicProgram for WaitingOrders<'_> {
    type State = State;
    type Label = Partial<Decision>;
    type Record = Option<Decision>;
    const ESTIMATES_LATE: bool = true;

    fn depth(&self) -> usize {
        self.orders.book.orders.len()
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
        let (time, estimator) = (from.resources, self.forecast.estimator());
        let mut go = |order: usize, mounted: Option<u32>, step: Decision, time: Cost, cost: Cost| {
            let mut next = State { waiting: state.waiting.clone(), mounted };
            next.waiting.remove(order);
            // This bound is so quick that it keeps most steps out of the table.
            let rest = estimator.of_waiting(self.orders.book, next.waiting.iter(), mounted.map(|it| it as usize), time);
            let mut step = from.then(step, [layer, 1], next, time, Some(cost));
            if !step.is_last {
                step.estimate = step.label.estimate_with(rest, time).0;
            }
            visit(step)
        };
        if self.rules.has(Dominance::SettledOrdersLast)
            && let Some((order, cost)) = self.settled_order(state, time)
        {
            return go(order, state.mounted, Decision::PutLast { order: order as u32 }, time, cost);
        }
        let mut wanting = vec![0_u32; self.orders.savings.len()];
        state
            .waiting
            .iter()
            .flat_map(|order| self.orders.book.lines(order))
            .for_each(|line| wanting[line.product] += 1);
        for order in state.waiting.iter() {
            let (saving, is_single) = (self.saving(order, state.mounted), self.orders.book.lines(order).count() == 1);
            let products = self.orders.book.lines(order).map(|line| line.product);
            let useful =
                products.filter(|&it| wanting[it] > 1 && self.orders.savings[it] > 0).map(|it| Some(it as u32));
            // An order of several products cannot both start and end with the mounted one.
            let keeps_saving = |last: Option<u32>| last != state.mounted || is_single;
            let any = (!useful.clone().any(keeps_saving)).then_some(None);
            for last in useful.chain(any) {
                let end = time + self.orders.totals[order] - if keeps_saving(last) { saving } else { 0 };
                go(
                    order,
                    last,
                    Decision::Run { order: order as u32, last },
                    end,
                    self.orders.book.order_cost(order).at(end),
                )?;
            }
        }
        Ok(())
    }

    fn estimate_late(&mut self, state: &State, label: &mut Self::Label) -> (Cost, Rank) {
        let time = label.resources;
        let is_left = |operation: usize| state.waiting.contains(self.orders.book.operations[operation].order);
        let (book, mounted) = (self.orders.book, state.mounted.map(|product| product as usize));
        let by_path = self.forecast.estimator().of_waiting(book, state.waiting.iter(), mounted, time);
        label.estimate_with(Remainder::new(book, is_left, mounted, [time, 0]).least_cost().max(by_path), time)
    }
}

impl Labelling<Decision> for WaitingOrders<'_> {
    fn aggregate(&self) -> Aggregate {
        self.orders.book.aggregate()
    }

    fn root(&self) -> (State, Cost) {
        (State { waiting: BitSet::full(self.depth()), mounted: None }, 0)
    }

    fn sequence_of(&self, steps: &[Decision]) -> Sequence {
        let (book, mut sequence, mut mounted) = (self.orders.book, Vec::new(), None);
        for &step in steps.iter().sorted_by_key(|step| matches!(step, Decision::PutLast { .. })) {
            let (order, last) = match step {
                Decision::Run { order, last } => (order, last.map(|product| product as usize)),
                Decision::PutLast { order } => (order, None),
            };
            let first = std::mem::replace(&mut mounted, last).filter(|&first| Some(first) != last);
            sequence.extend(between(
                &book.orders[order as usize].operations,
                |it| book.operations[it].product,
                [first, last],
            ));
        }
        sequence
    }
}

#[cfg(test)]
#[test]
fn each_rule_keeps_the_optimum_on_and_off() {
    use crate::problems::order_book::labelling::testing::{assert_rules_keep_the_optimum, for_small_books};
    for_small_books(&crate::problems::order_based::TOOLBOX, |loaded, book| {
        let (orders, forecast) = (&OrderBlocks::new(book), &Forecast::solved(book, &loaded.plain_run()));
        assert_rules_keep_the_optimum(loaded, &[Dominance::SettledOrdersLast], |rules| WaitingOrders {
            orders,
            rules,
            forecast,
        });
    });
}
