//! Products' times and families, from a table of their own, from the order table, or from flags.

use std::path::Path;

use indexmap::IndexMap;

use super::changeovers::Known;
use super::columns::{FAMILY, PRODUCT, PRODUCT_TIMES};
use super::header::Shape;
use super::reader::{Reader, listed};
use super::survey::{Meaning, Use};
use super::table::marks::likeness;
use super::table::{Cell, Numbers, Row};
use super::times::{Span, TimeFormat};
use crate::contract::Id;
use crate::contract::changeovers::Item;
use crate::problems::order_book::file::{ProductEntry, Times};
use crate::run::{Error, Number, Result, printable, unknown_name};

#[derive(Default)]
pub struct Products {
    products: IndexMap<String, Product>,
    /// The name of the product table.
    table: Option<String>,
}

#[derive(Default)]
struct Product {
    /// By [`PRODUCT_TIMES`].
    times: [Option<Number>; 6],
    family: Option<String>,
    is_ordered: bool,
    is_mounted: bool,
}

/// A setup or a unit time.
struct Kind {
    name: &'static str,
    flag: &'static str,
    /// Where its time for all machines is stored; those for machines 1 and 2 follow.
    slot: usize,
    given: Option<Times>,
    default: Number,
}

/// The columns that say something of a row's product.
pub struct ProductColumns {
    /// For each of [`PRODUCT_TIMES`] that the table has, its index, its column and how it is written.
    times: Vec<(usize, usize, TimeFormat)>,
    family: Option<usize>,
}

/// What the time at this place of [`PRODUCT_TIMES`] is the time of.
pub fn span_of(time: usize) -> Span {
    if time < 3 { Span::Whole } else { Span::Piece }
}

impl ProductColumns {
    pub fn new(reader: &mut Reader<'_>, header: Row<'_>) -> Result<Self> {
        let mut times = Vec::new();
        for (time, role) in PRODUCT_TIMES.into_iter().enumerate() {
            if let Some(column) = reader.column(header, role)? {
                times.push((time, column, TimeFormat::of_column(reader, header.cell(column), span_of(time))?));
            }
        }
        let headings: Vec<_> = times.iter().map(|(_, column, format)| (header.cell(*column), format)).collect();
        reader.warn_of_times(header, &headings);
        Ok(Self { times, family: reader.family_column(header)? })
    }

    pub fn times(&self) -> impl Iterator<Item = usize> + Clone {
        self.times.iter().map(|&(_, column, _)| column)
    }

    pub fn uses(&self) -> impl Iterator<Item = Use<'_>> {
        let times =
            self.times.iter().map(|(time, column, format)| Meaning::Time(format).of(PRODUCT_TIMES[*time], *column));
        times.chain(self.family.map(|column| Meaning::Text.of(FAMILY, column)))
    }

    /// With the columns that say how the times are written.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.times()
            .chain(self.family)
            .chain(self.times.iter().flat_map(|(.., it)| [it.unit_column, it.per_column]).flatten())
    }
}

impl Products {
    pub fn read_table(&mut self, reader: &mut Reader<'_>, path: &Path) -> Result<()> {
        let source = reader.open(path)?;
        let has_times = |row: Row<'_>| PRODUCT_TIMES.iter().chain([&FAMILY]).any(|&role| reader.has(row, role));
        let has_both = |row: Row<'_>| has_times(row) && reader.has(row, PRODUCT);
        let has_times_and_more = |row: Row<'_>| has_times(row) && row.cells().len() > 1;
        let needs = "the columns product and setup, unit_time or family";
        let found = reader.table(&source, &Shape { needs, headers: &[&has_both, &has_times_and_more] })?;
        let header = found.header();
        let plain_id = ["id", "code", "name"].iter().find_map(|name| {
            header.cells().find(|cell| cell.text.eq_ignore_ascii_case(name) && !reader.has(header, PRODUCT))
        });
        let ids = plain_id.map_or_else(|| reader.required(header, PRODUCT), |cell| Ok(cell.column))?;
        let columns = ProductColumns::new(reader, header)?;
        let numbers = reader.numbers(header, columns.times());
        let rows = reader.body(header, |row| row.cell(ids).is_empty())?;
        for &row in &rows {
            let product = self.index(row.spanning(ids))?;
            self.describe(product, row, &columns, &numbers)?;
        }
        let uses: Vec<_> = columns.uses().chain([Meaning::Text.of(PRODUCT, ids)]).collect();
        reader.account_for("products", header, &rows, &uses, &numbers);
        self.table = Some(header.table().name.clone());
        Ok(())
    }

