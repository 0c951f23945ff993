//! Annealing on the sequence of orders and its links. A move cuts the sequence into blocks, which
//! keep their inner links, and joins them in another way; prefix sums value it in constant time.

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use crate::methods::annealing::Cooling;
use crate::problems::order_based::orders::{Link, NO_LINK, Orders};
use crate::run::{Control, Cost};

struct Annealing {
    /// The first and last temperatures, as parts of a typical saving at the first position.
    temperatures: (f64, f64),
    makespan_temperatures: (f64, f64),
}

const ANNEALING: Annealing = Annealing { temperatures: (0.12, 0.004), makespan_temperatures: (0.05, 0.0005) };

/// The positions `start..end`, perhaps backwards.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    end: usize,
    is_reversed: bool,
}

/// Blocks that fill a range of positions in a new way.
type Move = SmallVec<[Block; 3]>;

/// The sum of the values before a position, and the same with each value times twice its level.
/// An order stands in the middle of its levels, and a link between those of its orders.
type Sums = (Cost, Cost);

struct Solution<'a> {
    orders: &'a Orders<'a>,
    permutation: Vec<usize>,
    positions: Vec<usize>,
    /// Before each position, and after the last.
    links: Vec<Link>,
    levels: Vec<usize>,
    times: Vec<Sums>,
    savings: Vec<Sums>,
    cost: Cost,
}

/// Anneals from `start` for `steps` moves, and returns the best sequence seen. It tells `found` of the
/// best one now and then.
pub fn anneal(
    orders: &Orders<'_>,
    start: Vec<usize>,
    steps: u64,
    rng: &mut Rng,
    control: &Control,
    found: &dyn Fn(&[usize]),
) -> Vec<usize> {
    let mut current = Solution::new(orders, start);
    let (mut best, mut least) = (current.permutation.clone(), current.cost);
    let unit = orders.mean_saving() * orders.weight(0) as f64;
    let (hottest, coldest) = if orders.slope > 0 { ANNEALING.temperatures } else { ANNEALING.makespan_temperatures };
    let mut cooling = Cooling::new(hottest * unit, coldest * unit, steps);
    let (mut taken, mut is_best) = (0_u64, false);
    while orders.count() > 1 && cooling.step() {
        taken += 1;
        if taken % 256 == 0 && control.should_stop() {
            break;
        } else if taken % (1 << 20) == 0 {
            found(&best);
        }
        let Some(blocks) = current.propose(rng) else { continue };
        let (rise, junctions) = current.value(&blocks);
        if rise <= 0 || rise as f64 <= cooling.allowance(rng) {
            if rise > 0 && std::mem::take(&mut is_best) {
                best.clone_from(&current.permutation);
            }
            current.apply(&blocks, &junctions, rise);
            if current.cost < least {
                (least, is_best) = (current.cost, true);
            }
        }
    }
    if is_best { current.permutation } else { best }
}

impl<'a> Solution<'a> {
    fn new(orders: &'a Orders<'a>, permutation: Vec<usize>) -> Self {
        let (count, links, cost) = (permutation.len(), orders.best_links(&permutation), orders.cost(&permutation));
        let sums = vec![(0, 0); count + 1];
        let mut current = Self {
            orders,
            permutation,
            positions: vec![0; count],
            links,
            levels: vec![0; count + 1],
            times: sums.clone(),
            savings: sums,
            cost,
        };
        current.index(0, count);
        current
    }

    /// Brings positions and sums up to date after a change of `start..end` and of the links around it.
    fn index(&mut self, start: usize, end: usize) {
        let count = self.permutation.len();
        let end = count.min(end + 1);
        let old = (self.times[end], self.savings[end]);
        for k in start..end {
            self.positions[self.permutation[k]] = k;
            self.levels[k + 1] = self.levels[k] + self.orders.steps[self.permutation[k]];
            let (low, high) = (self.levels[k] as Cost, self.levels[k + 1] as Cost);
            let add = |(sum, moment): Sums, value: Cost, twice: Cost| (sum + value, moment + value * twice);
            self.times[k + 1] = add(self.times[k], self.orders.totals[self.permutation[k]], low + high);
            self.savings[k + 1] = add(self.savings[k], self.orders.savings[self.links[k]], 2 * low);
        }
        for (sums, old) in [(&mut self.times, old.0), (&mut self.savings, old.1)] {
            let change = (sums[end].0 - old.0, sums[end].1 - old.1);
            if change != (0, 0) {
                sums[end + 1..].iter_mut().for_each(|sums| *sums = (sums.0 + change.0, sums.1 + change.1));
            }
        }
    }

