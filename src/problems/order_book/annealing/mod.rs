//! Annealing on the sequence of blocks, in rounds that double in length, so that a cold schedule is at hand whenever
//! time runs out.

mod blocks;
mod breeding;
mod layout;
mod moves;
mod penalty;
mod timed;
mod timeline;

use itertools::Itertools;
use rayon::prelude::*;

use crate::methods::annealing::Cooling;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::time_indexed::Forecast;
use crate::run::{Cost, Run};
pub use blocks::{Block, Blocks, Clock, Kind, Toll};
pub use breeding::worker;
use layout::{Layout, block_of, rankings};
use moves::Moves;
use penalty::{Penalties, Prices, typical_change};
pub use timed::{Effort, anneal_any};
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
    /// The first price of a broken condition, and the factors by which a round changes it if it ends broken or met. It
    /// falls slowly, so that the search goes on crossing infeasible sequences.
    first_price: f64,
    repricing: [f64; 2],
    /// Until there is a schedule, each length of round is used so often, since prices are learnt between rounds.
    repeats_while_infeasible: usize,
}

const ANNEALING: Annealing = Annealing {
    first_round: 25,
    longest_round: 400,
    heats: [0.1, 1.0, 0.3],
    coldest: 0.01,
    warm_start: 4,
    first_price: 2.0,
    repricing: [2.5, 0.8],
    repeats_while_infeasible: 4,
};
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
    anneal_along(blocks, None, run, stream, rounds);
}

/// With a `forecast`, the hottest rounds start from its sequence instead, and as cool as the coolest.
fn anneal_along<B: Blocks>(blocks: &B, forecast: Option<&Forecast>, run: &Run<Sequence>, stream: u64, rounds: usize) {
    let (deadlines, caps) = blocks.conditions().map_or((0, 0), |running| (running.deadlines.len(), running.caps.len()));
    let price = ANNEALING.first_price;
    let prices = Prices { deadlines: vec![price; deadlines], caps: vec![price; caps], forbidden: price };
    let timed = |ranking: Vec<usize>| {
        Timeline::new(blocks, Layout::serving::<B>(blocks.book(), &ranking), Penalties::new(blocks, &prices, None, 0))
    };
    let greedy = rankings(blocks).into_iter().take_while_inclusive(|_| !run.should_stop()).map(timed);
    let rank =
        |it: &Timeline<'_, B>| (!it.is_feasible(), it.missed_deadlines().map(|it| it.1).sum::<Cost>(), it.cost());
    let first = greedy.min_by_key(rank).expect("there is a ranking");
    let (moves, target) = (Moves::new(run.rng(stream)), first.cost());
    let mut annealer = BlockAnnealer { blocks, moves, prices, layout: first.layout.clone(), best: None, target };
    annealer.conclude(&first, None, run);
    let (mut round, mut tries) = (0, 0);
    while round < rounds && !run.should_stop() {
        annealer.round(round, tries, forecast, run);
        tries += 1;
        round += usize::from(annealer.best.is_some() || tries % ANNEALING.repeats_while_infeasible == 0);
    }
}

/// As many rounds as it takes to make about `moves` in all.
pub fn rounds_for(blocks: &impl Blocks, moves: u64) -> usize {
    let rounds = (0..).scan(0_u64, |sum, round| Some(std::mem::replace(sum, *sum + moves_in(blocks, round))));
    rounds.take_while(|&before| before < moves).count()
}

fn size<B: Blocks>(blocks: &B) -> u64 {
    blocks.book().orders.len().max(penalty::count(blocks)) as u64
}

fn moves_in(blocks: &impl Blocks, round: usize) -> u64 {
    ((ANNEALING.first_round * size(blocks)) << round.min(24)).min(ANNEALING.longest_round * size(blocks).pow(2))
}

struct BlockAnnealer<'a, B: Blocks> {
    blocks: &'a B,
    moves: Moves,
    prices: Prices,
    /// Where the next round starts, and its cost if it is a schedule.
    layout: Layout,
    best: Option<Cost>,
    /// The cost of the last attempt, while there is no schedule.
    target: Cost,
}

impl<'a, B: Blocks> BlockAnnealer<'a, B> {
    fn penalties(&self) -> Penalties {
        Penalties::new(self.blocks, &self.prices, self.best, self.target)
    }

    /// Cools once, and offers the best schedule that it met. `length` is the number of the round.
    fn round(&mut self, length: usize, turn: usize, forecast: Option<&Forecast>, run: &Run<Sequence>) {
        let ([coolest, hottest, _], heat) = (ANNEALING.heats, ANNEALING.heats[turn % ANNEALING.heats.len()]);
        let (mut timeline, heat) =
            match forecast.filter(|_| heat == hottest).and_then(|it| it.ranking(&mut self.moves.rng)) {
                Some(ranking) => (
                    Timeline::new(self.blocks, Layout::serving::<B>(self.blocks.book(), &ranking), self.penalties()),
                    coolest,
                ),
                None => (self.start(run), heat),
            };
        let before = self.best;
        self.cool(&mut timeline, heat, moves_in(self.blocks, length), run);
        self.conclude(&timeline, before, run);
        self.reprice(&timeline);
    }

