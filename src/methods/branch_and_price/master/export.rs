//! The master as a matrix, for a file.

use super::Master;
use crate::milp::{self, Matrix, Name, Sense};

impl<P> Master<P> {
    /// The root's master over every column that is still known, without the artificial ones.
    pub fn to_matrix(&self) -> Matrix {
        let mut matrix = Matrix::default();
        let statics = self.layout.matrix.columns.iter().zip(&self.root_ranges);
        matrix.columns.extend(statics.map(|(column, &(lower, upper))| milp::Column { lower, upper, ..column.clone() }));
        let mut rows: Vec<_> = self.layout.matrix.rows().map(|(_, terms)| terms.to_vec()).collect();
        let mut blocks = vec![Vec::new(); self.layout.blocks.len()];
        for column in self.active.iter().map(|active| &active.column).chain(&self.pool) {
            let index = matrix.columns.len();
            matrix.columns.push(milp::Column {
                name: Name::new("lambda", &[column.block, blocks[column.block].len()]),
                lower: 0.0,
                upper: *self.layout.blocks[column.block].end() as f64,
                cost: column.cost,
                is_integer: false,
                is_time: false,
            });
            blocks[column.block].push((index, 1.0));
            column.terms.iter().for_each(|&(row, coefficient)| rows[row].push((index, coefficient)));
        }
        for ((row, _), terms) in self.layout.matrix.rows().zip(rows) {
            matrix.add_row(row.name.clone(), terms, row.sense, row.right);
        }
        for (block, (count, terms)) in self.layout.blocks.iter().zip(blocks).enumerate() {
            let (least, most) = (*count.start() as f64, *count.end() as f64);
            if 0.0 < least && least < most {
                matrix.add_row(Name::new("block_least", &[block]), terms.clone(), Sense::AtLeast, least);
            }
            let sense = if least == most { Sense::Equal } else { Sense::AtMost };
            matrix.add_row(Name::new("block", &[block]), terms, sense, most);
        }
        matrix
    }
}
