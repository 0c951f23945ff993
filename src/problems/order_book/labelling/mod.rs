//! Labelling for any objective: a beam search whose labels hold resources, such as a time, and a cost.

mod dominance;
mod operations;
mod precedence;
#[cfg(test)]
pub mod testing;

pub use dominance::{Dominance, Dominances};
pub use operations::AnyOperation;

use super::Sequence;
use super::cost::Aggregate;
use crate::methods::beam_search::{DynamicProgram, Label, Rank, Step, Widening, beam_search};
use crate::run::{Basis, Cost, Run, Stopped};

/// The first passes are so narrow that even large books get a schedule and a bound from them.
const WIDENING: Widening = Widening { first: 4, factor: 4 };

/// A partial schedule whose last step was the decision `D`.
#[derive(Clone, Copy)]
pub struct Partial<D, R = Cost> {
    /// With less of each, it can go on in every way that it could with more.
    pub resources: R,
    cost: Cost,
    /// No schedule that goes on from it costs less.
    estimate: Cost,
    pub decision: Option<D>,
    aggregate: Aggregate,
    layers_left: u32,
}

impl<D: Copy, R: Label> Label for Partial<D, R> {
    fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost && self.resources.dominates(&other.resources)
    }
}

impl<D: Copy, R: Label> Partial<D, R> {
    /// The step by `decision` from `layer` to `state`, so many `layers` on. `cost` is that of an order that it completes.
    pub fn then<S>(
        self,
        decision: D,
        [layer, layers]: [usize; 2],
        state: S,
        resources: R,
        cost: Option<Cost>,
    ) -> Step<S, Self> {
        let cost = cost.map_or(self.cost, |cost| self.aggregate.combine(self.cost, cost));
        let label =
            Self { resources, cost, decision: Some(decision), layers_left: self.layers_left - layers as u32, ..self };
        let is_last = label.layers_left == 0;
        Step { state, layer: layer + layers, label, estimate: if is_last { cost } else { self.estimate }, is_last }
    }

    /// Takes a bound on the cost of the orders that it has not paid for. Of two that promise the same, the earlier is kept.
    pub fn estimate_with(&mut self, least_remaining: Cost, time: Cost) -> (Cost, Rank) {
        let own = self.aggregate.combine(self.cost, least_remaining);
        self.estimate = self.estimate.max(own);
        // The largest cost will reach the estimate anyway, so labels below it differ only in their resources.
        if self.aggregate == Aggregate::Max {
            self.cost = self.cost.max(self.estimate);
        }
        (self.estimate, (own, time))
    }
}

/// A dynamic program whose paths are the schedules of a book.
pub trait Labelling<D: Copy, R: Label = Cost>:
    DynamicProgram<Label = Partial<D, R>, Record = Option<D>> + Sized
{
    fn aggregate(&self) -> Aggregate;

    /// The state and the resources of the empty schedule.
    fn root(&self) -> (Self::State, R);

    fn sequence_of(&self, decisions: &[D]) -> Sequence;

    /// Makes ever wider passes, until one drops nothing.
    fn solve(&mut self, run: &Run<Sequence>) -> Result<(), Stopped> {
        let mut labels = 0;
        WIDENING.run(usize::MAX, run, |width| self.pass(width, &mut labels, run)).map(drop)
    }

    /// Submits the best schedule and the bound of one pass, and tells whether they meet.
    fn pass(&mut self, width: usize, labels: &mut usize, run: &Run<Sequence>) -> Result<bool, Stopped> {
        let ((state, resources), aggregate, layers_left) = (self.root(), self.aggregate(), self.depth() as u32);
        let (cost, estimate) = (aggregate.empty(), run.bound().unwrap_or(Cost::MIN));
        let root = Partial { resources, cost, estimate, decision: None, aggregate, layers_left };
        let pass = beam_search(self, (state, root), width, || run.cutoff(), run)?;
        if let Some(path) = pass.path {
            let checked = run.offer(self.sequence_of(&path.into_iter().flatten().collect::<Vec<_>>()));
            // Labels that misjudge a schedule prove nothing.
            assert!(!pass.is_complete || run.cutoff() <= pass.bound, "a label understates the cost {checked}");
        }
        let bound = pass.bound.min(run.cutoff());
        if bound == Cost::MAX {
            run.prove_infeasible(super::NO_SCHEDULE, Basis::Integer);
            return Ok(true);
        }
        // The run's own bound, handed back, would count as a gain of this search.
        if bound > estimate || pass.is_complete {
            run.raise_bound(bound);
        }
        *labels += pass.labels;
        run.detail("labels", *labels);
        run.log(format!("width {width}: bound {}, {labels} labels", run.units().value(bound)));
        Ok(pass.is_complete)
    }
}
