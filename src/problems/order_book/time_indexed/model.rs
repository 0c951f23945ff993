//! `slices`: a relaxation that says what is done by each of some times.

use good_lp::{Variable, constraint};
use itertools::Itertools;

use super::{SUMS, Windows, last_costly_time};
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Size, Values, sum};
use crate::problems::order_book::bound::{cheapest_entries, shortest_times};
use crate::problems::order_book::{Operation, OrderBook, PlainBook, Rule, Sequence};
use crate::run::{Cost, Parameter, Stopped};

const MOST_SLICES: usize = 200;
const SLICES: Parameter =
    Parameter::count("slices", "auto", [1, MOST_SLICES], "the number of slices; auto is two for each order, up to 80");

pub const MODEL: Model<OrderBook> = Model {
    name: "slices",
    about: "what is begun, done and complete by the end of each slice of time",
    objectives: SUMS,
    parameters: &[SLICES],
    is_relaxation: true,
    formulator: Formulator::Plain {
        size,
        build: |book, model, parameters| {
            let mut variables = Variables { book, slices: Vec::new() };
            for (index, end) in
                ends(book, parameters.optional_count(&SLICES).unwrap_or((2 * book.orders.len()).min(80)))
                    .into_iter()
                    .enumerate()
            {
                let slice = Slice::new(book, model, index, end);
                slice.complete_after_operations(book, model)?;
                slice.fit_into_the_time(book, model)?;
                slice.keep_lots_together(book, model)?;
                variables.slices.last().map(|earlier| slice.undo_nothing(earlier, model)).transpose()?;
                variables.slices.push(slice);
            }
            variables.pay_for_open_orders(model);
            Ok(Box::new(variables))
        },
    },
};

fn size(book: &PlainBook) -> Size {
    let [orders, products, operations] =
        [book.orders.len(), book.products.len(), book.operations.len()].map(|it| it as f64);
    let slices = if book.objective == Objective::WeightedThroughput {
        orders.min(MOST_SLICES as f64)
    } else {
        MOST_SLICES as f64
    };
    let columns = orders + 2.0 * products + operations;
    let rows = 3.0 * operations + columns + 4.0;
    Size { columns: slices * columns + 1.0, rows: slices * rows, nonzeros: slices * (2.0 * rows + 3.0 * columns) }
}

/// The ends of about `count` slices. Under throughput they are due dates, and otherwise even steps from the first due date.
fn ends(book: &PlainBook, count: usize) -> Vec<Cost> {
    let dues = book.orders.iter().map(|order| order.due.clamp(0, book.horizon)).sorted().dedup().collect_vec();
    if book.objective == Objective::WeightedThroughput {
        return dues.iter().copied().step_by(dues.len().div_ceil(count)).collect();
    }
    let work = |time: fn(&Operation) -> Cost| book.operations.iter().map(time).sum::<Cost>();
    let busy = match book.rule {
        Rule::OrderBased => book.horizon,
        _ => cheapest_entries(book).iter().sum::<Cost>() + work(|it| it.time).max(work(|it| it.second_time)),
    };
    let width = (busy.min(last_costly_time(book, Windows::NONE)) - dues[0]).max(0) / count as Cost + 1;
    (0..count as Cost).map(|slice| dues[0] + slice * width).take_while(|&end| end <= busy.max(dues[0])).collect()
}

/// What holds at the end of one slice.
struct Slice {
    index: usize,
    end: Cost,
    /// `c[i,b]` by order, `x[i,j,b]` by operation, and `u[j,b]` and `f[j,b]` by product. Only lots are finished.
    complete: Vec<Variable>,
    done: Vec<Variable>,
    begun: Vec<Variable>,
    finished: Vec<Variable>,
}

impl Slice {
    fn new(book: &PlainBook, model: &mut Builder<'_>, index: usize, end: Cost) -> Self {
        let lots = if matches!(book.rule, Rule::JobBased | Rule::FlowShop) { book.products.len() } else { 0 };
        let mut family = |name, count: usize| (0..count).map(|it| model.binary(name, &[it, index])).collect_vec();
        let (complete, begun, finished) =
            (family("c", book.orders.len()), family("u", book.products.len()), family("f", lots));
        let done = book.operations.iter().map(|it| model.binary("x", &[it.order, it.product, index])).collect();
        Self { index, end, complete, done, begun, finished }
    }

    /// `c[i,b] ≤ x[i,j,b] ≤ u[j,b]`.
    fn complete_after_operations(&self, book: &PlainBook, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for (&Operation { order, product, .. }, &done) in book.operations.iter().zip(&self.done) {
            model.row("complete", &[order, product, self.index], constraint!(self.complete[order] <= done))?;
            model.row("begun", &[order, product, self.index], constraint!(done <= self.begun[product]))?;
        }
        Ok(())
    }

