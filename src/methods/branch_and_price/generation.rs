//! Column generation at one node, with the smoothing of Wentges (1997) and the automatic weight of
//! Pessoa, Sadykov, Uchoa and Vanderbeck (2018).

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::master::{Duals, Master, Solution};
use super::pricing::Round;
use super::{Decomposition, Effort, Mixture, Node};
use crate::run::{Control, Cost, Result};

struct Stabilisation {
    /// Once in so many iterations, pricing is exact, the pool is searched and the mixture is rounded.
    period: usize,
    widening: f64,
    /// The duals' box stops widening at this multiple of a schedule's cost.
    widest: f64,
}

const STABILISATION: Stabilisation = Stabilisation { period: 10, widening: 8.0, widest: 1e9 };

#[derive(Clone, Copy)]
pub struct Tuning {
    /// `None` adjusts it.
    pub smoothing: Option<f64>,
    /// The iterations over which tailing off is judged; `None` always converges.
    pub patience: Option<usize>,
    /// Whether to stop once bound and master round up to the same cost.
    pub rounds_up: bool,
}

/// A node's best Lagrangian bound, and where it was found. Both hold for its children too.
#[derive(Clone)]
pub struct Proof {
    pub bound: f64,
    pub centre: Option<Rc<Duals>>,
}

impl Proof {
    pub const NONE: Self = Self { bound: f64::NEG_INFINITY, centre: None };

    /// The bound as a whole cost; the conversion saturates.
    pub fn cost(&self) -> Cost {
        self.bound.ceil() as Cost
    }
}

pub enum End<P> {
    /// No schedule of the node beats the cutoff.
    Pruned,
    Converged(Mixture<P>),
    TailedOff(Mixture<P>),
    /// A limit was reached, HiGHS failed, or a block got neither a column nor a proof.
    Unsolved,
}

/// What the caller is told after each iteration.
pub struct Progress<'a, P> {
    pub proof: &'a Proof,
    /// A solution of the master that is worth rounding.
    pub mixture: Option<&'a Mixture<P>>,
}

pub struct Generator<'a, D: Decomposition> {
    pub problem: &'a D,
    pub master: Master<D::Part>,
    pub tuning: Tuning,
    control: &'a Control,
    smoothing: f64,
    pub iterations: usize,
    pub master_time: Duration,
    pub pricing_time: Duration,
}

impl<'a, D: Decomposition> Generator<'a, D> {
    pub fn new(problem: &'a D, control: &'a Control, tuning: Tuning) -> Result<Self> {
        let master = Master::new(problem.layout(), control)?;
        let (smoothing, zero) = (tuning.smoothing.unwrap_or(0.5), Duration::ZERO);
        Ok(Self { problem, master, tuning, control, smoothing, iterations: 0, master_time: zero, pricing_time: zero })
    }

    /// The least cost that is of no interest.
    pub fn cutoff(&self) -> Cost {
        self.control.cutoff().min(self.master.layout.ceiling.saturating_add(1))
    }

