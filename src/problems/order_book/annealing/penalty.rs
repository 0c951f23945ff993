//! What the local search minimises: a sum that slopes where the objective itself is flat.
//!
//! The largest lateness becomes the total time by which orders pass the best lateness known. A late order loses its
//! weight gradually, so that being nearly on time counts for something.

use crate::problems::order_book::cost::{Aggregate, OrderCost};
use crate::problems::order_book::{BookData, Rule};
use crate::run::Cost;

/// A late order loses a mean weight over this part of the time from one completion to the next.
const RAMP: f64 = 0.5;
/// And at once, this part of its own.
const JUMP: f64 = 0.2;

/// Nothing up to `due`, and then `jump + slope·(C − due)`, up to `cap`.
#[derive(Clone, Copy)]
pub struct Penalty {
    pub due: Cost,
    jump: f64,
    slope: f64,
    cap: f64,
}

impl Penalty {
    #[inline]
    pub fn at(&self, completion: Cost) -> f64 {
        let late = (completion - self.due) as f64;
        let uncapped = self.jump + self.slope * late;
        let penalty = if uncapped < self.cap { uncapped } else { self.cap };
        if late > 0.0 { penalty } else { 0.0 }
    }

    /// Whether any further delay is free.
    pub fn is_spent(&self, completion: Cost) -> bool {
        self.slope == 0.0 || self.at(completion) == self.cap
    }
}

pub struct Penalties {
    pub by_order: Vec<Penalty>,
    /// A schedule can beat the best one only if its penalties add up to less than this.
    pub threshold: f64,
}

impl Penalties {
    /// For a search that has to beat the cost `best`.
    pub fn new(book: &BookData, best: Cost) -> Self {
        let linear = |due: Cost, weight: Cost| Penalty { due, jump: 0.0, slope: weight as f64, cap: f64::INFINITY };
        let slope = mean_weight(book) / (RAMP * busy_time(book) / book.orders.len() as f64);
        let penalty = |order: usize| match (book.aggregate(), book.order_cost(order)) {
            (Aggregate::Max, _) => linear(book.orders[order].due + best - 1, 1),
            (_, OrderCost::OnTime { weight, due }) => {
                Penalty { due, jump: JUMP * weight as f64, slope, cap: weight as f64 }
            }
            _ => linear(book.orders[order].due, book.orders[order].weight),
        };
        Self { by_order: (0..book.orders.len()).map(penalty).collect(), threshold: Self::threshold(book, best) }
    }

    pub fn threshold(book: &BookData, best: Cost) -> f64 {
        match (book.aggregate(), book.objective.is_maximised()) {
            (Aggregate::Max, _) => 0.5,
            (_, true) => (best + book.orders.iter().map(|order| order.weight).sum::<Cost>()) as f64 - 0.5,
            (_, false) => best as f64 - 0.5,
        }
    }
}

/// What a typical move changes: the loss of an order, or its delay by one of the book's `blocks`.
pub fn typical_change(book: &BookData, blocks: usize) -> f64 {
    let delay = busy_time(book) / blocks as f64 * (book.orders.len() as f64 / blocks as f64).max(1.0).sqrt();
    mean_weight(book) * if book.objective.is_maximised() { 1.0 } else { delay }
}

fn mean_weight(book: &BookData) -> f64 {
    book.orders.iter().map(|order| order.weight).sum::<Cost>().max(1) as f64 / book.orders.len() as f64
}

/// About how long a schedule takes.
fn busy_time(book: &BookData) -> f64 {
    let has_two_machines = book.rule == Rule::FlowShop;
    book.horizon.max(1) as f64 / if has_two_machines { 2.0 } else { 1.0 }
}
