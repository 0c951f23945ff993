//! From an instance file to a [`Foundry`] in ticks.

use std::collections::HashMap;

use super::data::{Changeover, Foundry, Job};
use crate::changeovers::Changeovers;
use crate::decimal::within_range;
use crate::json::{Ids, Json};
use crate::{Decimal, Result};

const FIELDS: &str = "format name problem objective time_unit calendar ovens oven_time furnaces pot_life pot_change_time \
    pots_per_furnace single_job_batches patterns jobs changeovers";

struct JobEntry<'a> {
    id: &'a str,
    time: Decimal,
    grate: &'a str,
    weight: Decimal,
}

/// The foundry, and the objective's value for a cost of 1.
pub fn read(json: &Json) -> Result<(Foundry, Decimal)> {
    json.only(FIELDS)?;
    let entries = json.field("jobs")?.list_of(read_job)?;
    if entries.is_empty() {
        return Err(json.field("jobs")?.error("there is nothing to schedule"));
    }
    Ids::of(json.field("jobs")?)?;
    let changeovers =
        Changeovers::read(json, "jobs", &Vec::from_iter(0..entries.len()), (Decimal::ZERO, false), |it| {
            let time = it.only("from to time new_pot")?.field("time")?.amount()?;
            Ok((time, it.optional("new_pot", Json::switch)?.unwrap_or(false)))
        })?;
    let (oven_time, pot_change_time) = (json.field("oven_time")?.amount()?, json.field("pot_change_time")?.amount()?);
    let times = entries.iter().map(|job| job.time).chain(changeovers.rules.values().map(|&(time, _)| time));
    let tick = Decimal::tick_of(times.chain([oven_time, pot_change_time]))?;
    let weight_tick = Decimal::tick_of(entries.iter().map(|job| job.weight))?;

    let (mut grates, mut jobs) = (HashMap::new(), Vec::new());
    for entry in &entries {
        let unused = grates.len();
        let grate = *grates.entry(entry.grate).or_insert(unused);
        let (time, weight) = (entry.time.in_ticks(tick)?, entry.weight.in_ticks(weight_tick)?);
        jobs.push(Job { id: entry.id.to_owned(), time, grate, weight });
    }
    Ids::of(json.field("patterns")?)?;
    let in_ticks = |(time, new_pot)| Ok(Changeover { time: Decimal::in_ticks(time, tick)?, new_pot });
    let mut foundry = Foundry {
        ovens: read_positive(json.field("ovens")?)?,
        oven_time: oven_time.in_ticks(tick)?,
        furnaces: read_positive(json.field("furnaces")?)?,
        pot_life: read_positive(json.field("pot_life")?)?.min(jobs.len()),
        pot_change_time: pot_change_time.in_ticks(tick)?,
        pots_per_furnace: json.optional("pots_per_furnace", Json::count)?.filter(|&pots| pots < jobs.len()),
        single_job_batches: json.optional("single_job_batches", Json::switch)?.unwrap_or(true),
        patterns: json.field("patterns")?.list_of(|it| read_pattern(it, &grates))?.into_iter().collect(),
        grates: grates.len(),
        jobs,
        changeovers: changeovers.map(in_ticks)?,
        horizon: 0,
    };
    foundry.horizon = horizon_within_range(&foundry)?;
    Ok((foundry, tick.times(weight_tick)?))
}

fn read_positive(json: &Json) -> Result<usize> {
    Some(json.count()?).filter(|&count| count > 0).ok_or_else(|| json.error("it must be at least 1"))
}

fn read_job<'a>(json: &'a Json) -> Result<JobEntry<'a>> {
    json.only("id time grate weight family")?;
    let time = json.field("time")?.amount()?;
    if time == Decimal::ZERO {
        return Err(json.error("a pour time must be above zero"));
    }
    let weight = json.optional("weight", Json::amount)?.unwrap_or(Decimal::ONE);
    Ok(JobEntry { id: json.field("id")?.text()?, time, grate: json.field("grate")?.text()?, weight })
}

fn read_pattern(json: &Json, grates: &HashMap<&str, usize>) -> Result<(String, Vec<Vec<usize>>)> {
    let rows = json.only("id rows")?.field("rows")?.list_of(|row| row.list_of(Json::text))?;
    let known = |row: &Vec<&str>| row.iter().filter_map(|grate| grates.get(grate).copied()).collect();
    Ok((json.field("id")?.text()?.to_owned(), rows.iter().map(known).collect()))
}

/// On the chain of waits that leads to any completion, each job adds at most a heating, a gap and its pour.
fn horizon_within_range(foundry: &Foundry) -> Result<i64> {
    let mut longest_gaps = vec![foundry.pot_change_time; foundry.jobs.len()];
    for ([_, to], changeover) in foundry.changeovers.pairs() {
        longest_gaps[to] = longest_gaps[to].max(changeover.time);
    }
    let steps = foundry.jobs.iter().zip(longest_gaps).map(|(job, gap)| i128::from(foundry.oven_time + gap + job.time));
    let horizon = within_range(steps.sum())?;
    let factor = foundry.jobs.iter().map(|job| job.weight.into()).fold(foundry.jobs.len() as i128, i128::max);
    within_range(i128::from(horizon) * factor)?;
    Ok(horizon)
}
