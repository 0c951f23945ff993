//! An order book as it grows from the cells of a table.

use indexmap::IndexMap;

use super::columns::{DEADLINE, DUE, RELEASE, WEIGHT};
use super::dates::is_placeholder;
use super::due_dates::name_of;
use super::frozen::FrozenLines;
use super::options::Returns;
use super::order_fields::{Field, ORDER_FIELDS};
use super::products::Products;
use super::reader::{Reader, listed};
use super::survey::{Meaning, Use};
use super::table::{Cell, Numbers, Row};
use crate::contract::Id;
use crate::problems::order_book::file::OrderEntry;
use crate::run::{Error, Number, Result, counted, printable};

/// Orders and products as their cells are met.
#[derive(Default)]
pub struct Book {
    pub orders: IndexMap<Id, OrderEntry>,
    pub products: Products,
    /// For each of [`ORDER_FIELDS`], the first reason why it cannot be read.
    pub faults: [Option<Error>; ORDER_FIELDS.len()],
    pub frozen: FrozenLines,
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

    /// Takes one of an order's dates, or its weight. It may stand on one of the order's rows, or alike on all.
    pub fn set(&mut self, order: usize, format: &Field, cell: Cell<'_>, numbers: &Numbers<'_>) {
        let field = format.place();
        let is_absent = if format.role() == WEIGHT { cell.is_empty() } else { cell.is_blank() };
        if is_absent || is_placeholder(cell.text) || self.faults[field].is_some() {
            return;
        }
        let order = &mut self.orders[order];
        let is_first = order.due.is_none();
        let (what, number) = match format {
            Field::Date(format) => (name_of(format.role), format.read(cell, numbers)),
            Field::Weight => ("weight", numbers.amount(cell, "weight")),
        };
        let slot = match format.role() {
            DUE => &mut order.due,
            RELEASE => &mut order.release,
            DEADLINE => &mut order.deadline,
            _ => &mut order.weight,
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
        if let (Field::Date(format), Some(due), true) = (format, order.due, is_first) {
            order.due_date = format.given_date(cell, due);
        }
        let is_too_early = order.release.zip(order.deadline).is_some_and(|(release, deadline)| deadline < release);
        if is_too_early && [RELEASE, DEADLINE].contains(&format.role()) {
            let id = printable(&order.id.0);
            self.faults[field]
                .get_or_insert(cell.error(format_args!("the deadline of order `{id}` lies before its release")));
        }
    }

    /// The use of the `column` that holds `field`. One with a fault is left out.
    pub fn use_of<'a>(&self, field: &'a Field, column: usize) -> Option<Use<'a>> {
        let meaning = if let Field::Date(format) = field { Meaning::Due(format) } else { Meaning::Number };
        self.faults[field.place()].is_none().then(|| meaning.of(field.role(), column))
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
    /// Release dates and deadlines hold under every objective.
    pub fn settle_faults(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        for (fault, role) in self.faults.iter().zip(ORDER_FIELDS) {
            let Some(fault) = fault else { continue };
            if [RELEASE, DEADLINE].contains(&role) {
                return Err(Error::input(format!("{fault} (--columns {role}= leaves the column out)")));
            } else if (role == DUE && reader.do_due_dates_count()) || (role == WEIGHT && reader.do_weights_count()) {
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
