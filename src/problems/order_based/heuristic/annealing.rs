//! Annealing on the sequence of orders and its links. A move cuts the sequence into stretches, which
//! keep their inner links, and joins them in another way; prefix sums value it in constant time.

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use crate::methods::annealing::Cooling;
use crate::problems::order_based::orders::{Link, NO_LINK, Orders};
use crate::run::{Control, Cost};

/// The first and last temperatures, as parts of a typical saving at the first position.
const TEMPERATURES: (f64, f64) = (0.05, 0.0005);

/// The positions `start..end`, perhaps backwards.
#[derive(Clone, Copy)]
struct Stretch {
    start: usize,
    end: usize,
    is_reversed: bool,
}

/// Stretches that fill a range of positions in a new way.
type Move = SmallVec<[Stretch; 3]>;

/// The sum of the values before a position, and the same with each value times its position.
type Sums = (Cost, Cost);

struct Line<'a> {
    orders: &'a Orders<'a>,
    ranking: Vec<usize>,
    positions: Vec<usize>,
    /// Before each position, and after the last.
    links: Vec<Link>,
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
    let mut line = Line::new(orders, start);
    let (mut best, mut least) = (line.ranking.clone(), line.cost);
    let unit = orders.mean_saving() * orders.weight(0) as f64;
    let mut cooling = Cooling::new(TEMPERATURES.0 * unit, TEMPERATURES.1 * unit, steps);
    let (mut taken, mut is_best) = (0_u64, false);
    while orders.count() > 1 && cooling.step() {
        taken += 1;
        if taken % 256 == 0 && control.should_stop() {
            break;
        } else if taken % (1 << 20) == 0 {
            found(&best);
        }
        let Some(stretches) = line.propose(rng) else { continue };
        let (rise, joints) = line.value(&stretches);
        if rise <= 0 || rise as f64 <= cooling.allowance(rng) {
            if rise > 0 && std::mem::take(&mut is_best) {
                best.clone_from(&line.ranking);
            }
            line.apply(&stretches, &joints, rise);
            if line.cost < least {
                (least, is_best) = (line.cost, true);
            }
        }
    }
    if is_best { line.ranking } else { best }
}

impl<'a> Line<'a> {
    fn new(orders: &'a Orders<'a>, ranking: Vec<usize>) -> Self {
        let (count, links, cost) = (ranking.len(), orders.best_links(&ranking), orders.cost(&ranking));
        let sums = vec![(0, 0); count + 1];
        let mut line =
            Self { orders, ranking, positions: vec![0; count], links, times: sums.clone(), savings: sums, cost };
        line.index(0, count);
        line
    }

