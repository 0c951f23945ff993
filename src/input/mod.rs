//! Files and tables into validated instances and schedule documents.

use std::path::Path;

use serde_json::Value;

use crate::problems::{Instance, Overrides, parse_json};
use crate::run::{Error, Result};

fn read_text(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).map_err(|cause| Error::input(format!("cannot read the file: {cause}")))
}

pub fn read_instance(path: &Path, overrides: &Overrides) -> Result<Instance> {
    read_text(path).and_then(|text| Instance::load(&text, overrides)).map_err(|error| error.at(path.display()))
}

/// A result or a bare schedule.
pub fn read_schedule(path: &Path) -> Result<Value> {
    read_text(path).and_then(|text| parse_json(&text)).map_err(|error| error.at(path.display()))
}
