//! The one owner of incumbent, bound and status. Methods submit; only this file concludes.

use std::fmt;
use std::ops::Deref;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::control::Outer;
use super::seat::Seat;
use super::shared_state::SharedState;
use super::{Basis, Control, Cost, Error, Limit, Limits, Observer, Result, TracePoint, Units};

/// One way in which a schedule breaks its problem's rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Violation {
    /// The broken rule's short name, such as `missing-operation`.
    pub rule: String,
    /// Which operation or job breaks it, and how.
    pub message: String,
}

impl Violation {
    pub(crate) fn new(rule: &str, message: impl Into<String>) -> Self {
        Self { rule: rule.to_owned(), message: message.into() }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.rule, super::printable(&self.message))
    }
}

/// A schedule with the cost that the checker gave it.
#[derive(Clone, Debug)]
pub struct Checked<S> {
    schedule: S,
    cost: Cost,
}

impl<S> Checked<S> {
    pub fn schedule(&self) -> &S {
        &self.schedule
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }
}

#[derive(Debug)]
pub enum Outcome<S> {
    Optimal(Checked<S>),
    Feasible(Checked<S>),
    Infeasible { reason: String, basis: Basis },
    Unknown,
}

/// All that a run found.
#[derive(Debug)]
pub struct Report<S> {
    pub outcome: Outcome<S>,
    pub bound: Option<(Cost, Basis)>,
    /// `None` if the method came to its own end.
    pub stopped_by: Option<Limit>,
    /// Without a schedule, the ids of the orders whose deadlines the best attempt missed.
    pub missed_deadlines: Vec<String>,
    pub seconds: f64,
    pub trace: Vec<TracePoint>,
    pub warnings: Vec<String>,
    pub details: serde_json::Map<String, serde_json::Value>,
}

impl<S> Report<S> {
    pub fn best(&self) -> Option<&Checked<S>> {
        match &self.outcome {
            Outcome::Optimal(best) | Outcome::Feasible(best) => Some(best),
            Outcome::Infeasible { .. } | Outcome::Unknown => None,
        }
    }
}

type PassSchedule<S> = dyn Fn(&S) + Send + Sync;
pub(super) type Checker<S> = dyn Fn(&S) -> std::result::Result<Cost, Vec<Violation>> + Send + Sync;

/// A [`Control`] that also keeps the best schedule.
#[derive(Clone)]
pub struct Run<S> {
    control: Control,
    checker: Arc<Checker<S>>,
    incumbent: Arc<Mutex<Option<Checked<S>>>>,
    /// Set for a subproblem.
    pass_schedule: Option<Arc<PassSchedule<S>>>,
}

impl<S> Deref for Run<S> {
    type Target = Control;

    fn deref(&self) -> &Control {
        &self.control
    }
}

impl<S: Clone + Send> Run<S> {
    pub fn new(limits: Limits, units: Units, observer: Option<Observer>, checker: Arc<Checker<S>>) -> Self {
        let deadline = limits.deadline();
        let shared = Arc::new(SharedState::new(limits, units, observer));
        Self {
            control: Control { shared, deadline, cancellations: Vec::new(), seat: None, outer: None },
            checker,
            incumbent: Arc::default(),
            pass_schedule: None,
        }
    }

    /// Submits a schedule that must be valid: if the checker rejects it, the whole run fails.
    /// Returns its checked cost, or `Cost::MAX` after such a fault.
    pub fn offer(&self, schedule: S) -> Cost {
        self.try_offer(schedule).unwrap_or_else(|violations| {
            let fault = format!("a method made an invalid schedule ({})", itertools::join(&violations, "; "));
            self.shared.update(|entries| entries.fault = Some(fault));
            Cost::MAX
        })
    }

    /// Submits a schedule that may be invalid, such as one rounded from a solver's values.
    pub fn try_offer(&self, schedule: S) -> std::result::Result<Cost, Vec<Violation>> {
        let cost = (self.checker)(&schedule)?;
        let mut incumbent = self.incumbent();
        if incumbent.as_ref().is_none_or(|best| cost < best.cost) {
            if let Some(seat) = &self.seat {
                seat.credit_schedule(cost, self.best_cost(), self.bound());
            }
            self.pass_schedule.iter().for_each(|pass| pass(&schedule));
            *incumbent = Some(Checked { schedule, cost });
            self.shared.update(|entries| entries.best = Some(cost));
        }
        Ok(cost)
    }

    pub fn best_schedule(&self) -> Option<S> {
        self.incumbent().as_ref().map(|best| best.schedule.clone())
    }

    /// The same run, with at most `time` from now.
    pub fn within(&self, time: Duration) -> Self {
        Self { control: self.control.within(time), ..self.clone() }
    }

    /// The same run, which also stops once `flag` is set.
    pub fn until(&self, flag: &Arc<AtomicBool>) -> Self {
        Self { control: self.control.until(flag), ..self.clone() }
    }

    /// The same run, which also stops once it has a schedule.
    pub(super) fn until_a_schedule(&self) -> Self {
        self.until(&self.shared.has_schedule)
    }

