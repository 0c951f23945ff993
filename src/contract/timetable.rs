//! A schedule as planners ask for it, apart from the file that it goes to.

use super::{Moment, Timescale};
use crate::run::Number;

/// A table whose rows are made as they are written.
pub struct Timetable<'a> {
    pub columns: Vec<&'static str>,
    pub rows: Box<dyn Iterator<Item = Vec<Entry<'a>>> + 'a>,
}

#[derive(Clone, Copy)]
pub enum Entry<'a> {
    Empty,
    Id(&'a str),
    Number(Number),
    Date(Moment),
}

/// What a schedule means for the customers and for the machine.
pub struct Overview<'a> {
    /// "order", or for casting "job".
    pub noun: &'static str,
    /// In the instance's order.
    pub deliveries: Vec<Delivery<'a>>,
    /// How many setups take any time.
    pub setups: usize,
    pub setup_time: Number,
}

/// An order with its completion. Due date and weight are those of the file, whether or not the objective uses them.
#[derive(Clone, Copy)]
pub struct Delivery<'a> {
    pub id: &'a str,
    pub completion: Number,
    pub due: Option<Number>,
    /// As [`Due::given`].
    pub due_date: Option<Moment>,
    pub weight: Number,
    /// `None` unless it is after time 0.
    pub release: Option<Number>,
    pub deadline: Option<Number>,
}

/// The size of the work, by which a planner sees at once whether the input was read as it was meant.
pub struct Workload {
    /// Operations or jobs. A schedule's table has a row for each.
    pub lines: usize,
    /// Orders or jobs.
    pub orders: usize,
    /// `None` for a foundry.
    pub pieces: Option<Number>,
    /// Without setups, on all machines.
    pub work: Number,
    /// The first and the last.
    pub dues: Option<[Due; 2]>,
    pub shop: ShopState,
}

/// The conditions of a running shop, as far as a line can tell them.
#[derive(Default)]
pub struct ShopState {
    /// How many orders have one.
    pub releases: usize,
    pub deadlines: usize,
    pub frozen: usize,
    pub has_forbidden: bool,
    /// The product's id, or words for one that nobody orders.
    pub mounted: Option<String>,
    /// By machine; empty if all are free at time 0.
    pub available: Vec<Number>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Due {
    pub time: Number,
    /// The customer's date. It lies outside the working hours, so `time` alone would lead to another.
    pub given: Option<Moment>,
}

impl Due {
    /// `None` without a calendar.
    pub fn date(self, timescale: &Timescale) -> Option<Moment> {
        self.given.or_else(|| timescale.end_date(self.time))
    }
}

impl Overview<'_> {
    /// The places of the deliveries, earliest completion first.
    pub fn by_completion(&self) -> Vec<usize> {
        let mut places: Vec<usize> = (0..self.deliveries.len()).collect();
        places.sort_by_key(|&place| self.deliveries[place].completion);
        places
    }
}

impl Delivery<'_> {
    pub fn dated_due(&self) -> Option<Due> {
        self.due.map(|time| Due { time, given: self.due_date })
    }

    /// Negative if the order is early.
    pub fn lateness(&self) -> Option<Number> {
        self.due.map(|due| self.completion.minus(due))
    }

    pub fn is_late(&self) -> bool {
        self.due.is_some_and(|due| self.completion > due)
    }
}
