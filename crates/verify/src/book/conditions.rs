//! Which rule takes which condition. A rule takes one only with a proof; see `docs/proofs/checker-conditions.md`.

use super::data::{Book, Processing};
use crate::error::require;
use crate::{Proof, Result};

/// What a book may have that a rule has to know about.
#[derive(Clone, Copy)]
enum Condition {
    Changeovers,
    NoSetupSaving,
    SecondMachine,
    UndatedOrders,
    Release,
    Deadline,
    Forbidden,
    Mounted,
    Available,
    Frozen,
}

/// A rule of order books, without its hints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    Operations,
    LotSets,
    LastLot,
    Smith,
    SharedSetups,
    Paths,
    Slices,
}

impl Rule {
    /// Whether the rule takes every condition of the book. It may still be for another problem or objective.
    pub fn takes(self, book: &Book) -> bool {
        self.refused(book).is_none()
    }

    fn refused(self, book: &Book) -> Option<&'static str> {
        conditions(book).find(|&(condition, _)| !self.is_proven_for(condition)).map(|(_, name)| name)
    }

    /// No arm has a wildcard, so a new rule or condition does not compile until it is decided here.
    fn is_proven_for(self, condition: Condition) -> bool {
        use {Condition::*, Rule::*};
        match (condition, self) {
            // These only delay or remove schedules, or change no value.
            (
                UndatedOrders | Release | Deadline | Forbidden | Available,
                Operations | SharedSetups | LastLot | Smith | LotSets | Paths | Slices,
            ) => true,
            (Changeovers | Mounted, Operations | SharedSetups | LastLot | Smith) => true,
            (Changeovers | Mounted, LotSets | Paths | Slices) => false,
            (Frozen, Operations | SharedSetups) => true,
            (Frozen, LastLot | Smith | LotSets | Paths | Slices) => false,
            (NoSetupSaving, Operations | SharedSetups | Paths) => true,
            (NoSetupSaving, LastLot | Smith | LotSets | Slices) => false,
            (SecondMachine, Operations | SharedSetups | LastLot | Smith | LotSets | Slices) => true,
            (SecondMachine, Paths) => false,
        }
    }
}

/// Rejects a proof whose rule does not take some condition of the book.
pub fn ensure_taken(book: &Book, proof: &Proof) -> Result<()> {
    let (rule, name) = match proof {
        Proof::Operations => (Rule::Operations, "operations"),
        Proof::LotSets => (Rule::LotSets, "lot-sets"),
        Proof::LastLot { .. } => (Rule::LastLot, "last-lot"),
        Proof::Smith { .. } => (Rule::Smith, "smith"),
        Proof::SharedSetups { .. } => (Rule::SharedSetups, "shared-setups"),
        Proof::Paths { .. } => (Rule::Paths, "paths"),
        Proof::Slices { .. } => (Rule::Slices, "slices"),
        Proof::Capacity | Proof::Unloadings { .. } => return Ok(()),
    };
    require!(rule.takes(book), "the rule `{name}` does not take {}", rule.refused(book).unwrap_or_default());
    Ok(())
}

/// The book's conditions, each with its name.
fn conditions(book: &Book) -> impl Iterator<Item = (Condition, &'static str)> {
    let (orders, changeovers) = (|| book.orders.iter(), || book.changeovers.rules.values());
    let all = [
        (changeovers().any(Option::is_some), Condition::Changeovers, "`changeovers`"),
        (!book.setup_saving, Condition::NoSetupSaving, "`setup_saving: false`"),
        (book.processing == Processing::FlowShop, Condition::SecondMachine, "a second machine"),
        (orders().any(|order| order.is_undated), Condition::UndatedOrders, "orders without `due`"),
        (orders().any(|order| order.release > 0), Condition::Release, "`release`"),
        (orders().any(|order| order.deadline < i64::MAX), Condition::Deadline, "`deadline`"),
        (changeovers().any(Option::is_none), Condition::Forbidden, "`forbidden` changeovers"),
        (book.mounted.is_some(), Condition::Mounted, "`mounted`"),
        (book.available != [0, 0], Condition::Available, "`available`"),
        (!book.frozen.is_empty(), Condition::Frozen, "`frozen`"),
    ];
    all.into_iter().filter_map(|(is_there, condition, name)| is_there.then_some((condition, name)))
}
