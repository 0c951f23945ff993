//! Frozen operations, from a column of the order lines that has marks or positions.

use indexmap::IndexMap;
use itertools::Itertools;

use super::products::Products;
use super::table::{Cell, Numbers};
use super::units::{is_among, letters};
use crate::contract::Id;
use crate::problems::order_book::file::{FrozenEntry, OrderEntry};
use crate::run::{Error, Number, Result};

/// What a line's cell says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Free,
    /// Marked lines run in the sequence of the table.
    Marked,
    Position(Number),
}

/// By order and product, the mark and the place of its cell.
#[derive(Default)]
pub struct FrozenLines(IndexMap<(usize, usize), (Mark, String)>);

impl FrozenLines {
    pub fn add(&mut self, operation: (usize, usize), cell: Cell<'_>, numbers: &Numbers<'_>) -> Result<()> {
        let mark = read_mark(cell, numbers)?;
        let place = || if mark == Mark::Free { String::new() } else { cell.place() };
        match self.0.entry(operation).or_insert_with(|| (mark, place())).0 == mark {
            true => Ok(()),
            false => Err(cell.error("lines of the same order and product are one operation, so freeze them alike")),
        }
    }

    /// In their sequence, once the `orders` have all their quantities.
    pub fn entries(&self, orders: &IndexMap<Id, OrderEntry>, products: &Products) -> Result<Vec<FrozenEntry>> {
        let mut lines = self.0.iter().filter(|(_, (mark, _))| *mark != Mark::Free).collect_vec();
        let position = |mark: Mark| if let Mark::Position(position) = mark { Some(position) } else { None };
        // A column of ones and zeros has marks.
        if lines.iter().any(|(_, (mark, _))| position(*mark).is_some_and(|it| it != Number::ONE)) {
            lines.sort_by_key(|(_, (mark, _))| position(*mark));
            if let Some((_, (_, place))) = lines.first().filter(|(_, (mark, _))| *mark == Mark::Marked) {
                return Err(Error::input("other frozen lines have a position, so this one needs one too").at(place));
            }
            let mut neighbours = lines.iter().map(|(_, line)| line).tuple_windows();
            if let Some(((_, first), (_, second))) = neighbours.find(|(a, b)| a.0 == b.0) {
                return Err(Error::input(format!("this position is also that of {first}")).at(second));
            }
        }
        let entry = |(&(order, product), (_, place)): (&(usize, usize), &(Mark, String))| {
            let (order, product) = (&orders[order], products.id(product));
            match order.quantities.get(product).is_some_and(|&quantity| quantity != Number::ZERO) {
                true => Ok(FrozenEntry { order: order.id.clone(), product: Id(product.to_owned()) }),
                false => Err(Error::input("this line is frozen, but nothing of it is to be made").at(place)),
            }
        };
        lines.into_iter().map(entry).collect()
    }
}

fn read_mark(cell: Cell<'_>, numbers: &Numbers<'_>) -> Result<Mark> {
    if cell.is_blank() || is_among("n no false nein falsch non", &letters(cell.text)) {
        Ok(Mark::Free)
    } else if Numbers::is_number(cell) {
        let position = numbers.amount(cell, "frozen position")?;
        Ok(if position == Number::ZERO { Mark::Free } else { Mark::Position(position) })
    } else if matches!(cell.text, "*" | "×" | "✓" | "✔")
        || is_among("x y yes true frozen ja wahr oui", &letters(cell.text))
    {
        Ok(Mark::Marked)
    } else {
        Err(cell.error(format_args!(
            "a frozen line has a position or a mark such as x, not {} (--columns frozen= leaves the column out)",
            cell.quoted()
        )))
    }
}
