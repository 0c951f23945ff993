//! Checks a heuristic's schedule and measures its gap: `cargo run --example check`.

use lotwise::{Instance, Settings};
use serde_json::json;

fn main() -> lotwise::Result<()> {
    let instance = Instance::from_json(include_str!("../models/examples/three-orders.json"))?;
    let lots = [("J1", &["O2", "O3"][..]), ("J2", &["O1"]), ("J3", &["O1", "O2", "O3"]), ("J4", &["O1", "O3"])];
    let steps = lots.iter().flat_map(|(product, orders)| orders.iter().map(move |order| (order, product)));
    let sequence: Vec<_> = steps.map(|(order, product)| json!({"order": order, "product": product})).collect();

    let verdict = instance.check(&json!({"sequence": sequence}))?;
    for violation in &verdict.violations {
        println!("{violation}");
    }
    if let (Some(value), Some(bound)) = (verdict.value, instance.solve(&Settings::default())?.bound) {
        println!("value {value}, bound {bound}, gap {:.1}%", 100.0 * value.gap_to(bound));
    }
    Ok(())
}
