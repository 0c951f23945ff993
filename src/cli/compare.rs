//! `lotwise compare`.

use clap::Args;

use super::{Console, Exit};
use crate::run::{Error, Result};

#[derive(Args)]
pub struct Compare {}

impl Compare {
    pub fn run(self, _: &Console) -> Result<Exit> {
        Err(Error::internal("not built"))
    }
}
