//! `lotwise serve`: commands one after the other in one process, for a host such as Python. Whatever a solver does
//! to this process, the host lives on.
//!
//! Each line of standard input is a [`Request`] in JSON. A command prints to standard output as always. Its
//! warnings, its progress and last its [`Ending`] are relayed on standard error. The end of the input acts as Ctrl-C.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::{Exit, console, host_files, process};
use crate::contract::parse_json;
use crate::run::{Error, ErrorKind, Result, is_process_spent};

#[derive(Deserialize)]
struct Request {
    arguments: Vec<String>,
    /// Names among the arguments, each with its content.
    files: Vec<(PathBuf, String)>,
}

#[derive(Serialize)]
struct Ending {
    code: i32,
    error: Option<String>,
    /// The host should start another process for its next command.
    is_spent: bool,
}

pub fn serve(run: impl Fn(Vec<String>) -> Result<Exit>) -> Exit {
    let interrupt = process::interrupt_flag();
    let (sender, requests) = mpsc::channel();
    let flag = interrupt.clone();
    std::thread::spawn(move || {
        std::io::stdin().lines().map_while(std::io::Result::ok).for_each(|line| drop(sender.send(line)));
        flag.store(true, Relaxed);
    });
    for request in requests {
        let started = Instant::now();
        let parsed = parse_json::<Request>(&request);
        drop(request);
        let (exit, error) = match parsed.and_then(|it| host_files::with(it.files, || run(it.arguments))) {
            Ok(exit) => (exit, None),
            Err(error) => (Exit::of(&error), Some(error)),
        };
        let is_broken = error.as_ref().is_some_and(|error| error.kind() == ErrorKind::Internal);
        let is_spent = is_broken || interrupt.load(Relaxed) || is_process_spent(started.elapsed().as_secs_f64());
        console::relay("end", &Ending { code: exit as i32, error: error.as_ref().map(Error::to_string), is_spent });
    }
    Exit::Done
}
