//! One way to ask either solver, and the rules for what of its answer is believed.

use std::str::FromStr;

use super::{Finding, Highs, LpStatus, Matrix, Request, Solved};
use crate::run::{Control, Error, Result, unknown_name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solver {
    #[default]
    Highs,
    #[cfg(feature = "cbc")]
    Cbc,
}

impl Solver {
    pub const ALL: &[Self] = &[
        Self::Highs,
        #[cfg(feature = "cbc")]
        Self::Cbc,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            #[cfg(feature = "cbc")]
            Self::Cbc => "cbc",
        }
    }

    /// Solves `matrix` within the time of `control`, and tells `found` of each solution and bound,
    /// the last ones included. A badly scaled MILP gives solutions but no bound.
    pub fn solve(
        self,
        matrix: &Matrix,
        request: Request<'_>,
        control: &Control,
        found: &mut dyn FnMut(Finding<'_>),
    ) -> Result<Solved> {
        if control.should_stop() {
            return Ok(Solved::default());
        }
        let marks: Vec<bool> = matrix.columns.iter().map(|column| column.is_integer).collect();
        let integers = request.integers.unwrap_or(&marks);
        let is_trusted = matrix.is_well_scaled();
        let believe = |bound: f64| match bound {
            _ if !is_trusted || bound.is_nan() || bound == f64::NEG_INFINITY => None,
            f64::INFINITY => Some(bound),
            _ => Some(bound - 0.25 - 1e-10 * bound.abs()),
        };
        let doubt = |solved: Solved| Solved { bound: solved.bound.and_then(believe), ..solved };
        let solved = match self {
            Self::Highs if !integers.contains(&true) => solve_relaxation(matrix, control)?.0,
            Self::Highs => {
                let mut relay = |finding: Finding<'_>| match finding {
                    Finding::Bound(bound) => believe(bound).into_iter().for_each(|bound| found(Finding::Bound(bound))),
                    solution @ Finding::Solution(_) => found(solution),
                };
                doubt(solve_integer(matrix, integers, request, control, &mut relay)?)
            }
            #[cfg(feature = "cbc")]
            Self::Cbc => doubt(super::cbc::solve(matrix, integers, request, control)),
        };
        if let Some(values) = &solved.values {
            found(Finding::Solution(values));
        }
        if let Some(bound) = solved.bound {
            found(Finding::Bound(bound));
        }
        Ok(solved)
    }
}

/// From a start, HiGHS now and then says "optimal" with its bound far below its solution. That is no
/// proof, so the model is then solved again without the start.
fn solve_integer(
    matrix: &Matrix,
    integers: &[bool],
    request: Request<'_>,
    control: &Control,
    found: &mut dyn FnMut(Finding<'_>),
) -> Result<Solved> {
    let solved = Highs::from_matrix(matrix, integers)?.solve_integer(matrix, request, control, found)?;
    let cost = solved.values.as_ref().map(|values| matrix.cost_of(values));
    let is_open = cost.zip(solved.bound).is_some_and(|(cost, bound)| bound < cost - 1.0 - 1e-9 * cost.abs());
    if !(solved.is_finished && is_open && request.start.is_some()) {
        return Ok(solved);
    }
    let cold = Request { start: None, ..request };
    let again = Highs::from_matrix(matrix, integers)?.solve_integer(matrix, cold, control, found)?;
    Ok(if again.is_finished {
        Solved { start_accepted: solved.start_accepted, ..again }
    } else {
        Solved { is_finished: false, ..solved }
    })
}

/// Also returns the row duals. The bound comes from them, so it holds for any scaling, and for an interrupted solve too.
pub fn solve_relaxation(matrix: &Matrix, control: &Control) -> Result<(Solved, Vec<f64>)> {
    let mut highs = Highs::from_matrix(matrix, &[])?;
    let (status, duals) = (highs.solve_linear(control), highs.duals());
    let bound = match status {
        LpStatus::Infeasible if matrix.is_well_scaled() => f64::INFINITY,
        _ => matrix.certified_bound(&duals).max(matrix.certified_bound(&[])),
    };
    let solved = Solved {
        values: (status == LpStatus::Optimal).then(|| highs.values()),
        bound: Some(bound).filter(|&bound| bound > f64::NEG_INFINITY),
        is_finished: status != LpStatus::Stopped,
        ..Solved::default()
    };
    Ok((solved, duals))
}

impl FromStr for Solver {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ALL.iter().find(|solver| solver.name() == name) {
            Some(&solver) => Ok(solver),
            None if name == "cbc" => Err(Error::input(
                "this lotwise was built without CBC. Use the solver `highs`, or install CBC's library (on Debian, \
                 coinor-libcbc-dev) and build lotwise from its source: with `cargo install --path .`, or for Python \
                 with `pip install . --config-settings build-args=--features=cbc`",
            )),
            None => Err(unknown_name("solver", name, Self::ALL.iter().map(|solver| solver.name()))),
        }
    }
}
