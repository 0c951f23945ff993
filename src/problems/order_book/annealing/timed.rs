//! The blocks of any book, run through the timing.

use smallvec::SmallVec;

use super::blocks::{Block, Blocks, Clock, Kind, Toll};
use super::{ANNEALING, anneal, on_every_thread, rounds_for};
use crate::problems::order_book::{BookData, Machines, Operation, OrderBook, Rule, RunningShop, Sequence, Timing};
use crate::run::{Cost, Run};

/// How long [`anneal_any`] goes on.
#[derive(Clone, Copy)]
pub enum Effort {
    WarmStart,
    /// About so many.
    Moves(u64),
    /// As the book's size calls for, on every thread.
    Full,
    /// Until the run stops, with these random numbers.
    Endless(u64),
}

/// Anneals a book with any conditions but frozen operations.
pub fn anneal_any(book: &OrderBook, run: &Run<Sequence>, effort: Effort) {
    fn with<const KIND: usize>(book: &OrderBook, run: &Run<Sequence>, effort: Effort) {
        let blocks = &Timed::<KIND>(Timing::tabulated(book));
        match effort {
            Effort::WarmStart => anneal(blocks, run, 0, ANNEALING.warm_start),
            Effort::Moves(moves) => anneal(blocks, run, 0, rounds_for(blocks, moves)),
            Effort::Full => on_every_thread(blocks, run, None),
            Effort::Endless(stream) => anneal(blocks, run, stream, usize::MAX),
        }
    }
    match book.rule {
        Rule::JobBased | Rule::FlowShop => with::<{ Kind::Lots as usize }>(book, run, effort),
        Rule::OrderBased => with::<{ Kind::Orders as usize }>(book, run, effort),
        Rule::Interleaved => with::<{ Kind::Operations as usize }>(book, run, effort),
    }
}

struct Timed<'a, const KIND: usize>(Timing<'a>);

/// With the time of the last machine, the state between two blocks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Context {
    /// In a flow shop, when the first machine is free.
    first_free: Cost,
    mounted: Option<u32>,
    /// Set where an order's last product is left for the next order to choose: the order, and the product that it has to
    /// start with if it has several.
    undecided: Option<(u32, Option<u32>)>,
    /// The product that this order took over from such an order.
    link: Option<u32>,
}

type Operations<'o> = SmallVec<[&'o Operation; 8]>;

