//! A layered recursion over sets of operations, as a beam whose width grows until nothing is dropped.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::run::{Control, Cost, Stopped};

/// A set of small numbers, which needs no allocation up to 128.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits(SmallVec<[u64; 2]>);

impl Bits {
    pub fn empty(capacity: usize) -> Self {
        Self(SmallVec::from_elem(0, capacity.div_ceil(64)))
    }

    pub fn has(&self, item: usize) -> bool {
        self.0[item / 64] >> (item % 64) & 1 == 1
    }

    pub fn toggle(&mut self, item: usize) {
        self.0[item / 64] ^= 1 << (item % 64);
    }
}

/// A state reached, with the number of operations placed so far.
pub struct Step<S> {
    pub state: S,
    pub layer: usize,
    /// Of two ways to a state, that with the lower value is as good.
    pub value: Cost,
    /// No schedule through this step costs less; exact for a last step.
    pub estimate: Cost,
    pub is_last: bool,
}

pub type Visitor<'a, S> = dyn FnMut(Step<S>) -> Result<(), Stopped> + 'a;

pub trait Recursion {
    type State: Clone + Eq + Hash;

    fn root(&self) -> Self::State;

    /// Hands over each step from `state`, always to a later layer.
    fn expand(
        &mut self,
        state: &Self::State,
        layer: usize,
        value: Cost,
        visit: &mut Visitor<'_, Self::State>,
    ) -> Result<(), Stopped>;
}

pub struct Swept<S> {
    /// The states of the best path found, from the root.
    pub path: Option<Vec<S>>,
    /// No path costs less.
    pub bound: Cost,
    /// Whether the width dropped nothing that could beat the result.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
struct Label {
    value: Cost,
    estimate: Cost,
    parent: usize,
}

struct Layer<S> {
    labels: FxHashMap<S, Label>,
    /// The least estimate that was dropped here.
    dropped: Cost,
}

impl<S> Layer<S> {
    /// Keeps `width` labels with the least estimates.
    fn narrow(&mut self, width: usize) {
        if self.labels.len() > width {
            let mut estimates: Vec<Cost> = self.labels.values().map(|label| label.estimate).collect();
            let (kept, &mut dropped, _) = estimates.select_nth_unstable(width);
            let mut ties = kept.iter().filter(|&&estimate| estimate == dropped).count();
            let mut is_tie_kept = || ties.checked_sub(1).inspect(|&left| ties = left).is_some();
            self.labels.retain(|_, label| label.estimate < dropped || (label.estimate == dropped && is_tie_kept()));
            self.dropped = self.dropped.min(dropped);
        }
    }
}

/// Looks for the best path that costs less than `limit`, through `width` states a layer. It also stops,
/// and tells the run, when memory is short.
pub fn sweep<R: Recursion>(
    recursion: &mut R,
    operations: usize,
    width: usize,
    mut limit: Cost,
    control: &Control,
) -> Result<Swept<R::State>, Stopped> {
    // Tables and lists grow by doubling, and states may have two bits an operation on the heap.
    let bytes = 3 * size_of::<(R::State, Label)>() + operations / 4;
    let mut room = if width * operations < 4096 { usize::MAX } else { control.memory_left() / bytes };
    let mut layers: Vec<_> =
        (0..=operations).map(|_| Layer { labels: FxHashMap::default(), dropped: Cost::MAX }).collect();
    layers[0].labels.insert(recursion.root(), Label { value: 0, estimate: Cost::MIN, parent: usize::MAX });
    let (mut expanded, mut best, mut work) = (Vec::new(), None, 0);
    for layer in 0..=operations {
        layers[layer].narrow(width);
        for (state, label) in std::mem::take(&mut layers[layer].labels) {
            if label.estimate >= limit {
                continue;
            }
            let parent = expanded.len();
            recursion.expand(&state, layer, label.value, &mut |step| {
                work += operations;
                if work > 2000 {
                    work = 0;
                    control.poll()?;
                }
                let (target, estimate) = (&mut layers[step.layer], step.estimate);
                if step.is_last && step.estimate < limit {
                    (limit, best) = (step.estimate, Some((step.state, parent)));
                } else if estimate < limit.min(target.dropped) {
                    let (new, before) = (Label { value: step.value, estimate, parent }, target.labels.len());
                    let known = target.labels.entry(step.state).or_insert(new);
                    if new.value < known.value {
                        *known = new;
                    }
                    if target.labels.len() > 2 * width {
                        target.narrow(width);
                    }
                    let Some(left) = room.saturating_add(before).checked_sub(target.labels.len()) else {
                        control.note_memory_exhausted();
                        return Err(Stopped);
                    };
                    room = left;
                }
                Ok(())
            })?;
            expanded.push((state, label.parent));
        }
    }
    let path = best.map(|last| {
        let steps = std::iter::successors(Some(&last), |step| expanded.get(step.1));
        steps.map(|step| step.0.clone()).collect::<Vec<_>>().into_iter().rev().collect()
    });
    let bound = layers.iter().map(|layer| layer.dropped).fold(limit, Cost::min);
    Ok(Swept { path, bound, is_complete: bound == limit })
}
