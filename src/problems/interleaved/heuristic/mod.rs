//! Our heuristic: built plans, local search on paths where the problem is one, and annealing on visits and on operations.

mod evolution;
mod operations;
mod plan;
mod replanning;
mod route;
mod visits;

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use rayon::prelude::*;

use self::operations::OperationSearch;
use self::plan::VisitPlan;
pub use self::plan::construct;
use self::route::Route;
use self::visits::VisitAnnealer;
use super::shop::Shop;
use crate::contract::Objective;
use crate::methods::annealing::Cooling;
use crate::methods::evolution::Evolution;
use crate::problems::order_book::Sequence;
use crate::problems::order_book::time_indexed::Forecast;
use crate::run::{Control, Cost, MAX_COST, Parameter, Run};

pub const ROUNDS: Parameter =
    Parameter::count("rounds", "12", [1, 1_000_000], "how many times the annealing or the path search starts");

const MOST_STOPS: usize = 2000;
/// Steps of a visit plan that one annealing may read: a few seconds.
const MOST_STEPS: f64 = 1.5e9;
/// Places that the insertions of one annealing on operations may try, which takes about twice as long.
const MOST_PLACES: f64 = 1e9;
const RUINS_AN_OPERATION: f64 = 600.0;
/// Lateness depends on every changeover before the critical order, and gains more from long rounds than from many.
const LONGER_FOR_LATENESS: f64 = 4.0;
/// The numbers of operations at which a population beats further rounds.
const EVOLVED: RangeInclusive<usize> = 50..=500;
/// With more operations, an insertion takes too long for annealing on operations to gain anything, and whole plans are
/// rebuilt instead.
const MOST_OPERATIONS: usize = 50_000;
/// Orders of more lines than this, on average, are better moved with whole visits than operation by operation.
const FEW_LINES: usize = 6;
/// The first rounds do this much less work, so that short time limits end on a cooled schedule.
const SHORT_ROUNDS: [f64; 2] = [0.01, 0.12];

/// What the threads of the heuristic share.
pub struct Guidance {
    forecast: Arc<Forecast>,
    evolution: Evolution,
}

impl Guidance {
    pub fn new(shop: &Shop<'_>, forecast: Arc<Forecast>) -> Self {
        Self { forecast, evolution: Evolution::new(shop.operations()) }
    }
}

/// Shares about `rounds` rounds among all threads.
pub fn solve(shop: &Shop<'_>, rounds: usize, run: &Run<Sequence>) {
    construct(shop, run);
    let (rounds, guidance) = (0..rounds.div_ceil(run.threads()), &Guidance::new(shop, Arc::new(Forecast::new())));
    (0..run.threads() as u64)
        .into_par_iter()
        .for_each(|thread| improve(shop, guidance, rounds.clone(), &mut run.rng(thread), run));
}

/// The short rounds, which give an exact search a schedule to beat. Where they would take long, no proof is near.
pub fn improve_briefly(shop: &Shop<'_>, run: &Run<Sequence>) {
    let rounds = if shop.operations() <= *EVOLVED.end() { SHORT_ROUNDS.len() } else { 0 };
    improve(shop, &Guidance::new(shop, Arc::new(Forecast::new())), 0..rounds, &mut run.rng(0), run);
}

pub fn improve_for_ever(shop: &Shop<'_>, guidance: &Guidance, stream: u64, run: &Run<Sequence>) {
    if run.best_cost().is_none() {
        construct(shop, run);
    }
    improve(shop, guidance, 0..usize::MAX, &mut run.rng(stream), run);
}

/// Improves on the run's schedule, which must exist. Rounds grow longer with their number.
fn improve(shop: &Shop<'_>, guidance: &Guidance, rounds: Range<usize>, rng: &mut Rng, run: &Run<Sequence>) {
    for round in rounds.take_while(|_| !run.should_stop()) {
        let effort = SHORT_ROUNDS.get(round).copied().unwrap_or(1.0);
        let is_path = search_paths(shop, (8.0 * effort).ceil() as usize, rng, run);
        if is_path && shop.operations() == shop.products() {
            continue;
        }
        let is_tardiness = shop.book.objective == Objective::WeightedTardiness;
        if is_tardiness && round >= SHORT_ROUNDS.len() && EVOLVED.contains(&shop.operations()) && !has_long_orders(shop)
        {
            evolution::evolve(shop, guidance, rng, run);
            continue;
        }
        if shop.operations() > MOST_OPERATIONS {
            replanning::descend(shop, rng, run);
        }
        // A book too large to start afresh keeps the sequence of completions that it began with, so the relaxation's is tried.
        if let Some(orders) = guidance.forecast.ranking(rng).filter(|_| shop.book.objective.uses_weights()) {
            plan::offer_best(shop, vec![orders], run);
        }
        let Some(mut sequence) = run.best_schedule() else { return };
        let (on_visits, on_operations) = match has_long_orders(shop) {
            _ if is_path => (0.0, 0.2 * effort),
            false if shop.book.objective == Objective::MaxLateness && round >= SHORT_ROUNDS.len() => {
                (0.05, LONGER_FOR_LATENESS)
            }
            false => (0.05 * effort, effort),
            true => (effort, 0.3 * effort),
        };
        if on_visits > 0.0 && fits_visits(shop, run) {
            let plan = VisitPlan::of(shop, &sequence);
            let cooling = cooling(shop, plan.steps.len(), on_visits);
            sequence = VisitAnnealer::new(shop, plan).anneal(cooling, rng, run);
        }
        if shop.operations() <= MOST_OPERATIONS {
            anneal_operations(shop, sequence, on_operations, round % 3 == 1, rng, run);
        }
    }
}

