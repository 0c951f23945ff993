//! `oven-furnace`: the decomposition of Panahi 2014, sections 6.2 and 6.4.
//!
//! MILP I falls into an oven and a furnace subproblem, linked by its rows (17), (19) and (20). A column is a solution
//! of one subproblem, and branching fixes one of MILP I's binaries.

mod furnace_start;
mod split;
mod subproblem;
mod time_assignment;

use std::sync::{Mutex, MutexGuard, PoisonError};

use self::split::{FURNACES, OVENS, Split};
use self::subproblem::Subproblem;
use self::time_assignment::{Findings, TimeAssignment};
use crate::contract::Method;
use crate::methods::Options;
use crate::methods::branch_and_price::{
    self, Branching, Column, Decomposition, Effort, Layout, Mixture, Node, Priced, Pricing,
};
use crate::milp::Built;
use crate::problems::casting::data::{Foundry, Schedule};
use crate::problems::casting::models::MILP_I;
use crate::run::{Cost, Parameters, Result, Run};

pub const DECOMPOSITION: Method<Foundry> =
    Method::new("oven-furnace", "MILP I split into an oven and a furnace subproblem (Panahi 2014)", solve)
        .with(time_assignment::PARAMETERS);

/// A value this near a whole number counts as one.
const INTEGRAL: f64 = 1e-6;

/// A binary of MILP I, and its value.
type Decision = (usize, f64);

/// The value of each of a subproblem's variables.
type Values = Vec<f64>;

fn solve(foundry: &Foundry, run: &Run<Schedule>, options: &Options) -> Result<()> {
    // Beside the model stand its parts, and a solver's copy for each thread.
    let size = MILP_I.size(foundry);
    size.ensure_fits(DECOMPOSITION.name, size.bytes_to_build() * 2.0 + size.bytes_to_solve(), run)?;
    let Ok(built) = MILP_I.built(foundry, run, &options.parameters) else { return Ok(()) };
    if !built.matrix.is_well_scaled() {
        run.warn("the model's numbers are too far apart for a solver's own bound: pricing rests on LP duals alone");
    }
    branch_and_price::solve(&Stages::new(foundry, &built, &options.parameters), run, options)
}

pub struct Stages<'a> {
    foundry: &'a Foundry,
    built: &'a Built<'a, Schedule>,
    pub split: Split,
    time_assignment: TimeAssignment,
    /// What the quick pricing of each stage found last, and so at the duals of the exact pricing that follows it.
    findings: Mutex<[Findings; 2]>,
    /// The latest solution of the oven subproblem, as a start for the next.
    latest_ovens: Mutex<Option<Values>>,
}

impl<'a> Stages<'a> {
    pub fn new(foundry: &'a Foundry, built: &'a Built<'a, Schedule>, parameters: &Parameters) -> Self {
        let (split, time_assignment) = (Split::new(&built.matrix), TimeAssignment::new(parameters));
        Self { foundry, built, split, time_assignment, findings: Mutex::default(), latest_ovens: Mutex::default() }
    }

    fn price_ovens(&self, subproblem: &Subproblem<'_>, node: &Node<'_, Decision>) -> Priced<Values> {
        let start = locked(&self.latest_ovens).take().filter(|start| subproblem.matrix.first_broken(start).is_none());
        let priced = subproblem.solve(start, &self.time_assignment.plain_rule(node), node.control);
        *locked(&self.latest_ovens) = priced.columns.last().map(|column| column.part.clone());
        priced
    }

