//! `Z[j,p,r,c]` of the thesis's models: the cell that a job takes. Only cells with its grate have a variable.

use good_lp::{Expression, Variable, constraint};

use super::positions::{Cell, Positions};
use crate::milp::{Builder, Size, Values, sum};
use crate::problems::casting::data::Foundry;
use crate::run::Stopped;

pub struct Cells(Vec<Vec<(Cell, Variable)>>);

impl Cells {
    /// With the rows that give each job one cell.
    pub fn new(foundry: &Foundry, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let mut all = Vec::new();
        for (j, job) in foundry.jobs.iter().enumerate() {
            let mut own = Vec::new();
            for (pattern, rows) in foundry.patterns.iter().map(|pattern| &pattern.rows).enumerate() {
                for (row, grates) in rows.iter().enumerate() {
                    for column in (0..grates.len()).filter(|&column| grates[column] == job.grate) {
                        own.push((Cell { pattern, row, column }, model.binary("Z", &[j, pattern, row, column])));
                    }
                }
            }
            model.row("one_cell", &[j], constraint!(sum(own.iter().map(|&(_, variable)| variable)) == 1))?;
            all.push(own);
        }
        Ok(Self(all))
    }

    /// The most cells that one job fits.
    pub fn most(foundry: &Foundry) -> f64 {
        let mut counts = vec![0; foundry.grates.len()];
        foundry.patterns.iter().flat_map(|pattern| pattern.rows.concat()).for_each(|grate| counts[grate] += 1);
        counts[..foundry.needed_grates()].iter().copied().max().map_or(0.0, f64::from)
    }

    pub fn size(foundry: &Foundry) -> Size {
        let jobs = foundry.jobs.len() as f64;
        Size { columns: jobs * Self::most(foundry), rows: jobs, nonzeros: jobs * Self::most(foundry) }
    }

    pub fn of(&self, job: usize) -> impl Iterator<Item = (Cell, Variable)> {
        self.0[job].iter().copied()
    }

    /// The first cell of each row that the job fits.
    pub fn rows_of(&self, job: usize) -> impl Iterator<Item = Cell> {
        self.0[job].chunk_by(|a, b| a.0.shares_row_with(b.0)).map(|cells| cells[0].0)
    }

    /// 1 if the job takes one of the `chosen` cells; `None` if it fits none.
    pub fn among(&self, job: usize, chosen: impl Fn(Cell) -> bool) -> Option<Expression> {
        self.of(job).any(|(cell, _)| chosen(cell)).then(|| self.takes(job, chosen))
    }

    pub fn takes(&self, job: usize, chosen: impl Fn(Cell) -> bool) -> Expression {
        sum(self.of(job).filter(|&(cell, _)| chosen(cell)).map(|(_, variable)| variable))
    }

    pub fn set(&self, positions: &Positions, values: &mut Values<'_>) {
        for (job, position) in positions.of.iter().enumerate() {
            self.of(job).filter(|&(cell, _)| cell == position.cell).for_each(|(_, variable)| values.turn_on(variable));
        }
    }

    /// Each job's cell.
    pub fn read(&self, values: &Values<'_>) -> Option<Vec<Cell>> {
        (0..self.0.len()).map(|job| Some(self.of(job).find(|&(_, variable)| values.is_on(variable))?.0)).collect()
    }
}
