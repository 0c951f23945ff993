//! What the four order-book problems share: data, checker, schedules, charts and generated documents.

pub mod annealing;
mod book;
pub mod bound;
mod changeovers;
mod chart;
mod checker;
pub mod cost;
mod data;
mod derived;
mod description;
pub mod file;
mod first_schedule;
pub mod generator;
pub mod goal;
pub mod greedy;
pub mod labelling;
mod loading;
pub mod methods;
pub mod ordering;
mod running_shop;
mod sequence;
pub mod single_machine;
pub mod single_operation;
pub mod successor_model;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod time_indexed;
mod timetable;
mod timing;
pub mod weights;

pub use book::{OrderBook, PlainBook};
pub use changeovers::{Changeover, Changeovers};
pub use data::{BookData, Operation, Order, Product, Rule};
pub use running_shop::{Cap, RunningShop};
pub use sequence::Sequence;
pub use timing::{GENERAL_CONDITIONS, Machines, Timing};

use itertools::Itertools;
use serde::Serialize;
use serde_json::Value;

use crate::contract::{Chart, Condition, Objective, Overview, Reading, Rules, Timetable, Workload};
use crate::run::{Cost, Limits, Result, Run, Units, counted};

/// What a search says when it has ruled out every sequence. The driver then finds what to blame.
const NO_SCHEDULE: &str = "the conditions allow no sequence; `solve` says which are to blame";

impl Rules for OrderBook {
    type Schedule = Sequence;
    type Plain = PlainBook;

    fn conditions(&self) -> Vec<Condition> {
        self.conditions().to_vec()
    }

    fn plain(&self) -> Option<&PlainBook> {
        self.plain()
    }

    fn objective(&self) -> Objective {
        self.objective
    }

    fn units(&self) -> Units {
        self.units
    }

    fn summary(&self) -> String {
        let counts =
            [(self.orders.len(), "order"), (self.products.len(), "product"), (self.operations.len(), "operation")];
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    }

    fn workload(&self) -> Workload {
        timetable::workload(self)
    }

    fn size_class(&self) -> String {
        format!("{}x{}", self.orders.len(), self.products.len())
    }

    fn legend(&self) -> Vec<String> {
        let products = self.products.iter().zip(1..).map(|(product, n)| format!("product {n} is {:?}", product.id));
        products.chain(self.orders.iter().zip(1..).map(|(order, n)| format!("order {n} is {:?}", order.id))).collect()
    }

    fn first_answer(&self) -> Option<(Sequence, Option<Cost>)> {
        Some((first_schedule::first_schedule(self), self.plain().map(bound::single_machine)))
    }

    fn search_briefly(&self, run: &Run<Sequence>) {
        // A fault has voided the run by then.
        let _fault = methods::anneal(self, run, annealing::Effort::WarmStart);
    }

    fn then(&self, text: &str, second: Objective, best: &Sequence) -> Result<Self> {
        self.then(text, second, best)
    }

    fn share_for_ties(&self) -> f64 {
        methods::share_for_ties(self)
    }

    fn break_ties(&self, best: Sequence, cost: Cost, is_hurried: bool, limits: &Limits) -> Result<Sequence> {
        methods::break_ties(self, best, cost, is_hurried, limits)
    }

    fn deadlines(&self) -> Vec<(usize, &str)> {
        let orders = self.orders.iter().enumerate().filter(|&(order, _)| self.running.deadline(order).is_some());
        orders
            .sorted_by_key(|&(order, _)| self.running.deadline(order))
            .map(|(index, it)| (index, it.id.as_str()))
            .collect()
    }

    fn with_only_deadlines_of(&self, orders: &[usize]) -> Option<Self> {
        Some(self.with_only_deadlines_of(orders))
    }

    fn blame(&self, conflict: &[usize]) -> Option<String> {
        Some(self.blame(conflict))
    }

    fn check(&self, sequence: &Sequence) -> Reading<Cost> {
        checker::check(self, sequence)
    }

    fn read_schedule(&self, document: &Value) -> Result<Reading<Sequence>> {
        sequence::read(self, document)
    }

    fn schedule_of_steps(&self, steps: &[(&str, &str)]) -> Option<Sequence> {
        sequence::of_steps(self, steps)
    }

    fn write_schedule(&self, sequence: &Sequence) -> impl Serialize {
        sequence::write(self, sequence)
    }

    fn describe(&self, sequence: &Sequence) -> String {
        description::describe(self, sequence)
    }

    fn timetable<'a>(&'a self, sequence: &'a Sequence) -> Timetable<'a> {
        timetable::timetable(self, sequence)
    }

    fn overview(&self, sequence: &Sequence) -> Overview<'_> {
        timetable::overview(self, sequence)
    }

    fn chart(&self, sequence: &Sequence) -> Chart<'_> {
        chart::chart(self, sequence)
    }
}
