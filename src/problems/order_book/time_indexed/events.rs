//! A book as events in time, for the slices.
//!
//! Event `o` is the completion of order `o`. Lots have an event for their start on each machine. Where operations do not run
//! as lots, each order is one job, which is enough for a bound; see `docs/proofs/slices.md`.

use itertools::Itertools;

use super::{Windows, delay_cost, last_costly_time};
use crate::methods::delay_cost::DelayCost;
use crate::methods::slices::{Event, Program};
use crate::problems::order_book::bound::{cheapest_entries, earliest_completions, shortest_times};
use crate::problems::order_book::{Operation, PlainBook, Rule};
use crate::run::Cost;

/// The events and rows of the lots on one machine.
pub struct Lots {
    /// By lot.
    pub starts: Vec<usize>,
    /// By operation: the row by which its order waits for its lot, and how long after that lot's start.
    pub waits: Vec<(usize, Cost)>,
    pub machine: usize,
}

/// What one lot does on one machine.
struct Stay {
    length: Cost,
    /// It starts within these times, and holds the machine at least until `held`.
    starts: [Cost; 2],
    held: Cost,
}

struct Builder<'a> {
    book: &'a PlainBook,
    windows: Windows<'a>,
    horizon: Cost,
    program: Program,
}

/// The program, and by machine where its lots are.
pub fn program(book: &PlainBook, windows: Windows<'_>) -> (Program, Vec<Lots>) {
    let mut builder = Builder { book, windows, horizon: windows.horizon(book), program: Program::new(0) };
    for (order, earliest) in earliest_completions(book).into_iter().enumerate() {
        let run_out = book.lines(order).map(|line| line.second_time).min().unwrap_or(0);
        let earliest = earliest.max(windows.release(order) + builder.work(order) + run_out);
        let latest = windows.deadline(book, order).unwrap_or(builder.horizon);
        builder.program.add_event(Event { earliest, latest, cost: delay_cost(book, order) });
    }
    let (busy, lots) = match book.rule {
        Rule::JobBased | Rule::FlowShop => builder.add_lots(),
        Rule::OrderBased | Rule::Interleaved => (builder.add_orders(), Vec::new()),
    };
    builder.program.horizon = busy.min(last_costly_time(book, windows));
    (builder.program, lots)
}

