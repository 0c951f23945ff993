//! What to blame when there is no schedule: a set of deadlines from which none can be left out, by a deletion filter.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::loaded::Loaded;
use super::plan::Plan;
use super::{Schedule, Settings, SolutionWith};
use crate::contract::Rules;
use crate::run::{Limits, Outcome, Result};

/// One question may take this part of the time that is left, so that a hard one leaves time for the others.
const SHARE_OF_A_QUESTION: f64 = 0.25;

/// Gives an infeasible `solution` its `conflict` and its `reason`, within the time that is left.
pub fn explain<I: Rules>(loaded: &Loaded<I>, solution: &mut SolutionWith<Schedule>, limits: &Limits) -> Result<()> {
    let mut conflict = loaded.data.deadlines();
    let numbers = |orders: &[(usize, &str)]| orders.iter().map(|&(order, _)| order).collect::<Vec<_>>();
    // All at once first, since forbidden pairs alone may be to blame. Then ever fewer, the latest deadlines first.
    let (mut chunk, mut is_irreducible) = (conflict.len(), true);
    while chunk > 0 {
        is_irreducible = true;
        let mut end = conflict.len();
        while end > 0 {
            let start = end.saturating_sub(chunk);
            let rest = [&conflict[..start], &conflict[end..]].concat();
            match is_infeasible(loaded, &numbers(&rest), limits)? {
                Some(true) => conflict = rest,
                answer => is_irreducible &= answer.is_some(),
            }
            end = if limits.time_left().is_zero() { 0 } else { start };
            is_irreducible &= end == start;
        }
        chunk = if chunk > 1 { chunk.min(conflict.len()).div_ceil(2) } else { 0 };
    }
    if !is_irreducible {
        solution.warnings.push("the time did not allow a check that each order of the conflict is needed".to_owned());
    }
    conflict.sort_unstable();
    solution.reason = loaded.data.blame(&numbers(&conflict)).or(solution.reason.take());
    solution.conflict = conflict.into_iter().map(|(_, id)| id.to_owned()).collect();
    Ok(())
}

/// Whether there is no schedule if only the `orders` keep their deadlines; `None` if that stays open.
fn is_infeasible<I: Rules>(loaded: &Loaded<I>, orders: &[usize], limits: &Limits) -> Result<Option<bool>> {
    let time = limits.time_left().mul_f64(SHARE_OF_A_QUESTION);
    let data = (!time.is_zero() && !limits.interrupt.load(Relaxed)).then(|| loaded.data.with_only_deadlines_of(orders));
    let Some(data) = data.flatten() else { return Ok(None) };
    let fewer = Loaded { toolbox: loaded.toolbox, data: Arc::new(data) };
    let run = fewer.new_run(Limits { started: Instant::now(), time, ..limits.clone() }, None);
    let plan = Plan::new(fewer.toolbox, &fewer.demand(), &Settings::default())?;
    Ok(match fewer.carry_out(&Arc::new(plan), &run)?.outcome {
        Outcome::Infeasible { .. } => Some(true),
        Outcome::Optimal(_) | Outcome::Feasible(_) => Some(false),
        Outcome::Unknown => None,
    })
}
