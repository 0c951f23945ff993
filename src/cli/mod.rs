//! The command line: one file a command, which parses, calls the library and prints.

mod arguments;
mod bound;
mod check;
mod choices;
mod compare;
mod completions;
mod console;
mod convert;
mod example;
mod export;
mod generate;
mod host_files;
mod inspect;
mod methods;
mod process;
mod report;
mod schema;
mod serve;
mod solve;
mod study;
mod table_flags;
mod verify;
mod watchdog;

use std::ffi::OsString;
use std::time::Instant;

use clap::{Parser, Subcommand};

use crate::run::{Error, ErrorKind, Result};
use crate::study::Launcher;
use console::Console;

/// Exact methods for customer order scheduling and foundry scheduling.
#[derive(Parser)]
#[command(name = "lotwise", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print JSON, alone, on standard output
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// Print no progress and no warnings
    #[arg(long, short, global = true, help_heading = "Output")]
    quiet: bool,
    /// Print the method's own log on standard error
    #[arg(long, short, global = true, conflicts_with = "quiet", help_heading = "Output")]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Find the best schedule, with a bound and the gap
    Solve(solve::Solve),
    /// Show every bound that applies, side by side
    Bound(bound::Bound),
    /// Write a model as an LP or MPS file for another solver
    Export(export::Export),
    /// Check a schedule against the rules, and give its value
    Check(check::Check),
    /// Check a certificate with the independent checker
    Verify(verify::Verify),
    /// Make a seeded instance by a paper's recipe
    #[command(subcommand, subcommand_value_name = "PROBLEM", subcommand_help_heading = "Problems")]
    Generate(generate::Generate),
    /// Show how each sheet and column of a table is read
    Inspect(inspect::Inspect),
    /// Write a table as an instance file
    Convert(convert::Convert),
    /// Solve one order book under each processing rule, side by side
    Compare(compare::Compare),
    /// Run methods on many instances, as a plan file says
    Study(study::Study),
    /// Make tables and plots of a study
    Report(report::Report),
    /// Print the JSON Schema of instance or result files
    Schema(schema::Schema),
    /// List the methods and models of each problem
    Methods(methods::Methods),
    /// Print or save a bundled instance
    Example(example::Example),
    /// Print a completion script for a shell
    Completions(completions::Completions),
    /// Run commands for a host such as Python
    #[command(hide = true)]
    Serve,
}

/// How a command ended, as its exit code.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    Violations = 1,
    BadInput = 2,
    Failure = 3,
}

impl Exit {
    fn of(error: &Error) -> Self {
        if error.kind() == ErrorKind::Input { Self::BadInput } else { Self::Failure }
    }
}

/// Runs the command line, and ends the process.
pub fn main() -> ! {
    run(std::env::args_os(), &Launcher::ThisProgram)
}

/// As [`main`], inside another program such as Python. The first of the `arguments` is the command's name.
pub fn run(arguments: impl IntoIterator<Item = OsString>, launcher: &Launcher) -> ! {
    let started = Instant::now();
    let cli = Cli::parse_from(arguments);
    let console = Console::new(started, cli.json, cli.quiet, cli.verbose);
    let exit =
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| dispatch(cli.command, &console, launcher))) {
            Ok(Ok(exit)) => exit,
            Ok(Err(error)) => {
                console.error(&error);
                Exit::of(&error)
            }
            Err(_) => Exit::Failure,
        };
    process::exit(exit as i32)
}

/// One command of a host, with `arguments` that do not start with the program's name.
fn run_for_host(arguments: Vec<String>, launcher: &Launcher) -> Result<Exit> {
    let started = Instant::now();
    let cli = Cli::try_parse_from(["lotwise".to_owned()].into_iter().chain(arguments)).map_err(|refusal| {
        let text = refusal.to_string();
        Error::input(text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default())
    })?;
    dispatch(cli.command, &Console::new(started, cli.json, cli.quiet, cli.verbose).relayed(), launcher)
}

fn dispatch(command: Command, console: &Console, launcher: &Launcher) -> Result<Exit> {
    if matches!(command, Command::Convert(_) | Command::Generate(_) | Command::Example(_) | Command::Report(_)) {
        process::end_at_interrupt();
    }
    match command {
        Command::Solve(command) => command.run(console),
        Command::Bound(command) => command.run(console),
        Command::Export(command) => command.run(console),
        Command::Check(command) => command.run(console),
        Command::Verify(command) => command.run(console),
        Command::Generate(command) => command.run(console),
        Command::Inspect(command) => command.run(console),
        Command::Convert(command) => command.run(console),
        Command::Compare(command) => command.run(console),
        Command::Study(command) => command.run(console, launcher),
        Command::Report(command) => command.run(console),
        Command::Schema(command) => command.run(console),
        Command::Methods(command) => command.run(console),
        Command::Example(command) => command.run(console),
        Command::Completions(command) => command.run(console),
        Command::Serve => Ok(serve::serve(|arguments| run_for_host(arguments, launcher))),
    }
}
