//! What the local search needs to know of a problem.

use crate::problems::order_book::{BookData, Operation, RunningShop};
use crate::run::Cost;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Numbered as their products.
    Lots,
    Orders,
    Operations,
}

/// What a block costs apart from the completions.
#[derive(Clone, Copy, Default)]
pub struct Toll {
    pub setups: Cost,
    pub forbidden: Cost,
}

/// How one problem runs a *block* of operations that stay together.
pub trait Blocks: Sync {
    /// What the next block depends on, beside the time.
    type Context: Copy + Eq + Default + Send;

    const KIND: Kind;
    /// Whether it has [`Self::conditions`]. As a constant, it costs a plain book's inner loop nothing.
    const HAS_CONDITIONS: bool = false;
    /// Whether [`Block::fixed`] has an effect.
    const HAS_FIXED: bool = false;

    fn book(&self) -> &BookData;

    /// `None` for blocks that take only plain books.
    fn conditions(&self) -> Option<&RunningShop> {
        None
    }

    fn start(&self) -> Clock<Self::Context> {
        Clock::default()
    }

    /// Runs `block` from `clock`, and tells `complete` of each order that `finishes` in it, with the time. Blocks
    /// of a plain book may leave their toll out.
    fn run(
        &self,
        block: Block<'_>,
        clock: Clock<Self::Context>,
        finishes: impl Fn(usize) -> bool,
        complete: impl FnMut(usize, Cost),
    ) -> (Clock<Self::Context>, Toll);

    /// The operations of `block` as [`Self::run`] runs them. `clocks` are those before it, after it and after the next.
    fn arrange(
        &self,
        block: Block<'_>,
        clocks: [Clock<Self::Context>; 3],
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
