//! Beam search on a layered dynamic program, in passes of growing width. The least estimate that a pass drops bounds the
//! optimum, and a pass that drops nothing is exact.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pareto::ParetoFront;
use crate::run::{Control, Cost, Stopped};

/// What tells two ways to one state apart.
pub trait Label: Copy {
    /// Whether it can go on in every way that `other` can, at no higher cost.
    fn dominates(&self, other: &Self) -> bool;
}

impl Label for Cost {
    fn dominates(&self, other: &Self) -> bool {
        self <= other
    }
}

/// A state reached, with its layer, such as the number of operations placed so far.
pub struct Step<S, L = Cost> {
    pub state: S,
    pub layer: usize,
    pub label: L,
    /// No schedule through this step costs less; exact for a last step.
    pub estimate: Cost,
    pub is_last: bool,
}

pub type Visitor<'a, S, L = Cost> = dyn FnMut(Step<S, L>) -> Result<(), Stopped> + 'a;

pub trait DynamicProgram {
    type State: Clone + Eq + Hash;
    type Label: Label;
    /// What a path remembers of each step.
    type Record;

    /// Whether good estimates are so dear that they wait for [`Self::estimate_late`].
    const ESTIMATES_LATE: bool = false;

    /// The last layer.
    fn depth(&self) -> usize;

    /// Hands over each step from `state`, always to a later layer.
    fn expand(
        &mut self,
        state: &Self::State,
        layer: usize,
        label: Self::Label,
        visit: &mut Visitor<'_, Self::State, Self::Label>,
    ) -> Result<(), Stopped>;

    /// For a label that no other in its layer dominates: its estimate, and the rank by which the width keeps it.
    fn estimate_late(&mut self, _: &Self::State, _: &mut Self::Label) -> (Cost, Rank) {
        unreachable!("the program's steps carry their estimates")
    }

    fn record(state: Self::State, label: Self::Label) -> Self::Record;
}

pub type Rank = (Cost, Cost);

pub struct Pass<R> {
    /// The best path found, from the root.
    pub path: Option<Vec<R>>,
    /// No path costs less.
    pub bound: Cost,
    /// Whether the width dropped nothing that could beat the result.
    pub is_complete: bool,
    /// Those that were expanded.
    pub labels: usize,
}

/// The widths of successive passes.
#[derive(Clone, Copy)]
pub struct Widening {
    pub first: usize,
    /// With 4, all earlier passes together take a third of the last one's time.
    pub factor: usize,
}

