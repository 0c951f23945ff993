//! What a foundry is. Moulds are heated in batch ovens and then poured at furnaces, with no buffer between.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::changeovers::Changeovers;

/// An instance of `casting`. Its cost is the largest weight × completion.
#[derive(Debug)]
#[non_exhaustive]
pub struct Foundry {
    pub jobs: Vec<Job>,
    pub(super) ovens: usize,
    pub(super) oven_time: i64,
    pub(super) furnaces: usize,
    /// The most jobs of one pot, but no more than there are.
    pub(super) pot_life: usize,
    pub(super) pot_change_time: i64,
    /// `None` if the limit can never be reached.
    pub(super) pots_per_furnace: Option<usize>,
    pub(super) single_job_batches: bool,
    /// By id, the grate of each cell, front row first. Cells that fit no job are left out.
    pub(super) patterns: BTreeMap<String, Vec<Vec<usize>>>,
    /// How many kinds of grate the jobs have.
    pub(super) grates: usize,
    pub(super) changeovers: Changeovers<Changeover>,
    /// No job of any schedule completes later.
    pub(super) horizon: i64,
}

/// A mould to heat in a cell with its grate, and to pour for a time above zero.
#[derive(Debug)]
pub struct Job {
    pub id: String,
    pub time: i64,
    pub grate: usize,
    pub weight: i64,
}

/// What happens between two jobs that follow each other on a furnace.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changeover {
    pub time: i64,
    pub new_pot: bool,
}

/// A job with the deadline that a target gives it.
#[derive(Clone, Copy)]
pub struct Task {
    pub job: usize,
    pub time: i64,
    pub grate: usize,
    pub deadline: i64,
}

impl Foundry {
    pub(super) fn changeover(&self, from: usize, to: usize) -> Changeover {
        self.changeovers.get(from, to).unwrap_or_default()
    }

    /// When the pour of a job that is `available` starts, on a furnace that is `free` after another job.
    pub(super) fn start(&self, available: i64, free: i64, changeover: i64, changes_pot: bool) -> i64 {
        let gap = if changes_pot { changeover.max(self.pot_change_time) } else { changeover };
        (available + changeover).max(free + gap)
    }

    /// The jobs, heaviest first, each with its latest completion in a schedule that costs less than `target`.
    pub(super) fn tasks(&self, target: i64) -> Vec<Task> {
        let task = |(number, job): (usize, &Job)| {
            let latest = (target.max(1) - 1).checked_div(job.weight).unwrap_or(self.horizon);
            Task { job: number, time: job.time, grate: job.grate, deadline: latest.min(self.horizon) }
        };
        let mut tasks: Vec<Task> = self.jobs.iter().enumerate().map(task).collect();
        tasks.sort_by_key(|task| Reverse(self.jobs[task.job].weight));
        tasks
    }
}
