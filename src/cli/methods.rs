//! `lotwise methods`.

use clap::Args;
use serde_json::json;

use super::{Console, Exit};
use crate::driver::{Entry, PROBLEMS, Problem, find_problem};
use crate::run::{Result, columns};

#[derive(Args)]
pub struct Methods {
    /// List only this problem
    #[arg(long)]
    problem: Option<String>,
}

impl Methods {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let problems = match &self.problem {
            Some(name) => vec![find_problem(name)?],
            None => PROBLEMS.to_vec(),
        };
        let listed = problems.iter().map(|problem| {
            json!({"name": problem.name(), "about": problem.about(), "objectives": problem.objectives(),
                "methods": problem.methods(), "models": problem.models(), "decompositions": problem.decompositions(),
                "bounds": problem.bounds()})
        });
        let text = || Ok(itertools::join(problems.iter().map(|&problem| text(problem, console.verbose)), "\n"));
        console.show(&json!({"problems": listed.collect::<Vec<_>>()}), text)?;
        Ok(Exit::Done)
    }
}

fn text(problem: &dyn Problem, with_settings: bool) -> String {
    let mut rows = Vec::new();
    let lists =
        [("methods", problem.methods()), ("models", problem.models()), ("decompositions", problem.decompositions())];
    for (heading, entries) in lists.into_iter().filter(|(_, entries)| !entries.is_empty()) {
        rows.push(vec![format!("  {heading}")]);
        for Entry { name, about, objectives, relaxation, parameters, .. } in entries {
            let mut about = about.to_owned();
            if objectives != problem.objectives() {
                about += &format!(" ({} only)", itertools::join(objectives, ", "));
            }
            if relaxation == Some(true) {
                about += " (a relaxation: its optimum is only a bound)";
            }
            rows.push(vec![format!("    {name}"), about]);
            rows.extend(parameters.iter().filter(|_| with_settings).map(|parameter| {
                let setting = format!("--set {}={}", parameter.name, parameter.default);
                vec![String::new(), format!("  {setting}: {} ({})", parameter.about, parameter.values())]
            }));
        }
    }
    let objectives = itertools::join(problem.objectives(), ", ");
    format!("{}: {}\n  objectives: {objectives}\n{}", problem.name(), problem.about(), columns(&rows, &[]))
}
