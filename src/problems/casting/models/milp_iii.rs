//! `milp-iii`: successors in the ovens, and variables for pairs of jobs in one row (Panahi 2014, 4.3).

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::positions::Cell;
use super::settings::PARAMETERS;
use super::successors::{Successors, index};
use super::{pairs, triples};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Values};
use crate::problems::casting::data::{Foundry, Schedule};
use crate::run::Stopped;

pub const MODEL: Model<Foundry> = Model {
    name: "milp-iii",
    about: "successors in the ovens, and pairs of jobs that share a row (Panahi 2014, MILP III)",
    objectives: &[],
    parameters: PARAMETERS,
    is_relaxation: false,
    formulator: Formulator::Plain {
        size: |foundry| Successors::size(foundry, 5.0, 2.0),
        build: |foundry, model, settings| {
            let (shared, jobs) = (Successors::new(foundry, model, settings)?, foundry.jobs.len());
            let same_row =
                pairs(jobs).filter(|(i, j)| i < j).map(|(i, j)| ((i, j), model.binary("R", &[i, j]))).collect();
            let opens_batch = (0..jobs).map(|job| model.continuous("N", &[job], 0.0, 1.0)).collect();
            let variables = Variables { shared, same_row, opens_batch };
            variables.shared.mate_by_cell_order(model)?;
            variables.relate_successors(model)?;
            variables.keep_rows_whole(model)?;
            variables.wait_for_the_row_before(model)?;
            Ok(Box::new(variables))
        },
    },
};

struct Variables<'a> {
    shared: Successors<'a>,
    /// `R[i,j]` for `i < j`: both are in one row of one batch.
    same_row: FxHashMap<(usize, usize), Variable>,
    /// `N[j]`: the job follows another, and opens a batch.
    opens_batch: Vec<Variable>,
}

impl Variables<'_> {
    /// A job shares its own row.
    fn r(&self, i: usize, j: usize) -> Expression {
        if i == j { 1.0.into() } else { self.same_row[&(i.min(j), i.max(j))].into() }
    }

    /// (28): a successor shares the row exactly if it takes a later cell of it. In no later cell it opens a batch.
    fn relate_successors(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (i, j) in pairs(self.shared.timing.jobs()) {
            for (index, unless) in self.shared.unless_followed((i, j), Cell::continues_row_of) {
                model.row("joins_row", &index, constraint!(self.r(i, j) + unless >= 1))?;
            }
            for (index, unless) in
                self.shared.unless_followed((i, j), |cell, previous| !cell.continues_row_of(previous))
            {
                model.row("leaves_row", &index, constraint!(self.r(i, j) <= unless))?;
            }
            for (index, unless) in self.shared.unless_followed((i, j), |cell, previous| !cell.continues(previous)) {
                model.row("opens_batch", &index, constraint!(self.opens_batch[j] + unless >= 1))?;
            }
        }
        Ok(())
    }

    /// (29): sharing a row is transitive. (31): jobs of one row share no cell.
    fn keep_rows_whole(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (jobs, cells) = (&self.shared.timing.foundry.jobs, &self.shared.cells);
        for (i, j, k) in triples(jobs.len()).filter(|(i, _, k)| i < k) {
            model.row("row_mates", &[i, j, k], constraint!(self.r(i, j) + self.r(j, k) <= self.r(i, k) + 1.0))?;
        }
        for (i, j) in pairs(jobs.len()).filter(|&(i, j)| i < j && jobs[i].grate == jobs[j].grate) {
            for ((cell, first), (_, second)) in cells.of(i).zip(cells.of(j)) {
                model.row("own_cell", &index(i, j, cell), constraint!(self.r(i, j) + first + second <= 2))?;
            }
        }
        Ok(())
    }

    /// (11) and (13): if `j` follows `i` and leaves its row, then `A[j] ≥ U[k] + t·N[j]` for each `k` of that row.
    /// `M = W[k] + t`.
    fn wait_for_the_row_before(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let timing = &self.shared.timing;
        let heating = timing.foundry.oven_time as f64;
        for ((i, j), k) in pairs(timing.jobs()).cartesian_product(0..timing.jobs()).filter(|&((_, j), k)| k != j) {
            let unless = 2.0 - self.shared.paths.next(i, j) + self.r(i, j) - self.r(i, k);
            let eased = timing.available[j] + (timing.window(k) + heating) * unless;
            model.row(
                "after_row",
                &[i, j, k],
                constraint!(eased >= timing.unload(k) + heating * self.opens_batch[j]),
            )?;
        }
        Ok(())
    }
}

impl Formulation<Schedule> for Variables<'_> {
    fn start(&self, schedule: &Schedule, values: &mut Values<'_>) {
        let positions = self.shared.start(schedule, values, |_| {});
        for (&(i, j), &variable) in &self.same_row {
            if positions.share_a_batch(i, j) && positions.of[i].cell.shares_row_with(positions.of[j].cell) {
                values.turn_on(variable);
            }
        }
        let neighbours = positions.ovens.iter().flat_map(|jobs| jobs.iter().copied().tuple_windows());
        neighbours
            .filter(|&(i, j)| !positions.share_a_batch(i, j))
            .for_each(|(_, j)| values.turn_on(self.opens_batch[j]));
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Schedule> {
        self.shared.schedule(values, |previous, next| next.0.continues(previous.0))
    }
}
