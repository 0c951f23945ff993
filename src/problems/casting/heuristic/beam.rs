//! Beam search on the unloading sequence, against the deadlines of a target.
//!
//! Moving one job changes the furnace of most jobs behind it, so annealing keeps a long stretch free of idle time only
//! by luck. A beam builds that stretch from the front, and keeps the partial schedules with the most slack.

use std::hash::{BuildHasher, Hash, Hasher};

use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use super::decoder::{Decoder, Gene, Placement};
use crate::methods::beam_search::{DynamicProgram, Step, Visitor, beam_search};
use crate::methods::bit_set::BitSet;
use crate::problems::casting::bounds::{Capacity, DeadlineJob};
use crate::problems::casting::data::Foundry;
use crate::problems::casting::partial_schedule::{Entry, Furnace, Loader, Oven};
use crate::run::{Control, Cost, Stopped};

struct Branching {
    /// The window holds the jobs that may come next, and whose slack is measured: the critical ones, and at least so many.
    least_window: usize,
    /// A job is not critical if its slack passes the least by so many mean pours, and one more for each furnace.
    ample_pours: f64,
    /// The jobs that are tried after one state: the most urgent, and others of the window at random.
    candidates: usize,
    urgent_candidates: usize,
    /// The most children of one state, so that the beam stays diverse.
    children: usize,
}

const BRANCHING: Branching =
    Branching { least_window: 12, ample_pours: 3.0, candidates: 16, urgent_candidates: 4, children: 4 };

/// How partial schedules are ranked.
#[derive(Clone, Copy)]
pub struct Guide {
    /// In mean pours. Slack that lies this far above the least counts for `1/e` as much.
    pub softness: f64,
    /// What a unit of an oven's time is worth, in units of a furnace's.
    pub oven_weight: f64,
}

impl Guide {
    pub const USUAL: Self = Self { softness: 2.0, oven_weight: 0.12 };

    /// The best guide depends on how scarce the ovens' cells are.
    pub fn random(rng: &mut Rng) -> Self {
        Self { softness: 0.8 * 8.0_f64.powf(rng.f64()), oven_weight: 0.04 * 10.0_f64.powf(rng.f64()) }
    }
}

/// One beam search.
pub struct Trial<'a> {
    /// The genes that stay as they are.
    pub head: &'a [Gene],
    pub target: Cost,
    pub width: usize,
    pub guide: Guide,
    pub seed: u64,
}

/// A sequence whose jobs behind the head meet the target's deadlines, if the beam finds one. Also returns the work
/// spent, in the exact search's steps.
pub fn search(foundry: &Foundry, loader: &Loader, trial: &Trial<'_>, control: &Control) -> (Option<Vec<Gene>>, u64) {
    let mut program = Unloadings::new(foundry, loader, trial);
    let root = program.state(BitSet::full(program.jobs.len()), Gene::default());
    let path = beam_search(&mut program, (root, 0), trial.width, || Cost::MAX, control).ok().and_then(|it| it.path);
    let genes = |path: Vec<Gene>| [trial.head, &path[1..]].concat();
    (path.map(genes), program.work + foundry.jobs.len() as u64)
}

#[derive(Clone)]
struct State {
    /// By rank in urgency.
    left: BitSet,
    ovens: Vec<Oven>,
    furnaces: Vec<Furnace>,
    /// The last one placed.
    gene: Gene,
    /// States count as equal if they differ only in the numbers of their ovens and furnaces, or in their last jobs.
    fingerprint: u64,
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.fingerprint.hash(hasher);
    }
}

struct Unloadings<'a> {
    foundry: &'a Foundry,
    rng: Rng,
    guide: Guide,
    /// The jobs, most urgent first, with their numbers in the foundry.
    jobs: Vec<(DeadlineJob, usize)>,
    /// Jobs from this rank on have so much slack that they wait until they are among the most urgent.
    critical: usize,
    mean_pour: f64,
    capacity: Capacity<'a>,
    decoder: Decoder<'a>,
    slacks: Vec<f32>,
    work: u64,
}

impl<'a> Unloadings<'a> {
    fn new(foundry: &'a Foundry, loader: &'a Loader, trial: &Trial<'_>) -> Self {
        let (mut decoder, mut left) = (Decoder::new(foundry, loader), <BitSet>::full(foundry.jobs.len()));
        trial.head.iter().for_each(|&gene| left.remove(decoder.place(gene).step.job));
        let jobs = foundry.heaviest_first().into_iter().filter(|&job| left.contains(job));
        let jobs: Vec<_> = jobs.map(|job| (DeadlineJob::new(foundry, job, trial.target), job)).collect();
        let mean_pour = jobs.iter().map(|(job, _)| job.time as f64).sum::<f64>() / jobs.len() as f64;
        let (mut capacity, mut slacks) = (Capacity::new(foundry, loader), Vec::new());
        let all = jobs.iter().map(|&(job, _)| job);
        capacity.measure(0, &decoder.ovens, &decoder.furnaces, all, |slack, _| slacks.push(slack));
        let ample = slacks.iter().min().map_or(0.0, |&least| least as f64)
            + mean_pour * (BRANCHING.ample_pours + foundry.furnaces() as f64);
        let critical = slacks.iter().rposition(|&slack| slack as f64 <= ample).map_or(0, |rank| rank + 1);
        Self {
            foundry,
            rng: Rng::with_seed(trial.seed),
            guide: trial.guide,
            jobs,
            critical,
            mean_pour,
            capacity,
            decoder,
            slacks: Vec::new(),
            work: 0,
        }
    }

