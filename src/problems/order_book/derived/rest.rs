//! The book of some of the operations, such as those after the frozen ones.

use std::sync::Arc;

use itertools::Itertools;

use super::Derived;
use crate::contract::Objective;
use crate::problems::order_book::{BookData, Cap, Operation, Order, OrderBook, Product, RunningShop, Timing};
use crate::run::Cost;

/// What follows some operations that run first.
pub enum After {
    /// Its schedules and their costs are those of the outer book with that beginning.
    Rest(Derived),
    /// They are all the operations.
    Nothing,
    /// They miss a deadline or take a forbidden changeover.
    NoSchedule,
}

impl OrderBook {
    /// A frozen beginning leaves a mounted product and a time for each machine, so no search needs to know of it.
    pub fn after(&self, prefix: &[usize]) -> After {
        let (timing, aggregate) = (Timing::new(self), self.aggregate());
        let (mut machines, mut paid, mut caps) = (timing.start(), aggregate.empty(), self.running.caps.clone());
        let (mut is_left, mut lines_left) = (vec![true; self.operations.len()], self.line_counts());
        for &index in prefix {
            let (operation, order) = (&self.operations[index], self.operations[index].order);
            let changeover = timing.append(&mut machines, operation);
            (is_left[index], lines_left[order]) = (false, lines_left[order] - 1);
            let (setups, end) = (changeover.times[0] + changeover.times[1], machines.free[1]);
            if changeover.is_forbidden || self.running.deadline(order).is_some_and(|deadline| end > deadline) {
                return After::NoSchedule;
            }
            let completion = (lines_left[order] == 0).then_some((order, end));
            paid = completion.map_or(paid, |_| aggregate.combine(paid, self.order_cost(order).at(end)));
            paid += if self.objective == Objective::TotalSetup { setups } else { 0 };
            caps.iter_mut().for_each(|cap| cap.most -= cap.charge(setups, completion));
        }
        if prefix.len() == self.operations.len() {
            return After::Nothing;
        }
        let running = RunningShop { mounted: machines.mounted, available: machines.free, caps, ..self.running.clone() };
        After::Rest(Derived { prefix: prefix.to_vec(), paid, ..self.restricted(|it| is_left[it], &running) })
    }

    fn line_counts(&self) -> Vec<usize> {
        self.orders.iter().map(|order| order.operations.len()).collect()
    }

    /// The book of the operations that are kept, at least one, under the conditions `running` but with none frozen.
    pub(super) fn restricted(&self, is_kept: impl Fn(usize) -> bool, running: &RunningShop) -> Derived {
        let kept = (0..self.operations.len()).filter(|&operation| is_kept(operation)).collect_vec();
        let orders = kept.iter().map(|&it| self.operations[it].order).dedup().collect_vec();
        let products = kept.iter().map(|&it| self.operations[it].product).sorted().dedup().collect_vec();
        let place = |list: &[usize], number: usize| list.binary_search(&number).unwrap_or(list.len());
        let renumbered =
            |operations: &[usize]| operations.iter().filter_map(|it| kept.binary_search(it).ok()).collect();
        let product = |own: &Product| Product { id: own.id.clone(), operations: renumbered(&own.operations), ..*own };
        let order = |own: &Order| Order { id: own.id.clone(), operations: renumbered(&own.operations), ..*own };
        let operation = |own: &Operation| Operation {
            order: place(&orders, own.order),
            product: place(&products, own.product),
            ..*own
        };
        let mut data = BookData {
            products: products.iter().map(|&it| product(&self.products[it])).collect(),
            orders: orders.iter().map(|&it| order(&self.orders[it])).collect(),
            operations: kept.iter().map(|&it| operation(&self.operations[it])).collect(),
            changeovers: self.changeovers.among(&products, running.mounted),
            stated: Arc::default(),
            ..**self
        };
        let cap = |cap: &Cap| Cap { terms: among(&cap.terms, &orders), ..*cap };
        let mounted = running.mounted.map(|product| place(&products, product));
        let running = RunningShop {
            releases: among(&running.releases, &orders),
            deadlines: among(&running.deadlines, &orders),
            mounted: mounted.filter(|&product| product < products.len() || !self.changeovers.is_empty()),
            available: running.available,
            frozen: Vec::new(),
            caps: running.caps.iter().map(cap).collect(),
        };
        data.horizon = self.horizon.min((data.longest_work(&[]) as Cost).saturating_add(running.last_wait()));
        Derived { operations: kept, ..Derived::alike(self, OrderBook::new(data, running), 0) }
    }
}

/// The entries of the `orders`, from a list by order that may be empty.
fn among<T: Copy>(list: &[T], orders: &[usize]) -> Vec<T> {
    orders.iter().filter_map(|&order| list.get(order).copied()).collect()
}
