//! Orders in long form: a row for each order, product and quantity.

use itertools::Itertools;

use super::book::Book;
use super::columns::{DUE, FROZEN, ORDER, PRODUCT, QUANTITY};
use super::order_fields::{Field, ORDER_FIELDS};
use super::products::ProductColumns;
use super::reader::{Reader, listed};
use super::selection::Line;
use super::survey::Meaning;
use super::table::Row;
use crate::run::{Number, Result};

pub fn read(reader: &mut Reader<'_>, header: Row<'_>, book: &mut Book) -> Result<()> {
    let (order, product) = (reader.required(header, ORDER)?, reader.required(header, PRODUCT)?);
    if order == product {
        return Err(header.error("one column cannot be both the order and the product"));
    }
    let (of_products, fields) = (ProductColumns::new(reader, header)?, field_columns(reader, header, book)?);
    let frozen = reader.column(header, FROZEN)?;
    let field_columns = fields.iter().map(|&(column, _)| column).chain(frozen);
    let mut used: Vec<usize> = of_products.all().chain(field_columns.clone()).chain([order, product]).collect();
    // Each row is one unit only if no other column could be the quantity.
    let has_quantity = reader.has(header, QUANTITY) || reader.has_other_columns(header, &used);
    let quantity =
        (has_quantity && !reader.is_declined(QUANTITY)).then(|| reader.required(header, QUANTITY)).transpose()?;
    if quantity.is_none() && !reader.is_declined(QUANTITY) {
        reader.warn(header, "there is no quantity column, so each row counts as one unit");
    }
    used.extend(quantity);
    let chosen: Vec<_> =
        [ORDER, PRODUCT, QUANTITY].into_iter().zip([order, product].into_iter().chain(quantity)).collect();
    reader.warn_of_fallbacks(header, &chosen, &used);
    [order, product].into_iter().for_each(|column| reader.warn_of_shortened_ids(header.cell(column)));
    if let Some(column) = quantity {
        reader.settle_factor(header.cell(column))?;
        reader.warn_of_times_of_lines(header);
    }
    let numbers = reader.numbers(header, of_products.times().chain(field_columns).chain(quantity));

    let rows =
        reader.body_with_hidden_rows(header, |row| row.cell(order).is_empty() || row.cell(product).is_empty())?;
    let mut lines = with_their_leads(reader, header, rows, order, [Some(product), quantity]);
    reader.settle_subtotals(header, &mut lines, (product, quantity), &numbers);
    reader.settle_hidden_rows(header, &mut lines, |line| line.row)?;
    let lines = reader.select(header, lines, &used)?;
    reader.warn_of_mixed_measures(header, lines.iter().map(|line| line.row), product);
    reader.warn_of_placeholders(header, lines.iter().flat_map(|line| [line.row.cell(order), line.row.cell(product)]));
    quantity.into_iter().for_each(|quantity| reader.warn_of_repeats(header, &lines, [order, product, quantity]));
    for &line in &lines {
        let (order, product) = (book.order(line.inherited(order))?, book.products.index(line.row.spanning(product))?);
        match quantity.map(|column| line.row.cell(column)) {
            Some(cell) => book.add_cell(order, product, cell, &numbers)?,
            None => book.add(order, product, Number::ONE, line.row.first())?,
        }
        book.products.describe(product, line.row, &of_products, &numbers)?;
        for (column, field) in &fields {
            book.set(order, field, line.inherited(*column), &numbers);
        }
        frozen.map_or(Ok(()), |column| book.frozen.add((order, product), line.row.spanning(column), &numbers))?;
    }
    let mut uses = vec![Meaning::Text.of(ORDER, order), Meaning::Text.of(PRODUCT, product)];
    uses.extend(quantity.map(|column| Meaning::Number.of(QUANTITY, column)).into_iter().chain(of_products.uses()));
    uses.extend(fields.iter().filter_map(|(column, field)| book.use_of(field, *column)));
    uses.extend(frozen.map(|column| Meaning::Text.of(FROZEN, column)));
    let rows: Vec<Row<'_>> = lines.iter().flat_map(|line| [line.lead, line.row]).unique_by(|row| row.index).collect();
    reader.account_for("order lines", header, &rows, &uses, &numbers);
    Ok(())
}

/// The columns of dates and weights. A choice between two is a fault only if one is needed.
fn field_columns(reader: &mut Reader<'_>, header: Row<'_>, book: &mut Book) -> Result<Vec<(usize, Field)>> {
    let (mut fields, has_due_dates) = (Vec::new(), reader.has(header, DUE));
    for (role, fault) in ORDER_FIELDS.into_iter().zip(&mut book.faults) {
        match reader.column(header, role).map(|column| column.map(|column| header.cell(column))) {
            Ok(Some(heading)) => {
                fields.push((heading.column, Field::new(reader, role, heading, heading.below(), has_due_dates)));
            }
            Ok(None) => {}
            Err(error) => *fault = Some(error),
        }
    }
    Ok(fields)
}

/// A row without an order belongs to the order above. A row that has an order but none of a line's `own_columns` heads
/// the rows below it.
fn with_their_leads<'t>(
    reader: &mut Reader<'_>,
    header: Row<'t>,
    rows: Vec<Row<'t>>,
    order: usize,
    own_columns: [Option<usize>; 2],
) -> Vec<Line<'t>> {
    let (mut lines, mut lead): (Vec<Line<'t>>, _) = (Vec::with_capacity(rows.len()), rows[0]);
    for row in rows {
        let id = row.spanning(order).text;
        if !id.is_empty() && id != lead.spanning(order).text {
            lead = row;
        }
        let is_heading =
            |line: &mut Line<'t>| own_columns.iter().flatten().all(|&column| line.row.cell(column).is_empty());
        lines.pop_if(|above| row.cell(order).is_empty() && above.row.index == lead.index && is_heading(above));
        lines.push(Line { row, lead });
    }
    let places = listed(lines.iter().filter(|line| line.row.spanning(order).is_empty()).map(|line| line.row.place()));
    if !places.is_empty() {
        reader.warn(header, format_args!("a row without an order is read as part of the order above it ({places})"));
    }
    lines
}
