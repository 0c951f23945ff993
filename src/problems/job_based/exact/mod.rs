//! The exact search: solved level by level, each level with more of the lots and a better bound.

pub mod groups;
mod search;
pub mod unfinished_orders;
mod weights;

use itertools::Itertools;

use super::lots::{Lots, sequence_of_lots};
use crate::methods::bit_set::{AnyWords, Words};
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run, Stopped};
use search::LevelSearch;

/// From here on the search may not finish, so the lots left out are worth a better bound.
const VISITS_OF_A_SLOW_LEVEL: u64 = 200_000;

/// Searches until the optimum is proven or the run stops.
pub fn solve(lots: &Lots<'_>, run: &Run<Sequence>) {
    solve_by_levels(lots, run, &level_sizes(lots.lots.len()));
}

/// As [`solve`], with levels of the given numbers of lots; the last must have them all.
pub fn solve_by_levels(lots: &Lots<'_>, run: &Run<Sequence>, sizes: &[usize]) {
    let orders = lots.book.orders.len();
    // Each lot has a set of its orders, and one for each binary digit of their weights.
    let sets = 1 + lots.book.orders.iter().map(|order| order.weight.max(1).ilog2() as usize).max().unwrap_or(0);
    if sets * orders.div_ceil(8) * lots.lots.len() > run.memory_left() / 4 {
        return run.note_memory_exhausted();
    }
    let _stopped_early = match orders {
        ..=64 => climb::<[u64; 1]>(lots, run, sizes),
        65..=128 => climb::<[u64; 2]>(lots, run, sizes),
        _ => climb::<AnyWords>(lots, run, sizes),
    };
}

fn climb<W: Words>(lots: &Lots<'_>, run: &Run<Sequence>, sizes: &[usize]) -> Result<(), Stopped> {
    let ranked = ranked_lots(lots);
    run.detail("search", "levels");
    let mut search = LevelSearch::<W>::new(lots, &ranked, sizes, u64::MAX, run);
    for (level, &size) in sizes.iter().enumerate() {
        let (kept, left_out) = ranked.split_at(size);
        let optimum = search.solve(level, known_cost(lots, kept, run) + 1);
        run.detail("states", search.states());
        let optimum = optimum?;
        let finishing: Vec<usize> =
            search.finishing_lots(level, optimum).into_iter().map(|index| ranked[index]).collect();
        run.offer(lots.sequence(&lots.order_finishing_in(&finishing)));
        run.raise_bound(optimum + left_out.iter().map(|&lot| lots.lots[lot].finishing(|_| true).1).sum::<Cost>());
        if search.visits > VISITS_OF_A_SLOW_LEVEL && left_out.len() <= groups::MOST_LOTS {
            run.raise_bound(optimum + groups::sum_of_optima::<W>(lots, left_out, search.visits / 16, run)?);
        }
        let bound = run.units().value(run.bound().unwrap_or(0));
        run.log(format!("{size} lots: bound {bound}, {} states, {} visits", search.states(), search.visits));
    }
    Ok(())
}

/// What the lots of `group` cost alone, in the order of the run's best schedule.
fn known_cost(lots: &Lots<'_>, group: &[usize], run: &Run<Sequence>) -> Cost {
    let mut is_in_group = vec![false; lots.lots.len()];
    group.iter().for_each(|&lot| is_in_group[lot] = true);
    let mut order = run.best_schedule().map_or_else(|| group.to_vec(), |best| sequence_of_lots(lots.book, &best));
    order.retain(|&lot| is_in_group[lot]);
    lots.cost(&order)
}

/// Leaving a lot out loses bound in proportion to its length, and saves the more sets the fewer orders want it.
fn ranked_lots(lots: &Lots<'_>) -> Vec<usize> {
    let orders = lots.book.orders.len() as f64;
    let saving_per_loss = |&lot: &usize| {
        (1.0 - lots.lots[lot].sublots.len() as f64 / (orders + 1.0)).powi(5) / (lots.lots[lot].length + 1) as f64
    };
    (0..lots.lots.len()).sorted_by(|a, b| saving_per_loss(a).total_cmp(&saving_per_loss(b))).collect()
}

/// Wider steps between levels bound less well; narrower ones repeat more work.
fn level_sizes(lots: usize) -> Vec<usize> {
    const SMALLEST: usize = 10;
    const STEP: usize = 5;
    const MOST_LEVELS: usize = 200;
    let count = (lots.saturating_sub(SMALLEST) / STEP).min(MOST_LEVELS);
    let coarse = (0..count).map(|level| SMALLEST + lots % STEP + level * STEP);
    coarse.chain([lots]).collect()
}
