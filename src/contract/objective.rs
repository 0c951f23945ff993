//! The objectives of all problems.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::run::{Cost, Error, Result, unknown_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    TotalCompletion,
    Makespan,
    MaxLateness,
    WeightedThroughput,
    MaxWeightedCompletion,
    WeightedCompletion,
    WeightedTardiness,
    TotalSetup,
}

impl Objective {
    /// Refuses by name an objective that a problem does not have.
    pub(crate) fn among(self, offered: &[Self], problem: &str) -> Result<Self> {
        let refusal = || format!("`{problem}` has no objective `{self}` (it has: {})", itertools::join(offered, ", "));
        if offered.contains(&self) { Ok(self) } else { Err(Error::input(refusal())) }
    }

    const ALL: [Self; 8] = [
        Self::TotalCompletion,
        Self::Makespan,
        Self::MaxLateness,
        Self::WeightedThroughput,
        Self::MaxWeightedCompletion,
        Self::WeightedCompletion,
        Self::WeightedTardiness,
        Self::TotalSetup,
    ];

    /// What each of the four order-book problems takes. The first is the default.
    pub(crate) const WITH_TOTAL_SETUP: &[Self] = &[
        Self::TotalCompletion,
        Self::Makespan,
        Self::MaxLateness,
        Self::WeightedThroughput,
        Self::WeightedCompletion,
        Self::WeightedTardiness,
        Self::TotalSetup,
    ];

    /// Those that depend on the orders' completions alone, which are all that a plain book can have.
    pub(crate) const OF_ORDER_BOOKS: &[Self] = &[
        Self::TotalCompletion,
        Self::Makespan,
        Self::MaxLateness,
        Self::WeightedThroughput,
        Self::WeightedCompletion,
        Self::WeightedTardiness,
    ];

    pub fn is_maximised(self) -> bool {
        self == Self::WeightedThroughput
    }

    /// What no schedule of any instance can cost less than.
    pub fn least_cost(self) -> Option<Cost> {
        (self != Self::MaxLateness && !self.is_maximised()).then_some(0)
    }

    pub fn uses_due_dates(self) -> bool {
        matches!(self, Self::WeightedTardiness | Self::MaxLateness | Self::WeightedThroughput)
    }

    pub fn uses_weights(self) -> bool {
        !matches!(self, Self::TotalCompletion | Self::Makespan | Self::MaxLateness | Self::TotalSetup)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::TotalCompletion => "total-completion",
            Self::Makespan => "makespan",
            Self::MaxLateness => "max-lateness",
            Self::WeightedThroughput => "weighted-throughput",
            Self::MaxWeightedCompletion => "max-weighted-completion",
            Self::WeightedCompletion => "weighted-completion",
            Self::WeightedTardiness => "weighted-tardiness",
            Self::TotalSetup => "total-setup",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|objective| objective.name() == name);
        found.ok_or_else(|| unknown_name("objective", name, Self::ALL.map(Self::name)))
    }
}
