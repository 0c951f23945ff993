//! The objectives, on top of any MILP model's completion times.

use good_lp::{Expression, Variable, constraint};

use super::BookData;
use crate::contract::Objective;
use crate::milp::{Builder, Size, Values, sum};
use crate::run::{Cost, Stopped};

pub enum Goal {
    /// The weighted sum of the completions, which needs no variable of its own.
    Sum,
    /// `Tardy[i]`: the tardiness of order `i`.
    Tardiness(Vec<Variable>),
    /// The largest lateness, which with every due date at 0 is the makespan.
    Latest(Variable),
    /// `y[i]`: order `i` is on time.
    OnTime(Vec<Variable>),
}

impl Goal {
    /// The size that it adds, if each completion has so many `terms`.
    pub fn size(book: &BookData, terms: f64) -> Size {
        let orders = book.orders.len() as f64;
        Size { columns: orders, rows: orders, nonzeros: orders * (terms + 1.0) }
    }

    /// Minimises the book's objective, given expressions that are at least the orders' completions.
    pub fn new(book: &BookData, model: &mut Builder<'_>, completions: Vec<Expression>) -> Result<Self, Stopped> {
        let (goal, cost) = Self::stated(book, model, completions)?;
        model.minimise(cost);
        Ok(goal)
    }

    /// Also returns an expression that is at least the cost of the completions. Setups are for the model to count.
    pub fn stated(
        book: &BookData,
        model: &mut Builder<'_>,
        completions: Vec<Expression>,
    ) -> Result<(Self, Expression), Stopped> {
        match book.objective {
            Objective::TotalSetup => Ok((Self::Sum, Expression::default())),
            Objective::TotalCompletion | Objective::WeightedCompletion => {
                Ok((Self::Sum, sum(completions.into_iter().zip(&book.orders).map(|(end, it)| it.weight as f64 * end))))
            }
            Objective::WeightedTardiness => Self::cover_each_tardiness(book, model, completions),
            Objective::WeightedThroughput => Self::count_orders_on_time(book, model, completions),
            _ => Self::cover_each_lateness(book, model, completions),
        }
    }

    /// `Tardy[i] ≥ T[i] − d[i]`.
    fn cover_each_tardiness(
        book: &BookData,
        model: &mut Builder<'_>,
        completions: Vec<Expression>,
    ) -> Result<(Self, Expression), Stopped> {
        let mut tardiness = Vec::new();
        for ((index, order), completion) in book.orders.iter().enumerate().zip(completions) {
            let tardy = model.time("Tardy", &[index], 0, (book.horizon - order.due).max(0));
            model.row("tardiness", &[index], constraint!(tardy >= completion - order.due as f64))?;
            tardiness.push(tardy);
        }
        let cost = sum(tardiness.iter().zip(&book.orders).map(|(&tardy, order)| order.weight as f64 * tardy));
        Ok((Self::Tardiness(tardiness), cost))
    }

    /// `L ≥ T[i] − d[i]`.
    fn cover_each_lateness(
        book: &BookData,
        model: &mut Builder<'_>,
        completions: Vec<Expression>,
    ) -> Result<(Self, Expression), Stopped> {
        let earliest_due = book.orders.iter().map(|order| order.due).min().unwrap_or(0);
        let name = if book.objective == Objective::Makespan { "Cmax" } else { "Lmax" };
        let latest = model.time(name, &[], -earliest_due, book.horizon - earliest_due);
        for (order, completion) in completions.into_iter().enumerate() {
            model.row("latest", &[order], constraint!(latest >= completion - book.orders[order].due as f64))?;
        }
        Ok((Self::Latest(latest), latest.into()))
    }

    /// `T[i] ≤ d[i] + (horizon − d[i])·(1 − y[i])`.
    fn count_orders_on_time(
        book: &BookData,
        model: &mut Builder<'_>,
        completions: Vec<Expression>,
    ) -> Result<(Self, Expression), Stopped> {
        let mut on_time = Vec::new();
        for ((index, order), completion) in book.orders.iter().enumerate().zip(completions) {
            let (counts, spare) = (model.binary("y", &[index]), (book.horizon - order.due).max(0) as f64);
            model.row("on_time", &[index], constraint!(completion + spare * counts <= book.horizon as f64))?;
            on_time.push(counts);
        }
        let cost = sum(on_time.iter().zip(&book.orders).map(|(&counts, order)| -order.weight as f64 * counts));
        Ok((Self::OnTime(on_time), cost))
    }

    pub fn set(&self, book: &BookData, completions: &[Cost], values: &mut Values<'_>) {
        let lateness = completions.iter().zip(&book.orders).map(|(completion, order)| completion - order.due);
        match self {
            Self::Sum => {}
            Self::Tardiness(tardy) => tardy.iter().zip(lateness).for_each(|(&it, late)| values.set(it, late.max(0))),
            Self::Latest(latest) => values.set(*latest, lateness.max().unwrap_or(0)),
            Self::OnTime(on_time) => {
                on_time.iter().zip(lateness).for_each(|(&it, late)| values.set(it, (late <= 0).into()))
            }
        }
    }
}

/// `T[i]`, with the objective on it.
pub struct Completions {
    pub order_end: Vec<Variable>,
    goal: Goal,
}

impl Completions {
    pub fn size(book: &BookData) -> Size {
        Goal::size(book, 1.0) + Size { columns: book.orders.len() as f64, rows: 0.0, nonzeros: 0.0 }
    }

    pub fn new(book: &BookData, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let order_end: Vec<_> =
            (0..book.orders.len()).map(|order| model.time("T", &[order], 0, book.horizon)).collect();
        Ok(Self { goal: Goal::new(book, model, order_end.iter().map(|&end| end.into()).collect())?, order_end })
    }

    /// `T[i] ≥ t[o]` for each operation of the order.
    pub fn follow(&self, book: &BookData, model: &mut Builder<'_>, operation_end: &[Variable]) -> Result<(), Stopped> {
        for (operation, &end) in book.operations.iter().zip(operation_end) {
            let order_end = self.order_end[operation.order];
            model.row("order_end", &[operation.order, operation.product], constraint!(order_end >= end))?;
        }
        Ok(())
    }

    pub fn set(&self, book: &BookData, completions: &[Cost], values: &mut Values<'_>) {
        self.order_end.iter().zip(completions).for_each(|(&end, &time)| values.set(end, time));
        self.goal.set(book, completions, values);
    }
}
