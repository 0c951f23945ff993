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
use super::order_book::{OrderBook, PlainBook, Rule, Sequence, single_operation};
use crate::contract::Objective::{
    Makespan, MaxLateness, TotalCompletion, WeightedCompletion, WeightedTardiness, WeightedThroughput,
};
use crate::contract::{Method, Toolbox};
use crate::methods::Options;
use crate::run::{Parameters, Result, Run, run_portfolio};

pub static TOOLBOX: Toolbox<OrderBook> = Toolbox {
    name: Rule::Interleaved.name(),
    about: "one machine; any sequence of operations, with changeovers between products (Zakharova and Zakharov 2024)",
    objectives: &[TotalCompletion, Makespan, MaxLateness, WeightedThroughput, WeightedCompletion, WeightedTardiness],
    plain_conditions: Rule::Interleaved.plain_conditions(),
    load: |text, objective, warnings| OrderBook::load(text, Rule::Interleaved, objective, warnings),
    methods: &[
        Method::new("auto", "the exact search, with our heuristic beside it", |book, run, _| {
            run_portfolio(&auto::workers(book), run)
        }),
        Method::new(
            "exact",
            "branching and dynamic programs over operations; branch-and-cut for makespan and lateness",
            |book, run, _| {
                let shop = Shop::new(book);
                if !shop.is_total_completion() && single_operation::exact(book, run) {
                    return Ok(());
                }
                exact::solve(&shop, run)
            },
        )
        .warm_started(),
        Method::new(
            "heuristic",
            "annealing on visits, and by ruin and recreate; iterated local search on paths",
            |book, run, options| {
                let shop = Shop::new(book);
                if shop.is_total_completion() || !single_operation::heuristic(book, run) {
                    heuristic::solve(&shop, options.parameters.count(&heuristic::ROUNDS), run);
                }
                Ok(())
            },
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
    ],
    models: &[
        models::big_m::MODEL,
        models::in_system::MODEL,
        models::successor::MODEL,
        models::precedence::MODEL,
        models::flow::MODEL,
        models::segment::MODEL,
    ],
    decompositions: &[pricing::DECOMPOSITION],
    bounds: &[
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
