//! Layered paths: orders that fill the levels, with a link between neighbours. An order may come again,
//! though not at once, and each use of it earns its multiplier. Each [`LinkCut`] has a multiplier too, which is not
//! positive and is earned by each of its links. Any multipliers give a bound.
//!
//! All orders that can take a link at one level meet in a node, so a pass is linear in levels
//! times order lines.

use super::best_two::BestTwo;
use super::cuts::{LinkCut, cuts};
use crate::methods::sublimation::{Multipliers, UNREACHED};
use crate::problems::order_based::orders::{Link, NO_LINK, Orders};
use crate::run::{Control, Cost, Stopped};

/// Beyond so many steps in one pass, multipliers cannot be improved in any useful time.
const MOST_STEPS: usize = 200_000_000;

#[derive(Clone)]
pub struct Paths<'a> {
    pub orders: &'a Orders<'a>,
    /// By level: the orders that may start there.
    pub allowed: Vec<Vec<u32>>,
    pub cuts: Vec<LinkCut>,
    pub multipliers: Multipliers,
    /// By link: the multipliers of its cuts.
    link_multipliers: Vec<i64>,
    totals: Vec<i64>,
    savings: Vec<i64>,
    /// By level and link: the best ways to fill all later levels, keyed by their first order.
    backward: Vec<BestTwo>,
}

/// A path's order at each position, and the link before each position and after the last.
#[derive(Clone, Debug)]
pub struct Path {
    pub orders: Vec<usize>,
    pub links: Vec<Link>,
}

impl<'a> Paths<'a> {
    /// `None` if the book is too large.
    pub fn new(orders: &'a Orders<'a>, control: &Control) -> Option<Self> {
        let (count, top) = (orders.count(), orders.top);
        if !Self::are_affordable(orders) {
            return None;
        }
        // Two sets of nodes, and the allowed orders and the multipliers' metric, each with a working copy.
        let bytes = (top + 1) * (2 * size_of::<BestTwo>() * orders.savings.len() + 8 * count) + 32 * count * count;
        // With weights, a pass over subsets keeps the arcs of many levels at once.
        let bytes = bytes + (top - count) * 64 * orders.size();
        let fitting = |level| (0..count as u32).filter(|&it| level + orders.steps[it as usize] <= top).collect();
        (bytes <= (1 << 20).max(control.memory_left() / 3)).then(|| Self {
            orders,
            allowed: (0..top).map(fitting).collect(),
            cuts: cuts(orders),
            multipliers: Multipliers::default(),
            link_multipliers: Vec::new(),
            totals: Vec::new(),
            savings: Vec::new(),
            backward: Vec::new(),
        })
    }

    /// Whether a shortest path takes so little time that an ascent gets anywhere.
    pub fn are_affordable(orders: &Orders<'_>) -> bool {
        orders.top.saturating_mul(orders.size()) <= MOST_STEPS
    }

    /// The number of multipliers: one for each order, then one for each cut.
    pub fn rows(&self) -> usize {
        self.orders.count() + self.cuts.len()
    }

    /// By cut: how many of its links a schedule may have.
    pub fn cut_sides(&self) -> Vec<usize> {
        self.cuts.iter().map(|cut| cut.most).collect()
    }

    /// By row: how often `path` has the order, or the cut's links.
    pub fn uses(&self, path: &Path) -> Vec<usize> {
        let (mut uses, mut by_link) = (vec![0; self.orders.count()], vec![0; self.orders.savings.len()]);
        path.orders.iter().for_each(|&order| uses[order] += 1);
        path.links.iter().for_each(|&link| by_link[link] += 1);
        uses.extend(self.cuts.iter().map(|cut| cut.links.iter().map(|&link| by_link[link]).sum::<usize>()));
        uses
    }

    /// Finds the best way to the end from every node, at these multipliers. A cut's positive multiplier counts as 0.
    pub fn solve(&mut self, multipliers: &[f64], control: &Control) -> Result<(), Stopped> {
        let orders = self.orders;
        let longest = orders.totals.iter().max().map_or(0.0, |&total| total as f64) * orders.weight(0) as f64;
        self.set_multipliers(Multipliers::new(multipliers, &self.cut_sides(), 2 * orders.top, longest));
        let mut backward = std::mem::take(&mut self.backward);
        self.shortest_paths(&mut backward, true, control)?;
        self.backward = backward;
        Ok(())
    }

    /// Values steps at these multipliers from now on.
    pub fn set_multipliers(&mut self, multipliers: Multipliers) {
        let orders = self.orders;
        self.link_multipliers = vec![0; orders.savings.len()];
        for (cut, multiplier) in self.cuts.iter().zip(&multipliers.by_row[orders.count()..]) {
            cut.links.iter().for_each(|&link| self.link_multipliers[link] += multiplier);
        }
        self.totals = orders.totals.iter().map(|&total| multipliers.scaled(total)).collect();
        self.savings = orders.savings.iter().map(|&saving| -multipliers.scaled(-saving)).collect();
        self.multipliers = multipliers;
    }

