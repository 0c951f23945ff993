//! Orders as a grid: orders down and products across, or the other way round.

use rustc_hash::{FxHashMap, FxHashSet};

use super::book::Book;
use super::columns::{DUE, FAMILY, IGNORE, ORDER, PRODUCT, PRODUCT_TIMES, QUANTITY, names_a_total};
use super::options::Layout;
use super::order_fields::{Field, ORDER_FIELDS};
use super::products::span_of;
use super::reader::{Reader, listed};
use super::selection::Line;
use super::survey::Meaning;
use super::table::{Cell, Numbers, Row};
use super::times::TimeFormat;
use super::totals::is_margin;
use super::units::letters;
use super::unused::is_no_product;
use crate::run::{Result, counted};

const LINES_ADVICE: &str = "for order lines give --columns order=NAME,product=NAME,quantity=NAME";

/// What a row or a column of the grid holds.
enum Heading {
    Order(usize),
    Product(usize),
    /// One of [`ORDER_FIELDS`], in the place of a product.
    Field(Field),
    /// One of [`PRODUCT_TIMES`], in the place of an order.
    Time(usize, TimeFormat),
    Other,
}

/// The column of the rows' labels, if `row` heads a grid.
fn label_column(reader: &Reader<'_>, row: Row<'_>) -> Option<usize> {
    let below = row.below().next().filter(|below| below.width() <= row.width())?;
    let first = row.first().column;
    let named = [ORDER, PRODUCT].into_iter().find_map(|role| reader.candidates(row, role).first().copied());
    match named {
        _ if below.first().column < first && named.is_none() => Some(first - 1),
        _ if row.cells().len() < 2 => None,
        Some(cell) => Some(cell.column),
        None => (has_two_way_corner(row) || reader.options.layout.is_some()).then_some(first),
    }
}

pub fn is_header(reader: &Reader<'_>, row: Row<'_>) -> bool {
    label_column(reader, row).is_some()
}

/// Whether the first cell is like `Order \ Product`.
pub fn has_two_way_corner(row: Row<'_>) -> bool {
    row.first().text.split_once(['\\', '/']).is_some_and(|(down, across)| {
        ORDER.rank(down).and(PRODUCT.rank(across)).or(PRODUCT.rank(down).and(ORDER.rank(across))).is_some()
    })
}

/// Whether the rows are orders. A blank corner leaves it to the product table, and then to custom.
fn has_order_rows(reader: &Reader<'_>, corner: Cell<'_>, book: &Book) -> bool {
    let down = corner.text.split(['\\', '/']).next().unwrap_or_default();
    match reader.options.layout {
        Some(layout) => layout == Layout::OrderRows,
        None if corner.is_empty() => {
            corner.row.cells().any(|cell| book.products.has(cell.text)) || {
                !corner.row.below().any(|row| book.products.has(row.cell(corner.column).text))
            }
        }
        None => reader.means(corner, ORDER) || ORDER.rank(down).is_some(),
    }
}

