//! Large neighbourhood search: the best sequence keeps a head of random length, and a beam search rebuilds the rest.

use std::sync::{Mutex, PoisonError};

use fastrand::Rng;

use super::annealing::Sequence;
use super::beam::{self, Guide, Trial};
use crate::problems::casting::data::Foundry;
use crate::problems::casting::partial_schedule::Loader;
use crate::run::{Control, Cost};

struct Trials {
    /// The beam's width lets about so many searches from the start fit into a turn.
    trials_in_turn: u64,
    /// This part of the trials keeps no head, so that early mistakes can be undone.
    share_from_the_start: f64,
    /// A target lies at most this share of the way from the best cost to the bound.
    boldest: f64,
}

const TRIALS: Trials = Trials { trials_in_turn: 16, share_from_the_start: 0.3, boldest: 0.3 };

const BYTES_OF_STATE: usize = 400;

/// What the threads of one turn share.
pub struct Neighbourhoods<'a> {
    pub foundry: &'a Foundry,
    pub loader: &'a Loader,
    /// The best sequence, which breaks no rule, and the guide that last improved it.
    pub best: Mutex<(Sequence, Guide)>,
    /// No schedule costs less.
    pub bound: Cost,
}

impl Neighbourhoods<'_> {
    /// Searches until `work` is spent, and returns the work beyond that. `found` is told of each new best.
    pub fn search(&self, work: u64, rng: &mut Rng, control: &Control, found: impl Fn(&Sequence)) -> u64 {
        let (foundry, loader, width, mut spent) = (self.foundry, self.loader, self.width(work, control), 0);
        let locked = || self.best.lock().unwrap_or_else(PoisonError::into_inner);
        while spent < work && !control.should_stop() {
            let (best, guide) = locked().clone();
            let highest = control.cutoff().min(best.cost) - 1;
            if highest < self.bound {
                break;
            }
            // A head with the job that decides the cost could not lead to a better one.
            let is_fresh = rng.f64() < TRIALS.share_from_the_start;
            let kept = if is_fresh { 0 } else { rng.usize(..=best.decisive_place(foundry, loader)) };
            let trial = Trial {
                head: &best.genes[..kept],
                target: highest - ((highest - self.bound) as f64 * TRIALS.boldest * rng.f64()) as Cost,
                guide: if rng.bool() { guide } else { Guide::random(rng) },
                seed: rng.u64(..),
                width,
            };
            let (genes, used) = beam::search(foundry, loader, &trial, control);
            spent += used;
            if let Some(rebuilt) = genes.map(|genes| Sequence::new(foundry, loader, genes)) {
                let mut best = locked();
                if rebuilt.score() < best.0.score() {
                    found(&rebuilt);
                    *best = (rebuilt, trial.guide);
                }
            }
        }
        spent.saturating_sub(work)
    }

    fn width(&self, work: u64, control: &Control) -> usize {
        let (jobs, machines) = (self.foundry.jobs.len(), self.foundry.ovens() + self.foundry.furnaces());
        let work_of_one = (jobs * (12 * jobs + 200)) as u64;
        let bytes_of_one = jobs * (BYTES_OF_STATE + 32 * machines) * control.threads();
        ((work / TRIALS.trials_in_turn / work_of_one) as usize).min(control.memory_left() / 4 / bytes_of_one).max(1)
    }
}
