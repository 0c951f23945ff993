//! Results to standard output; progress, warnings and errors to standard error.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;

use crate::report::{json, summary};
use crate::run::{Error, ErrorKind, Event, Observer, Result};

#[derive(Clone, Copy)]
pub struct Console {
    /// When the process started, which is when time limits start.
    pub started: Instant,
    pub json: bool,
    quiet: bool,
    pub verbose: bool,
    is_live: bool,
    /// Warnings and progress go to a host program, not to a person.
    pub is_relayed: bool,
}

impl Console {
    pub fn new(started: Instant, json: bool, quiet: bool, verbose: bool) -> Self {
        Self { started, json, quiet, verbose, is_live: !quiet && io::stderr().is_terminal(), is_relayed: false }
    }

    pub fn relayed(self) -> Self {
        Self { is_relayed: true, ..self }
    }

    /// Writes to standard output. A closed pipe is the reader's choice, and no error.
    pub fn print(&self, text: &str) -> Result<()> {
        self.live_line("");
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::input(format!("cannot write to standard output: {cause}")))
            }
            _ => Ok(()),
        }
    }

    /// Prints `value` with `--json`, and otherwise the text.
    pub fn show(&self, value: &impl Serialize, text: impl FnOnce() -> Result<String>) -> Result<()> {
        self.print(&if self.json { json::readable(value) } else { text()? })
    }

    /// A line on standard error, unless `--quiet`.
    pub fn note(&self, line: &str) {
        if !self.quiet {
            self.line(line);
        }
    }

    pub fn warn(&self, warning: &str) {
        if self.is_relayed { relay("warning", &warning) } else { self.note(&format!("warning: {warning}")) }
    }

    pub fn error(&self, error: &Error) {
        match error.kind() {
            ErrorKind::Input => self.line(&format!("error: {error}")),
            ErrorKind::Internal => {
                self.line(&format!("internal error: {error}\nNo result is given. Please report this."))
            }
        }
    }

    /// Replaces the line of progress, on a terminal.
    pub fn live_line(&self, line: &str) {
        if self.is_live {
            drop(write!(io::stderr(), "\r\x1b[K{line}"));
        }
    }

    /// Shows a run's events as they come.
    pub fn observer(&self) -> Observer {
        let console = *self;
        Arc::new(move |event| match event {
            Event::Progress(point) if console.is_relayed => relay("progress", &point),
            Event::Progress(point) => console.live_line(&summary::progress(&point)),
            Event::Log(line) if console.verbose => console.line(line),
            Event::Log(_) => {}
            Event::Warning(warning) => console.warn(warning),
        })
    }

    fn line(&self, line: &str) {
        self.live_line("");
        drop(writeln!(io::stderr(), "{line}"));
    }
}

/// An event for a host program, as a line of JSON. The mark sets it apart from whatever a solver prints.
pub fn relay(kind: &str, event: &impl Serialize) {
    drop(io::stderr().write_all(format!("\nlotwise-event {}\n", serde_json::json!({kind: event})).as_bytes()));
}
