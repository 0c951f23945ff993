//! A built model on its way to another solver, and that solver's solution on its way back.

use std::io::{self, Write};

use serde_json::Value;

use super::loaded::Loaded;
use super::{Settings, Verdict};
use crate::contract::{Model, Reading, Rules};
use crate::milp::{Builder, Built, Export, Format, OutsideSolver, Size, SolutionFile};
use crate::run::{Control, Cost, Error, Number, Parameters, Result, Stopped, Violation};

/// A built model of any problem.
pub trait AnyModel {
    fn name(&self) -> &'static str;
    fn size(&self) -> Size;
    /// What whoever solves the file should know.
    fn warnings(&self) -> Vec<String>;
    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()>;
    /// The graph that the model is stated on, if it has one, in Graphviz's DOT.
    fn network(&self) -> Option<String>;
    /// Makes every column continuous.
    fn relax(&mut self);
    /// The solution for the start in `settings`, or else for the schedule of the problem's tabu search.
    fn start(&self, settings: &Settings) -> Result<Start>;
    fn write_start(&self, start: &Start, solver: OutsideSolver, format: Format, out: &mut dyn Write) -> io::Result<()>;
    /// Checks a solver's solution, and returns the schedule that it describes if that obeys the rules.
    fn check(&self, file: &SolutionFile<'_>) -> Result<(Verdict, Option<Value>)>;
}

/// A schedule as a solution of a model.
pub struct Start {
    /// Of the schedule that is written.
    pub value: Number,
    /// Set if that is not the user's own.
    pub warning: Option<String>,
    columns: Vec<f64>,
}

/// Builds the model that `settings` name, if it fits the limits.
pub fn build<'i, I: Rules>(loaded: &'i Loaded<I>, settings: &Settings) -> Result<Box<dyn AnyModel + 'i>> {
    let model = loaded.toolbox.model(settings.model.as_deref(), &loaded.demand())?;
    let parameters = Parameters::resolve(&[model.parameters], &settings.parameters)?;
    if let Some(reason) = loaded.data.infeasibility() {
        return Err(Error::input(format!("there is no model of an infeasible instance: {reason}")));
    }
    let run = loaded.new_run(settings.limits(), None);
    let size = model.size(&loaded.data);
    size.ensure_fits(model.name, size.bytes_to_build(), &run)?;
    let start = settings.start.as_ref().map(|start| loaded.read_valid(start)).transpose()?;
    let admitted = start.and_then(|start| loaded.data.check(&start).ok());
    Ok(Box::new(LoadedModel::new(loaded, model, parameters, (*run).clone(), admitted)?))
}

struct LoadedModel<'i, I: Rules> {
    loaded: &'i Loaded<I>,
    model: &'static Model<I>,
    parameters: Parameters,
    control: Control,
    built: Built<'i, I::Schedule>,
    is_relaxed: bool,
}

impl<'i, I: Rules> LoadedModel<'i, I> {
    /// No cutoff in it is below the cost `admitted`.
    fn new(
        loaded: &'i Loaded<I>,
        model: &'static Model<I>,
        parameters: Parameters,
        control: Control,
        admitted: Option<Cost>,
    ) -> Result<Self> {
        let mut builder = Builder::new(&control).admitting(admitted);
        let formulation = model.build(&loaded.data, &mut builder, &parameters).map_err(|Stopped| {
            let size = model.size(&loaded.data);
            Error::input(format!("stopped before model `{}` (up to {size}) was built; raise --time-limit", model.name))
        })?;
        let built = builder.finish(formulation);
        Ok(Self { loaded, model, parameters, control, built, is_relaxed: false })
    }

    /// The schedule that a solution describes, with its cost.
    fn schedule(&self, values: &[f64]) -> Reading<(I::Schedule, Cost)> {
        let schedule = self.built.schedule(values);
        let schedule =
            schedule.ok_or_else(|| vec![Violation::new("no-schedule", "the solution describes no schedule")])?;
        self.loaded.data.check(&schedule).map(|cost| (schedule, cost))
    }

    fn judge(&self, file: &SolutionFile<'_>) -> Result<(Verdict, Option<Value>)> {
        let data = &self.loaded.data;
        let solution = file.solution(&self.export(&[]), &self.control)?;
        let (value, violations, schedule) = match solution.and_then(|values| Ok((self.schedule(&values)?, values))) {
            Ok(((schedule, cost), values)) => (
                Some(data.units().value(cost)),
                self.false_objective(file, &values, cost).into_iter().collect(),
                Some(data.schedule_tree(&schedule)),
            ),
            Err(violations) => (None, violations, None),
        };
        Ok((Verdict { valid: violations.is_empty(), value, violations }, schedule))
    }

