//! Chapter 5 of Panahi 2014: an initial solution, and tabu searches on batches, jobs and furnaces.
//!
//! The thesis gives no list sizes or stopping counts. They are settings here.

mod batches;
mod covering;
mod dispatch;

mod levels;
pub mod tabu;

use self::batches::Batches;
use self::dispatch::{Dispatcher, Rule};
use self::levels::{Restarts, Searches};
use self::tabu::{Limits, Memory};
use super::data::{Foundry, Schedule};
use crate::run::{Parameter, Parameters, Run};

const fn count(name: &'static str, default: &'static str, about: &'static str) -> Parameter {
    Parameter::count(name, default, [0, 1_000_000_000], about)
}

const OUTSIDE_LIST: Parameter = count("outside-list", "2", "length of the tabu list of moves of batches");
const OUTSIDE_PATIENCE: Parameter = count("outside-patience", "3", "moves of batches without a new best");
const INSIDE_LIST: Parameter = count("inside-list", "5", "length of the tabu list of moves of jobs");
const INSIDE_PATIENCE: Parameter = count("inside-patience", "5", "moves of jobs without a new best");
const FURNACE_LIST: Parameter = count("furnace-list", "3", "length of the tabu list of moves between furnaces");
const FURNACE_PATIENCE: Parameter = count("furnace-patience", "3", "moves between furnaces without a new best");
const LOCAL_OPTIMA: Parameter = count("local-optima", "4", "local optima after which any of the searches ends");
const THRESHOLD: Parameter =
    Parameter::real("furnace-threshold", "0.1", [0.0, 1.0], "the share of moves between furnaces that is tried");
const FURNACE_SEARCH: Parameter = Parameter::choice(
    "furnace-search",
    &["chosen", "every"],
    "whether the furnace search follows the chosen moves of jobs, or every move that is tried",
);
const EXTRA_BATCHES: Parameter =
    count("extra-batches", "0", "so many batches of the start are split in two; the thesis never changes their number");
pub const PARAMETERS: &[Parameter] = &[
    OUTSIDE_LIST,
    OUTSIDE_PATIENCE,
    INSIDE_LIST,
    INSIDE_PATIENCE,
    FURNACE_LIST,
    FURNACE_PATIENCE,
    LOCAL_OPTIMA,
    THRESHOLD,
    FURNACE_SEARCH,
    EXTRA_BATCHES,
];

/// As a warm start, the search ends after it has dispatched this many jobs.
const WARM_START_WORK: u64 = 3_000_000;

pub fn warm_start(foundry: &Foundry, run: &Run<Schedule>) {
    if let Some(batches) = Batches::initial(foundry, 0, run) {
        search_from(batches, foundry, run, &Parameters::default(), Memory::ShortTerm, WARM_START_WORK);
    }
}

/// Offers the solution of section 5.2.1, if it keeps to the limits on pots and single jobs.
pub fn offer_initial_solution(foundry: &Foundry, run: &Run<Schedule>) {
    if let Some(batches) = Batches::initial(foundry, 0, run) {
        Dispatcher::new(foundry, run).evaluate(&batches, Rule::LeastSetup, dispatch::WORST);
    }
}

/// From the batches of `start`, or else from those of section 5.2.1 if every job finds one.
pub fn search(
    foundry: &Foundry,
    run: &Run<Schedule>,
    parameters: &Parameters,
    memory: Memory,
    start: Option<&Schedule>,
) {
    let batches = match start {
        Some(schedule) => Batches::of(foundry, schedule),
        None => Batches::initial(foundry, parameters.count(&EXTRA_BATCHES), run),
    };
    batches.into_iter().for_each(|batches| search_from(batches, foundry, run, parameters, memory, u64::MAX));
}

fn search_from(
    batches: Batches,
    foundry: &Foundry,
    run: &Run<Schedule>,
    parameters: &Parameters,
    memory: Memory,
    most_work: u64,
) {
    let limits = |list: &Parameter, patience: &Parameter, memory| Limits {
        list: parameters.count(list),
        patience: parameters.count(patience),
        local_optima: parameters.count(&LOCAL_OPTIMA),
        memory,
    };
    let mut searches = Searches {
        dispatcher: Dispatcher::new(foundry, run),
        outside: limits(&OUTSIDE_LIST, &OUTSIDE_PATIENCE, memory),
        inside: limits(&INSIDE_LIST, &INSIDE_PATIENCE, memory),
        furnace: limits(&FURNACE_LIST, &FURNACE_PATIENCE, Memory::ShortTerm),
        threshold: parameters.real(&THRESHOLD),
        searches_every_move: parameters.text(&FURNACE_SEARCH) == "every",
        most_work,
        rng: run.rng(0),
        restarts: Restarts::default(),
    };
    searches.dispatcher.evaluate(&batches, Rule::LeastSetup, dispatch::WORST);
    run.detail("initial_solution", run.best_cost().map(|cost| run.units().value(cost)));
    drop(searches.search_outside(batches));
    if memory != Memory::ShortTerm {
        run.detail("restarts", searches.restarts.made);
        run.detail("improving_restarts", searches.restarts.improving);
    }
}
