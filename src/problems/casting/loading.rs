//! From a file's entries to a validated [`Foundry`].

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Changeover, Changeovers, Foundry, Job, Pattern};
use super::file::{FoundryFile, JobEntry};
use crate::contract::changeovers::{ChangeoverRules, Item};
use crate::contract::document::IdIndex;
use crate::contract::parse_json;
use crate::run::{Cost, Error, Number, Result, Rounding, Tick, Units, printable};

impl Foundry {
    /// Reads and validates an instance file's text.
    pub fn load(text: &str) -> Result<Self> {
        Self::load_with_warnings(text, &mut Vec::new())
    }

    pub fn load_with_warnings(text: &str, warnings: &mut Vec<String>) -> Result<Self> {
        let mut file: FoundryFile = parse_json(text)?;
        warnings.extend(round_numbers(&mut file).warning());
        validate_numbers(&file)?;
        refuse_misspelt_grates(&file)?;
        IdIndex::new("pattern", file.patterns.iter().map(|pattern| pattern.id.0.as_str()))?;
        IdIndex::new("job", file.jobs.iter().map(|job| job.id.0.as_str()))?;

        let times = file.jobs.iter().map(|job| job.time).chain(file.changeovers.iter().map(|entry| entry.time));
        let time = Tick::dividing(times.chain([file.oven_time, file.pot_change_time]))?;
        let weight = Tick::dividing(file.jobs.iter().map(weight_of))?;
        let mut grates = IndexSet::new();
        let mut jobs = Vec::new();
        for entry in &file.jobs {
            jobs.push(Job {
                id: entry.id.0.clone(),
                time: time.count(entry.time)?,
                grate: grates.insert_full(entry.grate.0.as_str()).0,
                weight: weight.count(weight_of(entry))?,
            });
        }
        let mut patterns = Vec::new();
        for entry in &file.patterns {
            let rows = entry.rows.iter().map(|row| row.iter().map(|cell| grates.insert_full(&cell.0).0).collect());
            patterns.push(Pattern { id: entry.id.0.clone(), rows: rows.collect() });
        }
        let mut foundry = Self {
            units: Units { time, value: time.times(weight)?, maximise: false },
            installed_ovens: file.ovens,
            installed_furnaces: file.furnaces,
            oven_time: time.count(file.oven_time)?,
            pot_life: file.pot_life.min(jobs.len()),
            pot_change_time: time.count(file.pot_change_time)?,
            pots_per_furnace: file.pots_per_furnace.filter(|&pots| pots < jobs.len()),
            single_job_batches: file.single_job_batches.unwrap_or(true),
            grates: grates.into_iter().map(str::to_owned).collect(),
            patterns,
            jobs,
            changeovers: read_changeovers(&file, time)?,
            horizon: 0,
        };
        foundry.horizon = admitted_horizon(&foundry)?;
        Ok(foundry)
    }
}

fn weight_of(job: &JobEntry) -> Number {
    job.weight.unwrap_or(Number::ONE)
}

fn round_numbers(file: &mut FoundryFile) -> Rounding {
    let mut rounding = Rounding::default();
    for (field, time) in [("oven_time", &mut file.oven_time), ("pot_change_time", &mut file.pot_change_time)] {
        *time = rounding.apply(*time, || field.to_owned());
    }
    for (index, job) in file.jobs.iter_mut().enumerate() {
        for number in job.weight.iter_mut().chain([&mut job.time]) {
            *number = rounding.apply(*number, || format!("jobs[{index}]"));
        }
    }
    for (index, entry) in file.changeovers.iter_mut().enumerate() {
        entry.time = rounding.apply(entry.time, || format!("changeovers[{index}]"));
    }
    rounding
}

/// A grate that no pattern has makes a foundry infeasible, which would hide a slip in case or spacing.
fn refuse_misspelt_grates(file: &FoundryFile) -> Result<()> {
    let plain = |grate: &str| grate.to_lowercase().split_whitespace().collect::<String>();
    let cells = file.patterns.iter().flat_map(|pattern| pattern.rows.iter().flatten()).map(|cell| cell.0.as_str());
    let offered: FxHashSet<&str> = cells.clone().collect();
    let spellings: FxHashMap<String, &str> = cells.map(|grate| (plain(grate), grate)).collect();
    let mut homeless = file.jobs.iter().filter(|job| !offered.contains(job.grate.0.as_str()));
    match homeless.find_map(|job| Some((job, spellings.get(&plain(&job.grate.0))?))) {
        Some((JobEntry { id, grate, .. }, spelling)) => Err(Error::input(printable(&format!(
            "job `{}` needs the grate `{}`, but the patterns have `{spelling}`; case and spacing count, so spell them alike",
            id.0, grate.0
        )))),
        None => Ok(()),
    }
}

fn validate_numbers(file: &FoundryFile) -> Result<()> {
    for (field, count) in [("ovens", file.ovens), ("furnaces", file.furnaces), ("pot_life", file.pot_life)] {
        if count == 0 {
            return Err(Error::input("it must be at least 1").at(field));
        }
    }
    for (field, time) in [("oven_time", file.oven_time), ("pot_change_time", file.pot_change_time)] {
        time.non_negative_input().map_err(|error| error.at(field))?;
    }
    if file.jobs.is_empty() {
        return Err(Error::input("there is nothing to schedule").at("jobs"));
    }
    for (index, job) in file.jobs.iter().enumerate() {
        let place = |field: &str| format!("jobs[{index}].{field} (job `{}`)", printable(&job.id.0));
        if job.time.non_negative_input().map_err(|error| error.at(place("time")))? == Number::ZERO {
            return Err(Error::input("a pour time must be above zero").at(place("time")));
        }
        weight_of(job).non_negative_input().map_err(|error| error.at(place("weight")))?;
    }
    for (index, entry) in file.changeovers.iter().enumerate() {
        entry.time.non_negative_input().map_err(|error| error.at(format_args!("changeovers[{index}].time")))?;
    }
    Ok(())
}

fn read_changeovers(file: &FoundryFile, tick: Tick) -> Result<Changeovers> {
    let jobs = file.jobs.iter().map(|job| Item {
        id: &job.id.0,
        family: job.family.as_ref().map(|family| family.0.as_str()),
        is_scheduled: true,
    });
    let rules = file.changeovers.iter().map(|it| ([it.from.0.as_str(), it.to.0.as_str()], (it.time, it.new_pot)));
    let rules = ChangeoverRules::new("job", &jobs.collect::<Vec<_>>(), rules)?;
    let in_ticks = |(time, new_pot)| Ok(Changeover { time: tick.count(time)?, new_pot });
    Ok(Changeovers::new(file.jobs.len(), rules.try_map(in_ticks)?))
}

/// On the longest path to any end, each job adds at most a heating, a changeover or pot change, and its pour.
fn admitted_horizon(foundry: &Foundry) -> Result<Cost> {
    let mut longest_gap = vec![foundry.pot_change_time; foundry.jobs.len()];
    for (to, changeover) in foundry.changeovers.entries() {
        longest_gap[to] = longest_gap[to].max(changeover.time);
    }
    let steps = foundry.jobs.iter().zip(longest_gap).map(|(job, gap)| i128::from(foundry.oven_time + gap + job.time));
    let Units { time, value, .. } = foundry.units;
    let horizon = time.admit(steps.sum())?;
    time.admit(i128::from(horizon) * foundry.jobs.len() as i128)?;
    value.admit(i128::from(horizon) * i128::from(foundry.jobs.iter().map(|job| job.weight).max().unwrap_or(0)))?;
    Ok(horizon)
}
