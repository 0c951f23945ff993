//! Our own heuristic: dispatching with a look ahead, then beam search and simulated annealing on the unloading sequence.

mod annealing;
mod beam;
mod decoder;
mod dispatch;
mod moves;
mod neighbourhoods;

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use self::annealing::{Chain, Sequence};
use self::beam::Guide;
use self::decoder::{Decoder, Gene};
use self::dispatch::dispatch;
use self::neighbourhoods::Neighbourhoods;
use super::bounds;
use super::data::{Foundry, Schedule};
use super::partial_schedule::{Entry, Loader, Rows, Step};
use crate::run::{Control, Cost, Parameter, Parameters, Run};

const EFFORT: Parameter = Parameter::real("effort", "1", [0.0, 1e6], "multiplies the work");
pub const PARAMETERS: &[Parameter] = &[EFFORT];

struct Effort {
    /// Beyond this many jobs, annealing gains little beside the beam searches.
    most_jobs_to_anneal: usize,
    /// How many of the most urgent jobs a dispatch chooses from.
    lookaheads: [usize; 6],
}

const HEURISTIC: Effort = Effort { most_jobs_to_anneal: 60, lookaheads: [1, 2, 4, 8, 16, 32] };

pub fn solve(foundry: &Foundry, run: &Run<Schedule>, parameters: &Parameters) {
    let mut heuristics = Heuristics::new(foundry, run);
    heuristics.offer(run);
    let bound = bounds::capacity(foundry);
    let longest = ((heuristics.longest_cooling() * heuristics.work_of_move()) as f64 * parameters.real(&EFFORT)) as u64;
    for work in [longest / 64, longest / 16, longest / 4, longest, longest, longest] {
        heuristics.take_turn(work, bound, &[], run);
    }
}

/// Offers a schedule at once, if dispatching finds one.
pub fn offer_first_schedule(foundry: &Foundry, run: &Run<Schedule>) {
    Heuristics::new(foundry, run).offer(run);
}

/// The schedule in which each job of `sequence` takes the oven and furnace that start it first. It may break a rule.
pub fn schedule_in_order(foundry: &Foundry, loader: &Loader, sequence: impl Iterator<Item = usize>) -> Schedule {
    Decoder::new(foundry, loader).schedule(&sequence.map(Gene::greedy).collect::<Vec<_>>())
}

/// A good schedule that depends on the instance alone, found in `steps` moves. Models take deadlines from it.
pub fn reference_schedule(foundry: &Foundry, steps: u64, control: &Control) -> Option<Schedule> {
    let mut heuristics = Heuristics::new(foundry, control);
    let (mut rng, bound) = (fastrand::Rng::with_seed(0), bounds::capacity(foundry));
    for _ in 0..4 {
        let mut chain = Chain::new(foundry, &heuristics.loader, heuristics.best.genes.clone());
        chain.cool(steps / 4, (&mut heuristics.best, bound), &mut rng, control, &mut |_| {});
    }
    schedule_of(foundry, &heuristics.loader, &heuristics.best)
}

/// The best sequence so far, and ways to improve it.
pub struct Heuristics<'a> {
    foundry: &'a Foundry,
    loader: Loader,
    best: Sequence,
    /// The guide of the last beam search that improved it.
    guide: Guide,
    /// The work by which beam searches have passed their share.
    overrun: u64,
    /// Numbers the random streams.
    turns: u64,
}

impl<'a> Heuristics<'a> {
    /// Starts from the best dispatch that there is time for.
    pub fn new(foundry: &'a Foundry, control: &Control) -> Self {
        let loader = Loader::new(foundry, Rows::FirstFit, foundry.single_job_batches);
        let lookaheads = HEURISTIC.lookaheads.into_iter().take_while(|&jobs| jobs == 1 || !control.should_stop());
        let sequences = lookaheads.map(|jobs| Sequence::new(foundry, &loader, dispatch(foundry, &loader, &[], jobs)));
        let best = sequences.min_by_key(Sequence::score).expect("the first dispatch is always made");
        Self { foundry, loader, best, guide: Guide::USUAL, overrun: 0, turns: 0 }
    }

