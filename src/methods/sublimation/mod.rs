//! Successive sublimation dynamic programming (Tanaka, Fujikuma and Araki 2009), for schedules that visit
//! each of some items once.
//!
//! A network's paths may repeat items and miss others. Multipliers on the items make its shortest path a
//! bound, and arcs that no better schedule uses are removed. Then nodes are split to remember some visits,
//! and so on, until the bound meets the best schedule. The proofs are in docs/proofs/single-operation.md.

mod multipliers;
mod network;
mod refinement;
mod selection;
#[cfg(test)]
pub mod testing;

use super::r_algorithm::{Evaluation, RAlgorithm};
use crate::run::{Control, Cost, Stopped};
pub use multipliers::{Multipliers, UNREACHED, subgradient};
pub use network::{Cut, Network, Node};
use refinement::Memory;
use selection::RecentPaths;

struct Ascent {
    /// Arcs are removed at most once in so many shortest paths.
    fixing_interval: usize,
    /// The first step of an ascent, as a part of the one that would close the gap.
    first_step: f64,
    /// In ticks; a shorter step ends an ascent.
    least_move: f64,
    /// An ascent also ends when a round of line searches closes less than this part of the gap.
    least_progress: f64,
    /// Its first rounds mostly learn the metric, so this many may pass without a better bound.
    idle_rounds: usize,
}

const ASCENT: Ascent =
    Ascent { fixing_interval: 16, first_step: 0.1, least_move: 1e-3, least_progress: 0.02, idle_rounds: 3 };

/// The problem's side of the search.
pub trait Sequencing {
    /// The cost to beat. It never rises, and the network holds an optimal schedule if one costs less.
    fn cutoff(&self) -> Cost;
    /// Takes a permutation of the items that paths suggest.
    fn offer(&self, permutation: Vec<usize>);
    /// Takes a bound on all schedules, which is at most the cutoff.
    fn raise_bound(&self, bound: Cost);
}

/// Between its steps the network is solved at the best multipliers.
pub struct Sublimation<'a> {
    pub network: Network,
    /// The best so far, by row.
    pub multipliers: Vec<f64>,
    /// Whether the bound has met the cutoff. Further steps then do nothing.
    pub is_proven: bool,
    /// The bound that they give.
    value: f64,
    recent: RecentPaths,
    problem: &'a dyn Sequencing,
    control: &'a Control,
}

impl<'a> Sublimation<'a> {
    /// Takes `network` with a guess at the `multipliers`.
    pub fn new(
        network: Network,
        multipliers: Vec<f64>,
        problem: &'a dyn Sequencing,
        control: &'a Control,
    ) -> Result<Self, Stopped> {
        let recent = RecentPaths::new(network.items);
        let mut search =
            Self { network, multipliers, is_proven: false, value: f64::NEG_INFINITY, recent, problem, control };
        search.ascend()?;
        Ok(search)
    }

    /// Lets only such items follow each other as `may_follow(layer, first, second)` allows. False if
    /// that needs too much memory.
    pub fn restrict_pairs(&mut self, may_follow: impl Fn(u32, usize, usize) -> bool) -> Result<bool, Stopped> {
        let (cutoff, most_bytes) = (self.problem.cutoff(), self.most_bytes());
        Ok(self.is_proven
            || self.adopt(self.network.without_junctions(may_follow, cutoff, most_bytes, self.control)?)?)
    }

    /// Forbids up to `most` short cycles. False if there are none, or if that needs too much memory.
    pub fn forbid_cycles(&mut self, most: usize) -> Result<bool, Stopped> {
        let memories = self.recent.short_cycles(most);
        self.remember(&memories)
    }

    /// Makes ever more items be visited exactly once. It ends without a proof if memory runs out, or if costs
    /// are too large for values to tell them apart.
    pub fn finish(&mut self) -> Result<(), Stopped> {
        let mut count = 2;
        while count > 0 && !self.is_proven {
            let (memories, before) = (self.recent.misused_items(count), self.network.arcs());
            count = match self.remember(&memories)? {
                false => memories.len() / 2,
                true if 2 * self.network.arcs() < 3 * before => 2 * memories.len(),
                true if self.network.arcs() > 3 * before => memories.len().div_ceil(2),
                true => memories.len(),
            };
        }
        Ok(())
    }

