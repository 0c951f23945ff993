//! The record of one run: best cost, bounds, and why it stopped. All threads of a method share it.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Cost, Limit, Limits, Number, Units};

/// What a bound rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Basis {
    /// Exact integer arithmetic alone.
    Integer,
    /// Floating-point work by an LP or MILP solver, rounded down with a margin.
    SolverTolerance,
}

/// The best value and bound at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TracePoint {
    /// Since the run started.
    pub seconds: f64,
    /// Of the best schedule so far.
    pub value: Option<Number>,
    /// The best so far.
    pub bound: Option<Number>,
}

/// Something that a run tells while it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Sent several times a second.
    Progress(TracePoint),
    /// A line of the method's own log.
    Log(&'a str),
    /// Something that the user should know, which the result repeats.
    Warning(&'a str),
}

/// Receives a run's events, from any thread.
pub type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct Entries {
    pub best: Option<Cost>,
    pub integer_bound: Option<Cost>,
    pub solver_bound: Option<Cost>,
    /// A checked schedule has contradicted a solver, whose bounds no longer count.
    pub solver_discredited: bool,
    pub infeasible: Option<(String, Basis)>,
    /// The limit that halted the run.
    pub stopped_by: Option<Limit>,
    /// The limit at which a search gave up by itself.
    pub gave_up_at: Option<Limit>,
    /// How far the nearest miss of a schedule was, and the orders that it had past their deadlines.
    pub best_attempt: Option<(Cost, Vec<String>)>,
    /// A fault of ours, which voids the whole run.
    pub fault: Option<String>,
    pub trace: Vec<TracePoint>,
    pub warnings: Vec<String>,
    pub details: serde_json::Map<String, serde_json::Value>,
}

impl Entries {
    pub fn bound(&self) -> Option<(Cost, Basis)> {
        match self.solver_bound {
            Some(bound) if self.solver_bound > self.integer_bound => Some((bound, Basis::SolverTolerance)),
            _ => self.integer_bound.map(|bound| (bound, Basis::Integer)),
        }
    }

    fn is_closed(&self) -> bool {
        let is_optimal = self.best.is_some() && self.best == self.bound().map(|(bound, _)| bound);
        is_optimal || self.infeasible.is_some()
    }
}

pub(super) struct SharedState {
    pub limits: Limits,
    pub units: Units,
    pub observer: Option<Observer>,
    /// Whether anything is left to do, and the best cost, readable in hot loops without the lock.
    pub halted: AtomicBool,
    pub best: AtomicI64,
    pub has_schedule: Arc<AtomicBool>,
    pub polls: AtomicU64,
    entries: Mutex<Entries>,
}

impl SharedState {
    pub fn new(limits: Limits, units: Units, observer: Option<Observer>) -> Self {
        let (halted, has_schedule, polls, entries) = Default::default();
        Self { limits, units, observer, halted, best: AtomicI64::new(Cost::MAX), has_schedule, polls, entries }
    }

    pub fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }

    pub fn halt(&self, limit: Limit) {
        self.entries().stopped_by.get_or_insert(limit);
        self.halted.store(true, Relaxed);
    }

    pub fn point(&self, entries: &Entries) -> TracePoint {
        TracePoint {
            seconds: self.limits.started.elapsed().as_secs_f64(),
            value: entries.best.map(|cost| self.units.value(cost)),
            bound: entries.bound().map(|(cost, _)| self.units.value(cost)),
        }
    }

    /// Applies `change`, then draws every conclusion from it: contradictions, the trace, and the end.
    pub fn update(&self, change: impl FnOnce(&mut Entries)) {
        let mut entries = self.entries();
        let before = (entries.best, entries.bound());
        change(&mut entries);
        let discredited = Self::audit(&mut entries);
        self.best.store(entries.best.unwrap_or(Cost::MAX), Relaxed);
        self.has_schedule.store(entries.best.is_some(), Relaxed);
        if entries.fault.is_none() && before != (entries.best, entries.bound()) {
            let point = self.point(&entries);
            // A burst of improvements within a millisecond is one point.
            match entries.trace.as_mut_slice() {
                [.., older, last] if point.seconds - older.seconds < 0.001 => *last = point,
                _ => entries.trace.push(point),
            }
        }
        if entries.is_closed() || entries.fault.is_some() {
            self.halted.store(true, Relaxed);
        }
        drop(entries);
        if discredited {
            self.warn("the solver gave a bound that a checked schedule disproves; its bounds are discarded".into());
        }
    }

    /// A schedule below one of our bounds is our fault; below a solver's, it discredits the solver.
    fn audit(entries: &mut Entries) -> bool {
        let Some(best) = entries.best else { return false };
        let infeasible_by = entries.infeasible.take().map(|(_, basis)| basis);
        if entries.integer_bound > Some(best) || infeasible_by == Some(Basis::Integer) {
            entries.fault.get_or_insert(format!("a bound passed a checked schedule of cost {best}"));
        }
        let discredited = entries.solver_bound > Some(best) || infeasible_by == Some(Basis::SolverTolerance);
        if discredited {
            entries.solver_discredited = true;
            entries.solver_bound = None;
            let kept = entries.integer_bound;
            entries.trace.iter_mut().filter(|_| kept.is_none()).for_each(|point| point.bound = None);
        }
        discredited
    }

    pub fn warn(&self, warning: String) {
        let mut entries = self.entries();
        if !entries.warnings.contains(&warning) {
            entries.warnings.push(warning.clone());
            drop(entries);
            self.tell(Event::Warning(&warning));
        }
    }
}
