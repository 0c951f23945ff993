//! A foundry and its schedules as their JSON files have them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::contract::{CalendarEntry, Id, Objective, TimeUnit};
use crate::run::Number;

/// An instance of `casting`.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an instance")]
pub struct FoundryFile {
    /// The version of the file format: 1.
    pub format: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// The only one is `max-weighted-completion`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// The unit of all times. It only labels them, and a calendar needs it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// Makes dates of the times in tables and charts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calendar: Option<CalendarEntry>,
    /// The number of identical ovens.
    pub ovens: usize,
    /// How long a batch is heated.
    pub oven_time: Number,
    /// The number of identical furnaces.
    pub furnaces: usize,
    /// The most jobs that one pot serves.
    pub pot_life: usize,
    pub pot_change_time: Number,
    /// The most pots that a furnace may use. The default is no limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pots_per_furnace: Option<usize>,
    /// With `false`, a batch has at least two jobs. The default is `true`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub single_job_batches: Option<bool>,
    pub patterns: Vec<PatternEntry>,
    pub jobs: Vec<JobEntry>,
    /// Between jobs that follow each other on a furnace. Pairs that are not listed take no time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changeovers: Vec<JobChangeoverEntry>,
}

/// A way to load an oven.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a pattern")]
pub struct PatternEntry {
    pub id: Id,
    /// The grate of each cell, front row first.
    pub rows: Vec<Vec<Id>>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a job")]
pub struct JobEntry {
    pub id: Id,
    /// How long the pour takes; above zero.
    pub time: Number,
    pub grate: Id,
    /// The default is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<Number>,
    /// A name under which `changeovers` can speak of several jobs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<Id>,
}

/// `from` and `to` are each a job, a family, or `*` for any job. The most specific entry holds.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a changeover")]
pub struct JobChangeoverEntry {
    pub from: Id,
    pub to: Id,
    pub time: Number,
    /// Whether the pot must be changed between the two jobs.
    #[serde(default)]
    pub new_pot: bool,
}

/// A schedule of `casting`. Times are optional; those that are given must be the earliest possible.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "a casting schedule: an object with `batches` and `furnaces`")]
pub struct ScheduleFile {
    /// In running order.
    pub batches: Vec<BatchEntry>,
    /// Each furnace is a list of pots, and each pot a list of jobs.
    pub furnaces: Vec<Vec<Vec<Id>>>,
    /// The jobs' times, in unloading order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pours: Vec<PourEntry>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "a batch")]
pub struct BatchEntry {
    /// Counted from 1.
    pub oven: usize,
    pub pattern: Id,
    /// The jobs of each row, by the row's place in the pattern.
    pub rows: Vec<Vec<Id>>,
    /// When heating starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Number>,
    /// When heating ends.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub heated: Option<Number>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "a pour")]
pub struct PourEntry {
    pub job: Id,
    /// When the job is heated and the rows before it are empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Number>,
    /// When the job is unloaded and its pour starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end: Option<Number>,
}
