//! `successor`: the one model for any order problem, objective and condition. Each operation chooses the one after it.

use good_lp::{Expression, Variable, constraint};
use itertools::iproduct;

use super::goal::{Completions, Goal};
use super::{GENERAL_CONDITIONS, OrderBook, Rule, Sequence, Timing};
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::run::{Cost, Stopped};

pub const MODEL: Model<OrderBook> = Model {
    name: "successor",
    about: "our model for any condition: each operation's successor, timed by big-M rows",
    objectives: &[],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::General {
        conditions: GENERAL_CONDITIONS,
        size: |book| {
            let count = book.operations.len() as f64;
            let own = Size {
                columns: count * (count + 4.0),
                rows: count * (3.0 * count + 8.0) + 2.0,
                nonzeros: count * (19.0 * count + 16.0),
            };
            own + Completions::size(book) + Goal::size(book, 3.0)
        },
        build: |book, model, _| {
            let mut variables = Variables::new(book, model)?;
            variables.form_one_path(model)?;
            variables.keep_blocks_together(model)?;
            variables.time_each_entry(model)?;
            variables.time_each_arc(model)?;
            variables.completions.follow(book, model, &variables.ends[variables.ends.len() - 1])?;
            variables.meet_deadlines_and_caps(model)?;
            if book.objective == Objective::TotalSetup {
                model.minimise(variables.setup_time());
            }
            Ok(Box::new(variables))
        },
    },
};

/// `x[a,b]`: operation `b` follows `a` directly. Without a `from` it is `f[b]`: `b` runs first.
struct Arc {
    from: Option<usize>,
    variable: Variable,
    setups: [Cost; 2],
}

struct Variables<'a> {
    book: &'a OrderBook,
    /// By operation, the arcs into it. There is none for a forbidden pair, or against the frozen sequence.
    entering: Vec<Vec<Arc>>,
    /// `u[o]`, its position.
    positions: Vec<Variable>,
    /// `done[m,o]`, its end on each machine.
    ends: Vec<Vec<Variable>>,
    completions: Completions,
    capped: Vec<(Goal, OrderBook)>,
}

impl<'a> Variables<'a> {
    fn new(book: &'a OrderBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let (timing, count, frozen) = (Timing::new(book), book.operations.len(), &book.running.frozen);
        let mut places = vec![frozen.len(); count];
        frozen.iter().enumerate().for_each(|(place, &operation)| places[operation] = place);
        let mut entering: Vec<Vec<Arc>> = (0..count).map(|_| Vec::new()).collect();
        for (to, from) in iproduct!(0..count, std::iter::once(None).chain((0..count).map(Some))) {
            let mounted = from.map_or(book.running.mounted, |from| Some(book.operations[from].product));
            let changeover = timing.changeover(mounted, book.operations[to].product);
            let next_place = from.map_or(0, |from| places[from] + 1).min(frozen.len());
            if from != Some(to) && places[to] == next_place && !changeover.is_forbidden {
                let variable = match from {
                    Some(from) => model.binary("x", &[label(book, from), label(book, to)].concat()),
                    None => model.binary("f", &label(book, to)),
                };
                entering[to].push(Arc { from, variable, setups: changeover.times });
            }
            if from.is_none() {
                model.control().poll()?;
            }
        }
        let positions = (0..count).map(|it| model.continuous("u", &label(book, it), 0.0, (count - 1) as f64)).collect();
        let machines = if book.rule == Rule::FlowShop { &["done1", "done2"][..] } else { &["done"] };
        let ends = machines
            .iter()
            .map(|name| (0..count).map(|it| model.time(name, &label(book, it), 0, book.horizon)).collect());
        Ok(Self {
            book,
            entering,
            positions,
            ends: ends.collect(),
            completions: Completions::new(book, model)?,
            capped: Vec::new(),
        })
    }

    fn arcs(&self) -> impl Iterator<Item = (usize, &Arc)> {
        self.entering.iter().enumerate().flat_map(|(to, arcs)| arcs.iter().map(move |arc| (to, arc)))
    }

    /// Each operation is entered once; it and the start are left at most once; and `u[b] ≥ u[a] + 1 − n·(1 − x[a,b])`,
    /// since times alone allow cycles among operations of length zero.
    fn form_one_path(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let count = self.entering.len();
        let mut leaving = vec![Expression::default(); count + 1];
        for (to, arc) in self.arcs() {
            leaving[arc.from.unwrap_or(count)] += arc.variable;
            let Some(from) = arc.from else { continue };
            let (index, step) =
                ([label(self.book, from), label(self.book, to)].concat(), self.positions[to] - self.positions[from]);
            model.row("position", &index, constraint!(step >= count as f64 * arc.variable - (count - 1) as f64))?;
        }
        model.row("start", &[], constraint!(leaving.pop().unwrap_or_default() <= 1))?;
        for (operation, leaving) in leaving.into_iter().enumerate() {
            let (index, entering) =
                (label(self.book, operation), sum(self.entering[operation].iter().map(|it| it.variable)));
            model.row("into", &index, constraint!(entering == 1))?;
            model.row("out_of", &index, constraint!(leaving <= 1))?;
        }
        Ok(())
    }

