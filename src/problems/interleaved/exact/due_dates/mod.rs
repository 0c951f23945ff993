//! Maximum lateness by branch-and-cut on due-date segments.
//!
//! Segment `t` ends when all orders up to the `t`-th due date are complete. It is a trail through products that starts
//! where the last one ended. There is no big-M and no choice of sequence among orders. With every due date the program
//! is exact; with fewer, the orders between them get the next one, and it is a relaxation.

mod cuts;
mod model;

use itertools::Itertools;

use self::model::Model;
use crate::methods::branch_and_cut::{self, Relaxation, Relaxed, WHOLE, fractionality};
use crate::milp::LpStatus;
use crate::milp::{IntegerLp, IntegerRow};
use crate::problems::interleaved::bounds::due_prefixes;
use crate::problems::interleaved::shop::Shop;
use crate::problems::order_book::Sequence;
use crate::run::{Control, Cost, Result, Run};

struct Cutting {
    /// The first program has so many due dates, and each further one this many times as many.
    growth: usize,
    /// A larger program is not solved once within a usual limit.
    most_columns: usize,
    /// Cutting ends when so many rounds gain less than this part of a typical step; at the root, and below it.
    tailing_off: [(usize, f64); 2],
    /// A probe only guides branching, so it need not reach the optimum.
    probe_iterations: i32,
}

const CUTTING: Cutting =
    Cutting { growth: 3, most_columns: 150_000, tailing_off: [(30, 0.01), (2, 0.02)], probe_iterations: 100 };

const BYTES_A_COLUMN: usize = 2000;

pub struct Program<'a> {
    model: Model<'a>,
    linear: IntegerLp,
    /// The rows after these are cuts.
    first_rows: usize,
    /// By segment: how much its time weighed in the last solution.
    weights: Vec<f64>,
    is_root: bool,
}

/// Raises the bound by programs with ever more due dates, and returns the last, unless the book is too large for any.
pub fn bound<'a>(shop: &'a Shop<'a>, control: &Control) -> Result<Option<Program<'a>>> {
    // Tightest first, after the last one, which every program needs.
    let dues = shop.orders_by_due().into_iter().map(|order| shop.book.orders[order].due);
    let mut dues =
        dues.zip(due_prefixes(shop)).map(|(due, prefix)| (-prefix.lateness - prefix.setups, due)).collect_vec();
    let latest = dues[dues.len() - 1].1;
    dues.sort_unstable();
    let dues = [latest].into_iter().chain(dues.into_iter().map(|(_, due)| due)).unique().collect_vec();
    let (mut count, mut solved) = (1, None);
    while !control.should_stop() {
        count = if 3 * CUTTING.growth * count > 2 * dues.len() { dues.len() } else { CUTTING.growth * count };
        let model = Model::new(shop, dues[..count].iter().copied().sorted().collect());
        if model.columns() > CUTTING.most_columns.min(control.memory_left() / BYTES_A_COLUMN) {
            break;
        }
        let program = solved.insert(Program::new(model)?);
        program.solve(control.cutoff(), control, |bound| control.raise_bound(bound))?;
        control.log(format!("due-date segments: {count} due dates, {} rows", program.linear.rows.len()));
        if count == dues.len() {
            break;
        }
    }
    Ok(solved)
}

impl<'a> Program<'a> {
    fn new(model: Model<'a>) -> Result<Self> {
        let mut linear = IntegerLp::new(model.ranges(), 1 + model.segments(), model.shop.typical_step())?;
        linear.add_rows(model.rows())?;
        Ok(Self { first_rows: linear.rows.len(), model, linear, weights: Vec::new(), is_root: true })
    }

    /// Branches until the run's schedule, which must exist, is proven or no node can be split.
    pub fn search(mut self, run: &Run<Sequence>) -> Result<()> {
        branch_and_cut::search(&mut self, 0, run, |program, relaxed| {
            if relaxed.support.iter().all(|&(_, value)| fractionality(value) < WHOLE) {
                let mut values = vec![0; program.model.columns()];
                relaxed.support.iter().for_each(|&(column, value)| values[column] = value.round() as usize);
                drop(run.try_offer(program.model.sequence(&values)));
            }
        })
    }

