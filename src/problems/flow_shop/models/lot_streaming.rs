//! `lot-streaming`: sublot positions and disjunctions between lots (Çetinkaya and Yozgat 2022, section 4).

use good_lp::{Expression, Variable, constraint};
use itertools::{Itertools, iproduct};

use super::{setups, sublot_times, timed_lots};
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Precedences, Size, Values, sum};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Cost, Stopped};

pub const MODEL: Model<OrderBook> = Model {
    name: "lot-streaming",
    about: "sublot positions and big-M disjunctions (Çetinkaya and Yozgat 2022)",
    objectives: &[Objective::TotalCompletion],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let variables = Variables::new(book, model);
            variables.assign_orders_to_sublots(model)?;
            variables.stream_each_lot(model)?;
            variables.keep_lots_apart(model)?;
            variables.finish_orders_last(model)?;
            model.minimise(sum(&variables.order_end));
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let (products, operations) = (book.products.len() as f64, book.operations.len() as f64);
    let squares: f64 = book.products.iter().map(|product| (product.operations.len() as f64).powi(2)).sum();
    let disjunctions = 4.0 * (operations * operations - squares);
    Size {
        columns: squares + products * products + 4.0 * operations,
        rows: disjunctions + squares + 7.0 * operations,
        nonzeros: 4.0 * disjunctions + 4.0 * squares * operations + 6.0 * squares + 11.0 * operations,
    }
}

struct Variables<'a> {
    book: &'a PlainBook,
    /// `Y[h,j]`: lot `h` precedes lot `j`.
    precedences: Precedences,
    lots: Vec<Lot>,
    /// `CT[k]`.
    order_end: Vec<Variable>,
}

struct Lot {
    /// `Q[j,k]`, by place, in the largest unit that divides them all.
    quantities: Vec<Cost>,
    /// `p[j,m]`, for that unit.
    unit_times: [f64; 2],
    /// `t[j,m]`.
    setups: [f64; 2],
    /// `X[i,j,k]`, by position and place.
    serves: Vec<Vec<Variable>>,
    /// `S[i,j]`.
    sizes: Vec<Variable>,
    /// `C[i,j,m]`.
    ends: Vec<[Variable; 2]>,
}

impl Lot {
    fn new(book: &PlainBook, product: usize, model: &mut Builder<'_>) -> Self {
        let totals = book.sublots(product).map(|sublot| (sublot.time + sublot.second_time).max(1)).collect_vec();
        let unit = totals.iter().copied().fold(0, common_divisor);
        let quantities = totals.iter().map(|total| total / unit).collect_vec();
        let (positions, largest) = (0..quantities.len(), quantities[quantities.len() - 1] as f64);
        let mut serves = |i| book.sublots(product).map(|it| model.binary("X", &[i, product, it.order])).collect();
        Self {
            unit_times: [0, 1].map(|machine| (sublot_times(book, product, machine)[0] / quantities[0]) as f64),
            setups: setups(book, product).map(|setup| setup as f64),
            serves: positions.clone().map(&mut serves).collect(),
            sizes: positions.clone().map(|i| model.continuous("S", &[i, product], 0.0, largest)).collect(),
            ends: positions.map(|i| [0, 1].map(|m| model.time("C", &[i, product, m], 0, book.horizon))).collect(),
            quantities,
        }
    }

    fn total(&self) -> f64 {
        self.quantities.iter().sum::<Cost>() as f64
    }

    fn start(&self, position: usize, machine: usize) -> Expression {
        self.ends[position][machine] - self.unit_times[machine] * self.sizes[position]
    }

    /// The work of the sublots before `position`.
    fn work_before(&self, position: usize, machine: usize) -> Expression {
        self.unit_times[machine] * sum(&self.sizes[..position])
    }

    /// How much later the sublot at `position` starts than it must, if this lot follows the other.
    fn slack_after(&self, position: usize, (other, other_position): (&Self, usize), machine: usize) -> Expression {
        let rest = other.total() * other.unit_times[machine] - other.work_before(other_position, machine);
        let between = rest + self.setups[machine] + self.work_before(position, machine);
        self.start(position, machine) - other.start(other_position, machine) - between
    }
}

