//! The exact search. A target for the cost gives each job a deadline; ruling it out raises the bound.

mod deadline_problem;
mod memo;
mod relaxations;
mod search;
mod targets;

pub use self::deadline_problem::{DeadlineProblem, Move, PartialSchedule};
#[cfg(test)]
pub use self::search::{Feasibility, search};
pub use self::targets::TargetSearch;
use super::data::{Foundry, Schedule};
use super::heuristic::{self, Heuristics};
use crate::run::{Cost, Run};

/// The work of successive turns. The first settles a foundry of a dozen jobs.
pub fn budgets() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(30_000_u64), |budget| budget.checked_mul(2))
}

/// Searches until the run has a schedule, or a proof that there is none.
pub fn find_any_schedule(foundry: &Foundry, run: &Run<Schedule>) {
    let (mut heuristics, mut targets) = (Heuristics::new(foundry, run), TargetSearch::new(foundry, run));
    heuristics.offer(run);
    for budget in budgets().take_while(|_| run.best_cost().is_none() && !run.should_stop()) {
        heuristics.take_turn(budget, 0, &[], run);
        if run.best_cost().is_none() {
            targets.advance(budget);
        }
    }
}

pub fn solve(foundry: &Foundry, run: &Run<Schedule>) {
    heuristic::offer_first_schedule(foundry, run);
    let mut targets = TargetSearch::new(foundry, run);
    budgets().find(|&budget| !targets.advance(budget));
}

/// The bound that the relaxations reach without a search of the problem itself. The heuristics supply the targets.
pub fn bound_by_relaxations(foundry: &Foundry, run: &Run<Schedule>) -> Cost {
    let mut heuristics = Heuristics::new(foundry, run);
    heuristics.offer(run);
    let mut targets = TargetSearch::new(foundry, run).with_relaxations_only();
    for budget in budgets() {
        let spent = targets.spent;
        if !targets.advance(budget) {
            break;
        }
        heuristics.take_turn((targets.spent - spent) / 4 / run.threads() as u64, run.bound().unwrap_or(0), &[], run);
    }
    run.bound().unwrap_or(0)
}
