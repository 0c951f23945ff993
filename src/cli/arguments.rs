//! Flags that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use bytesize::ByteSize;
use clap::Args;
use serde_json::Value;

use super::table_flags::TableFlags;
use super::{Console, process, watchdog};
use crate::driver::{Instance, Settings};
use crate::input::{self, Document};
use crate::run::{Error, Result, ensure_writable};

#[derive(Args)]
pub struct InstanceArguments {
    /// The instance: a JSON file, or a table in CSV, TSV, xlsx, xls or ods
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: TableFlags,
}

impl InstanceArguments {
    /// Reads the instance and shows its warnings.
    pub fn read(&self, console: &Console) -> Result<Instance> {
        self.load(&self.document(console)?, console)
    }

    /// As [`Self::read`], but the process ends at a limit of the `settings` or at Ctrl-C. A host has read the instance
    /// before, and stops this process itself.
    pub fn read_within(&self, settings: &Settings, console: &Console) -> Result<Instance> {
        match console.is_relayed {
            true => self.read(console),
            false => watchdog::within_limits(&self.file, settings, console, || self.read(console)),
        }
        .inspect(|_| process::release_memory())
    }

    /// The first half of [`Self::read`].
    pub fn document(&self, console: &Console) -> Result<Document> {
        let document = Document::read(&self.file, &self.flags.options())?;
        document.warnings.iter().for_each(|warning| console.warn(warning));
        Ok(document)
    }

    /// The second half of [`Self::read`].
    pub fn load(&self, document: &Document, console: &Console) -> Result<Instance> {
        let instance = document.load(&self.file, &self.flags.options())?;
        let own = &instance.warnings()[document.warnings.len()..];
        own.iter().for_each(|warning| console.warn(&format!("{}: {warning}", self.file.display())));
        Ok(instance)
    }

    /// Reads a result, a bare schedule or a schedule table.
    pub fn read_schedule(&self, path: &Path) -> Result<Value> {
        input::read_schedule(path, &self.flags.options())
    }

    /// As [`Self::read_schedule`], where an invalid schedule is an error.
    pub fn read_start(&self, path: &Path, instance: &Instance) -> Result<Value> {
        let start = self.read_schedule(path)?;
        instance.loaded.schedule(&start).map_err(|error| error.at(path.display()))?;
        Ok(start)
    }

    /// Fails before any work if an output cannot be written, or would replace the instance or another output.
    pub fn ensure_outputs<'a>(&'a self, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        self.ensure_outputs_beside(None, outputs)
    }

    /// As [`Self::ensure_outputs`], for a command that also reads `inputs`.
    pub fn ensure_outputs_beside<'a>(
        &'a self,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        outputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<()> {
        let identity = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let options = self.flags.options();
        let inputs = options.files().cloned().chain([self.file.clone()]).chain(inputs.into_iter().cloned());
        let mut taken: Vec<_> = inputs.map(|input| identity(input::file_and_sheet(&input).0)).collect();
        for output in outputs {
            if taken.contains(&identity(output)) {
                return Err(Error::input("this would overwrite the instance, another input or another output")
                    .at(output.display()));
            }
            taken.push(identity(output));
            ensure_writable(output)?;
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArguments {
    /// Wall time, with reading and model building
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Memory, such as 500MB or 2GB; a bare number is megabytes [default: half the machine's, at most 8GB]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<u64>,
    /// Threads [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The seed of every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

impl LimitArguments {
    /// Settings with these limits, which Ctrl-C interrupts and the console watches.
    pub fn settings(&self, console: &Console) -> Settings {
        let default = Settings::default();
        Settings {
            time_limit: self.time_limit,
            memory_limit: self.memory_limit.unwrap_or(default.memory_limit),
            threads: self.threads.map_or(default.threads, usize::from),
            seed: self.seed,
            interrupt: process::interrupt_flag(),
            started: Some(console.started),
            observer: Some(console.observer()),
            ..default
        }
    }
}

#[derive(Args)]
pub struct ModelArguments {
    /// The formulation or decomposition; `lotwise methods` lists them
    #[arg(long)]
    pub model: Option<String>,
    /// A setting of the method or model; `lotwise methods --verbose` lists them
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = name_and_value)]
    pub parameters: Vec<(String, String)>,
}

impl ModelArguments {
    pub fn apply(&self, settings: Settings) -> Settings {
        Settings { model: self.model.clone(), parameters: self.parameters.clone(), ..settings }
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, 0 or more")
}

fn bytes(text: &str) -> std::result::Result<u64, &'static str> {
    let text = if text.parse::<f64>().is_ok() { format!("{text}MB") } else { text.to_owned() };
    let size = text.parse::<ByteSize>().ok().filter(|&size| size >= ByteSize::mb(1));
    size.map(|size| size.as_u64()).ok_or("expected a size of 1MB or more, such as 500MB or 2GB")
}

fn name_and_value(text: &str) -> std::result::Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("expected NAME=VALUE")
}
