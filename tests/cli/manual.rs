//! The manual's commands run and its links lead somewhere; so do the aids for a new user.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Desk, ROOT};

fn pages() -> Vec<PathBuf> {
    let patterns = ["README.md", "docs/*.md", "models/**/*.md"];
    let root = glob::Pattern::escape(ROOT);
    patterns.iter().flat_map(|pattern| glob::glob(&format!("{root}/{pattern}")).unwrap().flatten()).collect()
}

/// The `lotwise` commands in a page's `sh` blocks. Slow commands stand in `text` blocks.
fn commands(page: &str) -> Vec<String> {
    let blocks = page.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap().replace("\\\n", " "));
    let lines = blocks.flat_map(|block| block.lines().map(str::to_owned).collect::<Vec<_>>());
    lines.filter(|line| line.starts_with("lotwise ")).collect()
}

#[test]
fn every_command_of_the_manual_runs() {
    let program = Path::new(env!("CARGO_BIN_EXE_lotwise")).parent().unwrap();
    let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages() {
        let desk = Desk::with_copy_of("models");
        for line in commands(&std::fs::read_to_string(&page).unwrap()) {
            let output = Command::new("sh").args(["-c", &line]).env("PATH", &path).current_dir(desk.path("")).output();
            let output = output.unwrap();
            assert!(output.status.success(), "{}: {line}: {}", page.display(), String::from_utf8_lossy(&output.stderr));
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
fn every_link_of_the_manual_leads_to_a_file() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        let targets = prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        let is_broken = |target: &&str| !target.contains("://") && !page.parent().unwrap().join(target).exists();
        broken.extend(targets.filter(is_broken).map(|target| format!("{}: {target}", page.display())));
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_program_gives_an_example_and_solves_it() {
    let desk = Desk::new();
    desk.write("first.json", desk.text(&["example"]));
    assert_eq!(desk.json(&["solve", "first.json"])["value"], 1434);
    desk.text(&["example", "two-machines", "-o", "second.json"]);
    assert_eq!(desk.json(&["solve", "second.json"])["value"], 4579);
    desk.assert_refused(&["example", "nothing"], &["foundry-41"]);
}

#[test]
fn shells_get_completions() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Desk::new().text(&["completions", shell]).contains("time-limit"), "{shell}");
    }
}
