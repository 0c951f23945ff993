//! No needless harm: among schedules of one value, fewer late orders and then less setup time.

use std::sync::Arc;

use super::anneal;
use crate::contract::{Objective, Rules};
use crate::problems::order_book::annealing::Effort;
use crate::problems::order_book::{OrderBook, Sequence, bound};
use crate::run::{Cost, Limits, Result, Run};

/// Beyond this, copying the book would take longer than the annealing may.
const MOST_OPERATIONS: usize = 50_000;

/// The flatter the objective, the more there is to gain. Under a sum of completions, ties are rare.
struct TieBreaking {
    /// Of the time limit.
    share: f64,
    /// After a proof, the moves of annealing in each stage: for each pair of operations, and at most.
    moves_a_pair: u64,
    most_moves: u64,
}

fn effort(objective: Objective) -> TieBreaking {
    match objective {
        Objective::TotalCompletion | Objective::WeightedCompletion => {
            TieBreaking { share: 0.005, moves_a_pair: 0, most_moves: 0 }
        }
        Objective::WeightedTardiness => TieBreaking { share: 0.015, moves_a_pair: 2, most_moves: 50_000 },
        _ => TieBreaking { share: 0.04, moves_a_pair: 10, most_moves: 300_000 },
    }
}

pub fn share_for_ties(book: &OrderBook) -> f64 {
    let has_choice = [false, true].into_iter().any(|by_setups| book.may_tie(by_setups, book.objective));
    if has_choice && book.operations.len() <= MOST_OPERATIONS { effort(book.objective).share } else { 0.0 }
}

/// A schedule that costs no more than `best`. The first stage has half of the time.
pub fn break_ties(
    book: &OrderBook,
    mut best: Sequence,
    cost: Cost,
    is_hurried: bool,
    limits: &Limits,
) -> Result<Sequence> {
    let TieBreaking { moves_a_pair, most_moves, .. } = effort(book.objective);
    let moves = 1 + (moves_a_pair * (book.operations.len() as u64).pow(2)).min(most_moves);
    let effort = if is_hurried { Effort::Moves(moves) } else { Effort::Endless(0) };
    let mut stage: Option<(Arc<OrderBook>, Cost)> = None;
    for by_setups in [false, true].into_iter().filter(|&by_setups| book.may_tie(by_setups, book.objective)) {
        let (earlier, most) = stage.as_ref().map_or((book, cost), |(book, cost)| (book, *cost));
        let tied = Arc::new(earlier.tie_break(most, by_setups));
        let checked = tied.clone();
        let run = Run::new(limits.clone(), tied.units, None, Arc::new(move |sequence| checked.check(sequence)));
        run.offer(best.clone());
        if tied.running.frozen.is_empty() {
            bound::raise_quickly(&tied, &run);
        }
        anneal(&tied, &run.share(if by_setups { 1.0 } else { 0.5 }), effort)?;
        best = run.report()?.best().map_or(best, |found| found.schedule().clone());
        stage = Some((tied, run.cutoff()));
    }
    Ok(best)
}
