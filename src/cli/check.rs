//! `lotwise check`.

use std::path::PathBuf;

use clap::Args;

use super::arguments::InstanceArguments;
use super::{Console, Exit};
use crate::problems::Verdict;
use crate::report::summary;
use crate::run::{Result, counted};

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    instance: InstanceArguments,
    /// A result file or a bare schedule; times in it are optional
    schedule: PathBuf,
}

impl Check {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let instance = self.instance.read(console)?;
        let schedule = self.instance.read_schedule(&self.schedule)?;
        let verdict = instance.check(&schedule).map_err(|error| error.at(self.schedule.display()))?;
        console.show(&verdict, || Ok(text(&verdict, instance.objective())))?;
        Ok(if verdict.valid { Exit::Done } else { Exit::Violations })
    }
}

fn text(verdict: &Verdict, objective: &str) -> String {
    if verdict.valid {
        return format!("valid: {objective} {}\n", summary::or_dash(verdict.value));
    }
    let lines: String = verdict.violations.iter().map(|violation| format!("  {violation}\n")).collect();
    format!("not valid: {}\n{lines}", counted(verdict.violations.len(), "violation"))
}
