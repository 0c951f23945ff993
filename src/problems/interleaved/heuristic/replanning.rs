//! A descent on the few numbers from which a plan is built, for books so large that no single move of an operation counts.

use fastrand::Rng;

use super::plan::{VisitPlan, completion_sequences, nearest_neighbour_ranks};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Cost, Run};

struct Descent {
    /// The book has so many stretches with numbers of their own: few enough that each is tried often.
    stretches: usize,
    /// It ends after so many failures in a row, which is some tries for each number.
    patience: usize,
}

const DESCENT: Descent = Descent { stretches: 6, patience: 100 };

/// Changes how many orders a visit serves in one stretch, or how the orders are ranked, and offers each better plan.
pub fn descend(shop: &Shop<'_>, rng: &mut Rng, run: &Run<Sequence>) {
    let (count, ranks, rankings) = (shop.orders(), nearest_neighbour_ranks(shop, run), completion_sequences(shop, run));
    let (mut orders, mut reaches) = (rankings[0].clone(), [(count as f64).sqrt(); DESCENT.stretches]);
    let (mut least, mut failures, mut completions) = (Cost::MAX, 0, vec![0; count]);
    while failures < DESCENT.patience && !run.should_stop() {
        let (mut new_orders, mut new_reaches) = (orders.clone(), reaches);
        let [first, last] = [(); 2].map(|()| rng.usize(..DESCENT.stretches));
        let (first, end) = (first.min(last), first.max(last) + 1);
        if rng.bool() {
            let factor = (3.0 * (rng.f64() - 0.5)).exp2();
            new_reaches[first..end].iter_mut().for_each(|reach| *reach *= factor);
        } else {
            // Another ranking pulls the orders of these stretches towards its own places.
            let (mut places, pull) = (vec![0.0; count], (6.0 * (rng.f64() - 0.5)).exp2());
            rankings[rng.usize(..rankings.len())]
                .iter()
                .zip(0..)
                .for_each(|(&it, at)| places[it] = pull * f64::from(at));
            orders.iter().zip(0..).for_each(|(&order, at)| places[order] += f64::from(at));
            let stretch = &mut new_orders[first * count / DESCENT.stretches..end * count / DESCENT.stretches];
            stretch.sort_by(|&a, &b| places[a].total_cmp(&places[b]));
        }
        let reach = |position: usize| (new_reaches[position * DESCENT.stretches / count] as usize).min(count);
        let sequence = VisitPlan::with_lookahead(shop, &new_orders, &ranks, reach).sequence(shop);
        let cost = shop.score(&sequence, &mut completions).cost;
        failures += 1;
        if cost < least {
            (least, failures, orders, reaches) = (cost, 0, new_orders, new_reaches);
            if cost < run.cutoff() {
                run.offer(sequence);
            }
        }
    }
}