    /// Equations (13) to (16): MILP I's variables as means over the master's columns.
    fn original_values(&self, mixture: &Mixture<Values>) -> Vec<f64> {
        let mut values = vec![0.0; self.built.matrix.columns.len()];
        for (column, weight) in &mixture.columns {
            let originals = &self.split.stages[column.block].originals;
            originals.iter().zip(&column.part).for_each(|(&original, value)| values[original] += weight * value);
        }
        values
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Decomposition for Stages<'_> {
    type Schedule = Schedule;
    type Part = Values;
    type Decision = Decision;

    fn layout(&self) -> Layout {
        let objective = self.built.matrix.columns.iter().find(|column| column.cost != 0.0);
        let mut layout = Layout::new(objective.map_or(0, |column| column.upper as Cost));
        for _ in [OVENS, FURNACES] {
            layout.add_block(1..=1);
        }
        for row in &self.split.links {
            layout.add_row(row.name.clone(), &[], row.sense, row.right);
        }
        // A linking row is in units of time, so its dual is of the size of a weight.
        let heaviest = self.foundry.jobs.iter().map(|job| job.weight).max().unwrap_or(0);
        layout.guess_duals(vec![0.0; self.split.links.len()], heaviest.max(1) as f64);
        layout
    }

    fn columns_of(&self, schedule: &Schedule) -> Vec<Column<Values>> {
        let Ok(values) = self.built.start(schedule) else { return Vec::new() };
        let part = |stage: usize| self.split.stages[stage].originals.iter().map(|&original| values[original]).collect();
        *locked(&self.latest_ovens) = Some(part(OVENS));
        [OVENS, FURNACES].map(|stage| self.split.column(stage, part(stage))).into()
    }

    /// The oven stage goes to the solver at once. The furnace stage does only if its heuristic is not enough.
    fn price(&self, pricing: &Pricing<'_>, node: &Node<'_, Decision>) -> Priced<Values> {
        let subproblem = Subproblem::new(&self.split, pricing, node.decisions);
        if pricing.block == FURNACES && pricing.effort == Effort::Exact {
            let rule =
                self.time_assignment.rule(&locked(&self.findings), self.split.right_side(pricing.duals), pricing, node);
            let start = furnace_start::search(self.foundry, &subproblem.matrix, node.control);
            return subproblem.solve(start, &rule, node.control);
        }
        let priced = match pricing.block {
            OVENS => self.price_ovens(&subproblem, node),
            _ => {
                let start = furnace_start::search(self.foundry, &subproblem.matrix, node.control);
                // Without a column yet, the LP gives a first bound long before the solver does.
                let lowest = pricing.threshold.is_infinite().then(|| subproblem.relaxed_bound(node.control)).flatten();
                Priced { reduced_cost_bound: lowest, ..subproblem.unproven(start) }
            }
        };
        locked(&self.findings)[pricing.block] = Findings::of(&priced, pricing);
        priced
    }

    fn admits(&self, column: &Column<Values>, node: &Node<'_, Decision>) -> bool {
        self.split.decisions_in(column.block, node.decisions).all(|(variable, value)| column.part[variable] == value)
    }

    fn schedule(&self, mixture: &Mixture<Values>, _: &Node<'_, Decision>) -> Option<Schedule> {
        let heaviest = |stage| Some((mixture.columns.iter().find(|(column, _)| column.block == stage)?.0.clone(), 1.0));
        let pair = Mixture { columns: vec![heaviest(OVENS)?, heaviest(FURNACES)?], statics: Vec::new() };
        self.built.schedule(&self.original_values(&pair))
    }

    /// On the most fractional binary. A whole mixture is left open only if pricing was cut short: then a binary that
    /// is on is fixed, which gives the children smaller subproblems and more time.
    fn branch(&self, mixture: &Mixture<Values>, node: &Node<'_, Decision>) -> Branching<Decision> {
        let (matrix, values) = (&self.built.matrix, self.original_values(mixture));
        let is_free = |&variable: &usize| {
            matrix.columns[variable].is_integer && node.decisions.iter().all(|&(fixed, _)| fixed != variable)
        };
        let merit = |variable: usize| match (values[variable] - values[variable].round()).abs() {
            distance if distance > INTEGRAL => 1.0 + distance,
            _ => values[variable].round(),
        };
        match (0..values.len()).filter(is_free).min_by(|&a, &b| merit(b).total_cmp(&merit(a))) {
            None => Branching::Exhausted,
            Some(variable) if merit(variable) <= 1.0 && !matrix.is_well_scaled() => Branching::Stuck,
            Some(variable) => {
                let nearest = f64::from(values[variable] >= 0.5);
                Branching::Children(vec![(variable, nearest), (variable, 1.0 - nearest)])
            }
        }
    }
}
