//! A frozen model: always minimised, with sorted terms. It feeds both solvers and both writers.

use std::fmt;

use smallvec::SmallVec;

/// Above this, a row's coefficients times the solvers' tolerances come near one tick, and their
/// presolve and cuts may remove the optimum.
const LARGEST_TRUSTED_COEFFICIENT: f64 = 5e6;

/// A name such as `x_3_1`. It holds no user text, so every reader takes it.
#[derive(Clone, Debug)]
pub struct Name {
    pub family: &'static str,
    index: SmallVec<[u32; 4]>,
}

impl Name {
    /// `index` counts from 0 and is shown from 1.
    pub fn new(family: &'static str, index: &[usize]) -> Self {
        debug_assert!(
            family.starts_with(|first: char| first.is_ascii_alphabetic() && !matches!(first, 'e' | 'E'))
                && family.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_'),
            "not every LP reader takes the name {family}"
        );
        Self { family, index: index.iter().map(|&part| part as u32).collect() }
    }

    /// The part of the index at `place`, counted from 0.
    pub fn index(&self, place: usize) -> usize {
        self.index[place] as usize
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.family)?;
        self.index.iter().try_for_each(|part| write!(formatter, "_{}", part + 1))
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    pub name: Name,
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
    pub is_integer: bool,
    /// Counted in ticks here, and in the user's time unit in files.
    pub is_time: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    Equal,
    AtLeast,
}

impl Sense {
    /// The least and greatest activity that a row with this sense allows.
    pub fn range(self, right: f64) -> (f64, f64) {
        match self {
            Self::AtMost => (f64::NEG_INFINITY, right),
            Self::Equal => (right, right),
            Self::AtLeast => (right, f64::INFINITY),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub name: Name,
    pub sense: Sense,
    pub right: f64,
    /// Where this row's terms end in the matrix's list.
    end: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub columns: Vec<Column>,
    rows: Vec<Row>,
    terms: Vec<(usize, f64)>,
}

impl Matrix {
    /// Each column may appear once in `terms`; zeros are dropped.
    pub fn add_row(&mut self, name: Name, terms: impl IntoIterator<Item = (usize, f64)>, sense: Sense, right: f64) {
        let start = self.terms.len();
        self.terms.extend(terms.into_iter().filter(|&(_, coefficient)| coefficient != 0.0));
        self.terms[start..].sort_unstable_by_key(|&(column, _)| column);
        self.rows.push(Row { name, sense, right, end: self.terms.len() });
    }

    /// Each row with its `(column, coefficient)` terms.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&Row, &[(usize, f64)])> {
        self.rows.iter().enumerate().map(|(index, row)| {
            let start = index.checked_sub(1).map_or(0, |before| self.rows[before].end);
            (row, &self.terms[start..row.end])
        })
    }

    pub fn row(&self, index: usize) -> &Row {
        &self.rows[index]
    }

    pub fn nonzeros(&self) -> usize {
        self.terms.len()
    }

    /// The transpose: where each column's `(row, coefficient)` terms start, and those terms.
    pub fn by_column(&self) -> (Vec<usize>, Vec<(usize, f64)>) {
        let mut starts = vec![0; self.columns.len() + 1];
        self.terms.iter().for_each(|&(column, _)| starts[column + 1] += 1);
        (1..starts.len()).for_each(|column| starts[column] += starts[column - 1]);
        let (mut next, mut terms) = (starts.clone(), vec![(0, 0.0); self.terms.len()]);
        for (row, (_, row_terms)) in self.rows().enumerate() {
            for &(column, coefficient) in row_terms {
                terms[next[column]] = (row, coefficient);
                next[column] += 1;
            }
        }
        (starts, terms)
    }

    pub fn cost_of(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum()
    }

    /// The name of the first column or row that `values` break, if any.
    pub fn first_broken(&self, values: &[f64]) -> Option<&Name> {
        let outside = |value: f64, (lower, upper): (f64, f64), size: f64| {
            let slack = 1e-6 + 1e-13 * size;
            value < lower - slack || value > upper + slack
        };
        let column = self.columns.iter().zip(values).find(|&(column, &value)| {
            outside(value, (column.lower, column.upper), value.abs()) || (column.is_integer && value.fract() != 0.0)
        });
        column.map(|(column, _)| &column.name).or_else(|| {
            let broken = self.rows().find(|(row, terms)| {
                let products = terms.iter().map(|&(column, coefficient)| coefficient * values[column]);
                outside(products.clone().sum(), row.sense.range(row.right), products.map(f64::abs).sum())
            });
            broken.map(|(row, _)| &row.name)
        })
    }

    pub fn largest_coefficient(&self) -> f64 {
        self.terms.iter().fold(0.0, |largest, (_, coefficient)| coefficient.abs().max(largest))
    }

    /// Whether a solver's word on bounds and infeasibility may be taken for this model.
    pub fn is_well_scaled(&self) -> bool {
        self.largest_coefficient() <= LARGEST_TRUSTED_COEFFICIENT
            && self.columns.iter().all(|column| column.cost.abs() <= 1000.0 * LARGEST_TRUSTED_COEFFICIENT)
    }
}
