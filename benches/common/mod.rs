//! What the benchmarks share: the real program, timed as a whole process, with its peak memory.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use itertools::iproduct;
use serde_json::Value;

pub const PROBLEMS: [&str; 4] = ["job-based", "order-based", "flow-shop", "interleaved"];

/// One run of a program that prints a result as JSON.
pub struct Measured {
    pub result: Value,
    /// Wall time of the whole process.
    pub seconds: f64,
    /// Its time on all processors, which other work on the machine hardly changes.
    pub cpu_seconds: f64,
    pub megabytes: f64,
}

impl Measured {
    pub fn is_proven(&self) -> bool {
        self.result["status"] == "optimal"
    }

    /// A field of the result, such as `value`, `bound`, `gap` or `seconds`; NaN if it is null.
    pub fn number(&self, field: &str) -> f64 {
        self.result[field].as_f64().unwrap_or(f64::NAN)
    }
}

pub fn lotwise() -> Command {
    Command::new(env!("CARGO_BIN_EXE_lotwise"))
}

/// Writes the instance of `lotwise generate ARGUMENTS` to a scratch file.
pub fn generate(arguments: &str) -> PathBuf {
    let name: String = arguments.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name + ".json");
    let status = lotwise().arg("generate").args(arguments.split_whitespace()).arg("-o").arg(&path).status();
    assert!(status.expect("lotwise runs").success(), "generate {arguments}");
    path
}

/// `lotwise solve FILE ARGUMENTS`.
pub fn solve(file: &Path, arguments: &str) -> Measured {
    solve_unless_refused(file, arguments).unwrap_or_else(|| panic!("{} {arguments} was refused", file.display()))
}

/// [`solve`] for a method whose model may be too large for memory.
pub fn solve_unless_refused(file: &Path, arguments: &str) -> Option<Measured> {
    let mut measured = measure_unless_refused(
        lotwise().arg("solve").arg(file).args(["--json", "--quiet"]).args(arguments.split_whitespace()),
    )?;
    // A child's peak memory starts at its parent's, which kept schedules would swell.
    measured.result["schedule"].take();
    Some(measured)
}

/// A part's time limit, unless `LOTWISE_SECONDS` replaces it.
pub fn time_limit(seconds: f64) -> f64 {
    std::env::var("LOTWISE_SECONDS").map_or(seconds, |text| text.parse().expect("LOTWISE_SECONDS is a number"))
}

/// `lotwise solve` with `method`, which may carry further flags, within [`time_limit`].
pub fn run_on(threads: usize, file: &Path, method: &str, seconds: f64) -> Measured {
    solve(file, &run_flags(threads, method, seconds))
}

pub fn run_flags(threads: usize, method: &str, seconds: f64) -> String {
    format!("--method {method} --threads {threads} --time-limit {}", time_limit(seconds))
}

/// [`run_on`] one thread.
pub fn run(file: &Path, method: &str, seconds: f64) -> Measured {
    run_on(1, file, method, seconds)
}

/// [`run`] on each file.
pub fn run_all(files: &[PathBuf], method: &str, seconds: f64) -> Vec<Measured> {
    files.iter().map(|file| run(file, method, seconds)).collect()
}

/// The arguments of `generate` for a book of lots. Replicates 1 to 25 have setups, with the papers' four factors in turn;
/// 26 to 50 have none.
pub fn lots(problem: &str, orders: usize, products: usize, replicate: usize) -> String {
    let factor = if replicate <= 25 { [0.5, 1.0, 1.5, 2.0][replicate % 4] } else { 0.0 };
    format!("{problem} --orders {orders} --products {products} --setup-factor {factor} --seed {replicate}")
}

/// Ten books of lots, five of them with setups.
pub fn ten_of_lots(problem: &str, orders: usize, products: usize) -> Vec<PathBuf> {
    (21..=30).map(|replicate| generate(&lots(problem, orders, products, replicate))).collect()
}

/// The arguments of `generate` for the order-based paper's 16 kinds in turn, each instance with a seed of its own.
pub fn orders(orders: usize, products: usize) -> impl Iterator<Item = String> {
    let kinds = iproduct!(["25..35", "10..50", "55..65", "40..80"], ["1..10", "100..200"], ["variable", "constant"]);
    kinds.cycle().zip(1000 * (100 * orders + products)..).map(move |((setups, times, sizes), seed)| {
        let size = format!("--orders {orders} --products {products} --order-sizes {sizes}");
        format!("order-based {size} --times {times} --setups {setups} --seed {seed}")
    })
}

/// How far, in percent, each run's `field` lies from the value of the matching run in `best`.
pub fn distances(runs: &[Measured], field: &str, best: &[Measured]) -> Vec<f64> {
    runs.iter().zip(best).map(|(run, best)| percent_above(run.number(field), best.number("value")).abs()).collect()
}

/// How many of some distances in percent are zero, their mean and the largest.
pub fn spread(distances: &[f64]) -> String {
    let (zeros, all) = (distances.iter().filter(|&&percent| percent == 0.0).count(), || distances.iter().copied());
    format!("{:.3}% (most {:.2}%), {zeros} of {} at 0", mean(all()), largest(all()), distances.len())
}

