//! `lotwise solve`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::{InstanceArguments, LimitArguments, ModelArguments};
use super::{Console, Exit, process};
use crate::driver::{Instance, Schedule, Settings, SolutionWith};
use crate::milp::{Export, Format};
use crate::report::gantt::ChartFormat;
use crate::report::tables::TableFormat;
use crate::report::trace::TraceFormat;
use crate::report::{json, summary};
use crate::run::{Error, Result, write_atomically};

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    instance: InstanceArguments,
    /// A second objective, to optimise among the schedules that are best under the first
    #[arg(long, value_name = "OBJECTIVE")]
    then: Option<String>,
    /// How to solve; `lotwise methods` lists them
    #[arg(long, default_value = "auto")]
    method: String,
    #[command(flatten)]
    model: ModelArguments,
    /// The solver of a model [default: highs]
    #[arg(long, value_name = "highs|cbc")]
    solver: Option<String>,
    /// A result or schedule to start from; the result is never worse
    #[arg(long, value_name = "SCHEDULE")]
    start: Option<PathBuf>,
    /// Give the method no first schedule from tabu search
    #[arg(long)]
    no_warm_start: bool,
    /// Save the result as JSON, the schedule as a table (.csv, .tsv), or a workbook with a summary (.xlsx)
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Save a row for each order: its completion, due date, lateness and weight, and any release date or deadline
    #[arg(long, value_name = "FILE.csv", help_heading = "Output")]
    orders: Option<PathBuf>,
    /// Draw the schedule as a picture, or as a page with zoom and search
    #[arg(long, value_name = "FILE.svg|FILE.html", help_heading = "Output")]
    gantt: Option<PathBuf>,
    /// Write or plot the best value and the bound over time
    #[arg(long, value_name = "FILE.csv|FILE.svg", help_heading = "Output")]
    trace: Option<PathBuf>,
    /// Write the final master of branch-and-price, with every column generated
    #[arg(long, value_name = "X.lp|X.mps", help_heading = "Output")]
    export_master: Option<PathBuf>,
    /// Also write the schedule with a proof of its bound, which `verify` and lotwise-verify check
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArguments,
}

impl Solve {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut settings = self.model.apply(self.limits.settings(console));
        let table = self.output.as_deref().map(TableFormat::of).transpose()?.flatten();
        let orders = with_format(&self.orders, TableFormat::required)?;
        let trace = with_format(&self.trace, TraceFormat::of)?;
        let chart = with_format(&self.gantt, ChartFormat::of)?;
        let master = with_format(&self.export_master, Format::of)?;
        // The result may replace the start, since it is never worse.
        let start = self.start.iter().filter(|&start| Some(start) != self.output.as_ref());
        let outputs = [&self.output, &self.orders, &self.gantt, &self.trace, &self.export_master].into_iter().flatten();
        self.instance.ensure_outputs_beside(start, outputs.chain(&self.certificate))?;

        let instance = self.instance.read_within(&settings, console)?;
        let workload = instance.loaded.workload();
        table.zip(self.output.as_ref()).map_or(Ok(()), |(table, path)| table.ensure_room(workload.lines, path))?;
        orders.map_or(Ok(()), |(path, format)| format.ensure_room(workload.orders, path))?;
        // Writing a huge schedule takes about as long as reading its instance, and packing a workbook four times as long.
        let writing = console.started.elapsed() * if matches!(table, Some(TableFormat::Workbook)) { 4 } else { 1 };
        settings.time_limit -= writing.min(settings.time_limit / 2);
        settings.method.clone_from(&self.method);
        settings.solver.clone_from(&self.solver);
        settings.then.clone_from(&self.then);
        settings.warm_start = !self.no_warm_start;
        settings.certify = self.certificate.is_some();
        settings.start = self.start.as_ref().map(|path| self.instance.read_start(path, &instance)).transpose()?;
        settings.final_master = master.map(|_| Default::default());
        let solution = instance.solve_lazily(&settings)?;
        process::release_memory();

