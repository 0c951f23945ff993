//! From an instance file to a [`Book`] in ticks.

use std::collections::BTreeSet;

use super::data::{Book, Objective, Operation, Order, Processing, Product, Times};
use super::schedule::read_steps;
use crate::changeovers::Changeovers;
use crate::decimal::within_range;
use crate::json::{Ids, Json};
use crate::{Decimal, Result};

/// A `time_unit`, a `calendar` and an order's `due_date` only say how times are shown, and change no schedule's value.
const FIELDS: &str = "format name problem objective time_unit calendar setup_saving products orders changeovers \
    mounted available frozen";

struct ProductEntry<'a> {
    id: &'a str,
    setup: [Decimal; 2],
    unit_time: [Decimal; 2],
}

struct OrderEntry<'a> {
    id: &'a str,
    due: Option<Decimal>,
    release: Option<Decimal>,
    deadline: Option<Decimal>,
    weight: Decimal,
    /// Each operation's product, by its position in the file, and its times. They are sorted by product.
    operations: Vec<(usize, [Decimal; 2])>,
}

/// The book, and the objective's value for a cost of 1.
pub fn read(json: &Json, processing: Processing, objective: Objective) -> Result<(Book, Decimal)> {
    json.only(FIELDS)?;
    let setup_saving = json.optional("setup_saving", Json::switch)?.unwrap_or(true);
    let product_ids = Ids::of(json.field("products")?)?;
    if !setup_saving && processing != Processing::OrderBased {
        return Err(json.field("setup_saving")?.error("`setup_saving` belongs to the problem `order-based`"));
    }
    let products = json.field("products")?.list_of(|entry| read_product(entry, processing))?;
    Ids::of(json.field("orders")?)?;
    let mut orders = json.field("orders")?.list_of(|entry| read_order(entry, &product_ids, &products, objective))?;
    orders.retain(|order| !order.operations.is_empty());
    if orders.is_empty() {
        return Err(json.field("orders")?.error("there is nothing to schedule"));
    } else if objective.has_due_dates() && orders.iter().all(|order| order.due.is_none()) {
        return Err(json.field("orders")?.error("the objective needs a due date for at least one order"));
    }

    let lines = || orders.iter().flat_map(|order| &order.operations);
    let ordered = Vec::from_iter(lines().map(|&(product, _)| product).collect::<BTreeSet<_>>());
    let mounted = json.optional("mounted", |id| product_ids.find(id.text()?, id))?;
    let kept = Vec::from_iter(ordered.iter().copied().chain(mounted.filter(|it| !ordered.contains(it))));
    let nothing = Some([Decimal::ZERO; 2]);
    let listed = Changeovers::read(json, "products", &kept, nothing, |entry| read_changeover(entry, processing))?;
    let available = json.optional("available", |time| match time.amount() {
        Ok(both) => Ok([both; 2]),
        Err(_) => read_times(time, processing),
    })?;
    let available = available.unwrap_or([Decimal::ZERO; 2]);

    let times = lines().flat_map(|&(_, time)| time).chain(ordered.iter().flat_map(|&product| products[product].setup));
    let dates = orders.iter().flat_map(|order| [order.due, order.release, order.deadline]).flatten();
    let times = times.chain(listed.rules.values().flatten().flatten().copied()).chain(dates).chain(available);
    let (tick, weight_tick) = (Decimal::tick_of(times)?, Decimal::tick_of(orders.iter().map(|order| order.weight))?);
    let in_ticks = |[first, second]: [Decimal; 2]| Ok::<Times, _>([first.in_ticks(tick)?, second.in_ticks(tick)?]);

    let mut book = Book {
        processing,
        objective,
        setup_saving,
        changeovers: listed.map(|times| times.map(in_ticks).transpose())?,
        mounted: kept.iter().position(|&product| Some(product) == mounted),
        available: in_ticks(available)?,
        frozen: vec![],
        products: vec![],
        orders: vec![],
        operations: vec![],
    };
    for entry in ordered.iter().map(|&product| &products[product]) {
        book.products.push(Product { id: entry.id.to_owned(), setup: in_ticks(entry.setup)?, operations: Vec::new() });
    }
    for (order, entry) in orders.iter().enumerate() {
        let first = book.operations.len();
        for &(product, time) in &entry.operations {
            let product = ordered.partition_point(|&other| other < product);
            book.products[product].operations.push(book.operations.len());
            book.operations.push(Operation { order, product, time: in_ticks(time)? });
        }
        let date = |date: Option<Decimal>, default| date.map_or(Ok(default), |date| date.in_ticks(tick));
        book.orders.push(Order {
            id: entry.id.to_owned(),
            due: date(entry.due, 0)?,
            is_undated: entry.due.is_none() && objective.has_due_dates(),
            release: date(entry.release, 0)?,
            deadline: date(entry.deadline, i64::MAX)?,
            weight: entry.weight.in_ticks(weight_tick)?,
            operations: first..book.operations.len(),
        });
    }
    for product in &mut book.products {
        product.operations.sort_by_key(|&operation| book.operations[operation].time);
    }
    let frozen = json.optional("frozen", |steps| read_steps(&book, steps).map_err(|cause| steps.error(cause)))?;
    book.frozen = frozen.unwrap_or_default();
    let never = horizon(&book)? + book.orders.iter().map(|order| order.due).fold(0, i64::max);
    for order in book.orders.iter_mut().filter(|order| order.is_undated) {
        order.due = within_range(never.into())?;
    }
    let unit = if objective == Objective::WeightedThroughput { Decimal::from(-1) } else { tick };
    Ok((book, unit.times(weight_tick)?))
}

