//! Best-first branching under the segment bound. Each node resumes the ascent from its parent's multipliers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ascent::Snapshot;
use super::branching::{BranchingCandidate, BranchingVariable, Decision};
use super::{Ascent, Multipliers};
use crate::methods::best_first::{OpenNodes, Ties};
use crate::run::{Control, Cost, Stopped};

struct Branching {
    /// Plans that agree but for this share are taken to agree; the ascent is too rough to tell more.
    least_fraction: f64,
    /// How many variables without a pseudocost are tried out at a node.
    most_trials: usize,
    /// If neither child gains this part of a node's gap, or of a typical step, the gap may be the relaxation's own.
    stalled: f64,
    /// The widest beam search of a stalled node.
    narrow: usize,
}

const BRANCHING: Branching = Branching { least_fraction: 0.1, most_trials: 2, stalled: 0.02, narrow: 16 };

struct Node {
    bound: Cost,
    /// The bound of its own multipliers, which a short ascent may leave below its parent's.
    reached: f64,
    decisions: Vec<Decision>,
    snapshot: Snapshot,
    candidates: Vec<BranchingCandidate>,
}

impl Node {
    fn bytes(&self) -> usize {
        2 * size_of::<Self>()
            + self.snapshot.bytes()
            + size_of_val(&self.decisions[..])
            + size_of_val(&self.candidates[..])
    }
}

/// What branching on a variable has gained so far, for a unit of distance to false and to true.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    gains: [f64; 2],
    trials: f64,
}

struct Tree<'a> {
    ascent: Ascent<'a>,
    control: &'a Control,
    pseudocosts: FxHashMap<BranchingVariable, Pseudocost>,
    nodes: u64,
}

/// Raises the run's bound until it meets the schedule, which must exist. `settle(multipliers, widest)` searches the
/// schedules of a node, and says whether none is left that beats the run's.
pub fn search<'a>(
    mut ascent: Ascent<'a>,
    control: &'a Control,
    mut settle: impl FnMut(&Multipliers, usize) -> Result<bool, Stopped>,
) -> Result<(), Stopped> {
    let (start, step) = (ascent.snapshot(), ascent.segments.shop.typical_step());
    let mut tree = Tree { ascent, control, pseudocosts: FxHashMap::default(), nodes: 0 };
    let root = tree.solve(&start, Vec::new(), 0)?;
    let (mut room, bound) = (control.memory_left() / 2, root.bound);
    let mut open = OpenNodes::new(root, bound, Ties::Oldest);
    while let Some((node, _)) = open.pop().filter(|&(_, bound)| bound < control.cutoff()) {
        control.raise_bound(node.bound);
        control.detail("nodes", tree.nodes);
        room += node.bytes();
        let children = tree.branch(&node)?;
        let least_gain = BRANCHING.stalled * step.max((control.cutoff() - node.bound) as f64);
        if children
            .iter()
            .all(|child| child.bound < control.cutoff() && ((child.bound - node.bound) as f64) < least_gain)
        {
            tree.ascent.resume(&node.snapshot, &node.decisions, control)?;
            let widest = if children.is_empty() { usize::MAX } else { BRANCHING.narrow };
            // Without multipliers, no plans obey the decisions.
            if tree.ascent.multipliers().map_or(Ok(true), |multipliers| settle(multipliers, widest))? {
                continue;
            }
            assert!(!children.is_empty(), "a beam search without a limit on its width settles its node");
        }
        for child in children.into_iter().filter(|child| child.bound < control.cutoff()) {
            room = room.checked_sub(child.bytes()).ok_or_else(|| control.out_of_memory())?;
            let bound = child.bound;
            open.push(child, bound);
        }
    }
    control.raise_bound(control.cutoff());
    Ok(())
}

impl Tree<'_> {
    fn solve(&mut self, start: &Snapshot, decisions: Vec<Decision>, inherited: Cost) -> Result<Node, Stopped> {
        let (bound, solution) = self.ascent.resume(start, &decisions, self.control)?;
        self.nodes += 1;
        let candidates = solution.candidates(self.ascent.segments.shop, BRANCHING.least_fraction);
        let reached = self.ascent.reached().min(self.control.cutoff() as f64);
        Ok(Node { bound: bound.max(inherited), reached, decisions, snapshot: self.ascent.snapshot(), candidates })
    }

    /// The two children of the most promising variable, or none if the plans agree. A few variables
    /// without a pseudocost are tried out first.
    fn branch(&mut self, node: &Node) -> Result<Vec<Node>, Stopped> {
        let shop = self.ascent.segments.shop;
        let expected = |candidate: &BranchingCandidate| {
            let pseudocost = self.pseudocosts.get(&candidate.variable)?;
            Some(score([0, 1].map(|side| candidate.distances[side] * pseudocost.gains[side] / pseudocost.trials)))
        };
        let known = node.candidates.iter().filter_map(|candidate| Some((expected(candidate)?, candidate)));
        let known = known.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate);
        let new = node.candidates.iter().filter(|candidate| !self.pseudocosts.contains_key(&candidate.variable));
        let new = new.k_largest_by(BRANCHING.most_trials, |a, b| a.priority(shop).total_cmp(&b.priority(shop)));
        let mut best = (f64::NEG_INFINITY, Vec::new());
        for candidate in known.into_iter().chain(new).collect_vec() {
            let (mut children, mut gains) = (Vec::new(), [0.0; 2]);
            for (side, value) in [false, true].into_iter().enumerate() {
                let decisions = [&node.decisions[..], &[Decision { variable: candidate.variable, value }]].concat();
                children.push(self.solve(&node.snapshot, decisions, node.bound)?);
                gains[side] = children[side].reached - node.reached;
            }
            let pseudocost = self.pseudocosts.entry(candidate.variable).or_default();
            pseudocost.trials += 1.0;
            (0..2).for_each(|side| pseudocost.gains[side] += gains[side].max(0.0) / candidate.distances[side]);
            if score(gains) > best.0 {
                best = (score(gains), children);
            }
        }
        Ok(best.1)
    }
}

/// The worth of a branching whose sides gain this much: mostly that of the weaker side.
fn score([no, yes]: [f64; 2]) -> f64 {
    5.0 * no.min(yes).max(0.0) + no.max(yes)
}
