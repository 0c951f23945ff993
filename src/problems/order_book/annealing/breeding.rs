//! The annealing as a worker of `auto`, guided by the relaxations.
//!
//! Which orders end very late is settled while a schedule is hot, so under tardiness and throughput independent annealings
//! differ by several percent. A memetic algorithm on short annealings tries each such choice with the others.

use std::sync::Arc;

use fastrand::Rng;

use super::layout::{Layout, rankings};
use super::penalty::{self, Penalties, Prices};
use super::timeline::Timeline;
use super::{BlockAnnealer, Blocks, Moves, anneal, anneal_along, size};
use crate::contract::Objective;
use crate::methods::evolution::{Breeder, Evolution};
use crate::methods::population::{Member, predecessors};
use crate::problems::order_book::time_indexed::Forecast;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Run, Worker};

struct Breeding {
    /// The moves for each order or block, and the first temperature as a part of a typical move's effect. A child is only
    /// repaired, since heat would undo what it inherits.
    founder: (u64, f64),
    child: (u64, f64),
    /// Plain rounds come first, which give the other workers a schedule and the relaxations their time.
    first_rounds: usize,
    /// With more orders or blocks, founding a population takes too long.
    largest: u64,
}

const BREEDING: Breeding = Breeding { founder: (400, 0.3), child: (50, 0.1), first_rounds: 5, largest: 400 };

/// `blocks_of` gives each copy of the worker its view of the book.
pub fn worker<'a, B: Blocks + 'a>(
    book: &'a PlainBook,
    blocks_of: fn(&'a PlainBook) -> B,
    forecast: &Arc<Forecast>,
) -> Worker<'a, Sequence> {
    let (forecast, evolution) = (forecast.clone(), std::sync::OnceLock::new());
    Worker::heuristic("annealing", move |run, stream| {
        let blocks = &blocks_of(book);
        let is_bred = matches!(book.objective, Objective::WeightedTardiness | Objective::WeightedThroughput);
        if !is_bred || size(blocks) > BREEDING.largest {
            return anneal_along(blocks, is_bred.then_some(&*forecast), run, stream, usize::MAX);
        }
        anneal(blocks, run, stream, BREEDING.first_rounds);
        let evolution = evolution.get_or_init(|| Evolution::new(penalty::count(blocks)));
        let (mut breeder, mut rng) = (BlockBreeder { blocks, forecast: &forecast, run }, run.rng(!stream));
        while !run.should_stop() {
            evolution.breed(&mut breeder, &mut rng);
        }
    })
}

/// A member's permutation is its sequence of operations, and its predecessors are those of its blocks.
struct BlockBreeder<'a, B> {
    blocks: &'a B,
    forecast: &'a Forecast,
    run: &'a Run<Sequence>,
}

impl<'a, B: Blocks> BlockBreeder<'a, B> {
    fn timed(&self, layout: Layout) -> Timeline<'a, B> {
        Timeline::new(self.blocks, layout, Penalties::new(self.blocks, &Prices::NONE, None, 0))
    }

    fn annealed(&self, start: Timeline<'a, B>, (moves, heat): (u64, f64), rng: &mut Rng) -> Member {
        let (blocks, best) = (self.blocks, Some(start.cost()));
        let mut annealer = BlockAnnealer {
            blocks,
            moves: Moves::new(rng.fork()),
            prices: Prices::NONE,
            layout: start.layout,
            best,
            target: 0,
        };
        let mut timeline = Timeline::new(blocks, annealer.layout.clone(), annealer.penalties());
        annealer.cool(&mut timeline, heat, moves * size(blocks), self.run);
        let best = self.timed(annealer.layout);
        let (cost, permutation) = (best.cost(), best.sequence());
        if cost < self.run.cutoff() {
            self.run.offer(permutation.clone());
        }
        Member { cost, permutation, predecessors: predecessors(&best.layout.sequence, |block| block) }
    }
}

impl<B: Blocks> Breeder for BlockBreeder<'_, B> {
    fn found(&mut self, rng: &mut Rng) -> Member {
        let ranking =
            self.forecast.ranking(rng).or_else(|| rng.choice(rankings(self.blocks))).expect("there is a ranking");
        self.annealed(self.timed(Layout::serving::<B>(self.blocks.book(), &ranking)), BREEDING.founder, rng)
    }

    fn improve(&mut self, mut crossovers: impl Iterator<Item = (bool, Vec<usize>)>, rng: &mut Rng) -> Member {
        let (book, (_, child)) = (self.blocks.book(), crossovers.next().expect("they are endless"));
        let layout = Layout::of::<B>(book, child.into_iter().map(|operation| book.operations[operation]).collect());
        self.annealed(self.timed(layout), BREEDING.child, rng)
    }
}