    /// The segments up to the last tight due date go first: cuts in the others cannot raise the bound at once.
    fn violated_cuts(&self, values: &[f64], control: &Control) -> Vec<IntegerRow> {
        let tight = self.weights.iter().filter(|&&weight| weight > 1e-9).count();
        let within = |segments: usize| {
            let mut cuts = self.model.product_cuts(values, segments);
            if cuts.len() < self.model.shop.products() {
                cuts.extend(self.model.set_cuts(values, segments, control));
            }
            cuts
        };
        [tight, self.model.segments()].into_iter().dedup().map(within).find(|cuts| !cuts.is_empty()).unwrap_or_default()
    }

    fn drop_slack_cuts(&mut self, values: &[f64]) -> Result<()> {
        let is_slack = |(index, row): (usize, &IntegerRow)| {
            index >= self.first_rows
                && row.terms.iter().map(|&(it, factor)| factor as f64 * values[it]).sum::<f64>() > 0.2
        };
        let is_slack = self.linear.rows.iter().enumerate().map(is_slack).collect_vec();
        // A few are not worth the solver's fresh start.
        match 5 * is_slack.iter().filter(|&&is_slack| is_slack).count() > is_slack.len() {
            true => self.linear.delete_rows(&is_slack),
            false => Ok(()),
        }
    }
}

impl Relaxation for Program<'_> {
    fn solve(&mut self, limit: Cost, control: &Control, mut raised: impl FnMut(Cost)) -> Result<Option<Relaxed>> {
        let (rounds, least_gain) = CUTTING.tailing_off[usize::from(!std::mem::take(&mut self.is_root))];
        let (least_gain, mut objectives) = (least_gain * self.model.shop.typical_step(), Vec::<f64>::new());
        while !control.should_stop() {
            let status = self.linear.solve(i32::MAX, control);
            if status == LpStatus::Infeasible {
                let nothing = Relaxed { bound: limit, objective: limit as f64, support: Vec::new() };
                return Ok(self.linear.proves_infeasibility().then_some(nothing));
            }
            // The duals of a stopped solve prove a bound too.
            let duals = self.linear.duals();
            let bound = self.linear.bound(&duals).min(limit);
            raised(bound);
            if status != LpStatus::Optimal {
                break;
            }
            let (values, objective, segments) = (self.linear.values(), self.linear.objective(), self.model.segments());
            self.weights = (0..segments).map(|segment| duals[segment..segments].iter().sum()).collect();
            let support = values.iter().copied().enumerate().skip(1 + segments).filter(|it| it.1 > 1e-7).collect_vec();
            let is_whole = support.iter().all(|&(_, value)| fractionality(value) < WHOLE);
            let has_gained = |rounds| objectives.iter().nth_back(rounds).is_none_or(|old| objective > old + least_gain);
            let is_worthwhile = bound < limit && (is_whole || has_gained(rounds - 1));
            let cuts = if is_worthwhile { self.violated_cuts(&values, control) } else { Vec::new() };
            if cuts.is_empty() {
                return Ok(Some(Relaxed { bound, objective, support }));
            }
            // Only after a gain, or the same cuts could come and go for ever.
            if has_gained(0) {
                self.drop_slack_cuts(&values)?;
            }
            self.linear.add_rows(cuts)?;
            objectives.push(objective);
        }
        Ok(None)
    }

    fn probe(&mut self, control: &Control) -> Option<f64> {
        match self.linear.solve(CUTTING.probe_iterations, control) {
            LpStatus::Stopped => None,
            LpStatus::Infeasible => Some(f64::INFINITY),
            // The wrapper calls the limit on iterations a failure.
            LpStatus::Optimal | LpStatus::Failed => Some(self.linear.objective()),
        }
    }

    fn range(&self, column: usize) -> (Cost, Cost) {
        self.linear.ranges[column]
    }

    fn set_range(&mut self, column: usize, range: (Cost, Cost)) -> Result<()> {
        self.linear.set_range(column, range)
    }

    /// Visits and last products in the segments that weigh come first, then all else there, then the other segments.
    fn candidates(&self, mut fractional: Vec<(usize, f64)>) -> Vec<(usize, f64)> {
        let weight = |column: usize| self.weights[self.model.segment_of(column)];
        let class = |&(column, _): &(usize, f64)| (weight(column) <= 1e-9, column >= self.model.arc(0, 0, 0));
        let first = fractional.iter().map(class).min();
        fractional.retain(|candidate| Some(class(candidate)) == first);
        let priority = |&(column, value): &(usize, f64)| weight(column) * fractionality(value);
        fractional.sort_by(|a, b| priority(b).total_cmp(&priority(a)));
        fractional
    }
}
