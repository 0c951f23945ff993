//! The restricted master on HiGHS.
//!
//! Artificial columns on the linking rows keep the LP feasible. Their costs hold the duals in a box,
//! which widens for as long as they stay in use. So an infeasible master needs no pricing of its
//! own kind: the Lagrangian bound grows with the box until it passes the cost of any schedule.

mod export;
mod pool;

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::{Column, Layout, Mixture};
use crate::milp::{Highs, LpStatus, Sense};
use crate::run::{Control, Result};

/// HiGHS's tolerances are absolute, so costs are scaled down to about this size, and the artificial
/// columns' to at most the second.
const LARGEST_COSTS: (f64, f64) = (1e6, 1e9);
const LEAST_WEIGHT: f64 = 1e-7;
const MOST_POOLED: usize = 20_000;

/// A dual for each linking row, and a value for each block that its columns are measured against.
#[derive(Clone, Debug)]
pub struct Duals {
    pub rows: Vec<f64>,
    pub blocks: Vec<f64>,
}

impl Duals {
    fn reduced_cost<P>(&self, column: &Column<P>) -> f64 {
        column.value(&self.rows) - self.blocks[column.block]
    }
}

pub struct Solution<P> {
    /// With the cost of the artificial columns.
    pub value: f64,
    pub duals: Duals,
    pub mixture: Mixture<P>,
    pub is_artificial: bool,
}

struct Active<P> {
    column: Column<P>,
    is_admitted: bool,
}

/// The LP's columns are the static, the artificial and the active ones, in this order.
pub struct Master<P> {
    /// Its static columns have the current node's ranges.
    pub layout: Layout,
    pub root_ranges: Vec<(f64, f64)>,
    highs: Highs,
    /// Each artificial column's row, coefficient and unscaled cost.
    artificials: Vec<(usize, f64, f64)>,
    active: Vec<Active<P>>,
    /// Of the admitted active columns: one that HiGHS's tolerance lets look useful must not come again.
    fingerprints: FxHashSet<u64>,
    pool: VecDeque<Column<P>>,
    most_pooled: usize,
    scale: f64,
    are_costs_stale: bool,
    largest_cost: f64,
    largest_coefficients: Vec<f64>,
    pub columns_added: usize,
}

impl<P: Clone> Master<P> {
    pub fn new(layout: Layout, control: &Control) -> Result<Self> {
        let matrix = &layout.matrix;
        let mut highs = Highs::from_matrix(matrix, &[])?;
        // HiGHS then chooses: primal simplex after new columns, dual after new ranges.
        highs.set_option("simplex_strategy", 0);
        highs.add_rows(layout.blocks.iter().map(|count| ((*count.start() as f64, *count.end() as f64), &[][..])))?;
        let signs = |sense| match sense {
            Sense::AtLeast => &[1.0][..],
            Sense::Equal => &[1.0, -1.0],
            Sense::AtMost => &[-1.0],
        };
        let rows = matrix.rows().enumerate();
        let terms: Vec<_> = rows.flat_map(|(i, (row, _))| signs(row.sense).iter().map(move |&s| [(i, s)])).collect();
        highs.add_columns(terms.iter().map(|term| (0.0, (0.0, f64::INFINITY), &term[..])))?;
        let rows = matrix.rows().len();
        Ok(Self {
            root_ranges: matrix.columns.iter().map(|column| (column.lower, column.upper)).collect(),
            highs,
            artificials: terms.iter().map(|&[(row, sign)]| (row, sign, 0.0)).collect(),
            active: Vec::new(),
            fingerprints: FxHashSet::default(),
            pool: VecDeque::new(),
            most_pooled: MOST_POOLED.min(control.memory_left() / 8 / (256 + 64 * rows)),
            scale: 1.0,
            are_costs_stale: true,
            largest_cost: matrix.columns.iter().fold(1.0, |largest, column| column.cost.abs().max(largest)),
            largest_coefficients: vec![1.0; rows],
            columns_added: 0,
            layout,
        })
    }

    /// Moves to a node with these static `ranges`, and only the columns that it `admits`.
    pub fn restrict(&mut self, ranges: &[(f64, f64)], admits: impl Fn(&Column<P>) -> bool) -> Result<()> {
        for (index, (column, &range)) in self.layout.matrix.columns.iter_mut().zip(ranges).enumerate() {
            if (column.lower, column.upper) != range {
                (column.lower, column.upper) = range;
                self.highs.set_column_range(index, range)?;
            }
        }
        let first = self.first_active();
        for (index, active) in self.active.iter_mut().enumerate() {
            if active.is_admitted != admits(&active.column) {
                active.is_admitted = !active.is_admitted;
                let upper = if active.is_admitted { f64::INFINITY } else { 0.0 };
                self.highs.set_column_range(first + index, (0.0, upper))?;
            }
        }
        self.fingerprints = self.admitted().map(fingerprint).collect();
        Ok(())
    }

    /// Holds each row's dual within `radius` of `centre`.
    pub fn confine_duals(&mut self, centre: &[f64], radius: f64) {
        self.artificials.iter_mut().for_each(|(row, sign, cost)| *cost = *sign * centre[*row] + radius);
        self.are_costs_stale = true;
    }

