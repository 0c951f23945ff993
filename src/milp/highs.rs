//! HiGHS through its C interface, for bounds, duals, callbacks and hot restarts.
//!
//! Every `unsafe` call passes the live pointer of the owned model, and arrays whose lengths are the
//! counts passed beside them or the model's own.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr::{null, null_mut};

use highs_sys::{self as sys, HighsInt};

use super::request::{ABSOLUTE_GAP, integrality_tolerance};
use super::{Finding, Matrix, Request, Solved};
use crate::run::{Control, Error, Result};

const SIMPLEX_INTERRUPT: c_int = 1;
const IPM_INTERRUPT: c_int = 2;
const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;

/// How a linear solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    Infeasible,
    /// A limit was reached.
    Stopped,
    /// Unbounded, or numerical trouble.
    Failed,
}

/// A minimised model that can grow between solves, and keeps its basis. It stays on one thread.
pub struct Highs {
    model: highs::Model,
}

impl Highs {
    /// An empty linear program. It has no presolve, which loses the duals of a solve that is stopped, and the ray of one
    /// that is infeasible.
    pub fn linear() -> Self {
        let mut highs = Self::new();
        highs.set_option("presolve", "off");
        highs
    }

    fn new() -> Self {
        let mut model = highs::ColProblem::new().optimise(highs::Sense::Minimise);
        model.make_quiet();
        // Coefficients may be as large as costs; HiGHS refuses those above 1e15 by default.
        model.set_option("large_matrix_value", 1e20);
        Self { model }
    }

    /// The model of `matrix`, with the columns marked in `integers` as integers. Without any it is [`Self::linear`].
    pub fn from_matrix(matrix: &Matrix, integers: &[bool]) -> Result<Self> {
        let mut highs = if integers.contains(&true) { Self::new() } else { Self::linear() };
        highs.add_columns(matrix.columns.iter().map(|c| (c.cost, (c.lower, c.upper), &[][..])))?;
        highs.add_rows(matrix.rows().map(|(row, terms)| (row.sense.range(row.right), terms)))?;
        if integers.contains(&true) {
            assert_eq!(integers.len(), matrix.columns.len());
            let kinds: Vec<HighsInt> = integers.iter().map(|&is_integer| is_integer.into()).collect();
            let last = kinds.len() as HighsInt - 1;
            accepted(unsafe { sys::Highs_changeColsIntegralityByRange(highs.pointer(), 0, last, kinds.as_ptr()) })?;
        }
        Ok(highs)
    }

    /// Appends columns, each as its cost, range and `(row, coefficient)` terms.
    pub fn add_columns<'a>(
        &mut self,
        columns: impl IntoIterator<Item = (f64, (f64, f64), &'a [(usize, f64)])>,
    ) -> Result<()> {
        let mut costs = Vec::new();
        let new = Packed::new(columns.into_iter().map(|(cost, range, terms)| {
            costs.push(cost);
            (range, terms)
        }));
        accepted(unsafe {
            sys::Highs_addCols(
                self.pointer(),
                costs.len() as HighsInt,
                costs.as_ptr(),
                new.lower.as_ptr(),
                new.upper.as_ptr(),
                new.indices.len() as HighsInt,
                new.starts.as_ptr(),
                new.indices.as_ptr(),
                new.coefficients.as_ptr(),
            )
        })
    }

