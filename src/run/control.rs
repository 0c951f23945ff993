//! A method's view of its run, apart from schedules: when to stop, and where bounds go.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::limits::resident_memory;
use super::seat::Seat;
use super::shared_state::SharedState;
use super::{Basis, Cost, Event, Limit, MAX_COST, Units};

/// Work ended early, because [`Control::should_stop`] said so or an allowance ran out. It proves nothing: a search that
/// has a proof submits its bound, and returns `Ok`.
#[derive(Clone, Copy, Debug)]
pub struct Stopped;

/// Limits, best cost and bound of a run. Clones share the record, and may have less time.
#[derive(Clone)]
pub struct Control {
    pub(super) shared: Arc<SharedState>,
    pub(super) deadline: Instant,
    /// Any of these stops this part of the run only.
    pub(super) cancellations: Vec<Arc<AtomicBool>>,
    /// Set for a worker of a portfolio.
    pub(super) seat: Option<Arc<Seat>>,
    /// Set for a subproblem.
    pub(super) outer: Option<Arc<Outer>>,
}

/// A subproblem's link to the run that it serves.
pub(super) struct Outer {
    pub control: Control,
    pub pass_bound: Arc<PassBound>,
}

/// Takes a bound of the subproblem, and submits to the outer run what follows from it.
pub(super) type PassBound = dyn Fn(&Control, Cost, Basis) + Send + Sync;

impl Control {
    /// True once a limit is reached or the optimum is proven. It reads the clock: poll it every
    /// 0.01 to 10 ms of work. In a portfolio the worker also waits here for its next slice, so hold no lock.
    pub fn should_stop(&self) -> bool {
        if let Some(seat) = &self.seat {
            seat.wait_for_slice();
        }
        let shared = &self.shared;
        if shared.halted.load(Relaxed) || self.cancellations.iter().any(|flag| flag.load(Relaxed)) {
            return true;
        }
        let now = Instant::now();
        if let Some(outer) = &self.outer {
            return outer.control.should_stop() || now >= self.deadline;
        }
        let out_of_polls = shared.limits.polls.is_some_and(|most| shared.polls.fetch_add(1, Relaxed) >= most);
        if shared.limits.interrupt.load(Relaxed) {
            shared.halt(Limit::Interrupt);
        } else if out_of_polls || now >= shared.limits.deadline() {
            shared.halt(Limit::Time);
        } else {
            return now >= self.deadline;
        }
        true
    }

    /// [`Self::should_stop`] for use with `?`.
    pub fn poll(&self) -> Result<(), Stopped> {
        if self.should_stop() { Err(Stopped) } else { Ok(()) }
    }

    fn nearest_seat(&self) -> Option<&Seat> {
        self.seat.as_deref().or_else(|| self.outer.as_ref()?.control.nearest_seat())
    }

