//! The labelling for any rule, objective and condition: one operation at a time, through the timing.

use itertools::Itertools;
use smallvec::SmallVec;

use super::precedence::twin_predecessors;
use super::{Labelling, Partial};
use crate::contract::{Condition, Objective};
use crate::methods::beam_search::{DynamicProgram, Label, Rank, Visitor};
use crate::methods::bit_set::BitSet;
use crate::problems::order_book::bound::Remainder;
use crate::problems::order_book::cost::Aggregate;
use crate::problems::order_book::single_machine::by_ratio;
use crate::problems::order_book::{Machines, OrderBook, Rule, Sequence, Timing};
use crate::run::{Control, Cost, Stopped};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    left: BitSet,
    /// `None` if no later setup depends on it.
    mounted: Option<u32>,
    /// The lot or order that has begun and not ended.
    open: Option<u32>,
}

/// When each machine is free, and the cost so far under a first objective.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Resources {
    free: [Cost; 2],
    capped: Cost,
}

impl Label for Resources {
    fn dominates(&self, other: &Self) -> bool {
        self.free[0] <= other.free[0] && self.free[1] <= other.free[1] && self.capped <= other.capped
    }
}

pub struct AnyOperation<'a> {
    book: &'a OrderBook,
    timing: Timing<'a>,
    /// Plain books that bound what is left: of the cost, of the lateness against the deadlines, and of the capped cost.
    costs: OrderBook,
    lateness: Option<OrderBook>,
    capped: Option<OrderBook>,
    /// By operation, those that may be assumed to precede it. `None` turns all rules of sequence off.
    predecessors: Option<Vec<Vec<usize>>>,
    control: &'a Control,
}

impl<'a> AnyOperation<'a> {
    /// The book has no frozen operations, and one cap at most.
    pub fn new(book: &'a OrderBook, has_rules: bool, control: &'a Control) -> Self {
        assert!(book.running.frozen.is_empty() && book.running.caps.len() <= 1);
        let timing = Timing::tabulated(book);
        let entries = timing.least_entries();
        let deadline = |order| (book.running.deadline(order).unwrap_or(Cost::MAX).clamp(-1, book.horizon), 1);
        Self {
            book,
            costs: book.bounding(&entries, book.objective, |order| (book.orders[order].due, book.orders[order].weight)),
            lateness: book.has(Condition::Deadline).then(|| book.bounding(&entries, Objective::MaxLateness, deadline)),
            capped: book
                .running
                .caps
                .first()
                .map(|cap| book.bounding(&entries, cap.objective, |order| cap.terms[order])),
            predecessors: has_rules.then(|| twin_predecessors(&timing)),
            timing,
            control,
        }
    }

    /// The lot or order that has to run in one piece with `operation`.
    fn block(&self, operation: usize) -> Option<usize> {
        let operation = self.book.operations[operation];
        match self.book.rule {
            Rule::JobBased | Rule::FlowShop => Some(operation.product),
            Rule::OrderBased => Some(operation.order),
            Rule::Interleaved => None,
        }
    }

    fn members(&self, block: usize) -> &'a [usize] {
        if self.book.rule.has_lots() {
            &self.book.products[block].operations
        } else {
            &self.book.orders[block].operations
        }
    }

    fn completes(&self, operation: usize, left: &BitSet) -> bool {
        let lines = &self.book.orders[self.book.operations[operation].order].operations;
        lines.iter().all(|&other| other == operation || !left.contains(other))
    }

    /// Those of a block's operations that need be tried next, when the first machine is free at `time`.
    fn candidates(&self, block: usize, state: &State, time: Cost) -> SmallVec<[usize; 8]> {
        let (book, is_open) = (self.book, state.open.is_some());
        let mut rest: SmallVec<[usize; 8]> =
            self.members(block).iter().copied().filter(|&it| state.left.contains(it)).collect();
        let order = |operation: usize| book.operations[operation].order;
        let is_bound = |it: usize| book.running.deadline(order(it)).is_some() || self.capped.is_some();
        let has_costs = !matches!(book.objective, Objective::Makespan | Objective::TotalSetup);
        let counts = |it: usize| has_costs && (book.aggregate() == Aggregate::Max || book.orders[order(it)].weight > 0);
        let is_urgent = |it: usize| self.completes(it, &state.left) && (counts(it) || is_bound(it));
        let is_released = || !self.is_timed() || rest.iter().all(|&it| book.running.release(order(it)) <= time);
        match book.rule {
            _ if self.predecessors.is_none() || rest.len() < 2 => {}
            // Only an order's last operation matters, and one of any two is not the last.
            Rule::OrderBased if is_open && book.changeovers.is_empty() => rest.truncate(2),
            Rule::OrderBased | Rule::Interleaved => {}
            _ if !is_released() => {}
            Rule::FlowShop if (is_open || !self.is_timed()) && !rest.iter().any(|&it| is_urgent(it)) => {
                // Johnson's rule, on sublots whose two times are in proportion.
                let smallest = book.operations[rest[0]];
                rest = [rest[if smallest.time <= smallest.second_time { 0 } else { rest.len() - 1 }]][..].into();
            }
            Rule::FlowShop => {}
            Rule::JobBased if !rest.iter().any(|&it| is_urgent(it)) => rest.truncate(1),
            Rule::JobBased => {
                rest.retain(|&mut it| is_urgent(it));
                if !book.objective.uses_due_dates() && !rest.iter().any(|&it| is_bound(it)) {
                    let job = |it: usize| (book.operations[it].time, book.orders[order(it)].weight);
                    rest = rest.iter().copied().min_by(|&a, &b| by_ratio(job(a), job(b))).into_iter().collect();
                }
            }
        }
        rest
    }

    /// Whether any cost or condition depends on the clock.
    fn is_timed(&self) -> bool {
        self.book.objective != Objective::TotalSetup || self.lateness.is_some() || self.capped.is_some()
    }

    /// A bound on what the operations left add under `objective`, by the plain `book` that bounds it.
    fn least_remaining(&self, book: &OrderBook, objective: Objective, state: &State, free: [Cost; 2]) -> Cost {
        let mounted = state.mounted.map(|it| it as usize).filter(|&it| it < book.products.len());
        let book = book.plain().expect("a bounding book is plain");
        let rest =
            Remainder::new(book, |it| state.left.contains(it), mounted, free).released_at(&self.book.running.releases);
        if objective == Objective::TotalSetup { rest.least_setups() } else { rest.least_cost() }
    }
}

