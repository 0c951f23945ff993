//! One pass: depth-first branch and bound that appends a lot at a time.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{Graph, Live, Narrower, Node};
use crate::methods::pareto::ParetoFront;
use crate::problems::flow_shop::shop::Shop;
use crate::problems::flow_shop::sublots::{Arrangement, Entry, Label, best_arrangements};
use crate::problems::order_book::Sequence;
use crate::run::WorkBudget;
use crate::run::{Cost, Run, Stopped};

/// Sublot orders of which none dominates another.
type Front = Arc<[Arrangement]>;

/// The sublot sequences found so far, by lot and entry, with the cost limit that they were found for.
#[derive(Default)]
pub struct Arrangements {
    found: FxHashMap<(usize, Entry), (Cost, Front)>,
    bytes: usize,
}

impl Arrangements {
    const MOST_BYTES: usize = 16 << 20;

    fn get(
        &mut self,
        shop: &Shop<'_>,
        key: (usize, Entry),
        cost_limit: Cost,
        budget: &WorkBudget,
    ) -> Result<Front, Stopped> {
        if let Some((_, front)) = self.found.get(&key).filter(|(covered, _)| *covered >= cost_limit) {
            return Ok(front.clone());
        }
        if self.bytes > Self::MOST_BYTES {
            *self = Self::default();
        }
        let lot = &shop.lots[key.0];
        let front: Front = best_arrangements(lot, &key.1, cost_limit, budget)?.into();
        self.bytes += 200 + (front.len() + 1) * (60 + 8 * lot.sublots.len());
        self.found.insert(key, (cost_limit, front.clone()));
        Ok(front)
    }
}

pub struct LotSearch<'a> {
    shop: &'a Shop<'a>,
    graph: &'a Graph,
    run: &'a Run<Sequence>,
    target: Cost,
    arrangements: &'a mut Arrangements,
    nodes: &'a mut u64,
    narrower: Narrower<'a>,
    by_run_in: Vec<usize>,
    placed: FixedBitSet,
    /// By order, how many of its lots are not placed.
    missing: Vec<usize>,
    sequence: Sequence,
    /// By the lots placed, the nodes that were explored: their labels and `next_lot`.
    explored: FxHashMap<FixedBitSet, SmallVec<[(Label, usize); 1]>>,
    /// Bytes left for `explored`, and for the live steps of the nodes on the path.
    table_room: usize,
    path_room: usize,
}

impl<'a> LotSearch<'a> {
    pub fn new(
        shop: &'a Shop<'a>,
        graph: &'a Graph,
        run: &'a Run<Sequence>,
        target: Cost,
        arrangements: &'a mut Arrangements,
        nodes: &'a mut u64,
    ) -> Self {
        let room = run.memory_left() / 3;
        Self {
            shop,
            graph,
            run,
            target,
            arrangements,
            nodes,
            narrower: Narrower::new(shop, graph),
            by_run_in: (0..shop.lots.len()).sorted_by_key(|&lot| shop.lots[lot].run_in()).collect(),
            placed: FixedBitSet::with_capacity(shop.lots.len()),
            missing: shop.orders.iter().map(Vec::len).collect(),
            sequence: Vec::new(),
            explored: FxHashMap::default(),
            table_room: room,
            path_room: room,
        }
    }

    /// Offers the best schedule that costs less than the target, if there is one.
    pub fn explore(&mut self, budget: &WorkBudget) -> Result<(), Stopped> {
        let all = (0..self.graph.steps.len()).map(|step| Live { step, cost: 0, after: 0 }).collect_vec();
        if all.is_empty() { Ok(()) } else { self.visit(Node::default(), &all, budget) }
    }

    fn target(&self) -> Cost {
        self.target.min(self.run.cutoff())
    }

    fn visit(&mut self, mut node: Node, inherited: &[Live], budget: &WorkBudget) -> Result<(), Stopped> {
        let Some(&soonest) = self.by_run_in.iter().find(|&&lot| !self.placed[lot]) else {
            if node.cost < self.target() {
                self.run.offer(self.sequence.clone());
            }
            return Ok(());
        };
        // Machine 2 waits for the next lot anyway, so all shorter lags are alike.
        node.lag = node.lag.max(self.shop.lots[soonest].run_in());
        if self.is_dominated(node) {
            return Ok(());
        }
        let live = self.narrower.narrow(node, &self.placed, inherited, self.target());
        budget.spend(30 + std::mem::take(&mut self.narrower.work))?;
        if live.is_empty() {
            return Ok(());
        }
        *self.nodes += 1;
        let bytes = live.capacity() * size_of::<Live>();
        self.path_room = self.path_room.checked_sub(bytes).ok_or_else(|| budget.control.out_of_memory())?;
        self.branch(node, &live, budget)?;
        self.path_room += bytes;
        self.remember(node);
        Ok(())
    }

