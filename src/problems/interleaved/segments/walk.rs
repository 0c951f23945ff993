//! One product's cheapest walk through the segments: a lot-sizing recursion with a choice of orders.

use super::{Prices, Segments};

/// How a product comes to be available in a segment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Entered,
    /// Mounted at the segment's start.
    Kept,
    /// Mounted at the start, left, and entered again to end the segment.
    Returned,
}

/// What a walk does in one segment.
#[derive(Clone, Copy, Default)]
pub struct Stage {
    pub presence: Option<Presence>,
    /// The product, or the start, that it is entered from.
    pub source: usize,
    /// Whether it is mounted at the end.
    pub ends: bool,
    /// The operation for the order that completes here, and the segment in which it was made.
    pub pick: Option<(usize, usize)>,
}

impl Stage {
    pub fn enters(&self) -> bool {
        matches!(self.presence, Some(Presence::Entered | Presence::Returned))
    }

    pub fn begins(&self) -> bool {
        matches!(self.presence, Some(Presence::Kept | Presence::Returned))
    }

    pub fn leaves(&self) -> bool {
        self.presence == Some(Presence::Returned) || (self.presence.is_some() && !self.ends)
    }
}

/// Where a walk stands after a segment.
#[derive(Clone, Copy)]
enum Standing {
    Mounted,
    /// Last available in this segment.
    Left(usize),
    Unvisited,
}

/// The recursion's values after the last segment, and its choices.
#[derive(Default)]
pub struct Walk {
    pub mounted: f64,
    /// By the segment in which the product was last available.
    pub left: Vec<f64>,
    pub unvisited: f64,
    /// By segment: the best standing to enter from, and the best way to leave and to end it.
    choices: Vec<(Standing, Presence, Presence)>,
    /// By `member · positions + segment`: the price of making that operation there.
    making: Vec<f64>,
    cheapest: Vec<f64>,
    may_skip: bool,
}

impl Walk {
    /// Walks the first `positions` segments, whose orders want the operations `members` of `product`.
    pub fn solve(
        &mut self,
        segments: &Segments<'_>,
        prices: &Prices,
        product: usize,
        members: &[usize],
        positions: usize,
    ) {
        let (orders, products) = (segments.shop.orders(), segments.shop.products());
        self.may_skip = members.len() < positions;
        (self.mounted, self.unvisited) = (f64::INFINITY, 0.0);
        self.left.clear();
        self.choices.clear();
        self.making.clear();
        for &operation in members {
            let once = prices.once[operation * orders..][..positions].iter().enumerate();
            self.making.extend(once.map(|(segment, once)| segments.times[operation] * segments.weight(segment) + once));
        }
        for position in 0..positions {
            self.price_cheapest_picks(
                members,
                |operation| prices.pick[operation * orders + position],
                position,
                positions,
            );
            // An entry earns the right to make each operation once; a stay carries that right along.
            let (mut entry_right, mut kept_right) = (0.0, 0.0);
            for once in members.iter().map(|&operation| &prices.once[operation * orders..]) {
                entry_right += once[position];
                kept_right += lesser(0.0, once[position.saturating_sub(1)] - once[position]);
            }
            let tariff = &prices.tariffs[position * products + product];
            let (away, standing) = self.best_away();
            let entered = (away + tariff.enter + tariff.arrive - entry_right, Presence::Entered);
            let kept = (self.mounted + tariff.begin + kept_right, Presence::Kept);
            let returned = (kept.0 + tariff.leave + tariff.enter - entry_right, Presence::Returned);
            let leaving = if kept.0 < entered.0 { kept } else { entered };
            let ending = if returned.0 < leaving.0 { returned } else { leaving };
            self.choices.push((standing, leaving.1, ending.1));
            self.mounted = ending.0 + tariff.end + self.cheapest[position];
            if tariff.is_required {
                self.left.fill(f64::INFINITY);
                self.unvisited = f64::INFINITY;
            }
            self.left.push(leaving.0 + tariff.leave);
            let skip = if self.may_skip { 0.0 } else { f64::INFINITY };
            self.left.iter_mut().zip(&self.cheapest).for_each(|(left, &pick)| *left += lesser(pick, skip));
            self.unvisited += skip;
        }
    }

    /// For each segment up to `position`, the cheapest operation to make there for that position.
    fn price_cheapest_picks(
        &mut self,
        members: &[usize],
        pick: impl Fn(usize) -> f64,
        position: usize,
        positions: usize,
    ) {
        self.cheapest.clear();
        self.cheapest.resize(position + 1, f64::INFINITY);
        // Two operations at a time halve the stores of the innermost loop.
        for (pair, making) in members.chunks(2).zip(self.making.chunks(2 * positions)) {
            let (first, second) = (pick(pair[0]), pick(pair[pair.len() - 1]));
            for ((least, a), b) in self.cheapest.iter_mut().zip(making).zip(&making[making.len() - positions..]) {
                *least = lesser(lesser(a + first, b + second), *least);
            }
        }
    }

    fn best_away(&self) -> (f64, Standing) {
        let left = self.left.iter().enumerate().map(|(segment, &value)| (value, Standing::Left(segment)));
        left.fold((self.unvisited, Standing::Unvisited), |best, other| if other.0 < best.0 { other } else { best })
    }

    /// The least value of a walk that ends with the product not mounted.
    pub fn away(&self) -> f64 {
        self.best_away().0
    }

    /// The value of the cheapest walk through all segments, whose stages are written out.
    pub fn cheapest(&mut self, segments: &Segments<'_>, prices: &Prices, product: usize, stages: &mut [Stage]) -> f64 {
        let (orders, members) = (stages.len(), &segments.shop.book.products[product].operations);
        self.solve(segments, prices, product, members, orders);
        let (away, standing) = self.best_away();
        let mut standing = if self.mounted < away { Standing::Mounted } else { standing };
        for (position, stage) in stages.iter_mut().enumerate().rev() {
            let (before, leaving, ending) = self.choices[position];
            let (made, presence, ends) = match standing {
                Standing::Mounted => (position, Some(ending), true),
                Standing::Left(segment) => (segment, (segment == position).then_some(leaving), false),
                Standing::Unvisited => {
                    *stage = Stage::default();
                    continue;
                }
            };
            let mut best = (if self.may_skip && !ends { 0.0 } else { f64::INFINITY }, None);
            for (member, &operation) in members.iter().enumerate() {
                let price = self.making[member * orders + made] + prices.pick[operation * orders + position];
                if price < best.0 {
                    best = (price, Some((operation, made)));
                }
            }
            let source = prices.tariffs[position * segments.shop.products() + product].source;
            *stage = Stage { presence, source, ends, pick: best.1 };
            standing =
                presence.map_or(standing, |how| if how == Presence::Entered { before } else { Standing::Mounted });
        }
        lesser(self.mounted, away)
    }
}

/// The minimum without `f64::min`'s care for NaN, which would keep loops from being vectorised.
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
