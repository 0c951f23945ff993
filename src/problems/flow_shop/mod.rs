use super::order_book::{OrderBook, Rule};
use super::{Objective, Toolbox};

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::FlowShop.name(),
    about: "",
    objectives: &[Objective::TotalCompletion],
    load: |text, objective, warnings| OrderBook::load(text, Rule::FlowShop, objective, warnings),
    methods: &[],
    models: &[],
    decompositions: &[],
    bounds: &[],
    warm_start: |_, _| {},
    recipe: super::Recipe { parameters: &[], generate: |_, _, _| Err(crate::run::Error::internal("not built")) },
};
