//! A bound from groups of lots. An order's completion is the sum of the time spent before it on each
//! group, so the groups' own optima add up.

use itertools::Itertools;

use super::search::LevelSearch;
use super::{known_cost, ranked_lots};
use crate::methods::bit_set::{AnyWords, Words};
use crate::problems::job_based::lots::Lots;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run, Stopped};

/// No search gets further than this.
pub const MOST_LOTS: usize = 120;
const LOTS_A_LEVEL: usize = 5;

/// Raises the bound with ever larger groups, until the run stops or they would take minutes.
pub fn raise(lots: &Lots<'_>, run: &Run<Sequence>) {
    let ranked = ranked_lots(lots);
    // One group of all lots would be the exact search.
    let (first, second) = ranked.split_at(ranked.len() - ranked.len() / 4);
    for most_visits in (1..=12).map(|power| 8 << (2 * power)) {
        let optima = [first, second].into_iter().map(|part| sum_of_optima::<AnyWords>(lots, part, most_visits, run));
        let Ok(bound) = optima.sum() else { return };
        run.raise_bound(bound);
    }
}

/// Cuts `ranked` into groups, each as large as `most_visits` can solve.
pub(super) fn sum_of_optima<W: Words>(
    lots: &Lots<'_>,
    mut ranked: &[usize],
    most_visits: u64,
    run: &Run<Sequence>,
) -> Result<Cost, Stopped> {
    let mut sum = 0;
    while !ranked.is_empty() {
        let window = &ranked[..ranked.len().min(MOST_LOTS)];
        let sizes = (LOTS_A_LEVEL..window.len()).step_by(LOTS_A_LEVEL).chain([window.len()]).collect_vec();
        let mut search = LevelSearch::<W>::new(lots, window, &sizes, most_visits.max(1 << LOTS_A_LEVEL), run);
        let solved = sizes.iter().enumerate().map_while(|(level, &size)| {
            run.poll().ok()?;
            Some((size, search.solve(level, known_cost(lots, &window[..size], run) + 1).ok()?))
        });
        let (size, optimum) = solved.last().ok_or(Stopped)?;
        (sum, ranked) = (sum + optimum, &ranked[size..]);
    }
    Ok(sum)
}
