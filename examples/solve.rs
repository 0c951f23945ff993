//! Builds an instance in code and solves it: `cargo run --example solve`.

use std::time::Duration;

use lotwise::{Instance, Settings};
use serde_json::json;

fn main() -> lotwise::Result<()> {
    let products: Vec<_> = (1..=4).map(|size| json!({"id": format!("M{size}"), "setup": 5 * size})).collect();
    let document = json!({"format": 1, "problem": "job-based", "products": products, "orders": [
        {"id": "north", "quantities": {"M1": 20, "M3": 5}},
        {"id": "south", "quantities": {"M2": 8, "M3": 12, "M4": 3}},
        {"id": "west", "quantities": {"M1": 4}}]});
    let instance = Instance::from_json(&document.to_string())?;

    let mut settings = Settings::default();
    settings.time_limit = Duration::from_secs(10);
    let solution = instance.solve(&settings)?;
    if let (Some(value), Some(bound)) = (solution.value, solution.bound) {
        println!("{}: value {value}, bound {bound}", solution.status);
    }
    Ok(())
}
