//! Holds a method to its limits even where it cannot be told to stop, as inside CBC.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::limits::resident_memory;
use super::{Control, Error, Event, Limit, Result};

/// How long a method has to hand in its last schedule and bound after it is told to stop.
const GRACE: Duration = Duration::from_millis(300);
/// A first schedule is worth a longer wait.
const GRACE_WITHOUT_SCHEDULE: Duration = Duration::from_millis(800);
const WATCH_EVERY: Duration = Duration::from_millis(10);
const TELL_EVERY: Duration = Duration::from_millis(100);
/// Searches recurse once per order or job.
const STACK_BYTES: usize = 32 << 20;

/// Runs `work` on a pool of the run's threads while this thread watches the clock, the memory and
/// Ctrl-C. Work that outlasts its grace is left behind, and gives `None`; all it submitted stands.
pub fn supervise<T: Send + 'static>(
    control: &Control,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<Option<T>> {
    let pool = thread_pool(control.threads())?;
    let (sender, receiver) = mpsc::channel();
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));

    let shared = &control.shared;
    let (mut halted_at, mut told_at) = (None, Instant::now());
    loop {
        let received = receiver.recv_timeout(WATCH_EVERY);
        if shared.limits.interrupt.load(Relaxed) {
            shared.halt(Limit::Interrupt);
        } else if Instant::now() >= shared.limits.deadline() {
            shared.halt(Limit::Time);
        }
        match received {
            Ok(Ok(result)) => return result.map(Some),
            Ok(Err(panic)) => return Err(Error::internal(panic_message(&*panic))),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::internal("the method's thread was lost")),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let memory = resident_memory();
        if memory > control.memory_ceiling() {
            shared.halt(Limit::Memory);
        }
        if shared.halted.load(Relaxed) {
            let waited = halted_at.get_or_insert_with(Instant::now).elapsed();
            let is_pressing = waited > GRACE || memory > shared.limits.memory;
            if waited > GRACE_WITHOUT_SCHEDULE || (is_pressing && control.best_cost().is_some()) {
                return Ok(None);
            }
        }
        if told_at.elapsed() >= TELL_EVERY {
            told_at = Instant::now();
            let point = shared.point(&shared.entries());
            shared.tell(Event::Progress(point));
        }
    }
}

pub(super) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| Error::input(format!("cannot start {threads} threads: {cause}")))
}

/// Whether this process, after a run of so many `seconds`, may hold a solver's thread or memory that would count against
/// the next run. A solver is left behind only after a longer grace, and beside such a run a new process costs little.
pub fn is_process_spent(seconds: f64) -> bool {
    const LONG_SECONDS: f64 = 0.25;
    const MUCH_MEMORY: u64 = 48 << 20;
    seconds > LONG_SECONDS || resident_memory() > MUCH_MEMORY
}

fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    format!("the method panicked: {}", text.unwrap_or("no message"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{ErrorKind, Limits, Run};

    #[test]
    fn work_that_ignores_its_limit_is_left_behind_with_its_best_schedule() {
        let run = Run::of_plain_costs(Limits { time: Duration::ZERO, ..Limits::default() });
        run.offer(7);
        let (_keep_waiting, never) = mpsc::channel::<()>();
        assert!(supervise(&run, move || Ok(never.recv().is_ok())).unwrap().is_none());
        let report = run.report().unwrap();
        assert_eq!((report.best().unwrap().cost(), report.stopped_by), (7, Some(Limit::Time)));
    }

    #[test]
    fn the_memory_limit_stops_a_method() {
        let run = Run::of_plain_costs(Limits { memory: 1000, ..Limits::default() });
        let worker = run.clone();
        let work = move || {
            while !worker.should_stop() {}
            Ok(())
        };
        supervise(&run, work).unwrap();
        assert_eq!(run.report().unwrap().stopped_by, Some(Limit::Memory));
    }

    #[test]
    fn a_panic_is_an_internal_error() {
        let run = Run::of_plain_costs(Limits::default());
        let error = supervise::<()>(&run, || panic!("broken")).unwrap_err();
        assert_eq!((error.kind(), error.to_string().contains("broken")), (ErrorKind::Internal, true));
    }
}