    /// Generates columns at `node`, and raises its `proof`.
    pub fn generate(
        &mut self,
        node: &Node<'_, D::Decision>,
        proof: &mut Proof,
        tell: &mut dyn FnMut(&Self, Progress<'_, D::Part>),
    ) -> Result<End<D::Part>> {
        let mut ranges = self.master.root_ranges.clone();
        self.problem.narrow(&mut ranges, node);
        if ranges.iter().any(|(lower, upper)| lower > upper) {
            return Ok(End::Pruned);
        }
        self.master.restrict(&ranges, |column| self.problem.admits(column, node))?;
        let size = (self.cutoff() as f64).abs().max(1.0);
        let rows = self.master.layout.matrix.rows().len();
        let (mut centre, radius) = self.master.layout.guess.clone().unwrap_or_else(|| (vec![0.0; rows], size));
        let mut radius = radius.max(1e-9 * size);
        self.master.correct_signs(&mut centre);
        if let Some(duals) = &proof.centre {
            centre.clone_from(&duals.rows);
        }
        self.master.confine_duals(&centre, radius);
        if let Some(end) = self.fill_blocks(centre, node, proof)? {
            return Ok(end);
        }

        // The master's value and the bound at each iteration since the box last changed.
        let mut history = Vec::new();
        loop {
            tell(self, Progress { proof, mixture: None });
            if proof.cost() >= self.cutoff() {
                return Ok(End::Pruned);
            }
            if self.control.should_stop() {
                return Ok(End::Unsolved);
            }
            let started = Instant::now();
            let solution = self.master.solve(self.control)?;
            self.master_time += started.elapsed();
            let Some(solution) = solution else { return Ok(End::Unsolved) };
            self.iterations += 1;
            let is_periodic = history.len() % STABILISATION.period == 0;
            let is_whole = solution.mixture.columns.iter().all(|(_, weight)| (weight - weight.round()).abs() < 1e-6);
            if is_periodic || (is_whole && !solution.is_artificial) {
                tell(self, Progress { proof, mixture: Some(&solution.mixture) });
            }

            history.push((solution.value, proof.bound));
            let has_tailed_off = self.has_tailed_off(&history, node);
            if !has_tailed_off && self.improve(&solution, node, proof, is_periodic)? {
                continue;
            }
            tell(self, Progress { proof, mixture: Some(&solution.mixture) });
            if proof.cost() >= self.cutoff() {
                return Ok(End::Pruned);
            } else if self.control.should_stop() {
                return Ok(End::Unsolved);
            } else if !solution.is_artificial || radius > STABILISATION.widest * size {
                return Ok(if has_tailed_off { End::TailedOff } else { End::Converged }(solution.mixture));
            }
            radius *= STABILISATION.widening;
            self.master.confine_duals(&proof.centre.as_deref().unwrap_or(&solution.duals).rows, radius);
            history.clear();
        }
    }

    /// Gives a column to each block that needs one, without which the LP would be infeasible. At the
    /// root all blocks are priced, for a first bound.
    fn fill_blocks(
        &mut self,
        rows: Vec<f64>,
        node: &Node<'_, D::Decision>,
        proof: &mut Proof,
    ) -> Result<Option<End<D::Part>>> {
        for effort in [Effort::Heuristic, Effort::Exact] {
            let is_first = node.decisions.is_empty() && effort == Effort::Heuristic;
            let threshold = if is_first { f64::INFINITY } else { f64::NEG_INFINITY };
            let mut point = Duals { rows: rows.clone(), blocks: vec![threshold; self.master.layout.blocks.len()] };
            self.master.empty_blocks().into_iter().for_each(|block| point.blocks[block] = f64::INFINITY);
            let mut round = Round::new(&point);
            self.price(&mut round, node, effort, proof);
            if proof.cost() >= self.cutoff() {
                return Ok(Some(End::Pruned));
            }
            self.master.add(round.into_columns())?;
        }
        Ok((!self.master.empty_blocks().is_empty()).then_some(End::Unsolved))
    }

    fn price(
        &mut self,
        round: &mut Round<'_, D::Part>,
        node: &Node<'_, D::Decision>,
        effort: Effort,
        proof: &mut Proof,
    ) {
        let started = Instant::now();
        round.price(self.problem, node, effort);
        self.pricing_time += started.elapsed();
        if round.is_infeasible(&self.master) {
            proof.bound = f64::INFINITY;
        } else if let Some((bound, centre)) = round.bound(&self.master).filter(|(bound, _)| *bound > proof.bound) {
            *proof = Proof { bound, centre: Some(Rc::new(centre)) };
        }
    }

    /// Adds columns that improve `solution`, and returns whether there were any.
    fn improve(
        &mut self,
        solution: &Solution<D::Part>,
        node: &Node<'_, D::Decision>,
        proof: &mut Proof,
        is_periodic: bool,
    ) -> Result<bool> {
        let out = &solution.duals;
        self.master.retire(out)?;
        let recalled = if is_periodic { self.master.recall(out, |c| self.problem.admits(c, node))? } else { 0 };
        // A point that yields no useful column has raised the bound; the next lies nearer the master's duals.
        let mut distance = 1.0 - self.smoothing;
        while !self.is_closed(solution.value, proof) && !self.control.should_stop() {
            let centre = proof.centre.clone().filter(|_| distance < 1.0);
            let point = centre.as_ref().map_or_else(|| out.clone(), |centre| between(centre, out, distance));
            let mut round = Round::new(&point);
            self.price(&mut round, node, Effort::Heuristic, proof);
            if is_periodic || !round.columns().any(|column| self.master.is_improved_by(column, out)) {
                self.price(&mut round, node, Effort::Exact, proof);
            }
            if let Some(centre) = centre.as_ref().filter(|_| self.tuning.smoothing.is_none()) {
                let direction: Vec<f64> = out.rows.iter().zip(&centre.rows).map(|(to, from)| to - from).collect();
                self.smoothing = match round.slope(&self.master, &direction) > 0.0 {
                    true => (self.smoothing - 0.1).max(0.05),
                    false => (0.9 * self.smoothing + 0.1).min(0.99),
                };
            }
            let mut columns = round.into_columns();
            columns.retain(|column| self.master.is_improved_by(column, out));
            if self.master.add(columns)? + recalled > 0 {
                return Ok(true);
            } else if centre.is_none() {
                break;
            }
            distance *= 3.0;
        }
        Ok(false)
    }

    /// Whether more columns could not raise the bound, which never passes the master's `value`.
    fn is_closed(&self, value: f64, proof: &Proof) -> bool {
        let bound = if self.tuning.rounds_up { proof.bound.ceil() } else { proof.bound };
        bound >= value - self.master.tolerance() || proof.cost() >= self.cutoff()
    }

    fn has_tailed_off(&self, history: &[(f64, f64)], node: &Node<'_, D::Decision>) -> bool {
        let (Some(patience), Some(&(value, bound))) = (self.tuning.patience, history.last()) else { return false };
        // Below the root, a node that cannot be pruned gains little from the last of its gap.
        let room = self.control.best_cost().map_or(0.0, |cost| cost as f64 - value);
        if !node.decisions.is_empty() && value - bound < 0.05 * room {
            return true;
        }
        history.len().checked_sub(patience + 1).map(|then| history[then]).is_some_and(|(old_value, old_bound)| {
            match bound.is_finite() {
                true => value - bound > 0.99 * (old_value - old_bound),
                false => old_value - value <= 1e-6 * value.abs(),
            }
        })
    }
}

/// The point at `distance`, from 0 to 1, on the way between two others.
fn between(from: &Duals, to: &Duals, distance: f64) -> Duals {
    let mix =
        |from: &[f64], to: &[f64]| from.iter().zip(to).map(|(a, b)| (1.0 - distance) * a + distance * b).collect();
    Duals { rows: mix(&from.rows, &to.rows), blocks: mix(&from.blocks, &to.blocks) }
}
