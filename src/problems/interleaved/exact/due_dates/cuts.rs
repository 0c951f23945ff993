//! Connectivity cuts over a span of segments: an operation is made in the span only if a set around its product is
//! mounted when the span begins, or is entered within it.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use super::model::Model;
use crate::methods::flows::Network;
use crate::milp::IntegerRow;
use crate::milp::Sense;
use crate::run::Control;

const LEAST_VIOLATION: f64 = 0.01;
/// Sets of several products are sought in spans of up to so many segments, and in those from the start.
const LONGEST_SPAN: usize = 3;

impl Model<'_> {
    /// The violated cuts whose set is one product, within the first `segments`.
    pub fn product_cuts(&self, values: &[f64], segments: usize) -> Vec<IntegerRow> {
        let mut rows = Vec::new();
        for (operation, product) in self.shop.book.operations.iter().map(|it| it.product).enumerate() {
            // The most violated span that ends at each segment, by Kadane's scan; the best of overlapping ones is kept.
            let (mut first, mut excess, mut found) = (0, 0.0, Vec::<(f64, Range<usize>)>::new());
            for (segment, made) in self.made(operation).enumerate().take(segments) {
                let afresh = segment.checked_sub(1).map_or(0.0, |before| -values[self.last(product, before)]);
                if afresh >= excess {
                    (first, excess) = (segment, afresh);
                }
                excess += values[made] - values[self.visits(product, segment)];
                let rival = found.last().filter(|it| it.1.start == first).map(|it| it.0);
                if excess > rival.map_or(LEAST_VIOLATION, |rival| rival + 1e-6) {
                    found.truncate(found.len() - usize::from(rival.is_some()));
                    found.push((excess, first..segment + 1));
                }
            }
            rows.extend(found.into_iter().map(|(_, span)| self.cut(operation, span, &[product])));
        }
        rows
    }

    /// Violated cuts of several products within the first `segments`, by minimum cuts.
    pub fn set_cuts(&self, values: &[f64], segments: usize, control: &Control) -> Vec<IntegerRow> {
        let (book, products, mut rows) = (self.shop.book, self.shop.products(), Vec::new());
        // A product gets one cut for spans that end together: the shortest.
        for end in (1..=segments).take_while(|_| !control.should_stop()) {
            let (mut flows, mut is_covered) = (vec![0.0; (products + 1) * products], vec![false; products]);
            for first in (0..end).rev() {
                flows.iter_mut().zip(&values[self.arc(0, 0, first)..]).for_each(|(flow, value)| *flow += value);
                if first > 0 && end - first > LONGEST_SPAN {
                    continue;
                }
                let arcs = iproduct!(0..=products, 0..products).zip(&flows).map(|((from, to), &flow)| (from, to, flow));
                let mounted =
                    (0..products).filter(|_| first > 0).map(|to| (products, to, values[self.last(to, first - 1)]));
                let network = Network::new(products + 1, arcs.chain(mounted));
                for product in 0..products {
                    let made = |&it: &usize| (values[self.made(it)].iter().take(end).skip(first).sum::<f64>(), it);
                    let most = book.products[product].operations.iter().map(made).max_by(|a, b| a.0.total_cmp(&b.0));
                    let Some((demand, operation)) = most.filter(|_| !is_covered[product]) else { continue };
                    let Some(inside) = network.minimum_cut(products, product, demand - LEAST_VIOLATION) else {
                        continue;
                    };
                    let set = inside.iter().positions(|&is_inside| is_inside).collect_vec();
                    if set.len() > 1 {
                        set.iter().for_each(|&member| is_covered[member] = true);
                        rows.push(self.cut(operation, first..end, &set));
                    }
                }
            }
        }
        rows
    }

    /// `Σ made[o,t] ≤ last[S, first − 1] + Σ arc[outside, S, t]` over the `span`. The `set` is sorted.
    fn cut(&self, operation: usize, span: Range<usize>, set: &[usize]) -> IntegerRow {
        let made = self.made(operation).take(span.end).skip(span.start);
        let mut terms = made.map(|made| (made, -1)).collect_vec();
        terms.extend(iproduct!(span.start.checked_sub(1), set).map(|(before, &it)| (self.last(it, before), 1)));
        // The entries into a small set are its visits less its inner arcs, which takes fewer terms.
        let is_small = 2 * set.len() <= self.shop.products() + 1;
        for (segment, &to) in iproduct!(span, set) {
            terms.extend(is_small.then(|| (self.visits(to, segment), 1)));
            let counted = self.sources(to, segment).filter(|from| set.binary_search(from).is_ok() == is_small);
            terms.extend(counted.map(|from| (self.arc(from, to, segment), if is_small { -1 } else { 1 })));
        }
        IntegerRow { terms, sense: Sense::AtLeast, right: 0 }
    }
}
