//! Solving, bounding, checking and export, written once and offered without the problem's types.

use std::sync::Arc;

use serde_json::Value;

use super::bound_table::{self, BoundTable};
use super::loaded::Loaded;
use super::model_file::{self, AnyModel};
use super::plan::Plan;
use super::{Schedule, Settings, SolutionWith, Status, StoppedBy, Verdict};
use crate::contract::{FORMAT, Objective, Rules, Workload};
use crate::run::{Number, Outcome, Report, Result, Units, Violation};

/// A [`Loaded`] instance of any problem.
pub trait AnyInstance: Send + Sync {
    fn objective(&self) -> Objective;
    fn units(&self) -> Units;
    fn summary(&self) -> String;
    fn workload(&self) -> Workload;
    fn size_class(&self) -> String;
    fn solve(&self, settings: &Settings) -> Result<SolutionWith<Schedule>>;
    /// Checks the names in `settings`, and that their method takes this instance.
    fn ensure_accepts(&self, settings: &Settings) -> Result<()>;
    /// Every bound that applies, within one time limit.
    fn bounds(&self, settings: &Settings) -> Result<BoundTable>;
    /// Takes a result or a bare schedule.
    fn check(&self, document: &Value) -> Result<Verdict>;
    /// As [`Self::check`], where a violation is an error.
    fn schedule(&self, document: &Value) -> Result<Schedule>;
    /// The value of a valid sequence of orders and products, without the cost of a document.
    fn value_of_steps(&self, steps: &[(&str, &str)]) -> Option<Number>;
    /// Builds the model that `settings` name, ready to be written.
    fn model(&self, settings: &Settings) -> Result<Box<dyn AnyModel + '_>>;
}

impl<I: Rules> AnyInstance for Loaded<I> {
    fn objective(&self) -> Objective {
        self.data.objective()
    }

    fn units(&self) -> Units {
        self.data.units()
    }

    fn summary(&self) -> String {
        self.data.summary()
    }

    fn workload(&self) -> Workload {
        self.data.workload()
    }

    fn size_class(&self) -> String {
        self.data.size_class()
    }

    fn solve(&self, settings: &Settings) -> Result<SolutionWith<Schedule>> {
        let run = self.new_run(settings.limits(), settings.observer.clone());
        let plan = Arc::new(Plan::new(self.toolbox, &self.demand(), settings)?);
        if let Some(start) = &settings.start {
            run.offer(self.read_valid(start).map_err(|error| error.at("the start"))?);
        }
        let earlier = settings.earlier.iter().filter_map(|schedule| schedule.downcast_ref::<I::Schedule>());
        for schedule in earlier.filter(|schedule| self.data.check(schedule).is_ok()) {
            run.offer(schedule.clone());
        }
        if plan.solver().is_none() && plan.options.solver != crate::milp::Solver::default() {
            run.warn(format!("--solver has no effect on method `{}`", plan.method));
        }
        // Only `auto` promises both; any other method's result must be its own.
        if plan.method == "auto"
            && let Some((schedule, bound)) = self.data.first_answer()
        {
            run.offer(schedule);
            run.raise_bound(bound);
        }
        let report = self.supervised(plan.clone(), &run)?;
        Ok(self.solution(&plan, report))
    }

    fn ensure_accepts(&self, settings: &Settings) -> Result<()> {
        Plan::new(self.toolbox, &self.demand(), settings).map(drop)
    }

    fn bounds(&self, settings: &Settings) -> Result<BoundTable> {
        bound_table::compute(self, settings)
    }

    fn check(&self, document: &Value) -> Result<Verdict> {
        let (value, violations) = match self.read(document)? {
            Ok((_, cost)) => {
                let value = self.data.units().value(cost);
                (Some(value), self.false_claim(document, value).into_iter().collect())
            }
            Err(violations) => (None, violations),
        };
        Ok(Verdict { valid: violations.is_empty(), value, violations })
    }

    fn schedule(&self, document: &Value) -> Result<Schedule> {
        Ok(Schedule::new(self.data.clone(), self.read_valid(document)?))
    }

    fn value_of_steps(&self, steps: &[(&str, &str)]) -> Option<Number> {
        Some(self.data.units().value(self.data.check(&self.data.schedule_of_steps(steps)?).ok()?))
    }

    fn model(&self, settings: &Settings) -> Result<Box<dyn AnyModel + '_>> {
        model_file::build(self, settings)
    }
}

impl<I: Rules> Loaded<I> {
    /// A result that names our problem and objective, or none, must have its value right.
    fn false_claim(&self, document: &Value, value: Number) -> Option<Violation> {
        let is_ours = |field: &str, ours: &str| document.get(field).is_none_or(|theirs| theirs == ours);
        let claimed = document.get("value").filter(|claimed| !claimed.is_null())?;
        let is_true = claimed.to_string().parse::<Number>().is_ok_and(|claimed| claimed == value);
        (is_ours("problem", self.toolbox.name) && is_ours("objective", self.objective().name()) && !is_true)
            .then(|| Violation::new("value", format!("the value is given as {claimed}, but it is {value}")))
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
            objective: self.objective().to_string(),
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
            details: report.details,
            warnings: report.warnings,
            unused_columns: Vec::new(),
            unused_sheets: Vec::new(),
            schedule,
            trace: report.trace,
        }
    }
}
