//! Interleaved orders (Zakharova and Zakharov 2024): one machine, any sequence of operations, and
//! changeovers that depend on both products.

mod auto;
mod bounds;
mod exact;
mod generator;
mod heuristic;
mod models;
mod moves;
mod pricing;
mod published;
mod segments;
mod shop;
#[cfg(test)]
mod tests;

use self::published::{memetic, tabu};
use self::shop::Shop;
use super::order_book::{
    GENERAL_CONDITIONS, OrderBook, PlainBook, Rule, Sequence, methods, successor_model, time_indexed,
};
use crate::contract::Objective::{Makespan, MaxLateness, TotalCompletion};
use crate::contract::{Method, Objective, Toolbox};
use crate::methods::Options;
use crate::run::{Parameters, Result, Run};

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::Interleaved.name(),
    about: "one machine; any sequence of operations, with changeovers between products (Zakharova and Zakharov 2024)",
    objectives: Objective::WITH_TOTAL_SETUP,
    plain_objectives: Objective::OF_ORDER_BOOKS,
    plain_conditions: Rule::Interleaved.plain_conditions(),
    load: |text, objective, warnings| OrderBook::load(text, Rule::Interleaved, objective, warnings),
    methods: &[
        Method::general(
            "auto",
            "the exact search, with our heuristic beside it",
            GENERAL_CONDITIONS,
            |book, run, _| methods::auto(book, run, auto::workers),
        ),
        Method::general(
            "exact",
            "branching and dynamic programs over operations; branch-and-cut for makespan and lateness",
            GENERAL_CONDITIONS,
            |book: &OrderBook, run, _| match book.plain() {
                Some(plain) => auto::exact(plain, run),
                None => methods::exact(book, run, auto::workers),
            },
        )
        .warm_started(),
        Method::general(
            "heuristic",
            "annealing on visits, and by ruin and recreate; iterated local search on paths",
            GENERAL_CONDITIONS,
            |book, run, options| methods::heuristic(book, run, &options.parameters, auto::heuristic),
        )
        .with(&[heuristic::ROUNDS]),
        Method::new("memetic", "the paper's memetic algorithm", |book, run, options| {
            memetic::evolve(&Shop::new(book), run, &options.parameters);
            Ok(())
        })
        .with(memetic::PARAMETERS)
        .only(models::PAPERS_OBJECTIVES),
        Method::new("tabu", "tabu search on operations and runs; the warm start", |book, run, options| {
            tabu::search(&Shop::new(book), run, &options.parameters);
            Ok(())
        })
        .with(tabu::PARAMETERS),
        methods::LABELLING,
        methods::ANNEALING,
    ],
    models: &[
        models::big_m::MODEL,
        models::in_system::MODEL,
        models::successor::MODEL,
        models::precedence::MODEL,
        models::flow::MODEL,
        models::segment::MODEL,
        successor_model::MODEL,
        time_indexed::MODEL,
    ],
    decompositions: &[pricing::DECOMPOSITION],
    bounds: &[
        methods::SINGLE_MACHINE,
        Method::new(
            "lb0",
            "shortest work first, and each order's cheapest setups (the paper's LB0)",
            |book, run, _| {
                run.raise_bound(bounds::lb0(&Shop::new(book)));
                Ok(())
            },
        )
        .only(&[TotalCompletion]),
        Method::new("shared-setups", "each product's cheapest changeover, shared among its orders", |book, run, _| {
            run.raise_bound(bounds::shared_setups(&Shop::new(book), run));
            Ok(())
        }),
        Method::new("tour", "the subtour LP of a path through the urgent orders' products", |book, run, _| {
            exact::tour::bound_lateness(&Shop::new(book), run)
        })
        .only(&[Makespan, MaxLateness]),
        Method::new("due-date-segments", "the LP of one trail through products for each due date", |book, run, _| {
            let shop = Shop::new(book);
            run.raise_bound(bounds::shared_setups(&shop, run));
            exact::due_dates::bound(&shop, run).map(drop)
        })
        .only(&[MaxLateness]),
        Method::new("lagrangian", "the segment relaxation by product; ng-paths for one-line orders", lagrangian_bound)
            .only(&[TotalCompletion]),
        time_indexed::SLICES,
        time_indexed::TIME_PATH,
    ],
    warm_start: |book, run| tabu::search(&Shop::new(book), run, &Parameters::default()),
    recipe: generator::RECIPE,
};

fn lagrangian_bound(book: &PlainBook, run: &Run<Sequence>, _: &Options) -> Result<()> {
    const LATENCY_ROUNDS: usize = 3;
    let shop = Shop::new(book);
    // Both ascents size their steps by a schedule.
    heuristic::construct(&shop, run);
    heuristic::search_paths(&shop, 1, &mut run.rng(0), &run.share(0.1));
    let _stopped = match exact::latency::applies(&shop, run) {
        true => exact::latency::solve(&shop, LATENCY_ROUNDS, false, run),
        false => exact::completion::bound(&shop, run),
    };
    Ok(())
}
