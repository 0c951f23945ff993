//! A run on another instance, such as a relaxation, whose findings pass on to the run that it serves.

use std::sync::Arc;

use super::control::{Outer, PassBound};
use super::incumbent::Checker;
use super::{Basis, Control, Cost, Run};

/// It keeps its own best schedule and bound, and ends when they meet. Limits, events and details are the outer run's.
#[derive(Clone)]
pub struct Subproblem<S> {
    own: Run<S>,
    outer_schedule: Arc<dyn Fn(&S) -> S + Send + Sync>,
    pass_bound: Arc<PassBound>,
}

impl<S: Clone + Send + Sync + 'static> Subproblem<S> {
    /// Each better schedule is tried on the outer run as its `outer_schedule`, which may be invalid there. If the
    /// subproblem has no schedule, the outer run must have none either.
    pub fn new(
        outer: &Run<S>,
        checker: Arc<Checker<S>>,
        outer_schedule: impl Fn(&S) -> S + Send + Sync + 'static,
        pass_bound: impl Fn(&Control, Cost, Basis) + Send + Sync + 'static,
    ) -> Self {
        let own = Run::new(outer.shared.limits.clone(), outer.units(), None, checker);
        Self { own, outer_schedule: Arc::new(outer_schedule), pass_bound: Arc::new(pass_bound) }
    }

    /// Lets `work` go on with the subproblem for as long as `outer` may, and fails if that made a fault.
    pub fn solve(&self, outer: &Run<S>, work: impl FnOnce(&Run<S>) -> super::Result<()>) -> super::Result<()> {
        let link = Outer { control: (**outer).clone(), pass_bound: self.pass_bound.clone() };
        let (target, outer_schedule) = (outer.clone(), self.outer_schedule.clone());
        work(&self.own.serving(link, Arc::new(move |schedule| drop(target.try_offer(outer_schedule(schedule))))))?;
        self.own.report().map(drop)
    }
}