    /// A move that brings a random order beside another, which is near or shares a product with it.
    fn propose(&self, rng: &mut Rng) -> Option<Move> {
        let count = self.permutation.len();
        let from = rng.usize(..count);
        let links = &self.orders.links[self.permutation[from]];
        let distance = |rng: &mut Rng, most: usize| 1 + (rng.usize(..most) >> rng.u32(..=most.ilog2()));
        let to = if links.is_empty() || rng.u8(..3) == 0 {
            let distance = distance(rng, count) as isize;
            from.checked_add_signed(if rng.bool() { distance } else { -distance }).filter(|&to| to < count)?
        } else {
            let wanting = &self.orders.wanting[links[rng.usize(..links.len())]];
            let candidates = (0..=rng.u8(..4) * u8::from(self.orders.slope > 0))
                .map(|_| self.positions[wanting[rng.usize(..wanting.len())]]);
            candidates.filter(|&to| to != from).min_by_key(|to| to.abs_diff(from))?
        };
        let block = |start, end, is_reversed| Block { start, end, is_reversed };
        // Either `from` with some orders on its one side moves, or the whole range is turned round.
        let side = usize::from(rng.bool());
        let blocks: Move = match rng.u8(..8) {
            0 => smallvec![block(from.min(to) + side, from.max(to) + side, true)],
            1 | 2 => {
                let to = (to + 2 * side).checked_sub(1).filter(|&to| to != from && to < count)?;
                let (low, high) = (from.min(to), from.max(to));
                let (one, other) = (distance(rng, 4).min(high - low), distance(rng, 4).min(count - high));
                let (is_first_reversed, is_last_reversed) = (rng.bool(), rng.bool());
                smallvec![
                    block(high, high + other, is_first_reversed),
                    block(low + one, high, false),
                    block(low, low + one, is_last_reversed),
                ]
            }
            _ => {
                let (length, is_head) = (distance(rng, 32), rng.bool());
                let (start, end) =
                    if is_head { (from, from + length) } else { ((from + 1).checked_sub(length)?, from + 1) };
                let (moved, gap) = (block(start, end, is_head != (side == 1)), to + side);
                match gap {
                    _ if end > count => return None,
                    _ if gap <= start => smallvec![moved, block(gap, start, false)],
                    _ if gap >= end => smallvec![block(end, gap, false), moved],
                    _ => return None,
                }
            }
        };
        Some(blocks.into_iter().filter(|block| block.start < block.end).collect())
    }

    /// What the move adds to the cost, and the best link that it finds at each junction.
    fn value(&self, blocks: &[Block]) -> (Cost, [Link; 4]) {
        let orders = self.orders;
        let start = blocks.iter().map(|block| block.start).min().unwrap_or(0);
        let (mut rise, mut junctions, mut at, mut level) = (0, [NO_LINK; 4], start, self.levels[start]);
        // The order before the junction, with its link on the far side.
        let mut last = start.checked_sub(1).map(|k| (self.permutation[k], self.links[k]));
        let mut join = |last: Option<(usize, Link)>, next: usize, beyond: Link, index: usize| {
            let is_free = |link, (order, other)| !orders.clash(order, other, link) && !orders.clash(next, beyond, link);
            let link = last.and_then(|last| orders.common(last.0, next).find(|&link| is_free(link, last)));
            junctions[index] = link.unwrap_or(NO_LINK);
            junctions[index]
        };
        for (index, block) in blocks.iter().enumerate() {
            let mut ends = [(block.start, block.start + 1), (block.end - 1, block.end - 1)];
            if block.is_reversed {
                ends.reverse();
            }
            let [head, tail] = ends.map(|(position, inner)| (self.permutation[position], self.links[inner]));
            let is_alone = block.end - block.start == 1;
            let link = join(last, head.0, if is_alone { NO_LINK } else { head.1 }, index);
            last = Some((tail.0, if is_alone { link } else { tail.1 }));
            rise += self.saved(self.levels[block.start], self.links[block.start]) - self.saved(level, link);
            rise += self.shift_cost(block, level);
            level += self.levels[block.end] - self.levels[block.start];
            at += block.end - block.start;
        }
        if at < self.permutation.len() {
            let link = join(last, self.permutation[at], self.links[at + 1], blocks.len());
            rise += self.saved(level, self.links[at]) - self.saved(level, link);
        }
        (rise, junctions)
    }

    fn saved(&self, level: usize, link: Link) -> Cost {
        self.orders.weight(level) * self.orders.savings[link]
    }

    /// What the block's orders and inner links cost more when it starts at `level`.
    fn shift_cost(&self, block: &Block, level: usize) -> Cost {
        let (start, end, level) = (self.levels[block.start] as Cost, self.levels[block.end] as Cost, level as Cost);
        // Σ value·(old level − new level), where a reversal takes the level `k` to `level + end − k`.
        let advance = |sums: &[Sums], first: usize| {
            let (sum, moment) = (sums[block.end].0 - sums[first].0, sums[block.end].1 - sums[first].1);
            if block.is_reversed { moment - (level + end) * sum } else { (start - level) * sum }
        };
        self.orders.slope * (advance(&self.times, block.start) - advance(&self.savings, block.start + 1))
    }

    fn apply(&mut self, blocks: &[Block], junctions: &[Link; 4], rise: Cost) {
        let start = blocks.iter().map(|block| block.start).min().unwrap_or(0);
        let (mut permutation, mut links) = (SmallVec::<[usize; 64]>::new(), SmallVec::<[Link; 64]>::new());
        for (block, &junction) in blocks.iter().zip(junctions) {
            let at = permutation.len();
            permutation.extend_from_slice(&self.permutation[block.start..block.end]);
            links.extend_from_slice(&self.links[block.start..block.end]);
            links[at] = junction;
            if block.is_reversed {
                permutation[at..].reverse();
                links[at + 1..].reverse();
            }
        }
        links.push(junctions[blocks.len()]);
        let end = start + permutation.len();
        self.permutation[start..end].copy_from_slice(&permutation);
        self.links[start..=end].copy_from_slice(&links);
        self.index(start, end);
        self.cost += rise;
        debug_assert!(self.permutation.len() > 30 || self.is_consistent());
    }

    fn is_consistent(&self) -> bool {
        let (orders, mut steps) = (self.orders, self.permutation.iter().zip(self.links.windows(2)));
        let time = |order: usize| orders.totals[order] - orders.savings[self.links[self.positions[order]]];
        self.cost == orders.cost_with(&self.permutation, time)
            && steps.all(|(&order, links)| !orders.clash(order, links[0], links[1]))
    }
}
