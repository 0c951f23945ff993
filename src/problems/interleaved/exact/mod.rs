//! The exact searches: one for any objective, and faster ones for most objectives and for orders of a single operation.

mod backward;
pub mod completion;
pub mod deadlines;
pub mod due_dates;
pub mod forward;
pub mod latency;
pub mod tour;

use super::shop::Shop;
use crate::contract::Objective;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::labelling::Dominances;
use crate::problems::order_book::time_indexed::Forecast;
use crate::run::{Result, Run};

struct Choice {
    /// With more operations a beam search could neither finish nor raise the bound.
    most_operations: usize,
    /// What a beam on deadlines may cost before the linear program and before branching, in width × operations² × products.
    beam_work: [usize; 2],
    /// Where orders and products both have this many operations on average, building visits from the end leaves fewer states.
    dense: usize,
}

const CHOICE: Choice = Choice { most_operations: 3000, beam_work: [10_000_000, 300_000_000], dense: 3 };

/// Searches until the optimum is proven or a limit is reached, or only bounds an instance that is too
/// large. The run must have a schedule and a bound.
pub fn prove(shop: &Shop<'_>, forecast: &Forecast, run: &Run<Sequence>) -> Result<()> {
    let is_searched = || shop.operations() <= CHOICE.most_operations && !run.should_stop();
    let is_dense = shop.operations() >= CHOICE.dense * shop.orders().max(shop.products());
    // A stopped search has submitted all that it knows.
    let _stopped = match shop.book.objective {
        _ if shop.is_total_completion() && !is_searched() => completion::bound(shop, run),
        Objective::Makespan | Objective::MaxLateness => {
            match shop.book.objective {
                Objective::Makespan => tour::solve(shop, run)?,
                _ => branch_on_due_dates(shop, run)?,
            }
            // What the linear programs left open. Makespan is lateness with every due date at 0.
            if is_searched() { deadlines::least_lateness(shop, usize::MAX, run) } else { Ok(()) }
        }
        _ if !is_searched() => Ok(()),
        _ if latency::applies(shop, run) => latency::solve(shop, usize::MAX, true, run),
        _ if shop.is_total_completion() => completion::solve(shop, run),
        Objective::WeightedThroughput => deadlines::most_throughput(shop, run),
        _ if shop.operations() > forward::MOST_OPERATIONS => Ok(()),
        Objective::WeightedCompletion if is_dense => completion::solve(shop, run),
        _ => forward::solve(shop, Dominances::of(shop.book.objective), forecast, run),
    };
    Ok(())
}

/// Maximum lateness: the linear bounds and branching, after beams that settle books with few tight operations.
fn branch_on_due_dates(shop: &Shop<'_>, run: &Run<Sequence>) -> Result<()> {
    let beams = |work: usize| {
        let widest = work / shop.operations().pow(2) / shop.products();
        deadlines::least_lateness(shop, widest, &run.share(0.3)).unwrap_or_default();
    };
    tour::bound_lateness(shop, run)?;
    beams(CHOICE.beam_work[0]);
    let Some(program) = due_dates::bound(shop, run)? else { return Ok(()) };
    beams(CHOICE.beam_work[1]);
    program.search(run)
}
