//! How a problem declares its methods, models and generator.

use serde_json::Value;

use super::{Condition, Objective, Rules};
use crate::methods::Options;
use crate::milp::{Builder, Built, Formulation, Size};
use crate::run::{Control, Error, Parameter, Parameters, Result, Run, Stopped};

/// Everything that one problem offers for instances of type `I`.
pub struct Toolbox<I: Rules> {
    pub name: &'static str,
    pub about: &'static str,
    /// The first is the default.
    pub objectives: &'static [Objective],
    /// Those that a plain instance may have, and so every specialist takes unless it names fewer.
    pub plain_objectives: &'static [Objective],
    pub plain_conditions: &'static [Condition],
    /// Reads and validates an instance file's text for an objective, and collects warnings.
    pub load: fn(&str, Objective, &mut Vec<String>) -> Result<I>,
    /// The problem's own methods, `auto` first.
    pub methods: &'static [Method<I>],
    /// For `milp`, `lp` and `islpr`. The first that takes the instance is the default.
    pub models: &'static [Model<I>],
    /// For `branch-and-price`. The first that takes the instance is the default.
    pub decompositions: &'static [Method<I>],
    /// The combinatorial bounds that `bound` lists: each only raises the run's bound.
    pub bounds: &'static [Method<I>],
    /// A short local search: for a paper's objective, the problem's tabu search with its default settings. It offers a schedule even without time.
    pub warm_start: fn(&I::Plain, &Run<I::Schedule>),
    pub recipe: Recipe,
}

/// What an instance asks of a method.
pub struct Demand {
    pub objective: Objective,
    pub conditions: Vec<Condition>,
}

impl Demand {
    pub fn of(instance: &impl Rules) -> Self {
        Self { objective: instance.objective(), conditions: instance.conditions() }
    }
}

/// What a method or model takes.
#[derive(Clone, Copy)]
pub struct Scope {
    pub name: &'static str,
    pub objectives: &'static [Objective],
    pub conditions: &'static [Condition],
}

impl Scope {
    pub fn takes(&self, demand: &Demand) -> bool {
        self.ensure_takes("", demand).is_ok()
    }

    /// Refuses by name. `what` is a noun such as "model".
    pub fn ensure_takes(&self, what: &str, Demand { objective, conditions }: &Demand) -> Result<()> {
        let name = self.name;
        if !self.objectives.contains(objective) {
            let own = itertools::join(self.objectives, if self.objectives.len() > 2 { ", " } else { " and " });
            return Err(Error::input(format!("{what} `{name}` is for {own}, not for `{objective}`")));
        }
        let refused = conditions.iter().filter(|it| !self.conditions.contains(it));
        let refused = itertools::join(refused.clone(), if refused.count() > 2 { ", " } else { " or " });
        match refused.is_empty() {
            true => Ok(()),
            false => Err(Error::input(format!("{what} `{name}` does not take {refused}; `auto` does"))),
        }
    }
}

impl<I: Rules> Toolbox<I> {
    pub fn start_warm(&self, instance: &I, run: &Run<I::Schedule>) {
        match instance.plain() {
            Some(plain) => (self.warm_start)(plain, run),
            None => instance.search_briefly(run),
        }
    }

    pub fn scope_of_method(&self, method: &Method<I>) -> Scope {
        let conditions = if let Procedure::General(conditions, _) = method.procedure { Some(conditions) } else { None };
        self.scope(method.name, method.objectives, conditions)
    }

    pub fn scope_of_model(&self, model: &Model<I>) -> Scope {
        let conditions =
            if let Formulator::General { conditions, .. } = model.formulator { Some(conditions) } else { None };
        self.scope(model.name, model.objectives, conditions)
    }

    /// A specialist has no `conditions` of its own.
    fn scope(&self, name: &'static str, own: &'static [Objective], conditions: Option<&'static [Condition]>) -> Scope {
        let all = if conditions.is_some() { self.objectives } else { self.plain_objectives };
        let conditions = conditions.unwrap_or(self.plain_conditions);
        Scope { name, objectives: if own.is_empty() { all } else { own }, conditions }
    }
}

/// The instance as a specialist sees it. A plan has refused any other by then.
fn plain<I: Rules>(instance: &I) -> &I::Plain {
    instance.plain().expect("a specialist is only given plain instances")
}

