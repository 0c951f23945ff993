//! The same book with other aims: a second objective, the breaking of ties, or only some of its deadlines.

use itertools::Itertools;

use crate::contract::{Condition, Objective, Rules};
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::{BookData, Cap, OrderBook, RunningShop, Sequence};
use crate::run::{Cost, Error, Result, printable};

impl BookData {
    /// Every schedule costs 0, so that the first one ends a search.
    pub(super) fn drop_costs(&mut self) {
        self.objective = Objective::WeightedCompletion;
        self.orders.iter_mut().for_each(|order| (order.due, order.weight) = (0, 0));
    }
}

impl RunningShop {
    /// Allows only the schedules that cost at `most` so much in `first`, which has the same ticks of time.
    fn cap(&mut self, first: &BookData, most: Cost) {
        let terms = first.orders.iter().map(|order| (order.due, order.weight));
        if first.aggregate() == Aggregate::Sum {
            return self.caps.push(Cap { objective: first.objective, terms: terms.collect(), most });
        }
        let deadline = |(order, (due, _))| self.deadline(order).unwrap_or(Cost::MAX).min(due + most);
        self.deadlines = terms.enumerate().map(deadline).map(|it| (it < first.horizon).then_some(it)).collect();
    }
}

impl OrderBook {
    /// The book of `text` under a `second` objective, among the schedules that are as good as `best` under this book's.
    pub fn then(&self, text: &str, second: Objective, best: &Sequence) -> Result<Self> {
        let load = |objectives| Self::load_in_ticks_for(text, self.rule, objectives, &mut Vec::new());
        let first = load([self.objective, second])?;
        let most = first.check(best).map_err(|_| Error::internal("a schedule depends on the ticks"))?;
        Ok(load([second, self.objective])?.changed(|_, running| running.cap(&first, most)))
    }

    /// Whether schedules of one value under the `first` objective may differ in their late orders, or with `by_setups` in
    /// their setup time.
    pub fn may_tie(&self, by_setups: bool, first: Objective) -> bool {
        let has_any = |conditions: &[Condition]| conditions.iter().any(|&condition| self.has(condition));
        match first {
            _ if !by_setups => self.stated.dues.iter().any(Option::is_some),
            Objective::TotalSetup => false,
            _ if self.rule.has_lots() => has_any(&[Condition::Changeovers, Condition::Mounted, Condition::Frozen]),
            Objective::Makespan if !self.has(Condition::Release) => false,
            _ => self.setup_saving || self.has(Condition::Changeovers),
        }
    }

    /// The book in which the schedules that cost at `most` so much here are judged by their late orders, or with
    /// `by_setups` by their setup time.
    pub fn tie_break(&self, most: Cost, by_setups: bool) -> Self {
        self.changed(|data, running| {
            running.cap(self, most);
            data.objective = if by_setups { Objective::TotalSetup } else { Objective::WeightedThroughput };
            for (order, due) in data.orders.iter_mut().zip(&self.stated.dues) {
                let due = due.map_or(self.horizon, |due| self.units.time.count_down(due).clamp(-1, self.horizon));
                (order.due, order.weight) = (if by_setups { 0 } else { due }, 1);
            }
        })
    }

    /// The book without costs in which only the `orders` keep their deadlines.
    pub fn with_only_deadlines_of(&self, orders: &[usize]) -> Self {
        self.changed(|data, running| {
            data.drop_costs();
            running.deadlines = vec![None; self.orders.len()];
            orders.iter().for_each(|&order| running.deadlines[order] = self.running.deadline(order));
        })
    }

    /// In a planner's words, why there is no schedule: the deadlines of the `conflict`, or without one the changeovers.
    pub fn blame(&self, conflict: &[usize]) -> String {
        const MOST_NAMED: usize = 8;
        let list = |names: &mut dyn Iterator<Item = String>| {
            let (shown, more) = (names.take(MOST_NAMED).join(", "), names.count());
            printable(&if more > 0 { format!("{shown} and {more} more") } else { shown })
        };
        let after = if self.has(Condition::Frozen) { " after the frozen operations" } else { "" };
        if conflict.is_empty() {
            let name = |product: usize| {
                self.products.get(product).map_or("the mounted product".into(), |it| format!("`{}`", it.id))
            };
            let is_forbidden =
                |&(from, to): &(usize, usize)| self.changeovers.listed(from, to).is_some_and(|it| it.is_forbidden);
            let frozen = self.running.frozen.iter().map(|&operation| self.operations[operation].product);
            if let Some((from, to)) = self.running.mounted.into_iter().chain(frozen).tuple_windows().find(is_forbidden)
            {
                return format!(
                    "the frozen operations take the forbidden changeover from {} to {}",
                    name(from),
                    name(to)
                );
            }
            let sources = (0..self.products.len()).chain(self.running.mounted.filter(|&it| it == self.products.len()));
            let pairs = sources.cartesian_product(0..self.products.len()).filter(is_forbidden);
            let pairs = list(&mut pairs.map(|(from, to)| format!("{} to {}", name(from), name(to))));
            return format!("every sequence{after} takes one of the forbidden changeovers: {pairs}");
        }
        let orders = list(&mut conflict.iter().map(|&order| format!("`{}`", self.orders[order].id)));
        let without = if self.has(Condition::Forbidden) { " without a forbidden changeover" } else { "" };
        match conflict.len() {
            1 => format!("order {orders} cannot meet its deadline{after}{without}"),
            _ => format!("the orders {orders} cannot all meet their deadlines{after}{without}"),
        }
    }
}
