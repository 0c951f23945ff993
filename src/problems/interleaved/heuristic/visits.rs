//! Simulated annealing on plans. A move shifts whole visits or completions, and the operations follow.

use fastrand::Rng;

use super::plan::{COMPLETION, VisitPlan};
use crate::methods::annealing::Cooling;
use crate::problems::interleaved::moves::distance;
use crate::problems::interleaved::shop::{Score, Shop};
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run};

/// The time and number of some operations; one that takes no time still needs a visit.
#[derive(Clone, Copy, Default)]
struct Demand {
    time: Cost,
    count: Cost,
}

pub struct VisitAnnealer<'a> {
    shop: &'a Shop<'a>,
    plan: VisitPlan,
    /// By `position · products + product`: what the orders before that position want of the product.
    before: Vec<Demand>,
    /// By `order · products + product`.
    wanted: Vec<Demand>,
    /// Scratch: each product's demand that later visits leave, and the time after each completion.
    unserved: Vec<Demand>,
    tails: Vec<Cost>,
    /// The visits that made nothing in the last scored plan, last first.
    idle: Vec<usize>,
}

impl<'a> VisitAnnealer<'a> {
    pub fn bytes(shop: &Shop<'_>) -> usize {
        (shop.orders() + 1).saturating_mul(shop.products()).saturating_mul(2 * size_of::<Demand>())
    }

    pub fn new(shop: &'a Shop<'a>, plan: VisitPlan) -> Self {
        let (orders, products) = (shop.orders(), shop.products());
        let mut wanted = vec![Demand::default(); orders * products];
        for operation in &shop.book.operations {
            wanted[operation.order * products + operation.product] = Demand { time: operation.time, count: 1 };
        }
        let before = vec![Demand::default(); (orders + 1) * products];
        let mut annealer = Self { shop, plan, before, wanted, unserved: vec![], tails: vec![0; orders], idle: vec![] };
        annealer.accumulate(0, orders - 1);
        annealer
    }

    /// Cools once, offers the best plan met, and returns its sequence.
    pub fn anneal(&mut self, mut cooling: Cooling, rng: &mut Rng, run: &Run<Sequence>) -> Sequence {
        let mut current = self.score().expect("the first plan is that of a sequence");
        let (mut best, mut saved) = ((current.cost, self.plan.clone()), Vec::new());
        let mut work = 0;
        while cooling.step() {
            work += self.plan.steps.len() + self.shop.products();
            if work > 50_000 {
                work = 0;
                if run.should_stop() {
                    break;
                }
            }
            let most = current.energy + cooling.allowance(rng);
            let moved =
                if rng.u8(..5) == 0 { self.try_orders(most, rng) } else { self.try_steps(most, &mut saved, rng) };
            let Some(score) = moved else { continue };
            current = score;
            for &step in &self.idle {
                self.plan.steps.remove(step);
            }
            self.merge_repeated_visits();
            if score.cost < best.0 {
                best.0 = score.cost;
                best.1.clone_from(&self.plan);
            }
        }
        let sequence = best.1.sequence(self.shop);
        let checked = run.offer(sequence.clone());
        debug_assert!(checked <= best.0, "a plan's score is that of its sequence, or above it");
        sequence
    }

    /// Swaps two orders, or shifts one, and keeps that if the energy is at `most` this.
    fn try_orders(&mut self, most: f64, rng: &mut Rng) -> Option<Score> {
        let first = rng.usize(..self.plan.orders.len());
        let last = (first + distance(self.plan.orders.len().min(256), rng)).min(self.plan.orders.len() - 1);
        let kind = rng.u8(..4);
        let apply = |orders: &mut [usize], kind: u8| match kind {
            0 => orders.rotate_left(1),
            1 => orders.rotate_right(1),
            _ => orders.swap(0, last - first),
        };
        apply(&mut self.plan.orders[first..=last], kind);
        self.accumulate(first, last);
        let score = self.score().filter(|score| score.energy <= most);
        if score.is_none() {
            apply(&mut self.plan.orders[first..=last], kind ^ 1);
            self.accumulate(first, last);
        }
        score
    }

    fn try_steps(&mut self, most: f64, saved: &mut Vec<usize>, rng: &mut Rng) -> Option<Score> {
        saved.clone_from(&self.plan.steps);
        let steps = &mut self.plan.steps;
        let (count, products) = (steps.len(), self.shop.products());
        let (at, far) = (rng.usize(..count), (3 * products).min(count));
        let other = (at + distance(far, rng)).min(count - 1);
        match rng.u8(..16) {
            0 => steps.insert(at, rng.usize(..products)),
            1 if steps[at] != COMPLETION => drop(steps.remove(at)),
            2 if steps[at] != COMPLETION => steps[at] = rng.usize(..products),
            1..=4 => steps.swap(at, other),
            5 => steps[at..=other].reverse(),
            6..=9 => {
                let (short, span) = (distance(4, rng).min(other - at), &mut steps[at..=other]);
                if rng.bool() { span.rotate_left(short) } else { span.rotate_right(short) }
            }
            _ => {
                let end = (other + distance(far, rng)).min(count);
                steps[at..end].rotate_left(other - at);
            }
        }
        let score = if saved == steps { None } else { self.score().filter(|score| score.energy <= most) };
        if score.is_none() {
            std::mem::swap(saved, &mut self.plan.steps);
        }
        score
    }

    fn merge_repeated_visits(&mut self) {
        let mut mounted = COMPLETION;
        self.plan.steps.retain(|&step| step == COMPLETION || std::mem::replace(&mut mounted, step) != step);
    }

    /// Renews the sums after the orders at positions `first..=last` have changed.
    fn accumulate(&mut self, first: usize, last: usize) {
        let products = self.shop.products();
        for position in first..=last {
            let (earlier, later) = self.before[position * products..].split_at_mut(products);
            let wanted = &self.wanted[self.plan.orders[position] * products..][..products];
            for ((sum, earlier), wanted) in later.iter_mut().zip(earlier).zip(wanted) {
                *sum = Demand { time: earlier.time + wanted.time, count: earlier.count + wanted.count };
            }
        }
    }

    /// Walks the plan from its end. `None` if an operation has no visit in time.
    fn score(&mut self) -> Option<Score> {
        let (shop, products) = (self.shop, self.shop.products());
        let (mut position, mut completing) = (shop.orders(), 0);
        self.unserved.clear();
        self.unserved.extend_from_slice(&self.before[position * products..]);
        self.idle.clear();
        let (mut tail, mut next, mut made) = (0, COMPLETION, 0);
        for (step, &product) in self.plan.steps.iter().enumerate().rev() {
            if product == COMPLETION {
                completing += 1;
                continue;
            }
            let (unserved, earlier) =
                (self.unserved[product], self.before[(position - completing) * products + product]);
            if unserved.count == earlier.count {
                self.idle.push(step);
                continue;
            }
            if next != COMPLETION {
                tail += shop.changeover(product, next);
            }
            for _ in 0..std::mem::take(&mut completing) {
                self.tails[position - 1] = tail + unserved.time - self.before[position * products + product].time;
                position -= 1;
            }
            tail += unserved.time - earlier.time;
            made += unserved.count - earlier.count;
            (self.unserved[product], next) = (earlier, product);
        }
        if made != shop.operations() as Cost || position > 0 {
            return None;
        }
        let end = tail + shop.changeover(shop.start, next);
        Some(
            shop.score_completions(
                self.plan.orders.iter().zip(&self.tails).map(|(&order, tail)| (order, end - tail)),
                end,
            ),
        )
    }
}
