//! Prints a model as an LP file: `cargo run --example export`.

use lotwise::{Format, Instance, Settings};

fn main() -> lotwise::Result<()> {
    let instance = Instance::from_json(include_str!("../models/examples/three-orders.json"))?;
    let mut settings = Settings::default();
    settings.model = Some("milp-2".to_owned());
    for warning in instance.export(&settings, Format::Lp, std::io::stdout().lock())? {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
