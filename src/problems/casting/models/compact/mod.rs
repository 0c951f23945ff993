//! `compact`: our own model. Jobs take a numbered row of an oven, and are ordered in pairs on the furnaces.

mod furnaces;
mod ovens;

use self::furnaces::Furnaces;
use self::ovens::Ovens;
use super::timing::Timing;
use crate::contract::{Formulator, Model};
use crate::milp::{Formulation, Values};
use crate::problems::casting::bounds;
use crate::problems::casting::data::{Foundry, Schedule};
use crate::run::Parameter;

const CUTOFF_MOVES: Parameter = Parameter::count(
    "ceiling-moves",
    "0",
    [0, 1_000_000_000],
    "annealing moves for the schedule whose value gives the deadlines and big-Ms",
);
const LOWER_BOUND: Parameter = Parameter::switch("floor", false, "the `capacity` bound is the objective's lower limit");

pub const MODEL: Model<Foundry> = Model {
    name: "compact",
    about: "numbered oven rows, ordered pairs on the furnaces, deadlines and load inequalities",
    objectives: &[],
    parameters: &[CUTOFF_MOVES, LOWER_BOUND],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size: |foundry| Timing::size(foundry) + Ovens::size(foundry) + Furnaces::size(foundry),
        build: |foundry, model, parameters| {
            let lower_bound = if parameters.switch(&LOWER_BOUND) { bounds::capacity(foundry) } else { 0 };
            let timing = Timing::new(foundry, model, lower_bound, Some(parameters.count(&CUTOFF_MOVES) as u64))?;
            Ok(Box::new(Variables {
                ovens: Ovens::new(&timing, model)?,
                furnaces: Furnaces::new(&timing, model)?,
                timing,
            }))
        },
    },
};

struct Variables<'a> {
    timing: Timing<'a>,
    ovens: Ovens,
    furnaces: Furnaces,
}

impl Formulation<Schedule> for Variables<'_> {
    fn start(&self, schedule: &Schedule, values: &mut Values<'_>) {
        let positions = self.timing.start(schedule, values);
        self.ovens.set(self.timing.foundry, &positions, values);
        self.furnaces.set(self.timing.foundry, &positions, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Schedule> {
        Some(Schedule { batches: self.ovens.read(values)?, furnaces: self.furnaces.read(values) })
    }
}
