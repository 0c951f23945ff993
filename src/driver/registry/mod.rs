//! The list of problems, and a view of each that hides its types.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;

use super::any_instance::AnyInstance;
use super::loaded::Loaded;
use super::plan::{ENGINES, Engine};
use crate::contract::{Condition, Method, Objective, Recipe, Rules, Scope, Toolbox};
use crate::problems;
use crate::run::{Parameter, Parameters, Result, unknown_name};

/// One line a problem.
pub static PROBLEMS: &[&dyn Problem] = &[
    &problems::job_based::TOOLBOX,
    &problems::order_based::TOOLBOX,
    &problems::flow_shop::TOOLBOX,
    &problems::interleaved::TOOLBOX,
    &problems::casting::TOOLBOX,
];

pub fn find_problem(name: &str) -> Result<&'static dyn Problem> {
    let found = PROBLEMS.iter().copied().find(|problem| problem.name() == name);
    found.ok_or_else(|| unknown_name("problem", name, PROBLEMS.iter().map(|problem| problem.name())))
}

/// The document of a random instance of `problem`, for [`Instance::from_json`](crate::Instance::from_json).
///
/// `flags` are those of `lotwise generate`, such as `("orders", "20")` or `("objective", "makespan")`. The same seed and
/// flags always give the same instance.
pub fn generate(problem: &str, flags: &[(&str, &str)], seed: u64) -> Result<Value> {
    let (objectives, others): (Vec<_>, Vec<_>) = flags.iter().copied().partition(|&(name, _)| name == "objective");
    let objective = objectives.last().map(|(_, name)| name.parse()).transpose()?;
    let given: Vec<_> = others.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    find_problem(problem)?.generate(&given, objective, seed)
}

/// A method, model, decomposition or bound as `methods` lists it.
#[derive(Serialize)]
pub struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub objectives: &'static [Objective],
    /// Those that it takes. It refuses an instance with any other.
    pub conditions: Vec<Condition>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relaxation: Option<bool>,
    #[serde(rename = "settings")]
    pub parameters: &'static [Parameter],
}

/// A [`Toolbox`] of any instance type.
pub trait Problem: Sync {
    fn name(&self) -> &'static str;
    fn about(&self) -> &'static str;
    fn objectives(&self) -> &'static [Objective];
    fn methods(&self) -> Vec<Entry>;
    fn models(&self) -> Vec<Entry>;
    fn decompositions(&self) -> Vec<Entry>;
    fn bounds(&self) -> Vec<Entry>;
    fn recipe(&self) -> &Recipe;
    fn load(
        &'static self,
        text: &str,
        objective: Objective,
        warnings: &mut Vec<String>,
    ) -> Result<Arc<dyn AnyInstance>>;

    /// `wanted`, or the default; another problem's objective is refused by name.
    fn objective(&self, wanted: Option<Objective>) -> Result<Objective> {
        wanted.map_or(Ok(self.objectives()[0]), |objective| objective.among(self.objectives(), self.name()))
    }

    /// An instance document by the problem's recipe, with `given` as its parameters.
    fn generate(&self, given: &[(String, String)], objective: Option<Objective>, seed: u64) -> Result<Value> {
        let parameters = Parameters::resolve(&[self.recipe().parameters], given)?;
        let mut rng = fastrand::Rng::with_seed(seed).fork();
        (self.recipe().generate)(&parameters, self.objective(objective)?, &mut rng)
    }
}

impl Entry {
    fn new(
        Scope { name, objectives, conditions }: Scope,
        about: &'static str,
        parameters: &'static [Parameter],
    ) -> Self {
        Self { name, about, objectives, conditions: conditions.to_vec(), relaxation: None, parameters }
    }
}

impl<I: Rules> Toolbox<I> {
    fn entries(&self, methods: &[Method<I>]) -> Vec<Entry> {
        methods.iter().map(|method| Entry::new(self.scope_of_method(method), method.about, method.parameters)).collect()
    }
}

impl<I: Rules> Problem for Toolbox<I> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn about(&self) -> &'static str {
        self.about
    }

    fn objectives(&self) -> &'static [Objective] {
        self.objectives
    }

    /// An engine takes what any of its models or decompositions takes.
    fn methods(&self) -> Vec<Entry> {
        let engines = ENGINES.iter().filter(|engine| engine.is_offered_by(self)).map(|engine| {
            let inputs = if engine.is_on_decompositions() { self.decompositions() } else { self.models() };
            let is_taken = |condition: &Condition| inputs.iter().any(|input| input.conditions.contains(condition));
            let (&Engine { name, about, parameters, .. }, objectives) = (engine, self.objectives);
            let conditions = Condition::ALL.iter().copied().filter(is_taken).collect();
            Entry { name, about, objectives, conditions, relaxation: None, parameters }
        });
        self.entries(self.methods).into_iter().chain(engines).collect()
    }

    fn models(&self) -> Vec<Entry> {
        let entries = self.models.iter().map(|model| Entry {
            relaxation: Some(model.is_relaxation),
            ..Entry::new(self.scope_of_model(model), model.about, model.parameters)
        });
        entries.collect()
    }

    fn decompositions(&self) -> Vec<Entry> {
        self.entries(self.decompositions)
    }

    fn bounds(&self) -> Vec<Entry> {
        self.entries(self.bounds)
    }

    fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    fn load(
        &'static self,
        text: &str,
        objective: Objective,
        warnings: &mut Vec<String>,
    ) -> Result<Arc<dyn AnyInstance>> {
        Ok(Arc::new(Loaded { toolbox: self, data: Arc::new((self.load)(text, objective, warnings)?) }))
    }
}
