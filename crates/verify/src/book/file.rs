//! From an instance file to a [`Book`] in ticks.

use std::collections::BTreeSet;

use super::data::{Book, Objective, Operation, Order, Processing, Product, Times};
use crate::changeovers::Changeovers;
use crate::decimal::within_range;
use crate::json::{Ids, Json};
use crate::{Decimal, Result};

/// A `time_unit`, a `calendar` and an order's `due_date` only say how times are shown, and change no schedule's value.
const FIELDS: &str = "format name problem objective time_unit calendar setup_saving products orders changeovers";

struct ProductEntry<'a> {
    id: &'a str,
    setup: [Decimal; 2],
    unit_time: [Decimal; 2],
}

struct OrderEntry<'a> {
    id: &'a str,
    due: Decimal,
    weight: Decimal,
    /// Each operation's product, by its position in the file, and its times. They are sorted by product.
    operations: Vec<(usize, [Decimal; 2])>,
}

/// The book, and the objective's value for a cost of 1.
pub fn read(json: &Json, processing: Processing, objective: Objective) -> Result<(Book, Decimal)> {
    json.only(FIELDS)?;
    let setup_saving = json.optional("setup_saving", Json::switch)?.unwrap_or(true);
    let product_ids = Ids::of(json.field("products")?)?;
    let listed = json.optional("changeovers", Json::list)?.unwrap_or_default();
    if !setup_saving && processing != Processing::OrderBased {
        return Err(json.field("setup_saving")?.error("`setup_saving` belongs to the problem `order-based`"));
    } else if !listed.is_empty() && processing != Processing::Interleaved {
        return Err(json.field("changeovers")?.error("`changeovers` belongs to the problem `interleaved`"));
    }
    let products = json.field("products")?.list_of(|entry| read_product(entry, processing))?;
    Ids::of(json.field("orders")?)?;
    let mut orders = json.field("orders")?.list_of(|entry| read_order(entry, &product_ids, &products, objective))?;
    orders.retain(|order| !order.operations.is_empty());
    if orders.is_empty() {
        return Err(json.field("orders")?.error("there is nothing to schedule"));
    }

    let lines = || orders.iter().flat_map(|order| &order.operations);
    let ordered = Vec::from_iter(lines().map(|&(product, _)| product).collect::<BTreeSet<_>>());
    let listed = Changeovers::read(json, "products", &ordered, "from to time")?;

    let times = lines().flat_map(|&(_, time)| time).chain(ordered.iter().flat_map(|&product| products[product].setup));
    let times = times.chain(listed.rules.values().map(|&(time, _)| time)).chain(orders.iter().map(|order| order.due));
    let (tick, weight_tick) = (Decimal::tick_of(times)?, Decimal::tick_of(orders.iter().map(|order| order.weight))?);
    let in_ticks = |[first, second]: [Decimal; 2]| Ok::<Times, _>([first.in_ticks(tick)?, second.in_ticks(tick)?]);

    let changeovers = listed.map(|(time, _)| time.in_ticks(tick))?;
    let mut book =
        Book { processing, objective, setup_saving, changeovers, products: vec![], orders: vec![], operations: vec![] };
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
        let (due, weight) = (entry.due.in_ticks(tick)?, entry.weight.in_ticks(weight_tick)?);
        book.orders.push(Order { id: entry.id.to_owned(), due, weight, operations: first..book.operations.len() });
    }
    for product in &mut book.products {
        product.operations.sort_by_key(|&operation| book.operations[operation].time);
    }
    ensure_within_range(&book)?;
    let unit = if objective == Objective::WeightedThroughput { Decimal::from(-1) } else { tick };
    Ok((book, unit.times(weight_tick)?))
}

fn read_product<'a>(json: &'a Json, processing: Processing) -> Result<ProductEntry<'a>> {
    json.only("id setup unit_time family")?;
    let times = |name, default| match processing {
        Processing::FlowShop => Ok(json.optional(name, read_pair)?.unwrap_or([default; 2])),
        _ => Ok([json.optional(name, Json::amount)?.unwrap_or(default), Decimal::ZERO]),
    };
    let (setup, unit_time) = (times("setup", Decimal::ZERO)?, times("unit_time", Decimal::ONE)?);
    Ok(ProductEntry { id: json.field("id")?.text()?, setup, unit_time })
}

fn read_pair(json: &Json) -> Result<[Decimal; 2]> {
    match json.list() {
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
    json.only("id quantities due due_date weight")?;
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
    if due.is_none() && objective.has_due_dates() && !operations.is_empty() {
        return Err(json.error("the objective needs a due date for every order"));
    }
    let due = due.filter(|_| objective.has_due_dates()).unwrap_or(Decimal::ZERO);
    let weight = weight.filter(|_| objective.has_weights()).unwrap_or(Decimal::ONE);
    Ok(OrderEntry { id: json.field("id")?.text()?, due, weight, operations })
}

/// Refuses a book unless every schedule's times, the sum of its completions, and its cost are within range.
fn ensure_within_range(book: &Book) -> Result<()> {
    let both = |[first, second]: Times| i128::from(first) + i128::from(second);
    let mut longest_setups: Vec<i128> = book.products.iter().map(|product| both(product.setup)).collect();
    for ([_, to], time) in book.changeovers.pairs() {
        longest_setups[to] = longest_setups[to].max(time.into());
    }
    let visits = |product: &Product| if book.processing.has_lots() { 1 } else { product.operations.len() as i128 };
    let setups = book.products.iter().zip(longest_setups).map(|(product, setup)| setup * visits(product));
    let horizon = setups.chain(book.operations.iter().map(|operation| both(operation.time))).sum();
    within_range(horizon)?;
    within_range(horizon * book.orders.len() as i128)?;

    let mut total = 0;
    for order in &book.orders {
        let latest = i128::from(within_range(horizon + i128::from(order.due.min(0).abs()))?);
        total += match book.objective {
            Objective::MaxLateness | Objective::Makespan => 0,
            Objective::WeightedThroughput => order.weight.into(),
            _ => i128::from(order.weight) * latest,
        };
        within_range(total)?;
    }
    Ok(())
}