    /// The model as it is exported with a start as dear as the solution in `file`, if that is another model.
    fn with_cutoff_raised_to(&self, file: &SolutionFile<'_>) -> Option<Self> {
        let stated = file.objective().map(|value| (value / self.loaded.data.units().value.size().to_f64()).round());
        let found = || Some(self.schedule(&file.values(&self.export(&[])).ok()?).ok()?.1);
        let cost = stated.map(|cost| cost as Cost).or_else(found)?;
        let raised = Self::new(self.loaded, self.model, self.parameters.clone(), self.control.clone(), Some(cost));
        raised.ok().filter(|raised| raised.built.is_cutoff_raised)
    }

    fn export<'a>(&'a self, comments: &'a [String]) -> Export<'a> {
        Export { matrix: &self.built.matrix, units: self.loaded.data.units(), comments }
    }

    /// A solver may leave slack in a solution, but a value better than the schedule's own is false.
    fn false_objective(&self, file: &SolutionFile<'_>, values: &[f64], cost: Cost) -> Option<Violation> {
        let units = self.loaded.data.units();
        // Files have as few as six digits for a column, but eight or more for the objective.
        let (claimed, precision) = match file.objective() {
            Some(objective) => (objective / units.value.size().to_f64(), 1e-7),
            None => (self.built.matrix.cost_of(values), 1e-5),
        };
        let is_false = claimed < cost as f64 - (precision * claimed.abs()).max(0.5) && !self.model.is_relaxation;
        is_false.then(|| {
            let (claimed, value) = (units.fractional_value(claimed), units.value(cost));
            let cause = "an integrality tolerance may have let a big-M leak";
            Violation::new("value", format!("the solver gives {claimed}, but its schedule's value is {value}; {cause}"))
        })
    }
}

impl<I: Rules> AnyModel for LoadedModel<'_, I> {
    fn name(&self) -> &'static str {
        self.model.name
    }

    fn size(&self) -> Size {
        Size::of(&self.built.matrix)
    }

    fn warnings(&self) -> Vec<String> {
        let relaxation =
            self.model.is_relaxation.then(|| "this model is a relaxation: its optimum is only a bound".into());
        let relaxed = self.is_relaxed.then(|| "this is the linear relaxation: its optimum is only a bound".into());
        let raised = self.built.is_cutoff_raised.then(|| {
            "the model's cutoff was raised to admit the start; give `lotwise check` the same --start".to_owned()
        });
        relaxed.or(relaxation).into_iter().chain(raised).chain(self.export(&[]).scaling_warning()).collect()
    }

    fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        let (data, units) = (&self.loaded.data, self.loaded.data.units());
        let mut comments = vec![
            format!("Model {} of lotwise: {}.", self.model.name, self.model.about),
            format!("Problem {}, objective {}; {}.", self.loaded.toolbox.name, data.objective(), data.summary()),
        ];
        if units.maximise {
            comments.push("The objective is maximised, so it is negated here.".to_owned());
        }
        comments.extend(self.warnings().into_iter().map(|warning| format!("Note: {warning}.")));
        comments.extend(self.built.notes.iter().map(|note| format!("Note: {note}.")));
        comments.extend(data.legend());
        self.export(&comments).write(format, out)
    }

    fn network(&self) -> Option<String> {
        self.built.network()
    }

    fn relax(&mut self) {
        self.built.matrix.columns.iter_mut().for_each(|column| column.is_integer = false);
        self.is_relaxed = true;
    }

    fn start(&self, settings: &Settings) -> Result<Start> {
        let run = self.loaded.new_run(settings.limits(), settings.observer.clone());
        match &settings.start {
            Some(start) => drop(run.offer(self.loaded.read_valid(start)?)),
            None => self.loaded.toolbox.start_warm(&self.loaded.data, &run),
        }
        let report = run.report()?;
        let best =
            report.best().ok_or_else(|| Error::input("found no schedule to start from; give one with --start"))?;
        let columns = self.built.start(best.schedule()).map_err(|name| {
            Error::input(format!("model `{}` cannot take this start, which breaks it at {name}", self.model.name))
        })?;
        // A model may hold only schedules of a certain form, and then takes the nearest that is no worse.
        let written = self.schedule(&columns).ok().filter(|_| !self.model.is_relaxation);
        let [given, value] = [best.cost(), written.map_or(best.cost(), |(_, cost)| cost)]
            .map(|cost| self.loaded.data.units().value(cost));
        let warning = (settings.start.is_some() && value != given).then(|| {
            format!(
                "model `{}` cannot hold the start as it is; the warm start is its improved form, of value {value} in \
                 place of {given}",
                self.model.name
            )
        });
        Ok(Start { value, warning, columns })
    }

    fn write_start(&self, start: &Start, solver: OutsideSolver, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.export(&[]).write_start(&start.columns, solver, format, out)
    }

    fn check(&self, file: &SolutionFile<'_>) -> Result<(Verdict, Option<Value>)> {
        let usual = self.judge(file);
        if usual.as_ref().is_ok_and(|(verdict, _)| verdict.value.is_some()) {
            return usual;
        }
        let raised = self.with_cutoff_raised_to(file).and_then(|raised| raised.judge(file).ok());
        raised.filter(|(verdict, _)| verdict.value.is_some()).map_or(usual, Ok)
    }
}
