//! The conditions of a running shop, drawn on top of any recipe.
//!
//! Deadlines, forbidden pairs and frozen operations are fitted to one simple sequence, so the book has a schedule.

use fastrand::Rng;
use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use super::{Draft, MOST_PRODUCTS_WITH_CHANGEOVERS};
use crate::contract::Objective;
use crate::problems::order_book::file::{BookFile, ChangeoverEntry, FrozenEntry, Times};
use crate::problems::order_book::{OrderBook, Rule, Timing};
use crate::run::{Error, Number, Parameter, Parameters, Result};

pub const RELEASES: Parameter =
    Parameter::real("releases", "0", [0.0, 1.0], "the share of orders with a release date, from 0 to a drawn due date");
pub const DEADLINES: Parameter = Parameter::real("deadlines", "0", [0.0, 1.0], "the share of orders with a deadline");
pub const SLACK: Parameter = Parameter::real(
    "deadline-slack",
    "10",
    [-100.0, 1e4],
    "the percent by which a deadline passes its completion in a simple schedule; below 0 there may be no schedule",
);
pub const UNDATED: Parameter =
    Parameter::real("undated", "0", [0.0, 1.0], "the share of orders without a due date; one always keeps its own");
pub const CHANGEOVERS: Parameter = Parameter::text(
    "changeovers",
    "recipe",
    "range of a changeover for every pair of products, such as 10..60; by its recipe only interleaved has them",
);
pub const FORBIDDEN: Parameter =
    Parameter::real("forbidden", "0", [0.0, 1.0], "the chance that a pair of products is forbidden");
pub const MOUNTED: Parameter = Parameter::switch("mounted", false, "whether a random product is mounted");
pub const AVAILABLE: Parameter = Parameter::count("available", "0", [0, 1_000_000_000], "when the machines are free");
pub const FROZEN: Parameter = Parameter::count("frozen", "0", [0, 1_000_000], "number of frozen operations");

/// An order and a product.
type Line = (usize, usize);

/// Adds to the `draft`'s `file` what the flags ask for. `dues` has the date that was drawn for each order.
pub fn add(
    file: &mut BookFile,
    (rule, draft): (Rule, &Draft),
    dues: &[i64],
    parameters: &Parameters,
    rng: &mut Rng,
) -> Result<()> {
    // Each condition has its own draws, so that a flag changes nothing else.
    let [mut releases, mut deadlines, mut undated, mut mounted, pairs @ ..] = [(); 6].map(|()| rng.fork());
    let orders = file.orders.len();
    for order in some_orders(orders, parameters.real(&RELEASES), &mut releases) {
        file.orders[order].release = Some(releases.i64(0..=dues[order]).into());
    }
    for order in some_orders(orders, parameters.real(&UNDATED), &mut undated).into_iter().take(orders - 1) {
        file.orders[order].due = None;
    }
    let mounted = parameters.switch(&MOUNTED).then(|| mounted.u32(..file.products.len() as u32) as usize);
    file.mounted = mounted.map(|product| file.products[product].id.clone());
    let available = parameters.count(&AVAILABLE) as i64;
    file.available = (available > 0).then(|| Times::One(available.into()));

    let (sequence, frozen) = (simple_sequence(file, rule, draft), parameters.count(&FROZEN));
    let too_many = || Error::input(format!("`frozen` must be at most {}, the number of operations", sequence.len()));
    let entry = |&(order, product): &Line| FrozenEntry {
        order: file.orders[order].id.clone(),
        product: file.products[product].id.clone(),
    };
    file.frozen = sequence.get(..frozen).ok_or_else(too_many)?.iter().map(entry).collect();
    let made = mounted.into_iter().chain(sequence.iter().map(|&(_, product)| product));
    add_changeovers(file, rule, &made.tuple_windows().collect(), parameters, pairs)?;

    let chosen = some_orders(orders, parameters.real(&DEADLINES), &mut deadlines);
    if !chosen.is_empty() {
        let (completions, factor) = (completions(file, rule, &sequence)?, 100.0 + parameters.real(&SLACK));
        for order in chosen {
            let deadline = Number::from((completions[order] * factor / 100.0).ceil() as i64);
            file.orders[order].deadline = file.orders[order].release.max(Some(deadline));
        }
    }
    Ok(())
}

