//! Instances by the recipe of Panahi 2014, chapter 7.

use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value;

use super::data::Foundry;
use super::file::{FoundryFile, JobChangeoverEntry, JobEntry, PatternEntry};
use super::{NAME, bounds};
use crate::contract::{FORMAT, Id, Objective, Recipe};
use crate::run::{Error, Number, Parameter, Parameters, Result};

const GRATES: [&str; 3] = ["SM", "SQ", "LRG"];
/// The thesis has 2×3 patterns and short-lived pots up to this many jobs.
const MOST_JOBS_OF_SMALL: usize = 25;
const WASH_TIME: i64 = 5;
const POT_CHANGE_TIME: i64 = 20;

const JOBS: Parameter = Parameter::count("jobs", "10", [1, 3000], "number of jobs");
const OVENS: Parameter = Parameter::count("ovens", "2", [1, 1000], "number of ovens");
const FURNACES: Parameter = Parameter::count("furnaces", "2", [1, 1000], "number of furnaces");
const PATTERNS: Parameter = Parameter::count("patterns", "2", [1, 100], "number of loading patterns");
const ROWS: Parameter = Parameter::count("rows", "auto", [1, 100], "rows of a pattern: 2 up to 25 jobs, then 3");
const COLUMNS: Parameter = Parameter::count("columns", "auto", [1, 100], "cells of a row: 3 up to 25 jobs, then 4");
const POT_LIFE: Parameter =
    Parameter::count("pot-life", "auto", [1, 100_000], "jobs a pot: 3..6 up to 25 jobs, then 20..30");
const POTS: Parameter = Parameter::choice(
    "pots",
    &["unlimited", "thesis"],
    "pots a furnace; the thesis gives just enough for pots that are used to 75% of their life",
);
const MIX: Parameter = Parameter::choice(
    "setup-mix",
    &["medium", "easy", "hard"],
    "washes and pot changes among the pairs of jobs: easy 6% and 4%, medium 12% and 8%, hard 15% and 10%",
);
const MAJOR_SETUPS: Parameter =
    Parameter::text("major-setups", "20..40", "range of the changeovers with a new pot; the thesis has 5..15");
const RATIO: Parameter = Parameter::real(
    "setup-ratio",
    "1",
    [0.0, 1e6],
    "multiplies the changeovers with a new pot; the thesis has 1, 2 and 5",
);
const SINGLES: Parameter =
    Parameter::switch("single-job-batches", true, "allow batches of one job; the thesis does not");
const WEIGHTS: Parameter =
    Parameter::choice("weights", &["ranks", "shares"], "the ranks 1..n, or as in the thesis their shares of the total");

pub const RECIPE: Recipe = Recipe {
    parameters: &[
        JOBS,
        OVENS,
        FURNACES,
        PATTERNS,
        ROWS,
        COLUMNS,
        POT_LIFE,
        POTS,
        MIX,
        MAJOR_SETUPS,
        RATIO,
        SINGLES,
        WEIGHTS,
    ],
    generate,
};

/// Without single-job batches, a draw whose grates leave a job alone has no schedule, and is made again.
fn generate(parameters: &Parameters, objective: Objective, rng: &mut Rng) -> Result<Value> {
    const MOST_DRAWS: usize = 100;
    for _ in 0..MOST_DRAWS {
        let document = draw(parameters, objective, rng)?;
        if parameters.switch(&SINGLES) || bounds::may_avoid_single_job_batches(&Foundry::load(&document.to_string())?) {
            return Ok(document);
        }
    }
    Err(Error::input("with these sizes a job stays alone in a batch; allow single-job batches, or add cells"))
}

