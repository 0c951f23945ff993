//! The workers of `auto`. Each does twice the work in each turn, and shares it among the threads by itself.

use std::sync::{Mutex, PoisonError};

use super::data::{Foundry, Schedule};
use super::exact::{TargetSearch, budgets};
use super::heuristic::{Heuristics, offer_first_schedule};
use super::partial_schedule::Step;
use super::pricing::sequences::{self, MOST_JOBS_OF_SMALL};
use crate::run::{Run, Worker};

/// Less work than this would not take branch-and-price past its root.
const LEAST_WORK_FOR_PRICING: u64 = 4_000_000;

/// `hint` takes the exact search's latest relaxed solution to the heuristics.
pub fn workers<'a>(foundry: &'a Foundry, hint: &'a Mutex<Vec<Step>>) -> Vec<Worker<'a, Schedule>> {
    let swap_hint = |new| std::mem::replace(&mut *hint.lock().unwrap_or_else(PoisonError::into_inner), new);
    let prover = Worker::bounding("exact", move |run: &Run<Schedule>| {
        offer_first_schedule(foundry, run);
        let (mut targets, mut budgets) = (TargetSearch::new(foundry, run), budgets());
        while budgets.next().is_some_and(|budget| targets.advance(budget)) {
            swap_hint(std::mem::take(&mut targets.hint));
        }
    });
    let heuristic = Worker::heuristic("heuristic", move |run: &Run<Schedule>, _| {
        let mut heuristics = Heuristics::new(foundry, run);
        for work in budgets().take_while(|_| !run.should_stop()) {
            heuristics.take_turn(work, run.bound().unwrap_or(0), &swap_hint(Vec::new()), run);
        }
    });
    let pricing = Worker::bounding("branch-and-price", move |run: &Run<Schedule>| {
        let turns = budgets().filter(|&work| work >= LEAST_WORK_FOR_PRICING);
        let mut turns = turns.take_while(|_| run.best_cost().is_some() && !run.should_stop());
        turns.try_for_each(|work| sequences::take_turn(foundry, run, work))
    });
    let workers =
        [prover.leading(), heuristic].into_iter().chain((foundry.jobs.len() <= MOST_JOBS_OF_SMALL).then_some(pricing));
    workers.map(Worker::on_all_threads).collect()
}