    /// The operations of a lot or order that are not frozen are entered from outside only once.
    fn keep_blocks_together(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let book = self.book;
        let block = |operation: usize| {
            let (own, is_free) = (book.operations[operation], !book.running.frozen.contains(&operation));
            (is_free && book.rule != Rule::Interleaved).then_some(if book.rule.has_lots() {
                own.product
            } else {
                own.order
            })
        };
        let blocks: Vec<_> = (0..self.entering.len()).map(block).collect();
        let mut entries = std::collections::BTreeMap::<usize, Expression>::new();
        for (to, arc) in self.arcs().filter(|(to, arc)| arc.from.and_then(|from| blocks[from]) != blocks[*to]) {
            blocks[to].into_iter().for_each(|block| *entries.entry(block).or_default() += arc.variable);
        }
        entries.into_iter().try_for_each(|(block, entries)| model.row("together", &[block], constraint!(entries <= 1)))
    }

    /// `done[1,b] ≥ release + p[1,b]`, `done[m,b] ≥ available[m] + Σ s[m,a,b]·x[a,b] + p[m,b]`, and the second machine's setup
    /// waits for the work: `done[2,b] ≥ done[1,b] + Σ s[2,a,b]·x[a,b] + p[2,b]`.
    fn time_each_entry(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let running = &self.book.running;
        for ((index, operation), machine) in iproduct!(self.book.operations.iter().enumerate(), 0..self.ends.len()) {
            let setup = sum(self.entering[index].iter().map(|arc| arc.setups[machine] as f64 * arc.variable));
            let (name, own) = (label(self.book, index), [operation.time, operation.second_time][machine] as f64);
            let (start, available) = (self.ends[machine][index] - own, running.available[machine] as f64);
            let on_machine = [&[machine][..], &name].concat();
            model.row("available", &on_machine, constraint!(start.clone() >= setup.clone() + available))?;
            match machine {
                0 => model.row("release", &name, constraint!(start >= running.release(operation.order) as f64))?,
                _ => model.row("arrival", &name, constraint!(start >= setup + self.ends[0][index]))?,
            }
        }
        Ok(())
    }

    /// `done[m,b] ≥ done[m,a] + s[m,a,b] + p[m,b] − M·(1 − x[a,b])`. Ends lie within the horizon, so `M` is that plus `s + p`.
    fn time_each_arc(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for ((to, arc), machine) in iproduct!(self.arcs(), 0..self.ends.len()) {
            let Some(from) = arc.from else { continue };
            let (operation, ends, horizon) = (self.book.operations[to], &self.ends[machine], self.book.horizon as f64);
            let length = (arc.setups[machine] + [operation.time, operation.second_time][machine]) as f64;
            let index = [&[machine][..], &label(self.book, from), &label(self.book, to)].concat();
            model.row(
                "follow",
                &index,
                constraint!(ends[to] - ends[from] >= (horizon + length) * arc.variable - horizon),
            )?;
        }
        Ok(())
    }

    fn meet_deadlines_and_caps(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let (book, ends) = (self.book, &self.completions.order_end);
        for (order, deadline) in
            book.running.deadlines.iter().enumerate().filter_map(|(order, it)| Some((order, (*it)?)))
        {
            model.row("deadline", &[order], constraint!(ends[order] <= deadline.clamp(-1, book.horizon) as f64))?;
        }
        for cap in &book.running.caps {
            let first = book.changed(|data, _| {
                data.objective = cap.objective;
                data.orders.iter_mut().zip(&cap.terms).for_each(|(order, &terms)| (order.due, order.weight) = terms);
            });
            let (goal, cost) = Goal::stated(&first, model, ends.iter().map(|&end| end.into()).collect())?;
            let cost = if cap.objective == Objective::TotalSetup { self.setup_time() } else { cost };
            model.row("first_objective", &[], constraint!(cost <= cap.most as f64))?;
            self.capped.push((goal, first));
        }
        Ok(())
    }

    fn setup_time(&self) -> Expression {
        sum(self.arcs().map(|(_, arc)| (arc.setups[0] + arc.setups[1]) as f64 * arc.variable))
    }
}

/// An operation's order and product.
fn label(book: &OrderBook, operation: usize) -> [usize; 2] {
    [book.operations[operation].order, book.operations[operation].product]
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let timing = Timing::new(self.book);
        let (stays, mut from) = (timing.stays(sequence), None);
        for ((&to, stays), position) in sequence.iter().zip(&stays).zip(0..) {
            self.entering[to].iter().filter(|arc| arc.from == from).for_each(|arc| values.turn_on(arc.variable));
            self.ends.iter().zip(stays).for_each(|(ends, stay)| values.set(ends[to], stay.end));
            values.set(self.positions[to], position);
            from = Some(to);
        }
        let completions = timing.completions(sequence, &stays);
        self.completions.set(self.book, &completions, values);
        self.capped.iter().for_each(|(goal, first)| goal.set(first, &completions, values));
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let mut sequence: Sequence = (0..self.positions.len()).collect();
        sequence.sort_by(|&a, &b| values.get(self.positions[a]).total_cmp(&values.get(self.positions[b])));
        Some(sequence)
    }
}
