//! A schedule in short: the sequence of completions, and the visits to products between them.
//!
//! Each operation is made in the last visit to its product before its order completes. Under the
//! triangle inequality some optimal schedule has this form.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::contract::Objective;
use crate::problems::interleaved::bounds::{by_ratio, loads_with_shared_setups};
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Run};

/// The step at which the next order completes. Any other step is a visit to that product.
pub const COMPLETION: usize = usize::MAX;

#[derive(Clone)]
pub struct VisitPlan {
    pub orders: Vec<usize>,
    pub steps: Vec<usize>,
}

impl VisitPlan {
    /// The plan that a sequence follows.
    pub fn of(shop: &Shop<'_>, sequence: &[usize]) -> Self {
        let mut left = shop.book.orders.iter().map(|order| order.operations.len()).collect_vec();
        let (mut plan, mut mounted) = (Self { orders: Vec::new(), steps: Vec::new() }, shop.start);
        for operation in sequence.iter().map(|&operation| shop.book.operations[operation]) {
            if std::mem::replace(&mut mounted, operation.product) != operation.product {
                plan.steps.push(operation.product);
            }
            left[operation.order] -= 1;
            if left[operation.order] == 0 {
                plan.orders.push(operation.order);
                plan.steps.push(COMPLETION);
            }
        }
        plan
    }

    /// Completes `orders` in turn. A visit serves the next `reach(position)` orders, and the visits
    /// for one order follow the products' `rank` round from the mounted one.
    pub(super) fn with_lookahead(
        shop: &Shop<'_>,
        orders: &[usize],
        rank: &[usize],
        reach: impl Fn(usize) -> usize,
    ) -> Self {
        let (mut served_until, mut steps) = (vec![0; shop.products()], Vec::new());
        let mut mounted = shop.start;
        for (position, &order) in orders.iter().enumerate() {
            let until = position + reach(position).max(1);
            let from = rank.get(mounted).copied().unwrap_or(0);
            let needed = shop.book.lines(order).map(|line| line.product);
            let needed = needed.filter(|&product| product != mounted && served_until[product] <= position);
            for product in needed.sorted_by_key(|&product| (rank[product] < from, rank[product])) {
                if let Some(left) = served_until.get_mut(mounted) {
                    *left = until;
                }
                steps.push(product);
                mounted = product;
            }
            steps.push(COMPLETION);
        }
        Self { orders: orders.to_vec(), steps }
    }

    pub fn sequence(&self, shop: &Shop<'_>) -> Sequence {
        let mut pending = vec![Vec::new(); shop.products()];
        let (mut orders, mut completing, mut backwards) = (self.orders.iter().rev(), 0, Vec::new());
        for &step in self.steps.iter().rev() {
            if step == COMPLETION {
                completing += 1;
                continue;
            }
            for &order in orders.by_ref().take(std::mem::take(&mut completing)) {
                for &operation in &shop.book.orders[order].operations {
                    pending[shop.book.operations[operation].product].push(operation);
                }
            }
            backwards.append(&mut pending[step]);
        }
        backwards.reverse();
        backwards
    }
}

/// Offers the best of some quickly built plans, at least one, and returns its sequence.
pub fn construct(shop: &Shop<'_>, run: &Run<Sequence>) -> Sequence {
    offer_best(shop, completion_sequences(shop, run), run)
}

/// The same, for the given sequences of completions.
pub fn offer_best(shop: &Shop<'_>, candidates: Vec<Vec<usize>>, run: &Run<Sequence>) -> Sequence {
    let (rank, count) = (nearest_neighbour_ranks(shop, run), shop.orders());
    let mut completions = vec![0; count];
    let mut best = (Cost::MAX, Vec::new());
    'orders: for orders in candidates {
        for reach in std::iter::successors(Some(2 * count), |&reach| (reach > 1).then_some(reach * 3 / 4)) {
            // A setup delays only the orders that are left, so for total completion lots shrink as its root.
            let reach_at = |position: usize| match shop.book.objective {
                Objective::TotalCompletion | Objective::WeightedCompletion => {
                    (reach as f64 * (1.0 - position as f64 / count as f64).sqrt()) as usize
                }
                _ => reach,
            };
            let sequence = VisitPlan::with_lookahead(shop, &orders, &rank, reach_at).sequence(shop);
            let cost = shop.score(&sequence, &mut completions).cost;
            if cost < best.0 {
                best = (cost, sequence);
            }
            if run.should_stop() {
                break 'orders;
            }
        }
    }
    run.offer(best.1.clone());
    best.1
}

/// Each product's place on a greedy path; as in the file where there is no time or no matrix.
pub(super) fn nearest_neighbour_ranks(shop: &Shop<'_>, control: &Control) -> Vec<usize> {
    let mut path = (0..shop.products()).collect_vec();
    for place in (0..path.len()).take_while(|_| shop.is_tabulated() && !control.should_stop()) {
        let from = place.checked_sub(1).map_or(shop.start, |before| path[before]);
        let detour = |product: usize| shop.changeover(from, product) - shop.cheapest_entry[product];
        let nearest = (place..path.len()).min_by_key(|&other| detour(path[other])).unwrap_or(place);
        path.swap(place, nearest);
    }
    (0..path.len()).sorted_by_key(|&place| path[place]).collect()
}

/// Promising sequences of completions.
pub(super) fn completion_sequences(shop: &Shop<'_>, control: &Control) -> Vec<Vec<usize>> {
    let by = |key: &dyn Fn(usize) -> (Cost, Cost)| (0..shop.orders()).sorted_by_key(|&order| key(order)).collect_vec();
    match shop.book.objective {
        Objective::TotalCompletion => {
            let loads = loads_with_shared_setups(shop, control);
            vec![by(&|order| (loads[order], shop.work[order])), by(&|order| (shop.work[order], 0))]
        }
        Objective::WeightedCompletion => vec![by_ratio(shop, &loads_with_shared_setups(shop, control))],
        Objective::WeightedTardiness => {
            let loads = loads_with_shared_setups(shop, control);
            vec![shop.orders_by_due(), by_ratio(shop, &loads), on_time_first(shop, 0.2), on_time_first(shop, 0.6)]
        }
        Objective::WeightedThroughput => [0.2, 0.0, 0.1, 0.35, 0.6, 1.0].map(|part| on_time_first(shop, part)).into(),
        _ => vec![shop.orders_by_due()],
    }
}

/// Moore's rule with weights, if each order pays `part` of its setups: whenever an order is late, the
/// one with the least weight for its time goes to the end.
fn on_time_first(shop: &Shop<'_>, part: f64) -> Vec<usize> {
    let setups = |order: usize| shop.book.lines(order).map(|line| shop.cheapest_entry[line.product]).sum::<Cost>();
    let time = |order: usize| shop.work[order] + (part * setups(order) as f64) as Cost;
    let (mut orders, mut is_late) = (shop.orders_by_due(), vec![false; shop.orders()]);
    let (mut accepted, mut clock) = (BinaryHeap::new(), 0);
    for &order in &orders {
        let worth = shop.book.orders[order].weight as f64 / (time(order) + 1) as f64;
        accepted.push((Reverse(worth.to_bits()), order));
        clock += time(order);
        while clock + setups(order) > shop.book.orders[order].due && !is_late[order] {
            let (_, dropped) = accepted.pop().expect("this order is still among them");
            is_late[dropped] = true;
            clock -= time(dropped);
        }
    }
    orders.sort_by_key(|&order| is_late[order]);
    orders
}
