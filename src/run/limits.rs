//! What a run may spend.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// The limit that ended a run before its method was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time,
    Memory,
    Interrupt,
}

/// The time, memory and threads of one run.
#[derive(Clone, Debug)]
pub struct Limits {
    /// When the clock started; reading the instance counts.
    pub started: Instant,
    pub time: Duration,
    /// Resident bytes of the whole process.
    pub memory: u64,
    pub threads: usize,
    pub seed: u64,
    /// Set from outside, as by Ctrl-C.
    pub interrupt: Arc<AtomicBool>,
    /// Acts as a time-out after so many polls, which lets tests stop a method anywhere without a clock.
    pub polls: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            started: Instant::now(),
            time: Duration::from_secs(60),
            memory: *DEFAULT_MEMORY,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
            interrupt: Arc::default(),
            polls: None,
        }
    }
}

impl Limits {
    pub fn deadline(&self) -> Instant {
        const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);
        self.started + self.time.min(LONGEST)
    }
}

/// Half of what the machine, its container or `ulimit -v` allows, and at most 8 GB.
static DEFAULT_MEMORY: LazyLock<u64> = LazyLock::new(|| {
    const MOST: u64 = 8_000_000_000;
    let mut system = sysinfo::System::new().ok();
    let machine = system.as_mut().map(|system| {
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        system.total_memory()
    });
    let container = system.filter(|_| machine > Some(0)).and_then(|system| system.cgroup_limits());
    [machine, container.map(|limits| limits.total_memory), address_space_limit()]
        .into_iter()
        .flatten()
        .filter(|&bytes| bytes > 0)
        .fold(MOST, |least, bytes| least.min(bytes / 2))
});

fn address_space_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// The resident bytes of this process; 0 where the system does not tell.
pub fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}
