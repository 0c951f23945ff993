//! Our heuristic: a greedy start, rounds of annealing on the sequence of lots, and exact sublot sequences.

mod greedy;
mod line;
mod moves;
mod polish;

use fastrand::Rng;

use super::shop::Shop;
use crate::methods::annealing::Cooling;
use crate::problems::order_book::Sequence;
use crate::run::WorkBudget;
use crate::run::{Cost, Parameter, Parameters, Run};
use line::Line;

const ROUNDS: Parameter = Parameter::count(
    "rounds",
    "auto",
    [0, 1000],
    "rounds of annealing, each twice as long as the one before; auto is 6 to 12, by the number of products",
);
pub const PARAMETERS: &[Parameter] = &[ROUNDS];

struct Annealing {
    /// Moves a lot in the first round.
    first_round: u64,
    /// Rounds stop growing after so many doublings.
    most_doublings: usize,
    /// Temperatures, as parts of a typical move's effect.
    hottest: f64,
    coldest: f64,
    /// The most work for the sublot sequences of one sequence of lots.
    polish_budget: u64,
}

const ANNEALING: Annealing =
    Annealing { first_round: 20, most_doublings: 13, hottest: 0.6, coldest: 0.04, polish_budget: 5_000_000 };

pub fn solve(shop: &Shop<'_>, run: &Run<Sequence>, parameters: &Parameters) {
    let mut annealer = LineAnnealer::new(shop, run, 0);
    let rounds = parameters.optional_count(&ROUNDS).unwrap_or(annealer.default_rounds());
    annealer.anneal(run, rounds);
}

/// Offers the best of the greedy schedules, at least one even without time, and returns it.
fn construct<'a>(shop: &'a Shop<'a>, run: &Run<Sequence>) -> Line<'a> {
    let line = |weights| Line::new(shop, greedy::sequence_of_lots(shop, weights));
    let others = [[1, 0], [0, 1], [3, 1], [1, 3]].into_iter().take_while(|_| !run.should_stop()).map(line);
    let best = others.fold(line([1, 1]), |best, line| if line.cost() < best.cost() { line } else { best });
    run.offer(best.sequence());
    best
}

/// Annealing in rounds of doubling length, so that a cold schedule is at hand whenever time runs out.
pub struct LineAnnealer<'a> {
    shop: &'a Shop<'a>,
    best: Line<'a>,
    rng: Rng,
    rounds_done: usize,
}

impl<'a> LineAnnealer<'a> {
    pub fn new(shop: &'a Shop<'a>, run: &Run<Sequence>, stream: u64) -> Self {
        Self { shop, best: construct(shop, run), rng: run.rng(stream + 1), rounds_done: 0 }
    }

    pub fn default_rounds(&self) -> usize {
        (6 + self.shop.lots.len() / 6).min(12)
    }

    /// Goes on until `rounds` are done in all, or the run stops.
    pub fn anneal(&mut self, run: &Run<Sequence>, rounds: usize) {
        while self.rounds_done < rounds && !run.should_stop() {
            let steps =
                (ANNEALING.first_round * self.shop.lots.len() as u64) << self.rounds_done.min(ANNEALING.most_doublings);
            let found = self.round(run, steps);
            let checked = run.offer(found.sequence());
            debug_assert_eq!(checked, found.cost());
            if let Ok(sequence) =
                polish::best_sequence(self.shop, found.lots(), &WorkBudget::new(run, ANNEALING.polish_budget))
            {
                run.offer(sequence);
            }
            self.best = found;
            self.rounds_done += 1;
        }
    }

    /// Cools once from the best sequence of lots, and returns the best that it met.
    fn round(&mut self, run: &Run<Sequence>, steps: u64) -> Line<'a> {
        let scale = self.typical_effect();
        let mut cooling = Cooling::new(ANNEALING.hottest * scale, ANNEALING.coldest * scale, steps);
        let mut line = self.best.clone();
        let (mut least, mut best) = (line.cost(), line.lots().to_vec());
        // A move takes at most a few passes over the operations.
        let poll_every = (100_000 / self.shop.book.operations.len()).clamp(1, 256);
        for step in 0_usize.. {
            if !cooling.step() || (step.is_multiple_of(poll_every) && run.should_stop()) {
                break;
            }
            let allowance = cooling.allowance(&mut self.rng) as Cost;
            if moves::try_random(&mut line, allowance, &mut self.rng) && line.cost() < least {
                least = line.cost();
                best.copy_from_slice(line.lots());
            }
        }
        Line::new(self.shop, best)
    }

    /// The mean length of a lot, times the orders that finish in one.
    fn typical_effect(&self) -> f64 {
        let lots = self.shop.lots.len() as f64;
        let length = self.shop.book.horizon as f64 / (2.0 * lots);
        (length * (self.shop.orders.len() as f64 / lots).max(1.0)).max(1.0)
    }
}
