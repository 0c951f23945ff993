//! An assertion for the property tests of every decomposition.

use super::generation::{End, Generator, Proof, Tuning};
use super::master::Master;
use super::{Column, Decomposition, Node};
use crate::milp::{Highs, LpStatus};
use crate::run::{Limits, Run};

/// Column generation at the root, with no incumbent, reaches the value of the master over `all` the
/// columns that pricing can make, and no iteration's bound passes that. Returns the value, or `None`
/// if that master has no solution within the layout's ceiling.
pub fn assert_root_equals_full_master<D: Decomposition>(problem: &D, all: Vec<Column<D::Part>>) -> Option<f64> {
    let control = Run::of_plain_costs(Limits::default());
    let mut full = Master::new(problem.layout(), &control).unwrap();
    full.add(all).unwrap();
    let mut matrix = full.to_matrix();
    let scale = matrix.columns.iter().fold(1.0, |scale, column| (column.cost.abs() / 1e6).max(scale));
    matrix.columns.iter_mut().for_each(|column| column.cost /= scale);
    let mut highs = Highs::from_matrix(&matrix, &[]).unwrap();
    let expected = match highs.solve_linear(&control) {
        _ if !full.empty_blocks().is_empty() => f64::INFINITY,
        LpStatus::Optimal => highs.objective() * scale,
        LpStatus::Infeasible => f64::INFINITY,
        status => panic!("the full master ended as {status:?}"),
    };

    let tolerance = 1e-4 + 1e-7 * expected.abs().min(1e18);
    let tuning = Tuning { smoothing: None, patience: None, rounds_up: false };
    let mut generator = Generator::new(problem, &control, tuning).unwrap();
    let (mut proof, mut last) = (Proof::NONE, f64::NEG_INFINITY);
    let end = generator.generate(&Node { decisions: &[], control: &control }, &mut proof, &mut |_, progress| {
        let bound = progress.proof.bound;
        assert!(last <= bound && bound <= expected + tolerance, "{bound} after {last}, for {expected}");
        last = bound;
    });
    if let End::Pruned = end.unwrap() {
        assert!(expected > full.layout.ceiling as f64 - tolerance, "the root was pruned, for {expected}");
        return None;
    }
    // The engine's margin for rounding grows with the dearest columns, which the optimum need not use.
    let margin = 1e-9 * full.layout.ceiling as f64;
    let is_reached = (expected - tolerance - margin..=expected + tolerance).contains(&proof.bound);
    assert!(is_reached, "the root gave {}, for {expected}", proof.bound);
    Some(expected)
}