pub fn read(reader: &mut Reader<'_>, header: Row<'_>, book: &mut Book) -> Result<()> {
    let labels = label_column(reader, header).expect("the row heads a grid");
    let order_rows = has_order_rows(reader, header.cell(labels), book);
    reader.take(header.cell(labels));
    let mut rows = reader.body(header, |row| names_a_total(row.first().text))?;
    let has_several = rows.len() > 1;
    if let Some(row) = rows
        .pop_if(|row| has_several && is_margin(header, row.cell(labels)) && !book.products.has(row.cell(labels).text))
    {
        reader.warn(header, format_args!("left out the totals in {}", row.place()));
    }
    // The rows of times and due dates are not for `--where` to choose.
    let (fields, rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| is_field(reader, row.cell(labels)));
    let lines = reader.select(header, rows.into_iter().map(Line::alone).collect(), &[labels])?;
    let line_count = lines.len();
    let rows: Vec<Row<'_>> = lines.into_iter().map(|line| line.row).chain(fields).collect();
    let across = numeric_headings(reader, header, labels, &rows, book);
    if across.len() < 2 && header.cells().len() > 2 && reader.options.layout.is_none() {
        return Err(
            header.error(format_args!("only one column has numbers; {LINES_ADVICE}, and for a grid give --layout"))
        );
    }
    reader.warn_of_totals(header, across.iter().copied());
    let down: Vec<Cell<'_>> = rows.iter().map(|row| row.cell(labels)).collect();
    let numbers = reader.numbers(header, across.iter().map(|cell| cell.column));
    let columns = across.iter().map(|cell| cell.column).zip(headings(reader, header, &across, !order_rows, book)?);
    let columns: FxHashMap<usize, Heading> = columns.collect();

    for (row, down) in rows.iter().zip(&headings(reader, header, &down, order_rows, book)?) {
        for cell in row.cells().filter(|cell| cell.column != labels && !cell.is_blank()) {
            let Some(across) = columns.get(&cell.column) else {
                if header.cell(cell.column).is_empty() && Numbers::is_number(cell) {
                    return Err(cell.error("this number has no heading above it"));
                }
                continue;
            };
            match if order_rows { (down, across) } else { (across, down) } {
                (&Heading::Order(order), &Heading::Product(product)) => {
                    book.add_cell(order, product, cell, &numbers)?
                }
                (&Heading::Order(order), Heading::Field(field)) => book.set(order, field, cell, &numbers),
                (Heading::Time(time, format), &Heading::Product(product)) => {
                    book.products.set(product, *time, cell, format, &numbers)?;
                }
                _ => {}
            }
        }
    }
    let uses = columns.iter().filter_map(|(&column, heading)| match heading {
        Heading::Order(_) | Heading::Product(_) => Some(Meaning::Number.of(QUANTITY, column)),
        Heading::Field(field) => book.use_of(field, column),
        Heading::Time(time, format) => Some(Meaning::Time(format).of(PRODUCT_TIMES[*time], column)),
        Heading::Other => None,
    });
    let uses: Vec<_> = uses.chain([Meaning::Text.of(if order_rows { ORDER } else { PRODUCT }, labels)]).collect();
    reader.account_for("grid", header, &rows[..line_count], &uses, &numbers);
    if reader.options.layout.is_none() {
        let ids = across.iter().filter(|cell| matches!(columns[&cell.column], Heading::Product(_) | Heading::Order(_)));
        let (down, across) = if order_rows { ("orders", "product") } else { ("products", "order") };
        let (across, ids) = (counted(ids.clone().count(), across), listed(ids.map(|cell| cell.quoted())));
        reader.warn(
            header,
            format_args!(
                "read as a grid with {down} down and {across} across ({ids}); see --layout, and --columns ignore=NAME"
            ),
        );
    }
    Ok(())
}

fn is_field(reader: &Reader<'_>, label: Cell<'_>) -> bool {
    ORDER_FIELDS.iter().chain(&PRODUCT_TIMES).any(|&role| reader.means(label, role))
}

