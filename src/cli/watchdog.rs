//! The limits while an instance is read.
//!
//! The libraries that unpack and parse a file cannot be asked to stop, and until they are done there is nothing to
//! save. So a thread beside them ends the process.

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::{Console, Exit, process};
use crate::driver::Settings;
use crate::run::{Error, resident_memory};

/// Reading gets this much whatever the limits, so that a limit of 0 still gives the first answer.
const LEAST_TIME: Duration = Duration::from_secs(2);
const LEAST_MEMORY: u64 = 250_000_000;
/// A file that is read this soon after Ctrl-C still gets its first answer.
const GRACE: Duration = Duration::from_millis(500);
const WATCH_EVERY: Duration = Duration::from_millis(10);
/// As a shell reports Ctrl-C.
const INTERRUPTED: i32 = 130;

/// Does `read`, unless a limit of the `settings` or Ctrl-C comes first.
pub fn within_limits<T>(file: &Path, settings: &Settings, console: &Console, read: impl FnOnce() -> T) -> T {
    let (time, memory) = (settings.time_limit.max(LEAST_TIME), settings.memory_limit.max(LEAST_MEMORY));
    let (reading, done) = mpsc::channel::<()>();
    let watch = move || {
        let mut interrupted = None;
        while done.recv_timeout(WATCH_EVERY) == Err(RecvTimeoutError::Timeout) {
            let (code, cause) = if settings.interrupt.load(Relaxed)
                && interrupted.get_or_insert_with(Instant::now).elapsed() >= GRACE
            {
                (INTERRUPTED, "interrupted while reading".to_owned())
            } else if console.started.elapsed() >= time {
                (
                    Exit::BadInput as i32,
                    format!("the time limit was reached after {} s of reading; raise --time-limit", time.as_secs_f64()),
                )
            } else if resident_memory() > memory {
                let memory = ByteSize(memory).display().si();
                (
                    Exit::BadInput as i32,
                    format!("the memory limit was reached at {memory} while reading; raise --memory-limit"),
                )
            } else {
                continue;
            };
            console.error(&Error::input(cause).at(file.display()));
            process::exit(code)
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(watch);
        let _reading = reading;
        read()
    })
}
