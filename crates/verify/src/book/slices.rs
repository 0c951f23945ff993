//! The rule `slices`: prices on the moments at which lots start and orders complete. See `docs/proofs/checker-slices.md`.
//!
//! A schedule is a time for each *event*, and each *row* holds at every moment. A row has a price for each tick, and each
//! event then takes its cheapest time by itself.

use super::data::{Book, Objective, Operation, Processing};
use crate::decimal::rounded_up;
use crate::error::require;
use crate::{Budget, Result, Tariff, WHOLE};

/// Prices count in parts of a cost, of which this many make one.
pub const PRICE_PARTS: i128 = WHOLE * WHOLE;
/// No row's price of all time is higher, and all rows together have no more terms, so no sum overflows.
const DEAREST_ROW: i128 = 10_i128.pow(31);
const MOST_TERMS: usize = 4_000_000;

/// A book as events and rows. Event `o` is the completion of order `o`.
pub struct Events {
    /// By event: its earliest and its latest time.
    pub windows: Vec<[i64; 2]>,
    pub rows: Vec<Row>,
}

/// What holds at every moment.
pub enum Row {
    /// The event `after` happens at least `lag` after the event `before`.
    Wait { before: usize, lag: i64, after: usize },
    /// Each `(event, length)` holds the machine alone, and none before `from`.
    Machine { from: i64, stays: Vec<(usize, i64)> },
}

impl Events {
    /// The events of a book whose products run as lots.
    pub fn new(book: &Book) -> Result<Self> {
        require!(book.processing.has_lots(), "the rule `slices` is for lots");
        let lots = 0..book.products.len();
        let sublots = |lot: usize| book.products[lot].operations.iter().map(|&it| &book.operations[it]);
        let length =
            |lot: usize, on: usize| book.products[lot].setup[on] + sublots(lot).map(|it| it.time[on]).sum::<i64>();
        let totals = [0, 1].map(|on| lots.clone().map(|lot| length(lot, on)).sum::<i64>());
        let (horizon, orders) = (totals[0] + totals[1], 0..book.orders.len());

        // An order waits on machine 1 for all of its lots, but for the other sublots of the last.
        let earliest = |order: usize| {
            let lines = || book.operations_of(order).iter();
            let others = |it: &Operation| length(it.product, 0) - book.products[it.product].setup[0] - it.time[0];
            lines().map(|it| length(it.product, 0)).sum::<i64>() - lines().map(others).max().unwrap_or(0)
        };
        let mut events = Self { windows: orders.map(|order| [earliest(order), horizon]).collect(), rows: Vec::new() };

        // A sublot leaves the last machine no sooner than if it were the first, or followed the shortest other.
        let passage = |it: &Operation| {
            let alone = book.run([0, 0], None, it)[1];
            let first = sublots(it.product).find(|other| other.order != it.order);
            first.map_or(alone, |first| alone.min(book.run(book.run([0, 0], None, first), Some(it.product), it)[1]))
        };
        let windows = lots.clone().map(|lot| [0, totals[0] - length(lot, 0)]);
        let first = events.add_machine(book, windows.zip(lots.clone().map(|lot| length(lot, 0))), passage);
        if book.processing == Processing::FlowShop {
            // Machine 2 is set up only when the lot's first sublot has arrived.
            let run_in =
                |lot: usize| book.products[lot].setup[0] + sublots(lot).map(|it| it.time[0]).min().unwrap_or(0);
            let stays = lots.clone().map(|lot| ([run_in(lot), horizon], length(lot, 1)));
            let second = events.add_machine(book, stays, |it| book.products[it.product].setup[1] + it.time[1]);
            events.rows.extend(lots.map(|lot| Row::Wait {
                before: first + lot,
                lag: run_in(lot),
                after: second + lot,
            }));
        }
        Ok(events)
    }

    /// Adds each lot's start with its window and length, a row for each operation, and one for the machine. Returns the
    /// first lot's event.
    fn add_machine(
        &mut self,
        book: &Book,
        lots: impl Iterator<Item = ([i64; 2], i64)>,
        lag: impl Fn(&Operation) -> i64,
    ) -> usize {
        let (first, (windows, lengths)): (_, (Vec<_>, Vec<_>)) = (self.windows.len(), lots.unzip());
        let wait = |it: &Operation| Row::Wait { before: first + it.product, lag: lag(it), after: it.order };
        self.rows.extend(book.operations.iter().map(wait));
        let from = windows.iter().map(|window| window[0]).min().unwrap_or(0);
        self.rows.push(Row::Machine { from, stays: (first..).zip(lengths).collect() });
        self.windows.extend(windows);
        first
    }
}

