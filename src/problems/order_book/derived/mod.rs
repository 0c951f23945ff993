//! Other books that stand for a book with conditions: what is left after its frozen operations, and its relaxations.
//!
//! `docs/proofs/running-shop.md` has the proofs.

mod relaxation;
mod rest;
mod stages;

use std::sync::{Arc, Mutex, PoisonError};

use super::cost::Aggregate;
use super::{OrderBook, Sequence};
use crate::contract::Rules;
use crate::run::{Basis, Control, Cost, Run, Subproblem};
pub use rest::After;

/// A book whose schedules give sequences of an outer one.
#[derive(Clone)]
pub struct Derived {
    pub book: Arc<OrderBook>,
    /// Operations of the outer book that run before all of these.
    prefix: Vec<usize>,
    /// By operation, its number in the outer book. One beyond these is not the outer book's.
    operations: Vec<usize>,
    /// What the prefix costs, and what the other orders cost more than here.
    paid: Cost,
    offset: Cost,
    aggregate: Aggregate,
}

impl Derived {
    /// `book` has the operations of `outer`, and perhaps more.
    fn alike(outer: &OrderBook, book: OrderBook, offset: Cost) -> Self {
        let (aggregate, operations) = (outer.aggregate(), (0..outer.operations.len()).collect());
        Self { book: Arc::new(book), prefix: Vec::new(), operations, paid: aggregate.empty(), offset, aggregate }
    }

    pub fn outer_cost(&self, cost: Cost) -> Cost {
        self.aggregate.combine(self.paid, cost + self.offset)
    }

    pub fn outer_sequence(&self, sequence: &[usize]) -> Sequence {
        self.prefix.iter().chain(sequence.iter().filter_map(|&it| self.operations.get(it))).copied().collect()
    }

    /// The run on this book. Its schedules are tried on `outer`, and `pass_bound` takes its bounds as outer costs.
    pub fn subproblem(
        &self,
        outer: &Run<Sequence>,
        pass_bound: impl Fn(&Control, Cost, Basis) + Send + Sync + 'static,
    ) -> Subproblem<Sequence> {
        let (book, [for_schedules, for_bounds]) = (self.book.clone(), std::array::repeat(Arc::new(self.clone())));
        Subproblem::new(
            outer,
            Arc::new(move |sequence| book.check(sequence)),
            move |sequence| for_schedules.outer_sequence(sequence),
            move |outer, bound, basis| pass_bound(outer, for_bounds.outer_cost(bound), basis),
        )
    }

    /// The outer `sequence` without the operations that this book lacks.
    pub fn inner_sequence(&self, sequence: &[usize]) -> Sequence {
        sequence.iter().filter_map(|operation| self.operations.binary_search(operation).ok()).collect()
    }
}

/// Plain books, one for each of some cases. Every schedule of the outer book has one in some case that costs no more.
pub struct Relaxation {
    pub cases: Vec<Derived>,
}

impl Relaxation {
    /// A run for each case. The least of their bounds holds for `outer`.
    pub fn subproblems(&self, outer: &Run<Sequence>) -> Vec<Subproblem<Sequence>> {
        let bounds = Arc::new(Mutex::new(vec![[None; 2]; self.cases.len()]));
        let subproblem = |(index, case): (usize, &Derived)| {
            let bounds = bounds.clone();
            case.subproblem(outer, move |outer, bound, basis| {
                let (mut bounds, at) = (bounds.lock().unwrap_or_else(PoisonError::into_inner), basis as usize);
                bounds[index][at] = bounds[index][at].max(Some(bound));
                let usable = bounds.iter().map(|own| own[at].max(own[Basis::Integer as usize]));
                usable.min().flatten().inspect(|&least| outer.raise_bound_by(least, basis));
            })
        };
        self.cases.iter().enumerate().map(subproblem).collect()
    }
}
