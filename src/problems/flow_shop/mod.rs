//! The two-machine flow shop with lot streaming (Çetinkaya and Yozgat 2022).

mod auto;
mod blocks;
mod bounds;
mod exact;
mod generator;
mod heuristic;
mod lateness;
mod machines;
mod models;
mod ordering;
mod published;
mod shop;
mod span;
mod sublots;
#[cfg(test)]
mod tests;

use super::order_book::{GENERAL_CONDITIONS, OrderBook, Rule, annealing, methods, successor_model, time_indexed};
use crate::contract::Objective::{Makespan, MaxLateness, TotalCompletion, WeightedCompletion};
use crate::contract::{Method, Objective, Toolbox};
use crate::run::{Parameters, WorkBudget};
use blocks::StreamedLots;
use shop::Shop;

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::FlowShop.name(),
    about: "lots on two machines; each sublot moves on when it is done (Çetinkaya and Yozgat 2022)",
    objectives: Objective::WITH_TOTAL_SETUP,
    plain_objectives: Objective::OF_ORDER_BOOKS,
    plain_conditions: Rule::FlowShop.plain_conditions(),
    load: |text, objective, warnings| OrderBook::load(text, Rule::FlowShop, objective, warnings),
    methods: &[
        Method::general("auto", "annealing, bounds and the exact search", GENERAL_CONDITIONS, |book, run, _| {
            methods::auto(book, run, auto::workers)
        }),
        Method::general(
            "exact",
            "branch and bound on lots, bounded by the stages in which orders finish",
            GENERAL_CONDITIONS,
            |book: &OrderBook, run, _| match book.plain() {
                Some(plain) => auto::exact(plain, run),
                None => methods::exact(book, run, auto::workers),
            },
        )
        .warm_started(),
        Method::general("heuristic", "annealing on the sequence of lots", GENERAL_CONDITIONS, |book, run, options| {
            methods::heuristic(book, run, &options.parameters, auto::heuristic)
        })
        .with(heuristic::PARAMETERS),
        Method::new("tabu", "the paper's four phases, the last of them a tabu search", |book, run, options| {
            published::four_phases(book, run, &options.parameters);
            Ok(())
        })
        .only(&[TotalCompletion])
        .with(published::PARAMETERS),
        methods::LABELLING,
        methods::ANNEALING,
    ],
    models: &[models::idle_time::MODEL, models::lot_streaming::MODEL, successor_model::MODEL, time_indexed::MODEL],
    decompositions: &[],
    bounds: &[
        Method::new("orders-alone", "each order as if no other had to finish", |book, run, _| {
            run.raise_bound(bounds::orders_alone(&Shop::new(book)).iter().sum());
            Ok(())
        })
        .only(&[TotalCompletion]),
        Method::new("machines", "shortest order first, on a weighted mean of the two machines", |book, run, _| {
            run.raise_bound(machines::Machines::new(&Shop::new(book)).bound(|_| true));
            Ok(())
        })
        .only(&[TotalCompletion]),
        Method::new("weights", "Smith's rule on weighted sublots, on a mean of the machines", |book, run, _| {
            bounds::raise_by_weights(&Shop::new(book), run);
            Ok(())
        })
        .only(&[TotalCompletion]),
        Method::new(
            "triples",
            "the linear ordering LP with odd cycles, on the later of the two machines",
            |book, run, _| {
                ordering::raise(&Shop::new(book), run);
                Ok(())
            },
        )
        .only(&[TotalCompletion, WeightedCompletion]),
        Method::new("stages", "Johnson's rule on the lots before each completion", |book, run, _| {
            let shop = Shop::new(book);
            // The bound is raised on the way, so it stands if a limit ends the work.
            let _ = exact::Stages::new(&shop, run).shortest_path(&WorkBudget::new(run, u64::MAX));
            Ok(())
        })
        .only(&[TotalCompletion, WeightedCompletion]),
        Method::new("last-lot", "Johnson's rule before the last lot of the urgent orders", |book, run, _| {
            lateness::raise_bound(&Shop::new(book), run);
            Ok(())
        })
        .only(&[MaxLateness, Makespan]),
        methods::SINGLE_MACHINE,
        time_indexed::SLICES,
    ],
    warm_start: |book, run| match book.objective {
        TotalCompletion => published::four_phases(book, run, &Parameters::default()),
        _ => annealing::warm_start(&StreamedLots::new(book), run),
    },
    recipe: generator::RECIPE,
};
