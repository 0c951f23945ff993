//! An instance, and the plain book that specialists see of it.

use std::ops::Deref;

use super::{BookData, Rule};
use crate::contract::Condition;

/// An instance of an order problem, with all its conditions.
#[derive(Clone, Debug)]
pub struct OrderBook {
    /// Handed out only where nothing is lost by that.
    plain: PlainBook,
}

/// A book as its paper has it. Everything is available at time 0 on an empty machine, and every sequence that the rule
/// allows is a schedule. It has only the [`Rule::plain_conditions`].
#[derive(Clone, Debug)]
pub struct PlainBook(BookData);

impl Rule {
    pub const fn plain_conditions(self) -> &'static [Condition] {
        match self {
            Self::JobBased => &[],
            Self::OrderBased => &[Condition::NoSetupSaving],
            Self::FlowShop => &[Condition::SecondMachine],
            Self::Interleaved => &[Condition::Changeovers],
        }
    }
}

impl OrderBook {
    pub(super) fn new(data: BookData) -> Self {
        Self { plain: PlainBook(data) }
    }

    pub fn has(&self, condition: Condition) -> bool {
        match condition {
            Condition::Changeovers => !self.changeovers.is_empty(),
            Condition::NoSetupSaving => !self.setup_saving,
            Condition::SecondMachine => self.rule == Rule::FlowShop,
        }
    }

    /// The same problem for specialists, if it is one.
    pub fn plain(&self) -> Option<&PlainBook> {
        let is_lost =
            |&condition: &Condition| self.has(condition) && !self.rule.plain_conditions().contains(&condition);
        (!Condition::ALL.iter().any(is_lost)).then_some(&self.plain)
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
