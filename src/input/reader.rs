//! What the tables of one instance share: opening them, finding their columns, and warnings.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;

use super::TableOptions;
use super::columns::{self, FAMILY, IGNORE, ORDER, Role, WEIGHT};
use super::source::{Source, read_bytes};
use super::table::{Cell, Numbers, Row};
use super::units::{Unit, is_a_mass, letters};
use crate::contract::Timescale;
use crate::contract::account::{Account, ColumnAccount, SheetAccount};
use crate::run::{Result, Rounding, printable};

const MOST_LISTED: usize = 12;
/// The ranks before this one are for the names in `--columns`.
const FIRST_USUAL_RANK: usize = 2;

pub struct Reader<'o> {
    pub options: &'o TableOptions,
    pub warnings: Vec<String>,
    /// The entries of `--columns`.
    named: Vec<(Role, String)>,
    /// Those names among them that a table had.
    found: Vec<String>,
    /// As the flags give it.
    pub timescale: Timescale,
    /// The first heading with a unit of time, and that unit.
    pub first_unit: Option<(String, Unit)>,
    rounding: Rc<RefCell<Rounding>>,
    /// The columns by which `--where` has chosen rows, until their table is accounted for.
    pub choosing: Vec<usize>,
    /// By file, sheet and place.
    pub columns: IndexMap<(String, Option<String>, usize), ColumnAccount>,
    /// By file and name.
    pub sheets: IndexMap<(String, String), SheetAccount>,
    /// The workbooks that were opened without the name of a sheet.
    pub with_guessed_sheet: Vec<String>,
}

impl<'o> Reader<'o> {
    pub fn new(options: &'o TableOptions) -> Result<Self> {
        let default = options.no_header.then_some("1,2,3");
        let named = options.columns.as_deref().or(default).map(columns::named).transpose()?.unwrap_or_default();
        let (warnings, found, timescale, first_unit, rounding, choosing, columns, sheets, with_guessed_sheet) =
            Default::default();
        Ok(Self {
            options,
            warnings,
            named,
            found,
            timescale,
            first_unit,
            rounding,
            choosing,
            columns,
            sheets,
            with_guessed_sheet,
        })
    }

    /// All warnings and the account, once every table is read.
    pub fn finish(mut self) -> (Vec<String>, Account) {
        self.warnings.extend(self.rounding.borrow().warning());
        let (sheets, columns) = (self.sheets.into_values().collect(), self.columns.into_values().collect());
        (self.warnings, Account { sheets, columns })
    }

    /// Reads a file, or a sheet given as `BOOK.xlsx#SHEET`.
    pub fn open(&mut self, path: &Path) -> Result<Source> {
        let (file, sheet) = file_and_sheet(path);
        let name = file.display().to_string();
        let in_memory = self.options.in_memory.iter().find(|(name, _)| name == file);
        let bytes = in_memory
            .map_or_else(|| read_bytes(file), |(_, bytes)| Ok(bytes.to_vec()))
            .map_err(|error| error.at(&name))?;
        let source = Source::new(&name, bytes, self.options.encoding.as_deref(), &mut self.warnings)?;
        self.with_guessed_sheet.extend(sheet.is_none().then_some(name));
        Ok(Source { sheet: sheet.map(str::to_owned), ..source })
    }

