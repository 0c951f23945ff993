//! The rule `operations`: every allowed sequence, one operation at a time. See `docs/proofs/checker-operations.md`.

use super::data::{Book, Objective, Processing, Times};
use super::one_machine::least_setups;
use crate::error::require;
use crate::search::{Child, Node, Recursion, least_cost, members, set_of};
use crate::{Budget, Result};

pub fn lower_bound(book: &Book, target: i64, budget: &mut Budget) -> Result<i64> {
    let count = book.operations.len();
    require!(count <= 64, "the rule `operations` takes at most 64 operations");
    let of_order: Vec<u64> = book.orders.iter().map(|order| set_of(order.operations.clone())).collect();
    let of_product: Vec<u64> = book.products.iter().map(|it| set_of(it.operations.iter().copied())).collect();
    let blocks = if book.processing.has_lots() { &of_product } else { &of_order };
    let blocks = blocks.iter().filter(|_| book.processing != Processing::Interleaved);
    let search = Search {
        book,
        blocks: blocks.map(|block| block & !set_of(book.frozen.iter().copied())).collect(),
        of_order,
        of_product,
        entries: least_setups(book).0,
        last_release: book.orders.iter().map(|order| order.release).fold(0, i64::max),
        has_deadlines: book.orders.iter().any(|order| order.deadline < i64::MAX),
    };
    let (state, cost) = (State { left: set_of(0..count), mounted: book.mounted }, book.objective.of_no_order());
    let label = Label { free: book.available, cost, bound: cost };
    least_cost(&search, Node { depth: 0, state, label }, target, budget)
}

struct Search<'a> {
    book: &'a Book,
    /// The operations of each order, of each product, and of each block that must run in one piece, as sets.
    of_order: Vec<u64>,
    of_product: Vec<u64>,
    blocks: Vec<u64>,
    /// By product, at most what a change to it takes.
    entries: Vec<Times>,
    last_release: i64,
    has_deadlines: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    left: u64,
    /// The last operation's product, unless no later setup can depend on it.
    mounted: Option<usize>,
}

#[derive(Clone, Copy)]
struct Label {
    free: Times,
    /// The cost of the complete orders, or of the setups so far.
    cost: i64,
    /// The cost if each other order had the machines to itself from now on, and needed nothing else.
    bound: i64,
}

impl Search<'_> {
    /// The operations that may come next: a frozen one, the rest of a block that is begun, or else all.
    fn candidates(&self, depth: usize, left: u64) -> u64 {
        let begun = self.blocks.iter().find(|&block| block & left != 0 && block & !left != 0);
        self.book.frozen.get(depth).map_or(begun.map_or(left, |block| block & left), |frozen| 1 << frozen)
    }

    /// The node after the operation `next`; `None` if that is forbidden, or a deadline can no longer be met.
    /// `work` has the times that are left of each of the `unfinished` orders.
    fn child(&self, node: &Node<Self>, next: usize, work: &[Times], unfinished: u64) -> Option<Node<Self>> {
        let Book { objective, orders, operations, .. } = self.book;
        let (operation, left) = (&operations[next], node.state.left & !(1 << next));
        let [setups, free] = self.book.step(node.label.free, node.state.mounted, operation)?;
        let (mut cost, mut waiting) = (objective.with_setups(node.label.cost, setups), unfinished);
        if left & self.of_order[operation.order] == 0 {
            cost = objective.with_order(cost, &orders[operation.order], free[1]);
            waiting &= !(1 << operation.order);
        }
        let mut bound = (free[1] <= orders[operation.order].deadline).then_some(cost)?;
        for order in members(waiting) {
            let rest = |on: usize| work[order][on] - if order == operation.order { operation.time[on] } else { 0 };
            let earliest = (free[0].max(orders[order].release) + rest(0)).max(free[1] + rest(1));
            bound =
                (earliest <= orders[order].deadline).then(|| objective.with_order(bound, &orders[order], earliest))?;
        }
        if *objective == Objective::TotalSetup {
            let others =
                (0..self.entries.len()).filter(|&it| it != operation.product && left & self.of_product[it] != 0);
            bound = others.fold(bound, |bound, product| objective.with_setups(bound, self.entries[product]));
        }
        let matters = left & self.of_product[operation.product] != 0 || !self.book.changeovers.is_empty();
        let state = State { left, mounted: matters.then_some(operation.product) };
        Some(Node { depth: node.depth + 1, state, label: Label { free, cost, bound } })
    }
}

impl Recursion for Search<'_> {
    type State = State;
    type Label = Label;

    fn full_depth(&self) -> usize {
        self.book.operations.len()
    }

    fn expand(&self, node: &Node<Self>, children: &mut Vec<Child<Self>>) -> usize {
        let (mut work, mut unfinished) = ([[0; 2]; 64], 0);
        for it in members(node.state.left).map(|operation| &self.book.operations[operation]) {
            work[it.order] = [work[it.order][0] + it.time[0], work[it.order][1] + it.time[1]];
            unfinished |= 1 << it.order;
        }
        let candidates = self.candidates(node.depth, node.state.left);
        for child in members(candidates).filter_map(|next| self.child(node, next, &work, unfinished)) {
            let bound = child.label.bound;
            children.push((child, bound));
        }
        40 + (candidates.count_ones() * (10 + unfinished.count_ones())) as usize
    }

    fn dominates(&self, _: &State, ours: &Label, theirs: &Label) -> bool {
        let is_cheaper = match self.book.objective {
            Objective::TotalSetup if !self.has_deadlines => return ours.cost <= theirs.cost,
            Objective::TotalSetup | Objective::WeightedThroughput => ours.cost <= theirs.cost,
            Objective::MaxLateness | Objective::Makespan => ours.bound <= theirs.bound,
            // Waiting for a release date, or for machine 2, can use up a lead.
            _ if ours.free[0] < self.last_release || self.book.processing == Processing::FlowShop => {
                ours.cost <= theirs.cost
            }
            // The lead lasts, and an order's cost is convex: the same delay adds no more to an earlier time.
            _ => ours.bound <= theirs.bound,
        };
        is_cheaper && ours.free[0] <= theirs.free[0] && ours.free[1] <= theirs.free[1]
    }
}
