//! `lotwise solve`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{InstanceArguments, LimitArguments, ModelArguments};
use super::{Console, Exit};
use crate::input;
use crate::problems::{Instance, Solution};
use crate::report::{gantt, json, summary};
use crate::run::{Result, write_atomically};

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    instance: InstanceArguments,
    /// How to solve; `lotwise methods` lists them
    #[arg(long, default_value = "auto")]
    method: String,
    #[command(flatten)]
    model: ModelArguments,
    /// The solver of a model [default: highs]
    #[arg(long, value_name = "highs|cbc")]
    solver: Option<String>,
    /// A result or schedule to start from; the result is never worse
    #[arg(long, value_name = "SCHEDULE")]
    start: Option<PathBuf>,
    /// Give the method no first schedule from tabu search
    #[arg(long)]
    no_warm_start: bool,
    /// Save the result as JSON
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Draw the schedule
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    gantt: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Solve {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut settings = self.model.apply(self.limits.settings(console));
        self.instance.ensure_outputs(self.output.iter().chain(&self.gantt))?;
        let instance = self.instance.read(console)?;
        settings.method.clone_from(&self.method);
        settings.solver.clone_from(&self.solver);
        settings.warm_start = !self.no_warm_start;
        if let Some(path) = &self.start {
            let start = input::read_schedule(path)?;
            instance.loaded.describe(&start).map_err(|error| error.at(path.display()))?;
            settings.start = Some(start);
        }
        let solution = instance.solve(&settings)?;
        // Whichever output fails, the others still get the result.
        let shown = console.show(&solution, || text(&instance, &solution));
        let saved = self.save(&solution);
        let drawn = self.draw(&instance, &solution, console);
        shown.and(saved).and(drawn).map(|()| Exit::Done)
    }

    fn save(&self, solution: &Solution) -> Result<()> {
        let Some(path) = &self.output else { return Ok(()) };
        write_atomically(path, |file| file.write_all(json::readable(solution).as_bytes()))
    }

    fn draw(&self, instance: &Instance, solution: &Solution, console: &Console) -> Result<()> {
        let Some(path) = &self.gantt else { return Ok(()) };
        let Some(schedule) = &solution.schedule else {
            console.warn("there is no schedule to draw");
            return Ok(());
        };
        let picture =
            gantt::draw(&instance.loaded.chart(schedule)?, &summary::heading(instance), &summary::one_line(solution));
        write_atomically(path, |file| file.write_all(picture.as_bytes()))
    }
}

fn text(instance: &Instance, solution: &Solution) -> Result<String> {
    let schedule = solution.schedule.as_ref().map(|schedule| instance.loaded.describe(schedule)).transpose()?;
    let schedule = schedule.map(|table| format!("\n{table}")).unwrap_or_default();
    Ok(format!("{}\n{}{schedule}", summary::heading(instance), summary::figures(solution)))
}
