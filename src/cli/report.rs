//! `lotwise report`.

use clap::Args;

use super::{Console, Exit};
use crate::run::{Error, Result};

#[derive(Args)]
pub struct Report {}

impl Report {
    pub fn run(self, _: &Console) -> Result<Exit> {
        Err(Error::internal("not built"))
    }
}
