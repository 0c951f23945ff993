//! Annealing on the sequence of blocks, in rounds that double in length, so that a cold schedule is at hand whenever
//! time runs out.

mod blocks;
mod layout;
mod moves;
mod penalty;
mod timeline;

use itertools::Itertools;
use rayon::prelude::*;

use crate::methods::annealing::Cooling;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::cost::Aggregate;
use crate::run::{Cost, Run};
pub use blocks::{Block, Blocks, Clock};
use layout::{Layout, block_of, rankings};
use moves::Moves;
use penalty::{Penalties, typical_change};
use timeline::Timeline;

struct Annealing {
    /// Moves in the first round, for each order or block: about the least that improves on a greedy schedule.
    first_round: u64,
    /// Rounds stop growing at this many moves for each pair of them, since several long rounds beat one of their joint
    /// length.
    longest_round: u64,
    /// The rounds start at these temperatures in turn, and end at the coldest, all as parts of a typical move's effect.
    /// Cool rounds polish the best schedule, and hot ones leave it behind.
    heats: [f64; 3],
    coldest: f64,
    /// The rounds of a warm start, which only has to give an exact search a schedule to beat.
    warm_start: usize,
}

const ANNEALING: Annealing =
    Annealing { first_round: 25, longest_round: 400, heats: [0.1, 1.0, 0.3], coldest: 0.01, warm_start: 4 };
const WORK_A_POLL: u64 = 50_000;

/// Offers a schedule even without time.
pub fn warm_start(blocks: &impl Blocks, run: &Run<Sequence>) {
    anneal(blocks, run, 0, ANNEALING.warm_start);
}

/// So many `rounds` on every thread, or by default as many as the book's size calls for.
pub fn on_every_thread(blocks: &impl Blocks, run: &Run<Sequence>, rounds: Option<usize>) {
    let rounds = rounds.unwrap_or_else(|| rounds_for(blocks, 40 * size(blocks).saturating_pow(3).min(500_000)));
    (0..run.threads() as u64).into_par_iter().for_each(|stream| anneal(blocks, run, stream, rounds));
}

/// Offers the best of the greedy schedules, and anneals for so many `rounds`. Each `stream` has its own random numbers.
pub fn anneal<B: Blocks>(blocks: &B, run: &Run<Sequence>, stream: u64, rounds: usize) {
    let book = blocks.book();
    let rankings = rankings(book, B::ARE_LOTS).into_iter().take_while_inclusive(|_| !run.should_stop());
    let timed =
        |ranking: Vec<usize>| Timeline::new(blocks, Layout::serving::<B>(book, &ranking), Penalties::new(book, 0));
    let first = rankings.map(timed).min_by_key(Timeline::cost).expect("there is a ranking");
    let cost = run.offer(first.sequence());
    let mut annealer = BlockAnnealer { blocks, moves: Moves::new(run.rng(stream)), best: (first.layout, cost) };
    (0..rounds).take_while(|_| !run.should_stop()).for_each(|round| annealer.round(round, run));
}

/// As many rounds as it takes to make about `moves` in all.
pub fn rounds_for(blocks: &impl Blocks, moves: u64) -> usize {
    let rounds = (0..).scan(0_u64, |sum, round| Some(std::mem::replace(sum, *sum + moves_in(blocks, round))));
    rounds.take_while(|&before| before < moves).count()
}

fn size<B: Blocks>(blocks: &B) -> u64 {
    blocks.book().orders.len().max(if B::ARE_LOTS { blocks.book().products.len() } else { 0 }) as u64
}

fn moves_in(blocks: &impl Blocks, round: usize) -> u64 {
    ((ANNEALING.first_round * size(blocks)) << round.min(24)).min(ANNEALING.longest_round * size(blocks).pow(2))
}

struct BlockAnnealer<'a, B: Blocks> {
    blocks: &'a B,
    moves: Moves,
    /// Where the next round starts, and its cost.
    best: (Layout, Cost),
}

impl<'a, B: Blocks> BlockAnnealer<'a, B> {
    /// Cools once, and offers the best schedule that it met.
    fn round(&mut self, round: usize, run: &Run<Sequence>) {
        let book = self.blocks.book();
        let mut timeline = self.start(run);
        let scale = typical_change(book, self.best.0.sequence.len());
        let hottest = ANNEALING.heats[round % ANNEALING.heats.len()] * scale;
        let mut cooling = Cooling::new(hottest, ANNEALING.coldest * scale, moves_in(self.blocks, round));
        let (before, mut next_poll) = (self.best.1, 0);
        while cooling.step() {
            timeline.work += 8;
            if timeline.work >= next_poll {
                next_poll = timeline.work + WORK_A_POLL;
                if run.should_stop() {
                    break;
                }
            }
            let allowance = cooling.allowance(&mut self.moves.rng);
            if self.moves.try_random(&mut timeline, allowance) && timeline.total < timeline.penalties.threshold {
                self.keep_if_best(&mut timeline);
            }
        }
        if timeline.cost() <= self.best.1 {
            self.best = (timeline.layout.clone(), timeline.cost());
        }
        if self.best.1 < before {
            let checked = run.offer(Timeline::new(self.blocks, self.best.0.clone(), timeline.penalties).sequence());
            debug_assert_eq!(checked, self.best.1);
        }
    }

    /// Our best layout, in the sequence of the run's schedule if that is better.
    fn start(&self, run: &Run<Sequence>) -> Timeline<'a, B> {
        let (book, mut layout) = (self.blocks.book(), self.best.0.clone());
        if let Some(better) = (run.cutoff() < self.best.1).then(|| run.best_schedule()).flatten() {
            layout.sequence =
                better.iter().map(|&operation| block_of::<B>(&book.operations[operation])).dedup().collect();
        }
        Timeline::new(self.blocks, layout, Penalties::new(book, self.best.1))
    }

    fn keep_if_best(&mut self, timeline: &mut Timeline<'_, B>) {
        let (book, cost) = (self.blocks.book(), timeline.cost());
        timeline.work += book.orders.len() as u64;
        if cost < self.best.1 {
            self.best = (timeline.layout.clone(), cost);
            timeline.work += book.operations.len() as u64 / 4;
            timeline.penalties.threshold = Penalties::threshold(book, cost);
            if book.aggregate() == Aggregate::Max {
                timeline.penalties = Penalties::new(book, cost);
                timeline.refresh();
            }
        }
    }
}
