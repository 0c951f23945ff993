//! What an order can have beside its quantities: its dates and its weight.

use super::columns::{DEADLINE, DUE, RELEASE, Role, WEIGHT};
use super::due_dates::{DueFormat, name_of};
use super::reader::Reader;
use super::table::Cell;
use super::units::{letters, split_unit};
use crate::run::Number;

pub const ORDER_FIELDS: [Role; 4] = [DUE, WEIGHT, RELEASE, DEADLINE];

/// One of [`ORDER_FIELDS`], and how its cells are written.
pub enum Field {
    Date(Box<DueFormat>),
    Weight,
}

impl Field {
    /// The field whose `heading` means `role`, and whose `cells` are under or beside that. The table may also have
    /// due dates.
    pub fn new<'t>(
        reader: &mut Reader<'_>,
        role: Role,
        heading: Cell<'t>,
        cells: impl Iterator<Item = Cell<'t>> + Clone,
        has_due_dates: bool,
    ) -> Self {
        if role == WEIGHT {
            return Self::Weight;
        }
        let is_filled = cells.clone().any(|cell| !cell.is_blank());
        if reader.is_fallback(heading, role) && if role == DUE { reader.do_due_dates_count() } else { is_filled } {
            let (name, what) = (heading.quoted(), name_of(role));
            reader.warn(heading.row, format_args!("took {name} as the {what}; --columns {role}=NAME names another"));
        }
        let is_doubtful = role == DEADLINE && is_filled && !has_due_dates && may_be_due(reader, heading);
        let role = if is_doubtful { lone_deadline(reader, heading) } else { role };
        Self::Date(Box::new(DueFormat::new(reader, role, heading, cells)))
    }

    pub fn role(&self) -> Role {
        if let Self::Date(format) = self { format.role } else { WEIGHT }
    }

    /// Its place in [`ORDER_FIELDS`].
    pub fn place(&self) -> usize {
        ORDER_FIELDS.iter().position(|&role| role == self.role()).expect("it is a field")
    }

    pub fn shown(&self, number: Number) -> String {
        match self {
            Self::Date(format) => format.shown(number),
            Self::Weight => number.to_string(),
        }
    }
}

/// People also say "deadline" for a due date.
fn may_be_due(reader: &Reader<'_>, heading: Cell<'_>) -> bool {
    let name = letters(split_unit(heading.text).0);
    name.ends_with("deadline") && name != "harddeadline" && !reader.is_named(DEADLINE) && !reader.is_named(DUE)
}

/// The role of a `deadline` in a table without due dates. An objective that needs due dates has no others.
fn lone_deadline(reader: &mut Reader<'_>, heading: Cell<'_>) -> Role {
    let (role, meaning) = match reader.do_due_dates_count() {
        true => (DUE, "the due date, since the objective needs one and the table has no other"),
        false => (DEADLINE, "a date that must hold"),
    };
    let advice = "--columns deadline=NAME says that it must hold, and due=NAME that an order may be late";
    reader.warn(heading.row, format_args!("took {} as {meaning}; {advice}", heading.quoted()));
    role
}
