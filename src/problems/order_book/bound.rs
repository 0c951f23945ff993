//! A bound for any rule, objective and size: each machine as one without setups, on which an order is a single job.

use itertools::Itertools;

use super::cost::Aggregate;
use super::single_machine::{Job, least_cost};
use super::{Operation, OrderBook, PlainBook, Rule};
use crate::run::{Control, Cost};

/// Takes about as long as sorting the operations.
pub fn single_machine(book: &PlainBook) -> Cost {
    Remainder::new(book, |_| true, None, [0, 0]).least_cost()
}

/// [`single_machine`] for any book without frozen operations, on its relaxation.
pub fn raise_quickly(book: &OrderBook, run: &Control) {
    let shifted = book.shifted();
    let bound = shifted.outer_cost(single_machine(shifted.book.plain().expect("a relaxation is plain")));
    run.raise_bound(bound.max(book.objective.least_cost().unwrap_or(Cost::MIN)));
}

/// For each order, a time before which no schedule completes it.
pub fn earliest_completions(book: &PlainBook) -> Vec<Cost> {
    let all = Remainder::new(book, |_| true, None, [0, 0]);
    (0..book.orders.len()).map(|order| all.earliest_completion(order)).collect()
}

/// For each order, the least time that it takes if its operations run together.
pub fn shortest_times(book: &PlainBook) -> Vec<Cost> {
    let all = Remainder::new(book, |_| true, None, [0, 0]);
    (0..book.orders.len()).map(|order| all.shortest_time(order)).collect()
}

/// For each product, the least time that mounting it takes on the first machine.
pub fn cheapest_entries(book: &PlainBook) -> Vec<Cost> {
    Remainder::new(book, |_| true, None, [0, 0]).products.iter().map(|load| load.setup[0]).collect()
}

/// The operations that are left after the beginning of a schedule.
pub struct Remainder<'a, F> {
    book: &'a PlainBook,
    is_left: F,
    mounted: Option<usize>,
    /// No work starts sooner on each machine.
    starts: [Cost; 2],
    products: Vec<Load>,
    /// By order, or empty.
    releases: &'a [Cost],
}

/// What is left of one product. Pairs are by machine.
#[derive(Clone, Copy, Default)]
struct Load {
    count: Cost,
    /// The least time that mounting it still takes.
    setup: [Cost; 2],
    work: [Cost; 2],
    most_urgent: usize,
}

fn times(line: &Operation) -> [Cost; 2] {
    [line.time, line.second_time]
}

impl<'a, F: Fn(usize) -> bool> Remainder<'a, F> {
    /// `is_left` takes an operation, and `free` is when each machine is free.
    pub fn new(book: &'a PlainBook, is_left: F, mounted: Option<usize>, free: [Cost; 2]) -> Self {
        let load = |product: &super::Product| Load { setup: [product.setup, product.second_setup], ..Load::default() };
        let mut products = book.products.iter().map(load).collect_vec();
        for (product, load) in products.iter_mut().enumerate() {
            load.setup[0] = load.setup[0].min(book.changeovers.cheapest_into(product).unwrap_or(Cost::MAX));
        }
        mounted.into_iter().for_each(|product| products[product].setup = [0, 0]);
        let mut run_in = None;
        for (_, line) in book.operations.iter().enumerate().filter(|&(operation, _)| is_left(operation)) {
            let load = &mut products[line.product];
            if load.count == 0 || book.orders[line.order].due < book.orders[load.most_urgent].due {
                load.most_urgent = line.order;
            }
            (load.count, load.work) = (load.count + 1, [load.work[0] + line.time, load.work[1] + line.second_time]);
            run_in = Some(run_in.unwrap_or(Cost::MAX).min(load.setup[0] + line.time));
        }
        Self {
            book,
            is_left,
            mounted,
            starts: [free[0], free[1].max(free[0] + run_in.unwrap_or(0))],
            products,
            releases: &[],
        }
    }

    /// The same operations, of which none starts before its order's entry in `releases`.
    pub fn released_at(self, releases: &'a [Cost]) -> Self {
        Self { releases, ..self }
    }

    /// A bound on the cost of the orders that are not complete.
    pub fn least_cost(&self) -> Cost {
        let open = (0..self.book.orders.len()).filter(|&order| self.lines(order).next().is_some());
        let run_out = |order: usize| self.lines(order).map(|line| line.second_time).min().unwrap_or(0);
        let released = |order: usize| {
            let own =
                |&release: &Cost| release + self.lines(order).map(|line| line.time).sum::<Cost>() + run_out(order);
            self.releases.get(order).map_or(0, own)
        };
        let open = open.map(|order| (order, self.earliest_completion(order).max(released(order)))).collect_vec();
        let bound = |start: Cost, work_and_tail: &dyn Fn(usize) -> (Cost, Cost)| {
            let job = |&(order, earliest): &(usize, Cost)| {
                let (work, tail) = work_and_tail(order);
                Job { cost: self.book.order_cost(order), work, tail, earliest }
            };
            least_cost(self.book.aggregate(), start, &mut open.iter().map(job).collect_vec())
        };
        let first = bound(self.starts[0], &|order| (self.shared_work(order, 0), run_out(order)));
        match self.book.rule {
            Rule::FlowShop => first.max(bound(self.starts[1], &|order| (self.shared_work(order, 1), 0))),
            Rule::OrderBased => first.max(bound(self.starts[0], &|order| (self.shortest_time(order), 0))),
            Rule::JobBased | Rule::Interleaved => first,
        }
    }

