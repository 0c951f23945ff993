//! `milp-iv`: successors in unloading sequence, and variables for jobs in earlier batches (Panahi 2014, 4.4).

use good_lp::{Variable, constraint};
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::positions::{Cell, Positions};
use super::settings::PARAMETERS;
use super::successors::{Successors, index};
use super::{pairs, triples};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values};
use crate::problems::casting::data::{Foundry, Schedule};
use crate::run::Stopped;

pub const MODEL: Model<Foundry> = Model {
    name: "milp-iv",
    about: "successors in the ovens, and pairs of jobs in earlier and later batches (Panahi 2014, MILP IV)",
    objectives: &[],
    parameters: PARAMETERS,
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |foundry, model, settings| {
            let shared = Successors::new(foundry, model, settings)?;
            let earlier = pairs(foundry.jobs.len()).map(|(i, j)| ((i, j), model.binary("l", &[i, j]))).collect();
            let variables = Variables { shared, earlier };
            variables.close_batches(model)?;
            variables.order_batches(model)?;
            variables.share_no_cell(model)?;
            variables.unload_along_the_path(model)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(foundry: &Foundry) -> Size {
    let jobs = foundry.jobs.len() as f64;
    let rows = jobs * jobs / 2.0 * foundry.ovens() as f64 * Cells::most(foundry);
    Successors::size(foundry, 2.0, 2.0) + Size { columns: 0.0, rows, nonzeros: rows * (2.0 * jobs + 4.0) }
}

struct Variables<'a> {
    shared: Successors<'a>,
    /// `l[i,j]`: `i` is in an earlier batch of the same oven than `j`.
    earlier: FxHashMap<(usize, usize), Variable>,
}

impl Variables<'_> {
    fn l(&self, i: usize, j: usize) -> Variable {
        self.earlier[&(i, j)]
    }

    /// (13): a successor in another pattern or an earlier row is in a later batch, and is then no mate.
    fn close_batches(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let goes_back = |cell: Cell, previous: Cell| cell.pattern != previous.pattern || cell.row < previous.row;
        for (i, j) in pairs(self.shared.timing.jobs()) {
            for (index, unless) in self.shared.unless_followed((i, j), goes_back) {
                model.row("opens_batch", &index, constraint!(self.l(i, j) + unless >= 1))?;
            }
            if let Some(&mate) = self.shared.mates.get(&(i, j)) {
                model.row("mate_batch", &[i, j], constraint!(mate + self.l(i, j) <= 1))?;
            }
        }
        Ok(())
    }

    /// (29): `l` is transitive. (30): it follows the ranks. (28): it holds only across the end of a batch.
    fn order_batches(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (jobs, paths) = (self.shared.timing.jobs(), &self.shared.paths);
        for (i, j) in pairs(jobs) {
            let slack = jobs as f64 * (1.0 - self.l(i, j));
            model.row("batch_rank", &[i, j], constraint!(paths.ranks[j] + slack >= paths.ranks[i] + 1.0))?;
        }
        for (i, j, k) in triples(jobs) {
            let chain = || self.l(i, j) + self.l(j, k);
            model.row("order_later", &[i, j, k], constraint!(chain() <= self.l(i, k) + 1.0))?;
            model.row("same_batch", &[i, j, k], constraint!(self.l(i, k) + paths.next(j, k) <= chain() + 1.0))?;
        }
        Ok(())
    }

    /// (31): jobs of one oven that share a cell are in different batches.
    fn share_no_cell(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let Successors { timing, cells, paths, .. } = &self.shared;
        let jobs = &timing.foundry.jobs;
        for (i, j) in pairs(jobs.len()).filter(|&(i, j)| i < j && jobs[i].grate == jobs[j].grate) {
            for ((cell, first), (_, second)) in cells.of(i).zip(cells.of(j)) {
                for oven in 0..timing.foundry.ovens() {
                    let clash = paths.visits(i, oven) + paths.visits(j, oven) + first + second;
                    let index = [&index(i, j, cell)[..], &[oven]].concat();
                    model.row("own_cell", &index, constraint!(clash <= self.l(i, j) + self.l(j, i) + 3.0))?;
                }
            }
        }
        Ok(())
    }

    /// (11): `l[i,j] ⇒ A[j] ≥ U[i] + t`, with `M = W[i] + t`. (26): a successor has `U[j] ≥ U[i]`, and in a later
    /// row `A[j] ≥ U[i]`, with `M = W[i]`.
    fn unload_along_the_path(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let timing = &self.shared.timing;
        let heating = timing.foundry.oven_time as f64;
        for (i, j) in pairs(timing.jobs()) {
            let (available, window) = (timing.available[j], timing.window(i));
            let slack = (window + heating) * (1.0 - self.l(i, j));
            model.row("after_batch", &[i, j], constraint!(available + slack >= timing.unload(i) + heating))?;
            let slack = window * (1.0 - self.shared.paths.next(i, j));
            model.row("unload_in_turn", &[i, j], constraint!(timing.unload(j) + slack >= timing.unload(i)))?;
            for (index, unless) in self.shared.unless_followed((i, j), Cell::is_in_row_behind) {
                model.row("after_row", &index, constraint!(available + window * unless >= timing.unload(i)))?;
            }
        }
        Ok(())
    }
}

impl Formulation<Schedule> for Variables<'_> {
    fn start(&self, schedule: &Schedule, values: &mut Values<'_>) {
        let positions = self.shared.start(schedule, values, |Positions { of, ovens, times, .. }| {
            for jobs in ovens {
                jobs.sort_by_key(|&job| (of[job].batch, of[job].cell.row, times.unload[job]));
            }
        });
        let earlier = self.earlier.iter().filter(|&(&(i, j), _)| positions.is_in_earlier_batch(i, j));
        earlier.for_each(|(_, &variable)| values.turn_on(variable));
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Schedule> {
        self.shared.schedule(values, |&(_, i), &(_, j)| self.earlier.get(&(i, j)).is_some_and(|&l| !values.is_on(l)))
    }
}