/// A way to find schedules or bounds. It submits them to the run as it goes.
pub struct Method<I: Rules> {
    pub name: &'static str,
    pub about: &'static str,
    /// Empty for all that it can see.
    pub objectives: &'static [Objective],
    pub parameters: &'static [Parameter],
    /// Whether the problem's warm start runs first, unless the user turns that off.
    pub is_warm_started: bool,
    procedure: Procedure<I>,
}

type Work<D, S> = fn(&D, &Run<S>, &Options) -> Result<()>;

enum Procedure<I: Rules> {
    Plain(Work<I::Plain, I::Schedule>),
    General(&'static [Condition], Work<I, I::Schedule>),
}

impl<I: Rules> Method<I> {
    /// A specialist, which sees only plain instances.
    pub const fn new(name: &'static str, about: &'static str, work: Work<I::Plain, I::Schedule>) -> Self {
        Self::of(name, about, Procedure::Plain(work))
    }

    /// A method that sees the whole instance, and is known to hold under the `conditions`.
    pub const fn general(
        name: &'static str,
        about: &'static str,
        conditions: &'static [Condition],
        work: Work<I, I::Schedule>,
    ) -> Self {
        Self::of(name, about, Procedure::General(conditions, work))
    }

    const fn of(name: &'static str, about: &'static str, procedure: Procedure<I>) -> Self {
        Self { name, about, objectives: &[], parameters: &[], is_warm_started: false, procedure }
    }

    pub const fn with(self, parameters: &'static [Parameter]) -> Self {
        Self { parameters, ..self }
    }

    /// The same method, which refuses any other objective by name.
    pub const fn only(self, objectives: &'static [Objective]) -> Self {
        Self { objectives, ..self }
    }

    pub const fn warm_started(self) -> Self {
        Self { is_warm_started: true, ..self }
    }

    /// Its scope must take the instance.
    pub fn run(&self, instance: &I, run: &Run<I::Schedule>, options: &Options) -> Result<()> {
        match self.procedure {
            Procedure::Plain(work) => work(plain(instance), run, options),
            Procedure::General(_, work) => work(instance, run, options),
        }
    }
}

/// A MILP formulation.
pub struct Model<I: Rules> {
    pub name: &'static str,
    pub about: &'static str,
    /// Empty for all that it can see.
    pub objectives: &'static [Objective],
    pub parameters: &'static [Parameter],
    /// Its optimum is only a bound on the problem's.
    pub is_relaxation: bool,
    pub formulator: Formulator<I>,
}

/// `size` is never below the built size, and quick for any instance.
pub enum Formulator<I: Rules> {
    Plain { size: fn(&I::Plain) -> Size, build: Build<I::Plain, I::Schedule> },
    General { conditions: &'static [Condition], size: fn(&I) -> Size, build: Build<I, I::Schedule> },
}

type Formulated<'i, S> = std::result::Result<Box<dyn Formulation<S> + 'i>, Stopped>;
type Build<D, S> = for<'i> fn(&'i D, &mut Builder<'_>, &Parameters) -> Formulated<'i, S>;

/// Its scope must take the instance.
impl<I: Rules> Model<I> {
    pub fn size(&self, instance: &I) -> Size {
        match self.formulator {
            Formulator::Plain { size, .. } => size(plain(instance)),
            Formulator::General { size, .. } => size(instance),
        }
    }

    pub fn build<'i>(
        &self,
        instance: &'i I,
        builder: &mut Builder<'_>,
        parameters: &Parameters,
    ) -> Formulated<'i, I::Schedule> {
        match self.formulator {
            Formulator::Plain { build, .. } => build(plain(instance), builder, parameters),
            Formulator::General { build, .. } => build(instance, builder, parameters),
        }
    }

    pub fn built<'i>(
        &self,
        instance: &'i I,
        control: &Control,
        parameters: &Parameters,
    ) -> std::result::Result<Built<'i, I::Schedule>, Stopped> {
        let mut builder = Builder::new(control);
        let formulation = self.build(instance, &mut builder, parameters)?;
        Ok(builder.finish(formulation))
    }
}

/// A seeded generator after a paper's experiment. Its parameters are the flags of `generate`.
pub struct Recipe {
    pub parameters: &'static [Parameter],
    /// Makes an instance document.
    pub generate: fn(&Parameters, Objective, &mut fastrand::Rng) -> Result<Value>,
}