    fn restore(&mut self, state: &State) {
        self.decoder.ovens.copy_from_slice(&state.ovens);
        self.decoder.furnaces.copy_from_slice(&state.furnaces);
    }

    /// The greedy gene of `job`, and those departures from it that lead elsewhere at little cost.
    fn options(&self, job: usize, options: &mut Vec<(Gene, Placement)>) {
        let greedy = Gene::greedy(job);
        let first = self.decoder.plan(greedy);
        options.push((greedy, first));
        let ovens = self.decoder.ovens.len();
        let departures = [
            (first.step.entry != Entry::NewBatch).then_some(Gene { new_batch: true, ..greedy }),
            (ovens > 1).then_some(Gene { other_oven: true, ..greedy }),
            (ovens == 1 && self.decoder.furnaces.len() > 1).then_some(Gene { other_furnace: true, ..greedy }),
        ];
        let departures = departures.into_iter().flatten().map(|gene| (gene, self.decoder.plan(gene)));
        options.extend(departures.filter(|(_, other)| ovens == 1 || other.start <= first.start));
    }

    /// The rank of the decoder's state, lowest first; `None` if a deadline cannot be met. It is the soft minimum of the
    /// slack of `window` without one job, negated. The ovens' time, used or still needed, counts against the slack.
    fn rank(&mut self, window: &[usize], placed: usize) -> Option<Cost> {
        let Decoder { ovens, furnaces, .. } = &self.decoder;
        let (clock, oven_time) = (ovens.iter().map(|oven| oven.unloaded).max()?, self.foundry.oven_time);
        let jobs = window.iter().filter(|&&rank| rank != placed).map(|&rank| self.jobs[rank].0);
        let scale = (1.0 / (self.guide.softness * self.mean_pour)) as f32;
        let batch_price = (self.guide.oven_weight * oven_time as f64) as f32;
        self.slacks.clear();
        let note = |slack: Cost, batches: f32| self.slacks.push(scale * (slack as f32 - batch_price * batches));
        let may_suffice = self.capacity.measure(clock, ovens, furnaces, jobs, note);
        self.work += 10 + 2 * self.slacks.len() as u64;
        if !may_suffice {
            return None;
        }
        let least = self.slacks.iter().copied().reduce(f32::min).unwrap_or(0.0);
        let near = self.slacks.iter().map(|slack| least - slack).filter(|&distance| distance > -6.0);
        let soft = f64::from(near.map(f32::exp).sum::<f32>().max(1.0).ln() - least);
        let used: Cost = ovens.iter().map(|oven| oven.unloaded.max(clock - oven_time)).sum();
        Some((4096.0 * (soft + f64::from(scale) * self.guide.oven_weight * used as f64)) as Cost)
    }

    /// The state that the decoder is in.
    fn state(&self, left: BitSet, gene: Gene) -> State {
        let Decoder { ovens, furnaces, .. } = &self.decoder;
        let mix = |hash: u64| (hash ^ hash >> 29).wrapping_mul(hash | 1);
        let of_ovens = ovens.iter().map(|oven| FxBuildHasher.hash_one((oven.unloaded, oven.load)));
        let of_furnaces = furnaces.iter().map(|furnace| FxBuildHasher.hash_one(Furnace { last: 0, ..*furnace }));
        let fingerprint = of_ovens.chain(of_furnaces).map(mix).fold(FxBuildHasher.hash_one(&left), u64::wrapping_add);
        State { left, ovens: ovens.clone(), furnaces: furnaces.clone(), gene, fingerprint }
    }
}

impl DynamicProgram for Unloadings<'_> {
    type State = State;
    type Label = Cost;
    type Record = Gene;

    fn depth(&self) -> usize {
        self.jobs.len()
    }

    fn record(state: State, _: Cost) -> Gene {
        state.gene
    }

    fn expand(&mut self, state: &State, layer: usize, _: Cost, visit: &mut Visitor<'_, State>) -> Result<(), Stopped> {
        let window = state.left.iter().enumerate();
        let window = window.take_while(|&(place, rank)| place < BRANCHING.least_window || rank < self.critical);
        let window: Vec<usize> = window.map(|(_, rank)| rank).collect();
        let (is_last, mut options, mut children) = (layer + 1 == self.jobs.len(), Vec::new(), Vec::new());
        self.restore(state);
        let mut candidates = window.clone();
        let urgent = candidates.len().min(BRANCHING.urgent_candidates);
        self.rng.shuffle(&mut candidates[urgent..]);
        for &rank in candidates.iter().take(BRANCHING.candidates) {
            let (job, original) = self.jobs[rank];
            self.options(original, &mut options);
            for (gene, placement) in options.drain(..) {
                if placement.violations == 0 && placement.start + job.time <= job.deadline {
                    self.decoder.apply(&placement);
                    if !(is_last && self.decoder.undersized_batches() > 0) {
                        children.extend(self.rank(&window, rank).map(|estimate| (estimate, rank, gene, placement)));
                    }
                    self.restore(state);
                }
            }
        }
        children.sort_unstable_by_key(|&(estimate, rank, ..)| (estimate, rank));
        for (estimate, rank, gene, placement) in children.into_iter().take(BRANCHING.children) {
            self.restore(state);
            self.decoder.apply(&placement);
            let mut left = state.left.clone();
            left.remove(rank);
            // Of equal states the first must stay, since its gene belongs to its parent: so all have one label.
            visit(Step { state: self.state(left, gene), layer: layer + 1, label: 0, estimate, is_last })?;
        }
        Ok(())
    }
}
