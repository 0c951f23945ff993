//! Makespan by branch-and-cut: a closed walk from the start that may come back to a product once for
//! each of its operations. The way back to the start is free.

mod program;

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};

use self::program::Program;
use crate::methods::branch_and_cut::{self, Relaxation};
use crate::problems::interleaved::bounds::due_prefixes;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Result, Run};

struct Sizes {
    /// With more products, one pass over the arcs takes too long between two looks at the limits.
    most_products: usize,
    /// How many sets of urgent orders get a tour bound.
    most_prefixes: usize,
}

const SIZES: Sizes = Sizes { most_products: 1200, most_prefixes: 8 };

const BYTES_AN_ARC: usize = 250;

/// Stop 0 is the start.
pub struct Tour {
    lengths: Vec<Cost>,
    most_visits: Vec<Cost>,
}

impl Tour {
    /// The tour with one visit to each of the `products`.
    fn through(shop: &Shop<'_>, products: &[usize]) -> Self {
        let stops = [&[shop.start], products].concat();
        let length = |(&from, &to)| if to == shop.start { 0 } else { shop.changeover(from, to) };
        Self { lengths: iproduct!(&stops, &stops).map(length).collect(), most_visits: vec![1; stops.len()] }
    }

    fn stops(&self) -> usize {
        self.most_visits.len()
    }

    fn length(&self, from: usize, to: usize) -> Cost {
        self.lengths[from * self.stops() + to]
    }

    /// Whether a second visit to `via` could shorten a walk.
    fn is_bridge(&self, via: usize) -> bool {
        let mut pairs = iproduct!(0..self.stops(), 1..self.stops());
        pairs.any(|(from, to)| self.length(from, via) + self.length(via, to) < self.length(from, to))
    }
}

fn fits(shop: &Shop<'_>, control: &Control) -> bool {
    shop.products() <= SIZES.most_products && shop.products().pow(2) * BYTES_AN_ARC < control.memory_left()
}

/// Searches for the least makespan, if the instance is not too large. The run must have a schedule.
pub fn solve(shop: &Shop<'_>, run: &Run<Sequence>) -> Result<()> {
    if !fits(shop, run) {
        return Ok(());
    }
    // Products with the same changeovers, none between them, are one stop: their symmetry defeats branching.
    let mut twins: IndexMap<Vec<Cost>, Vec<usize>> = IndexMap::new();
    for (index, product) in shop.book.products.iter().enumerate() {
        let entries = (0..=shop.start).map(|from| shop.changeover(from, index));
        let exits = (0..shop.products()).map(|to| shop.changeover(index, to));
        twins.entry(entries.chain(exits).collect()).or_default().extend(&product.operations);
    }
    let lots = twins.into_values().collect_vec();
    let mut tour = Tour::through(shop, &lots.iter().map(|lot| shop.book.operations[lot[0]].product).collect_vec());
    for (lot, stop) in lots.iter().zip(1..) {
        if run.should_stop() {
            return Ok(());
        }
        if lot.len() > 1 && tour.is_bridge(stop) {
            // Between two visits that are both needed lies a stop that is visited nowhere else.
            tour.most_visits[stop] = lot.len().min(lots.len()) as Cost;
        }
    }
    let work: Cost = shop.work.iter().sum();
    let limit = run.cutoff() - work;
    let mut program = Program::new(&tour, limit)?;
    if program.solve(limit, run, |bound| run.raise_bound(work + bound))?.is_none() {
        return Ok(());
    }
    program.drop_long_arcs(run.cutoff() - work)?;
    branch_and_cut::search(&mut program, work, run, |program, relaxed| {
        let Some(walk) = program.walk(relaxed) else { return };
        let (mut lots, mut visits_left, mut sequence) = (lots.clone(), walk.iter().counts(), Vec::new());
        for stop in &walk {
            let (lot, left) = (&mut lots[stop - 1], visits_left.entry(stop).and_modify(|left| *left -= 1).or_default());
            sequence.extend(lot.drain(lot.len().min(*left)..));
        }
        run.offer(sequence);
    })
}

/// Bounds maximum lateness or makespan: the most urgent orders wait for a path through their products.
pub fn bound_lateness(shop: &Shop<'_>, control: &Control) -> Result<()> {
    let closed = fits(shop, control).then(|| shop.closure(|_| true, control));
    let Some(Ok(closed)) = closed else { return Ok(()) };
    // For each set of products, the prefix that is latest.
    let (mut products, mut sets) = (Vec::new(), Vec::<(Cost, Cost, usize)>::new());
    for prefix in due_prefixes(shop) {
        products.extend(prefix.new_products);
        let same = sets.pop_if(|set| set.2 == products.len());
        sets.push((same.map_or(prefix.lateness, |set| set.0.max(prefix.lateness)), prefix.setups, products.len()));
    }
    for &(lateness, _, count) in sets.iter().k_largest_by_key(SIZES.most_prefixes, |set| set.0 + set.1) {
        let tour = Tour::through(&closed, &products[..count]);
        let any_path: Cost = (0..count).map(|stop| tour.length(stop, stop + 1)).sum();
        Program::new(&tour, any_path)?.solve(any_path, control, |bound| control.raise_bound(lateness + bound))?;
    }
    Ok(())
}