impl Widening {
    /// Calls `pass` with ever larger widths up to `widest`, until it says that it has settled the problem. Returns that.
    pub fn run(
        self,
        widest: usize,
        control: &Control,
        mut pass: impl FnMut(usize) -> Result<bool, Stopped>,
    ) -> Result<bool, Stopped> {
        let wider = |&width: &usize| (width < widest).then(|| width.saturating_mul(self.factor).min(widest));
        for width in std::iter::successors(Some(self.first).filter(|&first| first <= widest), wider) {
            control.poll()?;
            if pass(width)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[derive(Clone, Copy)]
struct Entry<L> {
    label: L,
    estimate: Cost,
    /// The index of the record of the label that it came from.
    parent: usize,
}

struct Layer<S, L> {
    fronts: FxHashMap<S, SmallVec<[Entry<L>; 1]>>,
    count: usize,
    /// The least estimate that was dropped here.
    dropped: Cost,
}

impl<S, L> Layer<S, L> {
    /// Keeps `width` labels with the least estimates.
    fn narrow(&mut self, width: usize) {
        let mut estimates: Vec<Cost> = self.fronts.values().flatten().map(|entry| entry.estimate).collect();
        let (kept, &mut dropped, _) = estimates.select_nth_unstable(width);
        let mut ties = kept.iter().filter(|&&estimate| estimate == dropped).count();
        let mut is_tie_kept = || ties.checked_sub(1).inspect(|&left| ties = left).is_some();
        self.fronts.retain(|_, front| {
            front.retain(|entry| entry.estimate < dropped || (entry.estimate == dropped && is_tie_kept()));
            !front.is_empty()
        });
        (self.count, self.dropped) = (width, self.dropped.min(dropped));
    }
}

/// Looks for the best path from `root` that costs less than `limit`, which may fall meanwhile, through `width` labels in
/// each layer. It also stops, and tells the run, when memory is short.
pub fn beam_search<P: DynamicProgram>(
    program: &mut P,
    root: (P::State, P::Label),
    width: usize,
    limit: impl Fn() -> Cost,
    control: &Control,
) -> Result<Pass<P::Record>, Stopped> {
    let depth = program.depth();
    // Tables and lists grow by doubling, and states may have two bits a layer on the heap.
    let waiting_bytes = 4 * size_of::<(P::State, Entry<P::Label>)>() + depth / 4;
    let record_bytes =
        3 * size_of::<(P::Record, usize)>() + usize::from(std::mem::needs_drop::<P::Record>()) * depth / 4;
    let room = if width.saturating_mul(depth) < 4096 { usize::MAX } else { control.memory_left() };
    let mut layers: Vec<_> =
        (0..=depth).map(|_| Layer { fronts: FxHashMap::default(), count: 0, dropped: Cost::MAX }).collect();
    layers[0].fronts.insert(root.0, [Entry { label: root.1, estimate: Cost::MIN, parent: usize::MAX }].into());
    let (mut records, mut best, mut least, mut waiting, mut work) = (Vec::new(), None, Cost::MAX, 0, 0);
    let mut pace = || {
        work = if work > 2000 { 0 } else { work + depth + 1 };
        if work == 0 { control.poll() } else { Ok(()) }
    };
    for layer in 0..=depth {
        let mut kept = Vec::new();
        for (state, front) in std::mem::take(&mut layers[layer].fronts) {
            for (mut entry, state) in front.iter().copied().zip(std::iter::repeat_n(state, front.len())) {
                let mut rank = (entry.estimate, 0);
                if P::ESTIMATES_LATE {
                    pace()?;
                    (entry.estimate, rank) = program.estimate_late(&state, &mut entry.label);
                }
                kept.extend((entry.estimate < least.min(limit())).then_some((rank, state, entry)));
            }
        }
        if kept.len() > width {
            kept.select_nth_unstable_by_key(width, |&(rank, ..)| rank);
            layers[layer].dropped = kept.drain(width..).map(|it| it.2.estimate).fold(layers[layer].dropped, Cost::min);
        }
        for (_, state, entry) in kept {
            least = least.min(limit());
            if entry.estimate >= least {
                continue;
            }
            let parent = records.len();
            program.expand(&state, layer, entry.label, &mut |Step { state, layer, label, estimate, is_last }| {
                pace()?;
                let target = &mut layers[layer];
                if is_last && estimate < least {
                    (least, best) = (estimate, Some((P::record(state, label), parent)));
                } else if estimate < least.min(target.dropped) {
                    let (front, before) = (target.fronts.entry(state).or_default(), target.count);
                    target.count -= front.len();
                    front.insert_undominated(Entry { label, estimate, parent }, |a, b| a.label.dominates(&b.label));
                    target.count += front.len();
                    if !P::ESTIMATES_LATE && target.count / 2 > width {
                        target.narrow(width);
                    }
                    waiting = waiting + target.count - before;
                    if waiting * waiting_bytes + parent * record_bytes > room {
                        return Err(control.out_of_memory());
                    }
                }
                Ok(())
            })?;
            records.push((P::record(state, entry.label), entry.parent));
        }
        waiting -= layers[layer].count;
    }
    let labels = records.len();
    // A parent's record comes before its child's.
    let path = best.map(|last| {
        let parent_of = |&(_, parent): &(_, usize)| (parent < records.len()).then(|| records.swap_remove(parent));
        let mut path: Vec<_> = std::iter::successors(Some(last), parent_of).map(|(record, _)| record).collect();
        path.reverse();
        path
    });
    least = least.min(limit());
    let bound = layers.iter().map(|layer| layer.dropped).fold(least, Cost::min);
    Ok(Pass { path, bound, is_complete: bound == least, labels })
}