    /// The record that the user sees.
    fn outermost(&self) -> &SharedState {
        self.outer.as_ref().map_or(&self.shared, |outer| outer.control.outermost())
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// The same run, with at most `time` from now.
    pub fn within(&self, time: Duration) -> Self {
        Self { deadline: Instant::now() + time.min(self.time_left()), ..self.clone() }
    }

    /// The same run, which also stops once `flag` is set.
    pub fn until(&self, flag: &Arc<AtomicBool>) -> Self {
        let mut part = self.clone();
        part.cancellations.push(flag.clone());
        part
    }

    /// Bytes that may still be allocated. It asks the system: call it when sizing tables, not per node.
    pub fn memory_left(&self) -> usize {
        let left = self.memory_ceiling().saturating_sub(resident_memory());
        let sharers = self.nearest_seat().map_or(1, |seat| seat.memory_sharers.load(Relaxed).max(1));
        usize::try_from(left).unwrap_or(usize::MAX) / sharers
    }

    /// Runs are halted at nine tenths of the limit, since stopping takes a moment.
    pub(super) fn memory_ceiling(&self) -> u64 {
        self.shared.limits.memory / 10 * 9
    }

    /// Records that a search gave up for want of memory. That is what ended the run, unless other work goes on to a limit.
    pub fn note_memory_exhausted(&self) {
        self.log("a search gave up for want of memory");
        self.outermost().entries().gave_up_at.get_or_insert(Limit::Memory);
    }

    /// [`Self::note_memory_exhausted`] for use with `?`.
    pub fn out_of_memory(&self) -> Stopped {
        self.note_memory_exhausted();
        Stopped
    }

    /// Records that work stopped on a clock of its own, a little before the run's.
    #[cfg(feature = "cbc")]
    pub fn note_time_exhausted(&self) {
        self.outermost().entries().gave_up_at.get_or_insert(Limit::Time);
    }

    /// How many threads rayon has in this run, or in this worker of a portfolio.
    pub fn threads(&self) -> usize {
        self.nearest_seat().map_or(self.shared.limits.threads, |seat| seat.threads)
    }

    pub fn seed(&self) -> u64 {
        self.shared.limits.seed
    }

    /// Random numbers from the run's seed; each `stream` gives its own.
    pub fn rng(&self, stream: u64) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.seed() ^ stream.wrapping_mul(0x9E37_79B9_7F4A_7C15)).fork()
    }

    pub fn units(&self) -> Units {
        self.shared.units
    }

    /// The cost to beat: the incumbent's, or `Cost::MAX` without one. One atomic load.
    pub fn cutoff(&self) -> Cost {
        self.shared.best.load(Relaxed)
    }

    pub fn best_cost(&self) -> Option<Cost> {
        Some(self.cutoff()).filter(|&cost| cost != Cost::MAX)
    }

    pub fn bound(&self) -> Option<Cost> {
        self.shared.entries().bound().map(|(bound, _)| bound)
    }

    fn credit(&self, bound: Cost) {
        if let Some(seat) = &self.seat {
            seat.credit_bound(bound, self.best_cost(), self.bound());
        }
    }

    /// Submits a bound, found in integer arithmetic, that holds for every schedule.
    /// A search that has ruled out everything below [`Self::cutoff`] submits the cutoff.
    pub fn raise_bound(&self, bound: Cost) {
        self.credit(bound);
        self.shared.update(|entries| match (-MAX_COST..=MAX_COST).contains(&bound) {
            true => entries.integer_bound = entries.integer_bound.max(Some(bound)),
            false => entries.fault = Some(format!("a bound of {bound} is out of range")),
        });
        self.pass_on(bound, Basis::Integer);
    }

    /// Submits a bound from floating-point work. The caller has allowed for its error; since costs
    /// are whole, it is rounded up here.
    pub fn raise_solver_bound(&self, bound: f64) {
        if bound.abs() <= MAX_COST as f64 {
            self.credit(bound.ceil() as Cost);
            self.shared.update(|entries| {
                if !entries.solver_discredited {
                    entries.solver_bound = entries.solver_bound.max(Some(bound.ceil() as Cost));
                }
            });
            if !self.shared.entries().solver_discredited {
                self.pass_on(bound.ceil() as Cost, Basis::SolverTolerance);
            }
        }
    }

    /// Submits a bound of either basis.
    pub fn raise_bound_by(&self, bound: Cost, basis: Basis) {
        match basis {
            Basis::Integer => self.raise_bound(bound.max(-MAX_COST)),
            Basis::SolverTolerance => self.raise_solver_bound(super::real_at_most(bound)),
        }
    }

    fn pass_on(&self, bound: Cost, basis: Basis) {
        self.outer.iter().for_each(|outer| (outer.pass_bound)(&outer.control, bound, basis));
    }

    /// Submits a proof that no schedule exists.
    pub fn prove_infeasible(&self, reason: impl Into<String>, basis: Basis) {
        let reason = reason.into();
        self.outer.iter().for_each(|outer| outer.control.prove_infeasible(reason.clone(), basis));
        self.shared.update(|entries| {
            // A proof in integers is not given up for a solver's.
            if !matches!(entries.infeasible, Some((_, Basis::Integer))) {
                entries.infeasible = Some((reason, basis));
            }
        });
    }

    /// Notes a sequence that is no schedule, for the case that none is found. The least `shortfall` is kept.
    pub fn note_attempt(&self, shortfall: Cost, missed_deadlines: Vec<String>) {
        let best = &mut self.outermost().entries().best_attempt;
        if best.as_ref().is_none_or(|(least, _)| shortfall < *least) {
            *best = Some((shortfall, missed_deadlines));
        }
    }

    /// Sets an entry of the result's `details`, such as a node count. Values are in the user's units.
    pub fn detail(&self, name: &str, value: impl Serialize) {
        let value = serde_json::to_value(value).unwrap_or_default();
        self.outermost().entries().details.insert(name.to_owned(), value);
    }

    /// Sends a line to the log that `--verbose` shows.
    pub fn log(&self, line: impl AsRef<str>) {
        self.outermost().tell(Event::Log(line.as_ref()));
    }

    /// Tells the user once, now and in the result.
    pub fn warn(&self, warning: impl Into<String>) {
        self.outermost().warn(warning.into());
    }
}
