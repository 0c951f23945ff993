//! The exact search: better multipliers, fewer allowed positions and a wider pass over subsets, in turn.

pub mod makespan;
pub mod network;
pub mod subsets;
pub mod waiting_orders;

use super::bounds::{self, Ascent, Paths};
use super::heuristic::tabu;
use super::orders::Orders;
use super::published;
use crate::contract::Objective;
use crate::methods::beam_search::Widening;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Result, Run, Stopped};

/// A narrower pass than the first would take less time than the ascent before it.
const WIDENING: Widening = Widening { first: 16, factor: 4 };

pub fn prove(orders: &Orders<'_>, run: &Run<Sequence>) -> Result<()> {
    orders.offer(&published::shortest_total_time(orders), run);
    run.raise_bound(bounds::quick(orders));
    if orders.book.objective == Objective::Makespan {
        makespan::prove(orders, run)?;
    }
    if !run.should_stop() && Paths::are_affordable(orders) {
        let widest = (run.memory_left() / 2 / subsets::bytes_per_label(orders)).clamp(WIDENING.first, 1 << 30);
        if let Ok(false) = iterated_beam_search(orders, widest, run, &|bound| run.raise_bound(bound)) {
            run.note_memory_exhausted();
        }
    }
    Ok(())
}

/// Searches with passes up to the width `widest`, tells `found` of each bound, and returns whether the last one meets the
/// run's schedule. A book that is too large for paths gets none.
pub fn iterated_beam_search(
    orders: &Orders<'_>,
    widest: usize,
    run: &Run<Sequence>,
    found: &dyn Fn(Cost),
) -> std::result::Result<bool, Stopped> {
    let Some(mut paths) = Paths::new(orders, run) else { return Ok(false) };
    let mut ascent = Ascent::new(&paths);
    let target = network::Target { orders, run, found };
    let mut refined = None;
    let (mut iterations, mut labels) = (50, 0);
    WIDENING.run(widest.max(WIDENING.first), run, |width| {
        if refined.is_none() {
            ascent.improve(&mut paths, iterations, run, found)?;
            paths.fix_by_reduced_cost(run.cutoff(), run)?;
            paths.solve(ascent.multipliers(), run)?;
            refined = network::start(&paths, ascent.multipliers(), width, &target)?;
        }
        if refined.as_mut().map_or(Ok(false), |refined| network::refine(orders, refined, width, run))? {
            return Ok(true);
        }
        let pass = match &refined {
            None => subsets::search(&paths, &|level, order, link| paths.exit_value(level, order, link), width, run)?,
            Some(refined) => network::search(&mut paths, refined, width, run)?,
        };
        let path_bound = refined.as_ref().map_or_else(|| paths.bound(), |refined| refined.network.bound());
        if let Some(mut permutation) = pass.permutation {
            tabu::descend(orders, &mut permutation, run);
            orders.offer(&permutation, run);
        }
        let bound = pass.bound.max(path_bound).min(run.cutoff());
        found(bound);
        labels += pass.labels;
        run.detail("labels", labels);
        let value = |cost: Cost| run.units().value(cost);
        run.log(format!(
            "width {width}: {} labels, {} places for orders, path bound {}, bound {}, best {}",
            pass.labels,
            paths.allowed.iter().map(Vec::len).sum::<usize>(),
            value(path_bound.min(bound)),
            value(bound),
            value(run.cutoff()),
        ));
        iterations *= 2;
        Ok(bound == run.cutoff())
    })
}
