//! Job-based processing (Yeloğlu 2020): one machine, and all operations of a product run as one lot.

mod generator;
mod lots;
mod models;
mod published;
#[cfg(test)]
mod tests;

use super::order_book::{OrderBook, Rule};
use super::{Method, Objective, Toolbox};
use crate::run::Parameters;

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::JobBased.name(),
    about: "one machine; all operations of a product run together, as one lot (Yeloğlu 2020)",
    objectives: &[Objective::TotalCompletion],
    load: |text, objective, warnings| OrderBook::load(text, Rule::JobBased, objective, warnings),
    methods: &[
        Method::new("neh", "the paper's insertion heuristic", |book, run, _| {
            published::neh(book, run);
            Ok(())
        }),
        Method::new("tabu", "the paper's tabu search, from its insertion heuristic", |book, run, options| {
            published::tabu(book, run, &options.parameters);
            Ok(())
        })
        .with(published::TABU_PARAMETERS),
    ],
    models: &[models::precedence::MODEL],
    decompositions: &[],
    bounds: &[],
    warm_start: |book, run| published::tabu(book, run, &Parameters::default()),
    recipe: generator::RECIPE,
};
