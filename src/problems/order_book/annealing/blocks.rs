//! What the local search needs to know of a problem.

use crate::problems::order_book::{BookData, Operation};
use crate::run::Cost;

/// How one problem runs a block: a lot, numbered as its product, or a whole order.
pub trait Blocks: Sync {
    /// What the next block depends on, beside the time.
    type Context: Copy + Eq + Default + Send;

    /// Whether blocks are lots.
    const ARE_LOTS: bool;
    /// Whether [`Block::fixed`] has an effect.
    const HAS_FIXED: bool = false;

    fn book(&self) -> &BookData;

    /// Runs `block` from `clock`, and tells `complete` of each order that `finishes` in it, with the time.
    fn run(
        &self,
        block: Block<'_>,
        clock: Clock<Self::Context>,
        finishes: impl Fn(usize) -> bool,
        complete: impl FnMut(usize, Cost),
    ) -> Clock<Self::Context>;

    /// The operations of `block` as [`Self::run`] runs them. `contexts` are those that it and the next block leave.
    fn arrange(
        &self,
        block: Block<'_>,
        contexts: [Self::Context; 2],
        finishes: impl Fn(usize) -> bool,
    ) -> Vec<Operation>;
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub index: usize,
    /// By priority, which the search changes. The problem's rule makes a sequence of them.
    pub operations: &'a [Operation],
    /// So many of them run first as listed, whatever the rule.
    pub fixed: usize,
}

/// The state between two blocks. In the same context, a later time makes no later order complete sooner.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Clock<C> {
    pub time: Cost,
    pub context: C,
}
