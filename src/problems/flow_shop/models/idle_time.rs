//! `idle-time`: our model. Precedence variables give each machine's work before a sublot exactly, so
//! only machine 2's idle time needs a big-M.

use good_lp::{Expression, Variable, constraint};
use itertools::{Itertools, iproduct};

use super::{setups, sublot_times, timed_lots};
use crate::contract::{Formulator, Model};
use crate::milp::{Builder, Formulation, Precedences, Size, Values, sum};
use crate::problems::order_book::goal::Completions;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Cost, Stopped};

pub const MODEL: Model<OrderBook> = Model {
    name: "idle-time",
    about: "precedence variables, machine 2's idle time and each order's load (ours)",
    objectives: &[],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain {
        size,
        build: |book, model, _| {
            let variables = Variables::new(book, model)?;
            variables.precedences.order_totally(model, ["lot_pair", "lot_cycle"])?;
            for lot in &variables.lots {
                lot.sublots.order_totally(model, ["sublot_pair", "sublot_cycle"])?;
            }
            variables.time_each_lot(model)?;
            variables.wait_for_sublots(model)?;
            variables.accumulate_idle_time(model)?;
            variables.find_each_orders_lots(model)?;
            variables.finish_orders_after_their_load(model)?;
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [products, orders, operations] =
        [book.products.len(), book.orders.len(), book.operations.len()].map(|n| n as f64);
    let counts = book.products.iter().map(|product| product.operations.len());
    let squares: f64 = counts.clone().map(|count| (count as f64).powi(2)).sum();
    let pairs = products * products + squares + operations * products;
    let own = Size {
        columns: 4.0 * products + operations + orders * products,
        rows: pairs + 3.0 * products + 5.0 * operations + 3.0 * orders,
        nonzeros: 6.0 * pairs + 20.0 * operations + 3.0 * orders * (products + 1.0),
    };
    own + Completions::size(book) + Precedences::size(book.products.len()) + counts.map(Precedences::size).sum()
}

struct Variables<'a> {
    book: &'a PlainBook,
    /// `Y[j,k]`: lot `j` precedes lot `k`.
    precedences: Precedences,
    lots: Vec<Lot>,
    /// By order and product. `W[o,j]` if the order wants the product: it finishes in that lot.
    /// Otherwise `Z[o,j]`: the lot runs before the order finishes.
    roles: Vec<Vec<Variable>>,
    completions: Completions,
    /// Machine 2 idles only while machine 1 works, so never longer than this in all.
    most_idle: f64,
}

struct Lot {
    setups: [f64; 2],
    /// By machine and place.
    times: [Vec<f64>; 2],
    /// `X[j,o,m]`: order `o` precedes order `m`.
    sublots: Precedences,
    /// `B[j,m]`: the work of the earlier lots on each machine.
    earlier: [Variable; 2],
    /// `I[o,j]`: machine 2's idle time so far, when the sublot starts there.
    idle: Vec<Variable>,
    /// `F[j]` and `L[j]`: that of the first and of the last sublot.
    first_idle: Variable,
    last_idle: Variable,
}

impl Lot {
    fn length(&self, machine: usize) -> f64 {
        self.setups[machine] + self.times[machine].iter().sum::<f64>()
    }

    fn run_in(&self) -> f64 {
        self.setups[0] + self.times[0][0]
    }

    /// When the sublot at `place` ends on `machine`.
    fn end(&self, place: usize, machine: usize) -> Expression {
        let own = self.setups[machine] + self.times[machine][place];
        let work = self.sublots.weight_before(place, &self.times[machine]) + self.earlier[machine] + own;
        if machine == 0 { work } else { work + self.idle[place] }
    }
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Result<Self, Stopped> {
        let (products, orders) = (0..book.products.len(), 0..book.orders.len());
        let most_idle: Cost = products.clone().map(|product| book.lot_time(product)).sum();
        let precedences = Precedences::new(model, "Y", &[], products.clone().collect());
        let lot = |j: usize| Lot {
            setups: setups(book, j).map(|setup| setup as f64),
            times: [0, 1].map(|m| sublot_times(book, j, m).into_iter().map(|time| time as f64).collect()),
            sublots: Precedences::new(model, "X", &[j], book.sublots(j).map(|sublot| sublot.order).collect()),
            earlier: [0, 1].map(|m| model.time("B", &[j, m], 0, book.horizon)),
            idle: book.sublots(j).map(|sublot| model.time("I", &[sublot.order, j], 0, most_idle)).collect(),
            first_idle: model.time("F", &[j], 0, most_idle),
            last_idle: model.time("L", &[j], 0, most_idle),
        };
        let lots = products.clone().map(lot).collect();
        let mut role =
            |o, j| model.continuous(if book.operation(o, j).is_some() { "W" } else { "Z" }, &[o, j], 0.0, 1.0);
        let roles = orders.map(|o| products.clone().map(|j| role(o, j)).collect()).collect();
        let completions = Completions::new(book, model)?;
        Ok(Self { book, precedences, lots, roles, completions, most_idle: most_idle as f64 })
    }

    /// `B[j,m] = Σ length[k,m]·Y[k,j]`, and machine 2's setup waits at least for the smallest sublot.
    fn time_each_lot(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let lengths = [0, 1].map(|machine| self.lots.iter().map(|lot| lot.length(machine)).collect_vec());
        for (j, lot) in self.lots.iter().enumerate() {
            for (m, lengths) in lengths.iter().enumerate() {
                model.row(
                    "work_before",
                    &[j, m],
                    constraint!(lot.earlier[m] == self.precedences.weight_before(j, lengths)),
                )?;
            }
            model.row("run_in", &[j], constraint!(lot.earlier[1] + lot.first_idle >= lot.earlier[0] + lot.run_in()))?;
        }
        Ok(())
    }

    /// A sublot starts on machine 2 after it arrives, and the first one a setup later. With `n` sublots
    /// ahead the setup counts `1 − n` times, so later sublots get a row of their own.
    fn wait_for_sublots(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (j, lot) in self.lots.iter().enumerate() {
            let ones = vec![1.0; lot.idle.len()];
            for (place, sublot) in self.book.sublots(j).enumerate() {
                let (index, wait) = ([sublot.order, j], lot.end(place, 1) - lot.times[1][place] - lot.end(place, 0));
                let setup = lot.setups[1] * (1 - lot.sublots.weight_before(place, &ones));
                model.row("transfer", &index, constraint!(wait.clone() >= 0))?;
                model.row("attached_setup", &index, constraint!(wait >= setup))?;
                model.row(
                    "order_end",
                    &index,
                    constraint!(self.completions.order_end[sublot.order] >= lot.end(place, 1)),
                )?;
            }
        }
        Ok(())
    }

    /// Idle time only grows along the sequence. Within a lot it grows by at most the lot's own work on machine 1.
    fn accumulate_idle_time(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (j, lot) in self.lots.iter().enumerate() {
            let orders = self.book.sublots(j).map(|sublot| sublot.order).collect_vec();
            for (&order, &idle) in orders.iter().zip(&lot.idle) {
                model.row("first_idle", &[order, j], constraint!(lot.first_idle <= idle))?;
                model.row("last_idle", &[order, j], constraint!(lot.last_idle >= idle))?;
            }
            let big = lot.length(0) - lot.run_in();
            for (a, b) in iproduct!(0..orders.len(), 0..orders.len()).filter(|(a, b)| a != b) {
                let inherited = lot.idle[a] - big * (1 - lot.sublots.before(a, b));
                model.row("sublot_idle", &[j, orders[a], orders[b]], constraint!(lot.idle[b] >= inherited))?;
            }
            for (k, next) in self.lots.iter().enumerate().filter(|&(k, _)| k != j) {
                let inherited = lot.last_idle - self.most_idle * (1 - self.precedences.before(j, k));
                model.row("lot_idle", &[j, k], constraint!(next.first_idle >= inherited))?;
            }
        }
        Ok(())
    }

    /// An order finishes in one lot, which follows its other lots; a lot before any of them runs before it finishes.
    fn find_each_orders_lots(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (o, roles) in self.roles.iter().enumerate() {
            let wanted = self.book.lines(o).map(|line| line.product);
            model.row("one_last_lot", &[o], constraint!(sum(wanted.clone().map(|j| roles[j])) == 1))?;
            for (j, k) in iproduct!(0..roles.len(), wanted).filter(|(j, k)| j != k) {
                match self.book.operation(o, j) {
                    Some(_) => {
                        model.row("last_lot", &[o, j, k], constraint!(roles[j] <= self.precedences.before(k, j)))?
                    }
                    None => {
                        model.row("foreign_lot", &[o, j, k], constraint!(roles[j] >= self.precedences.before(j, k)))?
                    }
                }
            }
        }
        Ok(())
    }

    /// On each machine an order waits for all those lots, less the other sublots of its last one. It then
    /// passes machine 2, which in turn cannot start before the least run-in.
    fn finish_orders_after_their_load(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let run_in = self.lots.iter().map(Lot::run_in).fold(f64::INFINITY, f64::min);
        for ((o, roles), m) in iproduct!(self.roles.iter().enumerate(), 0..2) {
            let share = |(j, lot): (usize, &Lot)| match self.book.sublots(j).position(|sublot| sublot.order == o) {
                None => lot.length(m) * roles[j],
                Some(place) => {
                    let as_last = lot.setups[m] + lot.times[m][place] + if m == 0 { lot.times[1][place] } else { 0.0 };
                    lot.length(m) + (as_last - lot.length(m)) * roles[j]
                }
            };
            let load = sum(self.lots.iter().enumerate().map(share)) + [0.0, run_in][m];
            model.row("order_load", &[o, m], constraint!(self.completions.order_end[o] >= load))?;
        }
        Ok(())
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let timed = timed_lots(self.book, sequence);
        let products = timed.iter().map(|lot| lot.product).collect_vec();
        self.precedences.set(&products, values);
        let (mut work, mut last_position) = ([0, 0], vec![0; self.book.orders.len()]);
        let mut completions = vec![0; self.book.orders.len()];
        for (position, timed) in timed.iter().enumerate() {
            let (lot, product) = (&self.lots[timed.product], &self.book.products[timed.product]);
            lot.sublots.set(&timed.sublots.iter().map(|&(place, _)| place).collect_vec(), values);
            lot.earlier.into_iter().zip(work).for_each(|(variable, work)| values.set(variable, work));
            work[1] += product.second_setup;
            for (rank, &(place, ends)) in timed.sublots.iter().enumerate() {
                let operation = self.book.operations[product.operations[place]];
                work = [ends[0], work[1] + operation.second_time];
                for variable in
                    [lot.idle[place], lot.last_idle].into_iter().chain((rank == 0).then_some(lot.first_idle))
                {
                    values.set(variable, ends[1] - work[1]);
                }
                completions[operation.order] = ends[1];
                last_position[operation.order] = position;
            }
        }
        self.completions.set(self.book, &completions, values);
        for (order, &last) in last_position.iter().enumerate() {
            let foreign = products[..last].iter().filter(|&&product| self.book.operation(order, product).is_none());
            foreign.chain([&products[last]]).for_each(|&product| values.turn_on(self.roles[order][product]));
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let operations_of = |product: usize| {
            let operations = &self.book.products[product].operations;
            self.lots[product].sublots.order(values).into_iter().map(move |place| operations[place])
        };
        Some(self.precedences.order(values).into_iter().flat_map(operations_of).collect())
    }
}
