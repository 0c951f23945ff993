//! Results as users read and save them.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::certify::Certificate;
use crate::run::{Basis, Limit, Number, TracePoint, Violation};

/// What a run concluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// The bound meets the checked value.
    Optimal,
    /// There is a checked schedule, which may not be the best.
    Feasible,
    /// No schedule exists.
    Infeasible,
    /// There is neither a schedule nor a proof that none exists.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// What ended a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StoppedBy {
    /// The method came to its own end.
    Finished,
    /// The time was up.
    TimeLimit,
    /// The memory was used up.
    MemoryLimit,
    /// Ctrl-C, or the caller's flag.
    Interrupt,
}

impl StoppedBy {
    pub(crate) fn of(limit: Option<Limit>) -> Self {
        match limit {
            None => Self::Finished,
            Some(Limit::Time) => Self::TimeLimit,
            Some(Limit::Memory) => Self::MemoryLimit,
            Some(Limit::Interrupt) => Self::Interrupt,
        }
    }
}

/// The result of a run, with its schedule as JSON.
pub type Solution = SolutionWith<Value>;

/// The result of a run; as JSON, a result file.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SolutionWith<S> {
    /// The version of the file format.
    pub format: u32,
    /// The problem that was solved.
    pub problem: String,
    /// The objective that `value` and `bound` measure.
    pub objective: String,
    /// The method that ran.
    pub method: String,
    /// The model or decomposition, for methods that take one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    /// The solver, for methods that take one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
    /// What the run concluded.
    pub status: Status,
    /// The checked value of `schedule`.
    pub value: Option<Number>,
    /// No schedule is better than this: a lower bound, or an upper one for a maximised objective.
    pub bound: Option<Number>,
    /// `|value − bound| / max(|value|, |bound|)`, or 0.
    pub gap: Option<f64>,
    /// Wall time.
    pub seconds: f64,
    /// What ended the run.
    pub stopped_by: StoppedBy,
    /// What the bound, or the proof of infeasibility, rests on.
    pub bound_basis: Option<Basis>,
    /// The bound that the run's certificate proves, which may be weaker than `bound`. Absent without a certificate.
    #[serde(rename = "certified_bound", default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
    /// Why no schedule exists.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Orders whose deadlines cannot all be met, even without all other deadlines.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conflict: Vec<String>,
    /// If no schedule was found, the orders whose deadlines the best attempt missed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missed_deadlines: Vec<String>,
    /// What was reached under a second objective. `status`, `value` and `bound` speak of the first alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub then: Option<SecondObjective>,
    /// The method's own figures, such as nodes. They differ by method and are no contract.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub details: Map<String, Value>,
    /// What the user should know about the instance or the run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The headers of the columns of the instance's tables that were not used.
    #[serde(default)]
    pub unused_columns: Vec<String>,
    /// The filled sheets of the instance's workbooks that were not used.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unused_sheets: Vec<String>,
    /// The best schedule, with its times.
    pub schedule: Option<S>,
    /// Value and bound over time.
    #[serde(skip)]
    pub(crate) trace: Vec<TracePoint>,
}

/// A result's figures under its second objective.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SecondObjective {
    /// Its name.
    pub objective: String,
    /// `optimal` only if the first objective is proven too.
    pub status: Status,
    /// The schedule's value under it.
    pub value: Option<Number>,
    /// No schedule that is optimal under the first objective is better under this one.
    pub bound: Option<Number>,
}

impl<S> SolutionWith<S> {
    /// The bound that the certificate proves, if there is one.
    pub fn certified_bound(&self) -> Option<Number> {
        self.certificate.as_ref()?.bound
    }

    /// The same result, with its schedule in another form.
    pub(crate) fn map_schedule<T>(self, convert: impl FnOnce(S) -> T) -> SolutionWith<T> {
        SolutionWith {
            format: self.format,
            problem: self.problem,
            objective: self.objective,
            method: self.method,
            model: self.model,
            solver: self.solver,
            status: self.status,
            value: self.value,
            bound: self.bound,
            gap: self.gap,
            seconds: self.seconds,
            stopped_by: self.stopped_by,
            bound_basis: self.bound_basis,
            certificate: self.certificate,
            reason: self.reason,
            conflict: self.conflict,
            missed_deadlines: self.missed_deadlines,
            then: self.then,
            details: self.details,
            warnings: self.warnings,
            unused_columns: self.unused_columns,
            unused_sheets: self.unused_sheets,
            schedule: self.schedule.map(convert),
            trace: self.trace,
        }
    }
}

/// What the checker says of a schedule.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether there are no violations.
    pub valid: bool,
    /// The schedule's true value, if its sequence obeys the rules.
    pub value: Option<Number>,
    /// Each broken rule.
    pub violations: Vec<Violation>,
}
