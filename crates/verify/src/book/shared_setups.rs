//! The rule `shared-setups`: each order becomes one job, which holds its operations and a share of their setups.
//! The classic rules for one machine then give a bound. See `docs/proofs/checker-shared-setups.md`.

use std::collections::HashSet;

use super::data::{Objective, Processing};
use super::one_machine::{OneMachine, by_ratio, ensure_shares, least_setups};
use crate::decimal::rounded_up;
use crate::error::require;
use crate::{Budget, Result, WHOLE};

/// An order on one machine. Times are in millionths of a tick.
#[derive(Clone, Copy)]
struct Job {
    size: i128,
    due: i128,
    weight: i128,
}

pub fn lower_bound(machine: &OneMachine, shares: &[i128], budget: &mut Budget) -> Result<i64> {
    let orders = machine.book.orders.iter().zip(order_sizes(machine, shares)?).zip(&machine.offsets);
    let jobs = orders.map(|((order, size), offset)| Job {
        size,
        due: WHOLE * i128::from(order.due) - offset,
        weight: order.weight.into(),
    });
    match machine.book.objective {
        Objective::TotalCompletion | Objective::WeightedCompletion => {
            Ok(rounded_up(least_weighted_completion(jobs.collect()) + machine.weighted_offsets(), WHOLE))
        }
        Objective::MaxLateness | Objective::Makespan => Ok(rounded_up(least_lateness(jobs.collect()), WHOLE)),
        Objective::WeightedThroughput => Ok(rounded_up(-most_weight_on_time(jobs.collect(), budget)?, 1)),
        Objective::WeightedTardiness => {
            Ok(rounded_up(jobs.map(|it| it.weight * (it.size - it.due).max(0)).sum(), WHOLE))
        }
        Objective::TotalSetup => {
            let (entries, rebate) = least_setups(machine.book);
            let shared = jobs.map(|it| it.size).sum::<i128>() - machine.times.iter().sum::<i128>();
            Ok(rounded_up(shared, WHOLE).max(entries.iter().flatten().sum()) - rebate[0] - rebate[1])
        }
    }
}

/// By order, a time in millionths of a tick. To complete any set of orders takes at least the sum of theirs.
pub fn order_sizes(machine: &OneMachine, shares: &[i128]) -> Result<Vec<i128>> {
    let book = machine.book;
    ensure_shares(book, shares)?;
    let is_within = book.products.iter().all(|it| it.operations.iter().map(|&it| shares[it]).sum::<i128>() <= WHOLE);
    require!(is_within, "the shares of a product add up to more than the whole");

    let setup = |operation: usize| machine.setups[book.operations[operation].product];
    let frozen: HashSet<&usize> = book.frozen.iter().collect();
    let sizes = book.orders.iter().map(|order| {
        let operations = || order.operations.clone();
        let setups: i128 = match book.processing {
            // What runs in one piece saves at most one setup, whatever the shares are.
            Processing::OrderBased => {
                let piece = || operations().filter(|it| !frozen.contains(it)).map(setup);
                piece().sum::<i128>() - piece().max().filter(|_| book.setup_saving).unwrap_or(0)
            }
            _ => operations().map(|operation| setup(operation) * shares[operation] / WHOLE).sum(),
        };
        setups + machine.times[operations()].iter().sum::<i128>()
    });
    Ok(sizes.collect())
}

/// Each job with its completion, if they run in this sequence.
fn completions(jobs: &[Job]) -> impl Iterator<Item = (&Job, i128)> {
    jobs.iter().scan(0, |clock, job| {
        *clock += job.size;
        Some((job, *clock))
    })
}

/// Smith 1956: least ratio of size to weight first.
fn least_weighted_completion(mut jobs: Vec<Job>) -> i128 {
    jobs.sort_by(|a, b| by_ratio((a.size, a.weight), (b.size, b.weight)));
    completions(&jobs).map(|(job, completion)| job.weight * completion).sum()
}

/// Jackson 1955: earliest due date first.
fn least_lateness(mut jobs: Vec<Job>) -> i128 {
    jobs.sort_by_key(|job| job.due);
    completions(&jobs).map(|(job, completion)| completion - job.due).max().unwrap_or(0)
}

/// Lawler and Moore 1969: the jobs that are on time run by due date, so each job in turn is either taken or not.
fn most_weight_on_time(mut jobs: Vec<Job>, budget: &mut Budget) -> Result<i128> {
    const BYTES_A_CHOICE: usize = 200;
    jobs.sort_by_key(|job| job.due);
    // The time and weight of each choice so far that no other beats in both. Both ascend.
    let mut choices = vec![(0, 0)];
    for job in jobs {
        let count = choices.len();
        budget.spend(20 * count)?;
        budget.hold(BYTES_A_CHOICE * count)?;
        let taken = choices.iter().map(|(time, weight)| (time + job.size, weight + job.weight));
        let taken: Vec<(i128, i128)> = taken.filter(|&(time, _)| time <= job.due).collect();
        choices.extend(taken);
        choices.sort_by_key(|&(time, weight)| (time, -weight));
        choices.dedup_by(|later, kept| later.1 <= kept.1);
        budget.release(BYTES_A_CHOICE * count);
    }
    Ok(choices.last().map_or(0, |&(_, weight)| weight))
}
