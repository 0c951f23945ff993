//! The decomposition against all its columns, and against enumeration.

use proptest::prelude::*;

use super::*;
use crate::contract::Rules;
use crate::driver::testing::{cases, settings};
use crate::methods::branch_and_price::testing::assert_root_equals_full_master;
use crate::problems::interleaved::segments::product_plan::Presence;
use crate::problems::interleaved::tests::{books_for, load};
use crate::problems::order_book::testing::optimum;

/// Every plan of `product`, by the definition of a plan and not by its recursion.
fn all_plans(shop: &Shop<'_>, product: usize) -> Vec<ProductPlan> {
    let members = &shop.book.products[product].operations;
    let mut plans = vec![Vec::<Stage>::new()];
    for segment in 0..shop.orders() {
        let presences = [None, Some(Presence::Entered), Some(Presence::Kept), Some(Presence::Returned)];
        let operations = members.iter().copied().map(Some).chain([None]);
        let choices = iproduct!(plans, presences, 0..=shop.start, [false, true], operations);
        let extend =
            |(plan, presence, source, ends, operation): (Vec<Stage>, Option<Presence>, usize, bool, Option<usize>)| {
                let made = presence.map(|_| segment).or(plan.iter().rposition(|stage| stage.presence.is_some()));
                let stage = Stage { presence, source, ends, pick: operation.zip(made) };
                let is_valid = stage.begins() == plan.last().is_some_and(|before| before.ends)
                    && if stage.enters() {
                        source != product && (source != shop.start || segment == 0)
                    } else {
                        source == 0
                    }
                    && if ends { presence.is_some() } else { presence != Some(Presence::Returned) }
                    && (stage.pick.is_some() || (operation.is_none() && !ends && members.len() < shop.orders()));
                is_valid.then(|| [plan, vec![stage]].concat())
            };
        plans = choices.filter_map(extend).collect();
    }
    plans
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn the_root_is_the_master_over_all_plans(document in books_for(Objective::TotalCompletion, 2, 3, 6), is_guessed: bool) {
        let loaded = load(&document);
        let (shop, run) = (Shop::new(loaded.plain()), loaded.plain_run());
        let segments = Segments::new(&shop, &run).unwrap();
        let mut ascent = Ascent::new(&segments);
        if is_guessed {
            ascent.ascend(1.0, &run).unwrap();
        }
        let (problem, mut columns) = (ProductPlans::new(&segments, ascent.multipliers(), &run), Vec::new());
        for (index, product) in shop.book.products.iter().enumerate() {
            for (plan, carried) in iproduct!(all_plans(&shop, index), product.operations.iter().powerset()) {
                columns.push(problem.rows.column(index, plan, |operation, _| carried.contains(&&operation)));
            }
        }
        let root = assert_root_equals_full_master(&problem, columns).unwrap();
        let margin = 1e-4 + 1e-7 * root;
        prop_assert!(root <= optimum(&loaded.data) as f64 + margin);
        prop_assert!((run.bound().unwrap_or(0) - 1) as f64 <= root + margin, "the ascent passes the master");
    }

    #[test]
    fn pricing_is_exact_and_no_column_of_a_schedule_beats_it(document in books_for(Objective::TotalCompletion, 5, 4, 16), seed: u64) {
        let (loaded, mut rng) = (load(&document), fastrand::Rng::with_seed(seed));
        let (shop, run) = (Shop::new(loaded.plain()), loaded.plain_run());
        let segments = Segments::new(&shop, &run).unwrap();
        let mut ascent = Ascent::new(&segments);
        ascent.ascend(1.0, &run).unwrap();
        let problem = ProductPlans::new(&segments, ascent.multipliers(), &run);
        let duals = problem.rows.duals(ascent.multipliers().unwrap());
        let mut sequence = (0..shop.operations()).collect_vec();
        rng.shuffle(&mut sequence);
        let (columns, cost) = (problem.columns_of(&sequence), loaded.data.check(&sequence).unwrap() as f64);
        prop_assert!(columns.iter().map(|column| column.cost).sum::<f64>() <= cost);
        let relaxed = RelaxedSchedule::of(shop.book, &sequence);
        let mut decide = || {
            let (position, cut, product) = (rng.usize(..shop.orders()), rng.usize(..shop.orders()), rng.usize(..shop.products()));
            let available = BranchingVariable::Available { segment: position, product };
            [
                Decision { variable: BranchingVariable::Early { order: relaxed.orders[position], cut }, value: position < cut },
                Decision { variable: available, value: relaxed.paths[position].contains(&product) },
            ]
        };
        let node = Node { decisions: &[decide(), decide(), decide()].concat(), control: &run };
        for column in &columns {
            let pricing = Pricing { block: column.block, duals: &duals, threshold: 0.0, effort: branch_and_price::Effort::Exact };
            let priced = problem.price(&pricing, &node);
            prop_assert!(problem.admits(column, &node) && problem.admits(&priced.columns[0], &node));
            prop_assert_eq!(priced.reduced_cost_bound, Some(pricing.value(&priced.columns[0])));
            prop_assert!(priced.reduced_cost_bound <= Some(pricing.value(column)));
        }
    }

    #[test]
    fn branch_and_price_agrees_with_enumeration(document in books_for(Objective::TotalCompletion, 3, 3, 7)) {
        let loaded = load(&document);
        let optimum = Some(optimum(&loaded.data));
        for guess in ["true", "false"] {
            let settings = settings("branch-and-price", "walks", &[("guess-duals", guess)]);
            loaded.assert_proves(&settings, optimum);
            loaded.assert_sound_when_stopped(&settings, optimum);
        }
    }
}
