//! The recursion on the operations done. They fix when machine 1 is free, and a label's time is when machine 2 is.

use crate::methods::beam_search::{DynamicProgram, Rank, Visitor};
use crate::methods::bit_set::BitSet;
use crate::problems::flow_shop::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::bound::Remainder;
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::labelling::{Dominance, Dominances, Labelling, Partial};
use crate::problems::order_book::time_indexed::Forecast;
use crate::run::{Cost, Stopped};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    left: BitSet,
    /// When machine 1 is free.
    clock: Cost,
    /// The lot that has begun and not ended.
    open: Option<u32>,
}

#[derive(Clone, Copy)]
pub enum Decision {
    Operation(u32),
    /// All that is left of this lot, as fast as it can run.
    Rest(u32),
}

pub struct OperationsLeft<'a> {
    pub shop: &'a Shop<'a>,
    pub rules: Dominances,
    pub forecast: &'a Forecast,
}

impl OperationsLeft<'_> {
    /// The operations of `lot` that are `left`, in the sequence that ends soonest.
    fn fastest_rest(&self, lot: usize, left: &BitSet) -> Vec<usize> {
        let operations = self.shop.operations(lot, self.shop.lots[lot].johnson_sequence());
        let rest: Vec<usize> = operations.filter(|&operation| left.contains(operation)).collect();
        match rest.len() == self.shop.lots[lot].sublots.len() {
            true => self.shop.operations(lot, self.shop.lots[lot].fastest_sequence()).collect(),
            false => rest,
        }
    }

    /// Whether `operation` is the last that its order has `left`.
    fn finishes(&self, operation: usize, left: &BitSet) -> bool {
        let lines = &self.shop.book.orders[self.shop.book.operations[operation].order].operations;
        lines.iter().all(|&other| other == operation || !left.contains(other))
    }

    /// Visits each way to go on with `lot`.
    fn go_on(
        &self,
        lot: usize,
        state: &State,
        layer: usize,
        from: Partial<Decision>,
        visit: &mut Visitor<'_, State, Partial<Decision>>,
    ) -> Result<(), Stopped> {
        let (book, rest) = (self.shop.book, self.fastest_rest(lot, &state.left));
        let mut run = |operations: &[usize], step: Decision| {
            let mut setups = if state.open.is_some() { [0, 0] } else { self.shop.lots[lot].setups };
            let (mut next, mut time, mut cost) = (state.clone(), from.resources, None);
            for &operation in operations {
                let ([first, second], sublot) = (std::mem::take(&mut setups), book.operations[operation]);
                next.clock += first + sublot.time;
                time = time.max(next.clock) + second + sublot.second_time;
                cost = self.finishes(operation, &state.left).then(|| book.order_cost(sublot.order).at(time));
                next.left.remove(operation);
            }
            next.open = (operations.len() < rest.len()).then_some(lot as u32);
            visit(from.then(step, [layer, operations.len()], next, time, cost))
        };
        if self.rules.has(Dominance::Johnson) && !rest.iter().any(|&operation| self.finishes(operation, &state.left)) {
            return run(&rest, Decision::Rest(lot as u32));
        }
        rest.iter().try_for_each(|&operation| run(&[operation], Decision::Operation(operation as u32)))
    }
}

impl DynamicProgram for OperationsLeft<'_> {
    type State = State;
    type Label = Partial<Decision>;
    type Record = Option<Decision>;
    const ESTIMATES_LATE: bool = true;

    fn depth(&self) -> usize {
        self.shop.book.operations.len()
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
        if let Some(lot) = state.open {
            return self.go_on(lot as usize, state, layer, from, visit);
        }
        let is_left = |&lot: &usize| self.shop.operations(lot, [0]).all(|operation| state.left.contains(operation));
        (0..self.shop.lots.len()).filter(is_left).try_for_each(|lot| self.go_on(lot, state, layer, from, visit))
    }

    fn estimate_late(&mut self, state: &State, label: &mut Self::Label) -> (Cost, Rank) {
        let time = label.resources;
        let mounted = state.open.map(|lot| self.shop.lots[lot as usize].product);
        let (book, is_left, free) = (self.shop.book, |it| state.left.contains(it), [state.clock, time]);
        let by_prices = self.forecast.estimator().after(book, is_left, mounted, free);
        label.estimate_with(Remainder::new(book, is_left, mounted, free).least_cost().max(by_prices), time)
    }
}

impl Labelling<Decision> for OperationsLeft<'_> {
    fn aggregate(&self) -> Aggregate {
        self.shop.book.aggregate()
    }

    fn root(&self) -> (State, Cost) {
        (State { left: BitSet::full(self.depth()), clock: 0, open: None }, 0)
    }

    fn sequence_of(&self, steps: &[Decision]) -> Sequence {
        let (mut sequence, mut left) = (Vec::new(), BitSet::full(self.depth()));
        for &step in steps {
            let operations = match step {
                Decision::Operation(operation) => vec![operation as usize],
                Decision::Rest(lot) => self.fastest_rest(lot as usize, &left),
            };
            operations.iter().for_each(|&operation| left.remove(operation));
            sequence.extend(operations);
        }
        sequence
    }
}

#[cfg(test)]
#[test]
fn each_rule_keeps_the_optimum_on_and_off() {
    use crate::problems::order_book::labelling::testing::{assert_rules_keep_the_optimum, for_small_books};
    for_small_books(&crate::problems::flow_shop::TOOLBOX, |loaded, book| {
        let (shop, forecast) = (&Shop::new(book), &Forecast::solved(book, &loaded.plain_run()));
        assert_rules_keep_the_optimum(loaded, &[Dominance::Johnson], |rules| OperationsLeft { shop, rules, forecast });
    });
}
