//! From a file's entries to a validated [`OrderBook`].

mod conditions;

use std::sync::Arc;

use itertools::Itertools;

use super::data::Stated;
use super::file::{BookFile, OrderEntry, Times};
use super::{BookData, Changeovers, Operation, Order, OrderBook, Product, Rule};
use crate::contract::document::IdIndex;
use crate::contract::{Moment, Objective, Timescale, parse_json};
use crate::run::{Cost, Error, Number, Result, Tick, Units, counted, printable};

const MAX_ORDER_LINES: usize = 2_000_000;

/// An order's wish for one product, in the user's numbers.
struct Line {
    product: usize,
    quantity: Number,
    times: [Number; 2],
}

/// What of a file is scheduled, checked but not yet in ticks. Products are numbered as in the file.
struct Draft<'a> {
    file: &'a BookFile,
    setups: Vec<[Number; 2]>,
    orders: Vec<(&'a OrderEntry, Vec<Line>)>,
    mounted: Option<usize>,
}

impl OrderBook {
    /// Reads and validates an instance file's text.
    pub fn load(text: &str, rule: Rule, objective: Objective, warnings: &mut Vec<String>) -> Result<Self> {
        Self::load_in_ticks_for(text, rule, [objective; 2], warnings)
    }

    /// The book under the first objective, in ticks of time that serve the other too.
    pub(super) fn load_in_ticks_for(
        text: &str,
        rule: Rule,
        [objective, other]: [Objective; 2],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut file: BookFile = parse_json(text)?;
        warnings.extend(file.round_numbers().warning());
        refuse_foreign_fields(&file, rule)?;
        if file.orders.iter().map(|order| order.quantities.len()).sum::<usize>() > MAX_ORDER_LINES {
            return Err(Error::input(format!("the instance is beyond the limit of {MAX_ORDER_LINES} order lines")));
        }
        let draft = Draft::new(&file, rule, objective)?;
        warn_of_unused_entries(&file, objective, warnings);
        draft.in_ticks(rule, objective, objective.uses_due_dates() || other.uses_due_dates(), warnings)
    }
}

fn refuse_foreign_fields(file: &BookFile, rule: Rule) -> Result<()> {
    if file.setup_saving == Some(false) && rule != Rule::OrderBased {
        return Err(Error::input(format!(
            "`setup_saving` belongs to the problem `order-based`, not to `{}`",
            rule.name()
        )));
    }
    Ok(())
}

fn warn_of_unused_entries(file: &BookFile, objective: Objective, warnings: &mut Vec<String>) {
    const MOST_NAMED: usize = 5;
    let is_empty = |order: &&OrderEntry| order.quantities.values().all(|&quantity| quantity == Number::ZERO);
    let empty: Vec<String> = file.orders.iter().filter(is_empty).map(|order| printable(&order.id.0)).collect();
    if !empty.is_empty() {
        let (names, more) =
            (empty.iter().take(MOST_NAMED).join(", "), if empty.len() > MOST_NAMED { ", ..." } else { "" });
        warnings.push(format!("left out {} without operations: {names}{more}", counted(empty.len(), "order")));
    }
    let is_weighted = file.orders.iter().any(|order| order.weight.is_some_and(|weight| weight != Number::ONE));
    if is_weighted && !objective.uses_weights() {
        warnings.push(format!("the orders' weights do not count in `{objective}`"));
    }
}

/// A product's time on each machine; the second is 0 where there is one machine.
fn by_machine(times: Option<Times>, default: Number, rule: Rule) -> Result<[Number; 2]> {
    match (times, rule == Rule::FlowShop) {
        (None, true) => Ok([default; 2]),
        (None, false) => Ok([default, Number::ZERO]),
        (Some(Times::Pair([first, second])), true) => Ok([first.non_negative_input()?, second.non_negative_input()?]),
        (Some(Times::One(time)), false) => Ok([time.non_negative_input()?, Number::ZERO]),
        (Some(_), true) => Err(Error::input("`flow-shop` needs a pair of times, one a machine")),
        (Some(_), false) => {
            Err(Error::input(format!("`{}` has one machine, so it needs one time, not a pair", rule.name())))
        }
    }
}

