//! An instance joined to its problem's toolbox: where solving, checking and export are written once.

use std::sync::Arc;

use serde_json::Value;

use super::bound_table::{self, BoundTable};
use super::found::{AnyFound, Found};
use super::model_file::{self, AnyModel};
use super::plan::Plan;
use super::{FORMAT, Objective, Reading, Rules, Settings, Solution, Status, StoppedBy, Toolbox, Verdict};
use crate::run::{Cost, Error, Limits, Number, Observer, Outcome, Report, Result, Run, Units, Violation, supervise};

/// A [`Loaded`] instance of any problem.
pub trait AnyInstance: Send + Sync {
    fn objective(&self) -> Objective;
    fn units(&self) -> Units;
    fn summary(&self) -> String;
    fn size_class(&self) -> String;
    /// The solution's `schedule` is left empty; the schedule comes beside it.
    fn solve(&self, settings: &Settings) -> Result<(Solution, Option<Box<dyn AnyFound>>)>;
    /// Every bound that applies, within one time limit.
    fn bounds(&self, settings: &Settings) -> Result<BoundTable>;
    /// Takes a result or a bare schedule.
    fn check(&self, document: &Value) -> Result<Verdict>;
    fn describe(&self, document: &Value) -> Result<String>;
    /// Builds the model that `settings` name, ready to be written.
    fn model(&self, settings: &Settings) -> Result<Box<dyn AnyModel + '_>>;
}

pub struct Loaded<I: Rules> {
    pub toolbox: &'static Toolbox<I>,
    pub data: Arc<I>,
}

impl<I: Rules> Loaded<I> {
    pub fn new_run(&self, limits: Limits, observer: Option<Observer>) -> Run<I::Schedule> {
        let data = self.data.clone();
        Run::new(limits, self.data.units(), observer, Arc::new(move |schedule| data.check(schedule)))
    }

    /// Carries out `plan` under supervision.
    pub fn supervised(&self, plan: Arc<Plan<I>>, run: &Run<I::Schedule>) -> Result<Report<I::Schedule>> {
        plan.ensure_fits(&self.data, run)?;
        let (data, worker) = (self.data.clone(), run.clone());
        supervise(run, move || plan.execute(&data, &worker))?;
        run.report()
    }

    /// The schedule in a result or a bare schedule, with its cost.
    fn read(&self, document: &Value) -> Result<Reading<(I::Schedule, Cost)>> {
        let reading = match document.get("schedule") {
            Some(Value::Null) => return Err(Error::input("this result holds no schedule")),
            Some(schedule) => self.data.read_schedule(schedule).map_err(|error| error.at("schedule"))?,
            None => self.data.read_schedule(document)?,
        };
        Ok(reading.and_then(|schedule| self.data.check(&schedule).map(|cost| (schedule, cost))))
    }

    /// As [`Self::read`], where a violation is an error.
    pub fn read_valid(&self, document: &Value) -> Result<I::Schedule> {
        const MOST_SHOWN: usize = 5;
        self.read(document)?.map(|(schedule, _)| schedule).map_err(|violations| {
            let shown = itertools::join(violations.iter().take(MOST_SHOWN), "\n  ");
            let more = if violations.len() > MOST_SHOWN { "\n  and more; `lotwise check` lists them all" } else { "" };
            Error::input(format!("the schedule is not valid:\n  {shown}{more}"))
        })
    }

    /// A result that names our problem and objective, or none, must have its value right.
    fn false_claim(&self, document: &Value, value: Number) -> Option<Violation> {
        let is_ours = |field: &str, ours: &str| document.get(field).is_none_or(|theirs| theirs == ours);
        let claimed = document.get("value").filter(|claimed| !claimed.is_null())?;
        let is_true = claimed.to_string().parse::<Number>().is_ok_and(|claimed| claimed == value);
        (is_ours("problem", self.toolbox.name) && is_ours("objective", self.objective().name()) && !is_true)
            .then(|| Violation::new("value", format!("the value is given as {claimed}, but it is {value}")))
    }

    fn solution(&self, plan: &Plan<I>, report: Report<I::Schedule>) -> Solution {
        let units = self.data.units();
        let value = report.best().map(|best| units.value(best.cost()));
        let bound = report.bound.map(|(bound, _)| units.value(bound));
        let basis = report.bound.map(|(_, basis)| basis);
        let (status, reason, bound_basis) = match report.outcome {
            Outcome::Optimal(_) => (Status::Optimal, None, basis),
            Outcome::Feasible(_) => (Status::Feasible, None, basis),
            Outcome::Infeasible { reason, basis } => (Status::Infeasible, Some(reason), Some(basis)),
            Outcome::Unknown => (Status::Unknown, None, basis),
        };
        Solution {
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
            reason,
            details: report.details,
            warnings: report.warnings,
            schedule: None,
            trace: report.trace,
        }
    }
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

    fn size_class(&self) -> String {
        self.data.size_class()
    }

    fn solve(&self, settings: &Settings) -> Result<(Solution, Option<Box<dyn AnyFound>>)> {
        let run = self.new_run(settings.limits(), settings.observer.clone());
        let plan = Arc::new(Plan::new(self.toolbox, self.objective(), settings)?);
        if let Some(start) = &settings.start {
            run.offer(self.read_valid(start).map_err(|error| error.at("the start"))?);
        }
        if plan.solver().is_none() && plan.options.solver != crate::milp::Solver::default() {
            run.warn(format!("--solver has no effect on method `{}`", plan.method));
        }
        let report = self.supervised(plan.clone(), &run)?;
        let found = report.best().map(|best| Found { data: self.data.clone(), schedule: best.schedule().clone() });
        Ok((self.solution(&plan, report), found.map(|found| Box::new(found) as _)))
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

    fn describe(&self, document: &Value) -> Result<String> {
        Ok(self.data.describe(&self.read_valid(document)?))
    }

    fn model(&self, settings: &Settings) -> Result<Box<dyn AnyModel + '_>> {
        model_file::build(self, settings)
    }
}
