//! One `solve`: the method, and after it a second objective, the breaking of ties, or the cause of an infeasibility.

use std::sync::Arc;
use std::time::Instant;

use super::loaded::Loaded;
use super::plan::Plan;
use super::{Schedule, SecondObjective, Settings, SolutionWith, Status, StoppedBy, conflict};
use crate::contract::{Condition, Demand, FORMAT, Objective, Rules};
use crate::run::{Error, Event, Limit, Limits, Observer, Outcome, Report, Result, Run};

/// What the first of two objectives may take of the time. The second gets the rest, and whatever the first leaves.
const SHARE_OF_THE_FIRST: f64 = 0.6;

pub fn solve<I: Rules>(loaded: &Loaded<I>, text: &str, settings: &Settings) -> Result<SolutionWith<Schedule>> {
    let (limits, plan) = (settings.limits(), Arc::new(Plan::new(loaded.toolbox, &loaded.demand(), settings)?));
    let second = second_objective(loaded, settings)?;
    second
        .map(|second| (loaded.toolbox.load)(text, second, &mut Vec::new()).map_err(|it| it.at("--then")))
        .transpose()?;
    let for_ties = if plan.method == "auto" && second.is_none() { loaded.data.share_for_ties() } else { 0.0 };
    let share = if second.is_some() { SHARE_OF_THE_FIRST } else { 1.0 - for_ties };
    let time = limits.deadline().duration_since(limits.started).mul_f64(share);
    let mut run = loaded.new_run(Limits { time, ..limits.clone() }, settings.observer.clone());
    if let Some(start) = &settings.start {
        run.offer(loaded.read_valid(start).map_err(|error| error.at("the start"))?);
    }
    let earlier = settings.earlier.iter().filter_map(|schedule| schedule.downcast_ref::<I::Schedule>());
    earlier.for_each(|schedule| drop(run.try_offer(schedule.clone())));
    if plan.solver().is_none() && plan.options.solver != crate::milp::Solver::default() {
        run.warn(format!("--solver has no effect on method `{}`", plan.method));
    }
    let mut report = loaded.carry_out(&plan, &run)?;
    if second.is_some() && matches!((&report.outcome, report.stopped_by), (Outcome::Unknown, Some(Limit::Time))) {
        // Without a schedule the second objective has no use for its time.
        run = loaded.new_run(Limits { seed: limits.seed.wrapping_add(1), ..limits.clone() }, settings.observer.clone());
        report.bound.inspect(|&(bound, basis)| run.raise_bound_by(bound, basis));
        report = loaded.carry_out(&plan, &run)?;
    }
    let may_go_on = !matches!(report.stopped_by, Some(Limit::Interrupt | Limit::Memory));
    let mut solution = match (report.best(), second) {
        (Some(best), Some(second)) => {
            let data = Arc::new(loaded.data.then(text, second, best.schedule())?);
            solve_second(loaded, &plan, &run, &Loaded { toolbox: loaded.toolbox, data }, (settings, &limits))?
        }
        (Some(best), None) if for_ties > 0.0 && may_go_on => {
            // Time that was set aside is used up. After a proof only a little work is worth the wait.
            let (is_hurried, time) = (report.stopped_by.is_none(), limits.time - time);
            let limits = if is_hurried {
                Limits { started: Instant::now(), time: time.min(limits.time_left()), ..limits.clone() }
            } else {
                limits.clone()
            };
            run.prefer(loaded.data.break_ties(best.schedule().clone(), best.cost(), is_hurried, &limits)?);
            loaded.solution(&plan, run.report()?)
        }
        _ => loaded.solution(&plan, report),
    };
    if solution.status == Status::Infeasible {
        conflict::explain(loaded, &mut solution, &limits)?;
    }
    if let Some(second) = second.filter(|_| solution.then.is_none()) {
        solution.then =
            Some(SecondObjective { objective: second.to_string(), status: solution.status, value: None, bound: None });
    }
    solution.seconds = limits.started.elapsed().as_micros() as f64 / 1e6;
    Ok(solution)
}

