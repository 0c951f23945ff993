//! The plain books that specialists get for a book with conditions. Their optima are only bounds, and their schedules
//! only starts. None of this holds with frozen operations, which [`OrderBook::after`] removes first.

use std::sync::Arc;

use itertools::Itertools;

use super::{After, Derived, Relaxation};
use crate::contract::{Condition, Objective};
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::single_machine::by_ratio;
use crate::problems::order_book::{BookData, Changeovers, Operation, Order, OrderBook, Rule, RunningShop, Timing};
use crate::run::Cost;

impl OrderBook {
    pub fn relaxed(&self) -> Relaxation {
        let is_lost = |&condition: &Condition| match condition {
            Condition::Frozen => {
                unreachable!("a frozen operation may split its lot, so dropping that is no relaxation")
            }
            Condition::Release | Condition::Deadline | Condition::Forbidden | Condition::SecondObjective => true,
            Condition::Changeovers => self.rule != Rule::Interleaved,
            Condition::NoSetupSaving | Condition::SecondMachine | Condition::UndatedOrders => false,
            Condition::Mounted | Condition::Available => false,
        };
        // Where nothing else is lost, it pays to keep the mounted product exactly.
        let is_faithful = self.conditions().iter().filter(|it| is_lost(it)).count() == 0;
        let mounted = self.running.mounted.filter(|_| is_faithful && self.objective != Objective::TotalSetup);
        let exact = match (self.rule, mounted) {
            (Rule::JobBased, Some(product)) => self.with_lot_first_or_not(product),
            (Rule::OrderBased, Some(product)) => self.with_opening_order(product).map(|case| vec![case]),
            _ => None,
        };
        Relaxation { cases: exact.unwrap_or_else(|| vec![self.shifted()]) }
    }

    /// The plain book of the same operations, with each setup at its least, on a clock that starts with the machine.
    pub fn shifted(&self) -> Derived {
        let (origin, setups) = self.origin_and_setups();
        let is_setup_time = self.objective == Objective::TotalSetup;
        let book = self.plainly(|data| {
            data.changeovers = match self.rule {
                Rule::Interleaved if self.running.mounted.is_none() => self.changeovers.all_allowed(),
                // The setups become the changeovers from the mounted product, and the old ones live on as defaults.
                Rule::Interleaved => {
                    self.changeovers.all_allowed().with_defaults(self.products.iter().map(|it| it.setup).collect())
                }
                _ => Changeovers::default(),
            };
            data.products.iter_mut().zip(setups).for_each(|(it, setup)| [it.setup, it.second_setup] = setup);
            if is_setup_time {
                // One machine that never waits ends after its work and its setups, on whichever machine they are.
                (data.objective, data.operations) =
                    (Objective::Makespan, self.operations.iter().map(without_time).collect());
                data.products.iter_mut().for_each(|it| (it.setup, it.second_setup) = (it.setup + it.second_setup, 0));
            } else if self.objective.uses_due_dates() {
                data.orders.iter_mut().for_each(|order| order.due -= origin);
            }
        });
        let offset = match self.objective {
            Objective::TotalSetup => origin - self.running.available[0],
            objective if objective.uses_due_dates() => 0,
            Objective::Makespan => origin,
            _ => origin * self.orders.iter().map(|order| order.weight).sum::<Cost>(),
        };
        Derived::alike(self, book, offset)
    }

    /// By order, its release and its deadline on the clock of [`Self::shifted`].
    pub fn shifted_windows(&self) -> [Vec<Cost>; 2] {
        let origin = self.origin_and_setups().0;
        // An earlier origin may make up for a setup on machine 2, which a release must not undo.
        let of_releases = if self.rule == Rule::FlowShop { self.running.available[0] } else { origin };
        let releases = self.running.releases.iter().map(|&release| if release > 0 { release - of_releases } else { 0 });
        let deadlines = self.running.deadlines.iter().map(|deadline| deadline.map_or(Cost::MAX, |it| it - origin));
        [releases.collect(), deadlines.collect()]
    }

    /// The first operation may take less than its product's least entry. Either the setups are lowered to that, or the
    /// clock starts so much earlier.
    fn origin_and_setups(&self) -> (Cost, Vec<[Cost; 2]>) {
        let (timing, available) = (Timing::tabulated(self), self.running.available[0]);
        let firsts = (0..self.products.len()).map(|product| timing.changeover(self.running.mounted, product));
        if self.rule == Rule::Interleaved {
            return (available, firsts.map(|changeover| changeover.times).collect());
        }
        let mut setups = timing.least_entries();
        let saved = firsts.zip(&setups).map(|(first, entry)| match first.is_forbidden {
            true => [0, 0],
            false => [0, 1].map(|machine| (entry[machine] - first.times[machine]).max(0)),
        });
        let saved = saved.enumerate().filter(|(_, saved)| *saved != [0, 0]).collect_vec();
        // A lot's setup delays only the orders after it, and an earlier start gains on all.
        if let (&[(product, [first, second])], true) = (&saved[..], self.rule.has_lots()) {
            setups[product] = [setups[product][0] - first, setups[product][1] - second];
            return (available, setups);
        }
        (available - saved.iter().map(|(_, saved)| saved[0] + saved[1]).max().unwrap_or(0), setups)
    }