    /// The blocks that must have a column, and have none.
    pub fn empty_blocks(&self) -> Vec<usize> {
        let mut is_empty: Vec<bool> = self.layout.blocks.iter().map(|count| *count.start() > 0).collect();
        self.admitted().for_each(|column| is_empty[column.block] = false);
        (0..is_empty.len()).filter(|&block| is_empty[block]).collect()
    }

    /// Whether `column` would improve the solution that has these duals.
    pub fn is_improved_by(&self, column: &Column<P>, duals: &Duals) -> bool {
        duals.reduced_cost(column) < -self.tolerance() && !self.fingerprints.contains(&fingerprint(column))
    }

    /// The size, in ticks, of a reduced cost that HiGHS takes for zero.
    pub fn tolerance(&self) -> f64 {
        2e-7 * self.scale
    }

    /// The sum of the sizes of a column's cost and priced terms, judging by the columns seen.
    pub fn magnitude(&self, duals: &[f64]) -> f64 {
        let terms = duals.iter().zip(&self.largest_coefficients).map(|(dual, coefficient)| dual.abs() * coefficient);
        self.largest_cost + terms.sum::<f64>()
    }

    /// Adds admitted columns, and returns how many were new.
    pub fn add(&mut self, mut columns: Vec<Column<P>>) -> Result<usize> {
        columns.retain(|column| self.fingerprints.insert(fingerprint(column)));
        for column in &columns {
            self.largest_cost = self.largest_cost.max(column.cost.abs());
            for &(row, coefficient) in &column.terms {
                self.largest_coefficients[row] = self.largest_coefficients[row].max(coefficient.abs());
            }
        }
        let rows = self.largest_coefficients.len();
        let terms: Vec<_> = columns.iter().map(|c| [&c.terms[..], &[(rows + c.block, 1.0)]].concat()).collect();
        let range = (0.0, f64::INFINITY);
        self.highs
            .add_columns(columns.iter().zip(&terms).map(|(c, terms)| (c.cost / self.scale, range, &terms[..])))?;
        self.columns_added += terms.len();
        self.active.extend(columns.into_iter().map(|column| Active { column, is_admitted: true }));
        Ok(terms.len())
    }

    /// Solves the LP from its last basis. `None` if it was stopped or HiGHS failed.
    pub fn solve(&mut self, control: &Control) -> Result<Option<Solution<P>>> {
        self.update_costs()?;
        let mut status = self.highs.solve_linear(control);
        if matches!(status, LpStatus::Failed | LpStatus::Infeasible) {
            status = self.highs.solve_linear_again(control)?;
        }
        Ok((status == LpStatus::Optimal).then(|| self.solution()))
    }

    fn update_costs(&mut self) -> Result<()> {
        let artificial = self.artificials.iter().fold(0.0, |largest, &(_, _, cost)| cost.abs().max(largest));
        let scale = (self.largest_cost / LARGEST_COSTS.0).max(artificial / LARGEST_COSTS.1).max(1.0);
        let scale = scale.log2().ceil().exp2();
        if std::mem::take(&mut self.are_costs_stale) || scale != self.scale {
            self.scale = scale;
            let costs = (self.layout.matrix.columns.iter().map(|column| column.cost))
                .chain(self.artificials.iter().map(|&(_, _, cost)| cost))
                .chain(self.active.iter().map(|active| active.column.cost));
            self.highs.set_costs(&costs.map(|cost| cost / scale).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn solution(&self) -> Solution<P> {
        let mut rows: Vec<f64> = self.highs.duals().iter().map(|dual| dual * self.scale).collect();
        let blocks = rows.split_off(self.largest_coefficients.len());
        self.correct_signs(&mut rows);
        let mut statics = self.highs.values();
        let weights = statics.split_off(self.first_active());
        let artificials = statics.split_off(self.root_ranges.len());
        let used =
            self.active.iter().zip(weights).filter(|(active, weight)| active.is_admitted && *weight > LEAST_WEIGHT);
        let mut columns: Vec<_> = used.map(|(active, weight)| (active.column.clone(), weight)).collect();
        columns.sort_by(|a, b| b.1.total_cmp(&a.1));
        Solution {
            value: self.highs.objective() * self.scale,
            duals: Duals { rows, blocks },
            mixture: Mixture { columns, statics },
            is_artificial: artificials.iter().any(|&weight| weight > LEAST_WEIGHT),
        }
    }

    /// The Lagrangian bound holds only for duals with their rows' signs.
    pub fn correct_signs(&self, duals: &mut [f64]) {
        for (dual, (row, _)) in duals.iter_mut().zip(self.layout.matrix.rows()) {
            match row.sense {
                Sense::AtMost => *dual = dual.min(0.0),
                Sense::Equal => {}
                Sense::AtLeast => *dual = dual.max(0.0),
            }
        }
    }

    fn first_active(&self) -> usize {
        self.root_ranges.len() + self.artificials.len()
    }

    fn admitted(&self) -> impl Iterator<Item = &Column<P>> {
        self.active.iter().filter(|active| active.is_admitted).map(|active| &active.column)
    }
}

fn fingerprint<P>(column: &Column<P>) -> u64 {
    let mut hasher = FxHasher::default();
    (column.block, column.cost.to_bits()).hash(&mut hasher);
    // Small whole floats differ only in their high bits, which this hasher mixes poorly.
    column.terms.iter().for_each(|&(row, factor)| (row, factor.to_bits().swap_bytes()).hash(&mut hasher));
    hasher.finish()
}
