//! The Lagrangian bound of a program in whole numbers, worked out in integers from a solver's duals. Nothing in it rests on
//! the solver's tolerances.

use crate::run::Cost;

/// For any duals `y`, `cx ≥ Σ min y·(Ax) + Σ min (c − yA)·x`, with each minimum over its row's or column's range.
#[derive(Clone, Copy)]
pub struct DualBound {
    /// In grains; `None` after an overflow, which leaves no bound.
    total: Option<i128>,
}

impl DualBound {
    /// Duals are rounded to multiples of one over this.
    pub const GRAIN: i128 = 1 << 40;
    pub const ZERO: Self = Self { total: Some(0) };

    /// Counts a row whose sum lies in `range`, and returns the dual that was used, in grains. It is 0 where its sign asks
    /// for a side that the row lacks.
    pub fn add_row(&mut self, dual: f64, (least, most): (Option<Cost>, Option<Cost>)) -> i128 {
        // So limited, a million of them still add up.
        let dual = (dual.clamp(-1e20, 1e20) * Self::GRAIN as f64) as i128;
        let Some(side) = (if dual > 0 { least } else { most }) else { return 0 };
        self.add_column(Some(dual), (side, side));
        dual
    }

    /// Counts a column with this reduced cost in grains, or `None` if that overflowed.
    pub fn add_column(&mut self, reduced: Option<i128>, (lower, upper): (Cost, Cost)) {
        let least = reduced.and_then(|cost| cost.checked_mul(if cost > 0 { lower } else { upper }.into()));
        self.total = self.total.zip(least).and_then(|(total, least)| total.checked_add(least));
    }

    /// Rounded up, since the objective is whole; `Cost::MIN` if there is no bound.
    pub fn value(self) -> Cost {
        let rounded = self.total.and_then(i128::checked_neg).map(|negated| -negated.div_euclid(Self::GRAIN));
        rounded.map_or(Cost::MIN, |value| value.clamp(Cost::MIN.into(), Cost::MAX.into()) as Cost)
    }
}
