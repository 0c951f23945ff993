//! How to read an instance: the same options as flags and as fields of a study plan.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::table::DecimalMark;
use crate::contract::document::from_value;
use crate::contract::{CalendarEntry, Id, Objective, Overrides, TimeUnit, Timescale};
use crate::problems::order_book::file::Times;
use crate::run::{Error, Number, Result};

pub const CASTING: &str = "casting";

/// How to read a table. Each field is the flag of its name, which `lotwise solve --help` explains.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TableOptions {
    pub(crate) problem: Option<String>,
    pub(crate) objective: Option<Objective>,

    pub(crate) columns: Option<String>,
    pub(crate) products: Option<PathBuf>,
    pub(crate) setup: Option<Times>,
    pub(crate) unit_time: Option<Times>,
    pub(crate) changeovers: Option<PathBuf>,
    pub(crate) layout: Option<Layout>,
    pub(crate) no_header: bool,
    pub(crate) sheet: Option<String>,
    pub(crate) encoding: Option<String>,
    pub(crate) separator: Option<String>,
    pub(crate) decimal: Option<DecimalMark>,
    #[serde(rename = "where", deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub(crate) conditions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) hidden_rows: Option<HiddenRows>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) returns: Option<Returns>,

    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mounted: Option<Id>,
    #[serde(deserialize_with = "as_flag", skip_serializing_if = "Option::is_none")]
    pub(crate) available: Option<String>,

    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time_unit: Option<TimeUnit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) plan_start: Option<String>,
    #[serde(deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub(crate) shifts: Vec<String>,
    #[serde(deserialize_with = "one_or_more", skip_serializing_if = "Vec::is_empty")]
    pub(crate) closed: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) date_order: Option<DateOrder>,

    pub(crate) foundry: Option<PathBuf>,
    pub(crate) patterns: Vec<String>,
    pub(crate) ovens: Option<u32>,
    pub(crate) oven_time: Option<Number>,
    pub(crate) furnaces: Option<u32>,
    pub(crate) pot_life: Option<u32>,
    pub(crate) pot_change_time: Option<Number>,
    pub(crate) pots_per_furnace: Option<u32>,
    pub(crate) single_job_batches: Option<bool>,
    pub(crate) new_pot_from: Option<Number>,

    #[serde(skip)]
    pub(crate) in_memory: Vec<(PathBuf, Arc<[u8]>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    /// An order, a product and a quantity
    Lines,
    /// An order, with a column for each product
    OrderRows,
    /// A product, with a column for each order
    ProductRows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum HiddenRows {
    Keep,
    Skip,
}

/// What becomes of a negative quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Returns {
    Skip,
    Net,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

impl DateOrder {
    pub(super) fn pattern(self) -> &'static str {
        match self {
            Self::Dmy => "day-month-year",
            Self::Mdy => "month-day-year",
            Self::Ymd => "year-month-day",
        }
    }
}

impl TableOptions {
    /// Options from an object of flags and their values, such as `{"setup": 30, "unit_time": 1}`.
    pub fn from_json(flags: &serde_json::Value) -> Result<Self> {
        from_value(flags)
    }

    /// Gives the content of the file called `name`, which is then not read from the disk. That serves the instance's
    /// own table as well as `products` and `changeovers`.
    ///
    /// ```
    /// let options = lotwise::TableOptions::from_json(&serde_json::json!({"setup": 5, "unit_time": 1}))?
    ///     .with_file("orders", "order,product,quantity\nA,bolt,3\n".as_bytes());
    /// assert_eq!(lotwise::Instance::read_with("orders", &options)?.problem(), "job-based");
    /// # Ok::<(), lotwise::Error>(())
    /// ```
    pub fn with_file(mut self, name: impl Into<PathBuf>, content: impl Into<Arc<[u8]>>) -> Self {
        self.in_memory.insert(0, (name.into(), content.into()));
        self
    }

    /// The calendar that the flags give, as an instance file has it.
    pub(super) fn calendar(&self) -> Option<CalendarEntry> {
        let closed = self.closed.iter().flat_map(|days| days.split(',')).map(|day| day.trim().to_owned()).collect();
        Some(CalendarEntry { start: self.plan_start.clone()?, shifts: self.shifts.clone(), closed })
    }

    pub(super) fn timescale(&self) -> Result<Timescale> {
        match (&self.plan_start, self.time_unit, self.calendar_flag()) {
            (None, _, Some(flag)) => Err(Error::input(format!("{flag} needs --plan-start, the moment of time 0"))),
            (Some(_), None, _) => Err(Error::input("--plan-start needs --time-unit, the unit of the instance's times")),
            _ => Timescale::new(self.time_unit, self.calendar().as_ref())
                .map_err(|error| error.at("--plan-start, --shifts or --closed")),
        }
    }

