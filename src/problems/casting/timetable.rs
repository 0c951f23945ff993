//! A casting schedule as a table with a row a job, and as an overview of its jobs.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::checker;
use super::data::{Foundry, Schedule};
use crate::contract::{Delivery, Entry, Overview, Timetable};
use crate::run::{Cost, Number};

/// In the order of unloading. Batches count on each oven, and pots on each furnace.
pub fn timetable<'a>(foundry: &'a Foundry, schedule: &Schedule) -> Timetable<'a> {
    let times = checker::times(foundry, schedule);
    let counted = |index: usize| Entry::Number(Number::from(index as i64 + 1));
    let mut rows: Vec<Vec<Entry<'a>>> = foundry.jobs.iter().map(|job| vec![Entry::Id(&job.id)]).collect();
    let mut batches_so_far = FxHashMap::default();
    for batch in &schedule.batches {
        let number = *batches_so_far.entry(batch.oven).and_modify(|count| *count += 1).or_insert(0);
        let pattern = Entry::Id(&foundry.patterns[batch.pattern].id);
        for (row, job) in with_places(&batch.rows) {
            rows[job].extend([counted(batch.oven), counted(number), pattern, counted(row)]);
        }
    }
    for (furnace, pots) in schedule.furnaces.iter().enumerate() {
        for (pot, job) in with_places(pots) {
            rows[job].extend([counted(furnace), counted(pot)]);
            let moments = [times.available[job], times.unload[job], times.end[job]];
            rows[job].extend(moments.map(|ticks| Entry::Number(foundry.units.time.number(ticks))));
        }
    }
    let rows = rows.into_iter().zip(times.unload).sorted_by_key(|&(_, unload)| unload).map(|(row, _)| row);
    let columns = "job oven batch pattern row furnace pot available start end";
    Timetable { columns: columns.split(' ').collect(), rows: Box::new(rows) }
}

/// Washes and changes of pot count as setups.
pub fn overview<'a>(foundry: &'a Foundry, schedule: &Schedule) -> Overview<'a> {
    let (ends, tick) = (checker::times(foundry, schedule).end, foundry.units.time);
    let neighbours = schedule.furnaces.iter().flat_map(|pots| with_places(pots).tuple_windows());
    let gaps = neighbours.map(|((pot, job), (next_pot, next))| {
        let change = if pot == next_pot { 0 } else { foundry.pot_change_time };
        foundry.changeovers.between(job, next).time.max(change)
    });
    let setups: Vec<Cost> = gaps.filter(|&gap| gap > 0).collect();
    let weight_tick = foundry.units.value.size().checked_div(tick.size());
    let deliveries = foundry.jobs.iter().zip(ends).map(|(job, end)| Delivery {
        id: &job.id,
        completion: tick.number(end),
        due: None,
        due_date: None,
        release: None,
        deadline: None,
        weight: weight_tick.and_then(|tick| tick.checked_mul(job.weight.into())).expect("the weight was in the file"),
    });
    Overview {
        noun: "job",
        deliveries: deliveries.collect(),
        setups: setups.len(),
        setup_time: tick.number(setups.iter().sum()),
    }
}

/// Each job with the place of its list.
fn with_places(lists: &[Vec<usize>]) -> impl Iterator<Item = (usize, usize)> {
    lists.iter().enumerate().flat_map(|(place, jobs)| jobs.iter().map(move |&job| (place, job)))
}
