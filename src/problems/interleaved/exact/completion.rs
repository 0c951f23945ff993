//! Total completion: branching under the segment bound, with sweeps over operations to settle what that
//! relaxation cannot.

use super::tails::{Guide, Tails};
use crate::problems::interleaved::segments::{Ascent, Prices, Segments, tree};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Run, Stopped};

/// Sweeps up to this width come before any branching. They prove small books, and improve the schedule.
const WIDEST_AT_THE_ROOT: usize = 256;
/// With so few operations, sweeps without a limit are likelier to end than the tree.
const FEW_OPERATIONS: usize = 32;

/// The segment bound without any branching, if the instance is not too large for it.
pub fn bound(shop: &Shop<'_>, control: &Control) -> Result<(), Stopped> {
    Segments::new(shop, control).map_or(Ok(()), |segments| Ascent::new(&segments).climb(0.01, control))
}

pub fn solve(shop: &Shop<'_>, run: &Run<Sequence>) -> Result<(), Stopped> {
    solve_with(shop, if shop.operations() <= FEW_OPERATIONS { usize::MAX } else { WIDEST_AT_THE_ROOT }, run)
}

/// Without sweeps at the root, tests reach the tree on books small enough to enumerate.
pub fn solve_with(shop: &Shop<'_>, widest_at_the_root: usize, run: &Run<Sequence>) -> Result<(), Stopped> {
    let (sweeps, anywhere, raise) = (Sweeps::new(shop, run)?, |_, _| true, |bound| run.raise_bound(bound));
    let Some(segments) = Segments::new(shop, run) else {
        return sweeps.search(None, &anywhere, usize::MAX, run, raise).map(drop);
    };
    let mut ascent = Ascent::new(&segments);
    ascent.climb(0.02, run)?;
    let guide = ascent.prices().map(|prices| (&segments, prices));
    let _stopped = sweeps.search(
        guide,
        &anywhere,
        widest_at_the_root,
        &run.share(if widest_at_the_root == usize::MAX { 0.8 } else { 0.25 }),
        raise,
    );
    tree::search(ascent, run, |prices: &Prices, widest| {
        let allows = |order: usize, position| prices.allows(shop.book.orders[order].operations[0], position);
        sweeps.search(Some((&segments, prices)), &allows, widest, run, drop)
    })
}

/// The recursion over operations, first with free bridges, which leave far fewer states.
pub struct Sweeps<'a> {
    shop: &'a Shop<'a>,
    bridges: Vec<bool>,
    closed: Option<Shop<'a>>,
}

impl<'a> Sweeps<'a> {
    pub fn new(shop: &'a Shop<'a>, run: &Run<Sequence>) -> Result<Self, Stopped> {
        let bridges = shop.bridges(run)?;
        let closed =
            (bridges.contains(&true) && shop.is_tabulated()).then(|| shop.closure(|it| shop.can_revisit(it), run));
        Ok(Self { shop, bridges, closed: closed.transpose()? })
    }

    /// Searches the schedules that `guide` bounds and whose completions `allows` admits, and tells `proved`
    /// each bound on them. Returns whether none of them beats the run's schedule by now.
    pub fn search(
        &self,
        guide: Guide<'_>,
        allows: &dyn Fn(usize, usize) -> bool,
        widest: usize,
        run: &Run<Sequence>,
        proved: impl Fn(Cost),
    ) -> Result<bool, Stopped> {
        if let Some(closed) = &self.closed {
            let (mut relaxed, mut best) = (Tails::new(closed, vec![false; closed.products()], guide, allows, run), 0);
            let is_complete = relaxed.widen(widest, run, |bound| {
                best = bound;
                proved(bound);
            })?;
            if !is_complete || best >= run.cutoff() {
                return Ok(is_complete);
            }
        }
        Tails::new(self.shop, self.bridges.clone(), guide, allows, run).widen(widest, run, proved)
    }
}
