//! Every bound of an instance side by side. Each has a run of its own, so none borrows from another.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use serde::Serialize;

use super::loaded::Loaded;
use super::plan::Plan;
use super::{Settings, StoppedBy};
use crate::contract::{FORMAT, Method, Rules};
use crate::run::{Basis, Cost, Error, ErrorKind, Event, Limit, Limits, Number, Outcome, Report, Result, Run};

/// The bounds of one instance; as JSON, what `lotwise bound --json` prints.
#[derive(Clone, Debug, Serialize)]
pub struct BoundTable {
    format: u32,
    problem: &'static str,
    objective: &'static str,
    /// The best schedule's value.
    pub value: Option<Number>,
    /// Why no schedule exists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infeasible: Option<String>,
    /// A row for each way to a bound.
    pub bounds: Vec<BoundRow>,
}

/// One way to a bound, and what it gave.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoundRow {
    /// The method, with its model after a colon.
    pub name: String,
    /// No schedule is better than this.
    pub bound: Option<Number>,
    /// From the bound to the table's value, as in a result.
    pub gap: Option<f64>,
    /// Wall time.
    pub seconds: f64,
    /// What ended the work.
    pub stopped_by: StoppedBy,
    /// What the bound rests on.
    pub bound_basis: Option<Basis>,
    /// Why there is no bound, or a weaker one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// A row to compute, and its claim on the time that is left.
struct Task<I: Rules> {
    name: String,
    plan: Plan<I>,
    weight: f64,
}

pub fn compute<I: Rules>(loaded: &Loaded<I>, settings: &Settings) -> Result<BoundTable> {
    let limits = settings.limits();
    let tasks = tasks(loaded, settings)?;
    // It takes every row's schedules and bounds, so that one row's schedule can disprove another's bound.
    let overall = loaded.new_run(limits.clone(), None);
    let mut weight_left: f64 = tasks.iter().map(|task| task.weight).sum();
    let mut rows = Vec::new();
    for (index, task) in tasks.into_iter().enumerate() {
        let left = limits.deadline().saturating_duration_since(Instant::now());
        let time = left.mul_f64((task.weight / weight_left).min(1.0));
        weight_left -= task.weight;
        let is_interrupted = limits.interrupt.load(Relaxed);
        if index > 0 && (left.is_zero() || is_interrupted) {
            let limit = if is_interrupted { Limit::Interrupt } else { Limit::Time };
            rows.push((BoundRow::empty(task.name, limit, "not started".to_owned()), None));
            continue;
        }
        let limits = Limits { started: Instant::now(), time, ..limits.clone() };
        rows.push(run_task(loaded, task, limits, settings, &overall)?);
    }

    let report = overall.report()?;
    let (units, best) = (loaded.data.units(), report.best().map(|best| best.cost()));
    let value = best.map(|cost| units.value(cost));
    let finish = |(mut row, bound): (BoundRow, Option<Cost>)| {
        if best.is_some() && bound > best {
            (row.bound_basis, row.note) = (None, Some("a checked schedule disproves the solver's bound".to_owned()));
        } else {
            row.bound = bound.map(|cost| units.value(cost));
        }
        BoundRow { gap: value.zip(row.bound).map(|(value, bound)| value.gap_to(bound)), ..row }
    };
    Ok(BoundTable {
        format: FORMAT,
        problem: loaded.toolbox.name,
        objective: loaded.data.objective().name(),
        value,
        infeasible: if let Outcome::Infeasible { reason, .. } = report.outcome { Some(reason) } else { None },
        bounds: rows.into_iter().map(finish).collect(),
    })
}

