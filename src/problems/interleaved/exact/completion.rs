//! Sums of completions: branching under the segment bound, with beam searches over operations to settle what that
//! relaxation cannot. With weights there is no segment bound, and the beam searches work alone.

use super::backward::{BackwardProgram, DualSolution};
use crate::problems::interleaved::segments::{Ascent, Multipliers, Segments, tree};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Run, Stopped};

struct Beams {
    /// Beams up to this width come before any branching. They prove small books, and improve the schedule.
    widest_at_the_root: usize,
    /// With so few operations, beams without a limit are likelier to end than the tree.
    few_operations: usize,
}

const BEAMS: Beams = Beams { widest_at_the_root: 256, few_operations: 32 };

/// The segment bound without any branching, if the instance is not too large for it.
pub fn bound(shop: &Shop<'_>, control: &Control) -> Result<(), Stopped> {
    Segments::new(shop, control).map_or(Ok(()), |segments| Ascent::new(&segments).ascend(0.01, control))
}

pub fn solve(shop: &Shop<'_>, run: &Run<Sequence>) -> Result<(), Stopped> {
    solve_with(shop, if shop.operations() <= BEAMS.few_operations { usize::MAX } else { BEAMS.widest_at_the_root }, run)
}

/// Without beam searches at the root, tests reach the tree on books small enough to enumerate.
pub fn solve_with(shop: &Shop<'_>, widest_at_the_root: usize, run: &Run<Sequence>) -> Result<(), Stopped> {
    let (backward, anywhere, raise) = (BackwardSearch::new(shop, run)?, |_, _| true, |bound| run.raise_bound(bound));
    let Some(segments) = Segments::new(shop, run) else {
        return backward.search(None, &anywhere, usize::MAX, run, raise).map(drop);
    };
    let mut ascent = Ascent::new(&segments);
    ascent.ascend(0.02, run)?;
    let duals = ascent.multipliers().map(|multipliers| (&segments, multipliers));
    let _stopped = backward.search(
        duals,
        &anywhere,
        widest_at_the_root,
        &run.share(if widest_at_the_root == usize::MAX { 0.8 } else { 0.25 }),
        raise,
    );
    tree::search(ascent, run, |multipliers: &Multipliers, widest| {
        let allows = |order: usize, position| multipliers.allows(shop.book.orders[order].operations[0], position);
        backward.search(Some((&segments, multipliers)), &allows, widest, run, drop)
    })
}

/// The dynamic program over operations, first with free bridges, which leave far fewer states.
pub struct BackwardSearch<'a> {
    shop: &'a Shop<'a>,
    bridges: Vec<bool>,
    closed: Option<Shop<'a>>,
}

impl<'a> BackwardSearch<'a> {
    pub fn new(shop: &'a Shop<'a>, run: &Run<Sequence>) -> Result<Self, Stopped> {
        let bridges = shop.bridges(run)?;
        let closed =
            (bridges.contains(&true) && shop.is_tabulated()).then(|| shop.closure(|it| shop.can_revisit(it), run));
        Ok(Self { shop, bridges, closed: closed.transpose()? })
    }

    /// Searches the schedules that `duals` bounds and whose completions `allows` admits, and tells `proved`
    /// each bound on them. Returns whether none of them beats the run's schedule by now.
    pub fn search(
        &self,
        duals: DualSolution<'_>,
        allows: &dyn Fn(usize, usize) -> bool,
        widest: usize,
        run: &Run<Sequence>,
        proved: impl Fn(Cost),
    ) -> Result<bool, Stopped> {
        if let Some(closed) = &self.closed {
            let (mut relaxed, mut best) =
                (BackwardProgram::new(closed, vec![false; closed.products()], duals, allows, run), 0);
            let is_complete = relaxed.widen(widest, run, |bound| {
                best = bound;
                proved(bound);
            })?;
            if !is_complete || best >= run.cutoff() {
                return Ok(is_complete);
            }
        }
        BackwardProgram::new(self.shop, self.bridges.clone(), duals, allows, run).widen(widest, run, proved)
    }
}
