//! An order book as it grows from the cells of a table.

use indexmap::IndexMap;

use super::columns::{DUE, Role, WEIGHT};
use super::dates::is_placeholder;
use super::due_dates::DueFormat;
use super::options::Returns;
use super::products::Products;
use super::reader::{Reader, listed};
use super::survey::{Meaning, Use};
use super::table::{Cell, Numbers, Row};
use crate::contract::Id;
use crate::problems::order_book::file::OrderEntry;
use crate::run::{Error, Number, Result, counted, printable};

/// What an order can have beside its quantities.
pub const ORDER_FIELDS: [Role; 2] = [DUE, WEIGHT];

/// One of [`ORDER_FIELDS`], and how its cells are written.
pub enum Field {
    Due(Box<DueFormat>),
    Weight,
}

impl Field {
    /// The field with `role`, whose `cells` are under or beside `heading`.
    pub fn new<'t>(
        reader: &mut Reader<'_>,
        role: Role,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>> + Clone,
    ) -> Self {
        if role == DUE { Self::Due(Box::new(DueFormat::new(reader, heading, cells))) } else { Self::Weight }
    }

    /// Its place in [`ORDER_FIELDS`].
    fn place(&self) -> usize {
        usize::from(matches!(self, Self::Weight))
    }

    fn shown(&self, number: Number) -> String {
        match self {
            Self::Due(format) => format.shown(number),
            Self::Weight => number.to_string(),
        }
    }
}

/// Orders and products as their cells are met.
#[derive(Default)]
pub struct Book {
    pub orders: IndexMap<Id, OrderEntry>,
    pub products: Products,
    /// For each of [`ORDER_FIELDS`], the first reason why it cannot be read.
    pub faults: [Option<Error>; 2],
    returns: Option<Returns>,
    /// The order, product and size of each negative quantity.
    returned: Vec<(usize, usize, Number)>,
}

impl Book {
    pub fn new(returns: Option<Returns>) -> Self {
        Self { returns, ..Self::default() }
    }

    /// The index of the order that `cell` names.
    pub fn order(&mut self, cell: Cell<'_>) -> Result<usize> {
        let id = cell.id("order")?;
        if let Some(index) = self.orders.get_index_of(&id) {
            return Ok(index);
        }
        let entry = OrderEntry::new(id.clone(), IndexMap::new());
        Ok(self.orders.insert_full(id, entry).0)
    }

    /// Takes the quantity in `cell`, which is negative for a return.
    pub fn add_cell(&mut self, order: usize, product: usize, cell: Cell<'_>, numbers: &Numbers<'_>) -> Result<()> {
        let quantity = numbers.admit(numbers.read(cell, "quantity")?, cell, "quantity", Number::within_input_limits)?;
        if quantity >= Number::ZERO {
            return self.add(order, product, quantity, cell);
        }
        if self.returns.is_none() {
            return Err(cell.error(format_args!(
                "the quantity {} is negative; --returns skip leaves returns out, and --returns net takes them off their order",
                cell.quoted()
            )));
        }
        self.returned.push((order, product, Number::ZERO.minus(quantity)));
        Ok(())
    }

    /// Adds the `quantity` in `cell` to what the order already wants.
    pub fn add(&mut self, order: usize, product: usize, quantity: Number, cell: Cell<'_>) -> Result<()> {
        if quantity == Number::ZERO {
            return Ok(());
        }
        let sum = self.orders[order].quantities.entry(self.products.order(product).0.clone()).or_default();
        let added = sum.checked_add(quantity).and_then(|sum| sum.within_input_limits().ok());
        *sum = added.ok_or_else(|| cell.error("the quantities of this order and product add up to more than 10^15"))?;
        Ok(())
    }

    /// Takes an order's due date or weight. It may stand on one of the order's rows, or alike on all.
    pub fn set(&mut self, order: usize, format: &Field, cell: Cell<'_>, numbers: &Numbers<'_>) {
        let field = format.place();
        if cell.is_empty() || is_placeholder(cell.text) || self.faults[field].is_some() {
            return;
        }
        let order = &mut self.orders[order];
        let is_first = order.due.is_none();
        let (slot, what, number) = match format {
            Field::Due(format) => (&mut order.due, "due date", format.read(cell, numbers)),
            Field::Weight => (&mut order.weight, "weight", numbers.amount(cell, "weight")),
        };
        self.faults[field] = match number.map(|number| (number, *slot.get_or_insert(number))) {
            Ok((number, earlier)) if number != earlier => Some(cell.error(format_args!(
                "order `{}` has the {what} {} here, but {} further up; an order has one {what}",
                printable(&order.id.0),
                format.shown(number),
                format.shown(earlier)
            ))),
            result => result.err(),
        };
        if let (Field::Due(format), Some(due), true) = (format, order.due, is_first) {
            order.due_date = format.given_date(cell, due);
        }
    }

    /// The use of the `column` that holds `field`. One with a fault is left out.
    pub fn use_of<'a>(&self, field: &'a Field, column: usize) -> Option<Use<'a>> {
        let meaning = if let Field::Due(format) = field { Meaning::Due(format) } else { Meaning::Number };
        self.faults[field.place()].is_none().then(|| meaning.of(ORDER_FIELDS[field.place()], column))
    }

    /// Once all lines are read, since a return may stand above its order's line.
    pub fn settle_returns(&mut self, reader: &mut Reader<'_>, header: Row<'_>) {
        if self.returns == Some(Returns::Skip) && !self.returned.is_empty() {
            return reader.warn(header, format_args!("left out {}", counted(self.returned.len(), "return")));
        }
        let mut excessive = Vec::new();
        for &(order, product, returned) in &self.returned {
            let (order, product) = (&mut self.orders[order], self.products.id(product));
            let left = order.quantities.get(product).copied().unwrap_or_default().minus(returned);
            if let Some(quantity) = order.quantities.get_mut(product) {
                *quantity = left.max(Number::ZERO);
            }
            excessive.extend((left < Number::ZERO).then(|| printable(&format!("`{product}` of `{}`", order.id.0))));
        }
        if !excessive.is_empty() {
            let lines = listed(excessive.into_iter());
            reader.warn(header, format_args!("more is returned than ordered, so none is made of {lines}"));
        }
    }

    /// Exports often hold calendar dates and shipping weights. They stop a run only if its objective needs them.
    pub fn settle_faults(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        let is_needed = reader.options.objective.map_or([false; 2], |it| [it.uses_due_dates(), it.uses_weights()]);
        for ((fault, role), is_needed) in self.faults.iter().zip(ORDER_FIELDS).zip(is_needed) {
            let Some(fault) = fault else { continue };
            if is_needed {
                return Err(fault.clone());
            }
            reader.warnings.push(format!("{fault} (the column is left out, since the objective does not use it)"));
            for order in self.orders.values_mut() {
                match role {
                    DUE => (order.due, order.due_date) = (None, None),
                    _ => order.weight = None,
                }
            }
        }
        Ok(())
    }
}
