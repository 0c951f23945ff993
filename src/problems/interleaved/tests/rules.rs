//! Single searches, bounds and rules against the plain dynamic program, with nothing else to hide their faults.

use super::*;
use crate::contract::Objective::{WeightedCompletion, WeightedTardiness};
use crate::problems::interleaved::exact::{deadlines, due_dates, forward};
use crate::problems::order_book::labelling::{Dominance, Dominances};
use crate::problems::order_book::time_indexed::Forecast;

fn with_objective(mut document: Value, objective: Objective) -> Value {
    document["objective"] = json!(objective);
    document
}

fn branch_on_due_dates(shop: &Shop<'_>, run: &Run<Sequence>) {
    due_dates::bound(shop, run).unwrap().into_iter().for_each(|program| program.search(run).unwrap());
}

/// The least lateness without any linear program, for books that are too large for the plain dynamic program.
fn optimum_by_deadlines(loaded: &Loaded<OrderBook>) -> Cost {
    let (shop, run) = (Shop::new(loaded.plain()), loaded.plain_run());
    run.offer((0..shop.operations()).collect());
    run.raise_bound(bounds::shared_setups(&shop, &run));
    let _stopped = deadlines::least_lateness(&shop, usize::MAX, &run);
    assert_eq!(run.bound(), run.best_cost());
    run.cutoff()
}

#[test]
fn branching_on_due_date_segments_proves_what_its_root_does_not() {
    let mut branched = 0;
    for (seed, (setups, (orders, products))) in
        (0..).zip(iproduct!(["1..30", "15..45"], [("4", "4"), ("5", "4"), ("4", "5"), ("6", "4")]))
    {
        let loaded = generated(MaxLateness, &[("orders", orders), ("products", products), ("setups", setups)], seed);
        let optimum = optimum_by_deadlines(&loaded);
        let root = loaded.report(&settings("due-date-segments", "", &[]), None).bound.unwrap().0;
        branched += usize::from(root < optimum);
        assert_reaches(&loaded, optimum, branch_on_due_dates);
    }
    assert!(branched >= 2, "only {branched} books needed a branch, so this shows little");
}

#[test]
fn a_program_with_only_some_due_dates_is_a_bound() {
    for seed in 0..4 {
        let loaded = generated(
            MaxLateness,
            &[("orders", "9"), ("products", "3"), ("density", "0.4"), ("due-dates", "20..60")],
            seed,
        );
        loaded.assert_bounds_hold(optimum_by_deadlines(&loaded));
    }
}

#[test]
fn a_population_of_annealings_improves_on_the_short_rounds() {
    let flags = [("orders", "24"), ("products", "10"), ("density", "0.3"), ("due-dates", "10..50")];
    let loaded = generated(WeightedTardiness, &flags, 1);
    assert!(loaded.data.operations.len() >= 50);
    let cost = |rounds| loaded.report(&settings("heuristic", "", &[("rounds", rounds)]), None).best().unwrap().cost();
    assert!(cost("4") < cost("1"));
}

#[test]
fn the_memetic_algorithm_gets_orders_on_time_that_whole_lots_cannot() {
    // A mutation does about a hundredth of the work of a step of annealing.
    for (seed, (search, children)) in iproduct!(0..3, [("annealing", "20"), ("mutation", "2000")]) {
        let loaded = generated(WeightedThroughput, &[("orders", "10"), ("products", "10")], seed);
        let weight = |settings| -loaded.report(&settings, None).best().unwrap().cost();
        let found = weight(settings("memetic", "", &[("generations", children), ("local-search", search)]));
        let best = weight(settings("heuristic", "", &[("rounds", "1")]));
        assert!(2 * found > best, "seed {seed}, {search}: {found} against {best}");
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn the_forward_program_agrees_with_each_rule_on_and_off(
        document in prop_oneof![books(4, 4, 8), books_with_hubs(4, 4, 8)],
        has_changeovers: bool,
        rules in proptest::sample::subsequence(vec![Dominance::LastVisit], 0..=1),
    ) {
        let mut document = document;
        if !has_changeovers {
            document["changeovers"] = json!([]);
        }
        let loaded = load(&document);
        let rules = Dominances::among(&rules, loaded.data.objective);
        let forecast = &Forecast::solved(loaded.plain(), &loaded.plain_run());
        assert_reaches(&loaded, plain_optimum(&loaded.data), |shop, run| forward::solve(shop, rules, forecast, run).unwrap_or_default());
    }

    #[test]
    fn due_date_segments_prune_no_optimum(document in prop_oneof![books(5, 4, 9), books_with_hubs(5, 4, 9)]) {
        let loaded = load(&with_objective(document, MaxLateness));
        let (shop, run, optimum) = (Shop::new(loaded.plain()), loaded.plain_run(), plain_optimum(&loaded.data));
        run.offer((0..shop.operations()).collect());
        run.raise_bound(bounds::shared_setups(&shop, &run));
        branch_on_due_dates(&shop, &run);
        prop_assert!(run.report().unwrap().bound.unwrap().0 <= optimum);
        // The solver's duals are too rough to prove the last tick of millions.
        prop_assert!(loaded.data.horizon > 100_000 || (run.cutoff(), run.bound()) == (optimum, Some(optimum)));
    }

    #[test]
    fn any_set_of_orders_needs_its_loads(document in books_for(WeightedCompletion, 5, 4, 14)) {
        let loaded = load(&document);
        let shop = Shop::new(loaded.plain());
        let loads = bounds::loads_with_shared_setups(&shop, &loaded.plain_run());
        for orders in (0..shop.orders()).powerset() {
            let products = orders.iter().flat_map(|&order| shop.book.lines(order)).map(|line| line.product).unique();
            let setups: Cost = products.map(|product| shop.cheapest_entry[product]).sum();
            prop_assert!(orders.iter().map(|&order| loads[order] - shop.work[order]).sum::<Cost>() <= setups);
        }
    }
}