        // Whichever output fails, the others still get the result. Those that take little memory come first.
        let solved = Solved { instance: &instance, solution: &solution, console };
        let outputs: [&dyn Fn() -> Option<Result<()>>; 7] = [
            &|| Some(console.print(&if console.json { solved.json() } else { summary::whole(&instance, &solution) })),
            &|| self.certificate.as_ref().map(|path| solved.write_certificate(path)),
            &|| trace.map(|(path, format)| solved.write_trace(path, format)),
            &|| orders.map(|(path, format)| solved.save_orders(path, format)),
            &|| self.output.as_ref().map(|path| solved.save(path, table)),
            &|| master.map(|(path, format)| solved.write_master(&settings, path, format)),
            &|| chart.map(|(path, format)| solved.draw(path, format)),
        ];
        let broken = |_| Some(Err(Error::internal("an output could not be made")));
        let outcomes =
            outputs.into_iter().filter_map(|write| catch_unwind(AssertUnwindSafe(write)).unwrap_or_else(broken));
        let mut failures: Vec<Error> = outcomes.filter_map(Result::err).collect();
        let last = failures.pop();
        failures.iter().for_each(|failure| console.error(failure));
        last.map_or(Ok(Exit::Done), Err)
    }
}

fn with_format<F>(path: &Option<PathBuf>, format_of: fn(&Path) -> Result<F>) -> Result<Option<(&Path, F)>> {
    path.as_deref().map(|path| Ok((path, format_of(path)?))).transpose()
}

struct Solved<'a> {
    instance: &'a Instance,
    solution: &'a SolutionWith<Schedule>,
    console: &'a Console,
}

impl Solved<'_> {
    fn json(&self) -> String {
        json::readable(self.solution)
    }

    fn save(&self, path: &Path, table: Option<TableFormat>) -> Result<()> {
        match (table, &self.solution.schedule) {
            (None, _) => write_atomically(path, |file| file.write_all(self.json().as_bytes())),
            (Some(table), Some(schedule)) => {
                let facts = summary::with_warnings(self.instance, self.solution);
                write_atomically(path, |file| table.write_schedule(self.instance, schedule, facts, file))
            }
            (Some(_), None) => self.skip(path, "there is no schedule"),
        }
    }

    fn save_orders(&self, path: &Path, format: TableFormat) -> Result<()> {
        let Some(schedule) = &self.solution.schedule else { return self.skip(path, "there is no schedule") };
        write_atomically(path, |file| format.write_orders(self.instance, schedule, file))
    }

    fn draw(&self, path: &Path, format: ChartFormat) -> Result<()> {
        let Some(schedule) = &self.solution.schedule else { return self.skip(path, "there is no schedule to draw") };
        let picture = format.draw(self.instance, schedule, summary::one_line(self.instance, self.solution));
        write_atomically(path, |file| file.write_all(picture.as_bytes()))
    }

    fn write_certificate(&self, path: &Path) -> Result<()> {
        let Some(certificate) = &self.solution.certificate else { return self.skip(path, "there is no certificate") };
        write_atomically(path, |file| file.write_all(certificate.text.as_bytes()))
    }

    fn write_trace(&self, path: &Path, format: TraceFormat) -> Result<()> {
        let title = format!("{}; {}", self.solution.method, summary::one_line(self.instance, self.solution));
        write_atomically(path, |file| format.write(self.solution, &title, file))
    }

    fn write_master(&self, settings: &Settings, path: &Path, format: Format) -> Result<()> {
        let master = settings.final_master.as_ref().and_then(|slot| slot.lock().ok()?.take());
        let Some(matrix) = master else { return self.skip(path, "the run ended without a master") };
        let model = self.solution.model.as_deref().unwrap_or_default();
        let comments = [
            format!("The final master of decomposition {model} of lotwise, without branching decisions."),
            summary::heading(self.instance),
            "Note: this is a relaxation, whose optimum is a bound only if column generation converged.".to_owned(),
        ];
        let export = Export { matrix: &matrix, units: self.instance.loaded.units(), comments: &comments };
        write_atomically(path, |file| export.write(format, file))
    }

    fn skip(&self, path: &Path, reason: &str) -> Result<()> {
        self.console.warn(&format!("{} was not written: {reason}", path.display()));
        Ok(())
    }
}
