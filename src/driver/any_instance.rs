//! Solving, bounding, checking and export, written once and offered without the problem's types.

use serde_json::Value;

use super::bound_table::{self, BoundTable};
use super::loaded::Loaded;
use super::model_file::{self, AnyModel};
use super::plan::Plan;
use super::{Schedule, Settings, SolutionWith, Verdict, solving};
use crate::contract::{Objective, Rules, Workload};
use crate::run::{Number, Result, Units, Violation};

/// A [`Loaded`] instance of any problem.
pub trait AnyInstance: Send + Sync {
    fn objective(&self) -> Objective;
    fn units(&self) -> Units;
    fn summary(&self) -> String;
    fn workload(&self) -> Workload;
    fn size_class(&self) -> String;
    /// `text` is the instance file, from which a second objective is read.
    fn solve(&self, text: &str, settings: &Settings) -> Result<SolutionWith<Schedule>>;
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

    fn solve(&self, text: &str, settings: &Settings) -> Result<SolutionWith<Schedule>> {
        solving::solve(self, text, settings)
    }

    fn ensure_accepts(&self, settings: &Settings) -> Result<()> {
        Plan::new(self.toolbox, &self.demand(), settings)?;
        solving::second_objective(self, settings).map(drop)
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
}
