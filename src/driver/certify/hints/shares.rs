//! Shares for the rules `smith` and `shared-setups`, by exponentiated gradient ascent.

use itertools::Itertools;
use lotwise_verify::book::{Book, OneMachine, Processing, Rule, ends_by_smiths_rule, order_sizes};
use lotwise_verify::{Proof, WHOLE};

use super::prover::Prover;

pub const FEW_ROUNDS: usize = 30;
pub const MANY_ROUNDS: usize = 500;
/// Rounds times operations, which keeps an ascent on a huge book to some seconds.
const MOST_WORK: usize = 20_000_000;

/// Each product's setup, shared evenly among its orders.
pub fn offer_even_setups(prover: &mut Prover<'_>, book: &Book) -> Option<i64> {
    offer_setups(prover, 0, Shares::even(book, by_product(book)).in_millionths())
}

/// Offers the best shares that so many rounds find for each rule that applies, and gives the better bound.
pub fn raise(prover: &mut Prover<'_>, book: &Book, mix: i128, rounds: usize) -> Option<i64> {
    let machine = OneMachine::new(book, mix).ok().filter(|_| !prover.is_done())?;
    let rounds = rounds.min(MOST_WORK / book.operations.len()).max(1);
    match (book.objective.is_linear(), book.processing) {
        (_, Processing::OrderBased) => None,
        (true, processing) if processing.has_lots() && Rule::Smith.takes(book) => {
            ascend_weights(prover, &machine, mix, rounds).max(ascend_setups(prover, &machine, mix, rounds))
        }
        (true, _) => ascend_setups(prover, &machine, mix, rounds),
        (false, _) => offer_setups(prover, mix, to_most_urgent(book)),
    }
}

fn offer_setups(prover: &mut Prover<'_>, mix: i128, shares: Vec<i128>) -> Option<i64> {
    prover.offer(Proof::SharedSetups { mix, shares }, Prover::ALL_STEPS / 4)
}

/// Each setup goes whole to the order with the earliest due date, which is best for lateness.
fn to_most_urgent(book: &Book) -> Vec<i128> {
    let mut shares = vec![0; book.operations.len()];
    let due = |&&operation: &&usize| book.orders[book.operations[operation].order].due;
    book.products.iter().filter_map(|it| it.operations.iter().min_by_key(due)).for_each(|&it| shares[it] = WHOLE);
    shares
}

/// An order's weight moves to its operations that end late.
fn ascend_weights(prover: &mut Prover<'_>, machine: &OneMachine<'_>, mix: i128, rounds: usize) -> Option<i64> {
    let book = machine.book;
    let by_order = book.orders.iter().map(|order| order.operations.clone().collect()).collect();
    let shares = Shares::even(book, by_order).ascend(prover, rounds, |shares| {
        let ends = ends_by_smiths_rule(machine, shares).ok()?.into_iter().map(|end| end as f64).collect_vec();
        let weights =
            book.operations.iter().zip(shares).map(|(it, &share)| book.orders[it.order].weight as f64 * share as f64);
        Some((weights.zip(&ends).map(|(weight, end)| weight * end).sum(), ends))
    });
    prover.offer(Proof::Smith { mix, shares }, Prover::ALL_STEPS)
}

/// A product's setup moves to its orders that delay the most weight.
fn ascend_setups(prover: &mut Prover<'_>, machine: &OneMachine<'_>, mix: i128, rounds: usize) -> Option<i64> {
    let book = machine.book;
    let weight = |order: usize| book.orders[order].weight as f64;
    let shares = Shares::even(book, by_product(book)).ascend(prover, rounds, |shares| {
        let sizes = order_sizes(machine, shares).ok()?;
        let urgency = |&order: &usize| weight(order) / (sizes[order] as f64 + 1.0);
        let (mut delayed, mut behind, mut value) = (vec![0.0; sizes.len()], 0.0, 0.0);
        for order in (0..sizes.len()).sorted_by(|a, b| urgency(a).total_cmp(&urgency(b))) {
            behind += weight(order);
            (delayed[order], value) = (behind, value + behind * sizes[order] as f64);
        }
        Some((value, book.operations.iter().map(|operation| delayed[operation.order]).collect()))
    });
    offer_setups(prover, mix, shares)
}

fn by_product(book: &Book) -> Vec<Vec<usize>> {
    book.products.iter().map(|product| product.operations.clone()).collect()
}

/// A fraction for each operation. Those of one block add up to 1.
struct Shares {
    blocks: Vec<Vec<usize>>,
    fractions: Vec<f64>,
}

impl Shares {
    fn even(book: &Book, blocks: Vec<Vec<usize>>) -> Self {
        let mut fractions = vec![0.0; book.operations.len()];
        for block in &blocks {
            block.iter().for_each(|&operation| fractions[operation] = 1.0 / block.len() as f64);
        }
        Self { blocks, fractions }
    }

    /// Rounded down, so that no block passes the whole.
    fn in_millionths(&self) -> Vec<i128> {
        self.fractions.iter().map(|fraction| (fraction * WHOLE as f64) as i128).collect()
    }

    /// The best shares met. `evaluate` gives the bound of some shares, and its slope in each of them.
    fn ascend(
        mut self,
        prover: &Prover<'_>,
        rounds: usize,
        evaluate: impl Fn(&[i128]) -> Option<(f64, Vec<f64>)>,
    ) -> Vec<i128> {
        let mut best = (f64::NEG_INFINITY, self.in_millionths());
        for round in (0..rounds).take_while(|_| !prover.is_done()) {
            let shares = self.in_millionths();
            let Some((value, slopes)) = evaluate(&shares) else { break };
            if value > best.0 {
                best = (value, shares);
            }
            let rate = 8.0 / (round as f64 + 4.0) / slopes.iter().copied().fold(1.0, f64::max);
            for block in &self.blocks {
                block.iter().for_each(|&it| self.fractions[it] *= (rate * slopes[it]).exp());
                let sum: f64 = block.iter().map(|&it| self.fractions[it]).sum();
                block.iter().for_each(|&it| self.fractions[it] /= sum);
            }
        }
        best.1
    }
}
