//! A linear program in whole numbers, with a scaled copy in HiGHS. Bounds are worked out in integers from the duals, so
//! nothing rests on the solver's tolerances.

use itertools::Itertools;

use super::{DualBound, Highs, LpStatus, Sense};
use crate::run::{Control, Cost, Result};

pub struct IntegerRow {
    pub terms: Vec<(usize, Cost)>,
    pub sense: Sense,
    pub right: Cost,
}

/// Minimises column 0.
pub struct IntegerLp {
    highs: Highs,
    pub ranges: Vec<(Cost, Cost)>,
    pub rows: Vec<IntegerRow>,
    /// So many columns at the front are times. The solver sees them, and the rows that begin with one, in `unit`s.
    times: usize,
    unit: f64,
}

impl IntegerLp {
    pub fn new(ranges: Vec<(Cost, Cost)>, times: usize, unit: f64) -> Result<Self> {
        let mut linear = Self { highs: Highs::linear(), ranges, rows: Vec::new(), times, unit };
        // Devex: exact steepest edges cost too much to renew after each change.
        linear.highs.set_option("simplex_dual_edge_weight_strategy", 1);
        let columns = (0..linear.ranges.len()).map(|it| (f64::from(it == 0), linear.scaled_range(it), &[][..]));
        let columns = columns.collect_vec();
        linear.highs.add_columns(columns)?;
        Ok(linear)
    }

    fn scale(&self, column: usize) -> f64 {
        if column < self.times { self.unit } else { 1.0 }
    }

    fn scaled_range(&self, column: usize) -> (f64, f64) {
        (self.ranges[column].0 as f64 / self.scale(column), self.ranges[column].1 as f64 / self.scale(column))
    }

    pub fn set_range(&mut self, column: usize, range: (Cost, Cost)) -> Result<()> {
        self.ranges[column] = range;
        self.highs.set_column_range(column, self.scaled_range(column))
    }

    pub fn add_rows(&mut self, rows: Vec<IntegerRow>) -> Result<()> {
        let scaled = |row: &IntegerRow| {
            let divisor = self.scale(row.terms[0].0);
            let terms =
                row.terms.iter().map(|&(column, factor)| (column, factor as f64 * self.scale(column) / divisor));
            (row.sense.range(row.right as f64 / divisor), terms.collect_vec())
        };
        let scaled = rows.iter().map(scaled).collect_vec();
        self.rows.extend(rows);
        self.highs.add_rows(scaled.iter().map(|(range, terms)| (*range, &terms[..])))
    }

    pub fn delete_rows(&mut self, is_chosen: &[bool]) -> Result<()> {
        let mut chosen = is_chosen.iter();
        self.rows.retain(|_| chosen.next() != Some(&true));
        self.highs.delete_rows(|row| is_chosen[row])
    }

    /// Runs at most so many `iterations` of the dual simplex method.
    pub fn solve(&mut self, iterations: i32, control: &Control) -> LpStatus {
        self.highs.set_option("simplex_iteration_limit", iterations);
        self.highs.solve_linear(control)
    }

    pub fn objective(&self) -> f64 {
        self.highs.objective() * self.unit
    }

    /// Times are in the solver's units.
    pub fn values(&self) -> Vec<f64> {
        self.highs.values()
    }

    pub fn duals(&self) -> Vec<f64> {
        self.highs.duals()
    }

    /// The bound that any `duals` prove.
    pub fn bound(&self, duals: &[f64]) -> Cost {
        self.lagrangian(duals, DualBound::GRAIN).max(self.ranges[0].0)
    }

    /// After an infeasible solve: whether the solver's ray proves that.
    pub fn proves_infeasibility(&mut self) -> bool {
        let Some(ray) = self.highs.dual_ray() else { return false };
        let proves = |sign: f64| self.lagrangian(&ray.iter().map(|dual| sign * dual).collect_vec(), 0) > 0;
        proves(1.0) || proves(-1.0)
    }

    /// The bound if column 0 costs so many `grains`.
    fn lagrangian(&self, duals: &[f64], grains: i128) -> Cost {
        let (mut reduced, mut bound) = (vec![Some(0); self.ranges.len()], DualBound::ZERO);
        reduced[0] = Some(grains);
        for (row, dual) in self.rows.iter().zip(duals).filter(|(_, dual)| **dual != 0.0) {
            let range = [Sense::AtMost, Sense::AtLeast].map(|open| (row.sense != open).then_some(row.right));
            let dual = bound.add_row(dual * self.unit / self.scale(row.terms[0].0), range.into());
            for &(column, factor) in &row.terms {
                reduced[column] =
                    reduced[column].and_then(|cost: i128| cost.checked_sub(dual.checked_mul(factor.into())?));
            }
        }
        reduced.into_iter().zip(&self.ranges).for_each(|(cost, &range)| bound.add_column(cost, range));
        bound.value()
    }
}
