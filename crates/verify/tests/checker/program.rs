//! The real program, and the promises about its source.

use std::path::{Path, PathBuf};
use std::process::Command;

const INSTANCE: &str = r#"{"format": 1, "problem": "job-based", "products": [{"id": "nut", "setup": 5}],
    "orders": [{"id": "A", "quantities": {"nut": 4}}, {"id": "B", "quantities": {"nut": 3}}]}"#;
const CERTIFICATE: &str = r#"{"format": 1, "problem": "job-based", "objective": "total-completion", "value": 20,
    "bound": 20, "proof": {"rule": "operations"},
    "schedule": {"sequence": [{"order": "B", "product": "nut"}, {"order": "A", "product": "nut"}]}}"#;

#[test]
fn the_exit_code_tells_valid_from_invalid_and_from_bad_input() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("lotwise-verify");
    std::fs::create_dir_all(&folder).unwrap();
    let makespan = CERTIFICATE.replace("total-completion", "makespan").replace("20", "12");
    for (name, text) in
        [("book", INSTANCE), ("proof", CERTIFICATE), ("makespan", &makespan), ("cut", &CERTIFICATE[..50])]
    {
        std::fs::write(folder.join(name), text).unwrap();
    }
    for (arguments, code, phrase) in [
        ("book proof", 0, "valid: value 20 is optimal"),
        ("book proof --json", 0, r#"{"valid": true, "value": 20, "bound": 20, "optimal": true}"#),
        ("--json book makespan", 1, r#"{"valid": false, "value": null, "bound": null, "optimal": false, "reason": "#),
        ("book makespan --objective makespan", 0, "valid: value 12 is optimal"),
        ("book cut", 2, "error: cut: line 1, column 51: not valid JSON"),
        ("proof book", 2, "error: proof: line"),
        ("book missing", 2, "error: missing: cannot read"),
        ("book", 2, "Usage"),
        ("book proof --jsn", 2, "unknown option --jsn"),
        ("--help", 0, "Usage"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lotwise-verify"));
        let output = command.args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        let text = String::from_utf8(if code == 2 { output.stderr } else { output.stdout }).unwrap();
        assert!(output.status.code() == Some(code) && text.contains(phrase), "{arguments}: {text}");
    }
}

fn sources(path: PathBuf) -> Vec<String> {
    match std::fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![std::fs::read_to_string(path).unwrap()],
    }
}

#[test]
fn the_checker_stays_small_and_stands_alone() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let source = sources(root.join("src")).concat();
    assert!(source.lines().count() < 4500, "{} lines", source.lines().count());
    assert!(["f32", "f64", "thread"].iter().all(|word| !source.contains(word)));
    assert!(!std::fs::read_to_string(root.join("Cargo.toml")).unwrap().contains("[dependencies"));
}