impl<'a> Draft<'a> {
    fn new(file: &'a BookFile, rule: Rule, objective: Objective) -> Result<Self> {
        let products = IdIndex::new("product", file.products.iter().map(|product| product.id.0.as_str()))?;
        IdIndex::new("order", file.orders.iter().map(|order| order.id.0.as_str()))?;
        let (mut setups, mut unit_times) = (Vec::new(), Vec::new());
        for (index, product) in file.products.iter().enumerate() {
            let place = |field: &str| format!("products[{index}].{field} (product `{}`)", printable(&product.id.0));
            setups.push(by_machine(product.setup, Number::ZERO, rule).map_err(|error| error.at(place("setup")))?);
            unit_times.push(by_machine(product.unit_time, Number::ONE, rule).map_err(|e| e.at(place("unit_time")))?);
        }

        let mut orders = Vec::new();
        for (index, order) in file.orders.iter().enumerate() {
            let place = |field: &str| printable(&format!("orders[{index}].{field} (order `{}`)", order.id.0));
            let mut lines = Vec::new();
            for (id, &quantity) in &order.quantities {
                let line = read_line(&products, &unit_times, id, quantity);
                lines.extend(line.map_err(|error| error.at(place(&format!("quantities.{id}"))))?);
            }
            order.weight.map(Number::non_negative_input).transpose().map_err(|error| error.at(place("weight")))?;
            order.due.map(Number::within_input_limits).transpose().map_err(|error| error.at(place("due")))?;
            conditions::validate_window(order).map_err(|(field, error)| error.at(place(field)))?;
            if lines.is_empty() {
                continue;
            }
            lines.sort_by_key(|line| line.product);
            orders.push((order, lines));
        }
        if orders.is_empty() {
            return Err(Error::input("there is nothing to schedule: no order has a quantity above zero").at("orders"));
        }
        if objective.uses_due_dates() && orders.iter().all(|(order, _)| order.due.is_none()) {
            let place = printable(&format!("orders[0].due (order `{}`)", file.orders[0].id.0));
            return Err(Error::input(format!("`{objective}` needs a due date for at least one order")).at(place));
        }
        let mounted =
            file.mounted.as_ref().map(|id| products.find(&id.0)).transpose().map_err(|it| it.at("mounted"))?;
        Ok(Self { file, setups, orders, mounted })
    }

    /// By order. A date that does not fit its `due` is left over from before an edit, and is not shown.
    fn due_dates(&self, warnings: &mut Vec<String>) -> Result<Vec<Option<Moment>>> {
        let calendar = Timescale::new(self.file.time_unit, self.file.calendar.as_ref())?.calendar;
        let date = |order: &OrderEntry| calendar.as_ref()?.given_date(order.due_date.as_ref()?, order.due?);
        let orders = self.orders.iter().map(|(order, _)| *order);
        if let Some(order) = orders.clone().find(|order| order.due_date.is_some() && date(order).is_none()) {
            let id = printable(&order.id.0);
            warnings
                .push(format!("the `due_date` of order `{id}` is not its `due` in the calendar; only `due` counts"));
        }
        Ok(orders.map(date).collect())
    }

