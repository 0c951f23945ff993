//! `lotwise convert`.

use clap::Args;

use super::{Console, Exit};
use crate::run::{Error, Result};

#[derive(Args)]
pub struct Convert {}

impl Convert {
    pub fn run(self, _: &Console) -> Result<Exit> {
        Err(Error::internal("not built"))
    }
}