/// A tariff, with the price of all time from the start of each slice on.
struct Priced<'a> {
    tariff: &'a Tariff,
    width: i128,
    remaining: Vec<i128>,
}

impl<'a> Priced<'a> {
    fn new(tariff: &'a Tariff, width: i128) -> Result<Self> {
        require!(tariff.from.abs() <= i64::MAX.into(), "a tariff starts too far from time 0");
        let mut remaining = vec![0; tariff.rates.len() + 1];
        for (slice, &rate) in tariff.rates.iter().enumerate().rev() {
            require!(
                (0..=(DEAREST_ROW - remaining[slice + 1]) / width).contains(&rate),
                "a rate is negative or too high"
            );
            remaining[slice] = remaining[slice + 1] + rate * width;
        }
        Ok(Self { tariff, width, remaining })
    }

    /// The price of all time from `time` on.
    fn from(&self, time: i128) -> i128 {
        let since = (time - self.tariff.from).max(0);
        let slice = usize::try_from(since / self.width).unwrap_or(usize::MAX);
        self.tariff.rates.get(slice).map_or(0, |rate| self.remaining[slice] - rate * (since % self.width))
    }

    /// The times at which [`Self::from`] bends.
    fn bends(&self) -> impl Iterator<Item = i128> {
        (0..self.remaining.len() as i128).map(|slice| self.tariff.from + slice * self.width)
    }
}

pub fn lower_bound(book: &Book, width: i128, tariffs: &[Tariff], budget: &mut Budget) -> Result<i64> {
    let is_sum = !matches!(book.objective, Objective::MaxLateness | Objective::Makespan | Objective::TotalSetup);
    require!(is_sum, "the rule `slices` is for objectives that add up over the orders");
    require!((1..=i64::MAX.into()).contains(&width), "a slice must have a width of at least one tick");
    require!(10 * book.operations.len() <= MOST_TERMS, "the book is too large for the rule `slices`");
    let events = Events::new(book)?;
    require!(tariffs.len() == events.rows.len(), "there must be one tariff for each row");
    budget.hold(16 * tariffs.iter().map(|it| it.rates.len() + 20).sum::<usize>())?;
    let priced = tariffs.iter().map(|tariff| Priced::new(tariff, width)).collect::<Result<Vec<_>>>()?;

    // By event: the sign, the offset and the prices of each of its terms.
    let (mut terms, mut total) = (vec![Vec::new(); events.windows.len()], 0);
    for (row, prices) in events.rows.iter().zip(&priced) {
        match *row {
            Row::Wait { before, lag, after } => {
                terms[after].push((1, 0, prices));
                terms[before].push((-1, i128::from(lag), prices));
            }
            Row::Machine { from, ref stays } => {
                total -= prices.from(from.into());
                stays.iter().for_each(|&(it, length)| terms[it].extend([(1, 0, prices), (-1, length.into(), prices)]));
            }
        }
    }
    for (event, (terms, window)) in terms.iter().zip(events.windows).enumerate() {
        let order = book.orders.get(event);
        let paid = |time: i128| {
            let time = i64::try_from(time.clamp(window[0].into(), window[1].into())).unwrap_or(window[0]);
            let cost = order.map_or(0, |order| book.objective.with_order(0, order, time));
            PRICE_PARTS * i128::from(cost)
                + terms.iter().map(|(sign, offset, it)| sign * it.from(i128::from(time) + offset)).sum::<i128>()
        };
        // The payment is linear between these times.
        budget.spend(40 * terms.len() * terms.iter().map(|term| term.2.remaining.len()).sum::<usize>())?;
        let bends = terms.iter().flat_map(|(_, offset, it)| it.bends().map(move |time| time - offset));
        let own = order.into_iter().flat_map(|order| [order.due, order.due + 1]).chain(window).map(i128::from);
        total += bends.chain(own).map(paid).min().unwrap_or(0);
    }
    Ok(rounded_up(total, PRICE_PARTS))
}
