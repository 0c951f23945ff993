//! The stored result of one run. `lotwise check` reads it as it reads any result.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::method::Setup;
use super::{Design, Run, VERSION};
use crate::contract::FORMAT;
use crate::driver::{Schedule, SecondObjective, SolutionWith, Status, StoppedBy};
use crate::run::{Basis, Number, TracePoint};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub key: String,
    pub version: String,
    pub host: Option<String>,
    /// The names of instance and method when the run was made.
    pub instance: String,
    pub instance_hash: String,
    pub method: String,
    pub settings: Setup,
    pub seed: u64,
    pub status: Status,
    pub value: Option<Number>,
    /// Only ever from one of our own methods.
    pub bound: Option<Number>,
    pub bound_basis: Option<Basis>,
    pub seconds: f64,
    pub stopped_by: StoppedBy,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub then: Option<SecondObjective>,
    /// Why no schedule exists, and the orders whose deadlines are to blame.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conflict: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<Claim>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certified>,
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub details: Map<String, Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    pub trace: Vec<TracePoint>,
    pub schedule: Option<Box<RawValue>>,
}

/// What an outside program says that it proved. Nothing can check it, so no gap rests on it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub optimal: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub infeasible: bool,
    pub bound: Option<Number>,
}

/// What the independent checker said of a run's certificate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certified {
    /// The SHA-256 of the file that it accepted.
    pub hash: String,
    pub bound: Option<Number>,
}

/// Why a run has no result.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Failure {
    pub kind: Fault,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    Crash,
    /// It was stopped at its limit, and had given no answer.
    Timeout,
    /// Its output holds no schedule.
    Unreadable,
    InvalidSchedule,
    WrongValue,
    /// The method does not take the instance, as when its model would not fit in memory.
    Refused,
}

impl Fault {
    pub fn because(self, message: impl ToString) -> Failure {
        Failure { kind: self, message: abridged(&message.to_string(), 600, 1400) }
    }
}

impl Failure {
    /// The message as one short line.
    pub fn headline(&self) -> String {
        abridged(&self.message.split_whitespace().join(" "), 60, 140)
    }
}

/// The first `head` and last `tail` letters of a long text. Python ends a traceback with its error, and Java and Julia
/// begin with it.
fn abridged(text: &str, head: usize, tail: usize) -> String {
    let (start, end) = (text.char_indices().nth(head), text.char_indices().nth_back(tail - 1));
    match start.zip(end) {
        Some(((start, _), (end, _))) if start < end => format!("{} [...] {}", &text[..start], &text[end..]),
        _ => text.to_owned(),
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.kind, self.headline())
    }
}

impl Record {
    /// The record of a run that has not begun.
    pub fn blank(design: &Design, run: &Run) -> Self {
        Self {
            format: FORMAT,
            key: run.key.clone(),
            version: VERSION.to_owned(),
            host: super::system::host(),
            instance: design.instances[run.instance].name.clone(),
            instance_hash: run.hash.clone(),
            method: design.methods[run.method].name.clone(),
            settings: design.setup(run).clone(),
            seed: run.seed,
            status: Status::Unknown,
            value: None,
            bound: None,
            bound_basis: None,
            seconds: 0.0,
            stopped_by: StoppedBy::Finished,
            then: None,
            reason: None,
            conflict: Vec::new(),
            failure: None,
            claim: None,
            certificate: None,
            details: Map::new(),
            warnings: Vec::new(),
            trace: Vec::new(),
            schedule: None,
        }
    }

    pub fn with_solution(self, solution: SolutionWith<Schedule>) -> Self {
        let SolutionWith { status, value, bound, bound_basis, seconds, stopped_by, details, warnings, .. } = solution;
        let filled = Self { status, value, bound, bound_basis, seconds, stopped_by, details, warnings, ..self };
        let filled = Self { then: solution.then, reason: solution.reason, conflict: solution.conflict, ..filled };
        filled.with_course(solution.schedule.as_ref(), solution.trace)
    }

    /// Keeps the schedule, and enough of the trace to plot it.
    pub fn with_course(self, schedule: Option<&impl Serialize>, trace: Vec<TracePoint>) -> Self {
        let schedule = schedule.map(|it| serde_json::value::to_raw_value(it).expect("a schedule is plain data"));
        Self { schedule, trace: thinned(trace), ..self }
    }

    pub fn failed(self, failure: Failure, seconds: f64) -> Self {
        let stopped_by = if failure.kind == Fault::Timeout { StoppedBy::TimeLimit } else { StoppedBy::Finished };
        Self { failure: Some(failure), seconds, stopped_by, ..self }
    }

    /// The seconds by which it ran past its limit.
    pub fn overrun(&self) -> Option<f64> {
        Some(((self.seconds - self.settings.time_limit) * 1e6).round() / 1e6).filter(|&seconds| seconds > 0.0)
    }

    /// When it first had the value that it ended with.
    pub fn seconds_to_value(&self) -> f64 {
        self.trace.iter().find(|point| point.value == self.value).map_or(self.seconds, |point| point.seconds)
    }
}

/// Drops each point whose successor comes within 2% of the time of the last one kept, but never the
/// moment at which the final value was found.
fn thinned(trace: Vec<TracePoint>) -> Vec<TracePoint> {
    let last_value = trace.last().and_then(|point| point.value);
    let found = trace.iter().position(|point| point.value == last_value);
    let mut kept: Vec<TracePoint> = Vec::new();
    for (index, point) in trace.iter().enumerate() {
        let is_crowded =
            kept.last().zip(trace.get(index + 1)).is_some_and(|(last, next)| next.seconds < 1.02 * last.seconds);
        if !is_crowded || Some(index) == found {
            kept.push(TracePoint { seconds: (point.seconds * 1e6).round() / 1e6, ..*point });
        }
    }
    kept
}
