//! From the names in the settings to the work that a run does.

use super::Settings;
use crate::contract::{Demand, Method, Model, Rules, Scope, Toolbox};
use crate::methods::{Options, branch_and_price, islpr, model};
use crate::milp::{Size, Solver};
use crate::run::{Control, Error, Parameter, Parameters, Result, Run, unknown_name};

/// The part of the time that the warm start may take.
const WARM_START_SHARE: f64 = 0.25;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Whole,
    Relaxed,
    Selective,
    Decomposed,
}

/// A method that every problem gets from its models or decompositions.
pub struct Engine {
    pub name: &'static str,
    pub about: &'static str,
    pub parameters: &'static [Parameter],
    usage: Use,
}

pub const ENGINES: &[Engine] = &[
    Engine { name: "milp", about: "--model solved whole by --solver", parameters: &[], usage: Use::Whole },
    Engine { name: "lp", about: "the linear relaxation of --model", parameters: &[], usage: Use::Relaxed },
    Engine {
        name: "islpr",
        about: "iterative selective LP relaxation of --model (Panahi 2014)",
        parameters: islpr::PARAMETERS,
        usage: Use::Selective,
    },
    Engine {
        name: "branch-and-price",
        about: "column generation and branching on the decomposition named by --model",
        parameters: branch_and_price::PARAMETERS,
        usage: Use::Decomposed,
    },
];

impl Engine {
    pub fn is_offered_by<I: Rules>(&self, toolbox: &Toolbox<I>) -> bool {
        !self.is_on_decompositions() || !toolbox.decompositions.is_empty()
    }

    pub fn is_on_decompositions(&self) -> bool {
        self.usage == Use::Decomposed
    }
}

