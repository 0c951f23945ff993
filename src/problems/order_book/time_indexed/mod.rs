//! The bounds that index by time, for any cost that grows with completion: the slices, and the path through time.

mod events;
mod forecast;
mod model;
mod paths;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::bound::single_machine;
use super::cost::{Aggregate, OrderCost};
use super::{OrderBook, PlainBook, Rule, Sequence, single_operation};
use crate::contract::Objective::{
    self, MaxLateness, TotalCompletion, WeightedCompletion, WeightedTardiness, WeightedThroughput,
};
use crate::contract::{Condition, Method};
use crate::methods::delay_cost::DelayCost;
use crate::methods::slices::{self, Slices};
use crate::methods::time_path;
use crate::run::{Cost, MAX_COST, Run, Stopped, Worker};
use forecast::Estimator;
pub use forecast::Forecast;
pub use model::MODEL;

const SUMS: &[Objective] = &[TotalCompletion, WeightedCompletion, WeightedTardiness, WeightedThroughput];
/// Where a path follows, the slices only have to give a first bound.
const ROUNDS_BEFORE_A_PATH: usize = 16;

pub const SLICES: Method<OrderBook> = Method::new(
    "slices",
    "prices on slices of each machine's time, and on each order's wait for its lots",
    |book, run, _| {
        run.raise_bound(on_time_cost(book, 0..book.orders.len()));
        let _stopped =
            Relaxation { book, windows: Windows::NONE, forecast: &Forecast::new() }.by_slices(usize::MAX, run);
        Ok(())
    },
)
.only(SUMS);

pub const TIME_PATH: Method<OrderBook> =
    Method::new("time-path", "a Lagrangian path through time, with the real setups", |book, run, _| {
        run.raise_bound(single_machine(book));
        let _stopped = Relaxation { book, windows: Windows::NONE, forecast: &Forecast::new() }.by_path(run);
        Ok(())
    })
    .only(&[TotalCompletion, WeightedCompletion, WeightedTardiness, WeightedThroughput, MaxLateness]);

/// Limits on each order's times. Either list is by order, or empty. The bounds on a sum take them; those on lateness do not.
#[derive(Clone, Copy)]
pub struct Windows<'a> {
    /// No operation of the order starts earlier on the first machine. Setups may.
    pub releases: &'a [Cost],
    /// The order is complete by then.
    pub deadlines: &'a [Cost],
}

impl Windows<'_> {
    pub const NONE: Self = Self { releases: &[], deadlines: &[] };

    fn release(self, order: usize) -> Cost {
        self.releases.get(order).map_or(0, |&release| release.max(0))
    }

    /// No schedule of `book` ends later.
    fn horizon(self, book: &PlainBook) -> Cost {
        book.horizon + self.releases.iter().copied().fold(0, Cost::max)
    }

    fn deadline(self, book: &PlainBook, order: usize) -> Option<Cost> {
        self.deadlines.get(order).copied().filter(|&deadline| deadline < self.horizon(book))
    }

    /// When a machine has done all `(order, time)`, if it takes them by their release.
    fn busy_until(self, jobs: impl Iterator<Item = (usize, Cost)>) -> Cost {
        let jobs = itertools::sorted(jobs.map(|(order, time)| (self.release(order), time)));
        jobs.fold(0, |free, (release, time)| free.max(release) + time)
    }
}

/// The worker of a portfolio that raises these bounds and keeps the `forecast`. Books of one-line orders have a better one.
pub fn worker<'a>(book: &'a PlainBook, forecast: &Arc<Forecast>) -> Option<Worker<'a, Sequence>> {
    let (forecast, has_lots) = (forecast.clone(), matches!(book.rule, Rule::JobBased | Rule::FlowShop));
    let is_served = SUMS.contains(&book.objective) || (book.objective == MaxLateness && !has_lots);
    let raise = move |run: &Run<Sequence>| Relaxation { book, windows: Windows::NONE, forecast: &forecast }.raise(run);
    (is_served && !single_operation::applies(book)).then(|| Worker::bounding("time-indexed", raise))
}

/// The same for a book with releases or deadlines, which its plain relaxation loses. It must have no frozen operations.
pub fn worker_with_windows(book: &OrderBook) -> Option<Worker<'_, Sequence>> {
    let raise = |run: &Run<Sequence>| {
        let (shifted, [releases, deadlines]) = (book.shifted(), book.shifted_windows());
        let (plain, windows) =
            (shifted.book.plain().expect("it is plain"), Windows { releases: &releases, deadlines: &deadlines });
        // If the deadlines cannot be met, the bound grows without end.
        let subproblem =
            shifted.subproblem(run, |outer, bound, basis| outer.raise_bound_by(bound.min(MAX_COST), basis));
        subproblem
            .solve(run, |run| Relaxation { book: plain, windows, forecast: &Forecast::new() }.raise(run).or(Ok(())))
    };
    let has_windows = book.has(Condition::Release) || book.has(Condition::Deadline);
    (has_windows && SUMS.contains(&book.objective)).then(|| Worker::bounding("time-indexed with windows", raise))
}