    fn remember(&mut self, memories: &[Memory]) -> Result<bool, Stopped> {
        let (cutoff, most_bytes) = (self.problem.cutoff(), self.most_bytes());
        Ok(!memories.is_empty()
            && !self.is_proven
            && self.adopt(self.network.remembering(memories, cutoff, most_bytes, self.control)?)?)
    }

    /// For a new network, whose arcs are numbered in 32 bits.
    fn most_bytes(&self) -> usize {
        (self.control.memory_left() / 2).min(Network::bytes_for(0, 1 << 29))
    }

    fn adopt(&mut self, refined: Option<Network>) -> Result<bool, Stopped> {
        let Some(refined) = refined else { return Ok(false) };
        self.network = refined;
        self.recent.clear();
        self.ascend().map(|()| true)
    }

    /// Improves the multipliers, and removes arcs on the way.
    fn ascend(&mut self) -> Result<(), Stopped> {
        self.value = f64::NEG_INFINITY;
        self.fix_at_best()?;
        let (first, items) = (self.value, self.network.items);
        let step = ASCENT.first_step * self.gap() / (items as f64).sqrt();
        let mut ascent = RAlgorithm::new(self.multipliers.clone(), step, ASCENT.least_move);
        let (mut paths, mut next_fixing) = (0, ASCENT.fixing_interval);
        for round in 1.. {
            if self.is_proven {
                return Ok(());
            }
            let (before, gap) = (self.value, self.gap());
            ascent.improve(10 + 2 * items / 5, |multipliers| {
                let best = self.value;
                let evaluation = self.evaluate(multipliers)?;
                paths += 1;
                if self.value > best && !self.is_proven && paths >= next_fixing {
                    next_fixing = paths + ASCENT.fixing_interval;
                    self.network.fix_by_reduced_cost(self.problem.cutoff(), self.control)?;
                }
                Ok(evaluation)
            })?;
            let has_started = self.value > first || round >= ASCENT.idle_rounds;
            if ascent.has_ended() || (has_started && self.value - before < ASCENT.least_progress * gap) {
                break;
            }
        }
        if self.is_proven {
            return Ok(());
        }
        self.problem.offer(self.recent.by_mean_position());
        self.fix_at_best()?;
        let value = |cost: Cost| self.control.units().value(cost);
        let (arcs, bound, best) = (self.network.arcs(), value(self.network.bound()), value(self.problem.cutoff()));
        self.control.log(format!("sublimation: {paths} shortest paths, {arcs} arcs, bound {bound}, best {best}"));
        Ok(())
    }

    fn fix_at_best(&mut self) -> Result<(), Stopped> {
        self.evaluate(&self.multipliers.clone())?;
        if self.is_proven {
            return Ok(());
        }
        self.network.fix_by_reduced_cost(self.problem.cutoff(), self.control)?;
        self.network.solve(&self.multipliers, self.control)
    }

    fn gap(&self) -> f64 {
        (self.problem.cutoff() as f64 - self.value).max(1.0)
    }

    fn evaluate(&mut self, multipliers: &[f64]) -> Evaluation {
        self.network.solve(multipliers, self.control)?;
        // Arcs were removed against cutoffs that were at least this one.
        let (network, cutoff) = (&self.network, self.problem.cutoff());
        if network.bound() >= cutoff {
            self.problem.raise_bound(cutoff);
            // Without a slope, the ascent ends.
            self.is_proven = true;
            return Ok((cutoff as f64, vec![0.0; multipliers.len()]));
        } else if network.real_bound() > self.value {
            (self.value, self.multipliers) = (network.real_bound(), multipliers.to_vec());
            self.problem.raise_bound(network.bound());
        }
        let path = network.shortest_path();
        let uses = network.uses(&path);
        if uses[..network.items].iter().all(|&count| count == 1) {
            self.problem.offer(path.iter().map(|&label| label as usize).filter(|&it| it < network.items).collect());
        }
        self.recent.push(path);
        Ok((network.real_bound(), subgradient(multipliers, &network.cut_sides(), &uses)))
    }
}
