//! Order-based processing (Çetinkaya, Çatmakaş and Görür 2019): one machine, all operations of an order
//! run together, and an order that starts with the product left mounted saves its setup.

mod auto;
mod blocks;
mod bounds;
mod exact;
mod generator;
mod heuristic;
mod models;
mod orders;
mod pricing;
mod published;
#[cfg(test)]
mod tests;

use super::order_book::{GENERAL_CONDITIONS, OrderBook, Rule, annealing, methods, successor_model, time_indexed};
use crate::contract::{Method, Objective, Toolbox};
use crate::run::Parameters;
use heuristic::tabu;
use orders::{Orders, POSITIONAL};

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::OrderBased.name(),
    about: "one machine; all operations of an order run together (Çetinkaya, Çatmakaş and Görür 2019)",
    objectives: Objective::WITH_TOTAL_SETUP,
    plain_objectives: Objective::OF_ORDER_BOOKS,
    plain_conditions: Rule::OrderBased.plain_conditions(),
    load: |text, objective, warnings| OrderBook::load(text, Rule::OrderBased, objective, warnings),
    methods: &[
        Method::general("auto", "the exact search, with annealing beside it", GENERAL_CONDITIONS, |book, run, _| {
            methods::auto(book, run, auto::workers)
        }),
        Method::general(
            "exact",
            "subsets of orders under a path bound; for makespan, trails",
            GENERAL_CONDITIONS,
            |book: &OrderBook, run, _| match book.plain() {
                Some(plain) => auto::exact(plain, run),
                None => methods::exact(book, run, auto::workers),
            },
        )
        .warm_started(),
        Method::general(
            "heuristic",
            "annealing, then a beam search under the path bound",
            GENERAL_CONDITIONS,
            |book, run, options| methods::heuristic(book, run, &options.parameters, auto::heuristic),
        )
        .with(auto::HEURISTIC_PARAMETERS),
        Method::new("stt", "shortest total time first; optimal without setup saving", |book, run, _| {
            let orders = Orders::new(book);
            orders.offer(&published::shortest_total_time(&orders), run);
            if !book.setup_saving {
                run.raise_bound(published::lower_bound(&orders));
            }
            Ok(())
        })
        .only(POSITIONAL),
        Method::new("tabu", "tabu search on the orders, with exact first and last products", |book, run, options| {
            tabu::search(&Orders::new(book), run, &options.parameters);
            Ok(())
        })
        .only(POSITIONAL)
        .with(tabu::PARAMETERS),
        methods::LABELLING,
        methods::ANNEALING,
    ],
    models: &[
        models::position::MODEL,
        models::appendix_a::MODEL,
        models::shortest_path::MODEL,
        successor_model::MODEL,
        time_indexed::MODEL,
    ],
    decompositions: &[pricing::DECOMPOSITION.only(POSITIONAL)],
    bounds: bounds::BOUNDS,
    warm_start: |book, run| match Orders::for_search(book) {
        Some(orders) => tabu::search(&orders, run, &Parameters::default()),
        None => annealing::warm_start(&blocks::OrderBlocks::new(book), run),
    },
    recipe: generator::RECIPE,
};
