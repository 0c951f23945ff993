//! What the local search minimises: a sum that slopes where the objective itself is flat.
//!
//! The largest lateness becomes the total time by which orders pass the best lateness known. A late order loses its
//! weight gradually, so that being nearly on time counts for something. A broken condition has a price.

use super::blocks::{Blocks, Kind, Toll};
use crate::contract::Objective;
use crate::problems::order_book::cost::{Aggregate, OrderCost};
use crate::problems::order_book::{BookData, Rule};
use crate::run::Cost;

struct Smoothing {
    /// A late order loses a mean weight over this part of the time from one completion to the next.
    ramp: f64,
    /// And at once, this part of its own.
    jump: f64,
}

const SMOOTHING: Smoothing = Smoothing { ramp: 0.5, jump: 0.2 };

/// Nothing up to `due`, and then `jump + slope·(C − due)`, up to `cap`.
#[derive(Clone, Copy)]
struct Penalty {
    due: Cost,
    jump: f64,
    slope: f64,
    cap: f64,
}

impl Penalty {
    fn linear(due: Cost, slope: f64) -> Self {
        Self { due, jump: 0.0, slope, cap: f64::INFINITY }
    }

    #[inline]
    fn at(&self, completion: Cost) -> f64 {
        let late = (completion - self.due) as f64;
        let uncapped = self.jump + self.slope * late;
        let penalty = if uncapped < self.cap { uncapped } else { self.cap };
        if late > 0.0 { penalty } else { 0.0 }
    }

    /// Whether any further delay is free.
    fn is_spent(&self, completion: Cost) -> bool {
        self.slope == 0.0 || self.at(completion) == self.cap
    }
}

/// What broken conditions cost, in typical changes. A price rises while its condition stays broken.
#[derive(Clone)]
pub struct Prices {
    /// By order, for a delay by one block.
    pub deadlines: Vec<f64>,
    /// By cap, for a typical change under its objective.
    pub caps: Vec<f64>,
    pub forbidden: f64,
}

impl Prices {
    /// For a plain book.
    pub const NONE: Self = Self { deadlines: Vec::new(), caps: Vec::new(), forbidden: 0.0 };
}

pub struct Penalties {
    by_order: Vec<Penalty>,
    /// For each condition, by order.
    of_conditions: Vec<Vec<Penalty>>,
    per_setup_tick: f64,
    per_forbidden: f64,
    /// What the caps add for a schedule that just keeps to them.
    at_the_caps: f64,
    /// A schedule can beat the best one only if its penalties add up to less than this.
    pub threshold: f64,
}

impl Penalties {
    /// For a search that has to beat the cost `best`, or without a schedule to come near `target`.
    pub fn new<B: Blocks>(blocks: &B, prices: &Prices, best: Option<Cost>, target: Cost) -> Self {
        let (book, orders) = (blocks.book(), 0..blocks.book().orders.len());
        let slope = mean_weight(book.orders.iter().map(|it| it.weight))
            / (SMOOTHING.ramp * busy_time(blocks) / orders.len() as f64);
        let penalty = |order: usize| match (book.aggregate(), book.order_cost(order)) {
            (Aggregate::Max, _) => Penalty::linear(book.orders[order].due + best.unwrap_or(target) - 1, 1.0),
            (_, OrderCost::OnTime { weight, due }) => {
                Penalty { due, jump: SMOOTHING.jump * weight as f64, slope, cap: weight as f64 }
            }
            (_, cost) => exact_penalty(cost, 1.0),
        };
        let mut penalties = Self {
            by_order: orders.clone().map(penalty).collect(),
            of_conditions: Vec::new(),
            per_setup_tick: f64::from(book.objective == Objective::TotalSetup),
            per_forbidden: 0.0,
            at_the_caps: 0.0,
            threshold: f64::INFINITY,
        };
        if let Some(running) = blocks.conditions() {
            let change = typical_change(blocks);
            penalties.per_forbidden = prices.forbidden * change;
            let of_deadline = |(deadline, price): (&Option<Cost>, &f64)| {
                let slope = price * change * count(blocks) as f64 / busy_time(blocks);
                Penalty {
                    jump: SMOOTHING.jump * price * change,
                    ..Penalty::linear(deadline.unwrap_or(book.horizon), slope)
                }
            };
            if !running.deadlines.is_empty() {
                penalties
                    .of_conditions
                    .push(running.deadlines.iter().zip(&prices.deadlines).map(of_deadline).collect());
            }
            for (cap, price) in running.caps.iter().zip(&prices.caps) {
                let weights = cap.terms.iter().map(|&(_, weight)| weight);
                let factor = price * change / change_under(blocks, cap.objective, mean_weight(weights.clone()));
                penalties
                    .of_conditions
                    .push(orders.clone().map(|it| exact_penalty(cap.order_cost(it), factor)).collect());
                penalties.per_setup_tick += factor * f64::from(cap.objective == Objective::TotalSetup);
                let all_late = if cap.objective.is_maximised() { weights.sum() } else { 0 };
                penalties.at_the_caps += factor * (cap.most + all_late) as f64 * (1.0 + 1e-9);
            }
        }
        best.into_iter().for_each(|best| penalties.aim_below(book, best));
        penalties
    }

