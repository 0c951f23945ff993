//! `lotwise methods`.

use clap::Args;
use serde_json::json;

use super::{Console, Exit};
use crate::contract::Condition;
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
    let (name, about, shop) = (problem.name(), problem.about(), for_a_running_shop(problem));
    format!("{name}: {about}\n  objectives: {objectives}\n{}{shop}", columns(&rows, &[]))
}

/// The entries that take every condition; nothing for a problem that has none.
fn for_a_running_shop(problem: &dyn Problem) -> String {
    let takes_all = |entry: &Entry| Condition::ALL.iter().all(|condition| entry.conditions.contains(condition));
    let [methods, models] = [problem.methods(), problem.models()]
        .map(|entries| itertools::join(entries.into_iter().filter(takes_all).map(|entry| entry.name), ", "));
    if methods.is_empty() {
        return String::new();
    }
    format!(
        "  a running shop (release dates, deadlines, changeovers, mounted, available, frozen) and --then\n    \
         methods: {methods}; models: {models}. The others refuse some of it; --json lists what each takes.\n"
    )
}
