//! `milp-i`: variables for pairs of jobs in one batch, and in earlier and later batches (Panahi 2014, 4.1).

use good_lp::{Expression, Variable, constraint};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::furnaces::Furnaces;
use super::positions::{Position, Positions, batch_of};
use super::settings::PARAMETERS;
use super::timing::Timing;
use super::{pairs, triples};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::casting::data::{Foundry, Schedule};
use crate::run::{Parameters, Stopped};

/// The variables of the oven stage; all others belong to the furnaces.
pub const OVEN_FAMILIES: [&str; 4] = ["x", "l", "Z", "A"];

pub const MODEL: Model<Foundry> = Model {
    name: "milp-i",
    about: "pairs of jobs share a batch or are ordered (Panahi 2014, MILP I)",
    objectives: &[],
    parameters: PARAMETERS,
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |foundry, model, settings| {
            let variables = Variables::new(foundry, model, settings)?;
            variables.give_each_job_a_batch(model)?;
            variables.relate_jobs_of_an_oven(model)?;
            variables.keep_batches_whole(model)?;
            variables.share_no_cell(model)?;
            variables.heat_after_earlier_batches(model)?;
            variables.unload_row_by_row(model)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(foundry: &Foundry) -> Size {
    let [jobs, ovens, patterns] = [foundry.jobs.len(), foundry.ovens(), foundry.patterns.len()].map(|it| it as f64);
    let (pairs, kinds, cells) = (jobs * jobs, ovens * patterns, Cells::most(foundry));
    let own = Size {
        columns: pairs * (kinds + ovens),
        rows: pairs * (jobs * (2.0 * ovens + 1.0) + 2.0 * kinds + 2.0 * ovens + 3.0 * cells + 3.0),
        nonzeros: pairs * (jobs * (5.0 * kinds + 6.0 * ovens) + 20.0 * kinds + 3.0 * cells * (kinds + cells + 3.0)),
    };
    own + Cells::size(foundry) + Furnaces::size(foundry)
}

struct Variables<'a> {
    timing: Timing<'a>,
    furnaces: Furnaces,
    cells: Cells,
    ovens: usize,
    patterns: usize,
    /// `x[i,j,p,b]` for `i ≤ j`: both are in one batch of pattern `p` in oven `b`.
    together: FxHashMap<[usize; 4], Variable>,
    /// `l[i,j,b]`: `i` is in an earlier batch of oven `b` than `j`.
    earlier: FxHashMap<[usize; 3], Variable>,
}

impl<'a> Variables<'a> {
    fn new(foundry: &'a Foundry, model: &mut Builder<'_>, settings: &Parameters) -> Result<Self, Stopped> {
        let timing = Timing::of_thesis(foundry, model, settings)?;
        let (jobs, ovens, patterns) = (timing.jobs(), foundry.ovens(), foundry.patterns.len());
        let (furnaces, cells) = (Furnaces::new(&timing, model, settings)?, Cells::new(foundry, model)?);
        let indices = iproduct!(0..jobs, 0..jobs, 0..patterns, 0..ovens).map(<[usize; 4]>::from);
        let together = indices.filter(|[i, j, ..]| i <= j).map(|index| (index, model.binary("x", &index))).collect();
        let indices = iproduct!(pairs(jobs), 0..ovens).map(|((i, j), oven)| [i, j, oven]);
        let earlier = indices.map(|index| (index, model.binary("l", &index))).collect();
        Ok(Self { timing, furnaces, cells, ovens, patterns, together, earlier })
    }

    fn x(&self, i: usize, j: usize, pattern: usize, oven: usize) -> Variable {
        self.together[&[i.min(j), i.max(j), pattern, oven]]
    }

    /// With `i = j`: the job is in this oven.
    fn together_in(&self, i: usize, j: usize, oven: usize) -> Expression {
        sum((0..self.patterns).map(|pattern| self.x(i, j, pattern, oven)))
    }

    fn together(&self, i: usize, j: usize) -> Expression {
        sum((0..self.ovens).map(|oven| self.together_in(i, j, oven)))
    }

    /// (8) to (10) and (14): a job has one oven and its cell's pattern, and so have its batch-mates.
    fn give_each_job_a_batch(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let jobs = self.timing.jobs();
        for (j, pattern) in iproduct!(0..jobs, 0..self.patterns) {
            let chosen = sum((0..self.ovens).map(|oven| self.x(j, j, pattern, oven)));
            let has_cell = self.cells.takes(j, |cell| cell.pattern == pattern);
            model.row("one_pattern", &[j, pattern], constraint!(chosen == has_cell))?;
        }
        for ((i, j), p, b) in iproduct!(pairs(jobs), 0..self.patterns, 0..self.ovens) {
            model.row("mate_pattern", &[i, j, p, b], constraint!(self.x(i, j, p, b) <= self.x(i, i, p, b)))?;
        }
        for j in (0..jobs).filter(|_| !self.timing.foundry.single_job_batches) {
            let mates = sum((0..jobs).filter(|&i| i != j).map(|i| self.together(i, j)));
            model.row("has_mate", &[j], constraint!(mates >= 1))?;
        }
        Ok(())
    }

    /// (3) to (5): exactly the jobs of one oven share a batch or are ordered.
    fn relate_jobs_of_an_oven(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for ((i, j), b) in iproduct!(pairs(self.timing.jobs()), 0..self.ovens) {
            let related = || self.together_in(i, j, b) + self.earlier[&[i, j, b]] + self.earlier[&[j, i, b]];
            let uses = |job: usize| self.together_in(job, job, b);
            model.row("related_only", &[i, j, b], constraint!(related() <= uses(i)))?;
            if i < j {
                model.row("related", &[i, j, b], constraint!(related() >= uses(i) + uses(j) - 1.0))?;
            }
        }
        Ok(())
    }

    /// (6) and (7): sharing a batch and being earlier are transitive, and batch-mates share their order.
    fn keep_batches_whole(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (i, j, k) in triples(self.timing.jobs()) {
            if i < k {
                let chain = self.together(i, j) + self.together(j, k);
                model.row("mates", &[i, j, k], constraint!(chain <= self.together(i, k) + 1.0))?;
            }
            for b in 0..self.ovens {
                let l = |first: usize, second: usize| self.earlier[&[first, second, b]];
                let (later, mate) =
                    (l(i, j) + l(j, k) + self.together_in(j, k, b), self.together_in(i, j, b) + l(j, k));
                model.row("order_later", &[i, j, k, b], constraint!(later <= l(i, k) + 1.0))?;
                model.row("order_mate", &[i, j, k, b], constraint!(mate <= l(i, k) + 1.0))?;
            }
        }
        Ok(())
    }

    /// (15).
    fn share_no_cell(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let jobs = &self.timing.foundry.jobs;
        for (i, j) in pairs(jobs.len()).filter(|&(i, j)| i < j && jobs[i].grate == jobs[j].grate) {
            for ((cell, first), (_, second)) in self.cells.of(i).zip(self.cells.of(j)) {
                let index = [i, j, cell.pattern, cell.row, cell.column];
                model.row("own_cell", &index, constraint!(self.together(i, j) + first + second <= 2))?;
            }
        }
        Ok(())
    }

    /// (17): `l[i,j,b] ⇒ A[j] ≥ U[i] + t`, with `M = W[i] + t`.
    fn heat_after_earlier_batches(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (timing, heating) = (&self.timing, self.timing.foundry.oven_time as f64);
        for (i, j) in pairs(timing.jobs()) {
            let slack = (timing.window(i) + heating) * (1.0 - sum((0..self.ovens).map(|b| self.earlier[&[i, j, b]])));
            model.row(
                "after_batch",
                &[i, j],
                constraint!(timing.available[j] + slack >= timing.unload(i) + heating),
            )?;
        }
        Ok(())
    }

    /// (19): a row behind `i` gives `A[j] ≥ U[i]`. (28) and (29): the same row gives `A[j] ≥ A[i]`. `M = W[i]`.
    fn unload_row_by_row(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let timing = &self.timing;
        for (i, j) in pairs(timing.jobs()) {
            for row in self.cells.rows_of(i).map(|cell| cell.row).sorted().dedup() {
                let here = || self.together(i, j) + self.cells.takes(i, |cell| cell.row == row);
                let eased = |there: Expression| timing.available[j] + timing.window(i) * (3.0 - here() - there);
                if let Some(behind) = self.cells.among(j, |cell| cell.row > row) {
                    model.row("after_row", &[i, j, row], constraint!(eased(behind) >= timing.unload(i)))?;
                }
                if let Some(beside) = self.cells.among(j, |cell| cell.row == row) {
                    model.row("same_row", &[i, j, row], constraint!(eased(beside) >= timing.available[i]))?;
                }
            }
        }
        Ok(())
    }

    fn set(&self, positions: &Positions, values: &mut Values<'_>) {
        for (i, j) in iproduct!(0..self.timing.jobs(), 0..self.timing.jobs()) {
            let Position { oven, cell, .. } = positions.of[i];
            if positions.share_a_batch(i, j) {
                values.turn_on(self.x(i, j, cell.pattern, oven));
            } else if positions.is_in_earlier_batch(i, j) {
                values.turn_on(self.earlier[&[i, j, oven]]);
            }
        }
    }
}

impl Formulation<Schedule> for Variables<'_> {
    fn start(&self, schedule: &Schedule, values: &mut Values<'_>) {
        let positions = self.timing.start(schedule, values);
        self.furnaces.set(&positions, values);
        self.cells.set(&positions, values);
        self.set(&positions, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Schedule> {
        let (cells, jobs) = (self.cells.read(values)?, 0..self.timing.jobs());
        // Batch-mates have the same number of earlier jobs.
        let place = |j: usize| {
            let oven = (0..self.ovens).find(|&oven| values.is_on(self.x(j, j, cells[j].pattern, oven)))?;
            let earlier = jobs.clone().filter(|&i| i != j && values.is_on(self.earlier[&[i, j, oven]]));
            Some(((oven, earlier.count()), (cells[j], j)))
        };
        let batches = jobs.clone().map(place).collect::<Option<Vec<_>>>()?.into_iter().into_group_map();
        let batches = batches.into_iter().sorted().map(|((oven, _), cells)| batch_of(oven, &cells)).collect();
        Some(Schedule { batches, furnaces: self.furnaces.read(values) })
    }
}
