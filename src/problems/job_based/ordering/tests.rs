//! The relaxation, its estimates and the search against the plain recursion, which enumeration confirms.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::estimate::Estimator;
use super::*;
use crate::contract::Objective;
use crate::driver::Loaded;
use crate::driver::testing::cases;
use crate::methods::bit_set::BitSet;
use crate::problems::job_based::TOOLBOX;
use crate::problems::order_book::OrderBook;
use crate::problems::order_book::Rule;
use crate::problems::order_book::testing::{Shape, any_documents, optimum};

fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = Value> {
    any_documents(
        &[Rule::JobBased],
        &[Objective::TotalCompletion, Objective::WeightedCompletion],
        Shape { orders, products, operations },
    )
}

/// Nearly equal lots in a ring, with an order for each two neighbours.
fn ring(lots: usize) -> Loaded<OrderBook> {
    let products: Value =
        (0..lots).map(|lot| json!({"id": lot, "setup": 100 + usize::from(lot == 0), "unit_time": 0})).collect();
    let order = |lot: usize| json!({"id": lot, "quantities": {lot.to_string(): 1, ((lot + 1) % lots).to_string(): 1}});
    Loaded::of(&TOOLBOX, &json!({"format": 1, "products": products, "orders": (0..lots).map(order).collect::<Value>()}))
}

/// By set of orders, as bits: the least cost of serving them alone.
fn least_costs(lots: &Lots<'_>) -> Vec<Cost> {
    let wanting = |lot: usize| lots.book.sublots(lot).map(|sublot| 1 << sublot.order).sum::<usize>();
    let mut least = vec![0];
    for set in 1..1 << lots.book.orders.len() {
        let open = (0..lots.lots.len()).filter(|&lot| wanting(lot) & set != 0);
        let span: Cost = open.clone().map(|lot| lots.lots[lot].length).sum();
        let ending_with = |lot: usize| {
            let (weight, completions) = lots.lots[lot].finishing(|order| set >> order & 1 == 1);
            weight * (span - lots.lots[lot].length) + completions + least[set & !wanting(lot)]
        };
        least.push(open.map(ending_with).min().unwrap());
    }
    least
}

fn assert_estimates_hold(loaded: &Loaded<OrderBook>, rounds: usize) {
    let (lots, run, count) = (Lots::new(loaded.plain()), loaded.plain_run(), loaded.data.orders.len());
    let mut ordering = relaxation(lots.book, &run).unwrap();
    (0..rounds).for_each(|_| ordering.improve(&run).unwrap());
    let least = least_costs(&lots);
    assert!(rounds == 0 || run.bound().unwrap() <= least[least.len() - 1]);
    let mut estimator = Estimator::new(&lots, Multipliers::new(&ordering).unwrap());
    let mut estimates = Vec::new();
    for set in 0..least.len() {
        let members = |set: usize| <BitSet>::of(count, (0..count).filter(|order| set >> order & 1 == 1));
        estimator.enter(&members(set));
        estimates.push(estimator.least_cost(estimator.totals));
        assert!(estimates[set] <= least[set]);
        for lot in estimator.open.clone() {
            let rest = lots.book.sublots(lot).fold(set, |rest, sublot| rest & !(1 << sublot.order));
            let totals = estimator.totals_without(&members(set & !rest), &members(rest));
            assert_eq!(estimator.least_cost(totals), estimates[rest]);
            let (weight, completions) = lots.lots[lot].finishing(|order| set >> order & 1 == 1);
            let step = weight * (estimator.totals.span - lots.lots[lot].length) + completions;
            assert!(estimator.least_cost_ending_with(lot) <= step + least[rest]);
        }
    }
}

#[test]
fn odd_cycles_raise_the_bound_of_rings() {
    // Without them each order waits for half of the foreign lots.
    for (lots, without, with) in [(3, 760, 800), (5, 1770, 1800), (7, 3170, 3200)] {
        let loaded = ring(lots);
        let run = loaded.plain_run();
        let mut ordering = relaxation(loaded.plain(), &run).unwrap();
        ordering.improve(&run).unwrap();
        assert!(run.bound() <= Some(without));
        (0..8).for_each(|_| ordering.improve(&run).unwrap());
        assert!(run.bound() >= Some(with), "{:?}", run.bound());
        assert_estimates_hold(&loaded, 8);
    }
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn the_search_alone_proves_the_enumerated_optimum(document in books(5, 5, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let (lots, run, optimum) = (Lots::new(loaded.plain()), loaded.plain_run(), optimum(&loaded.data));
        prop_assert_eq!(least_costs(&lots).pop(), Some(optimum));
        let _stopped = prove(&lots, &run);
        run.report().unwrap();
        prop_assert_eq!((run.bound(), run.best_cost()), (Some(optimum), Some(optimum)));
    }

    #[test]
    fn estimates_hold_for_every_set_of_orders(document in books(9, 9, 22), rounds in 0..6_usize) {
        assert_estimates_hold(&Loaded::of(&TOOLBOX, &document), rounds);
    }

    #[test]
    fn every_beam_is_sound_whatever_the_duals(document in books(12, 10, 30), rounds in 0..4_usize) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let (lots, run) = (Lots::new(loaded.plain()), loaded.plain_run());
        let optimum = least_costs(&lots).pop();
        let mut ordering = relaxation(lots.book, &run).unwrap();
        (0..rounds).for_each(|_| ordering.improve(&run).unwrap());
        let mut search = GuidedSearch::new(&lots, Multipliers::new(&ordering).unwrap(), &run);
        for width in [1, 2, 5, 1000] {
            let _stopped = search.pass(width);
            prop_assert!(run.bound().is_some() && run.bound() <= optimum);
        }
        prop_assert_eq!((run.bound(), run.best_cost()), (optimum, optimum));
    }
}