impl<const KIND: usize> Timed<'_, KIND> {
    /// Runs `block`, and tells `visit` of each operation with its end.
    #[inline]
    fn walk(
        &self,
        block: Block<'_>,
        Clock { time, context }: Clock<Context>,
        finishes: impl Fn(usize) -> bool,
        mut visit: impl FnMut(&Operation, Cost),
    ) -> (Clock<Context>, Toll) {
        let (book, mut toll) = (self.0.book, Toll::default());
        let is_flow_shop = book.rule == Rule::FlowShop;
        let link = context.undecided.and_then(|before| self.link(block, before));
        let mounted = link.or(context.mounted).map(|product| product as usize);
        let mut machines = Machines { free: [if is_flow_shop { context.first_free } else { time }, time], mounted };
        let mut append = |machines: &mut Machines, operation: &Operation| {
            let changeover = self.0.append(machines, operation);
            toll.setups += changeover.times[0] + changeover.times[1];
            toll.forbidden += Cost::from(changeover.is_forbidden);
            visit(operation, machines.free[1]);
        };
        let (fixed, others) = block.operations.split_at(block.fixed);
        fixed.iter().for_each(|operation| append(&mut machines, operation));
        let mut next = Context::default();
        match Self::KIND {
            Kind::Operations => others.iter().for_each(|operation| append(&mut machines, operation)),
            Kind::Lots => self.run_sublots(others, &mut machines, finishes, append),
            // Without changeovers only an order's first and last product matter.
            Kind::Orders if book.changeovers.is_empty() => {
                let first =
                    others.iter().position(|it| Some(it.product) == mounted).filter(|_| fixed.is_empty()).unwrap_or(0);
                others.get(first).into_iter().for_each(|operation| append(&mut machines, operation));
                others.iter().enumerate().filter(|it| it.0 != first).for_each(|it| append(&mut machines, it.1));
                let opener = fixed.first().unwrap_or_else(|| &others[first]).product;
                let is_bound = mounted == Some(opener) || book.running.release(block.index) > time;
                let opener = (is_bound && block.operations.len() > 1).then_some(opener as u32);
                (next.undecided, next.link, machines.mounted) = (Some((block.index as u32, opener)), link, None);
            }
            Kind::Orders => {
                let mut rest: Operations<'_> = others.iter().collect();
                while let Some(place) =
                    (0..rest.len()).min_by_key(|&it| self.0.changeover(machines.mounted, rest[it].product).times[0])
                {
                    append(&mut machines, rest.remove(place));
                }
            }
        }
        next.first_free = if is_flow_shop { machines.free[0] } else { 0 };
        next.mounted = machines.mounted.map(|product| product as u32);
        (Clock { time: machines.free[1], context: next }, toll)
    }

    /// The first product on an order's list that the order `before` can end with.
    fn link(&self, order: Block<'_>, (before, opener): (u32, Option<u32>)) -> Option<u32> {
        let (book, choices) = (self.0.book, if order.fixed > 0 { 1 } else { usize::MAX });
        let mut products =
            order.operations.iter().take(choices).map(|it| it.product as u32).filter(|_| book.setup_saving);
        products.find(|&product| Some(product) != opener && book.operation(before as usize, product as usize).is_some())
    }

    /// Of the sublots that are released, those that finish an order go first. The machine waits only if none is released.
    #[inline]
    fn run_sublots(
        &self,
        sublots: &[Operation],
        machines: &mut Machines,
        finishes: impl Fn(usize) -> bool,
        mut append: impl FnMut(&mut Machines, &Operation),
    ) {
        let Some(first) = sublots.first() else { return };
        let release = |sublot: &Operation| self.0.book.running.release(sublot.order);
        if sublots.iter().all(|sublot| release(sublot) <= machines.free[0]) {
            sublots.iter().filter(|it| finishes(it.order)).for_each(|sublot| append(machines, sublot));
            let others = sublots.iter().filter(|it| !finishes(it.order));
            // Priorities start with the smallest, and Johnson's rule may ask for the opposite.
            return match first.time > first.second_time {
                true => others.rev().for_each(|sublot| append(machines, sublot)),
                false => others.for_each(|sublot| append(machines, sublot)),
            };
        }
        let mut rest: Operations<'_> = sublots.iter().collect();
        while !rest.is_empty() {
            let ready = machines.free[0] + self.0.changeover(machines.mounted, first.product).times[0];
            let next = (0..rest.len()).min_by_key(|&it| (release(rest[it]).max(ready), !finishes(rest[it].order)));
            append(machines, rest.remove(next.unwrap_or(0)));
        }
    }
}

impl<const KIND: usize> Blocks for Timed<'_, KIND> {
    type Context = Context;
    const KIND: Kind = [Kind::Lots, Kind::Orders, Kind::Operations][KIND];
    const HAS_CONDITIONS: bool = true;
    const HAS_FIXED: bool = true;

    fn book(&self) -> &BookData {
        self.0.book
    }

    fn conditions(&self) -> Option<&RunningShop> {
        Some(&self.0.book.running)
    }

    fn start(&self) -> Clock<Context> {
        let Machines { free, mounted } = self.0.start();
        let context = Context { first_free: free[0], mounted: mounted.map(|it| it as u32), ..Context::default() };
        Clock { time: free[1], context }
    }

    #[inline]
    fn run(
        &self,
        block: Block<'_>,
        clock: Clock<Context>,
        finishes: impl Fn(usize) -> bool,
        mut complete: impl FnMut(usize, Cost),
    ) -> (Clock<Context>, Toll) {
        if Self::KIND == Kind::Orders {
            let (clock, toll) = self.walk(block, clock, |_| true, |_, _| {});
            complete(block.index, clock.time);
            return (clock, toll);
        }
        self.walk(block, clock, &finishes, |operation, end| {
            if finishes(operation.order) {
                complete(operation.order, end);
            }
        })
    }

    fn arrange(
        &self,
        block: Block<'_>,
        [before, _, next]: [Clock<Context>; 3],
        finishes: impl Fn(usize) -> bool,
    ) -> Vec<Operation> {
        let mut operations = Vec::new();
        self.walk(block, before, finishes, |&operation, _| operations.push(operation));
        operations.sort_by_key(|operation| Some(operation.product as u32) == next.context.link);
        operations
    }
}
