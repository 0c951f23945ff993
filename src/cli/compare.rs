//! `lotwise compare`: one order book under each way of processing it.

use std::time::Instant;

use clap::Args;
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::arguments::{InstanceArguments, LimitArguments};
use super::{Console, Exit, process};
use crate::contract::{Overrides, parse_json};
use crate::driver::{Instance, Schedule, Settings, SolutionWith, Status, StoppedBy, find_problem};
use crate::problems::order_book::Rule;
use crate::run::{Error, Number, Result, columns};

/// One way of processing an order book.
#[derive(Clone, Copy, Serialize)]
struct Way {
    name: &'static str,
    problem: &'static str,
    setup_saving: bool,
}

/// The first is the reference. The quick ones come first, and leave their time to the others.
const WAYS: [Way; 4] = [
    Way { name: "order-based", problem: Rule::OrderBased.name(), setup_saving: true },
    Way { name: "order-based without saving", problem: Rule::OrderBased.name(), setup_saving: false },
    Way { name: "job-based", problem: Rule::JobBased.name(), setup_saving: true },
    Way { name: "interleaved", problem: Rule::Interleaved.name(), setup_saving: true },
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
    unused_columns: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    way: Way,
    status: Status,
    value: Option<Number>,
    bound: Option<Number>,
    gap: Option<f64>,
    /// `100 · (value − reference) / |reference|`.
    difference_percent: Option<f64>,
    seconds: f64,
    stopped_by: StoppedBy,
}

impl Compare {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let settings = self.limits.settings(console);
        let given = self.instance.read_within(&settings, console)?;
        let in_file = |error: Error| error.at(self.instance.file.display());
        let (objective, summary) = (given.loaded.objective(), given.loaded.summary());
        let (mut fields, unused_columns) = (fields_of(&given).map_err(in_file)?, given.account.unused_columns());
        drop(given);
        let has_objective = |way: &Way| find_problem(way.problem).is_ok_and(|it| it.objectives().contains(&objective));
        let ways: Vec<Way> = WAYS.into_iter().filter(has_objective).collect();

        // One way is loaded at a time, and no schedule becomes JSON, so each has about the memory that `solve` would.
        let (mut results, mut earlier) = (Vec::new(), Vec::new());
        for (index, &way) in ways.iter().enumerate() {
            let started = Instant::now();
            let left = settings.time_limit.saturating_sub(console.started.elapsed());
            let time_limit = left / (ways.len() - index) as u32;
            fields.insert("setup_saving".to_owned(), to_raw_value(&way.setup_saving).map_err(Error::internal)?);
            let overrides = Overrides { problem: Some(way.problem.to_owned()), objective: Some(objective) };
            let instance = Instance::load(&serde_json::to_string(&fields).map_err(Error::internal)?, &overrides);
            process::release_memory();
            // With the earlier schedules as starts, a freer way never looks worse.
            let settings =
                Settings { time_limit, earlier: earlier.clone(), started: Some(started), ..settings.clone() };
            let solution = instance.map_err(in_file)?.solve_lazily(&settings)?;
            results.push(Row::new(way, &solution, started));
            earlier.extend(solution.schedule.as_ref().map(Schedule::detached));
        }
        let reference = results[0].value.map(Number::to_f64).filter(|&value| value != 0.0);
        for row in &mut results {
            row.difference_percent =
                row.value.zip(reference).map(|(value, base)| 100.0 * (value.to_f64() - base) / base.abs());
        }
        let is_skipped = |name: &&str| results.iter().all(|row| row.way.name != *name);
        let skipped = WAYS.iter().map(|way| way.name).filter(is_skipped).collect();
        let comparison =
            Comparison { objective: objective.to_string(), reference: WAYS[0].name, results, skipped, unused_columns };
        console.show(&comparison, || Ok(comparison.text(&summary))).map(|()| Exit::Done)
    }
}

/// The fields of a book that every way can take. They stay text, which takes a tenth of the room of a tree.
fn fields_of(given: &Instance) -> Result<IndexMap<String, Box<RawValue>>> {
    if WAYS.iter().all(|way| way.problem != given.problem()) {
        return Err(Error::input(format!("`compare` takes an order book on one machine, not `{}`", given.problem())));
    }
    parse_json(&given.text)
}

impl Row {
    fn new(way: Way, solution: &SolutionWith<Schedule>, started: Instant) -> Self {
        let SolutionWith { status, value, bound, gap, stopped_by, .. } = *solution;
        let seconds = started.elapsed().as_secs_f64();
        Self { way, status, value, bound, gap, difference_percent: None, seconds, stopped_by }
    }
}

impl Comparison {
    fn text(&self, summary: &str) -> String {
        let cell = |text: Option<String>| text.unwrap_or_else(|| "-".to_owned());
        let header = ["processing", "status", "value", "bound", "gap", "difference", "seconds"].map(str::to_owned);
        let rows = self.results.iter().map(|row| {
            vec![
                row.way.name.to_owned(),
                row.status.to_string(),
                cell(row.value.map(|value| value.to_string())),
                cell(row.bound.map(|bound| bound.to_string())),
                cell(row.gap.map(|gap| format!("{:.2}%", 100.0 * gap))),
                cell(row.difference_percent.map(|percent| format!("{percent:+.2}%"))),
                format!("{:.2}", row.seconds),
            ]
        });
        let table = columns(&[header.to_vec()].into_iter().chain(rows).collect::<Vec<_>>(), &[2, 3, 4, 5, 6]);
        let objective = &self.objective;
        let skipped: String =
            self.skipped.iter().map(|name| format!("{name} has no objective {objective}.\n")).collect();
        let differences = match self.results[0].value {
            Some(_) => format!("Differences are from the value of {}.\n", self.reference),
            None => String::new(),
        };
        format!("{objective}: {summary}\n\n{table}\n{differences}{skipped}")
    }
}
