//! `lotwise generate`: a subcommand a problem, with its recipe's parameters as flags.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Subcommand};

use super::{Console, Exit};
use crate::contract::Objective;
use crate::driver::{PROBLEMS, find_problem};
use crate::report::json;
use crate::run::{Result, write_atomically};

pub struct Generate {
    problem: String,
    parameters: Vec<(String, String)>,
    common: Common,
}

#[derive(Args)]
struct Common {
    /// The same seed and flags always give the same instance
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The instance's objective [default: the problem's first]
    #[arg(long)]
    objective: Option<Objective>,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE.json")]
    output: Option<PathBuf>,
}

impl Generate {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let document =
            find_problem(&self.problem)?.generate(&self.parameters, self.common.objective, self.common.seed)?;
        let text = json::readable(&document);
        match &self.common.output {
            Some(path) => write_atomically(path, |file| file.write_all(text.as_bytes()))?,
            None => console.print(&text)?,
        }
        Ok(Exit::Done)
    }
}

impl Subcommand for Generate {
    fn augment_subcommands(command: Command) -> Command {
        command.subcommands(PROBLEMS.iter().map(|problem| {
            let flags = problem.recipe().parameters.iter().map(|parameter| {
                let flag =
                    Arg::new(parameter.name).long(parameter.name).value_name("VALUE").allow_negative_numbers(true);
                flag.default_value(parameter.default).help(format!("{} ({})", parameter.about, parameter.values()))
            });
            Common::augment_args(Command::new(problem.name()).args(flags)).about(problem.about())
        }))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        find_problem(name).is_ok()
    }
}

impl FromArgMatches for Generate {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let missing = || clap::Error::new(clap::error::ErrorKind::MissingSubcommand);
        let (name, matches) = matches.subcommand().ok_or_else(missing)?;
        let declared = find_problem(name).map_err(|_| missing())?.recipe().parameters;
        let given =
            declared.iter().filter_map(|it| Some((it.name.to_owned(), matches.get_one::<String>(it.name)?.clone())));
        Ok(Self { problem: name.to_owned(), parameters: given.collect(), common: Common::from_arg_matches(matches)? })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
