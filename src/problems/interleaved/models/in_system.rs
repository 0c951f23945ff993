//! `m2`: operations in positions; an order pays for all that happens while it is in the system.

use good_lp::{Expression, Variable, constraint};
use itertools::{Itertools, iproduct};

use super::structure::Positions;
use super::{dimensions, ends, label, setup};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_book::goal::Goal;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Cost, Stopped};

pub const MODEL: Model<OrderBook> = Model {
    name: "m2",
    about: "operations in positions, charged to the orders in the system (Zakharova and Zakharov 2024, M2)",
    objectives: super::PAPERS_OBJECTIVES,
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let mut variables = Variables::new(book, model)?;
            variables.keep_orders_to_their_last_position(model)?;
            let mut events = variables.operation_events();
            events.extend(variables.detect_changeovers(model)?);
            let completions = variables.charge_orders(model, &events)?;
            variables.goal = Goal::new(book, model, completions)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [orders, products, count] = dimensions(book);
    let (changeovers, events) = (count * products * products, count * (count + products * products));
    let own = Size {
        columns: orders * (events + count + 1.0) + changeovers,
        rows: orders * (events + count) + events,
        nonzeros: 3.0 * orders * (events + 2.0 * count) + count * count * (2.0 + 2.0 * products) + changeovers,
    };
    own + Positions::size(count) + Goal::size(book, events + count)
}

/// Something that takes `time` at `position` if its variable is on.
struct Event {
    /// The names of its products with `z`, and of their rows.
    names: [&'static str; 2],
    index: Vec<usize>,
    happens: Variable,
    position: usize,
    time: Cost,
}

struct Variables<'a> {
    book: &'a PlainBook,
    positions: Positions,
    /// `a[i]`: the position, from 1, at which the order leaves.
    last_position: Vec<Variable>,
    /// `z[i,k]`.
    in_system: Vec<Vec<Variable>>,
    /// `b[j',j,k]`, with those three indices.
    changeovers: Vec<([usize; 3], Variable)>,
    /// Each `U` or `V`, with its two factors.
    charges: Vec<[Variable; 3]>,
    goal: Goal,
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let (positions, count) = (Positions::of_operations(book, model)?, book.operations.len());
        let orders = book.orders.iter().enumerate();
        let last_position =
            orders.map(|(i, order)| model.integer("a", &[i], order.operations.len() as i64, count as i64)).collect();
        let in_system =
            (0..book.orders.len()).map(|i| (0..count).map(|k| model.binary("z", &[i, k])).collect()).collect();
        Ok(Self { book, positions, last_position, in_system, changeovers: vec![], charges: vec![], goal: Goal::Sum })
    }

    /// (10) to (12): `k·x[o,k] ≤ a[i]`, `Σ z[i,k] = a[i]` and `z[i,k+1] ≤ z[i,k]`.
    fn keep_orders_to_their_last_position(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (operation, own) in self.positions.at.iter().enumerate() {
            let last = self.last_position[self.book.operations[operation].order];
            for (position, &there) in own.iter().enumerate() {
                let index = label(self.book, operation, &[position]);
                model.row("last_position", &index, constraint!((position + 1) as f64 * there <= last))?;
            }
        }
        for (order, present) in self.in_system.iter().enumerate() {
            model.row("stay", &[order], constraint!(sum(present) == self.last_position[order]))?;
            for (position, &[now, next]) in present.array_windows().enumerate() {
                model.row("no_return", &[order, position], constraint!(next <= now))?;
            }
        }
        Ok(())
    }

    fn operation_events(&self) -> Vec<Event> {
        let all = 0..self.book.operations.len();
        let event = |(operation, position): (usize, usize)| Event {
            names: ["U", "work_delays"],
            index: label(self.book, operation, &[position]),
            happens: self.positions.at[operation][position],
            position,
            time: self.book.operations[operation].time,
        };
        iproduct!(all.clone(), all).map(event).collect()
    }

    /// (13): `b[j',j,k] ≥ Σ x[i,j',k−1] + Σ x[i,j,k] − 1`.
    fn detect_changeovers(&mut self, model: &mut Builder<'_>) -> Result<Vec<Event>, Stopped> {
        let (book, mut events) = (self.book, Vec::new());
        let products = 0..book.products.len();
        let runs = |product: usize, position: usize| {
            sum(book.products[product].operations.iter().map(|&it| self.positions.at[it][position]))
        };
        for (from, to, position) in
            iproduct!(products.clone(), products, 1..book.operations.len()).filter(|it| it.0 != it.1)
        {
            let (index, time) = ([from, to, position], book.changeover(Some(from), to));
            let happens = model.binary("b", &index);
            model.row(
                "changeover",
                &index,
                constraint!(runs(from, position - 1) + runs(to, position) - happens <= 1),
            )?;
            self.changeovers.push((index, happens));
            events.push(Event { names: ["V", "setup_delays"], index: index.to_vec(), happens, position, time });
        }
        Ok(events)
    }

    /// (14), (15): `U ≥ x + z − 1` and `V ≥ b + z − 1`. Returns each order's part of (8), its completion.
    fn charge_orders(&mut self, model: &mut Builder<'_>, events: &[Event]) -> Result<Vec<Expression>, Stopped> {
        let initial =
            sum(self.positions.at.iter().enumerate().map(|(it, at)| setup(self.book, None, it) as f64 * at[0]));
        let mut completions = vec![initial; self.book.orders.len()];
        for (order, event) in iproduct!(0..self.book.orders.len(), events) {
            let (index, present) = ([&event.index[..], &[order]].concat(), self.in_system[order][event.position]);
            let both = model.binary(event.names[0], &index);
            model.row(event.names[1], &index, constraint!(event.happens + present - both <= 1))?;
            completions[order].add_mul(event.time as f64, both);
            self.charges.push([both, event.happens, present]);
        }
        Ok(completions)
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        self.positions.set(sequence, values);
        let operations = sequence.iter().map(|&operation| self.book.operations[operation]).collect_vec();
        for (position, operation) in operations.iter().enumerate() {
            values.set(self.last_position[operation.order], position as Cost + 1);
            self.in_system[operation.order][..=position].iter().for_each(|&present| values.turn_on(present));
        }
        for &([from, to, position], happens) in &self.changeovers {
            values
                .set(happens, (operations[position - 1].product == from && operations[position].product == to).into());
        }
        for &[both, happens, present] in &self.charges {
            values.set(both, (values.is_on(happens) && values.is_on(present)).into());
        }
        self.goal.set(self.book, &ends(self.book, sequence).1, values);
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        Some(self.positions.items(values))
    }
}
