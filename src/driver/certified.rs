//! A run that ends with a certificate, and what that adds to its result.

use std::time::Instant;

use serde::Serialize;

use super::any_instance::AnyInstance;
use super::certify::Checker;
use super::{Schedule, Settings, SolutionWith, Status};
use crate::run::{Basis, Event, Result};

/// The method's part of the time limit. The certificate gets the rest, and whatever the method leaves.
const SHARE_OF_THE_METHOD: f64 = 0.75;

pub fn solve(
    instance: &dyn AnyInstance,
    text: &str,
    checker: &Checker<'_>,
    settings: &Settings,
) -> Result<SolutionWith<Schedule>> {
    let started = settings.started.unwrap_or_else(Instant::now);
    let settings = Settings { started: Some(started), ..settings.clone() };
    let time_limit = settings.time_limit.mul_f64(SHARE_OF_THE_METHOD);
    let mut solution = instance.solve(text, &Settings { time_limit, ..settings.clone() })?;
    add_certificate(&mut solution, checker, &settings)?;
    solution.seconds = started.elapsed().as_micros() as f64 / 1e6;

    // A certified bound is a bound like any other, so `bound` is never the weaker of the two.
    if let Some((value, certified)) = solution.value.zip(solution.certified_bound()) {
        let is_better = |bound| if instance.objective().is_maximised() { certified < bound } else { certified > bound };
        if solution.bound.is_none_or(is_better) {
            (solution.bound, solution.gap) = (Some(certified), Some(value.gap_to(certified)));
            solution.status = if certified == value { Status::Optimal } else { solution.status };
        }
        if solution.bound == Some(certified) {
            solution.bound_basis = Some(Basis::Integer);
        }
    }
    Ok(solution)
}

/// Sets the solution's `certificate`, and warns where that says less than the solution does.
pub fn add_certificate<S: Serialize>(
    solution: &mut SolutionWith<S>,
    checker: &Checker<'_>,
    settings: &Settings,
) -> Result<()> {
    let schedule = solution.schedule.as_ref().zip(solution.value);
    let certificate =
        schedule.map(|(schedule, value)| checker.certify(schedule, value, &settings.limits())).transpose()?;
    let warning = match certificate.as_ref().map(|made| made.as_ref().map(|certificate| certificate.bound)) {
        None => Some("there is no certificate, since there is no schedule".to_owned()),
        Some(None) => Some("there is no certificate, since the schedule is too long for the checker".to_owned()),
        Some(Some(None)) => Some(format!(
            "the certificate has the schedule but no bound: no rule of the checker bounds `{}` here within the limits",
            solution.objective
        )),
        Some(Some(Some(bound))) => (solution.status == Status::Optimal && solution.value != Some(bound)).then(|| {
            format!(
                "the certificate does not prove the optimum: within the limits, the checker's rules reach only {bound}"
            )
        }),
    };
    if let Some(warning) = warning {
        settings.observer.iter().for_each(|observer| observer(Event::Warning(&warning)));
        solution.warnings.push(warning);
    }
    solution.certificate = certificate.flatten();
    Ok(())
}
