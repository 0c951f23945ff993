//! The exact search: passes of branch and bound, each of which rules out all costs below a target.
//!
//! A low target keeps the graph of stages small whatever the incumbent, and each pass raises the bound.

mod graph;
mod groups;
pub mod operations;
mod search;
mod stages;

pub use stages::Stages;

use super::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::WorkBudget;
use crate::run::{Run, Stopped};
use search::{Arrangements, LotSearch};

/// The search recurses once a lot, so more lots than this get only the bound of the stages.
const MOST_LOTS: usize = 10_000;

/// Works until the optimum is proven or a limit is reached. The run must have a schedule.
pub fn prove(shop: &Shop<'_>, run: &Run<Sequence>) -> Result<(), Stopped> {
    let (mut stages, mut nodes) = (Stages::new(shop, run), 0);
    let outcome = raise_targets(shop, &mut stages, &mut nodes, run);
    run.detail("stages", stages.count());
    run.detail("nodes", nodes);
    outcome
}

fn raise_targets(
    shop: &Shop<'_>,
    stages: &mut Stages<'_>,
    nodes: &mut u64,
    run: &Run<Sequence>,
) -> Result<(), Stopped> {
    let (budget, mut arrangements) = (&WorkBudget::new(run, u64::MAX), Arrangements::default());
    let mut proven = stages.shortest_path(budget)?;
    // The next target lies `stride` above what is proven.
    let (mut stride, mut last_work) = (1 + proven / 4096, 0);
    while proven < run.cutoff() && shop.lots.len() <= MOST_LOTS {
        // A target just short of the incumbent would only be followed by the same work again.
        let target = if run.cutoff() - proven <= stride + stride / 2 { run.cutoff() } else { proven + stride };
        let spent = budget.spent();
        let graph = stages.graph_below(target, budget)?;
        LotSearch::new(shop, &graph, run, target, &mut arrangements, nodes).explore(budget)?;
        proven = target.min(run.cutoff());
        run.raise_bound(proven);
        run.log(format!("none below {}: {} steps, {nodes} nodes", run.units().value(proven), graph.steps.len()));
        // Aim at passes that each take several times the one before.
        let work = budget.spent() - spent;
        if work < 3 * last_work {
            stride = stride.saturating_mul(2).min(run.cutoff());
        } else if work > 12 * last_work && last_work > 1_000_000 {
            stride -= stride / 3;
        }
        last_work = work;
    }
    Ok(())
}