    /// A bound on the time of the setups that are left.
    pub fn least_setups(&self) -> Cost {
        let by_product = self.products.iter().filter(|load| load.count > 0).map(|load| load.setup[0] + load.setup[1]);
        let own = |order: usize| self.shortest_time(order) - self.lines(order).map(|line| line.time).sum::<Cost>();
        let by_order = (0..self.book.orders.len()).filter(|_| self.book.rule == Rule::OrderBased).map(own);
        by_product.sum::<Cost>().max(by_order.sum())
    }

    fn lines(&self, order: usize) -> impl Iterator<Item = &Operation> {
        let left = self.book.orders[order].operations.iter().filter(|&&operation| (self.is_left)(operation));
        left.map(|&operation| &self.book.operations[operation])
    }

    fn earliest_completion(&self, order: usize) -> Cost {
        if matches!(self.book.rule, Rule::OrderBased | Rule::Interleaved) {
            let own: Cost = self.lines(order).map(|line| self.products[line.product].setup[0] + line.time).sum();
            return self.starts[0] + own;
        }
        // All of the order's lots run whole, but for the other sublots of its last one.
        let on_machine = |machine: usize| {
            let (mut whole, mut saved) = (self.starts[machine], Cost::MIN);
            for line in self.lines(order) {
                let load = &self.products[line.product];
                whole += load.setup[machine] + load.work[machine];
                saved = saved.max(load.work[machine] - times(line)[machine] - [line.second_time, 0][machine]);
            }
            whole - saved
        };
        if self.book.rule == Rule::FlowShop { on_machine(0).max(on_machine(1)) } else { on_machine(0) }
    }

    /// The order's own times, and its share of the setups. Any shares are valid. Where the largest cost counts, only
    /// the most urgent orders together matter, so the most urgent order of a product takes all of its setup.
    fn shared_work(&self, order: usize, machine: usize) -> Cost {
        let work = |line: &Operation| {
            let Load { count, setup, most_urgent, .. } = self.products[line.product];
            let share = if self.book.aggregate() == Aggregate::Max { 0 } else { setup[machine] / count };
            times(line)[machine] + share + if most_urgent == order { setup[machine] - share * count } else { 0 }
        };
        self.lines(order).map(work).sum()
    }

    /// The least time that `order` takes if its operations run together: it can save one setup at most.
    fn shortest_time(&self, order: usize) -> Cost {
        let (mut total, mut saved) = (0, 0);
        for line in self.lines(order) {
            let setup = self.book.products[line.product].setup;
            total += setup + line.time;
            if self.book.setup_saving && (self.products[line.product].count > 1 || self.mounted == Some(line.product)) {
                saved = saved.max(setup);
            }
        }
        total - saved
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::contract::Objective;
    use crate::driver::testing::cases;
    use crate::problems::order_book::testing::{Shape, any_documents, book_of, optimum, plain_optimum};

    #[test]
    fn the_bound_is_exact_for_jobs_of_one_length_and_weight() {
        let products = (0..4).map(|id| json!({"id": id, "setup": 4})).collect_vec();
        let orders = (0..4).map(|id| json!({"id": id, "quantities": {id.to_string(): 6}, "due": 20, "weight": 3}));
        let mut document =
            json!({"format": 1, "problem": "job-based", "products": products, "orders": orders.collect_vec()});
        for objective in Objective::OF_ORDER_BOOKS {
            document["objective"] = json!(objective);
            let book = book_of(&document);
            assert_eq!(single_machine(book.plain().unwrap()), optimum(&book), "{objective}");
        }
    }

    proptest! {
        #![proptest_config(cases(300))]

        #[test]
        fn the_plain_recursion_agrees_with_enumeration(
            document in any_documents(&Rule::ALL, Objective::OF_ORDER_BOOKS, Shape { orders: 4, products: 3, operations: 5 }),
        ) {
            let book = book_of(&document);
            prop_assert_eq!(plain_optimum(&book), optimum(&book));
        }

        #[test]
        fn the_bound_never_passes_the_optimum(
            document in any_documents(&Rule::ALL, Objective::OF_ORDER_BOOKS, Shape { orders: 6, products: 5, operations: 8 }),
        ) {
            let book = book_of(&document);
            prop_assert!(single_machine(book.plain().unwrap()) <= plain_optimum(&book));
        }
    }
}