    /// Makes so many `moves` from the `heat` down, and keeps the best schedule that it meets.
    fn cool(&mut self, timeline: &mut Timeline<'a, B>, heat: f64, moves: u64, run: &Run<Sequence>) {
        let scale = typical_change(self.blocks);
        let (mut cooling, mut next_poll) = (Cooling::new(heat * scale, ANNEALING.coldest * scale, moves), 0);
        while cooling.step() {
            timeline.work += 8;
            if timeline.work >= next_poll {
                next_poll = timeline.work + WORK_A_POLL;
                if run.should_stop() {
                    break;
                }
            }
            let allowance = cooling.allowance(&mut self.moves.rng);
            if self.moves.try_random(timeline, allowance) && timeline.total < timeline.penalties.threshold {
                self.keep_if_best(timeline, run);
            }
        }
    }

    /// Goes on from where a round ended unless that is worse, and tells the run if the best cost is not that of `before`.
    fn conclude(&mut self, timeline: &Timeline<'_, B>, before: Option<Cost>, run: &Run<Sequence>) {
        if timeline.is_feasible() && self.best.is_none_or(|best| timeline.cost() <= best) {
            (self.layout, self.best) = (timeline.layout.clone(), Some(timeline.cost()));
        }
        if self.best.is_none() {
            (self.layout, self.target) = (timeline.layout.clone(), timeline.cost());
            let (book, delays) = (self.blocks.book(), timeline.missed_deadlines().map(|(_, delay)| delay));
            let shortfall = timeline.toll().forbidden.saturating_mul(book.horizon).saturating_add(delays.sum());
            run.note_attempt(shortfall, timeline.missed_deadlines().map(|it| book.orders[it.0].id.clone()).collect());
        } else if self.best != before {
            let checked = run.offer(Timeline::new(self.blocks, self.layout.clone(), self.penalties()).sequence());
            debug_assert!(Some(checked) == self.best || (B::HAS_CONDITIONS && Some(checked) < self.best));
        }
    }

    fn reprice(&mut self, timeline: &Timeline<'_, B>) {
        let reprice = |price: &mut f64, is_broken: bool| {
            *price = (*price * ANNEALING.repricing[usize::from(!is_broken)]).clamp(0.25 * ANNEALING.first_price, 1e5);
        };
        let mut missed = timeline.missed_deadlines().peekable();
        let is_any_missed = missed.peek().is_some();
        for (order, price) in self.prices.deadlines.iter_mut().enumerate() {
            let is_missed = missed.next_if(|it| it.0 == order).is_some();
            if is_missed || !is_any_missed {
                reprice(price, is_missed);
            }
        }
        self.prices
            .caps
            .iter_mut()
            .zip(timeline.exceeded_caps())
            .for_each(|(price, is_broken)| reprice(price, is_broken));
        reprice(&mut self.prices.forbidden, timeline.toll().forbidden > 0);
    }

    /// Our best layout, or that of the run's schedule if that is better.
    fn start(&mut self, run: &Run<Sequence>) -> Timeline<'a, B> {
        let (book, mut layout) = (self.blocks.book(), self.layout.clone());
        let Some(better) = (run.cutoff() < self.best.unwrap_or(Cost::MAX)).then(|| run.best_schedule()).flatten()
        else {
            return Timeline::new(self.blocks, layout, self.penalties());
        };
        let operations = better.iter().map(|&operation| book.operations[operation]);
        if !B::HAS_CONDITIONS {
            layout.sequence = operations.map(|operation| block_of::<B>(book, &operation)).dedup().collect();
            return Timeline::new(self.blocks, layout, self.penalties());
        }
        // Only the very sequence is sure to meet the conditions. Each block then goes back to its rule if that does no harm.
        layout = Layout::of::<B>(book, operations.collect());
        layout.fixed = (0..layout.sequence.len()).map(|block| layout.block(block).operations.len()).collect();
        let mut timeline = Timeline::new(self.blocks, layout, self.penalties());
        self.keep_if_best(&mut timeline, run);
        for position in (0..timeline.layout.sequence.len()).take_while(|it| it % 64 > 0 || !run.should_stop()) {
            let block = timeline.layout.sequence[position];
            let fixed = std::mem::take(&mut timeline.layout.fixed[block]);
            timeline.trial.splice(.., [block]);
            if !timeline.try_trial(position..position + 1, 0.0) {
                timeline.layout.fixed[block] = fixed;
            }
        }
        timeline
    }

    fn keep_if_best(&mut self, timeline: &mut Timeline<'_, B>, run: &Run<Sequence>) {
        let book = self.blocks.book();
        timeline.work += book.orders.len() as u64;
        let Some(cost) = timeline.is_feasible().then(|| timeline.cost()) else { return };
        if self.best.is_none_or(|best| cost < best) {
            // A first schedule is worth handing in at once.
            if self.best.is_none() {
                run.offer(timeline.sequence());
            }
            (self.layout, self.best) = (timeline.layout.clone(), Some(cost));
            timeline.work += book.operations.len() as u64 / 4;
            timeline.penalties.aim_below(book, cost);
            if book.aggregate() == Aggregate::Max {
                timeline.penalties = self.penalties();
                timeline.refresh();
            }
        }
    }
}
