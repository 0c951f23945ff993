//! An order-based or interleaved book as jobs on a path through time.

use itertools::Itertools;

use super::{Windows, delay_cost, last_costly_time};
use crate::methods::time_path::{Goal, Handovers, Job, Machine, Task, TimePath, Tuning, Visits};
use crate::problems::order_book::bound::{cheapest_entries, single_machine};
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::{Operation, PlainBook, Rule};
use crate::run::{Control, Cost};

/// The changeovers of more products take too long to sort.
const MOST_PRODUCTS: usize = 500;
/// A whole order has an arc for each first and last product, and more of them make a pass take seconds.
const MOST_PAIRS: usize = 100_000;
/// The horizon, in tenths of the typical times, under a sum and under lateness. Under lateness an order that may end beyond
/// it is lost to the bound, and under a sum only its further delay.
const HORIZON_TENTHS: [Cost; 2] = [11, 13];

/// The path, and by job its first operation. A job is an order, or an operation of an interleaved book. No bound passes the
/// cost `to_beat`. `None` if the book is too large.
pub fn path<'a>(
    book: &'a PlainBook,
    windows: Windows<'_>,
    to_beat: Cost,
    tuning: Tuning,
    control: &Control,
) -> Option<(TimePath<'a>, Vec<usize>)> {
    let windows = if book.aggregate() == Aggregate::Sum { windows } else { Windows::NONE };
    let (machine, operations, typical_times) = match book.rule {
        Rule::OrderBased if book.orders.iter().map(|it| it.operations.len().pow(2)).sum::<usize>() <= MOST_PAIRS => {
            handovers(book)
        }
        Rule::Interleaved if book.products.len() <= MOST_PRODUCTS => visits(book, windows),
        _ => return None,
    };
    let groups = operations.iter().map(|&operation| book.operations[operation].order).collect_vec();
    let typical = windows.busy_until(groups.iter().copied().zip(typical_times.iter().copied()));
    let [for_sum, for_lateness] =
        HORIZON_TENTHS.map(|tenths| (typical / 10 * tenths + tenths).min(windows.horizon(book)));
    let (horizon, goal) = match book.aggregate() {
        Aggregate::Sum => {
            let costs = (0..book.orders.len()).map(|order| delay_cost(book, order)).collect();
            (for_sum.min(last_costly_time(book, windows)), Goal::Sum(costs))
        }
        Aggregate::Max => {
            let (dues, most) = (book.orders.iter().map(|order| order.due).collect_vec(), to_beat - 1);
            let last_deadline = dues.iter().max()? + most;
            (last_deadline.min(for_lateness + most - single_machine(book)).max(0), Goal::Lateness { dues, most })
        }
    };
    // An order of an order-based book can do one setup while it waits for its release.
    let after_release = |line: &Operation| match book.rule {
        Rule::OrderBased => {
            let setups = || book.lines(line.order).map(|it| book.products[it.product].setup);
            book.lines(line.order).map(|it| it.time).sum::<Cost>() + setups().sum::<Cost>()
                - setups().fold(0, Cost::max)
        }
        _ => line.time,
    };
    let window = |line: &Operation| {
        let release = Some(windows.release(line.order)).filter(|&release| release > 0);
        (release.map_or(0, |release| release + after_release(line)), windows.deadline(book, line.order))
    };
    let ends = operations.iter().map(|&operation| window(&book.operations[operation])).collect();
    Some((TimePath::new(machine, Task { groups, ends, typical_times, horizon, goal }, tuning, control)?, operations))
}

/// The machine, and by job its first operation and its typical time.
type Jobs<'a> = (Box<dyn Machine + 'a>, Vec<usize>, Vec<Cost>);

fn handovers(book: &PlainBook) -> Jobs<'_> {
    let job = |order: usize| {
        let products = book.lines(order).map(|line| (line.product, &book.products[line.product]));
        let shared = products.filter(|(_, it)| book.setup_saving && it.setup > 0 && it.operations.len() > 1);
        Job {
            time: book.lines(order).map(|line| book.products[line.product].setup + line.time).sum(),
            tools: shared.map(|(index, product)| (index, product.setup)).collect(),
            keeps_its_tool: book.orders[order].operations.len() == 1,
        }
    };
    let jobs = (0..book.orders.len()).map(job).collect_vec();
    // Good schedules make about two thirds of the savings that each order could make alone.
    let typical_times = jobs.iter().map(|job| (job.time + 2 * job.shortest_time()) / 3).collect();
    let operations = book.orders.iter().map(|order| order.operations[0]).collect();
    (Box::new(Handovers::new(jobs, book.products.len())), operations, typical_times)
}

fn visits<'a>(book: &'a PlainBook, windows: Windows<'_>) -> Jobs<'a> {
    let rank = |&operation: &usize| match book.aggregate() {
        Aggregate::Sum => (windows.release(book.operations[operation].order), book.operations[operation].time),
        Aggregate::Max => (book.orders[book.operations[operation].order].due, 0),
    };
    let families =
        book.products.iter().map(|it| it.operations.iter().copied().sorted_by_key(rank).collect_vec()).collect_vec();
    let times = families.iter().map(|family| family.iter().map(|&it| book.operations[it].time).collect()).collect();
    let (operations, entries) = (families.concat(), cheapest_entries(book));
    // As in lot sizing, the visits to a product grow with the root of its operations.
    let typical_time = |&operation: &usize| {
        let (line, count) =
            (book.operations[operation], book.products[book.operations[operation].product].operations.len());
        line.time + (entries[line.product] as f64 * (2.0 / (count as f64).sqrt()).min(1.2)) as Cost
    };
    let typical_times = operations.iter().map(typical_time).collect();
    (Box::new(Visits { times, changeover: |from, to| book.changeover(from, to) }), operations, typical_times)
}
