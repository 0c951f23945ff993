//! A bound from row duals that holds however badly the solver did (Neumaier and Shcherbina 2004).

use super::{Matrix, Sense};

impl Matrix {
    /// For any `y` with the rows' signs, `cx ≥ yb + Σ min((c − yA)ⱼ·xⱼ)` over each column's range.
    /// The rounding of this sum is bounded and taken off.
    pub fn certified_bound(&self, duals: &[f64]) -> f64 {
        // Each column's reduced cost, the sum of its terms' sizes, and their number.
        let mut reduced: Vec<(f64, f64, f64)> = self.columns.iter().map(|c| (c.cost, c.cost.abs(), 4.0)).collect();
        let mut total = CompensatedSum::default();
        for ((row, terms), &dual) in self.rows().zip(duals) {
            let dual = match row.sense {
                Sense::AtMost => dual.min(0.0),
                Sense::Equal => dual,
                Sense::AtLeast => dual.max(0.0),
            };
            if dual == 0.0 {
                continue;
            }
            total.add(dual * row.right);
            for &(column, coefficient) in terms {
                let (cost, size, count) = &mut reduced[column];
                *cost -= dual * coefficient;
                *size += (dual * coefficient).abs();
                *count += 1.0;
            }
        }
        for (column, (cost, size, count)) in self.columns.iter().zip(reduced) {
            let error = count * f64::EPSILON * size;
            let at = |x: f64| if x == 0.0 { 0.0 } else { (cost - error * x.signum()) * x };
            total.add(at(column.lower).min(at(column.upper)));
        }
        let bound = total.at_least();
        if bound.is_nan() { f64::NEG_INFINITY } else { bound }
    }
}

/// A sum by Neumaier's method, whose error does not grow with the number of terms.
#[derive(Default)]
struct CompensatedSum {
    sum: f64,
    lost: f64,
    size: f64,
}

impl CompensatedSum {
    fn add(&mut self, term: f64) {
        let sum = self.sum + term;
        self.lost += if self.sum.abs() >= term.abs() { (self.sum - sum) + term } else { (term - sum) + self.sum };
        self.sum = sum;
        self.size += term.abs();
    }

    fn at_least(&self) -> f64 {
        self.sum + self.lost - 8.0 * f64::EPSILON * self.size
    }
}
