//! The CPLEX LP format, in the subset on which all readers agree.

use std::io::{self, Write};

use itertools::Itertools;

use super::{Export, scaled};
use crate::milp::{Matrix, Name, Sense};

const LINE_WIDTH: usize = 100;

pub fn write(export: &Export<'_>, out: &mut dyn Write) -> io::Result<()> {
    let columns = &export.matrix.columns;
    export.write_comments('\\', out)?;

    let costs = in_objective(export.matrix).into_iter().map(|column| &columns[column]);
    writeln!(out, "Minimize")?;
    write_sum(export, out, "objective", costs.map(|column| (export.cost(column), &column.name)))?;

    writeln!(out, "\nSubject To")?;
    for (row, terms) in export.matrix.rows() {
        let unit = export.row_unit(terms);
        let terms = terms.iter().map(|&(column, a)| (export.coefficient(unit, column, a), &columns[column].name));
        write_sum(export, out, &row.name.to_string(), terms)?;
        let sense = match row.sense {
            Sense::AtMost => "<=",
            Sense::Equal => "=",
            Sense::AtLeast => ">=",
        };
        writeln!(out, " {sense} {}", scaled(row.right, unit))?;
    }
    if export.matrix.rows().len() == 0 {
        // GLPK rejects a file without rows.
        write_sum(export, out, "nothing", std::iter::empty())?;
        writeln!(out, " = 0")?;
    }

    writeln!(out, "Bounds")?;
    for column in columns {
        let (lower, upper) = export.range(column);
        match (column.lower.is_finite(), column.upper.is_finite()) {
            _ if lower == upper => writeln!(out, " {} = {lower}", column.name)?,
            (true, true) => writeln!(out, " {lower} <= {} <= {upper}", column.name)?,
            (true, false) => writeln!(out, " {} >= {lower}", column.name)?,
            (false, true) => writeln!(out, " -inf <= {} <= {upper}", column.name)?,
            (false, false) => writeln!(out, " {} free", column.name)?,
        }
    }
    if columns.iter().any(|column| column.is_integer) {
        writeln!(out, "Generals")?;
        write_wrapped(out, columns.iter().filter(|column| column.is_integer).map(|column| column.name.to_string()))?;
        writeln!(out)?;
    }
    writeln!(out, "End")
}

/// The columns with a cost, and those in no row: CBC knows only the columns that the objective or a row names.
fn in_objective(matrix: &Matrix) -> Vec<usize> {
    let mut in_a_row = vec![false; matrix.columns.len()];
    matrix.rows().flat_map(|(_, terms)| terms).for_each(|&(column, _)| in_a_row[column] = true);
    (0..in_a_row.len()).filter(|&column| matrix.columns[column].cost != 0.0 || !in_a_row[column]).collect()
}

pub fn column_order(matrix: &Matrix) -> Vec<usize> {
    let rows = matrix.rows().map(|(_, terms)| terms.iter().map(|&(column, _)| column).collect());
    let sums = std::iter::once(in_objective(matrix)).chain(rows);
    sums.flat_map(|columns: Vec<usize>| if columns.is_empty() { vec![0] } else { columns }).unique().collect()
}

/// Writes `label: terms`. GLPK needs `0 x` in place of an empty sum.
fn write_sum<'a>(
    export: &Export<'a>,
    out: &mut dyn Write,
    label: &str,
    terms: impl Iterator<Item = (String, &'a Name)>,
) -> io::Result<()> {
    let mut terms = terms.peekable();
    let filler = terms.peek().is_none().then(|| ("0".to_owned(), &export.matrix.columns[0].name));
    let words = terms.chain(filler).map(|(coefficient, name)| {
        let (sign, size) = coefficient.strip_prefix('-').map_or(('+', &*coefficient), |size| ('-', size));
        if size == "1" { format!("{sign} {name}") } else { format!("{sign} {size} {name}") }
    });
    write_wrapped(out, std::iter::once(format!("{label}:")).chain(words))
}

fn write_wrapped(out: &mut dyn Write, words: impl Iterator<Item = String>) -> io::Result<()> {
    let mut width = 0;
    for word in words {
        if width > 0 && width + word.len() > LINE_WIDTH {
            write!(out, "\n  ")?;
            width = 2;
        }
        write!(out, " {word}")?;
        width += word.len() + 1;
    }
    Ok(())
}
