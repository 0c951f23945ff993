//! Branch-and-price on the segment relaxation: a column is one product's plan.
//!
//! Branches fix the sequence of completions first, and then the visits. The master stays a relaxation when the
//! plans agree, so leaves are settled by the dynamic program over operations, which knows the true changeovers.

mod rows;
#[cfg(test)]
mod tests;

use itertools::{Itertools, iproduct};

use self::rows::Rows;
use super::segments::branching::{BranchingCandidate, BranchingVariable, Decision, FractionalSolution};
use super::segments::lot_sizing::LotSizing;
use super::segments::product_plan::{ProductPlan, Stage};
use super::segments::{Ascent, Multipliers, RelaxedSchedule, Segments, sequence_by_segments};
use crate::contract::{Method, Objective};
use crate::methods::Options;
use crate::methods::branch_and_price::{
    self, Branching, Column, Decomposition, Layout, Mixture, Node, Priced, Pricing,
};
use crate::problems::interleaved::exact::completion::BackwardSearch;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::{OrderBook, PlainBook, Sequence};
use crate::run::{Error, Parameter, Result, Run};

const GUESS: Parameter =
    Parameter::switch("guess-duals", true, "start from multipliers and subtour rows found by subgradient steps");

pub const DECOMPOSITION: Method<OrderBook> =
    Method::new("walks", "a column is one product's plan through the segments between completions", solve)
        .with(&[GUESS])
        .only(&[Objective::TotalCompletion]);

struct Tuning {
    /// The half-width of the box round the guessed duals, as a part of a typical step.
    radius: f64,
    /// A smaller share of a mixture is not worth a branch.
    least_fraction: f64,
    /// The widest beam search of a node whose plans agree on the sequence of completions only.
    narrow: usize,
}

const TUNING: Tuning = Tuning { radius: 0.02, least_fraction: 0.01, narrow: 64 };

/// What the master and its solver need for a row, before they hold many columns.
const BYTES_A_ROW: usize = 2500;

struct ProductPlans<'a> {
    rows: Rows<'a>,
    guess: Option<&'a Multipliers>,
    run: &'a Run<Sequence>,
}

fn solve(book: &PlainBook, run: &Run<Sequence>, options: &Options) -> Result<()> {
    let shop = Shop::new(book);
    let too_large = || match run.should_stop() {
        true => Ok(()),
        false => Err(Error::input(
            "the book is too large for the decomposition `walks`; raise --memory-limit, or use --method auto",
        )),
    };
    let Some(segments) = Segments::new(&shop, run) else { return too_large() };
    if Rows::new(&segments, Default::default()).count() * BYTES_A_ROW > run.memory_left() {
        return too_large();
    }
    let mut ascent = Ascent::new(&segments);
    if options.parameters.switch(&GUESS) {
        // Its best bound is that of the master's first duals.
        let _stopped = ascent.ascend(0.01, &run.share(0.5));
    }
    branch_and_price::solve(&ProductPlans::new(&segments, ascent.multipliers(), run), run, options)
}

impl<'a> ProductPlans<'a> {
    fn new(segments: &'a Segments<'a>, guess: Option<&'a Multipliers>, run: &'a Run<Sequence>) -> Self {
        Self {
            rows: Rows::new(segments, guess.map(|multipliers| multipliers.subtours.clone()).unwrap_or_default()),
            guess,
            run,
        }
    }

    fn shop(&self) -> &Shop<'a> {
        self.rows.segments.shop
    }

    fn restricted(&self, mut multipliers: Multipliers, decisions: &[Decision]) -> Multipliers {
        decisions.iter().for_each(|decision| decision.impose(self.shop(), &mut multipliers));
        multipliers
    }

    /// Whether no schedule that obeys the `decisions` is left to beat the run's.
    fn settles(&self, decisions: &[Decision], widest: usize) -> bool {
        let multipliers = self.guess.map(|multipliers| self.restricted(multipliers.clone(), decisions));
        let duals = multipliers.as_ref().map(|multipliers| (self.rows.segments, multipliers));
        let allows = |order, position| decisions.iter().all(|decision| decision.allows(order, position));
        let searched =
            BackwardSearch::new(self.shop(), self.run).and_then(|it| it.search(duals, &allows, widest, self.run, drop));
        searched.unwrap_or(false)
    }
}

