//! Totals that look like data: subtotals among order lines, and the margins of a grid.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::columns::hints_at_a_total;
use super::reader::{Reader, listed};
use super::selection::Line;
use super::table::{Cell, Numbers, Row};
use crate::run::Number;

/// Whether `label` heads the last row or column of the grid under `header`, and that is a pivot table's margin. pandas
/// calls both `All`. Under another name they share it, and the last row adds up the last column.
pub fn is_margin(header: Row<'_>, label: Cell<'_>) -> bool {
    let (Some(bottom), right) = (header.below().next_back(), header.cell(header.width() - 1)) else { return false };
    let is_last =
        if label.row.index == header.index { label.column == right.column } else { label.row.index == bottom.index };
    let amount = |cell: Cell<'_>| cell.text.parse::<f64>().unwrap_or(0.0);
    let adds_up = || {
        let (corner, sum) = (amount(bottom.cell(right.column)), right.below().map(amount).sum::<f64>());
        corner > 0.0 && (sum - 2.0 * corner).abs() <= 1e-9 * corner
    };
    let is_shared = bottom.first().text == right.text && !right.text.contains(char::is_numeric);
    is_last && (label.text == "All" || (is_shared && label.text == right.text && adds_up()))
}

impl Reader<'_> {
    /// Drops each line whose product is empty or like `Subtotal`, and whose quantity is the sum of the lines above it: of
    /// its order, since the last subtotal, or of all. Other products with such a name are pointed out.
    pub fn settle_subtotals<'t>(
        &mut self,
        header: Row<'t>,
        lines: &mut Vec<Line<'t>>,
        (product, quantity): (usize, Option<usize>),
        numbers: &Numbers<'_>,
    ) {
        let mut labels: FxHashSet<&str> = lines.iter().map(|line| line.row.spanning(product).text).collect();
        labels.retain(|label| label.is_empty() || hints_at_a_total(label));
        if labels.is_empty() {
            return;
        }
        let is_labelled = |line: &Line<'t>| labels.contains(line.row.spanning(product).text);
        let (mut sums, mut lead, mut dropped) = ([None::<Number>; 3], usize::MAX, Vec::new());
        lines.retain(|line| {
            let amount = quantity.and_then(|column| numbers.read(line.row.cell(column), "quantity").ok());
            let Some(amount) = amount else { return true };
            if std::mem::replace(&mut lead, line.lead.index) != lead {
                sums[0] = None;
            }
            let is_subtotal = is_labelled(line) && sums.contains(&Some(amount));
            if is_subtotal {
                dropped.push(line.row);
                sums[1] = None;
            } else {
                sums = sums.map(|sum| sum.unwrap_or_default().checked_add(amount));
            }
            !is_subtotal
        });
        if !dropped.is_empty() {
            self.warn(header, format_args!("left out the totals in {}", listed(dropped.into_iter().map(Row::place))));
        }
        // The first column has been looked at with the table's body.
        let kept = lines.iter().filter(|line| is_labelled(line) && line.row.first().column != product);
        self.warn_of_totals(header, kept.map(|line| line.row.spanning(product)).unique_by(|label| label.text));
    }
}