fn some_orders(count: usize, share: f64, rng: &mut Rng) -> Vec<usize> {
    let mut orders = (0..count).collect_vec();
    rng.shuffle(&mut orders);
    orders.truncate((share * count as f64).round() as usize);
    orders
}

/// The orders by release date, and then the smallest first. A lot goes where its last release date puts it.
fn simple_sequence(file: &BookFile, rule: Rule, draft: &Draft) -> Vec<Line> {
    let work = |order: usize| {
        draft.demand[order].iter().map(|&(it, quantity)| draft.products[it].1[0] * quantity).sum::<i64>()
    };
    let release = |order: usize| file.orders[order].release.unwrap_or_default();
    let orders = (0..file.orders.len()).sorted_by_cached_key(|&order| (release(order), work(order)));
    let lines = orders.flat_map(|order| draft.demand[order].iter().map(move |&(product, _)| (order, product)));
    if !rule.has_lots() {
        return lines.collect();
    }
    let mut lots = IndexMap::<usize, Vec<Line>>::new();
    lines.for_each(|line| lots.entry(line.1).or_default().push(line));
    lots.into_values().sorted_by_key(|lot| lot.last().map(|&(order, _)| release(order))).flatten().collect()
}

/// The pairs in `used` stay allowed.
fn add_changeovers(
    file: &mut BookFile,
    rule: Rule,
    used: &FxHashSet<(usize, usize)>,
    parameters: &Parameters,
    [mut times, mut bans]: [Rng; 2],
) -> Result<()> {
    let range = (parameters.text(&CHANGEOVERS) != CHANGEOVERS.default).then(|| parameters.range(&CHANGEOVERS));
    let (range, chance, products) = (range.transpose()?, parameters.real(&FORBIDDEN), 0..file.products.len());
    if range.is_none() && chance == 0.0 {
        return Ok(());
    } else if products.len() > MOST_PRODUCTS_WITH_CHANGEOVERS {
        let most = MOST_PRODUCTS_WITH_CHANGEOVERS;
        return Err(Error::input(format!("`products` must be at most {most} with `changeovers` or `forbidden`")));
    }
    // A recipe lists no pair, or all of them in this sequence.
    let mut own = std::mem::take(&mut file.changeovers).into_iter().map(|entry| entry.time);
    for (from, to) in iproduct!(products.clone(), products).filter(|(from, to)| from != to) {
        let drawn = range.as_ref().map(|range| {
            let pair = [(); 2].map(|()| times.i64(range.clone()).into());
            if rule == Rule::FlowShop { Times::Pair(pair) } else { Times::One(pair[0]) }
        });
        let forbidden = bans.f64() < chance && !used.contains(&(from, to));
        let time = drawn.or(own.next().flatten()).filter(|_| !forbidden);
        if forbidden || time.is_some() {
            let [from, to] = [from, to].map(|product| file.products[product].id.clone());
            file.changeovers.push(ChangeoverEntry { from, to, time, forbidden });
        }
    }
    Ok(())
}

/// By order, in the file's own unit.
fn completions(file: &BookFile, rule: Rule, lines: &[Line]) -> Result<Vec<f64>> {
    let text = serde_json::to_string(file).map_err(Error::internal)?;
    let book = OrderBook::load(&text, rule, Objective::TotalCompletion, &mut Vec::new())?;
    let ordered = lines.iter().map(|&(_, product)| product).sorted().dedup().collect_vec();
    let operation = |&(order, product): &Line| book.operation(order, ordered.binary_search(&product).ok()?);
    let sequence = lines.iter().map(|line| operation(line).expect("every line is an operation")).collect_vec();
    let timing = Timing::new(&book);
    let completions = timing.completions(&sequence, &timing.stays(&sequence));
    Ok(completions.into_iter().map(|ticks| book.units.time.number(ticks).to_f64()).collect())
}
