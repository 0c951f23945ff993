//! Makespan, where positions do not matter. Each order has two ends, each end may take one of its
//! links, and the orders are then edges between products, to be covered by open trails.
//!
//! The search is branch-and-cut on the program of the savings. HiGHS solves only linear programs, and
//! each bound is certified from their duals.

mod program;

use crate::methods::best_first::{OpenNodes, Ties};
use crate::milp::{Highs, LpStatus, Name, Sense, Size};
use crate::problems::order_based::heuristic::trails;
use crate::problems::order_based::orders::Orders;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Result, Run, real_at_most};
use program::{Program, is_fractional};

struct Cutting {
    /// Rounds of cuts at the root and at any other node, after which a fractional solution is branched on.
    most_rounds: (usize, usize),
    /// So is one after this many rounds that did not raise the bound: their cuts only slow the LP.
    most_idle_rounds: usize,
}

const CUTTING: Cutting = Cutting { most_rounds: (100, 3), most_idle_rounds: 6 };

/// Costs are scaled down to this size for HiGHS.
const LARGEST_COST: f64 = 1e6;

/// Columns with their narrowed ranges; later entries win.
type Ranges = Vec<(usize, (f64, f64))>;

enum End {
    Pruned,
    Fractional { column: usize, value: f64 },
    Unsolved,
}

struct TrailSearch<'a> {
    orders: &'a Orders<'a>,
    run: &'a Run<Sequence>,
    program: Program<'a>,
    highs: Highs,
    scale: f64,
    root_ranges: Vec<(f64, f64)>,
    narrowed: Ranges,
}

pub fn prove(orders: &Orders<'_>, run: &Run<Sequence>) -> Result<()> {
    orders.offer(&trails::by_longest_setups(orders), run);
    let size = orders.size() as f64;
    let bytes = Size { columns: size, rows: size, nonzeros: 4.0 * size }.bytes_to_solve();
    if run.should_stop() || bytes > run.memory_left() as f64 {
        return Ok(());
    }
    let mut search = TrailSearch::new(orders, run)?;
    let (mut open, mut nodes) = (OpenNodes::new(Ranges::new(), 0, Ties::Newest), 0_usize);
    while let Some((ranges, mut bound)) = open.pop().filter(|_| !run.should_stop()) {
        nodes += 1;
        match search.solve(&ranges, &mut bound)? {
            End::Pruned => {}
            End::Unsolved => open.abandon(bound),
            End::Fractional { column, value } => {
                let range = &search.program.matrix.columns[column];
                for range in [(range.lower, value.floor()), (value.ceil(), range.upper)] {
                    open.push([&ranges[..], &[(column, range)]].concat(), bound);
                }
            }
        }
        run.raise_solver_bound(real_at_most(open.bound().min(run.cutoff())));
        run.detail("nodes", nodes);
    }
    Ok(())
}

impl<'a> TrailSearch<'a> {
    fn new(orders: &'a Orders<'a>, run: &'a Run<Sequence>) -> Result<Self> {
        let program = Program::new(orders);
        let columns = &program.matrix.columns;
        let mut highs = Highs::from_matrix(&program.matrix, &[])?;
        let scale = columns.iter().fold(1.0, |scale, column| (-column.cost / LARGEST_COST).max(scale));
        highs.set_costs(&columns.iter().map(|column| column.cost / scale).collect::<Vec<_>>())?;
        let root_ranges = columns.iter().map(|column| (column.lower, column.upper)).collect();
        Ok(Self { orders, run, program, highs, scale, root_ranges, narrowed: Ranges::new() })
    }

    /// Solves a node with rounds of cuts, and raises its `bound`.
    fn solve(&mut self, ranges: &Ranges, bound: &mut Cost) -> Result<End> {
        self.narrow(ranges)?;
        let most_rounds = if ranges.is_empty() { CUTTING.most_rounds.0 } else { CUTTING.most_rounds.1 };
        let (mut rounds, mut idle_rounds) = (0, 0);
        while *bound < self.run.cutoff() {
            let status = self.highs.solve_linear(self.run);
            let certified = self.certified(&self.highs.duals(), self.scale);
            idle_rounds = if certified > *bound { 0 } else { idle_rounds + 1 };
            *bound = certified.max(*bound);
            if status != LpStatus::Optimal {
                let ray = if status == LpStatus::Infeasible { self.highs.dual_ray() } else { None };
                let far = 1e9 * self.run.cutoff() as f64;
                *bound =
                    ray.iter().flat_map(|ray| [far, -far].map(|far| self.certified(ray, far))).fold(*bound, Cost::max);
                return Ok(if *bound >= self.run.cutoff() { End::Pruned } else { End::Unsolved });
            }
            let values = self.highs.values();
            self.orders.offer(&self.program.permutation(&values), self.run);
            if *bound >= self.run.cutoff() {
                break;
            } else if self.run.should_stop() {
                return Ok(End::Unsolved);
            }
            // The `z` columns come first, longest setup first; once they are whole, `y` mostly is.
            let fractional = values.iter().position(|&value| is_fractional(value));
            let is_worth_cutting = rounds < most_rounds && idle_rounds < CUTTING.most_idle_rounds;
            let cuts = if is_worth_cutting || fractional.is_none() { self.program.cuts(&values) } else { Vec::new() };
            if cuts.is_empty() {
                return Ok(fractional.map_or(End::Unsolved, |column| End::Fractional { column, value: values[column] }));
            }
            self.highs.add_rows(cuts.iter().map(|cut| (Sense::AtMost.range(cut.right), &cut.terms[..])))?;
            for cut in cuts {
                self.program.matrix.add_row(Name::new("cut", &[]), cut.terms, Sense::AtMost, cut.right);
            }
            rounds += 1;
        }
        Ok(End::Pruned)
    }

    fn narrow(&mut self, ranges: &Ranges) -> Result<()> {
        let widened = std::mem::replace(&mut self.narrowed, ranges.clone()).into_iter();
        for (index, range) in widened.map(|(index, _)| (index, self.root_ranges[index])).chain(ranges.iter().copied()) {
            let column = &mut self.program.matrix.columns[index];
            (column.lower, column.upper) = range;
            self.highs.set_column_range(index, range)?;
        }
        Ok(())
    }

    /// The bound on the makespan that `duals` times `factor` prove.
    fn certified(&self, duals: &[f64], factor: f64) -> Cost {
        let duals: Vec<f64> = duals.iter().map(|dual| dual * factor).collect();
        (self.program.matrix.certified_bound(&duals).ceil() as Cost).saturating_add(self.orders.totals.iter().sum())
    }
}
