//! The report's figures for other programs, unrounded: CSV and JSON.

use serde::Serialize;
use serde_json::{Value, json};

use super::findings::{Findings, Observation};
use super::{pairs, rows};
use crate::report::json::readable;

pub fn summary(findings: &Findings) -> String {
    csv(findings.groups.keys().flat_map(|group| rows::of_group(findings, group)))
}

pub fn runs(findings: &Findings) -> String {
    csv(findings.observations().map(|observation| run(findings, observation)))
}

pub fn json(findings: &Findings) -> String {
    let rows: Vec<_> = findings.groups.keys().flat_map(|group| rows::of_group(findings, group)).collect();
    let pairs = findings.groups.keys().flat_map(|group| {
        pairs::of_group(findings, group).into_iter().map(move |pair| {
            let mut entry = json!(pair);
            entry["group"] = json!(group);
            entry
        })
    });
    readable(&json!({
        "name": findings.design.name,
        "version": findings.design.version,
        "planned": findings.design.runs.len(),
        "cautions": findings.cautions(),
        "rows": rows,
        "pairs": pairs.collect::<Value>(),
        "runs": findings.observations().map(|observation| run(findings, observation)).collect::<Value>(),
    }))
}

fn run(findings: &Findings, observation: &Observation) -> Value {
    let Observation { run, record, reference, .. } = observation;
    let instance = &findings.design.instances[run.instance];
    let input = findings.store.input_path(&run.hash);
    json!({
        "group": instance.group,
        "size": instance.size,
        "instance": instance.name,
        "method": findings.method_name(run.method),
        "seed": run.seed,
        "status": record.status,
        "value": record.value,
        "bound": record.bound,
        "seconds": record.seconds,
        "stopped_by": record.stopped_by,
        "best_value": reference.best,
        "best_bound": reference.bound.map(|(bound, _)| bound),
        "against": reference.kind(),
        "gap": observation.gap(),
        "deviation": observation.deviation(),
        "claimed_optimal": record.claim.map(|claim| claim.optimal),
        "claimed_bound": record.claim.and_then(|claim| claim.bound),
        "refuted": observation.is_refuted(),
        "failure": record.failure.as_ref().map(|failure| failure.kind),
        "message": record.failure.as_ref().map(|failure| &failure.message),
        "instance_hash": run.hash,
        "key": run.key,
        "overrun": record.overrun(),
        "certified_bound": observation.certified_bound(),
        "verified": observation.is_verified(),
        "optimum_verified": observation.is_optimum_verified,
        "certificate": observation.has_certificate.then(|| findings.store.certificate_path(&run.key).display().to_string()),
        "input": input.to_string_lossy(),
        "repeat": record.failure.as_ref().and_then(|_| findings.design.repeat_command(run, &input)),
        "claimed_infeasible": record.claim.map(|claim| claim.infeasible),
        "reason": record.reason,
        "then_status": record.then.as_ref().map(|then| then.status),
        "then_value": record.then.as_ref().and_then(|then| then.value),
        "then_bound": record.then.as_ref().and_then(|then| then.bound),
    })
}

/// A row for each entry, under the names of its fields.
fn csv(entries: impl Iterator<Item = impl Serialize>) -> String {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        // A spreadsheet would run such a name as a formula.
        Value::String(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
        Value::String(text) => text.clone(),
        _ => value.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, entry) in entries.enumerate() {
        let Value::Object(fields) = json!(entry) else { unreachable!("entries have named fields") };
        if index == 0 {
            writer.write_record(fields.keys()).expect("memory takes any row");
        }
        writer.write_record(fields.values().map(cell)).expect("all rows are equally long");
    }
    String::from_utf8(writer.into_inner().expect("memory takes any row")).expect("cells are text")
}
