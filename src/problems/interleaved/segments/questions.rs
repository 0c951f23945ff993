//! What a search under the segment bound branches on.

use itertools::iproduct;

use super::Prices;
use super::walk::Stage;
use crate::problems::interleaved::shop::Shop;

/// Something that is true or false of each schedule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Question {
    /// Does the order complete at a position before `cut`?
    Early { order: usize, cut: usize },
    /// Is the product mounted at any time in the segment?
    Available { segment: usize, product: usize },
}

#[derive(Clone, Copy)]
pub struct Decision {
    pub question: Question,
    pub answer: bool,
}

impl Decision {
    /// Whether `order` may still complete at `position`.
    pub fn allows(self, order: usize, position: usize) -> bool {
        !matches!(self.question, Question::Early { order: it, cut } if it == order && (position < cut) != self.answer)
    }

    /// Whether this `walk` of `product` gives the answer, as far as it gives one.
    pub fn admits(self, shop: &Shop<'_>, product: usize, walk: &[Stage]) -> bool {
        match self.question {
            Question::Early { .. } => walk.iter().enumerate().all(|(position, stage)| {
                stage.pick.is_none_or(|(operation, _)| self.allows(shop.book.operations[operation].order, position))
            }),
            Question::Available { segment, product: it } => {
                it != product || walk[segment].presence.is_some() == self.answer
            }
        }
    }

    /// Makes every walk that gives the other answer infinitely dear.
    pub fn impose(self, shop: &Shop<'_>, prices: &mut Prices) {
        match self.question {
            Question::Early { order, cut } => {
                let barred = if self.answer { cut..shop.orders() } else { 0..cut };
                for operation in &shop.book.orders[order].operations {
                    prices.pick[operation * shop.orders()..][barred.clone()].fill(f64::INFINITY);
                }
            }
            Question::Available { segment, product } => {
                let tariff = &mut prices.tariffs[segment * shop.products() + product];
                match self.answer {
                    true => tariff.is_required = true,
                    false => (tariff.enter, tariff.begin) = (f64::INFINITY, f64::INFINITY),
                }
            }
        }
    }
}

/// A question that the walks disagree on.
#[derive(Clone, Copy)]
pub struct Doubt {
    pub question: Question,
    /// How far the walks are from the answers no and yes.
    pub distances: [f64; 2],
}

impl Doubt {
    /// A guess at its worth before it has been tried: even splits count, and early segments.
    pub fn promise(&self, shop: &Shop<'_>) -> f64 {
        let evenness = self.distances[0].min(self.distances[1]);
        match self.question {
            Question::Early { .. } => evenness,
            Question::Available { segment, .. } => 3.0 * evenness * (1.0 - segment as f64 / shop.orders() as f64),
        }
    }
}

/// What a mixture of walks does. Each product's walks must have the same weight in all.
pub struct Shares {
    /// The weight of all walks counted.
    weight: f64,
    /// By order and position: picks of its operations.
    picks: Vec<f64>,
    /// By product and segment.
    presences: Vec<f64>,
}

impl Shares {
    pub fn new(shop: &Shop<'_>) -> Self {
        let (orders, products) = (shop.orders(), shop.products());
        Self { weight: 0.0, picks: vec![0.0; orders * orders], presences: vec![0.0; products * orders] }
    }

    pub fn count(&mut self, shop: &Shop<'_>, product: usize, walk: &[Stage], weight: f64) {
        self.weight += weight;
        for (segment, stage) in walk.iter().enumerate() {
            self.presences[product * walk.len() + segment] += weight * f64::from(stage.presence.is_some());
            if let Some((operation, _)) = stage.pick {
                self.picks[shop.book.operations[operation].order * walk.len() + segment] += weight;
            }
        }
    }

    /// The questions to which both answers have at least the share `least`. An order's distance from an
    /// answer counts the positions that it would have to move.
    pub fn doubts(&self, shop: &Shop<'_>, least: f64) -> Vec<Doubt> {
        let (orders, mut doubts) = (shop.orders(), Vec::new());
        let is_open = |share: f64| (least..=1.0 - least).contains(&share);
        for ((order, picks), cut) in iproduct!(self.picks.chunks(orders).enumerate(), 1..orders) {
            let (total, (early, late)) = (picks.iter().sum::<f64>(), picks.split_at(cut));
            if is_open(early.iter().sum::<f64>() / total) {
                let moment = |(picks, distance): (&f64, u32)| picks * f64::from(distance) / total;
                let distances = [early.iter().rev().zip(1..).map(moment).sum(), late.iter().zip(1..).map(moment).sum()];
                doubts.push(Doubt { question: Question::Early { order, cut }, distances });
            }
        }
        for ((product, segment), presences) in iproduct!(0..shop.products(), 0..orders).zip(&self.presences) {
            let share = presences * shop.products() as f64 / self.weight;
            if is_open(share) {
                doubts.push(Doubt {
                    question: Question::Available { segment, product },
                    distances: [share, 1.0 - share],
                });
            }
        }
        doubts
    }
}
