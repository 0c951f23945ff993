//! Local searches, and the schedules that they start from.

mod annealing;
pub mod tabu;
pub mod trails;

use super::orders::Orders;
use super::published;
use crate::problems::order_book::Sequence;
use crate::run::Run;
pub use annealing::anneal;

/// Moves for each order.
struct Rounds {
    /// Enough for a schedule within a few percent, which is all that the exact search needs at its start.
    brief: u64,
    /// Beside the exact search, which soon does better than any shorter round.
    first: u64,
    growth: u64,
}

const ROUNDS: Rounds = Rounds { brief: 200, first: 2000, growth: 4 };

pub fn improve_briefly(orders: &Orders<'_>, run: &Run<Sequence>) {
    improve(orders, (ROUNDS.brief * orders.count() as u64).min(1_000_000), 0, run);
}

/// Ever longer rounds, until the run stops.
pub fn improve_in_rounds(orders: &Orders<'_>, stream: u64, run: &Run<Sequence>) {
    let rounds = std::iter::successors(Some(ROUNDS.first * orders.count() as u64), |it| it.checked_mul(ROUNDS.growth));
    rounds.take_while(|_| !run.should_stop()).for_each(|steps| improve(orders, steps, steps ^ stream, run));
}

/// Offers the constructive schedules, and anneals from the run's best for `steps` moves in all. Short
/// rounds go first, so that a time limit never finds only a hot sequence.
pub fn improve(orders: &Orders<'_>, steps: u64, stream: u64, run: &Run<Sequence>) {
    orders.offer(&published::shortest_total_time(orders), run);
    orders.offer(&orders.by_ratio(|order| orders.shortest_time(order)), run);
    orders.offer(&trails::by_longest_setups(orders), run);
    let mut rng = run.rng(stream);
    for steps in [steps / 64, steps / 8, steps - steps / 8 - steps / 64] {
        let Some(best) = run.best_schedule().filter(|_| orders.savings.len() > 1 && !run.should_stop()) else { return };
        let offer = |permutation: &[usize]| orders.offer(permutation, run);
        offer(&anneal(orders, orders.permutation(&best), steps, &mut rng, run, &offer));
    }
}
