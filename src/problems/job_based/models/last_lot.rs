//! `last-lot`: our model. An order's completion is counted lot by lot. For total and weighted completion only lots are
//! sequenced, since the SCO rule fixes the sublots.

use good_lp::{Expression, Variable, constraint};
use itertools::Itertools;

use super::sublots::Sublots;
use crate::contract::{Formulator, Model, Objective};
use crate::milp::{Builder, Formulation, Name, Precedences, Size, Values, sum};
use crate::problems::job_based::lots::{Lots, sequence_of_lots};
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::Stopped;

pub const MODEL: Model<OrderBook> = Model {
    name: "last-lot",
    about: "our model: lot precedences and each order's last lot, with the SCO rule built in",
    objectives: &[],
    parameters: &[],
    is_relaxation: false,
    formulator: Formulator::Plain { size, build: |book, model, _| build(book, model) },
};

pub fn build<'a>(book: &'a PlainBook, model: &mut Builder<'_>) -> Result<Box<dyn Formulation<Sequence> + 'a>, Stopped> {
    let mut variables = Variables::new(book, model);
    variables.precedences.order_totally(model, ["lot_pair", "lot_cycle"])?;
    for order in 0..book.orders.len() {
        variables.choose_last_lot(model, order)?;
        variables.wait_for_earlier_lots(model, order)?;
    }
    variables.queue_inside_lots(model)?;
    variables.last_lot_ends_all_its_orders(model)?;
    if has_sco_rule(book) {
        let cost = |order: usize| book.orders[order].weight as f64 * variables.completion(order);
        model.minimise(sum((0..book.orders.len()).map(cost)) + variables.queueing());
    } else {
        let whole_lots = (0..book.orders.len()).map(|order| variables.whole_lots(order));
        variables.sublots = Some(Sublots::new(book, model, &variables.finishes, whole_lots)?);
    }
    Ok(Box::new(variables))
}

fn has_sco_rule(book: &PlainBook) -> bool {
    matches!(book.objective, Objective::TotalCompletion | Objective::WeightedCompletion)
}

pub fn size(book: &PlainBook) -> Size {
    let (lots, operations) = (book.products.len() as f64, book.operations.len() as f64);
    let pairs: f64 = book.products.iter().map(|product| (product.operations.len() as f64).powi(2) / 2.0).sum();
    let rows = operations * (lots + 3.0) + 2.0 * pairs + lots + 1.0 + book.orders.len() as f64 * lots;
    let columns = book.orders.len() as f64 * lots + pairs + lots + 1.0;
    let size =
        Precedences::size(book.products.len()) + Size { columns, rows, nonzeros: 3.0 * rows + operations * lots };
    if has_sco_rule(book) { size } else { size + Sublots::size(book) }
}

/// The order to whose completion a column's cost belongs.
pub fn payer(column: &Name) -> Option<usize> {
    match column.family {
        "W" | "F" => Some(column.index(0)),
        "B" => Some(column.index(2)),
        _ => None,
    }
}

/// The lots of a column that says that the first precedes the second.
pub fn precedence(column: &Name) -> Option<[usize; 2]> {
    (column.family == "Y").then(|| [column.index(0), column.index(1)])
}

struct Variables<'a> {
    lots: Lots<'a>,
    /// `Y[j,k]`: lot `j` precedes lot `k`.
    precedences: Precedences,
    /// `F[o,j]`, by operation: the order finishes in this lot.
    finishes: Vec<Variable>,
    /// `W[o,k]`: the order waits for lot `k`, which it does not want.
    waits: Vec<Vec<(usize, Variable)>>,
    /// `B[j,m,o]` with both operations, the smaller first: both orders finish in lot `j`. Only with the SCO rule.
    both: Vec<([usize; 2], Variable)>,
    /// `Z[j]`: lot `j` is the last of all.
    is_last: Vec<Variable>,
    /// Only without the SCO rule.
    sublots: Option<Sublots>,
}

impl<'a> Variables<'a> {
    fn new(book: &'a PlainBook, model: &mut Builder<'_>) -> Self {
        let products = 0..book.products.len();
        let precedences = Precedences::new(model, "Y", &[], products.clone().collect());
        let finishes = book.operations.iter().map(|it| model.binary("F", &[it.order, it.product])).collect();
        let is_last = products.clone().map(|lot| model.binary("Z", &[lot])).collect();
        let waits = (0..book.orders.len()).map(|order| {
            let foreign = products.clone().filter(|&lot| book.operation(order, lot).is_none());
            foreign.map(|lot| (lot, model.continuous("W", &[order, lot], 0.0, 1.0))).collect()
        });
        let waits = waits.collect();
        let pairs = book.products.iter().flat_map(|product| product.operations.iter().copied().array_combinations());
        let both = pairs.take_while(|_| has_sco_rule(book)).map(|pair: [usize; 2]| {
            let [first, second] = pair.map(|operation| book.operations[operation]);
            (pair, model.continuous("B", &[first.product, first.order, second.order], 0.0, 1.0))
        });
        Self { lots: Lots::new(book), precedences, finishes, waits, both: both.collect(), is_last, sublots: None }
    }

