//! Ctrl-C, SIGTERM and the end of the process, both made safe against solvers that are still running.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Nobody may be there to send SIGTERM twice, so a process that is stuck, as on a pipe, ends after this long.
const LAST_RESORT: Duration = Duration::from_secs(15);

/// A flag that Ctrl-C sets, and SIGTERM, which `timeout` and Slurm send. A second signal, a second later or more,
/// ends the process at once. Call it before any thread starts.
///
/// The signals are blocked and waited for, not handled: CBC's LP solver would put its own handler in
/// place of ours, swallow the signal, and take the broken-off LP for a finished one.
pub fn interrupt_flag() -> Arc<AtomicBool> {
    watched_flag(true)
}

/// For a command that has no result to save: the first signal ends the process, but leaves no temporary file.
pub fn end_at_interrupt() {
    watched_flag(false);
}

/// The first call decides whether the process `may_finish` after a signal.
fn watched_flag(may_finish: bool) -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let flag = FLAG.get_or_init(|| {
        let flag = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        watch_interrupts(flag.clone(), may_finish);
        flag
    });
    flag.clone()
}

#[cfg(unix)]
fn watch_interrupts(flag: Arc<AtomicBool>, may_finish: bool) {
    // SAFETY: each call gets a pointer to a live signal set, which `sigemptyset` has initialised.
    let signals = unsafe {
        let mut signals = std::mem::zeroed();
        libc::sigemptyset(&raw mut signals);
        libc::sigaddset(&raw mut signals, libc::SIGINT);
        libc::sigaddset(&raw mut signals, libc::SIGTERM);
        libc::pthread_sigmask(libc::SIG_BLOCK, &raw const signals, std::ptr::null_mut());
        signals
    };
    std::thread::spawn(move || {
        let (mut signal, mut first) = (0, None);
        // SAFETY: as above.
        while unsafe { libc::sigwait(&raw const signals, &raw mut signal) } == 0 {
            flag.store(true, Relaxed);
            // Wrappers such as `timeout` pass one Ctrl-C on twice.
            if !may_finish || first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
                exit(128 + signal);
            }
            if signal == libc::SIGTERM {
                std::thread::spawn(|| {
                    std::thread::sleep(LAST_RESORT);
                    exit(128 + libc::SIGTERM)
                });
            }
        }
    });
}

/// Hands freed memory back to the system. The memory limit counts what is resident, so the next run would lack it.
pub fn release_memory() {
    // SAFETY: `malloc_trim` takes no pointers, and may be called at any time.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Ends the process without C++ destructors, which would pull the ground from under a solver that
/// was left behind at its limit. All output is flushed as it is written.
pub fn exit(code: i32) -> ! {
    crate::run::abandon_unfinished_files();
    // SAFETY: `_exit` takes no pointers and does not return.
    unsafe { libc::_exit(code) }
}
