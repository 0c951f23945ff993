//! A certificate as its file has it; `docs/certificates.md` describes the format.

use itertools::Itertools;
use lotwise_verify::book::Book;
use lotwise_verify::{MAX_CERTIFICATE_BYTES, Proof};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::run::{Error, Number, Result};

/// The checker reads four million values, and an operation takes up to four.
const MOST_OPERATIONS: usize = 900_000;

#[derive(Serialize)]
pub struct Document<'a> {
    format: u32,
    problem: &'a str,
    objective: &'a str,
    value: Number,
    bound: Option<Number>,
    proof: Option<Rule>,
    schedule: BareSchedule,
}

impl<'a> Document<'a> {
    /// A certificate without a bound. `schedule` serialises as a result's field of that name.
    pub fn new(problem: &'a str, objective: &'a str, schedule: &impl Serialize, value: Number) -> Result<Self> {
        let text = serde_json::to_string(schedule).map_err(Error::internal)?;
        let mut schedule: BareSchedule = serde_json::from_str(&text).map_err(Error::internal)?;
        schedule.sort_pours();
        Ok(Self { format: 1, problem, objective, value, bound: None, proof: None, schedule })
    }

    pub fn claim(&mut self, bound: Number, proof: Proof) {
        (self.bound, self.proof) = (Some(bound), Some(proof.into()));
    }

    /// `None` if the checker would refuse a file of this size.
    pub fn text(&self) -> Option<String> {
        let text = serde_json::to_string(self).expect("a certificate is plain data") + "\n";
        (text.len() <= MAX_CERTIFICATE_BYTES && self.schedule.sequence.len() <= MOST_OPERATIONS).then_some(text)
    }

    /// The checker's number of each operation's product, in running order.
    pub fn products_in_sequence(&self, book: &Book) -> Vec<usize> {
        let numbers: FxHashMap<&str, usize> =
            book.products.iter().map(|product| product.id.as_str()).zip(0..).collect();
        self.schedule.sequence.iter().filter_map(|step| numbers.get(step.product.as_str()).copied()).collect()
    }
}

/// A schedule without its times: an order book's `sequence`, or the other three fields of a foundry.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct BareSchedule {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sequence: Vec<Step>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    batches: Vec<Batch>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    furnaces: Vec<Vec<Vec<String>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pours: Vec<Pour>,
}

#[derive(Serialize, Deserialize)]
struct Step {
    order: String,
    product: String,
}

#[derive(Serialize, Deserialize)]
struct Batch {
    oven: usize,
    pattern: String,
    rows: Vec<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
struct Pour {
    job: String,
    #[serde(skip_serializing)]
    start: Number,
}

impl BareSchedule {
    /// Puts each job after all that it waits for. Pours take time, so at one moment a job can wait only for its oven.
    fn sort_pours(&mut self) {
        let places: FxHashMap<&String, usize> =
            self.batches.iter().flat_map(|it| it.rows.iter().flatten()).zip(0..).collect();
        self.pours.sort_by_key(|pour| (pour.start, places.get(&pour.job).copied()));
    }
}

/// The checker's [`Proof`], which knows nothing of serde.
#[derive(Serialize)]
#[serde(tag = "rule", rename_all = "kebab-case")]
enum Rule {
    Operations,
    LotSets,
    LastLot { mix: i128, groups: Vec<Group> },
    Smith { mix: i128, shares: Vec<i128> },
    SharedSetups { mix: i128, shares: Vec<i128> },
    Paths { multipliers: Vec<i128>, search: bool },
    Slices { width: i128, tariffs: Vec<Tariff> },
    Capacity,
    Unloadings { jobs: usize, ovens: bool, changeovers: bool },
}

#[derive(Serialize)]
struct Group {
    products: Vec<usize>,
    target: i128,
}

#[derive(Serialize)]
struct Tariff {
    from: i128,
    rates: Vec<i128>,
}

impl From<Proof> for Rule {
    fn from(proof: Proof) -> Self {
        match proof {
            Proof::Operations => Self::Operations,
            Proof::LotSets => Self::LotSets,
            Proof::LastLot { mix, groups } => {
                let groups = groups.into_iter().map(|it| Group { products: it.products, target: it.target });
                Self::LastLot { mix, groups: groups.collect_vec() }
            }
            Proof::Smith { mix, shares } => Self::Smith { mix, shares },
            Proof::SharedSetups { mix, shares } => Self::SharedSetups { mix, shares },
            Proof::Paths { multipliers, search } => Self::Paths { multipliers, search },
            Proof::Slices { width, tariffs } => {
                let tariffs = tariffs.into_iter().map(|it| Tariff { from: it.from, rates: it.rates });
                Self::Slices { width, tariffs: tariffs.collect_vec() }
            }
            Proof::Capacity => Self::Capacity,
            Proof::Unloadings { jobs, ovens, changeovers } => Self::Unloadings { jobs, ovens, changeovers },
        }
    }
}
