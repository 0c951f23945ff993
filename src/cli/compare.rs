//! `lotwise compare`: one order book under each way of processing it.

use std::time::Instant;

use clap::Args;
use serde::Serialize;
use serde_json::Value;

use super::arguments::{InstanceArguments, LimitArguments};
use super::{Console, Exit};
use crate::problems::order_book::Rule;
use crate::problems::{Instance, Overrides, Settings, Status, StoppedBy, find_problem, parse_json};
use crate::run::{Error, Number, Result, columns};

/// Each way's name, its problem, and whether a mounted product saves its setup. The quick ones come
/// first, and leave their time to the others.
const WAYS: [(&str, Rule, bool); 4] = [
    ("order-based", Rule::OrderBased, true),
    ("order-based without saving", Rule::OrderBased, false),
    ("job-based", Rule::JobBased, true),
    ("interleaved", Rule::Interleaved, true),
];

#[derive(Args)]
pub struct Compare {
    #[command(flatten)]
    instance: InstanceArguments,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Serialize)]
struct Comparison {
    objective: String,
    /// The way that differences are measured from.
    reference: &'static str,
    results: Vec<Row>,
    /// The ways that do not have the objective.
    skipped: Vec<&'static str>,
}

#[derive(Serialize)]
struct Row {
    name: &'static str,
    problem: &'static str,
    setup_saving: bool,
    status: Status,
    value: Option<Number>,
    bound: Option<Number>,
    gap: Option<f64>,
    /// `100 · (value − reference) / reference`.
    difference_percent: Option<f64>,
    seconds: f64,
    stopped_by: StoppedBy,
    #[serde(skip)]
    schedule: Option<Value>,
}

impl Compare {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let settings = self.limits.settings(console);
        let (given, document) = self.instance.read_with_document(console)?;
        let (ways, skipped) = load_ways(&given, &document).map_err(|error| error.at(self.instance.file.display()))?;
        let mut results: Vec<Row> = Vec::new();
        for (index, (way, instance)) in ways.iter().enumerate() {
            let left = settings.time_limit.saturating_sub(console.started.elapsed());
            let time_limit = left / (ways.len() - index) as u32;
            let start = best_start(instance, &results);
            results.push(solve(*way, instance, &Settings { time_limit, start, started: None, ..settings.clone() })?);
        }
        let reference = results[0].value.map(Number::to_f64).filter(|&value| value != 0.0);
        for row in &mut results {
            row.difference_percent =
                row.value.zip(reference).map(|(value, base)| 100.0 * (value.to_f64() - base) / base);
        }
        let comparison =
            Comparison { objective: given.objective().to_owned(), reference: results[0].name, results, skipped };
        console.show(&comparison, || Ok(comparison.text(&given))).map(|()| Exit::Done)
    }
}

type Way = (&'static str, Rule, bool);

/// The book under each way that has its objective, and the names of the other ways.
fn load_ways(given: &Instance, document: &str) -> Result<(Vec<(Way, Instance)>, Vec<&'static str>)> {
    if WAYS.iter().all(|(_, rule, _)| rule.name() != given.problem()) {
        return Err(Error::input(format!("`compare` takes an order book on one machine, not `{}`", given.problem())));
    }
    let objective = given.loaded.objective();
    find_problem(Rule::OrderBased.name())?
        .objective(Some(objective))
        .map_err(|error| error.at("nothing to compare"))?;
    let mut document: Value = parse_json(document)?;
    let (mut ways, mut skipped) = (Vec::new(), Vec::new());
    for way @ (name, rule, setup_saving) in WAYS {
        if find_problem(rule.name())?.objectives().contains(&objective) {
            document["setup_saving"] = setup_saving.into();
            let overrides = Overrides { problem: Some(rule.name().to_owned()), objective: Some(objective) };
            ways.push((way, Instance::load(&document.to_string(), &overrides)?));
        } else {
            skipped.push(name);
        }
    }
    Ok((ways, skipped))
}

/// The best earlier schedule that `instance` allows too, so that a freer way never looks worse.
fn best_start(instance: &Instance, earlier: &[Row]) -> Option<Value> {
    let allowed = earlier.iter().filter_map(|row| {
        let schedule = row.schedule.as_ref()?;
        instance.check(schedule).ok().filter(|verdict| verdict.valid).map(|verdict| (verdict.value, schedule))
    });
    allowed.min_by_key(|&(value, _)| value).map(|(_, schedule)| schedule.clone())
}

fn solve((name, rule, setup_saving): Way, instance: &Instance, settings: &Settings) -> Result<Row> {
    let started = Instant::now();
    let solution = instance.solve(settings)?;
    Ok(Row {
        name,
        problem: rule.name(),
        setup_saving,
        status: solution.status,
        value: solution.value,
        bound: solution.bound,
        gap: solution.gap,
        difference_percent: None,
        seconds: started.elapsed().as_secs_f64(),
        stopped_by: solution.stopped_by,
        schedule: solution.schedule,
    })
}

impl Comparison {
    fn text(&self, instance: &Instance) -> String {
        let cell = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
        let header = ["processing", "status", "value", "bound", "gap", "difference", "seconds"].map(str::to_owned);
        let rows = self.results.iter().map(|row| {
            vec![
                row.name.to_owned(),
                row.status.to_string(),
                cell(row.value.map(|value| value.to_string())),
                cell(row.bound.map(|bound| bound.to_string())),
                cell(row.gap.map(|gap| format!("{:.2}%", 100.0 * gap))),
                cell(row.difference_percent.map(|percent| format!("{percent:+.2}%"))),
                format!("{:.2}", row.seconds),
            ]
        });
        let table = columns(&[header.to_vec()].into_iter().chain(rows).collect::<Vec<_>>(), &[2, 3, 4, 5, 6]);
        let (summary, objective) = (instance.loaded.summary(), &self.objective);
        let skipped: String =
            self.skipped.iter().map(|name| format!("{name} has no objective {objective}.\n")).collect();
        format!("{objective}: {summary}\n\n{table}\nDifferences are from the value of {}.\n{skipped}", self.reference)
    }
}