impl Decomposition for ProductPlans<'_> {
    type Schedule = Sequence;
    type Part = ProductPlan;
    type Decision = Decision;

    fn layout(&self) -> Layout {
        let mut layout = self.rows.layout();
        if let Some(multipliers) = self.guess {
            layout.guess_duals(self.rows.duals(multipliers), TUNING.radius * self.shop().typical_step());
        }
        layout
    }

    fn columns_of(&self, sequence: &Sequence) -> Vec<Column<ProductPlan>> {
        let relaxed = RelaxedSchedule::of(self.shop().book, sequence);
        let column = |product: usize| {
            let stages = relaxed.stages(self.shop().book, product);
            let is_made_in_this_stay = |operation: usize, segment: usize| {
                let made = stages.iter().filter_map(|stage| stage.pick).find(|pick| pick.0 == operation);
                made.is_some_and(|(_, made)| segment <= made && stages[segment..=made].iter().all(Stage::begins))
            };
            self.rows.column(product, stages.clone(), is_made_in_this_stay)
        };
        (0..self.shop().products()).map(column).collect()
    }

    fn price(&self, pricing: &Pricing<'_>, node: &Node<'_, Decision>) -> Priced<ProductPlan> {
        let (orders, product) = (self.shop().orders(), pricing.block);
        let multipliers = self.restricted(self.rows.multipliers(pricing.duals), node.decisions);
        let mut stages = vec![Stage::default(); orders];
        let value = LotSizing::default().cheapest(self.rows.segments, &multipliers, product, &mut stages);
        if value == f64::INFINITY {
            return Priced { columns: Vec::new(), reduced_cost_bound: Some(value) };
        }
        let column = self.rows.column(product, stages, |operation, segment| {
            multipliers.once[operation * orders + segment] > multipliers.once[operation * orders + segment - 1]
        });
        Priced { columns: vec![column], reduced_cost_bound: Some(value / self.rows.segments.scale) }
    }

    fn admits(&self, column: &Column<ProductPlan>, node: &Node<'_, Decision>) -> bool {
        node.decisions.iter().all(|decision| decision.admits(self.shop(), column.block, &column.part))
    }

    fn narrow(&self, ranges: &mut [(f64, f64)], node: &Node<'_, Decision>) {
        let orders = 0..self.shop().orders();
        for ((order, position), range) in iproduct!(orders.clone(), orders).zip(ranges) {
            range.1 = node.decisions.iter().all(|decision| decision.allows(order, position)).into();
        }
    }

    fn schedule(&self, mixture: &Mixture<ProductPlan>, _: &Node<'_, Decision>) -> Option<Sequence> {
        let (shop, orders) = (self.shop(), self.shop().orders());
        let mean = |order: usize| {
            mixture.statics[order * orders..][..orders].iter().zip(0..).map(|(y, k)| y * f64::from(k)).sum::<f64>()
        };
        let ranking = (0..orders).sorted_by(|&a, &b| mean(a).total_cmp(&mean(b))).collect_vec();
        // Each product follows its heaviest plan, whichever orders that plan was made for.
        let (mut made, mut last) = (vec![0; shop.operations()], vec![shop.start; orders]);
        for (column, _) in mixture.columns.iter().rev() {
            let mut latest = 0;
            for (segment, (stage, &order)) in column.part.iter().zip(&ranking).enumerate() {
                latest = stage.presence.map_or(latest, |_| segment);
                shop.book.operation(order, column.block).into_iter().for_each(|operation| made[operation] = latest);
                last[segment] = if stage.ends { column.block } else { last[segment] };
            }
        }
        Some(sequence_by_segments(shop, &ranking, |operation| made[operation], &last))
    }

    fn branch(&self, mixture: &Mixture<ProductPlan>, node: &Node<'_, Decision>) -> Branching<Decision> {
        let (shop, mut solution) = (self.shop(), FractionalSolution::new(self.shop()));
        mixture.columns.iter().for_each(|(column, weight)| solution.count(shop, column.block, &column.part, *weight));
        let is_on_order =
            |candidate: &BranchingCandidate| matches!(candidate.variable, BranchingVariable::Early { .. });
        let by_worth = |a: &BranchingCandidate, b: &BranchingCandidate| {
            is_on_order(a).cmp(&is_on_order(b)).then(a.priority(shop).total_cmp(&b.priority(shop)))
        };
        match solution.candidates(shop, TUNING.least_fraction).into_iter().max_by(by_worth) {
            Some(candidate) if !is_on_order(&candidate) && self.settles(node.decisions, TUNING.narrow) => {
                Branching::Exhausted
            }
            Some(BranchingCandidate { variable, .. }) => {
                Branching::Children([true, false].map(|value| Decision { variable, value }).into())
            }
            None if self.settles(node.decisions, usize::MAX) => Branching::Exhausted,
            None => Branching::Stuck,
        }
    }
}