#[derive(Clone, Copy)]
struct Relaxation<'a> {
    book: &'a PlainBook,
    windows: Windows<'a>,
    forecast: &'a Forecast,
}

impl Relaxation<'_> {
    /// Raises the run's bound until nothing is left to gain.
    fn raise(self, run: &Run<Sequence>) -> Result<(), Stopped> {
        if matches!(self.book.rule, Rule::OrderBased | Rule::Interleaved) {
            self.by_slices(ROUNDS_BEFORE_A_PATH, run)?;
            if self.by_path(run)? {
                return Ok(());
            }
        }
        let Some(mut tree) = self.by_slices(usize::MAX, run)?.map(|slices| slices.tree(run)) else { return Ok(()) };
        let on_time = on_time_cost(self.book, 0..self.book.orders.len());
        while !tree.has_settled() {
            tree.advance(run.cutoff().saturating_sub(on_time), run)?;
            run.raise_bound(on_time + tree.bound());
        }
        Ok(())
    }

    /// At most so many `rounds`. `None` if the objective is no sum, or the book is too large.
    fn by_slices(self, rounds: usize, run: &Run<Sequence>) -> Result<Option<Slices>, Stopped> {
        let (book, orders) = (self.book, 0..self.book.orders.len());
        let Some((program, lots)) = (book.aggregate() == Aggregate::Sum).then(|| events::program(book, self.windows))
        else {
            return Ok(None);
        };
        let (Some(mut slices), lots) = (Slices::new(program, slices::Tuning::DEFAULT, run), Arc::<[_]>::from(lots))
        else {
            return Ok(None);
        };
        for _ in 0..rounds {
            if slices.advance(run)? {
                run.raise_bound(on_time_cost(book, orders.clone()) + slices.bound());
                self.forecast.set_completions(orders.clone().map(|order| slices.mean_time(order)).collect());
                let prices = slices.prices().filter(|_| !lots.is_empty());
                prices.inspect(|&prices| self.forecast.set_estimator(Estimator::Slices(prices.clone(), lots.clone())));
            }
            if slices.has_settled() {
                break;
            }
        }
        Ok(Some(slices))
    }

    /// False if the book is too large for a path.
    fn by_path(self, run: &Run<Sequence>) -> Result<bool, Stopped> {
        let book = self.book;
        let latest = book.horizon - book.orders.iter().map(|order| order.due).min().unwrap_or(0);
        let to_beat = run.cutoff().min(latest + 1);
        let Some((mut path, jobs)) = paths::path(book, self.windows, to_beat, time_path::Tuning::DEFAULT, run) else {
            return Ok(false);
        };
        let jobs = Arc::<[_]>::from(jobs);
        while !path.has_settled() {
            if let Some((bound, outlook)) = path.advance(run)? {
                run.raise_bound(on_time_cost(book, 0..book.orders.len()) + bound);
                self.forecast.set_estimator(Estimator::Path(Arc::new(outlook), jobs.clone()));
            }
            let mut completions = vec![0.0_f64; book.orders.len()];
            for (job, order) in jobs.iter().map(|&operation| book.operations[operation].order).enumerate() {
                completions[order] = completions[order].max(path.mean_end(job));
            }
            self.forecast.set_completions(completions.into());
        }
        Ok(true)
    }
}

/// What `order` costs more than if it were on time.
fn delay_cost(book: &PlainBook, order: usize) -> DelayCost {
    match book.order_cost(order) {
        OrderCost::Completion { weight } => DelayCost { due: 0, jump: 0, slope: weight },
        OrderCost::Tardiness { weight, due } => DelayCost { due, jump: 0, slope: weight },
        OrderCost::OnTime { weight, due } => DelayCost { due, jump: weight, slope: 0 },
        OrderCost::Lateness { .. } => unreachable!("lateness is no sum"),
    }
}

/// What the `orders` cost apart from their [`delay_cost`].
fn on_time_cost(book: &PlainBook, orders: impl Iterator<Item = usize>) -> Cost {
    if book.objective == WeightedThroughput { -orders.map(|order| book.orders[order].weight).sum::<Cost>() } else { 0 }
}

/// After this time no order's cost grows, and no deadline falls.
fn last_costly_time(book: &PlainBook, windows: Windows<'_>) -> Cost {
    let dates = (0..book.orders.len()).flat_map(|it| [book.orders[it].due, windows.deadline(book, it).unwrap_or(0)]);
    let horizon = windows.horizon(book);
    if book.objective == WeightedThroughput { (dates.fold(0, Cost::max) + 1).min(horizon) } else { horizon }
}
