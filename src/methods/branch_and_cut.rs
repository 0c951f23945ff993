//! Best-first branching on the whole-number variables of a linear program that adds its own cuts.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::best_first::{OpenNodes, Ties};
use crate::run::{Control, Cost, Result};

/// How many variables without a pseudocost are probed at a node.
const MOST_PROBES: usize = 12;
pub const WHOLE: f64 = 1e-6;

/// A variable, and the range that it is held to.
type Decision = (usize, (Cost, Cost));

/// A solved program.
pub struct Relaxed {
    /// It holds whatever the solver's tolerances.
    pub bound: Cost,
    pub objective: f64,
    /// The whole-number variables that are not 0, with their values.
    pub support: Vec<(usize, f64)>,
}

pub trait Relaxation {
    /// Adds cuts until none is worth adding or the bound reaches `limit`, and tells `raised` each bound. `None` if the
    /// solver was stopped or failed.
    fn solve(&mut self, limit: Cost, control: &Control, raised: impl FnMut(Cost)) -> Result<Option<Relaxed>>;

    /// The objective with the rows and columns at hand, which only guides branching.
    fn probe(&mut self, control: &Control) -> Option<f64>;

    fn range(&self, variable: usize) -> (Cost, Cost);

    fn set_range(&mut self, variable: usize, range: (Cost, Cost)) -> Result<()>;

    /// Of the `fractional` variables, which come most fractional first, those to branch on; best first.
    fn candidates(&self, fractional: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        fractional
    }
}

struct Tree<'a, P> {
    program: &'a mut P,
    /// The ranges to restore, in reverse, to get back to the root.
    undo: Vec<Decision>,
    /// By variable: the gain in the objective for a unit down and up, when it was probed.
    pseudocosts: FxHashMap<usize, [f64; 2]>,
}

/// Looks for schedules that beat the run's, and hands `found` each node's solution. A schedule costs `offset` more than
/// the program says. Nodes on which the solver fails keep their bounds, so the run may stay open.
pub fn search<P: Relaxation>(
    program: &mut P,
    offset: Cost,
    control: &Control,
    mut found: impl FnMut(&P, &Relaxed),
) -> Result<()> {
    let limit = || control.cutoff() - offset;
    let mut tree = Tree { program, undo: Vec::new(), pseudocosts: FxHashMap::default() };
    let known = control.bound().expect("the run has a bound") - offset;
    let (mut open, mut nodes) = (OpenNodes::new(Vec::new(), known, Ties::Newest), 0_u64);
    while let Some((decisions, bound)) = open.pop() {
        control.raise_bound(offset + bound.min(open.bound()).min(limit()));
        if control.should_stop() || bound >= limit() {
            return Ok(());
        }
        nodes += 1;
        control.detail("nodes", nodes);
        tree.go_to(&decisions)?;
        let Some(relaxed) = tree.program.solve(limit(), control, drop)? else {
            open.abandon(bound);
            continue;
        };
        found(tree.program, &relaxed);
        let bound = bound.max(relaxed.bound);
        if bound < limit() {
            let Some(children) = tree.branch(&relaxed, limit(), control)? else {
                open.abandon(bound);
                continue;
            };
            children.into_iter().for_each(|child| open.push([&decisions[..], &[child]].concat(), bound));
        }
    }
    control.raise_bound(offset + open.bound().min(limit()));
    Ok(())
}

/// How far `value` is from a whole number.
pub fn fractionality(value: f64) -> f64 {
    (value - value.round()).abs()
}

impl<P: Relaxation> Tree<'_, P> {
    fn go_to(&mut self, decisions: &[Decision]) -> Result<()> {
        while let Some((variable, range)) = self.undo.pop() {
            self.program.set_range(variable, range)?;
        }
        for &(variable, range) in decisions {
            self.undo.push((variable, self.program.range(variable)));
            self.program.set_range(variable, range)?;
        }
        Ok(())
    }

    /// Splits the fractional variable whose two sides promise to raise the objective most.
    fn branch(&mut self, relaxed: &Relaxed, limit: Cost, control: &Control) -> Result<Option<[Decision; 2]>> {
        let fractional = relaxed.support.iter().copied().filter(|&(_, value)| fractionality(value) >= WHOLE);
        let fractional = fractional.sorted_by(|a, b| fractionality(b.1).total_cmp(&fractionality(a.1))).collect();
        let (mut best, mut probes) = (None::<(f64, [Decision; 2])>, 0);
        for (variable, value) in self.program.candidates(fractional) {
            let (range, below) = (self.program.range(variable), value as Cost);
            let sides = [(variable, (range.0, below)), (variable, (below + 1, range.1))];
            let distances = [value.fract(), 1.0 - value.fract()];
            if sides.iter().any(|(_, (least, most))| least > most) {
                continue;
            }
            if !self.pseudocosts.contains_key(&variable) && probes < MOST_PROBES {
                probes += 1;
                let mut gains = [0.0; 2];
                for side in 0..2 {
                    self.program.set_range(variable, sides[side].1)?;
                    let objective = self.program.probe(control).unwrap_or(relaxed.objective).min(limit as f64);
                    gains[side] = (objective - relaxed.objective) / distances[side];
                }
                self.program.set_range(variable, range)?;
                self.pseudocosts.insert(variable, gains);
            }
            let Some(gains) = self.pseudocosts.get(&variable) else { continue };
            let score = (gains[0] * distances[0]).max(1e-3) * (gains[1] * distances[1]).max(1e-3);
            if best.is_none_or(|best| score > best.0) {
                best = Some((score, sides));
            }
        }
        Ok(best.map(|best| best.1))
    }
}