impl DynamicProgram for AnyOperation<'_> {
    type State = State;
    type Label = Partial<u32, Resources>;
    type Record = Option<u32>;
    const ESTIMATES_LATE: bool = true;

    fn depth(&self) -> usize {
        self.book.operations.len()
    }

    fn record(_: State, label: Self::Label) -> Self::Record {
        label.decision
    }

    fn expand(
        &mut self,
        state: &State,
        layer: usize,
        from: Self::Label,
        visit: &mut Visitor<'_, State, Self::Label>,
    ) -> Result<(), Stopped> {
        let (book, Resources { free, capped }) = (self.book, from.resources);
        let candidates = match state.open {
            Some(block) => self.candidates(block as usize, state, free[0]).to_vec(),
            None if book.rule == Rule::Interleaved => state.left.iter().collect(),
            None => {
                let is_first = |&it: &usize| self.block(it).is_some_and(|block| self.members(block)[0] == it);
                let blocks = state.left.iter().filter(is_first).filter_map(|it| self.block(it));
                blocks.flat_map(|block| self.candidates(block, state, free[0])).collect_vec()
            }
        };
        let waits =
            |it: usize| self.predecessors.iter().flat_map(|all| &all[it]).any(|&other| state.left.contains(other));
        for index in candidates.into_iter().filter(|&it| !waits(it)) {
            let (operation, mut machines) =
                (&book.operations[index], Machines { free, mounted: state.mounted.map(|it| it as usize) });
            let changeover = self.timing.append(&mut machines, operation);
            let (setups, end) = (changeover.times[0] + changeover.times[1], machines.free[1]);
            let completion = self.completes(index, &state.left).then_some((operation.order, end));
            let cap = book.running.caps.first();
            let capped = capped + cap.map_or(0, |cap| cap.charge(setups, completion));
            // Only at the end is a capped cost final, since a throughput falls on the way.
            let is_over_cap = layer + 1 == self.depth() && cap.is_some_and(|cap| capped > cap.most);
            if changeover.is_forbidden
                || is_over_cap
                || book.running.deadline(operation.order).is_some_and(|it| end > it)
            {
                continue;
            }
            let mut left = state.left.clone();
            left.remove(index);
            let has_any = |operations: &[usize]| operations.iter().any(|&it| left.contains(it));
            let open = self.block(index).filter(|&block| has_any(self.members(block))).map(|block| block as u32);
            let matters = !book.changeovers.is_empty() || has_any(&book.products[operation.product].operations);
            let next = State { mounted: matters.then_some(operation.product as u32), open, left };
            let cost = match book.objective {
                Objective::TotalSetup => Some(setups),
                _ => completion.map(|_| book.order_cost(operation.order).at(end)),
            };
            let free = if self.is_timed() { machines.free } else { free };
            visit(from.then(index as u32, [layer, 1], next, Resources { free, capped }, cost))?;
        }
        Ok(())
    }

    fn estimate_late(&mut self, state: &State, label: &mut Self::Label) -> (Cost, Rank) {
        let Resources { free, capped } = label.resources;
        // The first operation may take less than its product's least entry.
        if label.decision.is_none() {
            return (Cost::MIN, (0, 0));
        }
        let lateness =
            self.lateness.as_ref().map(|book| self.least_remaining(book, Objective::MaxLateness, state, free));
        let mut caps = self.capped.iter().zip(&self.book.running.caps);
        if lateness > Some(0)
            || caps.any(|(book, cap)| capped + self.least_remaining(book, cap.objective, state, free) > cap.most)
        {
            return (Cost::MAX, (0, 0));
        }
        let (estimate, rank) =
            label.estimate_with(self.least_remaining(&self.costs, self.book.objective, state, free), free[1]);
        // Until there is a schedule, the labels with the most slack are kept.
        (estimate, lateness.filter(|_| self.control.best_cost().is_none()).map_or(rank, |lateness| (lateness, rank.0)))
    }
}

impl Labelling<u32, Resources> for AnyOperation<'_> {
    fn aggregate(&self) -> Aggregate {
        self.book.aggregate()
    }

    fn root(&self) -> (State, Resources) {
        let Machines { free, mounted } = self.timing.start();
        (
            State { left: BitSet::full(self.depth()), mounted: mounted.map(|it| it as u32), open: None },
            Resources { free, capped: 0 },
        )
    }

    fn sequence_of(&self, decisions: &[u32]) -> Sequence {
        decisions.iter().map(|&operation| operation as usize).collect()
    }
}
