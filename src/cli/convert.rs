//! `lotwise convert`.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::arguments::InstanceArguments;
use super::{Console, Exit};
use crate::contract::parse_json;
use crate::report::json::readable;
use crate::run::{Error, Result, write_atomically};

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    instance: InstanceArguments,
    /// The instance file to write [default: standard output]
    #[arg(long, short, value_name = "X.json", help_heading = "Output")]
    output: Option<PathBuf>,
}

impl Convert {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let is_table = |ending: &str| ["csv", "tsv", "xlsx", "xls", "ods"].contains(&ending.to_lowercase().as_str());
        if let Some(path) =
            self.output.as_ref().filter(|path| path.extension().is_some_and(|e| is_table(&e.to_string_lossy())))
        {
            return Err(Error::input("`convert` writes JSON, so name the file X.json").at(path.display()));
        }
        self.instance.ensure_outputs(&self.output)?;
        let instance = self.instance.read(console)?;
        let mut document: Value = parse_json(&instance.text)?;
        document["problem"] = instance.problem().into();
        if self.instance.flags.options().objective.is_some() {
            document["objective"] = instance.objective().into();
        }
        let Some(path) = &self.output else { return console.print(&readable(&document)).map(|()| Exit::Done) };
        write_atomically(path, |file| file.write_all(readable(&document).as_bytes()))?;
        let (file, problem, size) = (path.display().to_string(), instance.problem(), instance.loaded.summary());
        let written = json!({"file": file, "problem": problem, "size": size});
        console.show(&written, || Ok(format!("wrote {file}: {problem}, {size}\n")))?;
        Ok(Exit::Done)
    }
}