    pub fn aim_below(&mut self, book: &BookData, best: Cost) {
        self.threshold = self.at_the_caps
            + match (book.aggregate(), book.objective.is_maximised()) {
                (Aggregate::Max, _) => 0.5,
                (_, true) => (best + book.orders.iter().map(|order| order.weight).sum::<Cost>()) as f64 - 0.5,
                (_, false) => best as f64 - 0.5,
            };
    }

    #[inline]
    pub fn at<B: Blocks>(&self, order: usize, completion: Cost) -> f64 {
        let conditions = if B::HAS_CONDITIONS { &self.of_conditions[..] } else { &[] };
        conditions
            .iter()
            .fold(self.by_order[order].at(completion), |sum, penalties| sum + penalties[order].at(completion))
    }

    #[inline]
    pub fn of_toll<B: Blocks>(&self, Toll { setups, forbidden }: Toll) -> f64 {
        if B::HAS_CONDITIONS {
            self.per_setup_tick * setups as f64 + self.per_forbidden * forbidden as f64
        } else {
            0.0
        }
    }

    fn of_order(&self, order: usize) -> impl Iterator<Item = &Penalty> {
        std::iter::once(&self.by_order).chain(&self.of_conditions).map(move |penalties| &penalties[order])
    }

    /// The time that a move of `order` aims at: the first after 0 at which one of its penalties sets in.
    pub fn urgency(&self, order: usize) -> Cost {
        self.of_order(order)
            .filter(|penalty| penalty.slope > 0.0 && penalty.due > 0)
            .map(|it| it.due)
            .min()
            .unwrap_or(0)
    }

    /// Whether any further delay is free.
    pub fn is_spent(&self, order: usize, completion: Cost) -> bool {
        self.of_order(order).all(|penalty| penalty.is_spent(completion))
    }
}

/// `factor` times the order's cost in a sum, with a late order's weight counted as a loss.
fn exact_penalty(cost: OrderCost, factor: f64) -> Penalty {
    match cost {
        OrderCost::Completion { weight } => Penalty::linear(0, factor * weight as f64),
        OrderCost::Tardiness { weight, due } => Penalty::linear(due, factor * weight as f64),
        OrderCost::Lateness { due } => Penalty::linear(due, factor),
        OrderCost::OnTime { weight, due } => {
            Penalty { due, jump: factor * weight as f64, slope: 1.0, cap: factor * weight as f64 }
        }
    }
}

/// What a typical move changes: the loss of an order, its delay by one block, or a setup.
pub fn typical_change(blocks: &impl Blocks) -> f64 {
    change_under(blocks, blocks.book().objective, mean_weight(blocks.book().orders.iter().map(|order| order.weight)))
}

fn change_under<B: Blocks>(blocks: &B, objective: Objective, weight: f64) -> f64 {
    let (book, count) = (blocks.book(), count(blocks) as f64);
    match objective {
        Objective::WeightedThroughput => weight,
        Objective::TotalSetup => {
            let work: Cost = book.operations.iter().map(|it| it.time + it.second_time).sum();
            let visits = if B::KIND == Kind::Lots { book.products.len() } else { book.operations.len() };
            ((book.longest_work(&[]) as Cost - work) as f64 / visits as f64).max(1.0)
        }
        // A changeover between single operations delays all later orders, which makes moves dearer than their length.
        _ if B::KIND == Kind::Operations => {
            weight * busy_time(blocks) / count * (book.orders.len() as f64).sqrt() / 2.0
        }
        _ => weight * busy_time(blocks) / count * (book.orders.len() as f64 / count).max(1.0).sqrt(),
    }
}

pub fn count<B: Blocks>(blocks: &B) -> usize {
    let book = blocks.book();
    match B::KIND {
        Kind::Lots => book.products.len(),
        Kind::Orders => book.orders.len(),
        Kind::Operations => book.operations.len(),
    }
}

fn mean_weight(weights: impl ExactSizeIterator<Item = Cost>) -> f64 {
    let count = weights.len();
    weights.sum::<Cost>().max(1) as f64 / count as f64
}

/// About how long the machines work.
fn busy_time(blocks: &impl Blocks) -> f64 {
    let (book, waits) = (blocks.book(), blocks.conditions().map_or(0, |running| running.last_wait()));
    (book.horizon - waits).max(1) as f64 / if book.rule == Rule::FlowShop { 2.0 } else { 1.0 }
}