/// Each model's LP bound below the optimum, and the model solved whole.
pub fn compare_models(files: &[PathBuf], models: &[&str], seconds: f64) {
    let best = run_all(files, "auto", 60.0);
    for model in models {
        let below = distances(&run_all(files, &format!("lp --model {model}"), seconds), "bound", &best);
        let whole = run_all(files, &format!("milp --model {model}"), seconds);
        println!("{model}: LP below by {}; {}", spread(&below), summary(&whole));
    }
}

/// `auto`, and how far each heuristic lies above its schedules.
pub fn compare_heuristics(files: &[PathBuf], methods: &[&str], seconds: f64) {
    let best = run_all(files, "auto", seconds);
    println!("auto: {}", summary(&best));
    for method in methods {
        let runs = run_all(files, method, seconds);
        let (above, seconds) = (distances(&runs, "value", &best), mean(runs.iter().map(|run| run.seconds)));
        println!("{method}: above by {}, in {seconds:.3} s", spread(&above));
    }
}

pub fn measure(command: &mut Command) -> Measured {
    measure_unless_refused(command).unwrap_or_else(|| panic!("{command:?} was refused"))
}

/// `None` for exit code 2, which lotwise gives to a model that is too large for memory.
#[allow(unsafe_code, clippy::zombie_processes, reason = "only `wait4` gives one child's peak memory")]
fn measure_unless_refused(command: &mut Command) -> Option<Measured> {
    let started = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().expect("the program starts");
    let mut output = String::new();
    child.stdout.take().expect("it is piped").read_to_string(&mut output).expect("the output is text");
    // SAFETY: all zeros is a valid `rusage`, and both pointers are to live locals.
    let (status, usage) = unsafe {
        let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage);
        (status, usage)
    };
    let seconds = started.elapsed().as_secs_f64();
    if libc::WEXITSTATUS(status) == 2 {
        return None;
    }
    assert_eq!(status, 0, "{command:?} failed");
    // A peer prints its schedules first.
    let last = serde_json::Deserializer::from_str(&output).into_iter().last();
    Some(Measured {
        result: last.expect("there is output").expect("the output is JSON"),
        seconds,
        cpu_seconds: [usage.ru_utime, usage.ru_stime].iter().map(|it| it.tv_sec as f64 + it.tv_usec as f64 / 1e6).sum(),
        megabytes: usage.ru_maxrss as f64 / 1e3,
    })
}

/// Whether the part called `name` should run: `cargo bench --bench B -- PART…` runs only those named.
pub fn is_wanted(name: &str) -> bool {
    let parts: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    parts.is_empty() || parts.iter().any(|part| part == name)
}

/// Runs each wanted part under its name.
pub fn run_parts(parts: &[(&str, fn())]) {
    for (name, part) in parts.iter().filter(|(name, _)| is_wanted(name)) {
        println!("\n{name}");
        part();
    }
}

/// Files of the folder in `LOTWISE_INSTANCES` whose names start with `prefix`; none if it is not set.
pub fn outside_instances(prefix: &str) -> Vec<PathBuf> {
    let Some(folder) = std::env::var_os("LOTWISE_INSTANCES") else { return Vec::new() };
    let entries = std::fs::read_dir(folder).expect("LOTWISE_INSTANCES is a folder").flatten();
    let mut files: Vec<PathBuf> = entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
        .map(|entry| entry.path())
        .collect();
    files.sort();
    files
}

/// The last column of the file's line in `values.csv` beside it.
pub fn published_value(file: &Path) -> f64 {
    let values = std::fs::read_to_string(file.with_file_name("values.csv")).expect("the folder has values.csv");
    let line = values.lines().find(|line| line.split(',').next().is_some_and(|name| file.ends_with(name)));
    line.and_then(|line| line.rsplit(',').next()?.parse().ok()).expect("each file has a value")
}

pub fn mean(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = numbers.into_iter().fold((0.0, 0.0), |(sum, count), number| (sum + number, count + 1.0));
    sum / count
}

pub fn largest(numbers: impl IntoIterator<Item = f64>) -> f64 {
    numbers.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

pub fn percent_above(value: f64, reference: f64) -> f64 {
    100.0 * (value / reference - 1.0)
}

/// Proofs, times, gaps and memory of some runs, on one line.
pub fn summary(runs: &[Measured]) -> String {
    let (seconds, gaps) = (runs.iter().map(|run| run.seconds), runs.iter().map(|run| 100.0 * run.number("gap")));
    format!(
        "proven {}/{}, seconds {:.4} (most {:.3}), gap {:.2}% (most {:.2}%), at most {:.0} MB",
        runs.iter().filter(|run| run.is_proven()).count(),
        runs.len(),
        mean(seconds.clone()),
        largest(seconds),
        mean(gaps.clone()),
        largest(gaps),
        largest(runs.iter().map(|run| run.megabytes)),
    )
}
