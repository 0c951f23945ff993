//! Job-based processing (Yeloğlu 2020): one machine, and all operations of a product run as one lot.

mod auto;
mod blocks;
mod bounds;
mod exact;
mod generator;
mod lateness;
mod lots;
mod models;
mod ordering;
mod pricing;
mod published;
#[cfg(test)]
mod tests;

use super::order_book::{GENERAL_CONDITIONS, OrderBook, Rule, annealing, methods, successor_model, time_indexed};
use crate::contract::Objective::{Makespan, MaxLateness, TotalCompletion, WeightedCompletion};
use crate::contract::{Method, Objective, Toolbox};
use crate::run::Parameters;
use blocks::LotBlocks;
use lots::Lots;

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::JobBased.name(),
    about: "one machine; all operations of a product run together, as one lot (Yeloğlu 2020)",
    objectives: Objective::WITH_TOTAL_SETUP,
    plain_objectives: Objective::OF_ORDER_BOOKS,
    plain_conditions: Rule::JobBased.plain_conditions(),
    load: |text, objective, warnings| OrderBook::load(text, Rule::JobBased, objective, warnings),
    methods: &[
        Method::general(
            "auto",
            "the exact search beside our heuristic and bounds",
            GENERAL_CONDITIONS,
            |book, run, _| methods::auto(book, run, auto::workers),
        ),
        Method::general(
            "exact",
            "recursion on the unfinished orders, bounded by itself on fewer lots or by an LP's duals",
            GENERAL_CONDITIONS,
            |book: &OrderBook, run, _| match book.plain() {
                Some(plain) => auto::exact(plain, run),
                None => methods::exact(book, run, auto::workers),
            },
        )
        .warm_started(),
        Method::general("heuristic", "annealing on the sequence of lots", GENERAL_CONDITIONS, |book, run, options| {
            methods::heuristic(book, run, &options.parameters, auto::heuristic)
        }),
        Method::new("neh", "the paper's insertion heuristic", |book, run, _| {
            published::neh(book, run);
            Ok(())
        })
        .only(&[TotalCompletion]),
        Method::new("tabu", "the paper's tabu search, from its insertion heuristic", |book, run, options| {
            published::tabu(book, run, &options.parameters);
            Ok(())
        })
        .only(&[TotalCompletion])
        .with(published::TABU_PARAMETERS),
        methods::LABELLING,
        methods::ANNEALING,
    ],
    models: &[
        models::last_lot::MODEL,
        models::position::MODEL,
        models::precedence::MODEL,
        successor_model::MODEL,
        time_indexed::MODEL,
    ],
    decompositions: &[pricing::DECOMPOSITION.only(&[TotalCompletion])],
    bounds: &[
        Method::new("own-lots", "each order waits at least for its own lots", |book, run, _| {
            run.raise_bound(bounds::own_lots(&Lots::new(book)));
            Ok(())
        })
        .only(&[TotalCompletion]),
        Method::new("weights", "Smith's rule, with each order's weight spread over its operations", |book, run, _| {
            super::order_book::weights::raise(book, run);
            Ok(())
        })
        .only(&[TotalCompletion]),
        Method::new("groups", "the optima of groups of lots, added up", |book, run, _| {
            exact::groups::raise(&Lots::new(book), run);
            Ok(())
        })
        .only(&[TotalCompletion, WeightedCompletion]),
        Method::new(
            "triples",
            "the linear ordering LP with odd cycles: of three lots only one is last",
            |book, run, _| {
                ordering::relaxation(book, run).iter_mut().for_each(|ordering| ordering.raise(run));
                Ok(())
            },
        )
        .only(&[TotalCompletion, WeightedCompletion]),
        Method::new("k-union", "few orders can wait only for the few lots that no others want", |book, run, _| {
            let _stopped = bounds::k_union::raise(&Lots::new(book), run);
            Ok(())
        })
        .only(&[TotalCompletion]),
        methods::SINGLE_MACHINE,
        time_indexed::SLICES,
    ],
    warm_start: |book, run| match book.objective {
        TotalCompletion => published::tabu(book, run, &Parameters::default()),
        Makespan | MaxLateness => drop(run.offer(lateness::by_due_dates(book).0)),
        _ => annealing::warm_start(&LotBlocks::new(book), run),
    },
    recipe: generator::RECIPE,
};