    /// Fills `nodes` from the top level, or from the first.
    fn shortest_paths(&self, nodes: &mut Vec<BestTwo>, is_backward: bool, control: &Control) -> Result<(), Stopped> {
        let (top, width) = (self.orders.top, self.savings.len());
        nodes.clear();
        nodes.resize((top + 1) * width, BestTwo::EMPTY);
        nodes[if is_backward { top * width } else { 0 }].values = [0; 2];
        for step in 0..top {
            if step % 32 == 0 {
                control.poll()?;
            }
            let level = if is_backward { top - 1 - step } else { step };
            for order in self.allowed[level].iter().map(|&order| order as usize) {
                let end = level + self.orders.steps[order];
                let (before, after) = nodes[level * width..].split_at_mut((end - level) * width);
                let (known, next) = if is_backward { (after, before) } else { (before, after) };
                let arcs = self.best_arcs(known, if is_backward { end } else { level }, order);
                let own = self.own_value(level, order);
                next[NO_LINK].offer(arcs.values[0] + own, order);
                for &link in &self.orders.links[order] {
                    next[link].offer(arcs.unless(|other| self.orders.clash(order, link, other)).0 + own, order);
                }
            }
        }
        Ok(())
    }

    /// The best two links for `order` to the `nodes` of one level, with their savings.
    fn best_arcs(&self, nodes: &[BestTwo], level: usize, order: usize) -> BestTwo {
        let mut arcs = BestTwo::EMPTY;
        arcs.offer(nodes[NO_LINK].unless(|other| other == order).0, NO_LINK);
        for &link in &self.orders.links[order] {
            arcs.offer(nodes[link].unless(|other| other == order).0 - self.saved_value(level, link), link);
        }
        arcs
    }

    fn nodes<'h>(&self, all: &'h [BestTwo], level: usize) -> &'h [BestTwo] {
        &all[level * self.savings.len()..][..self.savings.len()]
    }

    /// The value of `order` at `level` without a saving.
    pub fn own_value(&self, level: usize, order: usize) -> i64 {
        self.orders.weight(level) * self.totals[order] - self.multipliers.by_row[order]
    }

    pub fn saved_value(&self, level: usize, link: Link) -> i64 {
        self.orders.weight(level) * self.savings[link] + self.link_multipliers[link]
    }

    /// The least value of the levels from `level` on, after `order` and `link`, without that link's saving.
    fn cost_to_go(&self, level: usize, order: usize, link: Link) -> Option<i64> {
        Some(self.nodes(&self.backward, level)[link].unless(|other| other == order).0).filter(|&it| it < UNREACHED / 2)
    }

    /// [`Self::cost_to_go`] with the link's saving.
    pub fn exit_value(&self, level: usize, order: usize, link: Link) -> Option<i64> {
        Some(self.cost_to_go(level, order, link)? - self.saved_value(level, link))
    }

    /// The least value of a path, in ticks; infinite if there is none.
    pub fn least_value(&self) -> f64 {
        self.cost_to_go(0, usize::MAX, NO_LINK).map_or(f64::INFINITY, |value| self.multipliers.in_ticks(value))
    }

    /// [`Self::bound`] before it is rounded.
    pub fn real_bound(&self) -> f64 {
        self.cost_to_go(0, usize::MAX, NO_LINK).map_or(f64::INFINITY, |value| self.multipliers.real_cost_at(value))
    }

    /// No schedule that keeps to the allowed levels costs less; `Cost::MAX` if there is none.
    pub fn bound(&self) -> Cost {
        self.cost_to_go(0, usize::MAX, NO_LINK).map_or(Cost::MAX, |value| self.multipliers.cost_at(value))
    }

    /// A path of least value.
    pub fn best(&self) -> Option<Path> {
        self.cost_to_go(0, usize::MAX, NO_LINK)?;
        let mut path = Path { orders: Vec::new(), links: vec![NO_LINK] };
        let mut level = 0;
        while level < self.orders.top {
            let link = path.links[path.orders.len()];
            let (_, order) = self.nodes(&self.backward, level)[link].unless(|it| path.orders.last() == Some(&it));
            level += self.orders.steps[order];
            let arcs = self.best_arcs(self.nodes(&self.backward, level), level, order);
            path.links.push(arcs.unless(|other| self.orders.clash(order, link, other)).1);
            path.orders.push(order);
        }
        Some(path)
    }

    /// Removes each order from the levels where, at the last multipliers, no schedule below `cutoff` has it.
    pub fn fix_by_reduced_cost(&mut self, cutoff: Cost, control: &Control) -> Result<(), Stopped> {
        let (mut forward, limit) = (Vec::new(), self.multipliers.value_below(cutoff));
        self.shortest_paths(&mut forward, false, control)?;
        for level in 0..self.orders.top {
            control.poll()?;
            let mut allowed = std::mem::take(&mut self.allowed[level]);
            allowed.retain(|&order| {
                let order = order as usize;
                let before = self.best_arcs(self.nodes(&forward, level), level, order);
                let end = level + self.orders.steps[order];
                let after = self.best_arcs(self.nodes(&self.backward, end), end, order);
                let rest = match self.orders.clash(order, before.keys[0] as usize, after.keys[0] as usize) {
                    true => (before.values[0] + after.values[1]).min(before.values[1] + after.values[0]),
                    false => before.values[0] + after.values[0],
                };
                rest + self.own_value(level, order) <= limit
            });
            self.allowed[level] = allowed;
        }
        Ok(())
    }
}
