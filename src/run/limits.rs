//! What a run may spend.

use std::path::Path;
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
    pub fn time_left(&self) -> Duration {
        self.deadline().saturating_duration_since(Instant::now())
    }

    pub fn deadline(&self) -> Instant {
        const LONGEST: Duration = Duration::from_secs(10 * 365 * 24 * 3600);
        self.started + self.time.min(LONGEST)
    }
}

/// Half of what the machine, the process's container or cluster job, or `ulimit -v` allows, and at most 8 GB.
static DEFAULT_MEMORY: LazyLock<u64> = LazyLock::new(|| {
    const MOST: u64 = 8_000_000_000;
    let machine = sysinfo::System::new().ok().map(|mut system| {
        system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
        system.total_memory()
    });
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    [machine, control_group_limit(&groups, Path::new("/sys/fs/cgroup")), address_space_limit()]
        .into_iter()
        .flatten()
        .filter(|&bytes| bytes > 0)
        .fold(MOST, |least, bytes| least.min(bytes / 2))
});

/// The least memory limit of the process's cgroup and of those above it. `groups` has lines of `id:controllers:path`.
///
/// Slurm limits a job, and runs its tasks in groups below it. A level without a limit of its own may lack the file,
/// and in a container the path's upper levels are out of sight; the crate `sysinfo` gives up on both.
fn control_group_limit(groups: &str, mount: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (mount.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => (mount.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let levels = Path::new(path.trim_start_matches('/')).ancestors();
        levels.filter_map(|level| std::fs::read_to_string(root.join(level).join(file)).ok()?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit).min()
}

fn address_space_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// The resident bytes of this process; 0 where the system does not tell.
pub fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jobs_memory_limit_holds_for_the_groups_below_it() {
        let mount = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "4000\n"),
            ("slurm/job_7/step_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "10\n"),
            ("memory/memory.limit_in_bytes", "7000\n"),
            ("memory/slurm/job_7/memory.limit_in_bytes", "3000\n"),
        ] {
            let file = mount.path().join(name);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        for (groups, limit) in [
            ("0::/slurm/job_7/step_0/task_0\n", Some(4000)),
            ("5:cpu:/slurm/job_8\n4:blkio,memory:/slurm/job_7/step_0\n0::/\n", Some(3000)),
            ("4:memory:/docker/out-of-sight\n", Some(7000)),
            ("0::/user\n", None),
        ] {
            assert_eq!(control_group_limit(groups, mount.path()), limit, "{groups}");
        }
    }
}
