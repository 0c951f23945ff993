//! What an order book is: its data, the times of a sequence, and the objectives.

use std::ops::Range;

use crate::changeovers::Changeovers;

/// Orders and products in the sequence of the file, except orders without operations and products without orders.
#[derive(Debug)]
#[non_exhaustive]
pub struct Book {
    pub processing: Processing,
    pub objective: Objective,
    pub products: Vec<Product>,
    pub orders: Vec<Order>,
    /// Sorted by order, and then by product.
    pub operations: Vec<Operation>,
    /// False if even an operation that follows one of the same product pays its setup.
    pub setup_saving: bool,
    /// By pair of different products, the times that replace the second one's setup; `None` if the pair is forbidden.
    pub(super) changeovers: Changeovers<Option<Times>>,
    /// The product made just before time 0. If nobody orders it, it has the number after the last.
    pub(super) mounted: Option<usize>,
    pub(super) available: Times,
    /// The operations that run first, in this sequence.
    pub(super) frozen: Vec<usize>,
}

/// A time on each of two machines. Outside a flow shop the second machine has no work, and so ends with the first.
pub type Times = [i64; 2];

#[derive(Debug)]
pub struct Product {
    pub id: String,
    /// Paid before an operation, unless the one before has the same product.
    pub setup: Times,
    /// Its operations, shortest first. Both times are proportional to the quantity, so that holds on both machines.
    pub operations: Vec<usize>,
}

/// What a customer wants. It is complete when its last operation ends.
#[derive(Debug)]
pub struct Order {
    pub id: String,
    /// 0 if the objective has no due dates. If it has and this order has none, so late that it decides no cost.
    pub due: i64,
    pub(super) is_undated: bool,
    pub(super) release: i64,
    /// `i64::MAX` if it has none.
    pub(super) deadline: i64,
    /// 1 if the objective has no weights.
    pub weight: i64,
    pub operations: Range<usize>,
}

/// One product of one order.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub order: usize,
    pub product: usize,
    /// Quantity × unit time.
    pub time: Times,
}

impl Operation {
    fn ends(&self, free: Times, setups: Times, release: i64) -> Times {
        let first = release.max(free[0] + setups[0]) + self.time[0];
        // Machine 2 is set up only when it is free and the work has arrived.
        [first, first.max(free[1]) + setups[1] + self.time[1]]
    }
}

impl Book {
    /// What `product` pays after `mounted`. A forbidden pair counts as one that is not listed.
    pub(super) fn setups(&self, mounted: Option<usize>, product: usize) -> Times {
        match mounted.and_then(|mounted| self.changeovers.get(mounted, product)).flatten() {
            Some(changeover) => changeover,
            None if mounted == Some(product) && self.setup_saving => [0, 0],
            None => self.products[product].setup,
        }
    }

    /// When the machines are free after `operation`, if they were free at `free` with the product `mounted`.
    /// This leaves out release dates and forbidden pairs.
    pub fn run(&self, free: Times, mounted: Option<usize>, operation: &Operation) -> Times {
        operation.ends(free, self.setups(mounted, operation.product), 0)
    }

    /// The setups, and when the machines are free after `operation`; `None` if it may not follow `mounted`.
    pub(super) fn step(&self, free: Times, mounted: Option<usize>, operation: &Operation) -> Option<[Times; 2]> {
        let is_forbidden = mounted.is_some_and(|it| self.changeovers.get(it, operation.product) == Some(None));
        let setups = self.setups(mounted, operation.product);
        (!is_forbidden).then(|| [setups, operation.ends(free, setups, self.orders[operation.order].release)])
    }

    pub fn operations_of(&self, order: usize) -> &[Operation] {
        &self.operations[self.orders[order].operations.clone()]
    }
}

/// The four problems of an order book.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Processing {
    /// All operations of a product run together, as a *lot*.
    JobBased,
    /// All operations of an order run together.
    OrderBased,
    /// Lots, on two machines in the same sequence.
    FlowShop,
    /// Any sequence, with changeovers between products.
    Interleaved,
}

impl Processing {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "job-based" => Some(Self::JobBased),
            "order-based" => Some(Self::OrderBased),
            "flow-shop" => Some(Self::FlowShop),
            "interleaved" => Some(Self::Interleaved),
            _ => None,
        }
    }

    /// Whether each product runs as one lot.
    pub fn has_lots(self) -> bool {
        matches!(self, Self::JobBased | Self::FlowShop)
    }
}

/// A cost, which `with_order` and `with_setups` define. It never falls as a completion grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    TotalCompletion,
    WeightedCompletion,
    WeightedTardiness,
    MaxLateness,
    WeightedThroughput,
    Makespan,
    TotalSetup,
}

impl Objective {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "total-completion" => Some(Self::TotalCompletion),
            "weighted-completion" => Some(Self::WeightedCompletion),
            "weighted-tardiness" => Some(Self::WeightedTardiness),
            "max-lateness" => Some(Self::MaxLateness),
            "weighted-throughput" => Some(Self::WeightedThroughput),
            "makespan" => Some(Self::Makespan),
            "total-setup" => Some(Self::TotalSetup),
            _ => None,
        }
    }

    pub(super) fn has_weights(self) -> bool {
        matches!(self, Self::WeightedCompletion | Self::WeightedTardiness | Self::WeightedThroughput)
    }

    pub(super) fn has_due_dates(self) -> bool {
        matches!(self, Self::WeightedTardiness | Self::MaxLateness | Self::WeightedThroughput)
    }

    /// Whether the cost is the sum of weight × completion.
    pub fn is_linear(self) -> bool {
        matches!(self, Self::TotalCompletion | Self::WeightedCompletion)
    }

    /// The cost before any order is complete.
    pub(super) fn of_no_order(self) -> i64 {
        if matches!(self, Self::MaxLateness | Self::Makespan) { i64::MIN } else { 0 }
    }

    /// `cost`, with one more order that completes at `completion`.
    pub(super) fn with_order(self, cost: i64, order: &Order, completion: i64) -> i64 {
        match self {
            Self::TotalCompletion | Self::WeightedCompletion => cost + order.weight * completion,
            Self::WeightedTardiness => cost + order.weight * (completion - order.due).max(0),
            Self::MaxLateness | Self::Makespan => cost.max(completion - order.due),
            Self::WeightedThroughput => cost - if completion <= order.due { order.weight } else { 0 },
            Self::TotalSetup => cost,
        }
    }

    /// `cost`, with one more operation that takes these setups.
    pub(super) fn with_setups(self, cost: i64, [first, second]: Times) -> i64 {
        if self == Self::TotalSetup { cost + first + second } else { cost }
    }
}