    fn branch(&mut self, node: Node, live: &[Live], budget: &WorkBudget) -> Result<(), Stopped> {
        let graph = self.graph;
        // A lot that finishes no order must not pass over one that every next step needs first.
        let mut last_lot = 0;
        for &first in live.iter().filter(|it| graph.steps[it.step].from == node.stage) {
            let step = &graph.steps[first.step];
            let needed = graph.stages[step.to].lots.iter().find(|&&lot| lot != step.lot && !self.placed[lot]).copied();
            last_lot = last_lot.max(needed.unwrap_or(self.shop.lots.len() - 1));
            if needed.is_none() && self.finishing_in(step.lot) == step.finishers.places.len() {
                self.append_finishing(node, first, live, budget)?;
            }
        }
        for index in node.next_lot..=last_lot {
            if !self.placed[index] && self.finishing_in(index) == 0 {
                let lot = &self.shop.lots[index];
                let (clock, lag) = (node.clock + lot.span.first, lot.span.lag_after(node.lag));
                self.append(
                    index,
                    lot.fastest_sequence(),
                    Node { clock, lag, next_lot: index + 1, ..node },
                    live,
                    budget,
                )?;
            }
        }
        Ok(())
    }

    /// Takes the step `first` now, in each sublot sequence that may pay.
    fn append_finishing(&mut self, node: Node, first: Live, live: &[Live], budget: &WorkBudget) -> Result<(), Stopped> {
        let step = &self.graph.steps[first.step];
        let (length, spent) = (self.shop.lots[step.lot].span.first, node.cost + step.finishers.weight * node.clock);
        let lag = node.lag.max(self.shop.lots[step.lot].run_in());
        let entry = Entry { lag, finishers: step.finishers.clone(), waiting: self.graph.stages[step.to].waiting };
        let cost_limit = self.target() - spent - first.after;
        for Arrangement { label, places } in
            self.arrangements.get(self.shop, (step.lot, entry), cost_limit, budget)?.iter()
        {
            let (clock, lag, cost) = (node.clock + length, label.end - length, spent + label.cost);
            self.append(
                step.lot,
                places.iter().copied(),
                Node { stage: step.to, clock, lag, cost, next_lot: 0 },
                live,
                budget,
            )?;
        }
        Ok(())
    }

    fn append(
        &mut self,
        lot: usize,
        places: impl Iterator<Item = usize>,
        child: Node,
        live: &[Live],
        budget: &WorkBudget,
    ) -> Result<(), Stopped> {
        let sublots = &self.shop.lots[lot].sublots;
        self.placed.insert(lot);
        sublots.iter().for_each(|sublot| self.missing[sublot.order] -= 1);
        self.sequence.extend(self.shop.operations(lot, places));
        self.visit(child, live, budget)?;
        self.sequence.truncate(self.sequence.len() - sublots.len());
        sublots.iter().for_each(|sublot| self.missing[sublot.order] += 1);
        self.placed.remove(lot);
        Ok(())
    }

    /// How many orders `lot` would finish if it ran next.
    fn finishing_in(&self, lot: usize) -> usize {
        self.shop.lots[lot].sublots.iter().filter(|sublot| self.missing[sublot.order] == 1).count()
    }

    /// An explored node stands in for this one only if it was free to go on in all the same ways.
    fn is_dominated(&self, node: Node) -> bool {
        let (label, waiting) = (Label { cost: node.cost, end: node.lag }, self.graph.stages[node.stage].waiting);
        let mut explored = self.explored.get(&self.placed).into_iter().flatten();
        explored.any(|&(other, next_lot)| next_lot <= node.next_lot && other.dominates(label, waiting))
    }

    fn remember(&mut self, node: Node) {
        let Some(room) = self.table_room.checked_sub(200 + self.placed.len() / 8) else { return };
        self.table_room = room;
        let (label, waiting) = (Label { cost: node.cost, end: node.lag }, self.graph.stages[node.stage].waiting);
        let explored = self.explored.entry(self.placed.clone()).or_default();
        explored.insert_undominated((label, node.next_lot), |a, b| a.1 <= b.1 && a.0.dominates(b.0, waiting));
    }
}
