//! `lotwise inspect`.

use clap::Args;

use super::arguments::InstanceArguments;
use super::{Console, Exit};
use crate::report::account::{self, Inspection};
use crate::run::Result;

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    instance: InstanceArguments,
}

impl Inspect {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let document = self.instance.document(console)?;
        let instance = self.instance.load(&document, console);
        // The account may well show why the instance is not valid.
        if instance.is_err() && !console.json {
            console.print(&account::tables(&document.account))?;
        }
        let instance = instance?;
        console.show(&Inspection::of(&instance), || Ok(account::whole(&instance))).map(|()| Exit::Done)
    }
}