    /// Offers the best sequence; if that breaks a rule, the thesis's initial solution may not.
    pub fn offer(&self, run: &Run<Schedule>) {
        match schedule_of(self.foundry, &self.loader, &self.best) {
            Some(schedule) => drop(run.offer(schedule)),
            None => super::published::offer_initial_solution(self.foundry, run),
        }
    }

    /// The number of moves beyond which it is better to cool again than more slowly.
    fn longest_cooling(&self) -> u64 {
        (self.foundry.jobs.len() as u64).pow(2).saturating_mul(150).min(2_000_000)
    }

    /// In the exact search's steps. A move decodes about half of the sequence, and a placement takes a few steps.
    fn work_of_move(&self) -> u64 {
        (self.foundry.jobs.len() * (self.foundry.ovens() + self.foundry.furnaces() + 2)) as u64 / 3
    }

    /// Beam searches and annealing, for about `work` on each thread. No schedule costs less than `bound`. The second
    /// cooling starts with the unloadings of `hint`, which need not be all.
    pub fn take_turn(&mut self, work: u64, bound: Cost, hint: &[Step], run: &Run<Schedule>) {
        // Only annealing can repair a sequence that breaks a rule.
        let annealing = match self.foundry.jobs.len() {
            _ if self.best.violations > 0 => work,
            jobs if jobs <= HEURISTIC.most_jobs_to_anneal => work / 2,
            _ => work / 10,
        };
        self.rebuild(work - annealing, bound, run);
        let moves = annealing / self.work_of_move() + 1;
        let coolings = moves.div_ceil(self.longest_cooling());
        for cooling in (0..coolings).take_while(|_| !run.should_stop()) {
            let start = if cooling == 1 && !hint.is_empty() { self.complete(hint) } else { self.best.genes.clone() };
            self.cool(&start, moves / coolings, bound, run);
        }
    }

    fn complete(&self, steps: &[Step]) -> Vec<Gene> {
        let gene = |step: &Step| Gene {
            new_batch: step.entry == Entry::NewBatch && self.foundry.ovens() == 1,
            ..Gene::greedy(step.job)
        };
        dispatch(self.foundry, &self.loader, &steps.iter().map(gene).collect::<Vec<_>>(), 4)
    }

    /// Even the narrowest beam may take more than `work`. Later turns make up for that.
    fn rebuild(&mut self, work: u64, bound: Cost, run: &Run<Schedule>) {
        let Some(work) = work.checked_sub(self.overrun).filter(|&work| work > 0) else {
            self.overrun -= work;
            return;
        };
        let (foundry, loader, threads) = (self.foundry, &self.loader, run.threads() as u64);
        let shared = Neighbourhoods { foundry, loader, best: Mutex::new((self.best.clone(), self.guide)), bound };
        let offer = |sequence: &Sequence| offer_if_better(foundry, loader, sequence, run);
        let search = |thread: u64| shared.search(work, &mut run.rng(self.turns * threads + thread), run, offer);
        self.overrun = (0..threads).into_par_iter().map(search).max().unwrap_or(0);
        (self.best, self.guide) = shared.best.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.turns += 1;
    }

    /// One cooling of `steps` moves on each thread.
    fn cool(&mut self, start: &[Gene], steps: u64, bound: Cost, run: &Run<Schedule>) {
        let (foundry, loader, threads) = (self.foundry, &self.loader, run.threads() as u64);
        let cool = |thread: u64| {
            let (mut best, mut rng) = (self.best.clone(), run.rng(self.turns * threads + thread));
            let mut offer = |sequence: &Sequence| offer_if_better(foundry, loader, sequence, run);
            Chain::new(foundry, loader, start.to_vec()).cool(steps, (&mut best, bound), &mut rng, run, &mut offer);
            best
        };
        self.best = (0..threads).into_par_iter().map(cool).min_by_key(Sequence::score).expect("there is a thread");
        self.turns += 1;
    }
}

fn offer_if_better(foundry: &Foundry, loader: &Loader, sequence: &Sequence, run: &Run<Schedule>) {
    if sequence.cost < run.cutoff() {
        schedule_of(foundry, loader, sequence).map(|schedule| run.offer(schedule));
    }
}

fn schedule_of(foundry: &Foundry, loader: &Loader, sequence: &Sequence) -> Option<Schedule> {
    (sequence.violations == 0).then(|| Decoder::new(foundry, loader).schedule(&sequence.genes))
}
