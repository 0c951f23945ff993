//! An order book as the searches see it: quick changeovers, and the cost of a sequence.

use crate::contract::Objective;
use crate::problems::order_book::PlainBook;
use crate::run::{Control, Cost, Stopped};

/// Up to this many products, changeovers are kept as a full matrix.
const MOST_TABULATED: usize = 2000;

#[derive(Clone)]
pub struct Shop<'a> {
    pub book: &'a PlainBook,
    /// The number of products, and so also the index that stands for the machine at time 0.
    pub start: usize,
    /// By `from · products + to`; empty if there are too many products.
    matrix: Vec<Cost>,
    /// The quickest way into each product, from the start or from another product.
    pub cheapest_entry: Vec<Cost>,
    /// Each order's processing time.
    pub work: Vec<Cost>,
    /// Of the orders; at least 1.
    pub mean_weight: f64,
}

impl<'a> Shop<'a> {
    pub fn new(book: &'a PlainBook) -> Self {
        let products = book.products.len();
        let mut cheapest_entry: Vec<Cost> = book.products.iter().map(|product| product.setup).collect();
        let mut matrix = if products <= MOST_TABULATED { cheapest_entry.repeat(products + 1) } else { Vec::new() };
        matrix.iter_mut().step_by(products + 1).take(products).for_each(|to_itself| *to_itself = 0);
        if !matrix.is_empty() {
            book.changeovers.pairs().for_each(|(from, to, time)| matrix[from * products + to] = time);
        }
        for (product, entry) in cheapest_entry.iter_mut().enumerate() {
            *entry = book.changeovers.cheapest_into(product).map_or(*entry, |time| time.min(*entry));
        }
        let work = (0..book.orders.len()).map(|order| book.lines(order).map(|line| line.time).sum()).collect();
        let weights: f64 = book.orders.iter().map(|order| order.weight as f64).sum();
        let mean_weight = (weights / book.orders.len() as f64).max(1.0);
        Self { book, start: products, matrix, cheapest_entry, work, mean_weight }
    }

    pub fn orders(&self) -> usize {
        self.work.len()
    }

    pub fn products(&self) -> usize {
        self.start
    }

    pub fn operations(&self) -> usize {
        self.book.operations.len()
    }

    pub fn is_tabulated(&self) -> bool {
        !self.matrix.is_empty()
    }

    /// Whether the cost is the plain sum of the completions, as it also is when all weights are 1.
    pub fn is_total_completion(&self) -> bool {
        matches!(self.book.objective, Objective::TotalCompletion | Objective::WeightedCompletion)
            && self.book.orders.iter().all(|order| order.weight == 1)
    }

    /// Whether every order is a single operation, which makes total completion a minimum-latency problem.
    pub fn has_single_lines(&self) -> bool {
        self.operations() == self.orders()
    }

    /// The time from the product `from`, or from [`Self::start`], to the product `to`.
    #[inline]
    pub fn changeover(&self, from: usize, to: usize) -> Cost {
        match self.matrix.get(from * self.start + to) {
            Some(&time) => time,
            None => self.book.changeover((from != self.start).then_some(from), to),
        }
    }

    /// Whether passing through `via` is strictly quicker than the direct changeover.
    pub fn is_bridge(&self, from: usize, via: usize, to: usize) -> bool {
        self.changeover(from, via) + self.changeover(via, to) < self.changeover(from, to)
    }

    /// Which products may be worth an extra visit as a bridge. That takes a second operation.
    pub fn bridges(&self, control: &Control) -> Result<Vec<bool>, Stopped> {
        let mut bridges = vec![false; self.products()];
        for via in (0..self.products()).filter(|&via| self.can_revisit(via) && !self.book.changeovers.is_empty()) {
            control.poll()?;
            let helps = |from: usize| (0..self.products()).any(|to| self.is_bridge(from, via, to));
            bridges[via] = !self.is_tabulated() || (0..=self.start).any(helps);
        }
        Ok(bridges)
    }