/// The `orders` one after another.
fn served(shop: &Shop<'_>, orders: Vec<usize>) -> Sequence {
    orders.into_iter().flat_map(|order| &shop.book.orders[order].operations).copied().collect()
}

fn has_long_orders(shop: &Shop<'_>) -> bool {
    shop.operations() > FEW_LINES * shop.orders()
}

fn fits_visits(shop: &Shop<'_>, control: &Control) -> bool {
    VisitAnnealer::bytes(shop) < (control.memory_left() / 4).min(1 << 28)
}

/// Anneals with the part `effort` of a full round's ruins. Unless it `stays_near` the `sequence`, a round that is long
/// enough starts afresh, since heat alone does not make it forget.
fn anneal_operations(
    shop: &Shop<'_>,
    mut sequence: Sequence,
    effort: f64,
    stays_near: bool,
    rng: &mut Rng,
    run: &Run<Sequence>,
) {
    let count = shop.operations() as f64;
    let wanted = RUINS_AN_OPERATION * count * (count / 50.0).min(1.0);
    let ruins = effort * wanted.min(MOST_PLACES / (count * (5.0 + count / shop.orders() as f64)));
    if !stays_near && ruins >= 0.5 * wanted {
        sequence = served(shop, shop.orders_by_due());
    }
    let heat = if stays_near { 0.3 + 0.4 * rng.f64() } else { 1.0 };
    // A short round could not repair what heat undoes.
    let heat = heat * (ruins / count / 40.0).clamp(0.001, 1.0).sqrt();
    OperationSearch::new(shop).anneal(&sequence, ruins.ceil() as usize, heat, rng, run);
}

/// A brief and cool form of the annealing, for the children of an evolutionary algorithm.
pub struct LocalSearch<'a> {
    shop: &'a Shop<'a>,
    operations: OperationSearch<'a>,
    /// The [`visit_scale`], if visits are moved too.
    scale: Option<f64>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(shop: &'a Shop<'a>, control: &Control) -> Self {
        let scale = (has_long_orders(shop) && fits_visits(shop, control)).then(|| visit_scale(shop));
        Self { shop, operations: OperationSearch::new(shop), scale }
    }

    /// Makes so many `steps`. Each is a ruin; where orders are long, three of four are moves of visits instead.
    pub fn improve(&mut self, mut sequence: Sequence, steps: usize, rng: &mut Rng, run: &Run<Sequence>) -> Sequence {
        let Some(scale) = self.scale.filter(|_| steps > 0) else {
            return self.operations.polish(&sequence, steps, rng, run);
        };
        let cooling = Cooling::new(scale / 5.0, scale / 20.0, 100 * steps as u64);
        sequence = VisitAnnealer::new(self.shop, VisitPlan::of(self.shop, &sequence)).anneal(cooling, rng, run);
        self.operations.polish(&sequence, steps / 4, rng, run)
    }
}

/// A cooling for a visit plan of `length` steps, with the part `effort` of a full round's moves. Where the most work
/// cuts it short it starts colder, since it could not repair what heat undoes.
fn cooling(shop: &Shop<'_>, length: usize, effort: f64) -> Cooling {
    let length = length as f64;
    let steps = effort * (500.0 * length * length * (length / 20.0).min(1.0)).min(MOST_STEPS / length);
    let scale = visit_scale(shop);
    let hottest = scale * (steps / length / 2000.0).clamp(0.001, 1.0);
    Cooling::new(hottest, (scale / 40.0).min(hottest / 4.0), steps as u64)
}

/// The energy of an ordinary move of a visit.
fn visit_scale(shop: &Shop<'_>) -> f64 {
    let delay = shop.typical_step() * shop.mean_weight;
    match shop.book.objective {
        Objective::TotalCompletion | Objective::WeightedCompletion => 0.1 * delay * shop.orders() as f64,
        Objective::WeightedTardiness => 0.04 * delay * shop.orders() as f64,
        Objective::WeightedThroughput => 0.15 * shop.mean_weight,
        _ => 0.25 * delay,
    }
}

/// Searches paths through the products for makespan, or through one-line orders for total completion.
/// False if the instance is neither, or too large.
pub fn search_paths(shop: &Shop<'_>, restarts: usize, rng: &mut Rng, run: &Run<Sequence>) -> bool {
    let book = shop.book;
    let stops: Vec<&[usize]> = match book.objective {
        Objective::Makespan => book.products.iter().map(|product| &product.operations[..]).collect(),
        _ if shop.is_total_completion() && shop.has_single_lines() => {
            book.orders.iter().map(|order| &order.operations[..]).collect()
        }
        _ => return false,
    };
    let count = stops.len() + 1;
    if count > MOST_STOPS || count * count * size_of::<Cost>() > run.memory_left() / 4 {
        return false;
    }
    let first_of = |stop: usize| stop.checked_sub(1).map(|stop| book.operations[stops[stop][0]]);
    let longest = MAX_COST / (count * count) as Cost;
    let leg = |(from, to)| {
        let from = first_of(from).map_or(shop.start, |operation| operation.product);
        first_of(to).map_or(0, |to| (shop.changeover(from, to.product) + to.time).min(longest))
    };
    let legs = iproduct!(0..count, 0..count).map(leg).collect_vec();
    Route::new(&legs, count, book.objective != Objective::Makespan).search(restarts, rng, run, |path| {
        run.offer(path.iter().flat_map(|&stop| stops[stop - 1]).copied().collect());
    });
    true
}
