//! MILP I's matrix in three parts: each stage's own rows, and the rows that hold variables of both.

use super::{Decision, Values};
use crate::methods::branch_and_price::Column;
use crate::milp::{Matrix, Row};
use crate::problems::casting::models::OVEN_FAMILIES;

pub const OVENS: usize = 0;
pub const FURNACES: usize = 1;

pub struct Split {
    pub stages: [Stage; 2],
    pub links: Vec<Row>,
    /// For each column of MILP I: its stage, and its number there.
    places: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Stage {
    pub matrix: Matrix,
    /// Each variable's column in MILP I.
    pub originals: Vec<usize>,
    /// For each linking row, its `(variable, coefficient)` terms in this stage.
    pub link_terms: Vec<Vec<(usize, f64)>>,
}

impl Split {
    pub fn new(whole: &Matrix) -> Self {
        let (mut stages, mut links, mut places) = (<[Stage; 2]>::default(), Vec::new(), Vec::new());
        for (original, column) in whole.columns.iter().enumerate() {
            let stage = if OVEN_FAMILIES.contains(&column.name.family) { OVENS } else { FURNACES };
            places.push((stage, stages[stage].originals.len()));
            stages[stage].originals.push(original);
            stages[stage].matrix.columns.push(column.clone());
        }
        for (row, terms) in whole.rows() {
            let mut parts = [Vec::new(), Vec::new()];
            terms.iter().for_each(|&(column, factor)| parts[places[column].0].push((places[column].1, factor)));
            if let Some(absent) = parts.iter().position(Vec::is_empty) {
                stages[1 - absent].matrix.add_row(row.name.clone(), parts.concat(), row.sense, row.right);
            } else {
                links.push(row.clone());
                stages.iter_mut().zip(parts).for_each(|(stage, part)| stage.link_terms.push(part));
            }
        }
        Self { stages, links, places }
    }

    /// The master's column for a solution of `stage`.
    pub fn column(&self, stage: usize, part: Values) -> Column<Values> {
        let Stage { matrix, link_terms, .. } = &self.stages[stage];
        let activity =
            |terms: &Vec<(usize, f64)>| terms.iter().map(|&(variable, factor)| factor * part[variable]).sum();
        let terms = link_terms.iter().map(activity).enumerate().filter(|&(_, factor)| factor != 0.0).collect();
        Column { block: stage, cost: matrix.cost_of(&part), terms, part }
    }

    /// Those of `decisions` that concern `stage`, with its own numbers of the variables.
    pub fn decisions_in(&self, stage: usize, decisions: &[Decision]) -> impl Iterator<Item = Decision> {
        let own = decisions.iter().filter(move |&&(original, _)| self.places[original].0 == stage);
        own.map(|&(original, value)| (self.places[original].1, value))
    }

    /// The linking rows' share of the Lagrangian bound at `duals`.
    pub fn right_side(&self, duals: &[f64]) -> f64 {
        self.links.iter().zip(duals).map(|(row, dual)| row.right * dual).sum()
    }
}
