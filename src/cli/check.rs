//! `lotwise check`.

use std::path::PathBuf;

use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::arguments::{InstanceArguments, LimitArguments, ModelArguments};
use super::{Console, Exit};
use crate::driver::{Instance, Settings, Verdict};
use crate::input;
use crate::milp::SolutionFile;
use crate::report::tables::TableFormat;
use crate::report::{json, summary};
use crate::run::{Basis, Error, Number, Result, counted, write_atomically};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    instance: InstanceArguments,
    /// A result, a bare schedule or a table; with --model, a solution file of HiGHS, CBC, GLPK, SCIP, Gurobi or CPLEX
    schedule: PathBuf,
    #[command(flatten)]
    model: ModelArguments,
    /// The start that `export` was given, if it said that this changed the model
    #[arg(long, value_name = "SCHEDULE", requires = "model")]
    start: Option<PathBuf>,
    /// Also find a bound within the limits, and give the schedule's gap to it
    #[arg(long)]
    gap: bool,
    /// With --model, save the schedule that the solution describes
    #[arg(long, short, value_name = "X.json|X.csv|X.xlsx", requires = "model", help_heading = "Output")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Serialize)]
struct Checked {
    #[serde(flatten)]
    verdict: Verdict,
    #[serde(flatten)]
    gap: Option<Gap>,
    /// The schedule that a solver's solution describes.
    #[serde(skip_serializing_if = "Option::is_none")]
    schedule: Option<Value>,
}

#[derive(Default, Serialize)]
struct Gap {
    bound: Option<Number>,
    gap: Option<f64>,
    bound_basis: Option<Basis>,
    /// The best value that the search for a bound met.
    best: Option<Number>,
}

impl Check {
    pub fn run(self, console: &Console) -> Result<Exit> {
        if self.model.model.is_none() && !self.model.parameters.is_empty() {
            return Err(Error::input("--set needs --model"));
        }
        self.instance.ensure_outputs_beside(self.start.iter().chain([&self.schedule]), &self.output)?;
        let table = self.output.as_deref().map(TableFormat::of).transpose()?.flatten();
        let instance = self.instance.read_within(&self.limits.settings(console), console)?;
        table
            .zip(self.output.as_ref())
            .map_or(Ok(()), |(table, path)| table.ensure_room(instance.loaded.workload().lines, path))?;
        let in_schedule = |error: Error| error.at(self.schedule.display());
        let (verdict, schedule) = if self.model.model.is_some() {
            let text = input::read_text(&self.schedule).map_err(in_schedule)?;
            let solution = SolutionFile::parse(&text).map_err(in_schedule)?;
            let start = self.start.as_ref().map(|path| self.instance.read_start(path, &instance)).transpose()?;
            let model =
                instance.loaded.model(&Settings { start, ..self.model.apply(self.limits.settings(console)) })?;
            model.check(&solution).map_err(in_schedule)?
        } else {
            let schedule = self.instance.read_schedule(&self.schedule)?;
            (instance.check(&schedule).map_err(in_schedule)?, Some(schedule))
        };
        let gap = self.gap.then(|| self.find_gap(&instance, verdict.value, schedule.clone(), console)).transpose()?;
        let checked = Checked { verdict, gap, schedule: schedule.filter(|_| self.model.model.is_some()) };
        let shown = console.show(&checked, || text(&checked, &instance));
        match (&self.output, &checked.schedule, table) {
            (Some(path), Some(schedule), Some(table)) => {
                let (schedule, facts) =
                    (instance.loaded.schedule(schedule)?, vec![("value", summary::or_dash(checked.verdict.value))]);
                write_atomically(path, |file| table.write_schedule(&instance, &schedule, facts, file))?;
            }
            (Some(path), Some(schedule), None) => {
                write_atomically(path, |file| file.write_all(json::readable(schedule).as_bytes()))?;
            }
            (Some(_), None, _) => console.warn("there is no schedule to save"),
            (None, ..) => {}
        }
        shown.map(|()| if checked.verdict.valid { Exit::Done } else { Exit::Violations })
    }

    /// Runs `auto` from the schedule. One that breaks the rules has no value, and so no gap.
    fn find_gap(
        &self,
        instance: &Instance,
        value: Option<Number>,
        start: Option<Value>,
        console: &Console,
    ) -> Result<Gap> {
        let Some(value) = value else { return Ok(Gap::default()) };
        let solution = instance.solve(&Settings { start, ..self.limits.settings(console) })?;
        let gap = solution.bound.map(|bound| value.gap_to(bound));
        Ok(Gap { bound: solution.bound, gap, bound_basis: solution.bound_basis, best: solution.value })
    }
}

fn text(Checked { verdict, gap, schedule }: &Checked, instance: &Instance) -> Result<String> {
    let mut text = match verdict.valid {
        true => format!("valid: {} {}\n", instance.objective(), summary::or_dash(verdict.value)),
        false => format!("not valid: {}\n", counted(verdict.violations.len(), "violation")),
    };
    text.extend(verdict.violations.iter().map(|violation| format!("  {violation}\n")));
    if let Some(&Gap { bound: Some(bound), best, .. }) = gap.as_ref() {
        let standing = match best {
            _ if verdict.value == Some(bound) => "the schedule is optimal".to_owned(),
            Some(best) if best == bound => "the bound is the optimum".to_owned(),
            _ => format!("the optimum is not proven; the best known value is {}", summary::or_dash(best)),
        };
        text += &format!("bound {bound}, gap {}: {standing}\n", summary::gap_in(instance, verdict.value, Some(bound)));
    } else if gap.is_some() && verdict.value.is_some() {
        text += "no bound was found within the limits\n";
    }
    if let Some(schedule) = schedule {
        text += &format!("\n{}", instance.loaded.schedule(schedule)?);
    }
    Ok(text)
}
