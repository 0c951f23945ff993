//! `appendix-a`: Appendix A of Yeloğlu 2020, which is (5)–(17) of Çetinkaya, Çatmakaş and Görür 2019.

use good_lp::{Expression, Variable, constraint};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::assignment::Assignment;
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_based::orders::Orders;
use crate::problems::order_based::published::{self, Ends};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Parameter, Stopped};

const LOWER_ROW: Parameter = Parameter::switch("lower-bound-row", false, "the 2019 paper's lower bound as a row");
const UPPER_ROW: Parameter = Parameter::switch("upper-bound-row", false, "the 2019 paper's upper bound as a row");
const PROPERTY_2: Parameter =
    Parameter::switch("property-2", false, "for makespan only: orders that share no setup come last");
const PROPERTY_3: Parameter = Parameter::switch(
    "property-3",
    false,
    "for total completion only: very short and very long orders that share no setup come first and last",
);

pub const MODEL: Model<OrderBook> = Model {
    name: "appendix-a",
    about: "positions with first and last products (Yeloğlu 2020, Appendix A)",
    objectives: &[Objective::TotalCompletion, Objective::Makespan],
    parameters: &[LOWER_ROW, UPPER_ROW, PROPERTY_2, PROPERTY_3],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, parameters| {
            let mut variables = Variables::new(book, model)?;
            variables.choose_first_and_last(model)?;
            variables.realise_times(model)?;
            let orders = &variables.orders;
            variables.ends = match book.objective {
                Objective::Makespan if parameters.switch(&PROPERTY_2) => Ends::by_property_2(orders),
                Objective::TotalCompletion if parameters.switch(&PROPERTY_3) => Ends::by_property_3(orders),
                _ => Ends::default(),
            };
            let idle = if book.objective == Objective::Makespan { &PROPERTY_3 } else { &PROPERTY_2 };
            if parameters.switch(idle) {
                model.control().warn(format!("`{}` has no effect on `{}`", idle.name, book.objective));
            }
            variables.fix_ends(model)?;
            let cells = iproduct!(&variables.realised, 0..orders.count());
            let cost = sum(cells.map(|(times, position)| orders.weight(position) as f64 * times[position]));
            if parameters.switch(&LOWER_ROW) {
                model.row("lower_bound", &[], constraint!(cost.clone() >= published::lower_bound(orders) as f64))?;
            }
            if parameters.switch(&UPPER_ROW) {
                model.row("upper_bound", &[], constraint!(cost.clone() <= published::upper_bound(orders) as f64))?;
            }
            model.minimise(cost);
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let (orders, lines) = (book.orders.len() as f64, book.operations.len() as f64);
    let changes = if book.setup_saving { (orders - 1.0) * lines * lines } else { 0.0 };
    Size {
        columns: changes + 2.0 * orders * (orders + lines),
        rows: changes + orders * (5.0 + orders + 3.0 * lines) + 2.0,
        nonzeros: 4.0 * changes + orders * (1.0 + 6.0 * orders + 9.0 * lines),
    }
}

struct Variables<'a> {
    orders: Orders<'a>,
    /// `X[i,k]`.
    places: Assignment,
    /// `F[j,i,k]` and `L[j,i,k]`, by position and operation.
    first: Vec<Vec<Variable>>,
    last: Vec<Vec<Variable>>,
    /// `Y[h,i,j,l,k]`, by the earlier operation, the later one and the later position.
    changes: FxHashMap<(usize, usize, usize), Variable>,
    /// `RT[i,k]`.
    realised: Vec<Vec<Variable>>,
    ends: Ends,
}

