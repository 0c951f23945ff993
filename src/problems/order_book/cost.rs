//! An order's cost as a function of its completion, and how the orders' costs make a schedule's.
//!
//! Every objective is *regular*: no order's cost falls when it completes later. The checker states the objectives again
//! by itself, so that it shares nothing with the searches.

use super::BookData;
use crate::contract::Objective;
use crate::run::{Cost, MAX_COST};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderCost {
    /// `w·C`
    Completion { weight: Cost },
    /// `w·max(0, C − d)`
    Tardiness { weight: Cost, due: Cost },
    /// `C − d`
    Lateness { due: Cost },
    /// `−w` if `C ≤ d`, and otherwise 0: throughput is minimised as its negative.
    OnTime { weight: Cost, due: Cost },
}

impl OrderCost {
    /// The weight is 1 where the objective has none.
    pub fn of(objective: Objective, due: Cost, weight: Cost) -> Self {
        match objective {
            Objective::WeightedTardiness => Self::Tardiness { weight, due },
            Objective::MaxLateness => Self::Lateness { due },
            Objective::WeightedThroughput => Self::OnTime { weight, due },
            Objective::TotalCompletion
            | Objective::WeightedCompletion
            | Objective::Makespan
            | Objective::MaxWeightedCompletion => Self::Completion { weight },
            // The setups are counted apart.
            Objective::TotalSetup => Self::Completion { weight: 0 },
        }
    }

    /// Cannot overflow for a completion within the book's horizon.
    #[inline]
    pub fn at(self, completion: Cost) -> Cost {
        match self {
            Self::Completion { weight } => weight * completion,
            Self::Tardiness { weight, due } => weight * (completion - due).max(0),
            Self::Lateness { due } => completion - due,
            Self::OnTime { weight, due } => -weight * Cost::from(completion <= due),
        }
    }
}

/// How the orders' costs make a schedule's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Sum,
    Max,
}

impl Aggregate {
    /// The cost of no orders.
    pub fn empty(self) -> Cost {
        match self {
            Self::Sum => 0,
            Self::Max => -MAX_COST,
        }
    }

    #[inline]
    pub fn combine(self, a: Cost, b: Cost) -> Cost {
        match self {
            Self::Sum => a + b,
            Self::Max => a.max(b),
        }
    }
}

impl BookData {
    pub fn order_cost(&self, order: usize) -> OrderCost {
        OrderCost::of(self.objective, self.orders[order].due, self.orders[order].weight)
    }

    pub fn aggregate(&self) -> Aggregate {
        match self.objective {
            Objective::Makespan | Objective::MaxLateness | Objective::MaxWeightedCompletion => Aggregate::Max,
            _ => Aggregate::Sum,
        }
    }

    /// The cost of a schedule whose orders have these completions.
    pub fn cost_of(&self, completions: impl IntoIterator<Item = Cost>) -> Cost {
        let aggregate = self.aggregate();
        let costs = completions.into_iter().enumerate().map(|(order, time)| self.order_cost(order).at(time));
        costs.fold(aggregate.empty(), |total, cost| aggregate.combine(total, cost))
    }
}