fn common_divisor(a: Cost, b: Cost) -> Cost {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Self {
        let precedences = Precedences::new(model, "Y", &[], (0..book.products.len()).collect());
        let lots = (0..book.products.len()).map(|product| Lot::new(book, product, model)).collect();
        let order_end = (0..book.orders.len()).map(|order| model.time("CT", &[order], 0, book.horizon)).collect();
        Self { book, precedences, lots, order_end }
    }

    /// (2) to (5): each order has one sublot of each of its products, which has the order's quantity.
    fn assign_orders_to_sublots(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (j, lot) in self.lots.iter().enumerate() {
            model.row("lot_size", &[j], constraint!(sum(&lot.sizes) == lot.total()))?;
            for (place, sublot) in self.book.sublots(j).enumerate() {
                let positions = sum(lot.serves.iter().map(|serves| serves[place]));
                model.row("order_once", &[j, sublot.order], constraint!(positions == 1))?;
            }
            for (i, serves) in lot.serves.iter().enumerate() {
                model.row("sublot_once", &[i, j], constraint!(sum(serves) == 1))?;
                let quantity = sum(serves.iter().zip(&lot.quantities).map(|(&x, &quantity)| quantity as f64 * x));
                model.row("sublot_size", &[i, j], constraint!(lot.sizes[i] == quantity))?;
            }
        }
        Ok(())
    }

    /// (6) to (10): a sublot follows the one before it, and itself on machine 1; the first waits for the setups.
    fn stream_each_lot(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (j, lot) in self.lots.iter().enumerate() {
            model.row("first_setup", &[j], constraint!(lot.start(0, 0) >= lot.setups[0]))?;
            model.row("second_setup", &[j], constraint!(lot.start(0, 1) >= lot.ends[0][0] + lot.setups[1]))?;
            for i in 1..lot.ends.len() {
                model.row("transfer", &[i, j], constraint!(lot.start(i, 1) >= lot.ends[i][0]))?;
                for m in 0..2 {
                    model.row("in_turn", &[i, j, m], constraint!(lot.start(i, m) >= lot.ends[i - 1][m]))?;
                }
            }
        }
        Ok(())
    }

    /// (11) and (12): any two sublots of two lots are apart by the work between them. A slack is never
    /// below minus the end of the other lot, so the horizon suffices as `V`.
    fn keep_lots_apart(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let big = self.book.horizon as f64;
        for (h, j) in iproduct!(0..self.lots.len(), 0..self.lots.len()).filter(|(h, j)| h != j) {
            let (one, other, precedes) = (&self.lots[h], &self.lots[j], self.precedences.before(h, j));
            for (e, i, m) in iproduct!(0..one.ends.len(), 0..other.ends.len(), 0..2) {
                let index = [e, h, i, j, m];
                model.row(
                    "follows",
                    &index,
                    constraint!(other.slack_after(i, (one, e), m) + big * (1 - precedes) >= 0),
                )?;
                model.row("precedes", &index, constraint!(one.slack_after(e, (other, i), m) + big * precedes >= 0))?;
            }
        }
        Ok(())
    }

    /// (13): `CT[k] ≥ C[i,j,2] − V·(1 − X[i,j,k])`. No sublot ends after the horizon.
    fn finish_orders_last(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let big = self.book.horizon as f64;
        for (j, lot) in self.lots.iter().enumerate() {
            for (i, (place, sublot)) in iproduct!(0..lot.ends.len(), self.book.sublots(j).enumerate()) {
                let end = lot.ends[i][1] - big * (1 - lot.serves[i][place]);
                model.row("order_end", &[i, j, sublot.order], constraint!(self.order_end[sublot.order] >= end))?;
            }
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let timed = timed_lots(self.book, sequence);
        self.precedences.set(&timed.iter().map(|lot| lot.product).collect_vec(), values);
        for timed in timed {
            let (lot, operations) = (&self.lots[timed.product], &self.book.products[timed.product].operations);
            for (i, (place, ends)) in timed.sublots.into_iter().enumerate() {
                values.turn_on(lot.serves[i][place]);
                values.set(lot.sizes[i], lot.quantities[place]);
                lot.ends[i].into_iter().zip(ends).for_each(|(variable, end)| values.set(variable, end));
                values.set(self.order_end[self.book.operations[operations[place]].order], ends[1]);
            }
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let operations_of = |product: usize| {
            let serves = &self.lots[product].serves;
            let position = |place: usize| {
                serves.iter().zip(0..).map(|(row, i)| f64::from(i) * values.get(row[place])).sum::<f64>()
            };
            let places = (0..serves.len()).sorted_by(|&a, &b| position(a).total_cmp(&position(b)));
            places.map(move |place| self.book.products[product].operations[place])
        };
        Some(self.precedences.order(values).into_iter().flat_map(operations_of).collect())
    }
}