    /// Brings positions and sums up to date after a change of `start..end` and of the links around it.
    fn index(&mut self, start: usize, end: usize) {
        let count = self.ranking.len();
        let end = count.min(end + 1);
        let old = (self.times[end], self.savings[end]);
        for k in start..end {
            self.positions[self.ranking[k]] = k;
            let add = |(sum, moment): Sums, value: Cost| (sum + value, moment + value * k as Cost);
            self.times[k + 1] = add(self.times[k], self.orders.totals[self.ranking[k]]);
            self.savings[k + 1] = add(self.savings[k], self.orders.savings[self.links[k]]);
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
        let count = self.ranking.len();
        let from = rng.usize(..count);
        let links = &self.orders.links[self.ranking[from]];
        let distance = |rng: &mut Rng, most: usize| 1 + (rng.usize(..most) >> rng.u32(..=most.ilog2()));
        let to = if links.is_empty() || rng.u8(..3) == 0 {
            let distance = distance(rng, count) as isize;
            from.checked_add_signed(if rng.bool() { distance } else { -distance }).filter(|&to| to < count)?
        } else {
            let wanting = &self.orders.wanting[links[rng.usize(..links.len())]];
            let candidates = (0..=rng.u8(..4) * self.orders.slope as u8)
                .map(|_| self.positions[wanting[rng.usize(..wanting.len())]]);
            candidates.filter(|&to| to != from).min_by_key(|to| to.abs_diff(from))?
        };
        let stretch = |start, end, is_reversed| Stretch { start, end, is_reversed };
        // Either `from` with some orders on its one side moves, or the whole range is turned round.
        let side = usize::from(rng.bool());
        let stretches: Move = match rng.u8(..8) {
            0 => smallvec![stretch(from.min(to) + side, from.max(to) + side, true)],
            1 | 2 => {
                let to = (to + 2 * side).checked_sub(1).filter(|&to| to != from && to < count)?;
                let (low, high) = (from.min(to), from.max(to));
                let (one, other) = (distance(rng, 4).min(high - low), distance(rng, 4).min(count - high));
                let (is_first_reversed, is_last_reversed) = (rng.bool(), rng.bool());
                smallvec![
                    stretch(high, high + other, is_first_reversed),
                    stretch(low + one, high, false),
                    stretch(low, low + one, is_last_reversed),
                ]
            }
            _ => {
                let (length, is_head) = (distance(rng, 32), rng.bool());
                let (start, end) =
                    if is_head { (from, from + length) } else { ((from + 1).checked_sub(length)?, from + 1) };
                let (moved, gap) = (stretch(start, end, is_head != (side == 1)), to + side);
                match gap {
                    _ if end > count => return None,
                    _ if gap <= start => smallvec![moved, stretch(gap, start, false)],
                    _ if gap >= end => smallvec![stretch(end, gap, false), moved],
                    _ => return None,
                }
            }
        };
        Some(stretches.into_iter().filter(|stretch| stretch.start < stretch.end).collect())
    }

    /// What the move adds to the cost, and the best link that it finds at each joint.
    fn value(&self, stretches: &[Stretch]) -> (Cost, [Link; 4]) {
        let orders = self.orders;
        let start = stretches.iter().map(|stretch| stretch.start).min().unwrap_or(0);
        let (mut rise, mut joints, mut at) = (0, [NO_LINK; 4], start);
        // The order before the joint, with its link on the far side.
        let mut last = start.checked_sub(1).map(|k| (self.ranking[k], self.links[k]));
        let mut join = |last: Option<(usize, Link)>, next: usize, beyond: Link, index: usize| {
            let is_free = |link, (order, other)| !orders.clash(order, other, link) && !orders.clash(next, beyond, link);
            let link = last.and_then(|last| orders.common(last.0, next).find(|&link| is_free(link, last)));
            joints[index] = link.unwrap_or(NO_LINK);
            joints[index]
        };
        for (index, stretch) in stretches.iter().enumerate() {
            let mut ends = [(stretch.start, stretch.start + 1), (stretch.end - 1, stretch.end - 1)];
            if stretch.is_reversed {
                ends.reverse();
            }
            let [head, tail] = ends.map(|(position, inner)| (self.ranking[position], self.links[inner]));
            let is_alone = stretch.end - stretch.start == 1;
            let link = join(last, head.0, if is_alone { NO_LINK } else { head.1 }, index);
            last = Some((tail.0, if is_alone { link } else { tail.1 }));
            rise += self.saved(stretch.start, self.links[stretch.start]) - self.saved(at, link);
            rise += self.shift_cost(stretch, at);
            at += stretch.end - stretch.start;
        }
        if at < self.ranking.len() {
            let link = join(last, self.ranking[at], self.links[at + 1], stretches.len());
            rise += self.saved(at, self.links[at]) - self.saved(at, link);
        }
        (rise, joints)
    }

    fn saved(&self, position: usize, link: Link) -> Cost {
        self.orders.weight(position) * self.orders.savings[link]
    }

    /// What the stretch's orders and inner links cost more when it starts at `position`.
    fn shift_cost(&self, stretch: &Stretch, position: usize) -> Cost {
        let (start, end, position) = (stretch.start as Cost, stretch.end as Cost, position as Cost);
        // Σ value·(old position − new position), where a reversal takes `k` to `mirror − k`.
        let advance = |sums: &[Sums], first: usize, mirror: Cost| {
            let (sum, moment) = (sums[stretch.end].0 - sums[first].0, sums[stretch.end].1 - sums[first].1);
            if stretch.is_reversed { 2 * moment - mirror * sum } else { (start - position) * sum }
        };
        let times = advance(&self.times, stretch.start, position + end - 1);
        self.orders.slope * (times - advance(&self.savings, stretch.start + 1, position + end))
    }

    fn apply(&mut self, stretches: &[Stretch], joints: &[Link; 4], rise: Cost) {
        let start = stretches.iter().map(|stretch| stretch.start).min().unwrap_or(0);
        let (mut ranking, mut links) = (SmallVec::<[usize; 64]>::new(), SmallVec::<[Link; 64]>::new());
        for (stretch, &joint) in stretches.iter().zip(joints) {
            let at = ranking.len();
            ranking.extend_from_slice(&self.ranking[stretch.start..stretch.end]);
            links.extend_from_slice(&self.links[stretch.start..stretch.end]);
            links[at] = joint;
            if stretch.is_reversed {
                ranking[at..].reverse();
                links[at + 1..].reverse();
            }
        }
        links.push(joints[stretches.len()]);
        let end = start + ranking.len();
        self.ranking[start..end].copy_from_slice(&ranking);
        self.links[start..=end].copy_from_slice(&links);
        self.index(start, end);
        self.cost += rise;
        debug_assert!(self.ranking.len() > 30 || self.is_consistent());
    }

    fn is_consistent(&self) -> bool {
        let (orders, mut steps) = (self.orders, self.ranking.iter().zip(self.links.windows(2)));
        let times = steps.clone().map(|(&order, links)| orders.totals[order] - orders.savings[links[0]]);
        self.cost == orders.weighted(times) && steps.all(|(&order, links)| !orders.clash(order, links[0], links[1]))
    }
}
