//! The free MPS format, which has no limit on digits.

use std::io::{self, Write};

use super::{Export, scaled};
use crate::milp::Sense;

pub fn write(export: &Export<'_>, out: &mut dyn Write) -> io::Result<()> {
    let matrix = export.matrix;
    export.write_comments('*', out)?;
    // CBC reads free format only if told so here.
    writeln!(out, "NAME lotwise FREE\nROWS\n N objective")?;
    for (row, _) in matrix.rows() {
        let sense = match row.sense {
            Sense::AtMost => 'L',
            Sense::Equal => 'E',
            Sense::AtLeast => 'G',
        };
        writeln!(out, " {sense} {}", row.name)?;
    }

    writeln!(out, "COLUMNS")?;
    let row_units: Vec<_> = matrix.rows().map(|(_, terms)| export.row_unit(terms)).collect();
    let (starts, terms) = matrix.by_column();
    let mut in_integers = false;
    for (index, column) in matrix.columns.iter().enumerate() {
        if column.is_integer != in_integers {
            in_integers = column.is_integer;
            write_marker(out, in_integers)?;
        }
        let terms = &terms[starts[index]..starts[index + 1]];
        if column.cost != 0.0 || terms.is_empty() {
            writeln!(out, " {} objective {}", column.name, export.cost(column))?;
        }
        for &(row, coefficient) in terms {
            let coefficient = export.coefficient(row_units[row], index, coefficient);
            writeln!(out, " {} {} {coefficient}", column.name, matrix.row(row).name)?;
        }
    }
    if in_integers {
        write_marker(out, false)?;
    }

    writeln!(out, "RHS")?;
    for ((row, _), unit) in matrix.rows().zip(row_units).filter(|((row, _), _)| row.right != 0.0) {
        writeln!(out, " right {} {}", row.name, scaled(row.right, unit))?;
    }

    // An integer without an upper bound would be read as a binary.
    writeln!(out, "BOUNDS")?;
    for column in &matrix.columns {
        let ((lower, upper), name) = (export.range(column), &column.name);
        if lower == upper {
            writeln!(out, " FX bound {name} {lower}")?;
            continue;
        }
        match column.lower {
            0.0 => {}
            f64::NEG_INFINITY => writeln!(out, " MI bound {name}")?,
            _ => writeln!(out, " LO bound {name} {lower}")?,
        }
        match column.upper {
            f64::INFINITY => writeln!(out, " PL bound {name}")?,
            _ => writeln!(out, " UP bound {name} {upper}")?,
        }
    }
    writeln!(out, "ENDATA")
}

fn write_marker(out: &mut dyn Write, opens: bool) -> io::Result<()> {
    writeln!(out, " marker 'MARKER' '{}'", if opens { "INTORG" } else { "INTEND" })
}
