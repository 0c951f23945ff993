//! The report's tables and remarks, in no markup yet.

use itertools::Itertools;

use super::findings::Findings;
use super::pairs::{self, Pair};
use super::rows::{self, Row};
use crate::report::summary::percent;
use crate::run::{Basis, counted};

pub struct Table {
    pub title: String,
    pub head: Vec<String>,
    /// For each column, whether it holds numbers.
    pub is_numeric: Vec<bool>,
    /// Rows, in blocks that a line sets apart.
    pub blocks: Vec<Vec<Vec<String>>>,
}

/// One row, with a heading and a text for each column.
pub type Cells<'a> = Vec<(&'a str, Option<String>)>;

const DASH: &str = "-";

impl Table {
    /// All rows have the same columns. Those in `words` are not numeric, and a column is left out if its text
    /// is always `None`.
    pub fn new(title: String, words: &[&str], blocks: Vec<Vec<Cells<'_>>>) -> Self {
        let headings = blocks.iter().flatten().next().into_iter().flatten().map(|(heading, _)| *heading).enumerate();
        let shown = headings.filter(|&(at, _)| blocks.iter().flatten().any(|row| row[at].1.is_some())).collect_vec();
        let line = |row: &Cells<'_>| {
            shown.iter().map(|&(at, _)| row[at].1.clone().unwrap_or_else(|| DASH.to_owned())).collect()
        };
        Self {
            title,
            head: shown.iter().map(|(_, heading)| (*heading).to_owned()).collect(),
            is_numeric: shown.iter().map(|(_, heading)| !words.contains(heading)).collect(),
            blocks: blocks.iter().map(|block| block.iter().map(line).collect()).collect(),
        }
    }
}

pub fn by_size(findings: &Findings, group: &str) -> Table {
    let cells = |row: &Row<'_>| {
        let if_any = |count: usize| (count > 0).then(|| count.to_string());
        vec![
            ("size", Some(row.size.to_owned())),
            ("method", Some(row.method.to_owned())),
            ("runs", Some(row.runs.to_string())),
            ("failed", if_any(row.failed)),
            ("proven", Some(row.proven.to_string())),
            ("verified", findings.has_certificates().then(|| row.verified.to_string())),
            ("claimed", if_any(row.claimed)),
            ("best", Some(row.best.to_string())),
            ("mean gap", row.mean_gap.map(percent)),
            ("worst gap", row.worst_gap.map(percent)),
            ("against", Some(row.against())),
            ("off best", row.mean_deviation.map(percent)),
            ("bound gap", row.mean_bound_gap.map(percent)),
            ("vs baseline", row.mean_difference_from_baseline.map(signed_percent)),
            ("mean s", row.mean_seconds.map(seconds)),
            ("worst s", row.worst_seconds.map(seconds)),
            ("overrun s", row.worst_overrun.map(seconds)),
            ("no schedule", if_any(row.no_schedule)),
        ]
    };
    let rows = rows::of_group(findings, group);
    let blocks = rows.chunk_by(|a, b| a.size == b.size).map(|block| block.iter().map(cells).collect());
    Table::new(group.to_owned(), &["size", "method", "against"], blocks.collect())
}

pub fn paired(findings: &Findings, group: &str) -> Option<Table> {
    let cells = |pair: &Pair<'_>| {
        vec![
            ("method", Some(pair.method.to_owned())),
            ("compared with", Some(pair.against.to_owned())),
            ("better", Some(pair.better.to_string())),
            ("equal", Some(pair.equal.to_string())),
            ("worse", Some(pair.worse.to_string())),
            ("left out", (pair.left_out > 0).then(|| pair.left_out.to_string())),
            ("difference", pair.mean_difference.map(signed_percent)),
            ("symmetric", pair.mean_symmetric_difference.map(signed_percent)),
            ("p", Some(if pair.p < 0.001 { "<0.001".to_owned() } else { format!("{:.3}", pair.p) })),
            (
                "time ratio",
                pair.time_ratio.map(|ratio| format!("{ratio:.*}", (2.0 - ratio.log10().floor()).max(0.0) as usize)),
            ),
        ]
    };
    let pairs = pairs::of_group(findings, group);
    let blocks = pairs.chunk_by(|a, b| a.against == b.against).map(|block| block.iter().map(cells).collect());
    let table = Table::new(format!("{group}: paired comparisons"), &["method", "compared with"], blocks.collect());
    (!pairs.is_empty()).then_some(table)
}

