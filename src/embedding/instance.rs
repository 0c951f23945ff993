//! An instance that a host holds between calls.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use crate::contract::{parse_json, with_ids_as_text};
use crate::driver::{Instance, Verdict};
use crate::input::{Document, TableOptions};
use crate::report::account::{self, Inspection};
use crate::report::json;
use crate::run::{Number, Result, write_atomically};

/// A validated instance with the text that it can be made of again, as in another process.
pub struct Embedded {
    /// Made of `text`.
    pub instance: Instance,
    /// An instance file that needs no flags.
    pub text: String,
}

impl Embedded {
    /// Reads the text of an instance file.
    pub fn new(text: String) -> Result<Self> {
        Ok(Self { instance: Instance::from_json(&text)?, text })
    }

    /// Reads a file or a table, with `flags` as a JSON object. `files` are names with their content, which are not
    /// looked for on the disk.
    pub fn read(path: &Path, flags: &str, files: Vec<(String, String)>) -> Result<Self> {
        let options = TableOptions::from_json(&parse_json(flags)?)?;
        let options =
            files.into_iter().fold(options, |options, (name, text)| options.with_file(name, text.into_bytes()));
        let document = Document::read(path, &options)?;
        let (instance, mut text) = (document.load(path, &options)?, with_ids_as_text(&document.text).into_owned());
        if options.problem.is_some() || options.objective.is_some() {
            let mut fields: serde_json::Map<String, Value> = parse_json(&text)?;
            fields.insert("problem".to_owned(), instance.problem().into());
            fields.insert("objective".to_owned(), instance.objective().into());
            text = Value::Object(fields).to_string();
        }
        Ok(Self { instance, text })
    }

    /// The same instance, with the account of its tables from the JSON that [`Self::inspect`] once gave.
    pub fn with_account(&self, inspection: &str) -> Result<Self> {
        let mut instance = self.instance.clone();
        instance.account = Arc::new(parse_json(inspection)?);
        Ok(Self { instance, text: self.text.clone() })
    }

    /// What `lotwise inspect` prints, as JSON or as text.
    pub fn inspect(&self, as_json: bool) -> String {
        if as_json { json::readable(&Inspection::of(&self.instance)) } else { account::whole(&self.instance) }
    }

    /// The size in words.
    pub fn summary(&self) -> String {
        self.instance.loaded.summary()
    }

    /// The value of a valid sequence of orders and products. For any other, [`Self::check`] tells what is wrong.
    pub fn value_of(&self, steps: &[(&str, &str)]) -> Option<Number> {
        self.instance.loaded.value_of_steps(steps)
    }

    /// Checks the JSON of a result or a schedule.
    pub fn check(&self, schedule: &str) -> Result<Verdict> {
        self.instance.check(&parse_json(schedule)?)
    }

    /// Writes the instance file.
    pub fn save(&self, path: &Path) -> Result<()> {
        let text = json::readable(&parse_json::<Value>(&self.text)?);
        write_atomically(path, |file| file.write_all(text.as_bytes()))
    }
}