    pub(crate) fn overrides(&self) -> Overrides {
        Overrides { problem: self.problem.clone(), objective: self.objective }
    }

    /// With the other files' paths taken from `folder`, as a plan file means them.
    pub(crate) fn relative_to(mut self, folder: &Path) -> Self {
        for path in [&mut self.products, &mut self.changeovers, &mut self.foundry].into_iter().flatten() {
            *path = folder.join(&path);
        }
        self
    }

    /// The files that are read beside the instance's own.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.products, &self.changeovers, &self.foundry].into_iter().flatten()
    }

    /// The options that also hold for a schedule table.
    pub(super) fn for_schedules(&self) -> Self {
        let Self { columns, encoding, decimal, in_memory, .. } = self.clone();
        Self { columns, encoding, decimal, in_memory, ..Self::default() }
    }

    /// Whether a table is to be read as a job list.
    pub(super) fn is_for_a_foundry(&self) -> bool {
        self.problem.as_ref().map_or(self.foundry_flag().is_some(), |problem| problem == CASTING)
    }

    /// A flag that is given and only serves order books.
    pub(super) fn order_book_flag(&self) -> Option<&'static str> {
        first_given([
            ("--products", self.products.is_some()),
            ("--setup", self.setup.is_some()),
            ("--unit-time", self.unit_time.is_some()),
            ("--layout", self.layout.is_some()),
            ("--returns", self.returns.is_some()),
        ])
    }

    /// A flag that is given and says in which state an order book's machines start.
    pub(super) fn machine_flag(&self) -> Option<&'static str> {
        first_given([("--mounted", self.mounted.is_some()), ("--available", self.available.is_some())])
    }

    /// A flag that is given and only serves casting.
    pub(super) fn foundry_flag(&self) -> Option<&'static str> {
        first_given([
            ("--foundry", self.foundry.is_some()),
            ("--pattern", !self.patterns.is_empty()),
            ("--ovens", self.ovens.is_some()),
            ("--oven-time", self.oven_time.is_some()),
            ("--furnaces", self.furnaces.is_some()),
            ("--pot-life", self.pot_life.is_some()),
            ("--pot-change-time", self.pot_change_time.is_some()),
            ("--pots-per-furnace", self.pots_per_furnace.is_some()),
            ("--single-job-batches", self.single_job_batches.is_some()),
            ("--new-pot-from", self.new_pot_from.is_some()),
        ])
    }

    /// A flag that is given and says how a table of orders or jobs is written.
    pub(super) fn spelling_flag(&self) -> Option<&'static str> {
        first_given([
            ("--date-order", self.date_order.is_some()),
            ("--hidden-rows", self.hidden_rows.is_some()),
            ("--no-header", self.no_header),
            ("--sheet", self.sheet.is_some()),
            ("--separator", self.separator.is_some()),
        ])
    }

    /// A flag that is given and makes a calendar.
    pub(super) fn calendar_flag(&self) -> Option<&'static str> {
        first_given([
            ("--plan-start", self.plan_start.is_some()),
            ("--shifts", !self.shifts.is_empty()),
            ("--closed", !self.closed.is_empty()),
        ])
    }

    /// A JSON file holds all its data, so a flag that gives some would be ignored.
    pub(super) fn refuse_table_flags(&self) -> Result<()> {
        let other =
            first_given([("--changeovers", self.changeovers.is_some()), ("--where", !self.conditions.is_empty())]);
        match self.order_book_flag().or(self.foundry_flag()).or(other) {
            Some(flag) => Err(Error::input(format!("{flag} is for tables, and this is a JSON instance file"))),
            None => Ok(()),
        }
    }
}

fn first_given<const N: usize>(flags: [(&'static str, bool); N]) -> Option<&'static str> {
    flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
}

/// A number, a text or a list of them, as it would stand on the command line.
fn as_flag<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Option<String>, D::Error> {
    let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    Ok(Option::<Value>::deserialize(deserializer)?.map(|value| match &value {
        Value::Array(entries) => entries.iter().map(word).join(","),
        single => word(single),
    }))
}

/// A flag that may be repeated is a list, or one text.
fn one_or_more<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected text in quotation marks, or a list of such texts")]
    enum Texts {
        One(String),
        More(Vec<String>),
    }
    Ok(match Texts::deserialize(deserializer)? {
        Texts::One(text) => vec![text],
        Texts::More(texts) => texts,
    })
}
