//! What the four order-book problems share: data, checker, schedules, charts and generated documents.

pub mod annealing;
mod book;
pub mod bound;
mod changeovers;
mod chart;
mod checker;
pub mod cost;
mod data;
mod description;
pub mod file;
mod first_schedule;
pub mod generator;
pub mod goal;
pub mod greedy;
pub mod labelling;
mod loading;
pub mod ordering;
mod sequence;
pub mod single_machine;
pub mod single_operation;
#[cfg(test)]
pub mod testing;
mod timetable;
pub mod weights;

pub use book::{OrderBook, PlainBook};
pub use changeovers::Changeovers;
pub use data::{BookData, Operation, Order, Product, Rule};
pub use sequence::Sequence;

use serde::Serialize;
use serde_json::Value;

use crate::contract::{Chart, Condition, Objective, Overview, Reading, Rules, Timetable, Workload};
use crate::run::{Cost, Result, Units, counted};

impl Rules for OrderBook {
    type Schedule = Sequence;
    type Plain = PlainBook;

    fn conditions(&self) -> Vec<Condition> {
        Condition::ALL.iter().copied().filter(|&condition| self.has(condition)).collect()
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

    fn first_answer(&self) -> Option<(Sequence, Cost)> {
        Some((first_schedule::first_schedule(self), bound::single_machine(self.plain()?)))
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
