//! Bounds that need no search.

mod best_two;
mod components;
mod cuts;
mod lagrangian;
mod paths;

use super::orders::{Orders, POSITIONAL};
use super::published;
use crate::contract::Method;
use crate::contract::Objective::{Makespan, TotalCompletion, WeightedCompletion};
use crate::problems::order_book::OrderBook;
use crate::problems::order_book::bound::single_machine;
use crate::problems::order_book::methods::SINGLE_MACHINE;
use crate::run::{Control, Cost, Stopped};
pub use components::Components;
pub use lagrangian::Ascent;
pub use paths::{Path, Paths};

pub const BOUNDS: &[Method<OrderBook>] = &[
    Method::new("longest-setups", "every order saves its longest setup (the 2019 paper)", |book, run, _| {
        run.raise_bound(published::lower_bound(&Orders::new(book)));
        Ok(())
    })
    .only(POSITIONAL),
    Method::new("plain-path", "the shortest path of the layered network, with orders repeated", |book, run, _| {
        plain_path(&Orders::new(book), run).into_iter().for_each(|bound| run.raise_bound(bound));
        Ok(())
    })
    .only(POSITIONAL),
    Method::new("links", "counts how many setups of each length can be saved", |book, run, _| {
        run.raise_bound(quick(&Orders::new(book)));
        Ok(())
    })
    .only(POSITIONAL),
    Method::new(
        "lagrangian",
        "layered paths, with a multiplier for each order and each cut on links",
        |book, run, _| {
            let Some(orders) = Orders::for_search(book) else {
                run.raise_bound(single_machine(book));
                return Ok(());
            };
            if let Some(mut paths) = Paths::new(&orders, run) {
                let _ = Ascent::new(&paths).improve(&mut paths, usize::MAX, run, &|bound| run.raise_bound(bound));
            }
            Ok(())
        },
    )
    .only(&[TotalCompletion, Makespan, WeightedCompletion]),
    SINGLE_MACHINE,
    crate::problems::order_book::time_indexed::SLICES,
    crate::problems::order_book::time_indexed::TIME_PATH,
];

/// The better of two bounds, in time about linear in the book.
pub fn quick(orders: &Orders<'_>) -> Cost {
    let shortest = |order| orders.shortest_time(order);
    let by_ratio = orders.cost_with(&orders.by_ratio(shortest), shortest);
    let unsaved = orders.cost_with(&published::shortest_total_time(orders), |order| orders.totals[order]);
    by_ratio.max(unsaved - most_saved(orders))
}

/// If at most `c` links save `s` or more, they do so at best at the `c` heaviest levels after the first.
fn most_saved(orders: &Orders<'_>) -> Cost {
    let mut components = Components::new(orders);
    let mut saved = 0;
    for link in 1..orders.savings.len() {
        components.add(link);
        let count = components.most_links() as Cost;
        let weight = count * orders.weight(0) - orders.slope * count * (count + 1) / 2;
        saved = weight
            .saturating_mul(orders.savings[link] - orders.savings.get(link + 1).unwrap_or(&0))
            .saturating_add(saved);
    }
    saved
}

pub fn plain_path(orders: &Orders<'_>, control: &Control) -> Result<Cost, Stopped> {
    let mut paths = Paths::new(orders, control).ok_or(Stopped)?;
    paths.solve(&vec![0.0; paths.rows()], control)?;
    Ok(paths.bound())
}
