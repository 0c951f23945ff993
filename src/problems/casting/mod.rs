//! Casting (Panahi 2014): moulds are heated in batch ovens, then poured at furnaces, with no buffer between.

mod auto;
mod bounds;
mod chart;
mod checker;
mod data;
mod exact;
pub mod file;
mod generator;
mod heuristic;
mod loading;
mod models;
mod partial_schedule;
mod pricing;
mod published;
mod schedule;
#[cfg(test)]
pub mod tests;
mod timetable;

use serde::Serialize;
use serde_json::Value;

use self::data::{Foundry, Schedule};
use self::published::tabu::Memory::{self, LeastFrequent, MostFrequent, ShortTerm};
use crate::contract::{Chart, Condition, Method, Objective, Overview, Reading, Rules, Timetable, Toolbox, Workload};
use crate::methods::Options;
use crate::run::{Cost, Result, Run, Units, counted, run_portfolio};

const NAME: &str = "casting";

pub static TOOLBOX: Toolbox<Foundry> = Toolbox {
    name: NAME,
    about: "batch ovens with loading patterns feed furnaces with pots, without a buffer (Panahi 2014)",
    objectives: &[Objective::MaxWeightedCompletion],
    plain_objectives: &[Objective::MaxWeightedCompletion],
    plain_conditions: &[],
    load: |text, _, warnings| Foundry::load_with_warnings(text, warnings),
    methods: &[
        Method::new("auto", "the heuristic, the exact search and branch-and-price in turns", |foundry, run, _| {
            run_portfolio(&auto::workers(foundry, &Default::default()), run)
        }),
        Method::new(
            "exact",
            "depth-first search in unloading sequence, on ever more of the heaviest jobs",
            |foundry, run, _| {
                exact::solve(foundry, run);
                Ok(())
            },
        )
        .warm_started(),
        Method::new("heuristic", "beam search and annealing on the unloading sequence", |foundry, run, options| {
            heuristic::solve(foundry, run, &options.parameters);
            Ok(())
        })
        .with(heuristic::PARAMETERS),
        Method::new("tabu", "the thesis's tabu search", |foundry, run, options| tabu(foundry, run, options, ShortTerm))
            .with(published::PARAMETERS),
        Method::new(
            "tabu-ltm-max",
            "the same, with two restarts from the most frequent places",
            |foundry, run, options| tabu(foundry, run, options, MostFrequent),
        )
        .with(published::PARAMETERS),
        Method::new(
            "tabu-ltm-min",
            "the same, with two restarts from the least frequent places",
            |foundry, run, options| tabu(foundry, run, options, LeastFrequent),
        )
        .with(published::PARAMETERS),
    ],
    models: models::MODELS,
    decompositions: pricing::DECOMPOSITIONS,
    bounds: bounds::BOUNDS,
    warm_start: published::warm_start,
    recipe: generator::RECIPE,
};

/// The thesis's start ignores the limit on pots. If the search never gets within it, it starts again from any schedule.
fn tabu(foundry: &Foundry, run: &Run<Schedule>, options: &Options, memory: Memory) -> Result<()> {
    published::search(foundry, run, &options.parameters, memory, None);
    if run.best_cost().is_none() && !run.should_stop() {
        exact::find_any_schedule(foundry, run);
        run.best_schedule().inspect(|start| published::search(foundry, run, &options.parameters, memory, Some(start)));
    }
    Ok(())
}

impl Rules for Foundry {
    type Schedule = Schedule;
    type Plain = Self;

    fn conditions(&self) -> Vec<Condition> {
        Vec::new()
    }

    fn plain(&self) -> Option<&Self> {
        Some(self)
    }

    fn objective(&self) -> Objective {
        Objective::MaxWeightedCompletion
    }

    fn units(&self) -> Units {
        self.units
    }

    fn summary(&self) -> String {
        let counts = [(self.jobs.len(), "job"), (self.installed_ovens, "oven"), (self.installed_furnaces, "furnace")];
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    }

    fn workload(&self) -> Workload {
        let work = self.units.time.number(self.jobs.iter().map(|job| job.time).sum());
        Workload {
            lines: self.jobs.len(),
            orders: self.jobs.len(),
            pieces: None,
            work,
            dues: None,
            shop: Default::default(),
        }
    }

    fn size_class(&self) -> String {
        format!("{}x{}x{}", self.jobs.len(), self.installed_ovens, self.installed_furnaces)
    }

    fn legend(&self) -> Vec<String> {
        let jobs = self.jobs.iter().zip(1..).map(|(job, n)| format!("job {n} is {:?}", job.id));
        let patterns = self.patterns.iter().zip(1..).map(|(pattern, n)| format!("pattern {n} is {:?}", pattern.id));
        let grates = self.grates.iter().zip(1..).map(|(grate, n)| format!("grate {n} is {grate:?}"));
        jobs.chain(patterns).chain(grates).collect()
    }

    fn infeasibility(&self) -> Option<String> {
        self.plain_infeasibility()
    }

    fn check(&self, schedule: &Schedule) -> Reading<Cost> {
        checker::check(self, schedule).map(|times| times.cost)
    }

    fn read_schedule(&self, document: &Value) -> Result<Reading<Schedule>> {
        schedule::read(self, document)
    }

    fn write_schedule(&self, schedule: &Schedule) -> impl Serialize {
        schedule::write(self, schedule)
    }

    fn describe(&self, schedule: &Schedule) -> String {
        schedule::describe(self, schedule)
    }

    fn timetable<'a>(&'a self, schedule: &'a Schedule) -> Timetable<'a> {
        timetable::timetable(self, schedule)
    }

    fn overview(&self, schedule: &Schedule) -> Overview<'_> {
        timetable::overview(self, schedule)
    }

    fn chart(&self, schedule: &Schedule) -> Chart<'_> {
        chart::chart(self, schedule)
    }
}