    /// The index of the product that `cell` names.
    pub fn index(&mut self, cell: Cell<'_>) -> Result<usize> {
        match self.products.get_index_of(cell.text) {
            Some(index) => Ok(index),
            None => Ok(self.products.insert_full(cell.id("product")?.0, Product::default()).0),
        }
    }

    pub fn has(&self, id: &str) -> bool {
        self.products.contains_key(id)
    }

    pub fn id(&self, index: usize) -> &str {
        self.products.get_index(index).expect("it was indexed").0
    }

    /// The products and families that changeovers can name.
    pub fn known(&self) -> Known<'_> {
        let products = self.products.iter();
        Known::new(
            "product",
            products.map(|(id, it)| Item {
                id,
                family: it.family.as_deref(),
                is_scheduled: it.is_ordered || it.is_mounted,
            }),
        )
    }

    /// Marks a product as ordered, and returns its id.
    pub fn order(&mut self, index: usize) -> Id {
        let (id, product) = self.products.get_index_mut(index).expect("it was indexed");
        product.is_ordered = true;
        Id(id.clone())
    }

    /// Marks a product as mounted, and returns whether no table has named it so far.
    pub fn mount(&mut self, id: &Id) -> bool {
        let is_new = !self.has(&id.0);
        self.products.entry(id.0.clone()).or_default().is_mounted = true;
        is_new
    }

    /// The refusal of a mounted product that no table has.
    pub fn unknown(&self, id: &Id) -> Error {
        let error = unknown_name("product", &id.0, self.products.keys().map(String::as_str).filter(|&it| it != id.0));
        Error::input(format!("{error} (one that nobody orders must be in --products or --changeovers)"))
    }

    /// Takes the times and the family that `row` gives a product.
    pub fn describe(
        &mut self,
        index: usize,
        row: Row<'_>,
        columns: &ProductColumns,
        numbers: &Numbers<'_>,
    ) -> Result<()> {
        for (time, column, format) in &columns.times {
            self.set(index, *time, row.spanning(*column), format, numbers)?;
        }
        let Some(cell) = columns.family.map(|column| row.spanning(column)).filter(|cell| !cell.is_empty()) else {
            return Ok(());
        };
        match self.products[index].family.replace(cell.id("family")?.0) {
            Some(earlier) if earlier != cell.text => Err(cell.error(printable(&format!(
                "product `{}` has the family `{}` here, but `{earlier}` before",
                self.id(index),
                cell.text
            )))),
            _ => Ok(()),
        }
    }

    /// Takes one of [`PRODUCT_TIMES`]. It may be given many times, but always alike.
    pub fn set(
        &mut self,
        index: usize,
        time: usize,
        cell: Cell<'_>,
        format: &TimeFormat,
        numbers: &Numbers<'_>,
    ) -> Result<()> {
        if cell.is_empty() {
            return Ok(());
        }
        let (id, product) = self.products.get_index_mut(index).expect("it was indexed");
        let what = if time < 3 { "setup" } else { "unit time" };
        let number = format.read(cell, what, numbers)?;
        match *product.times[time].get_or_insert(number) {
            earlier if earlier == number => Ok(()),
            earlier => Err(cell.error(format_args!(
                "product `{}` has the {what} {number} here, but {earlier} before; a product has one {what}",
                printable(id)
            ))),
        }
    }

    /// The ordered products with their times, and the mounted one. `header` is the order table's.
    pub fn entries(&self, reader: &mut Reader<'_>, header: Row<'_>, is_flow_shop: bool) -> Result<Vec<ProductEntry>> {
        let (setup, unit_time) = (reader.options.setup, reader.options.unit_time);
        let [setups, unit_times] = [
            Kind { name: "setup", flag: "--setup", slot: 0, given: setup, default: Number::ZERO },
            Kind { name: "unit time", flag: "--unit-time", slot: 3, given: unit_time, default: Number::ONE },
        ]
        .map(|kind| self.times(reader, header, &kind, is_flow_shop));
        let entries = self.ordered().zip(setups?).zip(unit_times?).map(|(((id, it), setup), unit_time)| ProductEntry {
            id: Id(id.clone()),
            setup: Some(setup),
            unit_time: Some(unit_time),
            family: it.family.clone().map(Id),
        });
        let only_mounted = self.products.iter().filter(|(_, it)| it.is_mounted && !it.is_ordered).map(|(id, it)| {
            ProductEntry { id: Id(id.clone()), setup: None, unit_time: None, family: it.family.clone().map(Id) }
        });
        Ok(entries.chain(only_mounted).collect())
    }

    /// `id` in backticks, with the product that it may be a slip for.
    fn with_lookalike(&self, id: &str) -> String {
        let wanted = likeness(id);
        let other = self.products.keys().find(|other| *other != id && likeness(other) == wanted);
        printable(&format!(
            "`{id}`{}",
            other.map(|other| format!(" (which only looks like `{other}`)")).unwrap_or_default()
        ))
    }

    fn ordered(&self) -> impl Iterator<Item = (&String, &Product)> {
        self.products.iter().filter(|(_, product)| product.is_ordered)
    }

    /// One kind of time for each ordered product. The default serves only if no product has a time of its own.
    fn times(&self, reader: &mut Reader<'_>, header: Row<'_>, kind: &Kind, is_flow_shop: bool) -> Result<Vec<Times>> {
        let Kind { name, flag, slot, .. } = *kind;
        let is_in = |slots: std::ops::Range<usize>| {
            self.products.values().any(|product| product.times[slots.clone()].iter().any(Option::is_some))
        };
        if !is_flow_shop && (is_in(slot + 1..slot + 3) || matches!(kind.given, Some(Times::Pair(_)))) {
            return Err(header.table().error(format_args!(
                "there is a {name} for each of two machines, which needs --problem flow-shop (in {flag}, write decimals with a point)"
            )));
        }
        let fallback = match kind.given {
            Some(Times::Pair(pair)) => Some(pair),
            Some(Times::One(time)) => Some([time; 2]),
            None if is_in(slot..slot + 3) => None,
            None => {
                reader.warn(
                    header,
                    format_args!("no column, --products or {flag} gives a {name}, so each is {}", kind.default),
                );
                Some([kind.default; 2])
            }
        };
        let own = |product: &Product, machine: usize| product.times[slot + 1 + machine].or(product.times[slot]);
        let lacking = self.ordered().filter(|(_, product)| own(product, 0).and(own(product, 1)).is_none());
        let lacking: Vec<&String> = lacking.map(|(id, _)| id).collect();
        let names = listed(lacking.iter().map(|id| format!("`{}`", printable(id))));
        let lacking = listed(lacking.into_iter().map(|id| self.with_lookalike(id)));
        match fallback {
            None if !lacking.is_empty() => {
                let error = Error::input(format!("these products have no {name}: {lacking}; add it, or give {flag}"));
                return Err(error.at(self.table.as_ref().unwrap_or(&header.table().name)));
            }
            Some(_) if lacking.is_empty() && kind.given.is_some() => {
                reader.warn(header, format_args!("{flag} has no effect, since every product has its own {name}"));
            }
            Some(_) if !lacking.is_empty() && self.table.is_some() && is_in(slot..slot + 3) => {
                let slips = if lacking == names { String::new() } else { format!("; see {lacking}") };
                reader.warn(header, format_args!("--products gives no {name} for {names}, so {flag} is used{slips}"));
            }
            _ => {}
        }
        let times = self.ordered().map(|(_, product)| {
            let pair = [0, 1].map(|machine| own(product, machine).unwrap_or(fallback.unwrap_or_default()[machine]));
            if is_flow_shop { Times::Pair(pair) } else { Times::One(pair[0]) }
        });
        Ok(times.collect())
    }
}
