//! When operations run: the machines' state, and the one step that appends an operation to it. The general searches, the
//! model, the tables and the charts call it. The checker has its own.

use itertools::iproduct;

use super::{Changeover, Operation, OrderBook, Rule};
use crate::contract::Condition;
use crate::run::Cost;

/// What everything that is built on [`Timing`] takes. A condition joins once the step, the labelling's rules, the
/// relaxations and the model all provide for it.
pub const GENERAL_CONDITIONS: &[Condition] = &[
    Condition::Changeovers,
    Condition::NoSetupSaving,
    Condition::SecondMachine,
    Condition::UndatedOrders,
    Condition::Release,
    Condition::Deadline,
    Condition::Forbidden,
    Condition::Mounted,
    Condition::Available,
    Condition::Frozen,
    Condition::SecondObjective,
];

/// The machines between two operations. With the same product mounted, earlier times make nothing later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machines {
    /// When each is free. With one machine, both are the same.
    pub free: [Cost; 2],
    pub mounted: Option<usize>,
}

/// When one operation holds one machine. A setup comes just before the work, even if both wait for a release.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stay {
    pub setup_start: Cost,
    pub start: Cost,
    pub end: Cost,
}

pub struct Timing<'a> {
    pub book: &'a OrderBook,
    /// The changeovers by `from · products + to`, if they are tabulated.
    table: Vec<Changeover>,
}

impl<'a> Timing<'a> {
    /// A table of this many products takes 24 MB.
    const MOST_TABULATED: usize = 1000;

    pub fn new(book: &'a OrderBook) -> Self {
        Self { book, table: Vec::new() }
    }

    /// The same, made ready for a search.
    pub fn tabulated(book: &'a OrderBook) -> Self {
        let (plain, count) = (Self::new(book), book.products.len());
        let rows = if book.changeovers.is_empty() || count > Self::MOST_TABULATED { 0 } else { count };
        Self { book, table: iproduct!(0..rows, 0..count).map(|(from, to)| plain.changeover(Some(from), to)).collect() }
    }

    pub fn is_tabulated(&self) -> bool {
        !self.table.is_empty()
    }

    pub fn start(&self) -> Machines {
        let [first, second] = self.book.running.available;
        Machines {
            free: [first, if self.book.rule == Rule::FlowShop { second } else { first }],
            mounted: self.book.running.mounted,
        }
    }

    /// What it takes to make `product` next.
    #[inline]
    pub fn changeover(&self, mounted: Option<usize>, product: usize) -> Changeover {
        let (book, own) = (self.book, &self.book.products[product]);
        let setup = Changeover { times: [own.setup, own.second_setup], is_forbidden: false };
        let Some(mounted) = mounted else { return setup };
        match self.table.get(mounted * book.products.len() + product) {
            Some(&changeover) => changeover,
            None if mounted == product && book.setup_saving => Changeover::default(),
            None if book.changeovers.is_empty() => setup,
            None => book.changeovers.listed(mounted, product).unwrap_or(setup),
        }
    }

    /// Runs `operation` as early as it can, and returns the changeover that it took.
    #[inline]
    pub fn append(&self, machines: &mut Machines, operation: &Operation) -> Changeover {
        let changeover = self.changeover(machines.mounted.replace(operation.product), operation.product);
        let first =
            (machines.free[0] + changeover.times[0]).max(self.book.running.release(operation.order)) + operation.time;
        // The second machine's setup waits for the work. Without that machine its times are 0.
        machines.free = [first, first.max(machines.free[1]) + changeover.times[1] + operation.second_time];
        changeover
    }

    /// The stays of each entry of a sequence. With one machine, both are the same.
    pub fn stays(&self, sequence: &[usize]) -> Vec<[Stay; 2]> {
        let mut machines = self.start();
        let stays = sequence.iter().map(|&index| {
            let operation = &self.book.operations[index];
            let (setups, times) =
                (self.append(&mut machines, operation).times, [operation.time, operation.second_time]);
            [0, usize::from(self.book.rule == Rule::FlowShop)].map(|machine| {
                let (start, end) = (machines.free[machine] - times[machine], machines.free[machine]);
                Stay { setup_start: start - setups[machine], start, end }
            })
        });
        stays.collect()
    }

    /// When each order's last operation ends, given the `stays` of the `sequence`.
    pub fn completions(&self, sequence: &[usize], stays: &[[Stay; 2]]) -> Vec<Cost> {
        let mut completions = vec![0; self.book.orders.len()];
        sequence.iter().zip(stays).for_each(|(&it, [_, last])| completions[self.book.operations[it].order] = last.end);
        completions
    }

    /// By product, times that no allowed changeover from another ordered product, and no repeated setup, stays below.
    pub fn least_entries(&self) -> Vec<[Cost; 2]> {
        let (book, least) = (self.book, |a: [Cost; 2], b: [Cost; 2]| [a[0].min(b[0]), a[1].min(b[1])]);
        let entry = |to: usize| {
            let setup = self.changeover(None, to).times;
            if !self.is_tabulated() {
                return book.changeovers.range_into(to).map_or(setup, |[cheapest, _]| least(setup, cheapest));
            }
            let sources = (0..book.products.len()).filter(|&from| from != to || !book.setup_saving);
            let allowed = sources.map(|from| self.changeover(Some(from), to)).filter(|it| !it.is_forbidden);
            allowed.map(|changeover| changeover.times).reduce(least).unwrap_or(setup)
        };
        (0..book.products.len()).map(entry).collect()
    }
}