    /// Appends rows, each as its range and `(column, coefficient)` terms.
    pub fn add_rows<'a>(&mut self, rows: impl IntoIterator<Item = ((f64, f64), &'a [(usize, f64)])>) -> Result<()> {
        let new = Packed::new(rows);
        accepted(unsafe {
            sys::Highs_addRows(
                self.pointer(),
                new.lower.len() as HighsInt,
                new.lower.as_ptr(),
                new.upper.as_ptr(),
                new.indices.len() as HighsInt,
                new.starts.as_ptr(),
                new.indices.as_ptr(),
                new.coefficients.as_ptr(),
            )
        })
    }

    pub fn set_column_range(&mut self, column: usize, (lower, upper): (f64, f64)) -> Result<()> {
        accepted(unsafe { sys::Highs_changeColBounds(self.pointer(), column as HighsInt, lower, upper) })
    }

    /// Sets the cost of every column.
    pub fn set_costs(&mut self, costs: &[f64]) -> Result<()> {
        assert_eq!(costs.len(), self.model.num_cols());
        let last = costs.len() as HighsInt - 1;
        accepted(unsafe { sys::Highs_changeColsCostByRange(self.pointer(), 0, last, costs.as_ptr()) })
    }

    /// Deletes the chosen rows; the others keep their order.
    pub fn delete_rows(&mut self, is_chosen: impl Fn(usize) -> bool) -> Result<()> {
        let mut mask: Vec<HighsInt> = (0..self.model.num_rows()).map(|row| is_chosen(row).into()).collect();
        accepted(unsafe { sys::Highs_deleteRowsByMask(self.pointer(), mask.as_mut_ptr()) })
    }

    /// Deletes the chosen columns; the others keep their order.
    pub fn delete_columns(&mut self, is_chosen: impl Fn(usize) -> bool) -> Result<()> {
        let mut mask: Vec<HighsInt> = (0..self.model.num_cols()).map(|column| is_chosen(column).into()).collect();
        accepted(unsafe { sys::Highs_deleteColsByMask(self.pointer(), mask.as_mut_ptr()) })
    }

    /// Sets one of HiGHS's own options; a wrong name or type is a fault of ours, and panics.
    pub fn set_option(&mut self, name: &str, value: impl highs::HighsOptionValue) {
        self.model.set_option(name, value);
    }

    /// Solves the model as a linear program, from the last basis if there is one.
    pub fn solve_linear(&mut self, control: &Control) -> LpStatus {
        match self.run(control, 1, &[SIMPLEX_INTERRUPT, IPM_INTERRUPT], &mut |_| {}) {
            sys::MODEL_STATUS_OPTIMAL | sys::MODEL_STATUS_MODEL_EMPTY => LpStatus::Optimal,
            sys::MODEL_STATUS_INFEASIBLE => LpStatus::Infeasible,
            sys::MODEL_STATUS_REACHED_TIME_LIMIT | sys::MODEL_STATUS_REACHED_INTERRUPT => LpStatus::Stopped,
            _ => LpStatus::Failed,
        }
    }

    /// After a linear solve that failed: starts afresh with presolve, and then with the interior-point method.
    pub fn solve_linear_again(&mut self, control: &Control) -> Result<LpStatus> {
        let mut status = LpStatus::Failed;
        for (option, other, usual) in [("presolve", "on", "off"), ("solver", "ipm", "simplex")] {
            if matches!(status, LpStatus::Failed | LpStatus::Infeasible) {
                accepted(unsafe { sys::Highs_clearSolver(self.pointer()) })?;
                self.set_option(option, other);
                status = self.solve_linear(control);
                self.set_option(option, usual);
            }
        }
        Ok(status)
    }

    /// Solves the model, which is that of `matrix`, as a MILP. Bounds are as HiGHS gives them.
    pub(super) fn solve_integer(
        &mut self,
        matrix: &Matrix,
        request: Request<'_>,
        control: &Control,
        found: &mut dyn FnMut(Finding<'_>),
    ) -> Result<Solved> {
        self.set_option("mip_rel_gap", 0.0);
        self.set_option("mip_abs_gap", ABSOLUTE_GAP);
        self.set_option("mip_feasibility_tolerance", integrality_tolerance(matrix));
        self.set_option("random_seed", (control.seed() % 1_000_000_000) as i32);
        request.highs_options.iter().for_each(|&(name, value)| self.set_option(name, value));
        if let Some(nodes) = request.node_limit {
            self.set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX));
        }
        if let Some(start) = request.start {
            assert_eq!(start.len(), self.model.num_cols());
            accepted(unsafe { sys::Highs_setSolution(self.pointer(), start.as_ptr(), null(), null(), null()) })?;
        }
        // An accepted start is the first incumbent, unless presolve alone does better.
        let mut first_cost = None;
        let mut relay = |finding: Finding<'_>| {
            if let Finding::Solution(values) = finding {
                first_cost.get_or_insert_with(|| matrix.cost_of(values));
            }
            found(finding);
        };
        let threads = if request.use_all_threads { control.threads() } else { 1 };
        let status = self.run(control, threads, &[IMPROVING_SOLUTION, MIP_INTERRUPT], &mut relay);

        let (mut solution_status, mut bound, mut nodes) = (sys::SOLUTION_STATUS_NONE, f64::NEG_INFINITY, 0);
        unsafe {
            sys::Highs_getIntInfoValue(self.pointer(), c"primal_solution_status".as_ptr(), &raw mut solution_status);
            sys::Highs_getDoubleInfoValue(self.pointer(), c"mip_dual_bound".as_ptr(), &raw mut bound);
            sys::Highs_getInt64InfoValue(self.pointer(), c"mip_node_count".as_ptr(), &raw mut nodes);
        }
        let values = (solution_status == sys::SOLUTION_STATUS_FEASIBLE).then(|| self.values());
        let first_cost = first_cost.or(values.as_ref().map(|values| matrix.cost_of(values)));
        let (bound, is_finished) = match status {
            sys::MODEL_STATUS_OPTIMAL => (Some(bound), true),
            // Columns are bounded, so both mean infeasible.
            sys::MODEL_STATUS_INFEASIBLE | sys::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => {
                (request.start.is_none().then_some(f64::INFINITY), true)
            }
            sys::MODEL_STATUS_REACHED_TIME_LIMIT
            | sys::MODEL_STATUS_REACHED_INTERRUPT
            | sys::MODEL_STATUS_REACHED_SOLUTION_LIMIT => (Some(bound).filter(|bound| bound.is_finite()), false),
            _ => (None, false),
        };
        let start_cost = request.start.map(|start| matrix.cost_of(start));
        let start_accepted = first_cost.zip(start_cost).is_some_and(|(first, start)| first <= start + ABSOLUTE_GAP);
        Ok(Solved { values, bound, is_finished, start_accepted, nodes: u64::try_from(nodes).ok() })
    }

    pub fn objective(&self) -> f64 {
        unsafe { sys::Highs_getObjectiveValue(self.model.as_ptr()) }
    }

    /// The last solve's column values. Read them before changing the model.
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.model.num_cols()];
        unsafe { sys::Highs_getSolution(self.model.as_ptr(), values.as_mut_ptr(), null_mut(), null_mut(), null_mut()) };
        values
    }

    /// The last solve's row duals: not negative for `≥` rows, not positive for `≤`. The reduced cost
    /// of a column is `c − yA`.
    pub fn duals(&self) -> Vec<f64> {
        let mut duals = vec![0.0; self.model.num_rows()];
        unsafe { sys::Highs_getSolution(self.model.as_ptr(), null_mut(), null_mut(), null_mut(), duals.as_mut_ptr()) };
        duals
    }

    /// After an infeasible solve without presolve: row multipliers, up to their sign, that prove it.
    pub fn dual_ray(&mut self) -> Option<Vec<f64>> {
        let (mut ray, mut exists) = (vec![0.0; self.model.num_rows()], 0);
        let status = unsafe { sys::Highs_getDualRay(self.pointer(), &raw mut exists, ray.as_mut_ptr()) };
        (status != sys::STATUS_ERROR && exists != 0).then_some(ray)
    }

    fn pointer(&mut self) -> *mut c_void {
        self.model.as_mut_ptr()
    }

    /// Runs HiGHS with the callbacks `kinds` on, and returns the model's status.
    fn run(
        &mut self,
        control: &Control,
        threads: usize,
        kinds: &[c_int],
        found: &mut dyn FnMut(Finding<'_>),
    ) -> HighsInt {
        thread_local!(static SCHEDULER_THREADS: Cell<usize> = const { Cell::new(0) });
        // Each calling thread has a scheduler, which refuses another thread count until it is reset.
        if ![0, threads].contains(&SCHEDULER_THREADS.replace(threads)) {
            unsafe { sys::Highs_resetThreadScheduler(1) };
        }
        self.set_option("threads", threads as i32);
        self.set_option("time_limit", control.time_left().as_secs_f64().max(1e-3));
        let mut listener = Listener { control, found, last_bound: f64::NEG_INFINITY, panic: None };
        let pointer = self.pointer();
        // The listener outlives the run, and the callback is taken off before it goes.
        unsafe {
            // The time limit counts all earlier LP solves too.
            sys::Highs_zeroAllClocks(pointer);
            sys::Highs_setCallback(pointer, Some(callback), (&raw mut listener).cast());
            for &kind in kinds {
                sys::Highs_startCallback(pointer, kind);
            }
            sys::Highs_run(pointer);
            for &kind in kinds {
                sys::Highs_stopCallback(pointer, kind);
            }
        }
        if let Some(panic) = listener.panic {
            resume_unwind(panic);
        }
        unsafe { sys::Highs_getModelStatus(pointer) }
    }
}