/// `auto` goes first and supplies the schedule; then the cheap bounds, whose unused time passes on.
/// With a model in `settings`, only that model or decomposition is used.
fn tasks<I: Rules>(loaded: &Loaded<I>, settings: &Settings) -> Result<Vec<Task<I>>> {
    let (toolbox, demand) = (loaded.toolbox, &loaded.demand());
    let models: Vec<&str> =
        toolbox.models.iter().filter(|it| toolbox.scope_of_model(it).takes(demand)).map(|it| it.name).collect();
    let is_taken = |method: &&Method<I>| toolbox.scope_of_method(method).takes(demand);
    let decompositions = toolbox.decompositions.iter().filter(is_taken).map(|it| it.name);
    let is_wanted = |name: &&str| settings.model.as_deref().is_none_or(|wanted| wanted == *name);
    // Refuses an unknown model or solver.
    Plan::new(toolbox, demand, settings)?;

    let task = |name: String, method: &str, model: Option<&str>, weight: f64| {
        let root_only = (method == "branch-and-price").then(|| ("nodes".to_owned(), "1".to_owned()));
        let settings = Settings {
            method: method.to_owned(),
            model: model.map(str::to_owned),
            parameters: root_only.into_iter().collect(),
            warm_start: method != "lp" && settings.warm_start,
            ..settings.clone()
        };
        Plan::new(toolbox, demand, &settings).map(|plan| Task { name, plan, weight })
    };
    let mut tasks = vec![task("auto".to_owned(), "auto", None, 4.0)?];
    let simple = toolbox.bounds.iter().filter(is_taken);
    tasks.extend(simple.map(|bound| Task { name: bound.name.to_owned(), plan: Plan::of_bound(bound), weight: 2.0 }));
    for model in models.iter().copied().filter(is_wanted) {
        tasks.push(task(format!("lp:{model}"), "lp", Some(model), 1.0)?);
    }
    for decomposition in decompositions.filter(is_wanted) {
        tasks.push(task(format!("column-generation:{decomposition}"), "branch-and-price", Some(decomposition), 2.0)?);
    }
    if let Some(model) = models.iter().copied().find(is_wanted) {
        for method in ["islpr", "milp"] {
            tasks.push(task(format!("{method}:{model}"), method, Some(model), 2.0)?);
        }
    }
    Ok(tasks)
}

fn run_task<I: Rules>(
    loaded: &Loaded<I>,
    task: Task<I>,
    limits: Limits,
    settings: &Settings,
    overall: &Run<I::Schedule>,
) -> Result<(BoundRow, Option<Cost>)> {
    // Warnings become the row's note.
    let observer = settings.observer.clone().map(|observer| {
        Arc::new(move |event: Event<'_>| {
            if !matches!(event, Event::Warning(_)) {
                observer(event);
            }
        }) as _
    });
    let run = loaded.new_run(limits, observer);
    run.log(&task.name);
    // A combinatorial bound may aim at the best value. Models and decompositions get only their tabu warm start.
    if let Some(schedule) = overall.best_schedule().filter(|_| task.plan.model().is_none()) {
        run.offer(schedule);
    }
    let too_large = |error: &Error| error.kind() == ErrorKind::Input;
    let Report { outcome, bound, stopped_by, seconds, warnings, .. } =
        match loaded.supervised(Arc::new(task.plan), &run) {
            Err(error) if too_large(&error) => {
                return Ok((BoundRow::empty(task.name, Limit::Memory, error.to_string()), None));
            }
            report => report?,
        };
    if let Some(schedule) = run.best_schedule() {
        overall.offer(schedule);
    }
    match (outcome, bound) {
        (Outcome::Infeasible { reason, basis }, _) => overall.prove_infeasible(reason, basis),
        (_, Some((bound, Basis::Integer))) => overall.raise_bound(bound),
        _ => {}
    }
    let row = BoundRow {
        name: task.name,
        bound: None,
        gap: None,
        seconds,
        stopped_by: StoppedBy::of(stopped_by),
        bound_basis: bound.map(|(_, basis)| basis),
        note: warnings.into_iter().next(),
    };
    Ok((row, bound.map(|(bound, _)| bound)))
}

impl BoundRow {
    fn empty(name: String, limit: Limit, note: String) -> Self {
        let stopped_by = StoppedBy::of(Some(limit));
        Self { name, bound: None, gap: None, seconds: 0.0, stopped_by, bound_basis: None, note: Some(note) }
    }
}