    /// The cells of `row` that fit `role` best: those that `--columns` names, or else those with a usual name.
    pub fn candidates<'t>(&self, row: Row<'t>, role: Role) -> Vec<Cell<'t>> {
        let rank = |cell: Cell<'_>| self.rank(cell, role);
        row.cells().filter(|&cell| rank(cell).is_some()).min_set_by_key(|&cell| rank(cell))
    }

    fn rank(&self, cell: Cell<'_>, role: Role) -> Option<usize> {
        let mut is_taken = false;
        for (named_role, name) in &self.named {
            let is_loosely_same = || !letters(name).is_empty() && letters(name) == letters(cell.text);
            match *named_role == role {
                true if name.is_empty() => return None,
                true if name == cell.text => return Some(0),
                true if is_loosely_same() => return Some(1),
                _ => is_taken |= is_loosely_same(),
            }
        }
        // Beside `Lineitem sku`, a plain `Name` is the order's.
        let is_parent = || {
            let tier =
                ["name", "number", "reference", "id"].iter().position(|name| cell.text.eq_ignore_ascii_case(name));
            tier.filter(|_| role == ORDER && cell.row.cells().any(|other| columns::is_of_lines(other.text)))
        };
        role.rank(cell.text)
            .or_else(|| is_parent().map(|tier| tier + 1))
            .filter(|_| !is_taken && (role != WEIGHT || !is_a_mass(cell)))
            .map(|rank| rank + FIRST_USUAL_RANK)
    }

    pub fn means(&self, cell: Cell<'_>, role: Role) -> bool {
        self.rank(cell, role).is_some()
    }

    /// Whether `cell` has `role` neither by `--columns` nor by one of the role's first names.
    pub fn is_fallback(&self, cell: Cell<'_>, role: Role) -> bool {
        self.rank(cell, role).is_some_and(|rank| rank > FIRST_USUAL_RANK + 1)
    }

    pub fn has(&self, row: Row<'_>, role: Role) -> bool {
        row.cells().any(|cell| self.means(cell, role))
    }

    /// Whether `--columns` names `heading`, so that the user has looked at it.
    pub fn is_chosen(&self, heading: Cell<'_>) -> bool {
        self.named
            .iter()
            .any(|(_, name)| !name.is_empty() && (name == heading.text || letters(name) == letters(heading.text)))
    }

    /// Whether the objective depends on weights, as a foundry's always does.
    pub fn do_weights_count(&self) -> bool {
        self.options.is_for_a_foundry() || self.options.objective.is_some_and(|objective| objective.uses_weights())
    }

    pub fn do_due_dates_count(&self) -> bool {
        self.options.objective.is_some_and(|objective| objective.uses_due_dates())
    }

    /// Whether `--columns` speaks of `role`.
    pub fn is_named(&self, role: Role) -> bool {
        self.named.iter().any(|(named, _)| *named == role)
    }

    /// Whether `--columns` says that no column has `role`.
    pub fn is_declined(&self, role: Role) -> bool {
        self.named.contains(&(role, String::new()))
    }

    pub fn column(&mut self, header: Row<'_>, role: Role) -> Result<Option<usize>> {
        match self.candidates(header, role)[..] {
            [] => Ok(None),
            [cell] => Ok(Some(self.take(cell).column)),
            ref several => Err(header.error(format_args!(
                "the columns {} could each be the {role}; choose with --columns {}=NAME",
                listed(several.iter().map(|cell| cell.quoted())),
                role.name
            ))),
        }
    }

    /// Families only serve changeovers, so without those a doubtful column is no reason to stop.
    pub fn family_column(&mut self, header: Row<'_>) -> Result<Option<usize>> {
        let column = self.column(header, FAMILY);
        if self.options.changeovers.is_some() { column } else { Ok(None) }
    }

    pub fn required(&mut self, header: Row<'_>, role: Role) -> Result<usize> {
        self.column(header, role)?.ok_or_else(|| {
            let (names, flag) = (listed(header.cells().map(Cell::quoted)), role.name);
            header
                .error(format_args!("no column is the {role} (there are {names}); name it with --columns {flag}=NAME"))
        })
    }

    /// Notes that a heading is in use.
    pub fn take<'t>(&mut self, heading: Cell<'t>) -> Cell<'t> {
        self.found.push(letters(heading.text));
        heading
    }

    /// A misspelt name in `--columns` must not let another column take its place.
    pub fn ensure_named_columns_found(&self, header: Row<'_>) -> Result<()> {
        let is_found = |name: &str| name.is_empty() || self.found.contains(&letters(name));
        match self.named.iter().find(|(role, name)| *role != IGNORE && !is_found(name)) {
            Some((role, name)) => Err(header.error(format_args!(
                "--columns names `{}` as the {role}, but no table has such a column for it (here are {})",
                printable(name),
                listed(header.cells().map(Cell::quoted))
            ))),
            None => Ok(()),
        }
    }

    pub fn numbers<'t>(&self, header: Row<'t>, columns: impl IntoIterator<Item = usize>) -> Numbers<'t> {
        Numbers::new(header, columns, self.options.decimal, self.rounding.clone())
    }

    /// A warning about the table that `row` is in.
    pub fn warn(&mut self, row: Row<'_>, warning: impl Display) {
        self.warnings.push(format!("{}: {warning}", row.table().name));
    }
}

/// Splits `BOOK.xlsx#SHEET`, unless a file has that whole name.
pub fn file_and_sheet(path: &Path) -> (&Path, Option<&str>) {
    let split = path.to_str().and_then(|text| text.rsplit_once('#'));
    match split.filter(|(file, _)| !path.exists() && Path::new(file).is_file()) {
        Some((file, sheet)) => (Path::new(file), Some(sheet)),
        None => (path, None),
    }
}

/// The first few of `names`.
pub fn listed(mut names: impl Iterator<Item = String>) -> String {
    let shown = names.by_ref().take(MOST_LISTED).join(", ");
    if names.next().is_some() { shown + ", ..." } else { shown }
}