impl<'a> Variables<'a> {
    /// With (A.2) and (A.3).
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let orders = Orders::new(book);
        let count = orders.count();
        let places = Assignment::new(model, "X", count)?;
        let [first, last] = ["F", "L"].map(|family| {
            let at = |k| book.operations.iter().map(|it| model.binary(family, &[it.product, it.order, k])).collect();
            (0..count).map(at).collect()
        });
        let times = |order| (0..count).map(|k| model.time("RT", &[order, k], 0, orders.totals[order])).collect();
        let realised = (0..count).map(times).collect();
        Ok(Self { orders, places, first, last, changes: FxHashMap::default(), realised, ends: Ends::default() })
    }

    /// (A.4) to (A.7) and (A.9): each position has a first and a last product of its order, and they
    /// differ if the order has several.
    fn choose_first_and_last(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (k, (first, last)) in self.first.iter().zip(&self.last).enumerate() {
            model.row("one_first", &[k], constraint!(sum(first) == 1))?;
            model.row("one_last", &[k], constraint!(sum(last) == 1))?;
            for (line, (&first, &last)) in self.orders.book.operations.iter().zip(first.iter().zip(last)) {
                let (index, place) = ([line.product, line.order, k], self.places.0[line.order][k]);
                model.row("first_of_order", &index, constraint!(first <= place))?;
                model.row("last_of_order", &index, constraint!(last <= place))?;
                if !self.orders.is_single[line.order] {
                    model.row("first_or_last", &index, constraint!(first + last <= 1))?;
                }
            }
        }
        Ok(())
    }

    /// (A.10) and (A.11): `RT ≥ TT·X`, less the first product's setup unless the product changes.
    fn realise_times(&mut self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let book = self.orders.book;
        for (order, k) in iproduct!(0..book.orders.len(), 0..book.orders.len()) {
            let mut time = self.orders.totals[order] as f64 * self.places.0[order][k];
            for &operation in book.orders[order].operations.iter().filter(|_| k > 0 && book.setup_saving) {
                let setup = book.products[book.operations[operation].product].setup as f64;
                time.add_mul(setup, self.detect_changes(model, operation, k)? - self.first[k][operation]);
            }
            model.row("realised", &[order, k], constraint!(self.realised[order][k] >= time))?;
        }
        Ok(())
    }

    /// (A.8): `L[h,i,k−1] + F[j,l,k] − 1 ≤ Y` for another order and another product. Returns `Σ Y`.
    fn detect_changes(&mut self, model: &mut Builder<'_>, later: usize, k: usize) -> Result<Expression, Stopped> {
        let (operations, mut changes) = (&self.orders.book.operations, Expression::default());
        let to = operations[later];
        for (earlier, from) in operations.iter().enumerate() {
            if from.order != to.order && from.product != to.product {
                let index = [from.product, from.order, to.product, to.order, k - 1];
                let change = model.binary("Y", &index);
                model.row(
                    "change",
                    &index,
                    constraint!(self.last[k - 1][earlier] + self.first[k][later] - 1 <= change),
                )?;
                self.changes.insert((earlier, later, k), change);
                changes += change;
            }
        }
        Ok(changes)
    }

    /// Properties 2 and 3: `X = 1` for the orders at the ends.
    fn fix_ends(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let last = self.ends.last.iter().zip(self.orders.count() - self.ends.last.len()..);
        for (&order, position) in self.ends.first.iter().zip(0..).chain(last) {
            model.row("fixed", &[order], constraint!(self.places.0[order][position] == 1))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let (orders, book) = (&self.orders, self.orders.book);
        let mut permutation = orders.permutation(sequence);
        if orders.cost(&permutation) > published::upper_bound(orders) {
            permutation = published::shortest_total_time(orders);
        }
        let sequence = orders.sequence(&self.ends.impose(&permutation));
        let runs = sequence.chunk_by(|&a, &b| book.operations[a].order == book.operations[b].order).collect_vec();
        for (k, run) in runs.iter().enumerate() {
            let line = book.operations[run[0]];
            values.turn_on(self.places.0[line.order][k]);
            values.turn_on(self.first[k][run[0]]);
            values.turn_on(self.last[k][run[run.len() - 1]]);
            let mut time = orders.totals[line.order];
            if let Some(&earlier) = runs[..k].last().and_then(|run| run.last()).filter(|_| book.setup_saving) {
                match self.changes.get(&(earlier, run[0], k)) {
                    Some(&change) => values.turn_on(change),
                    None => time -= book.products[line.product].setup,
                }
            }
            values.set(self.realised[line.order][k], time);
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        Some(self.places.schedule(&self.orders, values))
    }
}
