//! The first multipliers, from the slices of a machine on which each job takes its typical time.

use itertools::Itertools;

use super::Task;
use super::cells::Cells;
use super::multipliers::{Group, Multipliers};
use crate::methods::delay_cost::DelayCost;
use crate::methods::slices::{self, Event, Program, SCALE, Slices};
use crate::run::{Control, Cost};

/// Two grids of slices are as close as typical times can be.
pub const ROUNDS: usize = 2 * slices::Tuning::DEFAULT.rounds_a_grid;
/// Every job starts with this much of each slice, before the shares are scaled to the whole.
const LEAST_SHARE: f64 = 0.02;
/// A prize is the least that its job pays at so many times.
const SAMPLES: Cost = 64;

/// Event `g` is the end of group `g`, row `j` ties job `j` to its group, and the last row is the machine.
pub fn slices(task: &Task, costs: &[DelayCost], control: &Control) -> Option<Slices> {
    let (mut program, latest) = (Program::new(task.horizon), 2 * task.horizon);
    costs.iter().for_each(|&cost| _ = program.add_event(Event { earliest: 0, latest, cost }));
    let mut stays = Vec::new();
    for (&group, &time, &(end, deadline)) in itertools::izip!(&task.groups, &task.typical_times, &task.ends) {
        program.events[group].latest = deadline.unwrap_or(latest);
        let start = program.add_event(Event { earliest: (end - time).max(0), latest, cost: DelayCost::default() });
        program.add_precedence((start, time), group);
        stays.push([(start, 0), (start, time)]);
    }
    program.add_machines(1, 0, stays);
    Slices::new(program, slices::Tuning::DEFAULT, control)
}

/// Sets `point` and the `groups`' means from the solved `slices`.
pub fn adopt(
    slices: &Slices,
    task: &Task,
    cells: Cells,
    leads: &[usize],
    groups: &mut [Group],
    point: &mut Multipliers,
) {
    let Some(prices) = slices.prices() else { return };
    let price = |row: usize, from: Cost, to: Cost| {
        (prices.tariffs[row].from(from) - prices.tariffs[row].from(to)) as f64 / SCALE as f64
    };
    for (index, Group { jobs, stairs, passed }) in groups.iter_mut().enumerate() {
        for slice in 0..passed.len() {
            let time = |slice: usize| cells.earliest_time(stairs.first + ((slice as Cost) << stairs.shift));
            // A jump is priced within the slice of time that it opens.
            let (from, to) = (time(slice.max(1) - 1), time(slice.max(1)));
            let floor = LEAST_SHARE * (stairs.rise + stairs.jump * f64::from(slice == 0)) + f64::MIN_POSITIVE;
            let claims = jobs.iter().map(|&job| price(job, from, to) + floor).collect_vec();
            let total: f64 = claims.iter().sum();
            jobs.iter().zip(claims).for_each(|(&job, claim)| point.shares[job][slice] = (claim / total) as f32);
        }
        for chance in [0.1, 0.3, 0.5, 0.7, 0.9] {
            let parts = stairs.parts_before(slices.quantile(index, chance) / cells.width);
            passed.iter_mut().zip(parts).for_each(|(mean, part)| *mean += part / 5.0);
        }
        for &job in jobs.iter() {
            let (time, costs) =
                (task.typical_times[job], std::iter::once(stairs.jump).chain(std::iter::repeat(stairs.rise)));
            let paid = |end: Cost| {
                let parts = stairs.parts_before(end / cells.width - leads[job] as Cost).zip(&point.shares[job]);
                let own: f64 =
                    parts.zip(costs.clone()).map(|((part, share), cost)| f64::from(part * share) * cost).sum();
                own + price(task.groups.len(), end - time, end)
            };
            let ends = (0..SAMPLES)
                .map(|sample| (task.horizon / SAMPLES * sample).max(time).max(task.ends[job].0))
                .map(|end| end.min(task.ends[job].1.unwrap_or(end)));
            point.prizes[job] = ends.map(paid).fold(f64::MAX, f64::min);
        }
    }
}