    /// The order's lots, each with its `F`.
    fn own(&self, order: usize) -> impl Iterator<Item = (usize, Variable)> + Clone {
        let operations = self.lots.book.orders[order].operations.iter();
        operations.map(|&operation| (self.lots.book.operations[operation].product, self.finishes[operation]))
    }

    /// `Σ F[o,j] = 1`, and `F[o,j] ≤ Y[k,j]` for the order's other lots.
    fn choose_last_lot(&self, model: &mut Builder<'_>, order: usize) -> Result<(), Stopped> {
        model.row("one_last_lot", &[order], constraint!(sum(self.own(order).map(|(_, finishes)| finishes)) == 1))?;
        for ((lot, finishes), (other, _)) in self.own(order).cartesian_product(self.own(order)) {
            if other != lot {
                model.row(
                    "last_of_own",
                    &[order, lot, other],
                    constraint!(finishes <= self.precedences.before(other, lot)),
                )?;
            }
        }
        Ok(())
    }

    /// `W[o,k] ≥ Y[k,j]` for each lot `j` of the order.
    fn wait_for_earlier_lots(&self, model: &mut Builder<'_>, order: usize) -> Result<(), Stopped> {
        for (&(foreign, waits), (lot, _)) in self.waits[order].iter().cartesian_product(self.own(order)) {
            model.row("waits", &[order, foreign, lot], constraint!(waits >= self.precedences.before(foreign, lot)))?;
        }
        Ok(())
    }

    /// `B[j,m,o] ≥ F[m,j] + F[o,j] − 1`, which is void for small fractions, so also `B ≥ Z[j]`.
    fn queue_inside_lots(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        for &(pair, both) in &self.both {
            let [first, second] = pair.map(|operation| self.lots.book.operations[operation]);
            let index = [first.product, first.order, second.order];
            model.row(
                "both_finish",
                &index,
                constraint!(both >= self.finishes[pair[0]] + self.finishes[pair[1]] - 1),
            )?;
            model.row("both_in_last", &index, constraint!(both >= self.is_last[first.product]))?;
        }
        Ok(())
    }

    /// One lot is last of all. Its orders finish in it, and wait for every other lot.
    fn last_lot_ends_all_its_orders(&self, model: &mut Builder<'_>) -> Result<(), Stopped> {
        model.row("one_last", &[], constraint!(sum(&self.is_last) == 1))?;
        for order in 0..self.waits.len() {
            for (lot, finishes) in self.own(order) {
                model.row("finishes_in_last", &[order, lot], constraint!(finishes >= self.is_last[lot]))?;
            }
            let wants_last = sum(self.own(order).map(|(lot, _)| self.is_last[lot]));
            for &(foreign, waits) in &self.waits[order] {
                model.row("waits_for_all", &[order, foreign], constraint!(waits >= wants_last.clone()))?;
            }
        }
        Ok(())
    }

    /// When the order's last lot ends.
    fn whole_lots(&self, order: usize) -> Expression {
        let foreign = self.waits[order].iter().map(|&(lot, waits)| self.lots.lots[lot].length as f64 * waits);
        sum(foreign) + self.own(order).map(|(lot, _)| self.lots.lots[lot].length as f64).sum::<f64>()
    }

    /// The order's completion if it were first in its last lot.
    fn completion(&self, order: usize) -> Expression {
        let spared = self.own(order).zip(self.lots.book.lines(order)).map(|((lot, finishes), line)| {
            (self.lots.lots[lot].length - self.lots.lots[lot].setup - line.time) as f64 * finishes
        });
        self.whole_lots(order) - sum(spared)
    }

    /// Of two orders that finish in one lot, one waits for the other, whichever way costs less.
    fn queueing(&self) -> Expression {
        let book = self.lots.book;
        let wait = |first: usize, second: usize| {
            book.operations[first].time * book.orders[book.operations[second].order].weight
        };
        sum(self.both.iter().map(|&([a, b], both)| wait(a, b).min(wait(b, a)) as f64 * both))
    }
}

impl Formulation<Sequence> for Variables<'_> {
    fn start(&self, sequence: &Sequence, values: &mut Values<'_>) {
        let book = self.lots.book;
        let order = sequence_of_lots(book, sequence);
        self.precedences.set(&order, values);
        values.turn_on(self.is_last[order[order.len() - 1]]);
        let last = self.lots.last_lots(&order);
        let finishes = |operation: usize| last[book.operations[operation].order] == book.operations[operation].product;
        (0..self.finishes.len()).for_each(|operation| values.set(self.finishes[operation], finishes(operation).into()));
        self.both.iter().for_each(|&(pair, both)| values.set(both, pair.into_iter().all(finishes).into()));
        self.sublots.iter().for_each(|sublots| sublots.set(book, sequence, &last, values));
        for (waits, &last) in self.waits.iter().zip(&last) {
            for &(lot, waits) in waits {
                values.set(waits, values.is_on(self.precedences.before(lot, last)).into());
            }
        }
    }

    fn schedule(&self, values: &Values<'_>) -> Option<Sequence> {
        let lots = self.precedences.order(values);
        Some(match &self.sublots {
            Some(sublots) => sublots.sequence(self.lots.book, &lots, values),
            None => self.lots.sequence(&lots),
        })
    }
}
