//! `lotwise export`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::arguments::{InstanceArguments, LimitArguments, ModelArguments};
use super::{Console, Exit};
use crate::driver::Settings;
use crate::milp::{Format, OutsideSolver, Size};
use crate::run::{Error, Result, write_atomically};

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    instance: InstanceArguments,
    #[command(flatten)]
    model: ModelArguments,
    /// The file to write; its ending chooses the format, and .dot gives a model's network for Graphviz
    #[arg(long, short, value_name = "X.lp|X.mps|X.dot")]
    output: PathBuf,
    /// Write the linear relaxation, in which no column is an integer
    #[arg(long, alias = "relaxation")]
    relax: bool,
    /// Also write a schedule from tabu search as a start for the solver that --for names
    #[arg(long, value_name = "FILE", conflicts_with = "relax")]
    warm_start: Option<PathBuf>,
    /// The solver that will read the warm start
    #[arg(long = "for", value_name = "SOLVER", default_value = "highs", requires = "warm_start")]
    solver: OutsideSolver,
    /// The result or schedule to write as the warm start, in place of tabu search's
    #[arg(long, value_name = "SCHEDULE", requires = "warm_start")]
    start: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Export {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut settings = self.model.apply(self.limits.settings(console));
        if self.output.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dot")) {
            return self.write_network(&settings, console);
        }
        let format = Format::of(&self.output)?;
        self.instance.ensure_outputs_beside(&self.start, self.warm_start.iter().chain([&self.output]))?;
        let instance = self.instance.read_within(&self.limits.settings(console), console)?;
        settings.start = self.start.as_ref().map(|path| self.instance.read_start(path, &instance)).transpose()?;
        let mut model = instance.loaded.model(&settings)?;
        if self.relax {
            model.relax();
        }
        let start = self.warm_start.as_ref().map(|_| model.start(&settings)).transpose()?;
        write_atomically(&self.output, |file| model.write(format, file))?;
        let mut warnings = model.warnings();
        warnings.extend(start.as_ref().and_then(|start| start.warning.clone()));
        warnings.iter().for_each(|warning| console.warn(warning));

        let size @ Size { columns, rows, nonzeros } = model.size();
        let mut written = json!({"file": self.output.display().to_string(), "model": model.name(),
            "columns": columns as u64, "rows": rows as u64, "nonzeros": nonzeros as u64, "warnings": warnings});
        let mut text = format!("wrote {}: model {}, {size}\n", self.output.display(), model.name());
        if let Some((path, start)) = self.warm_start.as_ref().zip(start) {
            write_atomically(path, |file| model.write_start(&start, self.solver, format, file))?;
            written["warm_start"] = json!({"file": path.display().to_string(), "value": start.value});
            text += &format!("wrote {}: a warm start of value {}\n", path.display(), start.value);
        }
        console.show(&written, || Ok(text)).map(|()| Exit::Done)
    }

    fn write_network(&self, settings: &Settings, console: &Console) -> Result<Exit> {
        let file = self.output.display();
        if self.relax || self.warm_start.is_some() {
            return Err(Error::input("a network takes neither --relax nor --warm-start").at(file));
        }
        self.instance.ensure_outputs([&self.output])?;
        let instance = self.instance.read(console)?;
        let model = instance.loaded.model(settings)?;
        let name = model.name();
        let network = model.network().ok_or_else(|| {
            Error::input(format!("model `{name}` has no network; `shortest-path` of `order-based` has one")).at(&file)
        })?;
        write_atomically(&self.output, |out| out.write_all(network.as_bytes()))?;
        let written = json!({"file": file.to_string(), "model": name});
        console.show(&written, || Ok(format!("wrote {file}: the network of model {name}\n"))).map(|()| Exit::Done)
    }
}
