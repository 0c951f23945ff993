//! `lotwise schema`.

use clap::Args;

use super::{Console, Exit};
use crate::input::FileKind;
use crate::run::Result;

#[derive(Args)]
pub struct Schema {
    /// The kind of file
    #[arg(default_value = "instance")]
    kind: FileKind,
}

impl Schema {
    pub fn run(self, console: &Console) -> Result<Exit> {
        console.print(&format!("{:#}\n", self.kind.schema())).map(|()| Exit::Done)
    }
}