    /// The same run, for the worker at `seat` of a portfolio that lasts until `is_over`.
    pub(super) fn seated(&self, seat: &Arc<Seat>, is_over: &Arc<AtomicBool>) -> Self {
        Self { control: Control { seat: Some(seat.clone()), ..self.control.until(is_over) }, ..self.clone() }
    }

    /// The same run, as a subproblem of `outer`.
    pub(super) fn serving(&self, outer: Outer, pass_schedule: Arc<PassSchedule<S>>) -> Self {
        let control =
            Control { deadline: outer.control.deadline, outer: Some(Arc::new(outer)), ..self.control.clone() };
        Self { control, pass_schedule: Some(pass_schedule), ..self.clone() }
    }

    /// As [`Self::offer`], but it also takes the place of a best schedule of the same cost.
    pub fn prefer(&self, schedule: S) {
        let cost = self.offer(schedule.clone());
        self.incumbent().iter_mut().filter(|best| best.cost == cost).for_each(|best| best.schedule = schedule.clone());
    }

    /// The same run, with `fraction` of the time that is left.
    pub fn share(&self, fraction: f64) -> Self {
        self.within(self.time_left().mul_f64(fraction))
    }

    /// The conclusion from all that was submitted so far.
    pub fn report(&self) -> Result<Report<S>> {
        let incumbent = self.incumbent();
        let entries = self.shared.entries().clone();
        let bound = entries.bound().filter(|_| entries.infeasible.is_none());
        if let Some(fault) = entries.fault {
            return Err(Error::internal(fault));
        }
        let outcome = match (incumbent.clone(), entries.infeasible) {
            (Some(best), _) if bound.is_some_and(|(bound, _)| bound == best.cost) => Outcome::Optimal(best),
            (Some(best), _) => Outcome::Feasible(best),
            (None, Some((reason, basis))) => Outcome::Infeasible { reason, basis },
            (None, None) => Outcome::Unknown,
        };
        let is_open = matches!(outcome, Outcome::Feasible(_) | Outcome::Unknown);
        let attempt = entries.best_attempt.filter(|_| matches!(outcome, Outcome::Unknown));
        Ok(Report {
            missed_deadlines: attempt.map_or_else(Vec::new, |(_, missed)| missed),
            outcome,
            bound,
            stopped_by: entries.stopped_by.or(entries.gave_up_at).filter(|_| is_open),
            seconds: self.shared.limits.started.elapsed().as_secs_f64(),
            trace: entries.trace,
            warnings: entries.warnings,
            details: entries.details,
        })
    }

    fn incumbent(&self) -> MutexGuard<'_, Option<Checked<S>>> {
        self.incumbent.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::run::{ErrorKind, Tick};

    impl Run<Cost> {
        /// A run whose schedules are their own costs; negative ones are invalid.
        pub fn of_plain_costs(limits: Limits) -> Self {
            let units = Units { time: Tick::ONE, value: Tick::ONE, maximise: false };
            let check = |&cost: &Cost| if cost < 0 { Err(vec![Violation::new("sign", "negative")]) } else { Ok(cost) };
            Self::new(limits, units, None, Arc::new(check))
        }
    }

    #[test]
    fn optimal_needs_the_bound_to_meet_the_checked_cost() {
        let run = Run::of_plain_costs(Limits::default());
        assert!(matches!(run.report().unwrap().outcome, Outcome::Unknown));
        run.offer(10);
        run.offer(12);
        run.raise_bound(9);
        run.raise_bound(3);
        let report = run.report().unwrap();
        assert!(matches!(report.outcome, Outcome::Feasible(Checked { cost: 10, .. })));
        assert_eq!(report.bound, Some((9, Basis::Integer)));
        assert!(!run.should_stop());
        run.raise_solver_bound(9.2);
        let report = run.report().unwrap();
        assert!(matches!(report.outcome, Outcome::Optimal(_)));
        assert_eq!(report.bound, Some((10, Basis::SolverTolerance)));
        assert!(run.should_stop());
    }

    #[test]
    fn our_own_contradictions_void_the_run() {
        let faults: [fn(&Run<Cost>); 3] = [
            |run| run.raise_bound(11),
            |run| run.prove_infeasible("none", Basis::Integer),
            |run| assert_eq!(run.offer(-1), Cost::MAX),
        ];
        for fault in faults {
            let run = Run::of_plain_costs(Limits::default());
            run.offer(10);
            fault(&run);
            assert_eq!(run.report().unwrap_err().kind(), ErrorKind::Internal);
        }
    }

    #[test]
    fn a_contradicted_solver_is_never_believed_again() {
        let run = Run::of_plain_costs(Limits::default());
        run.raise_solver_bound(11.0);
        run.offer(10);
        run.raise_solver_bound(10.0);
        let report = run.report().unwrap();
        assert!(matches!(report.outcome, Outcome::Feasible(_)));
        assert_eq!((report.bound, report.warnings.len()), (None, 1));
        assert!(report.trace.iter().all(|point| point.bound.is_none()));
    }
}