fn draw(parameters: &Parameters, objective: Objective, rng: &mut Rng) -> Result<Value> {
    let [count, ovens, furnaces] = [JOBS, OVENS, FURNACES].map(|parameter| parameters.count(&parameter));
    let is_small = count <= MOST_JOBS_OF_SMALL;
    let drawn_life = rng.u32(if is_small { 3..=6 } else { 20..=30 }) as usize;
    let pot_life = parameters.optional_count(&POT_LIFE).unwrap_or(drawn_life);
    let file = FoundryFile {
        time_unit: None,
        calendar: None,
        format: FORMAT,
        name: Some(format!("{NAME}-{count}x{ovens}x{furnaces}")),
        problem: Some(NAME.to_owned()),
        objective: Some(objective),
        ovens,
        oven_time: rng.i64(60..=70).into(),
        furnaces,
        pot_life,
        pot_change_time: POT_CHANGE_TIME.into(),
        pots_per_furnace: (parameters.text(&POTS) == "thesis").then(|| (4 * count).div_ceil(3 * pot_life * furnaces)),
        single_job_batches: (!parameters.switch(&SINGLES)).then_some(false),
        patterns: patterns(parameters, is_small, rng)?,
        jobs: jobs(count, parameters.text(&WEIGHTS) == "shares", rng),
        changeovers: changeovers(count, parameters, rng)?,
    };
    Ok(serde_json::to_value(file).expect("an instance file is plain data"))
}

fn random_grate(rng: &mut Rng) -> Id {
    Id(GRATES[rng.u8(..3) as usize].to_owned())
}

fn job_id(job: usize) -> Id {
    Id(format!("J{}", job + 1))
}

/// Random grates, drawn again until all three kinds occur.
fn patterns(parameters: &Parameters, is_small: bool, rng: &mut Rng) -> Result<Vec<PatternEntry>> {
    let count = parameters.count(&PATTERNS);
    let rows = parameters.optional_count(&ROWS).unwrap_or(if is_small { 2 } else { 3 });
    let columns = parameters.optional_count(&COLUMNS).unwrap_or(if is_small { 3 } else { 4 });
    if count * rows * columns < GRATES.len() {
        return Err(Error::input("patterns × rows × columns must be at least 3, for the three kinds of grate"));
    }
    loop {
        let pattern = |number| PatternEntry {
            id: Id(format!("G{number}")),
            rows: (0..rows).map(|_| (0..columns).map(|_| random_grate(rng)).collect()).collect(),
        };
        let patterns = (1..=count).map(pattern).collect_vec();
        if patterns.iter().flat_map(|pattern| pattern.rows.iter().flatten()).unique().count() == GRATES.len() {
            return Ok(patterns);
        }
    }
}

fn jobs(count: usize, as_shares: bool, rng: &mut Rng) -> Vec<JobEntry> {
    let mut ranks = (1..=count as i64).collect_vec();
    rng.shuffle(&mut ranks);
    let total: i64 = ranks.iter().sum();
    let share = |rank: i64| Number::from_parts(((rank * 1_000_000 + total / 2) / total).into(), 6);
    let job = |(job, rank): (usize, i64)| JobEntry {
        id: job_id(job),
        time: rng.i64(20..=40).into(),
        grate: random_grate(rng),
        weight: if as_shares { share(rank) } else { Some(rank.into()) },
        family: None,
    };
    ranks.into_iter().enumerate().map(job).collect()
}

fn changeovers(count: usize, parameters: &Parameters, rng: &mut Rng) -> Result<Vec<JobChangeoverEntry>> {
    let (washes, changes) = match parameters.text(&MIX) {
        "easy" => (6, 4),
        "medium" => (12, 8),
        _ => (15, 10),
    };
    let range = parameters.range(&MAJOR_SETUPS)?;
    let [shortest, longest] =
        [range.start(), range.end()].map(|&time| (time as f64 * parameters.real(&RATIO)).round() as i64);
    let pairs = (0..count).cartesian_product(0..count).filter(|(from, to)| from != to);
    let changeover = |(from, to)| {
        let percent = rng.u8(..100);
        (percent < washes + changes).then(|| {
            let new_pot = percent >= washes;
            let time = if new_pot { rng.i64(shortest..=longest) } else { WASH_TIME };
            JobChangeoverEntry { from: job_id(from), to: job_id(to), time: time.into(), new_pot }
        })
    };
    Ok(pairs.filter_map(changeover).collect())
}
