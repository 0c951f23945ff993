//! The figures of one method on one size class.

use itertools::Itertools;
use serde::Serialize;

use super::findings::{Findings, Observation, by_method, mean};
use super::pairs::Pair;
use crate::driver::Status;

/// The size of the rows that sum up a group.
pub const ALL: &str = "all";

/// Gaps and deviations are fractions, over the runs that have one.
#[derive(Serialize)]
pub struct Row<'a> {
    pub group: &'a str,
    pub size: &'a str,
    pub method: &'a str,
    pub instances: usize,
    /// The instances whose gaps are against a proven optimum, and those whose gaps are against a bound.
    pub against_optimum: usize,
    pub against_bound: usize,
    pub runs: usize,
    pub proven: usize,
    pub claimed: usize,
    pub best: usize,
    pub no_schedule: usize,
    pub failed: usize,
    pub mean_gap: Option<f64>,
    pub worst_gap: Option<f64>,
    pub mean_deviation: Option<f64>,
    pub worst_deviation: Option<f64>,
    pub mean_bound_gap: Option<f64>,
    pub mean_difference_from_baseline: Option<f64>,
    pub mean_seconds: Option<f64>,
    pub worst_seconds: Option<f64>,
    /// The most seconds by which a run passed its time limit.
    pub worst_overrun: Option<f64>,
    /// The runs whose certificates prove them optimal, and the instances whose optimum any run's certificate proves.
    pub verified: usize,
    pub against_verified: usize,
    /// The instances for which a run proved that there is no schedule.
    pub infeasible: usize,
}

/// A row for each size and method, then for each method over all sizes.
pub fn of_group<'a>(findings: &'a Findings, group: &'a str) -> Vec<Row<'a>> {
    let all = &findings.groups[group];
    let sizes = all.iter().into_group_map_by(|it| findings.design.instances[it.run.instance].size.as_str());
    let mut classes = sizes.into_iter().sorted_by_key(|(size, _)| (numbers_in(size), *size)).collect_vec();
    if classes.len() > 1 {
        classes.push((ALL, all.iter().collect()));
    }
    let mut rows = Vec::new();
    for (size, observations) in classes {
        let methods = by_method(observations);
        let baseline = methods.iter().find(|(method, _)| Some(*method) == findings.baseline);
        for (method, runs) in &methods {
            let pair = baseline.filter(|(other, _)| other != method).map(|(_, base)| Pair::new(findings, runs, base));
            rows.push(Row::new([group, size, findings.method_name(*method)], runs, pair));
        }
    }
    rows
}

/// So that "5x10" comes before "10x5".
fn numbers_in(size: &str) -> Vec<u64> {
    size.split(|letter: char| !letter.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
}

impl<'a> Row<'a> {
    fn new([group, size, method]: [&'a str; 3], runs: &[&Observation], against_baseline: Option<Pair<'_>>) -> Self {
        let count = |holds: fn(&Observation) -> bool| runs.iter().filter(|run| holds(run)).count();
        let figures = |figure: fn(&Observation) -> Option<f64>| runs.iter().filter_map(move |run| figure(run));
        let references = runs.iter().unique_by(|it| it.run.instance).map(|it| it.reference).collect_vec();
        Self {
            group,
            size,
            method,
            instances: references.len(),
            against_optimum: references.iter().filter(|it| it.is_optimum()).count(),
            against_bound: references.iter().filter(|it| !it.is_optimum() && it.bound.is_some()).count(),
            runs: runs.len(),
            proven: count(Observation::is_proven),
            claimed: count(Observation::is_claimed),
            best: count(Observation::is_best),
            no_schedule: count(|it| {
                it.record.status == Status::Unknown && it.record.failure.is_none() && !it.is_claimed()
            }),
            failed: count(|it| it.record.failure.is_some()),
            mean_gap: mean(figures(Observation::gap)),
            worst_gap: figures(Observation::gap).reduce(f64::max),
            mean_deviation: mean(figures(Observation::deviation)),
            worst_deviation: figures(Observation::deviation).reduce(f64::max),
            mean_bound_gap: mean(figures(Observation::bound_gap)),
            mean_difference_from_baseline: against_baseline.and_then(|pair| pair.mean_difference),
            mean_seconds: mean(figures(|it| Some(it.record.seconds))),
            worst_seconds: figures(|it| Some(it.record.seconds)).reduce(f64::max),
            verified: count(Observation::is_verified),
            against_verified: runs.iter().filter(|it| it.is_optimum_verified).unique_by(|it| it.run.instance).count(),
            infeasible: references.iter().filter(|it| it.is_infeasible).count(),
            worst_overrun: figures(|it| it.record.overrun()).reduce(f64::max),
        }
    }

    /// What the gaps are taken against, with counts of instances if they differ.
    pub fn against(&self) -> String {
        let unbounded = self.instances - self.against_optimum - self.against_bound - self.infeasible;
        let unverified = self.against_optimum - self.against_verified;
        let kinds = [
            (self.against_verified, "verified optimum"),
            (unverified, "optimum"),
            (self.against_bound, "bound"),
            (self.infeasible, "infeasible"),
            (unbounded, "no bound"),
        ];
        match kinds.iter().filter(|(count, _)| *count > 0).exactly_one() {
            Ok((_, kind)) => (*kind).to_owned(),
            Err(mixed) => mixed.map(|(count, kind)| format!("{count} {kind}")).join(", "),
        }
    }
}
