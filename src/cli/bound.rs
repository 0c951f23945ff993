//! `lotwise bound`.

use clap::Args;

use super::arguments::{InstanceArguments, LimitArguments};
use super::{Console, Exit};
use crate::driver::{BoundRow, BoundTable};
use crate::driver::{Instance, Settings, StoppedBy};
use crate::report::summary;
use crate::run::{Basis, Result, columns};

#[derive(Args)]
pub struct Bound {
    #[command(flatten)]
    instance: InstanceArguments,
    /// Use only this model or decomposition [default: every LP and root, and the default model for islpr and milp]
    #[arg(long)]
    model: Option<String>,
    /// The solver of the models [default: highs]
    #[arg(long, value_name = "highs|cbc")]
    solver: Option<String>,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Bound {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let settings = Settings { model: self.model, solver: self.solver, ..self.limits.settings(console) };
        let instance = self.instance.read_within(&self.limits.settings(console), console)?;
        let table = instance.bounds(&settings)?;
        console.show(&table, || Ok(format!("{}\n{}", summary::heading(&instance), text(&table, &instance))))?;
        Ok(Exit::Done)
    }
}

fn text(table: &BoundTable, instance: &Instance) -> String {
    if let Some(reason) = &table.infeasible {
        return format!("infeasible: {}\n", crate::run::printable(reason));
    }
    let row = |row: &BoundRow| {
        let basis = row.bound_basis.map_or("", |basis| if basis == Basis::Integer { "integers" } else { "solver" });
        let note = match row.stopped_by {
            StoppedBy::MemoryLimit => "too large for memory",
            _ if row.note.is_some() => row.note.as_deref().unwrap_or_default(),
            StoppedBy::TimeLimit => "out of time",
            StoppedBy::Interrupt => "interrupted",
            StoppedBy::Finished => "",
        };
        let (bound, gap) = (summary::or_dash(row.bound), summary::gap_in(instance, table.value, row.bound));
        vec![row.name.clone(), bound, gap, format!("{:.3}", row.seconds), basis.to_owned(), note.to_owned()]
    };
    let heading = ["method", "bound", "gap", "seconds", "rests on"].map(str::to_owned).to_vec();
    let rows: Vec<_> = std::iter::once(heading).chain(table.bounds.iter().map(row)).collect();
    format!("best schedule: {}\n\n{}", summary::or_dash(table.value), columns(&rows, &[1, 2, 3]))
}
