//! A validated order book, in whole ticks. Every product in it is ordered, and every order has work.

use std::sync::Arc;

use super::Changeovers;
use crate::contract::{Moment, Objective};
use crate::run::{Cost, Number, Units};

/// Which sequences are allowed, and how they are timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// All operations of a product run together.
    JobBased,
    /// All operations of an order run together.
    OrderBased,
    /// Job-based, on two machines.
    FlowShop,
    /// Any sequence, with changeovers.
    Interleaved,
}

impl Rule {
    /// Whether each product runs as one lot.
    pub fn has_lots(self) -> bool {
        matches!(self, Self::JobBased | Self::FlowShop)
    }

    /// The problem's name.
    pub const fn name(self) -> &'static str {
        match self {
            Self::JobBased => "job-based",
            Self::OrderBased => "order-based",
            Self::FlowShop => "flow-shop",
            Self::Interleaved => "interleaved",
        }
    }
}

/// What [`OrderBook`](super::OrderBook) and [`PlainBook`](super::PlainBook) both have.
#[derive(Clone, Debug)]
pub struct BookData {
    pub rule: Rule,
    pub objective: Objective,
    pub units: Units,
    /// Whether a product left mounted needs no new setup. Only order-based books can turn it off.
    pub setup_saving: bool,
    pub products: Vec<Product>,
    pub orders: Vec<Order>,
    pub operations: Vec<Operation>,
    /// Times from one product to another that replace the second's setup.
    pub changeovers: Changeovers,
    /// No schedule ends later. Times the number of orders, it is at most [`crate::run::MAX_COST`].
    pub horizon: Cost,
    pub stated: Arc<Stated>,
}

/// The file's own numbers, which tables and charts show whatever the objective. No search reads them.
#[derive(Debug, Default)]
pub struct Stated {
    /// By operation.
    pub quantities: Vec<Number>,
    /// By order.
    pub dues: Vec<Option<Number>>,
    pub due_dates: Vec<Option<Moment>>,
    pub weights: Vec<Number>,
}

#[derive(Clone, Debug)]
pub struct Product {
    pub id: String,
    pub setup: Cost,
    /// On a flow shop's second machine; otherwise 0.
    pub second_setup: Cost,
    /// Its operations, smallest quantity first, with ties in the file's order of orders.
    pub operations: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub id: String,
    /// 0 unless the objective uses due dates. An order without one is due so late that it never counts as late.
    pub due: Cost,
    /// A multiple of the largest number that divides all weights; 1 unless the objective uses weights.
    pub weight: Cost,
    /// Its operations, by product.
    pub operations: Vec<usize>,
}

/// One product of one order.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub order: usize,
    pub product: usize,
    pub time: Cost,
    /// On a flow shop's second machine; otherwise 0.
    pub second_time: Cost,
}

impl BookData {
    /// The time to go from the product `mounted`, if any, to `product`; 0 for the same one.
    pub fn changeover(&self, mounted: Option<usize>, product: usize) -> Cost {
        match mounted {
            Some(mounted) if mounted == product => 0,
            Some(mounted) => self.changeovers.get(mounted, product).unwrap_or(self.products[product].setup),
            None => self.products[product].setup,
        }
    }

    /// The operation in which `order` gets `product`, if it wants it.
    pub fn operation(&self, order: usize, product: usize) -> Option<usize> {
        let operations = &self.orders[order].operations;
        let found = operations.binary_search_by_key(&product, |&operation| self.operations[operation].product);
        found.ok().map(|position| operations[position])
    }

    /// The operations of `product`, smallest first.
    pub fn sublots(&self, product: usize) -> impl DoubleEndedIterator<Item = &Operation> + Clone {
        self.products[product].operations.iter().map(|&operation| &self.operations[operation])
    }

    /// The operations of `order`, by product.
    pub fn lines(&self, order: usize) -> impl DoubleEndedIterator<Item = &Operation> + Clone {
        self.orders[order].operations.iter().map(|&operation| &self.operations[operation])
    }

    /// The longest that any schedule keeps the machines at work, if the operations `strays` run outside their lots.
    pub fn longest_work(&self, strays: &[usize]) -> i128 {
        let longest_setup = |product: usize| {
            let dearest = self.changeovers.range_into(product).map_or([0; 2], |[_, dearest]| dearest);
            let Product { setup, second_setup, .. } = self.products[product];
            i128::from(setup.max(dearest[0]) + second_setup.max(dearest[1]))
        };
        let visits = |product: usize| if self.rule.has_lots() { 1 } else { self.products[product].operations.len() };
        let setups = (0..self.products.len()).map(|product| longest_setup(product) * visits(product) as i128);
        let strays =
            strays.iter().filter(|_| self.rule.has_lots()).map(|&it| longest_setup(self.operations[it].product));
        setups.chain(strays).chain(self.operations.iter().map(|it| i128::from(it.time + it.second_time))).sum()
    }

    /// The setup and all operations of `product`, on the first machine.
    pub fn lot_time(&self, product: usize) -> Cost {
        self.products[product].setup + self.sublots(product).map(|operation| operation.time).sum::<Cost>()
    }
}