    pub fn can_revisit(&self, product: usize) -> bool {
        self.book.products[product].operations.len() > 1
    }

    /// The relaxation in which changeovers take their quickest way through products that `may_pass`.
    /// The shop must be tabulated.
    pub fn closure(&self, may_pass: impl Fn(usize) -> bool, control: &Control) -> Result<Self, Stopped> {
        assert!(self.is_tabulated());
        let (mut closed, products) = (self.clone(), self.products());
        for via in (0..products).filter(|&via| may_pass(via) && !self.book.changeovers.is_empty()) {
            control.poll()?;
            let onward = closed.matrix[via * products..][..products].to_vec();
            for row in closed.matrix.chunks_mut(products) {
                let to_via = row[via];
                row.iter_mut().zip(&onward).for_each(|(time, onward)| *time = (to_via + onward).min(*time));
            }
        }
        Ok(closed)
    }

    /// The time of an ordinary step of a good schedule: an operation with a cheap changeover. At least 1.
    pub fn typical_step(&self) -> f64 {
        let entries = self.cheapest_entry.iter().sum::<Cost>() as f64 / self.products() as f64;
        (entries + self.work.iter().sum::<Cost>() as f64 / self.operations() as f64).max(1.0)
    }

    /// The orders, earliest due date first.
    pub fn orders_by_due(&self) -> Vec<usize> {
        let mut orders: Vec<usize> = (0..self.orders()).collect();
        orders.sort_by_key(|&order| self.book.orders[order].due);
        orders
    }

    /// The score of a sequence; `completions` is scratch space with one entry an order.
    pub fn score(&self, sequence: &[usize], completions: &mut [Cost]) -> Score {
        let (mut clock, mut mounted) = (0, self.start);
        for &operation in sequence {
            let operation = &self.book.operations[operation];
            clock += self.changeover(mounted, operation.product) + operation.time;
            mounted = operation.product;
            completions[operation.order] = clock;
        }
        self.score_completions(completions.iter().copied().enumerate(), clock)
    }

    /// The score of a schedule that ends at `end`, from each order with its completion.
    #[inline]
    pub fn score_completions(&self, completions: impl Iterator<Item = (usize, Cost)>, end: Cost) -> Score {
        let orders = &self.book.orders;
        let plain = |cost: Cost| Score { cost, energy: cost as f64 };
        match self.book.objective {
            Objective::TotalCompletion => plain(completions.map(|(_, time)| time).sum()),
            Objective::WeightedCompletion => plain(completions.map(|(order, time)| orders[order].weight * time).sum()),
            Objective::WeightedTardiness => {
                let (mut cost, mut total) = (0, 0);
                for (order, time) in completions {
                    (cost, total) = (cost + self.book.order_cost(order).at(time), total + time);
                }
                Score { cost, energy: cost as f64 + 0.1 * self.mean_weight * total as f64 / orders.len() as f64 }
            }
            Objective::MaxLateness => {
                let (mut worst, mut total) = (Cost::MIN, 0);
                for (order, time) in completions {
                    (worst, total) = (worst.max(time - orders[order].due), total + time);
                }
                Score { cost: worst, energy: worst as f64 + 0.1 * total as f64 / orders.len() as f64 }
            }
            Objective::WeightedThroughput => {
                let pace = (end as f64 / orders.len() as f64).max(1.0);
                let mut score = plain(0);
                for (order, time) in completions {
                    let (weight, slack) = (orders[order].weight, (orders[order].due - time) as f64);
                    // A near miss earns part of its weight, and slack a little more.
                    let nearness = pace / (pace + slack.abs());
                    let earned = if slack < 0.0 { 0.4 * nearness } else { 1.1 - 0.1 * nearness };
                    score.cost -= if time <= orders[order].due { weight } else { 0 };
                    score.energy -= weight as f64 * earned;
                }
                score
            }
            _ => plain(end),
        }
    }
}

/// A schedule's cost, and a smoother measure that leads local searches across the cost's plateaus. Scores compare by
/// cost first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    pub cost: Cost,
    pub energy: f64,
}
