//! How the tables of an instance were read: what became of each sheet and column.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::run::Number;

/// Empty for an instance file, which leaves nothing to guess.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Account {
    /// The filled sheets of every workbook.
    pub sheets: Vec<SheetAccount>,
    /// The columns of every table that was read.
    pub columns: Vec<ColumnAccount>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SheetAccount {
    pub file: String,
    pub sheet: String,
    /// What it was read as; `None` if it is not used.
    pub role: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ColumnAccount {
    pub file: String,
    pub sheet: Option<String>,
    /// From 1.
    pub column: usize,
    /// For a column without one, such as `column 5`.
    pub header: String,
    /// As `--columns` spells it; `None` if the column is not used.
    pub role: Option<String>,
    /// How its cells are taken to be written, such as `seconds per 100 pieces`.
    pub unit: Option<String>,
    /// How many of the rows that were read have something in it.
    pub filled: usize,
    pub first: Option<Sample>,
    pub least: Option<Sample>,
    pub greatest: Option<Sample>,
}

/// One cell of a column.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub written: String,
    /// In words; `None` if the cell is not used.
    pub understood: Option<String>,
    /// The number that it became, in the instance's unit.
    pub value: Option<Number>,
}

impl Account {
    /// The headers of the columns without a role, each once.
    pub fn unused_columns(&self) -> Vec<String> {
        self.columns.iter().filter(|it| it.role.is_none()).map(|it| &it.header).unique().cloned().collect()
    }

    pub fn unused_sheets(&self) -> Vec<String> {
        self.sheets.iter().filter(|it| it.role.is_none()).map(|it| &it.sheet).unique().cloned().collect()
    }
}
