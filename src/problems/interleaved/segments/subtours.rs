//! Rows that keep a segment's changeovers connected, and how to find those that the plans break.

use itertools::iproduct;

use super::product_plan::{Presence, Stage};
use crate::methods::flows::Network;
use crate::run::{Control, Stopped};

/// In `segment`, `product` can only arrive if the path enters the set `inside` or begins there.
#[derive(Clone, PartialEq)]
pub struct Subtour {
    pub segment: usize,
    pub product: usize,
    /// By product; the start, which is last, is never inside.
    pub inside: Vec<bool>,
}

impl Subtour {
    /// What the `stage` of `product` in this segment adds to the row, which must not be positive.
    #[inline]
    pub fn term(&self, product: usize, stage: &Stage) -> f64 {
        if !self.inside[product] {
            return 0.0;
        }
        let crosses = f64::from(stage.enters() && !self.inside[stage.source]);
        match product == self.product {
            true => f64::from(stage.presence == Some(Presence::Entered)) - crosses,
            false => -f64::from(stage.begins()) - crosses,
        }
    }
}

/// What the plans of several iterations did.
pub struct ArcFlows {
    products: usize,
    /// By segment, source and product. To begin a segment counts as a changeover from the start.
    changeovers: Vec<f64>,
    /// By segment and product: how often it was available.
    presences: Vec<f64>,
}

impl ArcFlows {
    pub fn new(orders: usize, products: usize) -> Self {
        let changeovers = vec![0.0; orders * (products + 1) * products];
        Self { products, changeovers, presences: vec![0.0; orders * products] }
    }

    #[inline]
    pub fn count(&mut self, segment: usize, product: usize, stage: &Stage) {
        let products = self.products;
        for (from, happens) in [(stage.source, stage.enters()), (products, stage.begins())] {
            if happens {
                self.changeovers[(segment * (products + 1) + from) * products + product] += 1.0;
            }
        }
        self.presences[segment * products + product] += f64::from(stage.presence.is_some());
    }

    /// The rows that the counts break by a clear margin. Counting starts anew.
    pub fn take_subtours(&mut self, control: &Control) -> Result<Vec<Subtour>, Stopped> {
        let (products, mut subtours) = (self.products, Vec::new());
        for (segment, counts) in self.changeovers.chunks((products + 1) * products).enumerate() {
            control.poll()?;
            let arcs = iproduct!(0..=products, 0..products).zip(counts).map(|((from, to), &count)| (from, to, count));
            let (network, mut is_covered) = (Network::new(products + 1, arcs), vec![false; products]);
            for (product, present) in self.presences[segment * products..][..products].iter().enumerate() {
                let demand = if is_covered[product] { 0.0 } else { 0.9 * present - 1.0 };
                let Some(inside) = network.minimum_cut(products, product, demand) else { continue };
                is_covered.iter_mut().zip(&inside).for_each(|(is_covered, is_inside)| *is_covered |= is_inside);
                subtours.push(Subtour { segment, product, inside });
            }
        }
        self.clear();
        Ok(subtours)
    }

    pub fn clear(&mut self) {
        self.changeovers.fill(0.0);
        self.presences.fill(0.0);
    }
}
