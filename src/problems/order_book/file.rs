//! An order book and its schedules as their JSON files have them.

use std::fmt;
use std::str::FromStr;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::contract::{CalendarEntry, FORMAT, Id, Objective, TimeUnit};
use crate::run::{Error, Number, Rounding};

/// An instance of `job-based`, `order-based`, `flow-shop` or `interleaved`.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an instance")]
pub struct BookFile {
    /// The version of the file format: 1.
    pub format: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// The default is `total-completion`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// The unit of all times. It only labels them, and a calendar needs it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// Makes dates of the times in tables and charts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calendar: Option<CalendarEntry>,
    /// Order-based only. With `false`, every operation pays its setup.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup_saving: Option<bool>,
    /// The product that counts as made just before time 0. It need not be ordered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mounted: Option<Id>,
    /// No setup or work starts earlier. In a flow shop, one time for both machines or a pair.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Times>,
    /// These operations run first, in this sequence.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub frozen: Vec<FrozenEntry>,
    pub products: Vec<ProductEntry>,
    pub orders: Vec<OrderEntry>,
    /// They replace the second product's setup.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub changeovers: Vec<ChangeoverEntry>,
}

impl BookFile {
    /// A file of `problem` without products or orders.
    pub fn new(problem: &str) -> Self {
        let (name, objective, time_unit, calendar, setup_saving, products, orders, changeovers) = Default::default();
        Self {
            format: FORMAT,
            name,
            problem: Some(problem.to_owned()),
            objective,
            time_unit,
            calendar,
            setup_saving,
            mounted: None,
            available: None,
            frozen: Vec::new(),
            products,
            orders,
            changeovers,
        }
    }

    /// Rounds every number to the six decimals that an instance may have.
    pub fn round_numbers(&mut self) -> Rounding {
        let mut rounding = Rounding::default();
        let mut round = |list: &str, index: usize, number: &mut Number| {
            *number = rounding.apply(*number, || format!("{list}[{index}]"));
        };
        for (index, product) in self.products.iter_mut().enumerate() {
            let times = product.setup.iter_mut().chain(&mut product.unit_time);
            times.flat_map(Times::numbers_mut).for_each(|time| round("products", index, time));
        }
        for (index, order) in self.orders.iter_mut().enumerate() {
            let numbers = order.quantities.values_mut().chain(&mut order.due).chain(&mut order.weight);
            let numbers = numbers.chain(&mut order.release).chain(&mut order.deadline);
            numbers.for_each(|number| round("orders", index, number));
        }
        for (index, entry) in self.changeovers.iter_mut().enumerate() {
            entry.time.iter_mut().flat_map(Times::numbers_mut).for_each(|time| round("changeovers", index, time));
        }
        for time in self.available.iter_mut().flat_map(Times::numbers_mut) {
            *time = rounding.apply(*time, || "available".to_owned());
        }
        rounding
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a product")]
pub struct ProductEntry {
    pub id: Id,
    /// The default is 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub setup: Option<Times>,
    /// The default is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_time: Option<Times>,
    /// A name under which `changeovers` can speak of several products.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub family: Option<Id>,
}

/// A time, or for a flow shop a pair with one time a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Times {
    One(Number),
    Pair([Number; 2]),
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an order")]
pub struct OrderEntry {
    pub id: Id,
    /// How much of each product is wanted.
    #[serde(deserialize_with = "without_repeats")]
    pub quantities: IndexMap<String, Number>,
    /// An order without one is never late.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub due: Option<Number>,
    /// The date that `due` stands for, such as `2027-01-09` or `2027-01-09T18:00`, if it is outside the working hours.
    /// It is only shown.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub due_date: Option<String>,
    /// For the weighted objectives. The default is 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<Number>,
    /// None of its operations starts earlier. A setup may.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub release: Option<Number>,
    /// A sequence in which it completes later is no schedule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deadline: Option<Number>,
}

impl OrderEntry {
    /// An order without dates or a weight.
    pub fn new(id: Id, quantities: IndexMap<String, Number>) -> Self {
        Self { id, quantities, due: None, due_date: None, weight: None, release: None, deadline: None }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an operation: an object with `order` and `product`")]
pub struct FrozenEntry {
    pub order: Id,
    pub product: Id,
}

/// `from` and `to` are each a product, a family, or `*` for any product. The most specific entry holds.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a changeover")]
pub struct ChangeoverEntry {
    pub from: Id,
    pub to: Id,
    /// Needed unless the pair is forbidden.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Times>,
    /// The second product never follows the first directly.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub forbidden: bool,
}

/// The schedule of an order book.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "a schedule: an object with `sequence`")]
pub struct SequenceFile {
    /// The operations in running order.
    pub sequence: Vec<Step>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(expecting = "an operation: an object with `order` and `product`")]
pub struct Step {
    pub order: Id,
    pub product: Id,
    /// When work starts, after the setup; in a flow shop, on the first machine.
    #[serde(default)]
    pub start: Option<Number>,
    /// When work ends; in a flow shop, on the second machine.
    #[serde(default)]
    pub end: Option<Number>,
    /// In a flow shop, the times on each machine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machines: Option<[Span; 2]>,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
pub struct Span {
    #[serde(default)]
    pub start: Option<Number>,
    #[serde(default)]
    pub end: Option<Number>,
}

impl Times {
    fn numbers_mut(&mut self) -> &mut [Number] {
        match self {
            Self::One(time) => std::slice::from_mut(time),
            Self::Pair(pair) => pair,
        }
    }
}

impl FromStr for Times {
    type Err = Error;

    /// Reads `30`, or the pair `30,20`.
    fn from_str(text: &str) -> Result<Self, Error> {
        // The loader rounds the time, with a warning.
        let time = |text: &str| {
            let time = Number::parse_printed(text.trim())?;
            time.rounded(6).non_negative_input().map(|_| time)
        };
        match text.split_once(',') {
            Some((first, second)) => Ok(Self::Pair([time(first)?, time(second)?])),
            None => time(text).map(Self::One),
        }
    }
}

impl<'de> Deserialize<'de> for Times {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let wrong = || de::Error::custom("expected a number, or for a flow shop a pair of numbers");
        let number = |value: &Value| {
            Number::parse_printed(value.as_number().ok_or_else(wrong)?.as_str()).map_err(de::Error::custom)
        };
        match Value::deserialize(deserializer)? {
            Value::Array(pair) if pair.len() == 2 => Ok(Self::Pair([number(&pair[0])?, number(&pair[1])?])),
            single => number(&single).map(Self::One),
        }
    }
}

/// JSON lets a key repeat, and readers keep the last; that would lose a quantity silently.
fn without_repeats<'de, D: Deserializer<'de>>(deserializer: D) -> Result<IndexMap<String, Number>, D::Error> {
    struct Quantities;

    impl<'de> Visitor<'de> for Quantities {
        type Value = IndexMap<String, Number>;

        fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("an object of products and quantities")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
            let mut quantities = IndexMap::new();
            while let Some((product, quantity)) = entries.next_entry::<String, Number>()? {
                if quantities.contains_key(&product) {
                    return Err(de::Error::custom(format!("product `{product}` is listed twice")));
                }
                quantities.insert(product, quantity);
            }
            Ok(quantities)
        }
    }

    deserializer.deserialize_map(Quantities)
}
