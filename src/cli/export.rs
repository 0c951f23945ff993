//! `lotwise export`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::arguments::{InstanceArguments, LimitArguments, ModelArguments};
use super::{Console, Exit};
use crate::milp::{Format, Size};
use crate::run::{Result, write_atomically};

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    instance: InstanceArguments,
    #[command(flatten)]
    model: ModelArguments,
    /// The file to write; its ending chooses the format
    #[arg(long, short, value_name = "X.lp|X.mps")]
    output: PathBuf,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Export {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let settings = self.model.apply(self.limits.settings(console));
        let format = Format::of(&self.output)?;
        self.instance.ensure_outputs([&self.output])?;
        let instance = self.instance.read(console)?;
        let model = instance.loaded.model(&settings)?;
        write_atomically(&self.output, |file| model.write(format, file))?;
        model.warnings().iter().for_each(|warning| console.warn(warning));
        let size @ Size { columns, rows, nonzeros } = model.size();
        let written = json!({"file": self.output.display().to_string(), "model": model.name(), "columns": columns as u64,
            "rows": rows as u64, "nonzeros": nonzeros as u64, "warnings": model.warnings()});
        console.show(&written, || Ok(format!("wrote {}: model {}, {size}\n", self.output.display(), model.name())))?;
        Ok(Exit::Done)
    }
}