    /// Job-based: the mounted lot pays its setup like any other, or it runs first. `None` if no rule then sorts it.
    fn with_lot_first_or_not(&self, product: usize) -> Option<Vec<Derived>> {
        let order = |operation: usize| &self.orders[self.operations[operation].order];
        let (mut lot, others): (Vec<usize>, Vec<usize>) =
            self.products[product].operations.iter().partition(|&&it| order(it).operations.len() == 1);
        if lot.len() > 1 && matches!(self.objective, Objective::WeightedTardiness | Objective::WeightedThroughput) {
            return None;
        }
        let job = |operation: usize| (self.operations[operation].time, order(operation).weight);
        lot.sort_by(|&a, &b| order(a).due.cmp(&order(b).due).then(by_ratio(job(a), job(b))));
        let After::Rest(rest) = self.after(&[lot, others].concat()) else { return None };
        let Derived { book, offset, .. } = rest.book.shifted();
        Some(vec![self.changed(|_, running| running.mounted = None).shifted(), Derived { book, offset, ..rest }])
    }

    /// Order-based: an order without work sets the mounted product up, and is so heavy that it hardly ever waits.
    fn with_opening_order(&self, product: usize) -> Option<Derived> {
        /// The searches take longer with the sum of the weights.
        const MOST_TIMES_ALL_WEIGHT: Cost = 2;
        let (setup, shifted) = (self.products[product].setup, self.shifted());
        if self.aggregate() == Aggregate::Max || !self.setup_saving {
            return None;
        }
        // In first place it delays all orders by the setup at most; anywhere else it waits for a whole order.
        let all: Cost = self.orders.iter().map(|order| order.weight).sum();
        let shortest = (0..self.orders.len()).map(|it| self.lines(it).map(|line| line.time).sum::<Cost>()).min()?;
        let needed = (i128::from(all) * i128::from(setup) / i128::from(shortest.max(1)))
            .min((MOST_TIMES_ALL_WEIGHT * all).into());
        let weight = 1 + if self.objective.is_maximised() { all } else { needed as Cost };
        let book = shifted.book.plainly(|data| {
            let (index, due) = (data.operations.len(), if self.objective.uses_due_dates() { setup } else { 0 });
            data.operations.push(Operation { order: data.orders.len(), product, time: 0, second_time: 0 });
            data.products[product].operations.insert(0, index);
            data.orders.push(Order { id: String::new(), due, weight, operations: vec![index] });
            if self.objective == Objective::TotalCompletion {
                data.objective = Objective::WeightedCompletion;
            }
        });
        book.ensure_sums_are_exact().ok()?;
        let offset = shifted.offset - book.order_cost(self.orders.len()).at(setup);
        Some(Derived { book: Arc::new(book), offset, ..shifted })
    }

    /// A plain book with each setup at its least entry, and the orders' due dates and weights under `objective`. It
    /// bounds what is left after any first operation.
    pub fn bounding(&self, entries: &[[Cost; 2]], objective: Objective, terms: impl Fn(usize) -> (Cost, Cost)) -> Self {
        self.plainly(|data: &mut BookData| {
            data.objective = if objective == Objective::TotalSetup { Objective::Makespan } else { objective };
            data.changeovers = Changeovers::default();
            data.products.iter_mut().zip(entries).for_each(|(it, &entry)| [it.setup, it.second_setup] = entry);
            data.orders.iter_mut().enumerate().for_each(|(index, order)| (order.due, order.weight) = terms(index));
        })
    }

    /// The deadlines as the due dates of a plain book: if some order must be late there, this book has no schedule.
    pub fn deadlines_as_due_dates(&self) -> Derived {
        let dated = self.changed(|data, running| {
            data.objective = Objective::MaxLateness;
            for (index, order) in data.orders.iter_mut().enumerate() {
                (order.due, order.weight) = (running.deadline(index).unwrap_or(Cost::MAX).clamp(-1, self.horizon), 1);
            }
        });
        dated.shifted()
    }

    /// The `orders` alone, without costs. Other orders can only shorten their changeovers, so each is at its least.
    pub fn only(&self, orders: &[usize], entries: &[[Cost; 2]]) -> Arc<Self> {
        let running = RunningShop { caps: Vec::new(), ..self.running.clone() };
        let timing = Timing::new(self);
        let loosened = self.changed(|data, _| {
            for (index, (product, entry)) in data.products.iter_mut().zip(entries).enumerate() {
                // The step knows that the mounted product needs no setup at first.
                let is_mounted = running.mounted == Some(index) && self.setup_saving;
                let first = if is_mounted { *entry } else { timing.changeover(running.mounted, index).times };
                [product.setup, product.second_setup] = [0, 1].map(|machine| entry[machine].min(first[machine]));
                // On the second machine a setup waits for the lot's first sublot, which may be another order's, and early.
                if product.operations.iter().any(|&it| !orders.contains(&self.operations[it].order)) {
                    product.second_setup = 0;
                }
            }
            data.changeovers = Changeovers::default();
            data.drop_costs();
        });
        loosened.restricted(|it| orders.contains(&self.operations[it].order), &running).book
    }
}

fn without_time(operation: &Operation) -> Operation {
    Operation { time: 0, second_time: 0, ..*operation }
}
