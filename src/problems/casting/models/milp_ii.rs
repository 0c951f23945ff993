//! `milp-ii`: successors in the ovens, with batches implied by the order of cells (Panahi 2014, 4.2).

use good_lp::{Variable, constraint};

use super::pairs;
use super::positions::Cell;
use super::settings::PARAMETERS;
use super::successors::Successors;
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Values};
use crate::problems::casting::data::{Foundry, Schedule};
use crate::run::Stopped;

pub const MODEL: Model<Foundry> = Model {
    name: "milp-ii",
    about: "successors in the ovens, and the time until which a row is unloaded (Panahi 2014, MILP II)",
    objectives: &[],
    parameters: PARAMETERS,
    is_relaxation: false,
    formulator: Formulator::Plain {
        size: |foundry| Successors::size(foundry, 4.0, 0.0),
        build: |foundry, model, settings| {
            let shared = Successors::new(foundry, model, settings)?;
            let (first, last) = (foundry.oven_time, shared.timing.last_unloading());
            let row_cleared = (0..foundry.jobs.len()).map(|job| model.time("RW", &[job], first, last)).collect();
            let variables = Variables { shared, row_cleared, span: (last - first) as f64 };
            variables.shared.mate_by_cell_order(model)?;
            variables.follow_unloadings(model)?;
            variables.wait_for_the_row_before(model)?;
            variables.become_available_together(model)?;
            Ok(Box::new(variables))
        },
    },
};

struct Variables<'a> {
    shared: Successors<'a>,
    /// `RW[j]`: when `j` and all before it on its oven's path are unloaded.
    row_cleared: Vec<Variable>,
    /// `H`: the length of the range of `RW`.
    span: f64,
}

impl Variables<'_> {
    /// (30): `RW[j] ≥ U[j]`. (31): `x[i,j,b] ⇒ RW[j] ≥ RW[i]`, with `M = H`.
    fn follow_unloadings(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let cleared = &self.row_cleared;
        for (j, &own) in cleared.iter().enumerate() {
            model.row("row_cleared", &[j], constraint!(own >= self.shared.timing.unload(j)))?;
        }
        for (i, j) in pairs(cleared.len()) {
            let slack = self.span * (1.0 - self.shared.paths.next(i, j));
            model.row("cleared_in_turn", &[i, j], constraint!(cleared[j] + slack >= cleared[i]))?;
        }
        Ok(())
    }

    /// (11), (12) and (26): a successor in no later cell has `A[j] ≥ RW[i] + t`, with `M = H + t`.
    /// (14): one in a later row has `A[j] ≥ RW[i]`, with `M = H`.
    fn wait_for_the_row_before(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let timing = &self.shared.timing;
        let heating = timing.foundry.oven_time as f64;
        for (i, j) in pairs(timing.jobs()) {
            let (available, cleared) = (timing.available[j], self.row_cleared[i]);
            for (index, unless) in self.shared.unless_followed((i, j), |cell, previous| !cell.continues(previous)) {
                let slack = (self.span + heating) * unless;
                model.row("after_batch", &index, constraint!(available + slack >= cleared + heating))?;
            }
            for (index, unless) in self.shared.unless_followed((i, j), Cell::is_in_row_behind) {
                model.row("after_row", &index, constraint!(available + self.span * unless >= cleared))?;
            }
        }
        Ok(())
    }

    /// (29): a successor in the same row has `A[j] ≤ A[i]`, with `M = W[j]`.
    fn become_available_together(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let timing = &self.shared.timing;
        for (i, j) in pairs(timing.jobs()) {
            for (index, unless) in self.shared.unless_followed((i, j), Cell::continues_row_of) {
                let slack = timing.window(j) * unless;
                model.row("same_row", &index, constraint!(timing.available[i] + slack >= timing.available[j]))?;
            }
        }
        Ok(())
    }
}

impl Formulation<Schedule> for Variables<'_> {
    fn start(&self, schedule: &Schedule, values: &mut Values<'_>) {
        let positions = self.shared.start(schedule, values, |_| {});
        for jobs in &positions.ovens {
            let mut cleared = 0;
            for &job in jobs {
                cleared = cleared.max(positions.times.unload[job]);
                values.set(self.row_cleared[job], cleared);
            }
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Schedule> {
        self.shared.schedule(values, |previous, next| next.0.continues(previous.0))
    }
}