/// The headings of all columns but the labels, further ids, totals and those of text alone, such as notes.
fn numeric_headings<'t>(
    reader: &mut Reader<'_>,
    header: Row<'t>,
    labels: usize,
    rows: &[Row<'t>],
    book: &Book,
) -> Vec<Cell<'t>> {
    let (mut with_numbers, mut with_text) = (FxHashSet::default(), FxHashSet::default());
    for cell in rows.iter().flat_map(|row| row.cells()).filter(|&cell| !cell.is_blank()) {
        if !with_numbers.contains(&cell.column) {
            (if is_meant_as_quantity(cell) { &mut with_numbers } else { &mut with_text }).insert(cell.column);
        }
    }
    // A product with one mistyped quantity has only text too, but its heading is known, or is `J2` beside `J1`.
    let stem = |cell: Cell<'_>| letters(cell.text).replace(char::is_numeric, "");
    let stems: FxHashSet<String> =
        header.cells().filter(|cell| with_numbers.contains(&cell.column)).map(stem).collect();
    let is_text = |cell: Cell<'_>| {
        with_text.contains(&cell.column) && !stems.contains(&stem(cell)) && !book.products.has(cell.text)
    };
    let own_role = if reader.means(header.cell(labels), PRODUCT) { PRODUCT } else { ORDER };
    let is_other = |cell: Cell<'_>| {
        is_text(cell)
            || names_a_total(cell.text)
            || ((is_margin(header, cell) || is_no_product(cell)) && !book.products.has(cell.text))
            || [own_role, FAMILY].iter().any(|&role| reader.means(cell, role))
    };
    let headings = header
        .cells()
        .filter(|&cell| cell.column != labels && !reader.means(cell, IGNORE) && !reader.has_condition_on(cell));
    let (kept, left): (Vec<_>, Vec<_>) = headings.partition(|&cell| is_field(reader, cell) || !is_other(cell));
    if !left.is_empty() {
        reader.warn(header, format_args!("left out the columns {}", listed(left.into_iter().map(Cell::quoted))));
    }
    kept
}

/// A tick, a failed formula, foreign digits or a number with its unit must be refused as a quantity.
fn is_meant_as_quantity(cell: Cell<'_>) -> bool {
    let is_float = |text: &str| text.parse::<f64>().is_ok();
    Numbers::is_number(cell)
        || is_float(cell.text)
        || cell.text.chars().count() == 1
        || cell.text.starts_with('#')
        || cell.text.chars().all(char::is_numeric)
        || cell.text.split_once(' ').is_some_and(|(number, unit)| is_float(number) && unit.len() <= 5)
}

fn headings(
    reader: &mut Reader<'_>,
    header: Row<'_>,
    cells: &[Cell<'_>],
    are_orders: bool,
    book: &mut Book,
) -> Result<Vec<Heading>> {
    let (mut seen, has_due_dates) = (FxHashSet::default(), cells.iter().any(|&cell| reader.means(cell, DUE)));
    let heading = |&cell: &Cell<'_>| {
        // Order lines with unknown headers repeat their orders, which keeps them from passing for a grid.
        if !seen.insert(cell.text.to_owned()) && reader.options.layout.is_none() {
            return Err(cell.error(format_args!(
                "{} comes twice in what looks like a grid; {LINES_ADVICE}, and for a grid whose repeats add up give --layout",
                cell.quoted()
            )));
        }
        let roles = if are_orders { &PRODUCT_TIMES[..] } else { &ORDER_FIELDS[..] };
        let is_across = cell.row.index == header.index;
        let own_cells = || match is_across {
            true => cell.below().collect::<Vec<_>>(),
            false => cell.row.cells().filter(|other| other.column != cell.column).collect(),
        };
        match (roles.iter().position(|&role| reader.means(cell, role)), are_orders) {
            (Some(time), true) => {
                let heading = reader.take(cell);
                Ok(Heading::Time(time, TimeFormat::new(reader, heading, own_cells().into_iter(), span_of(time))?))
            }
            (Some(field), false) => {
                let heading = reader.take(cell);
                Ok(Heading::Field(Field::new(reader, roles[field], heading, own_cells().into_iter(), has_due_dates)))
            }
            (None, false) if is_no_product(cell) && !book.products.has(cell.text) => {
                reader.warn(
                    header,
                    format_args!("left out {}, since {} seems to hold no product", cell.row.place(), cell.quoted()),
                );
                Ok(Heading::Other)
            }
            (None, true) => book.order(cell).map(Heading::Order),
            (None, false) => book.products.index(cell).map(Heading::Product),
        }
    };
    cells.iter().map(heading).collect()
}
