//! The three models, and the 2019 paper's properties and bounds.

use super::*;
use crate::problems::order_based::bounds;
use crate::problems::order_based::models::network::Network;
use crate::problems::order_based::published::{self, Ends};

#[test]
fn the_linear_relaxation_of_the_shortest_path_is_not_integral() {
    let loaded = Loaded::of(&TOOLBOX, &example("order-based/two-pairs"));
    let relaxed = loaded.report(&settings("lp", "shortest-path", &[]), None);
    assert_eq!(relaxed.bound.map(|(bound, _)| bound), Some(58));
    loaded.assert_proves(&settings("milp", "shortest-path", &[]), Some(68));
}

/// From this start HiGHS ends as "optimal" with a bound 17% below its solution.
#[test]
fn the_shortest_path_is_proven_from_an_optimal_start() {
    let loaded = generated(Objective::TotalCompletion, 505_002, &[("orders", "5"), ("products", "5")]);
    loaded.assert_proves(&settings("milp", "shortest-path", &[]), Some(plain_optimum(loaded.plain())));
}

#[test]
fn property_3_finds_the_papers_sets() {
    let loaded = Loaded::example(&TOOLBOX, "seven-parts");
    let ends = Ends::by_property_3(&Orders::new(loaded.plain()));
    assert_eq!((ends.first, ends.last), (vec![6], vec![5, 1]));
}

#[test]
fn outside_solvers_reach_our_optimum() {
    let example = Loaded::example(&TOOLBOX, "three-parts");
    TOOLBOX.models.iter().for_each(|model| example.assert_outside_solvers_reach(model.name, example.cost_of("74")));
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn models_agree_with_enumeration(document in books(4, 3, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let best = Some(optimum(&loaded.data));
        for model in TOOLBOX.models.iter().filter(|model| TOOLBOX.scope_of_model(model).takes(&loaded.demand())) {
            loaded.assert_model_agrees(model.name, &[], best);
        }
    }

    #[test]
    fn the_options_of_appendix_a_keep_the_optimum(document in books(4, 6, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let property = if loaded.data.objective == Objective::Makespan { "property-2" } else { "property-3" };
        let options = ["lower-bound-row", "upper-bound-row", property].map(|name| (name, "on"));
        loaded.assert_model_agrees("appendix-a", &options, Some(optimum(&loaded.data)));
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn the_papers_properties_and_bounds_hold(document in books(6, 8, 9)) {
        let book = Loaded::of(&TOOLBOX, &document).data;
        let (orders, best) = (Orders::new(book.plain().unwrap()), optimum(&book));
        prop_assert!(published::lower_bound(&orders) <= best && best <= published::upper_bound(&orders));
        let ends = if book.objective == Objective::Makespan { Ends::by_property_2 } else { Ends::by_property_3 }(&orders);
        let permutations = (0..orders.count()).permutations(orders.count());
        prop_assert_eq!(permutations.map(|permutation| orders.cost(&ends.impose(&permutation))).min(), Some(best));
    }

    #[test]
    fn the_plain_path_is_the_networks_shortest(document in books(5, 4, 10)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        let network = Network::new(loaded.plain());
        let lengths = petgraph::algo::dijkstra(&network.graph, network.source, None, |arc| *arc.weight());
        prop_assert_eq!(bounds::plain_path(&network.orders, &loaded.plain_run()).unwrap(), lengths[&network.sink]);
    }
}
