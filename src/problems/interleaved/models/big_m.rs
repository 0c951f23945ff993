//! `m1`: operations in positions, timed by big-M rows.

use good_lp::{Variable, constraint};

use super::structure::Positions;
use super::{dimensions, ends, label, setup};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_book::goal::Completions;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "m1",
    about: "operations in positions, timed by big-M rows (Zakharova and Zakharov 2024, M1)",
    objectives: super::PAPERS_OBJECTIVES,
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let variables = Variables {
                book,
                positions: Positions::of_operations(book, model)?,
                position_end: (0..book.operations.len()).map(|at| model.time("t", &[at], 0, book.horizon)).collect(),
                completions: Completions::new(book, model)?,
            };
            variables.time_the_first_position(model)?;
            variables.time_later_positions(model)?;
            variables.finish_orders_last(model)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [_, _, count] = dimensions(book);
    let timing = Size { columns: count, rows: 2.0 * count * count, nonzeros: count * count * (count + 6.0) };
    timing + Positions::size(count) + Completions::size(book)
}

struct Variables<'a> {
    book: &'a PlainBook,
    positions: Positions,
    /// `t[k]`.
    position_end: Vec<Variable>,
    completions: Completions,
}

impl Variables<'_> {
    /// (4): `t[1] ≥ Σ (s'[o] + p[o])·x[o,1]`.
    fn time_the_first_position(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let length =
            |operation: usize| (setup(self.book, None, operation) + self.book.operations[operation].time) as f64;
        let first = sum(self.positions.at.iter().enumerate().map(|(operation, at)| length(operation) * at[0]));
        model.row("first_end", &[], constraint!(self.position_end[0] >= first))
    }

    /// (5): `t[k] ≥ t[k−1] + p[o] + Σ s[l,o]·x[l,k−1] − H·(1 − x[o,k])`. Times never fall, so `H` need
    /// only cover `p[o]` and the longest changeover into `o`.
    fn time_later_positions(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (book, at) = (self.book, &self.positions.at);
        for (operation, own) in at.iter().enumerate() {
            let setups: Vec<f64> = (0..at.len()).map(|from| setup(book, Some(from), operation) as f64).collect();
            let longest = setups.iter().copied().fold(0.0, f64::max);
            let big = longest + book.operations[operation].time as f64;
            for position in 1..at.len() {
                let changeover = sum(setups.iter().zip(at).map(|(&time, from)| time * from[position - 1]));
                let length = self.position_end[position] - self.position_end[position - 1];
                let index = label(book, operation, &[position]);
                model.row("position_end", &index, constraint!(length >= changeover + big * own[position] - longest))?;
            }
        }
        Ok(())
    }

    /// (6): `T[i] ≥ t[k] − horizon·(1 − x[o,k])` for the order `i` of `o`.
    fn finish_orders_last(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let horizon = self.book.horizon as f64;
        for (operation, own) in self.positions.at.iter().enumerate() {
            let order_end = self.completions.order_end[self.book.operations[operation].order];
            for (position, (&there, &end)) in own.iter().zip(&self.position_end).enumerate() {
                let index = label(self.book, operation, &[position]);
                model.row("order_end", &index, constraint!(order_end >= end + horizon * there - horizon))?;
            }
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let (ends, completions) = ends(self.book, sequence);
        self.positions.set(sequence, values);
        self.position_end.iter().zip(ends).for_each(|(&end, time)| values.set(end, time));
        self.completions.set(self.book, &completions, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        Some(self.positions.items(values))
    }
}