    /// On each machine, the setups of the begun products and the done operations take at most `t[b]`. So do the complete
    /// orders of an order-based book, each in its shortest time.
    fn fit_into_the_time(&self, book: &PlainBook, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let load = |variables: &[Variable], times: Vec<Cost>| {
            sum(variables.iter().zip(times).map(|(&it, time)| time as f64 * it))
        };
        let of_operations = |time: fn(&Operation) -> Cost| load(&self.done, book.operations.iter().map(time).collect());
        let first = load(&self.begun, cheapest_entries(book)) + of_operations(|it| it.time);
        let second = match book.rule {
            Rule::FlowShop => {
                let setups = book.products.iter().map(|product| product.second_setup).collect();
                Some(load(&self.begun, setups) + of_operations(|it| it.second_time))
            }
            Rule::OrderBased => Some(load(&self.complete, shortest_times(book))),
            Rule::JobBased | Rule::Interleaved => None,
        };
        let mut loads = std::iter::once(first).chain(second).enumerate();
        loads.try_for_each(|(kind, load)| {
            model.row("capacity", &[kind, self.index], constraint!(load <= self.end as f64))
        })
    }

    /// `f[j,b] ≤ x[i,j,b]`, and `Σ (u[j,b] − f[j,b]) ≤ 1`.
    fn keep_lots_together(&self, book: &PlainBook, model: &mut Builder<'_>) -> Result<(), Stopped> {
        if self.finished.is_empty() {
            return Ok(());
        }
        for (&Operation { order, product, .. }, &done) in book.operations.iter().zip(&self.done) {
            model.row("finished", &[order, product, self.index], constraint!(self.finished[product] <= done))?;
        }
        model.row(
            "one_open",
            &[self.index],
            constraint!(sum(self.begun.iter().copied()) - sum(self.finished.iter().copied()) <= 1),
        )
    }

    fn all(&self) -> impl Iterator<Item = Variable> {
        [&self.complete, &self.done, &self.begun, &self.finished].into_iter().flatten().copied()
    }

    /// Each variable is at least that of the `earlier` slice.
    fn undo_nothing(&self, earlier: &Self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        let mut pairs = earlier.all().zip(self.all()).enumerate();
        pairs.try_for_each(|(at, (before, now))| model.row("stays", &[at, self.index], constraint!(before <= now)))
    }
}

struct Variables<'a> {
    book: &'a PlainBook,
    slices: Vec<Slice>,
}

impl Variables<'_> {
    /// An order that is not complete at `t[b]` completes at `t[b] + 1` at the soonest.
    fn pay_for_open_orders(&self, model: &mut Builder<'_>) {
        for order in 0..self.book.orders.len() {
            let cost = self.book.order_cost(order);
            let mut paid = cost.at(0);
            model.minimise(paid as f64);
            for slice in &self.slices {
                let rise = cost.at((slice.end + 1).min(self.book.horizon)) - paid;
                model.minimise(rise as f64 * (1 - slice.complete[order]));
                paid += rise;
            }
        }
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let (book, mut ends, mut free, mut mounted) = (self.book, vec![0; sequence.len()], [0, 0], None);
        for (&operation, line) in sequence.iter().zip(sequence.iter().map(|&it| book.operations[it])) {
            let second_setup = if mounted == Some(line.product) { 0 } else { book.products[line.product].second_setup };
            free[0] += book.changeover(mounted.filter(|_| book.setup_saving), line.product) + line.time;
            free[1] = free[1].max(free[0]) + second_setup + line.second_time;
            (ends[operation], mounted) = (free[1], Some(line.product));
        }
        for slice in &self.slices {
            let is_done = ends.iter().map(|&end| end <= slice.end).collect_vec();
            let mut set = |variables: &[Variable], holds: &dyn Fn(usize) -> bool| {
                variables.iter().enumerate().for_each(|(index, &it)| values.set(it, holds(index).into()));
            };
            set(&slice.done, &|operation| is_done[operation]);
            set(&slice.complete, &|order| book.orders[order].operations.iter().all(|&it| is_done[it]));
            set(&slice.begun, &|product| book.products[product].operations.iter().any(|&it| is_done[it]));
            set(&slice.finished, &|product| book.products[product].operations.iter().all(|&it| is_done[it]));
        }
    }

    fn schedule(&self, _: &Values<'_>) -> Option<Sequence> {
        None
    }
}
