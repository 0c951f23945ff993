//! What the relaxations know so far, for the searches that run beside them: a bound on any rest of a schedule, and a likely
//! sequence of completions.

use std::sync::{Arc, PoisonError, RwLock};

use itertools::Itertools;

use super::events::Lots;
use super::on_time_cost;
use crate::methods::slices::{Prices, rounded_up};
use crate::methods::time_path::Outlook;
use crate::problems::order_book::PlainBook;
use crate::run::{Cost, MAX_COST};

/// Any of these bounds holds, so a search may take a newer one at any time.
pub enum Estimator {
    None,
    /// With each machine's lots.
    Slices(Arc<Prices>, Arc<[Lots]>),
    /// With each job's first operation.
    Path(Arc<Outlook>, Arc<[usize]>),
}

pub struct Forecast {
    estimator: RwLock<Arc<Estimator>>,
    /// By order: about when the relaxation completes it, in any unit.
    completions: RwLock<Option<Arc<[f64]>>>,
}

impl Forecast {
    pub fn new() -> Self {
        Self { estimator: RwLock::new(Arc::new(Estimator::None)), completions: RwLock::default() }
    }

    pub fn estimator(&self) -> Arc<Estimator> {
        self.estimator.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The orders by when the relaxation completes them, with neighbours shuffled.
    pub fn ranking(&self, rng: &mut fastrand::Rng) -> Option<Vec<usize>> {
        /// An order moves by less than so many places.
        const SHUFFLE: f64 = 3.0;
        let completions = self.completions.read().unwrap_or_else(PoisonError::into_inner).clone()?;
        let sorted = (0..completions.len()).sorted_by(|&a, &b| completions[a].total_cmp(&completions[b]));
        let shaken = sorted.enumerate().map(|(place, order)| (place as f64 + SHUFFLE * rng.f64(), order));
        Some(shaken.sorted_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, order)| order).collect())
    }

    pub(super) fn set_estimator(&self, estimator: Estimator) {
        *self.estimator.write().unwrap_or_else(PoisonError::into_inner) = Arc::new(estimator);
    }

    pub(super) fn set_completions(&self, completions: Arc<[f64]>) {
        *self.completions.write().unwrap_or_else(PoisonError::into_inner) = Some(completions);
    }
}

impl Estimator {
    /// A bound on the orders that have an operation that `is_left`, once the machines are `free` with a product `mounted`.
    pub fn after(
        &self,
        book: &PlainBook,
        is_left: impl Fn(usize) -> bool,
        mounted: Option<usize>,
        free: [Cost; 2],
    ) -> Cost {
        let is_open = |order: usize| book.orders[order].operations.iter().any(|&operation| is_left(operation));
        let delays = match self {
            Self::None => return -MAX_COST,
            Self::Slices(prices, machines) => rounded_up(lots_after(book, prices, machines, &is_left, mounted, free)),
            Self::Path(outlook, jobs) => {
                let is_waiting = |&job: &usize| !is_left(jobs[job]) && is_open(book.operations[jobs[job]].order);
                let (left, done) = (jobs.iter().positions(|&it| is_left(it)), (0..jobs.len()).filter(is_waiting));
                outlook.least_cost((free[0], mounted), left, done)
            }
        };
        on_time_cost(book, (0..book.orders.len()).filter(|&order| is_open(order))) + delays
    }

    /// As [`Self::after`] but quicker, where the `waiting` orders of an order-based book are left.
    pub fn of_waiting(
        &self,
        book: &PlainBook,
        waiting: impl Iterator<Item = usize> + Clone,
        mounted: Option<usize>,
        time: Cost,
    ) -> Cost {
        let Self::Path(outlook, _) = self else { return -MAX_COST };
        on_time_cost(book, waiting.clone()) + outlook.least_cost((time, mounted), waiting, std::iter::empty())
    }

    /// A bound on the `orders` of a job-based book, whose lots of these `lengths` run before all others.
    pub fn of_first(&self, book: &PlainBook, orders: &[usize], lengths: &[Cost]) -> Cost {
        let Self::Slices(prices, machines) = self else { return -MAX_COST };
        let (lots, mut is_first, mut is_wanted) =
            (&machines[0], vec![false; book.orders.len()], vec![false; lengths.len()]);
        for &order in orders {
            is_first[order] = true;
            book.lines(order).for_each(|line| is_wanted[line.product] = true);
        }
        let wanted = || is_wanted.iter().positions(|&is_wanted| is_wanted);
        let (span, machine) = (wanted().map(|lot| lengths[lot]).sum::<Cost>(), &prices.tariffs[lots.machine]);
        let mut value =
            machine.from(span) - machine.from(0) + orders.iter().map(|&it| prices.least_until(it, span)).sum::<i128>();
        for (lot, latest) in wanted().map(|lot| (lot, span - lengths[lot])) {
            // The rows of other orders are dropped, and with them what the lot earned there.
            let others = book.products[lot].operations.iter().filter(|&&it| !is_first[book.operations[it].order]);
            let earned = others.map(|&it| lots.waits[it]).map(|(row, lag)| prices.tariffs[row].from(latest + lag));
            value += prices.least_until(lots.starts[lot], latest) + earned.sum::<i128>();
        }
        on_time_cost(book, orders.iter().copied()) + rounded_up(value)
    }
}

/// The prices' bound on the lots that have not begun and the open orders, with each row only from then on.
fn lots_after(
    book: &PlainBook,
    prices: &Prices,
    machines: &[Lots],
    is_left: &impl Fn(usize) -> bool,
    mounted: Option<usize>,
    free: [Cost; 2],
) -> i128 {
    let is_waiting = |lot: usize| Some(lot) != mounted && is_left(book.products[lot].operations[0]);
    let rest = mounted.iter().flat_map(|&lot| &book.products[lot].operations).filter(|&&it| is_left(it));
    let mut starts = rest.map(|&it| book.operations[it]).fold(free, |[a, b], it| [a + it.time, b + it.second_time]);
    starts[1] = starts[1].max(starts[0]);
    let mut value = 0;
    for (lots, start) in machines.iter().zip(starts) {
        let waiting = lots.starts.iter().enumerate().filter(|&(lot, _)| is_waiting(lot));
        value += waiting.map(|(_, &event)| prices.least_from(event, start)).sum::<i128>();
        value -= prices.tariffs[lots.machine].from(start);
    }
    for (order, entry) in book.orders.iter().enumerate().filter(|(_, it)| it.operations.iter().any(|&it| is_left(it))) {
        let lines = |are_waiting: bool| {
            let lines =
                entry.operations.iter().filter(move |&&it| is_waiting(book.operations[it].product) == are_waiting);
            lines.flat_map(move |&it| machines.iter().zip(starts).map(move |(lots, start)| (lots.waits[it], start)))
        };
        let earliest = lines(true).map(|((_, lag), start)| start + lag).fold(free[0].max(free[1]), Cost::max);
        let rows = lines(false).map(|((row, _), _)| row);
        value += prices.least_from(order, earliest) - rows.map(|row| prices.tariffs[row].from(earliest)).sum::<i128>();
    }
    value
}