fn accepted(status: HighsInt) -> Result<()> {
    if status == sys::STATUS_ERROR { Err(Error::internal("HiGHS refused the model")) } else { Ok(()) }
}

/// Rows or columns in the compressed form of the C interface.
#[derive(Default)]
struct Packed {
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<HighsInt>,
    indices: Vec<HighsInt>,
    coefficients: Vec<f64>,
}

impl Packed {
    fn new<'a>(lines: impl IntoIterator<Item = ((f64, f64), &'a [(usize, f64)])>) -> Self {
        let mut packed = Self::default();
        for ((lower, upper), terms) in lines {
            packed.lower.push(lower);
            packed.upper.push(upper);
            packed.starts.push(packed.indices.len() as HighsInt);
            packed.indices.extend(terms.iter().map(|&(index, _)| index as HighsInt));
            packed.coefficients.extend(terms.iter().map(|&(_, coefficient)| coefficient));
        }
        packed
    }
}

struct Listener<'a> {
    control: &'a Control,
    found: &'a mut dyn FnMut(Finding<'_>),
    last_bound: f64,
    /// A panic must not cross the C++ frames; it waits here.
    panic: Option<Box<dyn Any + Send>>,
}

unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    output: *const sys::HighsCallbackDataOut,
    input: *mut sys::HighsCallbackDataIn,
    listener: *mut c_void,
) {
    let (listener, output) = unsafe { (&mut *listener.cast::<Listener<'_>>(), &*output) };
    let listened = catch_unwind(AssertUnwindSafe(|| {
        if kind == IMPROVING_SOLUTION && !output.mip_solution.is_null() {
            let values = unsafe { std::slice::from_raw_parts(output.mip_solution, output.mip_solution_size as usize) };
            (listener.found)(Finding::Solution(values));
        }
        if kind == MIP_INTERRUPT && output.mip_dual_bound.is_finite() && output.mip_dual_bound > listener.last_bound {
            listener.last_bound = output.mip_dual_bound;
            (listener.found)(Finding::Bound(output.mip_dual_bound));
        }
    }));
    if let Err(panic) = listened {
        listener.panic = Some(panic);
    }
    if kind != IMPROVING_SOLUTION && !input.is_null() {
        unsafe { (*input).user_interrupt = (listener.panic.is_some() || listener.control.should_stop()).into() };
    }
}
