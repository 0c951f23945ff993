//! Every job-based method and model against enumeration.

use proptest::prelude::*;

use super::TOOLBOX;
use crate::problems::Objective;
use crate::problems::loaded::Loaded;
use crate::problems::order_book::Rule;
use crate::problems::order_book::testing::{Shape, documents, optimum};
use crate::problems::testing::{cases, settings};

fn books(orders: usize, products: usize, operations: usize) -> impl Strategy<Value = serde_json::Value> {
    documents(Rule::JobBased, Objective::TotalCompletion, Shape { orders, products, operations })
}

#[test]
fn the_published_heuristics_repeat_the_papers_example() {
    let example = Loaded::example(&TOOLBOX, "five-orders");
    assert_eq!(example.assert_finds_schedule(&settings("neh", "", &[]), 1434), 1565);
    assert_eq!(example.assert_finds_schedule(&settings("tabu", "", &[]), 1434), 1434);
}

#[test]
fn outside_solvers_reach_our_optimum() {
    for model in TOOLBOX.models {
        let example = Loaded::example(&TOOLBOX, "three-orders");
        example.assert_outside_solvers_reach(model.name, example.cost_of("370"));
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn models_agree_with_enumeration(document in books(3, 3, 6)) {
        let loaded = Loaded::of(&TOOLBOX, &document);
        for model in TOOLBOX.models {
            loaded.assert_model_agrees(model.name, &[], Some(optimum(&loaded.data)));
        }
    }
}