impl Builder<'_> {
    fn work(&self, order: usize) -> Cost {
        self.book.lines(order).map(|line| line.time).sum()
    }

    fn add_event(&mut self, [earliest, latest]: [Cost; 2]) -> usize {
        self.program.add_event(Event { earliest, latest, cost: DelayCost::default() })
    }

    /// Returns about how long the machines are busy.
    fn add_lots(&mut self) -> (Cost, Vec<Lots>) {
        let (book, windows, lots) = (self.book, self.windows, 0..self.book.products.len());
        let (total, waiting) = (lots.clone().map(|lot| book.lot_time(lot)).sum::<Cost>(), self.horizon - book.horizon);
        let arrivals = |lot: usize| book.sublots(lot).map(move |it| (windows.release(it.order), it));
        let on_first = |lot: usize| {
            // A setup that waits for the first release may as well be done just in time.
            let first = arrivals(lot).map(|it| it.0).min().unwrap_or(0) - book.products[lot].setup;
            let (length, held) =
                (book.lot_time(lot), windows.busy_until(book.sublots(lot).map(|it| (it.order, it.time))));
            Stay { length, starts: [first.max(0), waiting + total - length], held }
        };
        let stays = lots.clone().map(on_first).collect_vec();
        let (first, mut busy) = self.add_machine(&stays, |line| least_passage(book, line));
        if book.rule != Rule::FlowShop {
            return (busy, vec![first]);
        }
        // Machine 2 is set up only when the lot's first sublot has arrived.
        let run_in = |lot: usize| book.products[lot].setup + book.sublots(lot).map(|it| it.time).min().unwrap_or(0);
        let on_second = |lot: usize| Stay {
            length: book.products[lot].second_setup + book.sublots(lot).map(|it| it.second_time).sum::<Cost>(),
            starts: [stays[lot].starts[0] + run_in(lot), self.horizon],
            held: arrivals(lot)
                .filter(|it| it.0 > 0)
                .map(|(release, it)| release + it.time + it.second_time)
                .max()
                .unwrap_or(0),
        };
        let stays = lots.clone().map(on_second).collect_vec();
        let (second, also_busy) =
            self.add_machine(&stays, |line| book.products[line.product].second_setup + line.second_time);
        lots.for_each(|lot| _ = self.program.add_precedence((first.starts[lot], run_in(lot)), second.starts[lot]));
        busy = busy.max(also_busy) + stays.iter().map(|stay| stay.length).max().unwrap_or(0);
        (busy, vec![first, second])
    }

    /// Each order completes at least the `lag` of each of its operations after that lot's start. Also returns about how long the
    /// machine is busy.
    fn add_machine(&mut self, stays: &[Stay], lag: impl Fn(&Operation) -> Cost) -> (Lots, Cost) {
        let starts = stays.iter().map(|stay| self.add_event(stay.starts)).collect_vec();
        let wait =
            |line: &Operation| (self.program.add_precedence((starts[line.product], lag(line)), line.order), lag(line));
        let waits = self.book.operations.iter().map(wait).collect();
        let mut moments = Vec::new();
        for (stay, &start) in stays.iter().zip(&starts) {
            let mut end = (start, stay.length);
            if stay.held > stay.starts[0] + stay.length {
                end = (self.add_event([stay.held, self.horizon]), 0);
                self.program.add_precedence((start, stay.length), end.0);
            }
            moments.push([(start, 0), end]);
        }
        let machine = self.program.add_machines(1, stays.iter().map(|it| it.starts[0]).min().unwrap_or(0), moments);
        let by_end = stays.iter().map(|it| (it.held - it.length, it.length)).sorted();
        (Lots { starts, waits, machine }, by_end.fold(0, |free, (start, length)| free.max(start) + length))
    }

    /// Each order is one job. Where orders interleave, each product's first setup is another, which they wait for.
    fn add_orders(&mut self) -> Cost {
        let (book, are_whole) = (self.book, self.book.rule == Rule::OrderBased);
        let times = match (are_whole, self.horizon > book.horizon) {
            (true, true) => shortest_times(book),
            (true, false) => (0..book.orders.len()).map(|order| time_with_half_savings(book, order)).collect(),
            (false, _) => (0..book.orders.len()).map(|order| self.work(order)).collect_vec(),
        };
        let mut stays = Vec::new();
        for (order, &time) in times.iter().enumerate() {
            let is_held = are_whole && self.windows.release(order) > 0;
            let earliest = if is_held { (self.program.events[order].earliest - time).max(0) } else { 0 };
            let start = self.add_event([earliest, self.horizon]);
            self.program.add_precedence((start, time), order);
            stays.push([(start, 0), (start, time)]);
        }
        let setups = if are_whole { Vec::new() } else { cheapest_entries(book) };
        for (product, &setup) in setups.iter().enumerate() {
            let start = self.add_event([0, self.horizon]);
            book.sublots(product)
                .for_each(|it| _ = self.program.add_precedence((start, setup + times[it.order]), it.order));
            stays.push([(start, 0), (start, setup)]);
        }
        self.program.add_machines(1, 0, stays);
        self.windows.busy_until(times.into_iter().enumerate()) + setups.iter().sum::<Cost>()
    }
}

/// The least time from the start of its lot until `line` has left the last machine. If it is not the lot's first sublot, that
/// is at least as long as the shortest other.
fn least_passage(book: &PlainBook, line: &Operation) -> Cost {
    let product = &book.products[line.product];
    let shortest_other = book.sublots(line.product).find(|other| other.order != line.order);
    let after =
        shortest_other.map_or(Cost::MAX, |first| first.time + line.time.max(product.second_setup + first.second_time));
    product.setup + after.min(line.time + product.second_setup) + line.second_time
}

/// A saved setup joins two orders, and each takes half of it. An order of several products has another at each end.
fn time_with_half_savings(book: &PlainBook, order: usize) -> Cost {
    let products = || book.lines(order).map(|line| &book.products[line.product]);
    let savings = products().filter(|it| book.setup_saving && it.operations.len() > 1).map(|it| it.setup).k_largest(2);
    let twice = savings.sum::<Cost>() * if products().count() == 1 { 2 } else { 1 };
    book.lines(order).map(|line| line.time).chain(products().map(|it| it.setup)).sum::<Cost>() - (twice + 1) / 2
}
