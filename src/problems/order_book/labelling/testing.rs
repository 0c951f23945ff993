//! What each labelling is held to.

use proptest::prelude::*;

use super::{Dominance, Dominances, Labelling, Partial};
use crate::contract::{Objective, Toolbox};
use crate::driver::Loaded;
use crate::driver::testing::cases;
use crate::methods::beam_search::Label;
use crate::problems::order_book::testing::{Shape, WITH_DUE_DATES, any_documents, plain_optimum};
use crate::problems::order_book::{OrderBook, PlainBook, Rule};
use crate::run::Cost;

/// The labelling proves the optimum from no schedule with no rule, with each rule alone, with all but one, and with all.
pub fn assert_rules_keep_the_optimum<D: Copy, P: Labelling<D>>(
    loaded: &Loaded<OrderBook>,
    all: &[Dominance],
    program: impl Fn(Dominances) -> P,
) {
    let (alone, optimum) = (all.iter().map(|&rule| vec![rule]), Some(plain_optimum(&loaded.data)));
    let but_one = all.iter().map(|left_out| all.iter().copied().filter(|rule| rule != left_out).collect());
    for rules in alone.chain(but_one).chain([Vec::new(), all.to_vec()]) {
        let run = loaded.plain_run();
        assert!(program(Dominances::among(&rules, loaded.data.objective)).pass(usize::MAX, &mut 0, &run).unwrap());
        assert_eq!((run.best_cost(), run.bound()), (optimum, optimum), "with {rules:?}");
    }
    let mut program = program(Dominances::among(&[], loaded.data.objective));
    let root = program.root();
    least_remaining(&mut program, root, 0, &mut Default::default());
}

/// The least cost from a state and time, which no estimate on the way may pass.
fn least_remaining<D: Copy, R: Label + Eq + std::hash::Hash, P: Labelling<D, R>>(
    program: &mut P,
    at: (P::State, R),
    layer: usize,
    known: &mut rustc_hash::FxHashMap<(P::State, R), Cost>,
) -> Cost {
    let (aggregate, layers_left) = (program.aggregate(), (program.depth() - layer) as u32);
    if let Some(cost) = known.get(&at).copied().or((layers_left == 0).then(|| aggregate.empty())) {
        return cost;
    }
    let mut label = Partial {
        resources: at.1,
        cost: aggregate.empty(),
        estimate: Cost::MIN,
        decision: None,
        aggregate,
        layers_left,
    };
    let mut steps = Vec::new();
    program
        .expand(&at.0, layer, label, &mut |step| {
            steps.push(step);
            Ok(())
        })
        .unwrap();
    let costs = steps.into_iter().map(|step| {
        aggregate
            .combine(step.label.cost, least_remaining(program, (step.state, step.label.resources), step.layer, known))
    });
    let cost = costs.min().unwrap();
    assert!(program.estimate_late(&at.0, &mut label).0 <= cost, "the bound on the rest passes {cost}");
    known.insert(at, cost);
    cost
}

/// Runs `test` on random books of the problem, among them ones with large lots and due dates.
pub fn for_small_books(toolbox: &'static Toolbox<OrderBook>, test: impl Fn(&Loaded<OrderBook>, &PlainBook)) {
    let books = |objectives: &[Objective], orders, products| {
        any_documents(&[Rule::of(toolbox)], objectives, Shape { orders, products, operations: 8 })
    };
    proptest!(cases(100), |(document in prop_oneof![books(toolbox.plain_objectives, 5, 4), books(WITH_DUE_DATES, 6, 2)])| {
        let loaded = Loaded::of(toolbox, &document);
        test(&loaded, loaded.plain());
    });
}