pub fn methods(findings: &Findings) -> Table {
    let rows = findings.design.methods.iter().map(|method| {
        vec![
            ("method", Some(method.name.clone())),
            ("settings", Some(method.settings.describe())),
            ("solves as", method.problem.clone()),
            ("time limit, s", Some(method.settings.time_limit.to_string())),
            ("threads", Some(method.settings.threads.to_string())),
        ]
    });
    Table::new("Methods".to_owned(), &["method", "settings", "solves as"], vec![rows.collect()])
}

/// What the columns of `tables` mean.
pub fn legend(findings: &Findings, tables: &[Table]) -> Vec<String> {
    const MEANINGS: [(&str, &str); 15] = [
        ("proven", "runs that proved their own schedule optimal, or that there is none"),
        ("verified", "runs whose stored certificate proves them optimal to the independent checker"),
        ("claimed", "runs of an outside program that say they are optimal; no gap rests on that"),
        ("best", "runs that reached the best value of any run"),
        ("mean gap", "|value - bound| / max(|value|, |bound|), with the best bound that any run proved"),
        (
            "against",
            "whether that bound is the proven optimum, or the instance is infeasible; where instances differ, how many of each",
        ),
        ("off best", "the mean of |value - best| / |best|, with the best value of any run"),
        ("bound gap", "the mean gap from the run's own bound to the best value of any run"),
        ("vs baseline", "the mean of (value - baseline) / |baseline|, instance by instance"),
        ("difference", "the mean of (value - other) / |other|, over instances where both have schedules"),
        ("symmetric", "the same with the larger of the two as divisor, so that a loss and the same gain cancel"),
        ("left out", "instances on which a run of either method failed or found no schedule"),
        (
            "p",
            "Wilcoxon's signed-rank test of (value - other) / max(|value|, |other|), two-sided, with Holm's correction \
             for the pairs in its table",
        ),
        ("overrun s", "the most seconds by which a run passed its time limit"),
        ("failed", "runs without a usable answer; they count in times, but not in gaps"),
    ];
    let used = MEANINGS.iter().filter(|(column, _)| tables.iter().flat_map(|it| &it.head).any(|it| it == column));
    let references = findings.observations().unique_by(|it| &it.run.hash).map(|it| it.reference.bound);
    let inexact = references.flatten().filter(|(_, basis)| *basis == Basis::SolverTolerance).count();
    let inexact = (inexact > 0)
        .then(|| format!("The best bound of {} rests on a solver's tolerances.", counted(inexact, "instance")));
    used.map(|(column, meaning)| format!("{column}: {meaning}."))
        .chain(inexact)
        .chain(verified_optima(findings))
        .collect()
}

/// How many optima have a certificate, and the first few that have none.
fn verified_optima(findings: &Findings) -> Option<String> {
    const MOST_LISTED: usize = 10;
    let optima = findings.observations().filter(|it| it.reference.is_optimum()).unique_by(|it| &it.run.hash);
    let (verified, others): (Vec<_>, Vec<_>) = optima.partition(|it| it.is_optimum_verified);
    let names =
        others.iter().take(MOST_LISTED).map(|it| format!("`{}`", findings.design.instances[it.run.instance].name));
    let rest = match others.len() {
        0 => String::new(),
        1..=MOST_LISTED => format!(" Not verified: {}.", names.format(", ")),
        _ => format!(" Not verified: {}, and more, which the table of runs lists.", names.format(", ")),
    };
    let (count, all) = (verified.len(), verified.len() + others.len());
    findings
        .has_certificates()
        .then(|| format!("Optima that the independent checker verified: {count} of {all}.{rest}"))
}

fn signed_percent(fraction: f64) -> String {
    let sign = if fraction < 0.0 {
        "-"
    } else if fraction > 0.0 {
        "+"
    } else {
        ""
    };
    format!("{sign}{}", percent(fraction.abs()))
}

fn seconds(seconds: f64) -> String {
    if seconds < 0.0005 { "<0.001".to_owned() } else { format!("{seconds:.3}") }
}
