//! An instance, and the plain book that specialists see of it.

use std::ops::Deref;

use super::{BookData, Rule, RunningShop};
use crate::contract::{Condition, Objective};
use crate::run::Cost;

/// An instance of an order problem, with all its conditions.
#[derive(Clone, Debug)]
pub struct OrderBook {
    /// Handed out only where nothing is lost by that.
    plain: PlainBook,
    pub running: RunningShop,
    conditions: Vec<Condition>,
}

/// A book as its paper has it. Everything is available at time 0 on an empty machine, and every sequence that the rule
/// allows is a schedule. It has only the [`Rule::plain_conditions`].
#[derive(Clone, Debug)]
pub struct PlainBook(BookData);

impl Rule {
    pub const fn plain_conditions(self) -> &'static [Condition] {
        match self {
            Self::JobBased => &[Condition::UndatedOrders],
            Self::OrderBased => &[Condition::NoSetupSaving, Condition::UndatedOrders],
            Self::FlowShop => &[Condition::SecondMachine, Condition::UndatedOrders],
            Self::Interleaved => &[Condition::Changeovers, Condition::UndatedOrders],
        }
    }
}

impl OrderBook {
    pub(super) fn new(data: BookData, running: RunningShop) -> Self {
        let has = |condition: &Condition| match condition {
            Condition::Changeovers => !data.changeovers.is_empty(),
            Condition::NoSetupSaving => !data.setup_saving,
            Condition::SecondMachine => data.rule == Rule::FlowShop,
            Condition::UndatedOrders => data.objective.uses_due_dates() && data.stated.dues.contains(&None),
            Condition::Release => running.releases.iter().any(|&release| release > 0),
            Condition::Deadline => running.deadlines.iter().any(Option::is_some),
            Condition::Forbidden => data.changeovers.has_forbidden(),
            Condition::Mounted => running.mounted.is_some(),
            Condition::Available => running.available != [0, 0],
            Condition::Frozen => !running.frozen.is_empty(),
            Condition::SecondObjective => !running.caps.is_empty(),
        };
        Self { conditions: Condition::ALL.iter().copied().filter(has).collect(), plain: PlainBook(data), running }
    }

    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    pub fn has(&self, condition: Condition) -> bool {
        self.conditions.contains(&condition)
    }

    /// The same problem for specialists, if it is one. [`Self::relaxed`] gives them any other.
    pub fn plain(&self) -> Option<&PlainBook> {
        let is_plain = self.conditions.iter().all(|condition| self.rule.plain_conditions().contains(condition));
        (is_plain && self.objective != Objective::TotalSetup).then_some(&self.plain)
    }

    /// Another book, with the same operations.
    pub(super) fn changed(&self, change: impl FnOnce(&mut BookData, &mut RunningShop)) -> Self {
        let (mut data, mut running) = (self.plain.0.clone(), self.running.clone());
        change(&mut data, &mut running);
        Self::new(data, running)
    }

    /// The book without its conditions, after a `change` that leaves it no changeovers or objective that are not plain.
    pub(super) fn plainly(&self, change: impl FnOnce(&mut BookData)) -> Self {
        let book = self.changed(|data, running| {
            change(data);
            (data.horizon, *running) = (data.longest_work(&[]) as Cost, RunningShop::default());
        });
        assert!(book.plain().is_some(), "a plain book is left with {:?}", book.conditions);
        book
    }
}

impl PlainBook {
    /// Another plain book, with other times.
    pub fn retimed(&self, change: impl FnOnce(&mut BookData)) -> Self {
        let mut data = self.0.clone();
        change(&mut data);
        Self(data)
    }
}

impl Deref for OrderBook {
    type Target = BookData;

    fn deref(&self) -> &BookData {
        &self.plain.0
    }
}

impl Deref for PlainBook {
    type Target = BookData;

    fn deref(&self) -> &BookData {
        &self.0
    }
}