    fn in_ticks(
        self,
        rule: Rule,
        objective: Objective,
        are_dues_whole: bool,
        warnings: &mut Vec<String>,
    ) -> Result<OrderBook> {
        let lines = || self.orders.iter().flat_map(|(_, lines)| lines);
        let ordered: Vec<usize> = lines().map(|line| line.product).sorted().dedup().collect();
        let renumbered = |product: usize| ordered.binary_search(&product).ok();
        let changeovers = self.changeovers(&ordered, rule)?;
        let available = conditions::available(self.file, rule)?;

        let is_weighted = objective.uses_weights();
        let due = |order: &OrderEntry| order.due.filter(|_| objective.uses_due_dates()).unwrap_or(Number::ZERO);
        let weight = |order: &OrderEntry| order.weight.unwrap_or(Number::ONE);
        let times = lines().flat_map(|line| line.times).chain(ordered.iter().flat_map(|&product| self.setups[product]));
        let dates = |order: &OrderEntry| [order.due.filter(|_| are_dues_whole), order.release, order.deadline];
        let dates = self.orders.iter().flat_map(move |(order, _)| dates(order)).flatten().chain(available);
        let time = Tick::dividing(times.chain(changeovers.terms().flat_map(|it| it.times)).chain(dates))?;
        let weights =
            if is_weighted { Tick::dividing(self.orders.iter().map(|(order, _)| weight(order)))? } else { Tick::ONE };
        let value = if objective == Objective::WeightedThroughput { weights } else { weights.times(time)? };

        let mut book = BookData {
            rule,
            objective,
            units: Units { time, value, maximise: objective.is_maximised() },
            setup_saving: self.file.setup_saving.unwrap_or(true),
            products: Vec::new(),
            orders: Vec::new(),
            operations: Vec::new(),
            changeovers: Changeovers::default(),
            horizon: 0,
            stated: Arc::default(),
        };
        for &product in &ordered {
            let ([setup, second], id) = (self.setups[product], self.file.products[product].id.0.clone());
            book.products.push(Product {
                id,
                setup: time.count(setup)?,
                second_setup: time.count(second)?,
                operations: vec![],
            });
        }
        let quantities: Vec<Number> = lines().map(|line| line.quantity).collect();
        for (order, (entry, lines)) in self.orders.iter().enumerate() {
            let first = book.operations.len();
            for &Line { product, times: [first, second], .. } in lines {
                let product = renumbered(product).expect("it is ordered");
                book.products[product].operations.push(book.operations.len());
                book.operations.push(Operation {
                    order,
                    product,
                    time: time.count(first)?,
                    second_time: time.count(second)?,
                });
            }
            book.orders.push(Order {
                id: entry.id.0.clone(),
                due: time.count(due(entry))?,
                weight: if is_weighted { weights.count(weight(entry))? } else { 1 },
                operations: (first..book.operations.len()).collect(),
            });
        }
        book.products.iter_mut().for_each(|product| product.operations.sort_by_key(|&operation| quantities[operation]));
        let (dues, weights) = self.orders.iter().map(|(order, _)| (order.due, weight(order))).unzip();
        book.stated = Arc::new(Stated { quantities, dues, due_dates: self.due_dates(warnings)?, weights });
        book.changeovers = conditions::changeovers_in_ticks(changeovers, &book)?;
        let running = self.running_shop(&book, &ordered, available)?;
        book.horizon = time.admit(book.longest_work(&running.frozen) + i128::from(running.last_wait()))?;
        if objective.uses_due_dates() {
            // So late that even its lateness, at the horizon, is no more than that of any order with a due date.
            let never = book.horizon + book.orders.iter().map(|order| order.due).fold(0, Cost::max);
            book.orders.iter_mut().zip(&book.stated.dues).filter(|it| it.1.is_none()).for_each(|it| it.0.due = never);
        }
        book.ensure_sums_are_exact()?;
        Ok(OrderBook::new(book, running))
    }
}

/// `None` for a quantity of zero, which is no operation.
fn read_line(products: &IdIndex<'_>, unit_times: &[[Number; 2]], id: &str, quantity: Number) -> Result<Option<Line>> {
    let (product, quantity) = (products.find(id)?, quantity.non_negative_input()?);
    let [Some(first), Some(second)] = unit_times[product].map(|unit_time| unit_time.checked_mul(quantity)) else {
        return Err(Error::input("quantity × unit time has too many digits"));
    };
    Ok((quantity != Number::ZERO).then_some(Line { product, quantity, times: [first, second] }))
}

impl BookData {
    /// No sum over a schedule may pass [`crate::run::MAX_COST`].
    pub(super) fn ensure_sums_are_exact(&self) -> Result<()> {
        let Units { time, value, .. } = self.units;
        let latest_due = self.orders.iter().map(|order| order.due.abs()).max().unwrap_or(0);
        time.admit(i128::from(self.horizon) * self.orders.len() as i128 + i128::from(latest_due))?;
        let weights = value.admit(self.orders.iter().map(|order| i128::from(order.weight)).sum())?;
        if matches!(self.objective, Objective::WeightedCompletion | Objective::WeightedTardiness) {
            value.admit(i128::from(weights) * i128::from(self.horizon + latest_due))?;
        }
        Ok(())
    }
}
