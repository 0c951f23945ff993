//! Sublimation of the time-indexed networks, from the smallest to the strongest.

use itertools::Itertools;

use super::jobs::Jobs;
use super::time_indexed::Rounded;
use crate::methods::sublimation::{Network, Sublimation};
use crate::run::{Control, Stopped};

struct NetworkSizes {
    /// The most pairs of a job and a period.
    most_nodes: usize,
    /// The most arcs of a first network with changeovers.
    most_arcs: usize,
    /// Few jobs are searched sooner by their subsets than by many periods.
    periods_for_each_pair: usize,
    /// With changeovers, a network with this many times fewer periods comes first.
    coarsening: usize,
}

const NETWORKS: NetworkSizes =
    NetworkSizes { most_nodes: 2_000_000, most_arcs: 40_000_000, periods_for_each_pair: 30, coarsening: 5 };

/// The most periods that are worth their time and fit in memory.
pub fn most_periods(jobs: &Jobs, control: &Control) -> usize {
    let nodes = NETWORKS.most_nodes.min(control.memory_left() / 3 / Network::bytes_for(1, 2));
    (nodes / jobs.count()).min(NETWORKS.periods_for_each_pair * jobs.count().pow(2))
}

/// Raises the bound with at most so many `periods`, and tells `found` of schedules. `start` is the best
/// permutation so far. Whatever it returns, the gap may still be open.
pub fn search(
    jobs: &Jobs,
    periods: usize,
    start: &[usize],
    control: &Control,
    found: &dyn Fn(&[usize]),
) -> Result<(), Stopped> {
    let count = jobs.count();
    let Some(rounded) = Rounded::new(jobs, periods, start, control, found) else { return Ok(()) };
    let mut search =
        Sublimation::new(rounded.network_without_changeovers()?, multipliers_of(jobs, start), &rounded, control)?;
    if !jobs.has_changeovers {
        let fits = search.restrict_pairs(|time, first, second| rounded.may_follow(time as usize, first, second))?;
        return if fits { search.finish() } else { Ok(()) };
    }
    let mut multipliers = std::mem::take(&mut search.multipliers);
    drop(search);
    let fitting = control.memory_left() / 2 / Network::bytes_for(count, count.pow(2));
    let periods = periods.min(NETWORKS.most_arcs / count.pow(2)).min(fitting);
    let Some(rounded) = Rounded::new(jobs, periods, start, control, found) else { return Ok(()) };
    // Far fewer arcs give nearly the same multipliers, and with those most arcs can be removed at once.
    if let Some(coarse) = Rounded::new(jobs, rounded.horizon() / NETWORKS.coarsening, start, control, found)
        && let Ok(search) = Sublimation::new(coarse.network_with_changeovers()?, multipliers.clone(), &coarse, control)
    {
        multipliers = search.multipliers;
    }
    Sublimation::new(rounded.network_with_changeovers()?, multipliers, &rounded, control)?.finish()
}

/// Multipliers under which the jobs like their places in `permutation`: a job's own cost, and its
/// duration at the value of time, which is what a delay costs the later jobs for each tick of theirs.
fn multipliers_of(jobs: &Jobs, permutation: &[usize]) -> Vec<f64> {
    let (mut multipliers, mut later_slope) = (vec![0.0; jobs.count()], 0.0);
    for (job, time) in jobs.completions(permutation).collect_vec().into_iter().rev() {
        let (cost, slope) = (jobs.cost(job, time), (jobs.cost(job, time + 1) - jobs.cost(job, time)) as f64);
        multipliers[job] = cost as f64 + later_slope * jobs.shortest(job) as f64;
        later_slope += slope;
    }
    multipliers
}
