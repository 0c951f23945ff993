//! `m4`: immediate successors with general precedences, timed without a big-M.

use good_lp::{Variable, constraint};
use itertools::Itertools;

use super::structure::{Successors, pair};
use super::{dimensions, ends, label, setup};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_book::goal::Completions;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "m4",
    about: "immediate successors with general precedences (Zakharova and Zakharov 2024, M4)",
    objectives: super::PAPERS_OBJECTIVES,
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let mut variables = Variables::new(book, model)?;
            variables.order_each_pair(model)?;
            variables.rank_successors_later(model)?;
            variables.time_each_operation(model)?;
            variables.completions.follow(book, model, &variables.operation_end)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [_, _, count] = dimensions(book);
    let (pairs, triples) = (count * count, count.powi(3));
    let own = Size {
        columns: triples + pairs + count,
        rows: triples + 3.0 * pairs + 2.0 * count,
        nonzeros: 6.0 * triples + 10.0 * pairs,
    };
    own + Successors::size(count) + Completions::size(book)
}

struct Variables<'a> {
    book: &'a PlainBook,
    successors: Successors,
    /// `z[o,l]`: `o` runs at some time before `l`.
    before: Vec<Vec<Option<Variable>>>,
    /// Each `w[o,l,o']`, with its factors `x[o,l]` and `z[l,o']`.
    delays: Vec<[Variable; 3]>,
    /// `t[o]`.
    operation_end: Vec<Variable>,
    completions: Completions,
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let (successors, all) = (Successors::new(book, model)?, 0..book.operations.len());
        let mut variable = |a: usize, b: usize| (a != b).then(|| model.binary("z", &pair(book, a, b)));
        let before = all.clone().map(|a| all.clone().map(|b| variable(a, b)).collect()).collect();
        let operation_end = all.map(|it| model.time("t", &label(book, it, &[]), 0, book.horizon)).collect();
        Ok(Self {
            book,
            successors,
            before,
            delays: Vec::new(),
            operation_end,
            completions: Completions::new(book, model)?,
        })
    }

    /// The other operations, each with the variable that puts it before `operation`.
    fn predecessors(&self, operation: usize) -> impl Iterator<Item = (usize, Variable)> {
        self.before.iter().enumerate().filter_map(move |(other, row)| Some((other, row[operation]?)))
    }

    /// (28), (29), (33): `z[o,l] + z[l,o] = 1`, `x[o,l] + x[l,o] ≤ 1` and `x[o,l] ≤ z[o,l]`.
    fn order_each_pair(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (from, to, arc) in self.successors.arcs() {
            let (index, [ahead, behind]) =
                (pair(self.book, from, to), [self.before[from][to], self.before[to][from]].map(sum));
            if from < to {
                model.row("pair", &index, constraint!(ahead.clone() + behind == 1))?;
                model.row("no_return", &index, constraint!(arc + self.successors.arc(to, from) <= 1))?;
            }
            model.row("adjacent", &index, constraint!(arc <= ahead))?;
        }
        Ok(())
    }

    /// (30): `rank(o) − rank(l) + N·x[o,l] ≤ N − 1`, where a rank counts the operations before it. The
    /// ranks along the path are then 0 to `N − 1`, which only the path's own sequence gives.
    fn rank_successors_later(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let count = self.before.len() as f64;
        let rank = |operation: usize| sum(self.predecessors(operation).map(|(_, before)| before));
        for (from, to, arc) in self.successors.arcs() {
            model.row(
                "rank",
                &pair(self.book, from, to),
                constraint!(rank(from) - rank(to) + count * arc <= count - 1.0),
            )?;
        }
        Ok(())
    }

    /// (26), (27): `t[o']` is the initial setup, the operations up to `o'` and the changeovers into them;
    /// `w[o,l,o'] ≥ x[o,l] + z[l,o'] − 1`.
    fn time_each_operation(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (book, mut delays) = (self.book, Vec::new());
        let initial =
            sum(self.successors.first.iter().enumerate().map(|(it, &first)| setup(book, None, it) as f64 * first));
        for (operation, &end) in self.operation_end.iter().enumerate() {
            let work =
                sum(self.predecessors(operation).map(|(other, before)| book.operations[other].time as f64 * before));
            let mut elapsed = work + initial.clone() + book.operations[operation].time as f64;
            for (from, to, arc) in self.successors.arcs().filter(|&(from, ..)| from != operation) {
                let time = setup(book, Some(from), to) as f64;
                match self.before[to][operation] {
                    None => elapsed.add_mul(time, arc),
                    Some(before) if time > 0.0 => {
                        let index = [pair(book, from, to), label(book, operation, &[])].concat();
                        let both = model.binary("w", &index);
                        model.row("setup_delays", &index, constraint!(arc + before - both <= 1))?;
                        elapsed.add_mul(time, both);
                        delays.push([both, arc, before]);
                    }
                    Some(_) => {}
                }
            }
            model.row("operation_end", &label(book, operation, &[]), constraint!(end == elapsed))?;
        }
        self.delays = delays;
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let (ends, completions) = ends(self.book, sequence);
        self.successors.set(sequence, values);
        sequence.iter().array_combinations().filter_map(|[&a, &b]| self.before[a][b]).for_each(|it| values.turn_on(it));
        for &[both, arc, before] in &self.delays {
            values.set(both, (values.is_on(arc) && values.is_on(before)).into());
        }
        sequence.iter().zip(ends).for_each(|(&operation, end)| values.set(self.operation_end[operation], end));
        self.completions.set(self.book, &completions, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        Some(self.successors.sequence(values))
    }
}
