//! The conditions of a running shop, in ticks. No plain book has any.

use super::cost::OrderCost;
use crate::contract::Objective;
use crate::run::Cost;

#[derive(Clone, Debug, Default)]
pub struct RunningShop {
    /// By order; empty if all are 0.
    pub releases: Vec<Cost>,
    /// By order; empty if none has one.
    pub deadlines: Vec<Option<Cost>>,
    /// A product that nobody orders has the number after the book's last.
    pub mounted: Option<usize>,
    /// By machine.
    pub available: [Cost; 2],
    /// Operations.
    pub frozen: Vec<usize>,
    pub caps: Vec<Cap>,
}

/// The most that a schedule may cost under an earlier objective, which is a sum. A cap on a maximum is a set of deadlines.
#[derive(Clone, Debug)]
pub struct Cap {
    pub objective: Objective,
    /// By order, its due date and weight under that objective.
    pub terms: Vec<(Cost, Cost)>,
    pub most: Cost,
}

impl Cap {
    pub fn order_cost(&self, order: usize) -> OrderCost {
        OrderCost::of(self.objective, self.terms[order].0, self.terms[order].1)
    }

    /// What an operation adds that takes these `setups`, and perhaps completes an order at some time.
    pub fn charge(&self, setups: Cost, completion: Option<(usize, Cost)>) -> Cost {
        match self.objective {
            Objective::TotalSetup => setups,
            _ => completion.map_or(0, |(order, time)| self.order_cost(order).at(time)),
        }
    }
}

impl RunningShop {
    #[inline]
    pub fn release(&self, order: usize) -> Cost {
        self.releases.get(order).copied().unwrap_or(0)
    }

    #[inline]
    pub fn deadline(&self, order: usize) -> Option<Cost> {
        self.deadlines.get(order).copied().flatten()
    }

    /// From this time on, nothing waits for a machine or for material.
    pub fn last_wait(&self) -> Cost {
        self.releases.iter().chain(&self.available).copied().max().unwrap_or(0)
    }
}