/// The one that `settings` name, provided that their method takes it.
pub fn second_objective<I: Rules>(loaded: &Loaded<I>, settings: &Settings) -> Result<Option<Objective>> {
    let Some(name) = &settings.then else { return Ok(None) };
    let offered = |objective: Objective| objective.among(loaded.toolbox.objectives, loaded.toolbox.name);
    let objective = name.parse().and_then(offered).map_err(|error| error.at("--then"))?;
    if objective == loaded.data.objective() {
        return Err(Error::input(format!("--then: `{objective}` is the first objective already")));
    }
    let conditions = [loaded.data.conditions(), vec![Condition::SecondObjective]].concat();
    Plan::new(loaded.toolbox, &Demand { objective, conditions }, settings).map(|_| Some(objective))
}

/// Solves `second` from the schedule of the `first` run, which gets the outcome.
fn solve_second<I: Rules>(
    loaded: &Loaded<I>,
    plan: &Plan<I>,
    first: &Run<I::Schedule>,
    second: &Loaded<I>,
    (settings, limits): (&Settings, &Limits),
) -> Result<SolutionWith<Schedule>> {
    // Its values are not those that the observer follows.
    let observer = settings.observer.clone().map(|observer| -> Observer {
        Arc::new(move |event| {
            if !matches!(event, Event::Progress(_)) {
                observer(event)
            }
        })
    });
    let run = second.new_run(limits.clone(), observer);
    first.best_schedule().map(|start| run.offer(start));
    let report = second.carry_out(&Arc::new(Plan::new(second.toolbox, &second.demand(), settings)?), &run)?;
    report.best().inspect(|best| first.prefer(best.schedule().clone()));
    let (mut solution, then) = (loaded.solution(plan, first.report()?), second.solution(plan, report));
    // Without a proof of the first, the schedule may not be among those that count.
    let status = if solution.status == Status::Optimal { then.status } else { Status::Feasible };
    solution.then = Some(SecondObjective { objective: then.objective, status, value: then.value, bound: then.bound });
    if then.stopped_by != StoppedBy::Finished {
        solution.stopped_by = then.stopped_by;
    }
    solution
        .warnings
        .extend(then.warnings.into_iter().filter(|it| !solution.warnings.contains(it)).collect::<Vec<_>>());
    Ok(solution)
}

impl<I: Rules> Loaded<I> {
    pub(super) fn carry_out(&self, plan: &Arc<Plan<I>>, run: &Run<I::Schedule>) -> Result<Report<I::Schedule>> {
        // Only `auto` promises both; any other method's result must be its own.
        if plan.method == "auto"
            && let Some((sequence, bound)) = self.data.first_answer()
        {
            let _maybe_no_schedule = run.try_offer(sequence);
            bound.inspect(|&bound| run.raise_bound(bound));
        }
        self.supervised(plan.clone(), run)
    }

    fn solution(&self, plan: &Plan<I>, report: Report<I::Schedule>) -> SolutionWith<Schedule> {
        let units = self.data.units();
        let value = report.best().map(|best| units.value(best.cost()));
        let schedule = report.best().map(|best| Schedule::new(self.data.clone(), best.schedule().clone()));
        let bound = report.bound.map(|(bound, _)| units.value(bound));
        let basis = report.bound.map(|(_, basis)| basis);
        let (status, reason, bound_basis) = match report.outcome {
            Outcome::Optimal(_) => (Status::Optimal, None, basis),
            Outcome::Feasible(_) => (Status::Feasible, None, basis),
            Outcome::Infeasible { reason, basis } => (Status::Infeasible, Some(reason), Some(basis)),
            Outcome::Unknown => (Status::Unknown, None, basis),
        };
        SolutionWith {
            format: FORMAT,
            problem: self.toolbox.name.to_owned(),
            objective: self.data.objective().to_string(),
            method: plan.method.to_owned(),
            model: plan.model().map(str::to_owned),
            solver: plan.solver().map(|solver| solver.name().to_owned()),
            status,
            value,
            bound,
            gap: value.zip(bound).map(|(value, bound)| value.gap_to(bound)),
            seconds: (report.seconds * 1e6).round() / 1e6,
            stopped_by: StoppedBy::of(report.stopped_by),
            bound_basis,
            certificate: None,
            reason,
            conflict: Vec::new(),
            missed_deadlines: report.missed_deadlines,
            then: None,
            details: report.details,
            warnings: report.warnings,
            unused_columns: Vec::new(),
            unused_sheets: Vec::new(),
            schedule,
            trace: report.trace,
        }
    }
}
