//! An order book's schedule as a table with a row an operation, and as an overview of its orders.

use itertools::Itertools;

use super::{OrderBook, Rule, Timing};
use crate::contract::{Delivery, Due, Entry, Overview, ShopState, Timetable, Workload};
use crate::run::{Cost, Number};

/// `start` is when work starts, after a setup that lasts `setup`. In a flow shop both are on the first machine.
pub(super) fn timetable<'a>(book: &'a OrderBook, sequence: &'a [usize]) -> Timetable<'a> {
    let times = Timing::new(book).stays(sequence);
    let completions = Timing::new(book).completions(sequence, &times);
    let has_two_machines = book.rule == Rule::FlowShop;
    let columns = match has_two_machines {
        true => "order product start end end_1 start_2 quantity setup order_completion setup_2",
        false => "order product start end quantity setup order_completion",
    };
    let time = |ticks: Cost| Entry::Number(book.units.time.number(ticks));
    let rows = sequence.iter().zip(times).map(move |(&index, [first, second])| {
        let operation = book.operations[index];
        let (order, product) = (&book.orders[operation.order].id, &book.products[operation.product].id);
        let mut row = vec![Entry::Id(order), Entry::Id(product), time(first.start), time(second.end)];
        if has_two_machines {
            row.extend([time(first.end), time(second.start)]);
        }
        row.push(Entry::Number(book.stated.quantities[index]));
        row.extend([time(first.start - first.setup_start), time(completions[operation.order])]);
        row.extend(has_two_machines.then(|| time(second.start - second.setup_start)));
        row
    });
    Timetable { columns: columns.split(' ').collect(), rows: Box::new(rows) }
}

pub(super) fn overview<'a>(book: &'a OrderBook, sequence: &[usize]) -> Overview<'a> {
    let times = Timing::new(book).stays(sequence);
    let machines = if book.rule == Rule::FlowShop { 2 } else { 1 };
    let stays = times.iter().flat_map(|stays| &stays[..machines]);
    let setups = stays.map(|stay| stay.start - stay.setup_start).filter(|&length| length > 0);
    let delivery = |(order, completion): (usize, Cost)| Delivery {
        id: &book.orders[order].id,
        completion: book.units.time.number(completion),
        due: book.stated.dues[order],
        due_date: book.stated.due_dates[order],
        weight: book.stated.weights[order],
        release: Some(book.running.release(order)).filter(|&time| time > 0).map(|time| book.units.time.number(time)),
        deadline: book.running.deadline(order).map(|time| book.units.time.number(time)),
    };
    Overview {
        noun: "order",
        deliveries: Timing::new(book).completions(sequence, &times).into_iter().enumerate().map(delivery).collect(),
        setups: setups.clone().count(),
        setup_time: book.units.time.number(setups.sum()),
    }
}

pub(super) fn workload(book: &OrderBook) -> Workload {
    let stated = &book.stated;
    let dues = stated.dues.iter().zip(&stated.due_dates).filter_map(|(&time, &given)| Some(Due { time: time?, given }));
    Workload {
        lines: book.operations.len(),
        orders: book.orders.len(),
        pieces: stated.quantities.iter().try_fold(Number::ZERO, |sum, &quantity| sum.checked_add(quantity)),
        work: book.units.time.number(book.operations.iter().map(|it| it.time + it.second_time).sum()),
        dues: dues.minmax().into_option().map(<[Due; 2]>::from),
        shop: shop_state(book),
    }
}

fn shop_state(book: &OrderBook) -> ShopState {
    let (running, machines) = (&book.running, if book.rule == Rule::FlowShop { 2 } else { 1 });
    let name =
        |product: usize| book.products.get(product).map_or("a product that nobody orders", |it| &it.id).to_owned();
    let available = running.available[..machines].iter().filter(|_| running.available != [0, 0]);
    ShopState {
        releases: running.releases.iter().filter(|&&time| time > 0).count(),
        deadlines: running.deadlines.iter().flatten().count(),
        frozen: running.frozen.len(),
        has_forbidden: book.changeovers.has_forbidden(),
        mounted: running.mounted.map(name),
        available: available.map(|&time| book.units.time.number(time)).collect(),
    }
}