enum Work<I: Rules> {
    Own(&'static Method<I>),
    Model(&'static Model<I>, Use),
    Decomposition(&'static Method<I>),
}

/// Settings whose names have all been checked against a problem.
pub struct Plan<I: Rules> {
    pub method: &'static str,
    pub options: Options,
    work: Work<I>,
    /// Set if its warm start runs first.
    warm_start: Option<&'static Toolbox<I>>,
}

impl<I: Rules> Plan<I> {
    pub fn new(toolbox: &'static Toolbox<I>, demand: &Demand, settings: &Settings) -> Result<Self> {
        let model = settings.model.as_deref();
        let is_model = |name: &str| toolbox.models.iter().any(|model| model.name == name);
        let is_decomposition = |name: &str| toolbox.decompositions.iter().any(|method| method.name == name);
        let name = match (settings.method.as_str(), model) {
            ("auto", Some(model)) if is_decomposition(model) && !is_model(model) => "branch-and-price",
            ("auto", Some(model)) if !is_model(model) => {
                let decompositions = toolbox.decompositions.iter().map(|method| method.name);
                return Err(unknown_name(
                    "model",
                    model,
                    toolbox.models.iter().map(|it| it.name).chain(decompositions),
                ));
            }
            ("auto", Some(_)) => "milp",
            (name, _) => name,
        };
        let engines = ENGINES.iter().filter(|engine| engine.is_offered_by(toolbox));
        // A bound may run alone, as when a study compares it with others.
        let is_bound = toolbox.bounds.iter().any(|bound| bound.name == name);
        let listed =
            if is_bound && toolbox.methods.iter().all(|it| it.name != name) { toolbox.bounds } else { toolbox.methods };
        let (method, work, shared) = match engines.clone().find(|engine| engine.name == name) {
            Some(engine) if engine.usage == Use::Decomposed => {
                let scope = |it: &Method<I>| toolbox.scope_of_method(it);
                let found = choose("decomposition", toolbox.decompositions, scope, model, demand)?;
                (engine.name, Work::Decomposition(found), engine.parameters)
            }
            Some(engine) => (engine.name, Work::Model(toolbox.model(model, demand)?, engine.usage), engine.parameters),
            None if listed.iter().all(|method| method.name != name) => {
                let known = toolbox.methods.iter().map(|method| method.name).chain(engines.map(|engine| engine.name));
                return Err(unknown_name(&format!("{} method", toolbox.name), name, known));
            }
            None if model.is_some() => return Err(Error::input(format!("method `{name}` takes no --model"))),
            None => {
                let found = choose("method", listed, |it| toolbox.scope_of_method(it), Some(name), demand)?;
                (found.name, Work::Own(found), &[][..])
            }
        };
        let (own, is_warm_started) = match work {
            Work::Own(method) => (method.parameters, method.is_warm_started),
            Work::Model(model, _) => (model.parameters, true),
            Work::Decomposition(decomposition) => (decomposition.parameters, true),
        };
        let defaults = matches!(work, Work::Model(_, Use::Selective)).then(|| islpr::model_defaults(own));
        let given = [defaults.unwrap_or_default(), settings.parameters.clone()].concat();
        let options = Options {
            solver: settings.solver.as_deref().map_or(Ok(Solver::default()), str::parse)?,
            parameters: Parameters::resolve(&[shared, own], &given)?,
            final_master: settings.final_master.clone(),
        };
        if options.final_master.is_some() && !matches!(work, Work::Decomposition(_)) {
            return Err(Error::input("only --method branch-and-price has a master to export"));
        }
        let warm_start = (is_warm_started && settings.warm_start).then_some(toolbox);
        Ok(Self { method, options, work, warm_start })
    }

    /// The plan that computes one of a toolbox's combinatorial bounds.
    pub fn of_bound(bound: &'static Method<I>) -> Self {
        Self { method: bound.name, options: Options::default(), work: Work::Own(bound), warm_start: None }
    }

    pub fn model(&self) -> Option<&'static str> {
        match self.work {
            Work::Own(_) => None,
            Work::Model(model, _) => Some(model.name),
            Work::Decomposition(decomposition) => Some(decomposition.name),
        }
    }

    pub fn solver(&self) -> Option<Solver> {
        matches!(self.work, Work::Model(..)).then_some(self.options.solver)
    }

    /// Refuses a model that would not fit in memory.
    pub fn ensure_fits(&self, instance: &I, control: &Control) -> Result<()> {
        let Work::Model(model, _) = self.work else { return Ok(()) };
        let size = model.size(instance);
        size.ensure_fits(model.name, size.bytes_to_solve(), control)
    }

    /// Does the work on this thread.
    pub fn execute(&self, instance: &I, run: &Run<I::Schedule>) -> Result<()> {
        if let Some(reason) = instance.infeasibility() {
            run.prove_infeasible(reason, crate::run::Basis::Integer);
            return Ok(());
        }
        if let Some(toolbox) = self.warm_start {
            toolbox.start_warm(instance, &run.share(WARM_START_SHARE));
            run.detail("warm_start", run.best_cost().map(|cost| run.units().value(cost)));
        }
        match self.work {
            Work::Own(method) | Work::Decomposition(method) => method.run(instance, run, &self.options),
            Work::Model(model, usage) => {
                let Ok(built) = model.built(instance, run, &self.options.parameters) else {
                    run.warn(format!("the run stopped before `{}` was built, so it gives no bound", model.name));
                    return Ok(());
                };
                let Size { columns, rows, nonzeros } = Size::of(&built.matrix);
                for (name, count) in [("columns", columns), ("rows", rows), ("nonzeros", nonzeros)] {
                    run.detail(name, count as u64);
                }
                model::submit_plain_bounds(&built, run, instance.objective().least_cost());
                match usage {
                    Use::Relaxed => model::solve_relaxed(&built, run, &self.options),
                    Use::Selective => islpr::solve(&built, run, &self.options),
                    _ => model::solve_whole(&built, run, &self.options),
                }
            }
        }
    }
}

impl<I: Rules> Toolbox<I> {
    /// The model called `name`, or the default for `demand`.
    pub fn model(&self, name: Option<&str>, demand: &Demand) -> Result<&'static Model<I>> {
        choose("model", self.models, |model| self.scope_of_model(model), name, demand)
    }
}

/// The entry of `list` called `wanted`, or without a name the first, provided that it takes `demand`.
fn choose<T>(
    what: &str,
    list: &'static [T],
    scope: impl Fn(&T) -> Scope,
    wanted: Option<&str>,
    demand: &Demand,
) -> Result<&'static T> {
    let found = match wanted {
        Some(wanted) => {
            let named = list.iter().find(|entry| scope(entry).name == wanted);
            named.ok_or_else(|| unknown_name(what, wanted, list.iter().map(|entry| scope(entry).name)))?
        }
        None => {
            let mut for_objective = list.iter().filter(|entry| scope(entry).objectives.contains(&demand.objective));
            let first = for_objective.clone().find(|entry| scope(entry).takes(demand)).or_else(|| for_objective.next());
            first.ok_or_else(|| Error::input(format!("there is no {what} for `{}`", demand.objective)))?
        }
    };
    scope(found).ensure_takes(what, demand).map(|()| found)
}