fn read_product<'a>(json: &'a Json, processing: Processing) -> Result<ProductEntry<'a>> {
    json.only("id setup unit_time family")?;
    let times = |name, default| {
        let second = if processing == Processing::FlowShop { default } else { Decimal::ZERO };
        Ok(json.optional(name, |times| read_times(times, processing))?.unwrap_or([default, second]))
    };
    let (setup, unit_time) = (times("setup", Decimal::ZERO)?, times("unit_time", Decimal::ONE)?);
    Ok(ProductEntry { id: json.field("id")?.text()?, setup, unit_time })
}

/// `None` for a forbidden pair.
fn read_changeover(json: &Json, processing: Processing) -> Result<Option<[Decimal; 2]>> {
    let times = json.only("from to time forbidden")?.optional("time", |times| read_times(times, processing))?;
    let is_clear = json.optional("forbidden", Json::switch)?.unwrap_or(false) == times.is_none();
    if is_clear { Ok(times) } else { Err(json.error("a changeover either has a `time` or is `forbidden`")) }
}

fn read_times(json: &Json, processing: Processing) -> Result<[Decimal; 2]> {
    match json.list() {
        _ if processing != Processing::FlowShop => Ok([json.amount()?, Decimal::ZERO]),
        Ok([first, second]) => Ok([first.amount()?, second.amount()?]),
        _ => Err(json.error("`flow-shop` needs a pair of times, one a machine")),
    }
}

fn read_order<'a>(
    json: &'a Json,
    ids: &Ids,
    products: &[ProductEntry],
    objective: Objective,
) -> Result<OrderEntry<'a>> {
    json.only("id quantities due due_date weight release deadline")?;
    let mut operations = Vec::new();
    for (id, quantity) in json.field("quantities")?.fields()? {
        let (product, quantity) = (ids.find(id, quantity)?, quantity.amount()?);
        let [first, second] = products[product].unit_time;
        if quantity != Decimal::ZERO {
            operations.push((product, [quantity.times(first)?, quantity.times(second)?]));
        }
    }
    operations.sort_by_key(|&(product, _)| product);
    let (due, weight) = (json.optional("due", Json::signed_amount)?, json.optional("weight", Json::amount)?);
    let due = due.filter(|_| objective.has_due_dates());
    let [release, deadline] = ["release", "deadline"].map(|name| json.optional(name, Json::signed_amount));
    let weight = weight.filter(|_| objective.has_weights()).unwrap_or(Decimal::ONE);
    Ok(OrderEntry { id: json.field("id")?.text()?, due, release: release?, deadline: deadline?, weight, operations })
}

/// A time that no schedule passes. Refuses a book unless that, the sum of the completions and every cost are in range.
fn horizon(book: &Book) -> Result<i64> {
    let both = |[first, second]: Times| i128::from(first) + i128::from(second);
    let mut longest_setups: Vec<i128> = book.products.iter().map(|product| both(product.setup)).collect();
    for ([_, to], times) in book.changeovers.pairs().filter(|&([_, to], _)| to < book.products.len()) {
        longest_setups[to] = longest_setups[to].max(times.map_or(0, both));
    }
    let visits = |product: &Product| if book.processing.has_lots() { 1 } else { product.operations.len() as i128 };
    let setups = book.products.iter().zip(&longest_setups).map(|(product, setup)| setup * visits(product));
    let setups = setups.chain(book.frozen.iter().map(|&it| longest_setups[book.operations[it].product]));
    let last_wait = book.orders.iter().map(|order| order.release).chain(book.available).fold(0, i64::max);
    let work: i128 = setups.chain(book.operations.iter().map(|operation| both(operation.time))).sum();
    let horizon = i128::from(within_range(work + i128::from(last_wait))?);
    within_range(horizon * book.orders.len() as i128)?;

    let mut total = 0;
    for order in &book.orders {
        let latest = i128::from(within_range(horizon + i128::from(order.due.min(0).abs()))?);
        total += match book.objective {
            Objective::MaxLateness | Objective::Makespan | Objective::TotalSetup => 0,
            Objective::WeightedThroughput => order.weight.into(),
            _ => i128::from(order.weight) * latest,
        };
        within_range(total)?;
    }
    within_range(horizon)
}
