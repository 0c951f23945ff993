//! An order book from its tables.

use super::book::Book;
use super::columns::{GRATE, ORDER, PRODUCT, QUANTITY};
use super::header::Shape;
use super::options::Layout;
use super::reader::Reader;
use super::source::Source;
use super::table::Row;
use super::{changeovers, grid, machine_state, order_lines};
use crate::problems::order_book::Rule;
use crate::problems::order_book::file::{BookFile, ChangeoverEntry, Times};
use crate::run::{Error, Result, printable};

pub fn read(reader: &mut Reader<'_>, source: &Source) -> Result<BookFile> {
    let options = reader.options;
    let problem = options.problem.as_deref().unwrap_or(Rule::JobBased.name());
    if let Some(flag) = options.foundry_flag() {
        return Err(Error::input(format!("{flag} is for casting, not for `{}`", printable(problem))));
    }
    let may_be = |layout| options.layout.is_none_or(|wanted| wanted == layout);
    let count = |row: Row<'_>| [ORDER, PRODUCT, QUANTITY].iter().filter(|&&role| reader.has(row, role)).count();
    let is_whole = |row: Row<'_>| may_be(Layout::Lines) && count(row) == 3;
    // In a grid, ids such as `Product 1` mean no role, so two roles show order lines.
    let is_partial = |row: Row<'_>| may_be(Layout::Lines) && count(row) == 2 && !grid::has_two_way_corner(row);
    let is_grid = |row: Row<'_>| options.layout != Some(Layout::Lines) && grid::is_header(reader, row);
    let needs = "the columns order, product and quantity, or with a grid of orders and products as --layout says";
    let found = reader.table(source, &Shape { needs, headers: &[&is_whole, &is_partial, &is_grid] })?;

    if reader.has(found.header(), GRATE) && options.problem.is_none() {
        return Err(found.header().error("this looks like a list of casting jobs; give --problem casting"));
    }

    let mut book = Book::new(options.returns);
    if let Some(path) = &options.products {
        book.products.read_table(reader, path)?;
    }
    let read = if found.test == 2 { grid::read } else { order_lines::read };
    read(reader, found.header(), &mut book)?;
    book.settle_returns(reader, found.header());

    let (objective, time_unit, calendar) = (options.objective, options.time_unit, options.calendar());
    let mut file = BookFile { name: source.stem(), objective, time_unit, calendar, ..BookFile::new(problem) };
    let is_flow_shop = problem == Rule::FlowShop.name();
    let is_mounted_new = options.mounted.as_ref().is_some_and(|id| book.products.mount(id));
    if let Some(path) = &options.changeovers {
        let times = |pair: [_; 2]| if is_flow_shop { Times::Pair(pair) } else { Times::One(pair[0]) };
        let entries = changeovers::read(reader, path, &book.products.known())?.into_iter();
        file.changeovers = entries
            .map(|it| ChangeoverEntry {
                from: it.from,
                to: it.to,
                time: it.times.map(times),
                forbidden: it.times.is_none(),
            })
            .collect();
    }
    if let Some(id) =
        options.mounted.as_ref().filter(|&id| is_mounted_new && !file.changeovers.iter().any(|it| it.from == *id))
    {
        return Err(book.products.unknown(id).at("--mounted"));
    }
    (file.mounted, file.available) =
        (options.mounted.clone(), machine_state::available(options, &reader.timescale, problem)?);
    file.frozen = book.frozen.entries(&book.orders, &book.products)?;
    reader.ensure_named_columns_found(found.header())?;
    book.settle_faults(reader)?;
    file.products = book.products.entries(reader, found.header(), is_flow_shop)?;
    file.orders = book.orders.into_values().collect();
    reader.warn_of_lookalikes(found.header(), "order", file.orders.iter().map(|order| order.id.0.as_str()));
    reader.warn_of_lookalikes(found.header(), "product", file.products.iter().map(|product| product.id.0.as_str()));
    Ok(file)
}
