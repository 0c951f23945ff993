//! The four phases of Çetinkaya and Yozgat 2022, section 5, as published.

use std::collections::VecDeque;

use itertools::Itertools;

use super::span::Span;
use crate::methods::neh;
use crate::problems::order_book::{PlainBook, Sequence};
use crate::run::{Cost, Parameter, Parameters, Run, Stopped};

const TENURE: Parameter = Parameter::count("tenure", "5", [0, 1_000_000], "length of the tabu list");
const ITERATIONS: Parameter = Parameter::count("iterations", "5", [0, 1_000_000_000], "iterations of the tabu search");
pub const PARAMETERS: &[Parameter] = &[TENURE, ITERATIONS];

/// Reports the value after each phase that it finishes as `phase_1` to `phase_4`.
pub fn four_phases(book: &PlainBook, run: &Run<Sequence>, parameters: &Parameters) {
    // Each phase offers what it has, so a stop loses nothing.
    let _ = Phases { book, run, completions: vec![0; book.orders.len()] }.run_all(parameters);
}

struct Phases<'a> {
    book: &'a PlainBook,
    run: &'a Run<Sequence>,
    completions: Vec<Cost>,
}

impl Phases<'_> {
    fn run_all(&mut self, parameters: &Parameters) -> Result<(), Stopped> {
        let mut products = (0..self.book.products.len()).collect_vec();
        let ordered = self.order_by_run_in(&mut products);
        self.report("phase_1", self.by_size(&products), ordered)?;
        let inserted = neh::insert_each(&mut products, |partial| self.cost(&self.by_size(partial)));
        self.report("phase_2", self.by_size(&products), inserted)?;
        let mut sequence = self.by_size(&products);
        let exchanged = self.advance_finishing_orders(&mut sequence).map(drop);
        self.report("phase_3", sequence.clone(), exchanged)?;
        let searched = self.tabu_search(products, &mut sequence, parameters);
        self.report("phase_4", sequence, searched)
    }

    fn report(&self, phase: &str, sequence: Sequence, outcome: Result<(), Stopped>) -> Result<(), Stopped> {
        let cost = self.run.offer(sequence);
        outcome.map(|()| self.run.detail(phase, self.run.units().value(cost)))
    }

    /// Phase 1: of the order with the fewest products left, the one with the shortest run-in goes next.
    /// Among such orders, the one whose products left end soonest on their own goes first.
    fn order_by_run_in(&self, products: &mut [usize]) -> Result<(), Stopped> {
        let book = self.book;
        let mut is_placed = vec![false; products.len()];
        for position in 0..products.len() {
            self.run.poll()?;
            let left = |order: usize| book.lines(order).filter(|line| !is_placed[line.product]);
            let alone = |order: usize| {
                left(order).fold(Span::default(), |span, line| {
                    let product = &book.products[line.product];
                    span.then(Span::job(product.setup + line.time, product.second_setup + line.second_time))
                })
            };
            let open = (0..book.orders.len()).filter(|&order| left(order).next().is_some());
            let order = open.min_by_key(|&order| (left(order).count(), alone(order).through));
            let run_in =
                |&product: &usize| book.products[product].setup + book.sublots(product).next().map_or(0, |it| it.time);
            let next = order.and_then(|order| left(order).map(|line| line.product).min_by_key(run_in));
            let at = products.iter().position(|&product| Some(product) == next).expect("every product is ordered");
            products.swap(position, at);
            is_placed[products[position]] = true;
        }
        Ok(())
    }

    /// Phase 3: in each lot but the last, an order that finishes there changes places with the one
    /// before it while that lowers the cost. The paper says "succeeding", but its example does this.
    fn advance_finishing_orders(&mut self, sequence: &mut [usize]) -> Result<Cost, Stopped> {
        let operations = &self.book.operations;
        let mut cost = self.cost(sequence)?;
        let mut last_product = vec![0; self.book.orders.len()];
        sequence.iter().for_each(|&at| last_product[operations[at].order] = operations[at].product);
        let final_product = sequence.last().map(|&at| operations[at].product);
        for position in 0..sequence.len() {
            let current = operations[sequence[position]];
            if last_product[current.order] != current.product || Some(current.product) == final_product {
                continue;
            }
            for at in (1..=position).rev() {
                if operations[sequence[at - 1]].product != current.product {
                    break;
                }
                sequence.swap(at - 1, at);
                match self.cost(sequence) {
                    Ok(exchanged) if exchanged < cost => cost = exchanged,
                    outcome => {
                        sequence.swap(at - 1, at);
                        outcome?;
                        break;
                    }
                }
            }
        }
        Ok(cost)
    }

    /// Phase 4: the best swap of neighbouring lots, each valued after phase 3, until it is worse or tabu.
    fn tabu_search(
        &mut self,
        mut products: Vec<usize>,
        best: &mut Sequence,
        parameters: &Parameters,
    ) -> Result<(), Stopped> {
        let mut cost = self.cost(best)?;
        let mut forbidden = VecDeque::new();
        for _ in 0..parameters.count(&ITERATIONS) {
            let mut candidate: Option<(Cost, usize, Sequence)> = None;
            for left in 0..products.len() - 1 {
                products.swap(left, left + 1);
                let mut sequence = self.by_size(&products);
                products.swap(left, left + 1);
                let swapped = self.advance_finishing_orders(&mut sequence)?;
                if candidate.as_ref().is_none_or(|&(least, ..)| swapped < least) {
                    candidate = Some((swapped, left, sequence));
                }
            }
            let Some((swapped, left, sequence)) = candidate.filter(|&(swapped, ..)| swapped <= cost) else { break };
            // The paper stays put on a tabu move, so every later iteration would find that move again.
            if forbidden.contains(&(products[left], products[left + 1])) {
                break;
            }
            products.swap(left, left + 1);
            forbidden.push_front((products[left], products[left + 1]));
            forbidden.truncate(parameters.count(&TENURE));
            if swapped < cost {
                (cost, *best) = (swapped, sequence);
            }
        }
        Ok(())
    }

    /// The lots of `products`, each with its smallest sublot first.
    fn by_size(&self, products: &[usize]) -> Sequence {
        products.iter().flat_map(|&product| &self.book.products[product].operations).copied().collect()
    }

    /// With only some of the lots, orders finish in their last among those.
    fn cost(&mut self, sequence: &[usize]) -> Result<Cost, Stopped> {
        self.run.poll()?;
        self.completions.fill(0);
        let (mut span, mut mounted) = (Span::default(), None);
        for operation in sequence.iter().map(|&operation| &self.book.operations[operation]) {
            let product = &self.book.products[operation.product];
            let opens = Cost::from(mounted.replace(operation.product) != Some(operation.product));
            span = span.then(Span::job(
                opens * product.setup + operation.time,
                opens * product.second_setup + operation.second_time,
            ));
            self.completions[operation.order] = span.through;
        }
        Ok(self.completions.iter().sum())
    }
}
