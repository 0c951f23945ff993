//! `flow`: immediate successors whose arcs carry the time, with a sequence of completions beside them.

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;

use super::structure::{Ranks, Successors, pair};
use super::{dimensions, ends, label, setup};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values};
use crate::problems::interleaved::bounds::loads_with_shared_setups;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::goal::Completions;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "flow",
    about: "immediate successors whose arcs carry the time, and a sequence of completions; for every objective",
    objectives: &[],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let successors = Successors::new(book, model)?;
            let operation_end = book
                .operations
                .iter()
                .map(|it| model.time("t", &[it.order, it.product], it.time, book.horizon))
                .collect();
            let (ranks, completions) = (Ranks::new(book, model), Completions::new(book, model)?);
            let mut variables = Variables {
                book,
                successors,
                operation_end,
                ranks,
                completions,
                flows: Vec::new(),
                before: Vec::new(),
            };
            variables.carry_the_time(model)?;
            variables.ranks.forbid_cycles(book, model, &variables.successors)?;
            variables.completions.follow(book, model, &variables.operation_end)?;
            variables.wait_for_earlier_orders(model)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [orders, _, count] = dimensions(book);
    let arcs = count * count;
    let own = Size {
        columns: arcs + count + orders * orders / 2.0,
        rows: arcs + 3.0 * count + orders,
        nonzeros: 5.0 * arcs + 6.0 * count + orders * orders,
    };
    own + Ranks::size(book) + Successors::size(count) + Completions::size(book)
}

struct Variables<'a> {
    book: &'a PlainBook,
    successors: Successors,
    /// `t[o]`.
    operation_end: Vec<Variable>,
    ranks: Ranks,
    completions: Completions,
    /// `f[o,l]`: when `o` ends if `l` follows it, and otherwise 0. In the sequence of [`Successors::arcs`].
    flows: Vec<Variable>,
    /// `z[i,j]` for `i < j`: order `i` completes before order `j`.
    before: Vec<(usize, usize, Variable)>,
}

impl Variables<'_> {
    /// `f[o,l] ≤ horizon·x[o,l]`; `t[l]` is the time that flows in, plus changeover and work; and all of it flows on,
    /// unless `l` is last: `Σ f[l,·] ≥ t[l] − horizon·last[l]`.
    fn carry_the_time(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (book, horizon) = (self.book, self.book.horizon as f64);
        let initial = |(to, &first): (usize, &Variable)| setup(book, None, to) as f64 * first;
        let mut arrivals = self.successors.first.iter().enumerate().map(initial).collect_vec();
        let mut departures: Vec<Expression> = self.successors.last.iter().map(|&last| horizon * last).collect();
        for (from, to, arc) in self.successors.arcs() {
            let flow = model.time("f", &pair(book, from, to), 0, book.horizon);
            model.row("carried", &pair(book, from, to), constraint!(flow <= horizon * arc))?;
            arrivals[to] += flow + setup(book, Some(from), to) as f64 * arc;
            departures[from] += flow;
            self.flows.push(flow);
        }
        for (operation, (arrival, departure)) in arrivals.into_iter().zip(departures).enumerate() {
            let (index, end) = (label(book, operation, &[]), self.operation_end[operation]);
            model.row("operation_end", &index, constraint!(end >= arrival + book.operations[operation].time as f64))?;
            model.row("handed_on", &index, constraint!(departure >= end))?;
        }
        Ok(())
    }

    /// `T[j] ≥ load[j] + Σ load[i]·z[i,j]`. Whole solutions obey this anyway, but it gives the LP Smith's bound.
    fn wait_for_earlier_orders(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let loads = loads_with_shared_setups(&Shop::new(self.book), model.control());
        let mut waits: Vec<Expression> = loads.iter().map(|&load| (load as f64).into()).collect();
        for first in 0..loads.len() {
            model.control().poll()?;
            for second in first + 1..loads.len() {
                let before = model.binary("z", &[first, second]);
                waits[second] += loads[first] as f64 * before;
                waits[first] += loads[second] as f64 * (1 - before);
                self.before.push((first, second, before));
            }
        }
        for (order, wait) in waits.into_iter().enumerate() {
            model.row("waits", &[order], constraint!(self.completions.order_end[order] >= wait))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let ((ends, completions), mut end_of) = (ends(self.book, sequence), vec![0; sequence.len()]);
        self.successors.set(sequence, values);
        self.ranks.set(sequence, values);
        for (&operation, end) in sequence.iter().zip(ends) {
            values.set(self.operation_end[operation], end);
            end_of[operation] = end;
        }
        for ((from, _, arc), &flow) in self.successors.arcs().zip(&self.flows) {
            values.set(flow, if values.is_on(arc) { end_of[from] } else { 0 });
        }
        for &(first, second, before) in &self.before {
            values.set(before, (completions[first] <= completions[second]).into());
        }
        self.completions.set(self.book, &completions, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        Some(self.successors.sequence(values))
    }
}
