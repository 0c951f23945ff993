//! `m3`: immediate successors, timed by big-M rows.

use good_lp::{Variable, constraint};

use super::structure::{Ranks, Successors, pair};
use super::{dimensions, ends, label, setup};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values};
use crate::problems::order_book::goal::Completions;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "m3",
    about: "immediate successors, timed by big-M rows (Zakharova and Zakharov 2024, M3)",
    objectives: super::PAPERS_OBJECTIVES,
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let variables = Variables::new(book, model)?;
            variables.time_the_first_operation(model)?;
            variables.time_successors(model)?;
            variables.ranks.forbid_cycles(book, model, &variables.successors)?;
            variables.completions.follow(book, model, &variables.operation_end)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [_, _, count] = dimensions(book);
    let rows = count * (count + 1.0);
    let own = Size { columns: count, rows, nonzeros: 3.0 * rows };
    own + Ranks::size(book) + Successors::size(count) + Completions::size(book)
}

struct Variables<'a> {
    book: &'a PlainBook,
    successors: Successors,
    /// `t[o]`.
    operation_end: Vec<Variable>,
    ranks: Ranks,
    completions: Completions,
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let (successors, operations) = (Successors::new(book, model)?, book.operations.iter());
        let operation_end =
            operations.clone().map(|it| model.time("t", &[it.order, it.product], it.time, book.horizon)).collect();
        let ranks = Ranks::new(book, model);
        Ok(Self { book, successors, operation_end, ranks, completions: Completions::new(book, model)? })
    }

    /// (20) from the dummy start: `t[o] ≥ p[o] + s'[o]·first[o]`.
    fn time_the_first_operation(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (operation, (&end, &first)) in self.operation_end.iter().zip(&self.successors.first).enumerate() {
            let length = setup(self.book, None, operation) as f64 * first + self.book.operations[operation].time as f64;
            model.row("first_end", &label(self.book, operation, &[]), constraint!(end >= length))?;
        }
        Ok(())
    }

    /// (20): `t[l] ≥ t[o] + s[o,l] + p[l] − H·(1 − x[o,l])`. As `t[o] ≤ horizon` and `t[l] ≥ p[l]`,
    /// `H = horizon + s[o,l]` suffices.
    fn time_successors(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (from, to, arc) in self.successors.arcs() {
            let big = (self.book.horizon + setup(self.book, Some(from), to)) as f64;
            let spare = (self.book.horizon - self.book.operations[to].time) as f64;
            let lead = self.operation_end[from] - self.operation_end[to];
            model.row("operation_end", &pair(self.book, from, to), constraint!(lead + big * arc <= spare))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let (ends, completions) = ends(self.book, sequence);
        self.successors.set(sequence, values);
        sequence.iter().zip(ends).for_each(|(&operation, end)| values.set(self.operation_end[operation], end));
        self.ranks.set(sequence, values);
        self.completions.set(self.book, &completions, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        Some(self.successors.sequence(values))
    }
}
