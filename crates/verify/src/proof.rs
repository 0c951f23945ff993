//! The rules that a certificate can name, each with its hints. Hints are not trusted: every rule checks its own.

use crate::Result;
use crate::error::quoted;
use crate::json::Json;

/// Fractions are counted in millionths, so this stands for 1.
pub const WHOLE: i128 = 1_000_000;

/// A rule with its hints. A `mix` is the weight of machine 2 in a flow shop, and otherwise 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Proof {
    /// Any small order book: a search over sets of operations.
    Operations,
    /// Total completion in a flow shop: a search over sets of lots.
    LotSets,
    /// Total completion of lots: the optima of disjoint groups of lots, added up.
    LastLot { mix: i128, groups: Vec<Group> },
    /// Total or weighted completion of lots: Smith's rule, where each operation has a share of its order's weight.
    Smith { mix: i128, shares: Vec<i128> },
    /// Any order book: each order as one job, where each operation has a share of its product's setup.
    SharedSetups { mix: i128, shares: Vec<i128> },
    /// Order-based total completion or makespan: the shortest layered path, and perhaps a search over sets of orders.
    Paths { multipliers: Vec<i128>, search: bool },
    /// Any sum over the orders of lots: prices on time, in slices of `width` ticks, with a tariff for each row.
    Slices { width: i128, tariffs: Vec<Tariff> },
    /// Casting: the furnaces or the ovens cannot meet the deadlines, judged by counting.
    Capacity,
    /// Casting: a search over the unloadings of the heaviest jobs, with or without ovens and changeovers.
    Unloadings { jobs: usize, ovens: bool, changeovers: bool },
}

/// The lots of some products, the most important first, and a cost in millionths of a tick that is enough to prove.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub products: Vec<usize>,
    pub target: i128,
}

/// The price of each tick, slice by slice from the time `from` on, in millionths of millionths of a cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tariff {
    pub from: i128,
    pub rates: Vec<i128>,
}

impl Proof {
    pub(crate) fn read(json: &Json) -> Result<Self> {
        let mix = |fields| json.only(fields)?.field("mix")?.integer();
        let integers = |name| json.field(name)?.list_of(Json::integer);
        let group = |json: &Json| {
            let products = json.only("products target")?.field("products")?.list_of(Json::count)?;
            Ok(Group { products, target: json.field("target")?.integer()? })
        };
        let tariff = |json: &Json| {
            let from = json.only("from rates")?.field("from")?.integer()?;
            Ok(Tariff { from, rates: json.field("rates")?.list_of(Json::integer)? })
        };
        Ok(match json.field("rule")?.text()? {
            "operations" => json.only("rule").map(|_| Self::Operations)?,
            "lot-sets" => json.only("rule").map(|_| Self::LotSets)?,
            "last-lot" => Self::LastLot { mix: mix("rule mix groups")?, groups: json.field("groups")?.list_of(group)? },
            "smith" => Self::Smith { mix: mix("rule mix shares")?, shares: integers("shares")? },
            "shared-setups" => Self::SharedSetups { mix: mix("rule mix shares")?, shares: integers("shares")? },
            "paths" => Self::Paths {
                search: json.only("rule multipliers search")?.field("search")?.switch()?,
                multipliers: integers("multipliers")?,
            },
            "slices" => Self::Slices {
                width: json.only("rule width tariffs")?.field("width")?.integer()?,
                tariffs: json.field("tariffs")?.list_of(tariff)?,
            },
            "capacity" => json.only("rule").map(|_| Self::Capacity)?,
            "unloadings" => Self::Unloadings {
                jobs: json.only("rule jobs ovens changeovers")?.field("jobs")?.count()?,
                ovens: json.field("ovens")?.switch()?,
                changeovers: json.field("changeovers")?.switch()?,
            },
            other => return Err(json.error(format!("the rule {} is not known", quoted(other)))),
        })
    }
}
