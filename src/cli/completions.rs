//! `lotwise completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Console, Exit};
use crate::run::Result;

#[derive(Args)]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "lotwise", &mut script);
        console.print(&String::from_utf8_lossy(&script)).map(|()| Exit::Done)
    }
}
