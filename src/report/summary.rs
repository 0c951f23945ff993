//! A result in a few lines of text.

use itertools::Itertools;

use crate::contract::{Delivery, Due, Objective, Overview, ShopState, Timescale};
use crate::driver::{Instance, Schedule, SolutionWith, StoppedBy};
use crate::run::{Basis, Number, TracePoint, columns, counted, printable};

/// A gap in percent. One above zero never shows as zero, which would read as a proof.
pub fn percent(gap: f64) -> String {
    match gap {
        0.0 => "0%".to_owned(),
        _ if gap.abs() < 1e-6 => "<0.0001%".to_owned(),
        _ if gap.abs() < 1e-4 => format!("{:.4}%", 100.0 * gap),
        _ => format!("{:.2}%", 100.0 * gap),
    }
}

/// A value or bound; a dash if there is none.
pub fn or_dash(number: Option<Number>) -> String {
    number.map_or_else(|| "-".to_owned(), |number| number.to_string())
}

/// The gap between a value and a bound; a dash without both.
pub fn gap(value: Option<Number>, bound: Option<Number>) -> String {
    value.zip(bound).map_or_else(|| "-".to_owned(), |(value, bound)| percent(value.gap_to(bound)))
}

/// As [`gap`]. A lateness lies anywhere around zero, so a share of it says little without the distance in time.
pub fn gap_in(instance: &Instance, value: Option<Number>, bound: Option<Number>) -> String {
    let distance = value.zip(bound).map(|(value, bound)| value.minus(bound)).filter(|&it| it != Number::ZERO);
    match distance.filter(|_| instance.loaded.objective() == Objective::MaxLateness) {
        Some(distance) => format!("{} ({} in time)", gap(value, bound), instance.timescale.duration(distance)),
        None => gap(value, bound),
    }
}

/// The instance's name, problem, objective and size.
pub fn heading(instance: &Instance) -> String {
    let name = instance.name().map_or_else(String::new, |name| format!("{}: ", printable(name)));
    format!("{name}{}, {}; {}", instance.problem(), instance.objective(), instance.loaded.summary())
}

/// Status, value, bound and gap on one line.
pub fn one_line<S>(instance: &Instance, solution: &SolutionWith<S>) -> String {
    let bound =
        solution.bound.map(|bound| format!(", bound {bound}, gap {}", gap_in(instance, solution.value, Some(bound))));
    format!("{}: value {}{}", solution.status, or_dash(solution.value), bound.unwrap_or_default())
}

pub fn progress(point: &TracePoint) -> String {
    let TracePoint { seconds, value, bound } = *point;
    format!("{seconds:.1} s  best {}  bound {}  gap {}", or_dash(value), or_dash(bound), gap(value, bound))
}

/// A name, and what it stands at.
pub type Fact = (&'static str, String);

/// One fact a line.
pub fn lines(facts: Vec<Fact>) -> String {
    columns(&facts.into_iter().map(|(name, text)| vec![name.to_owned(), text]).collect::<Vec<_>>(), &[])
}

/// All that `solve` prints.
pub fn whole(instance: &Instance, solution: &SolutionWith<Schedule>) -> String {
    let details = solution
        .schedule
        .as_ref()
        .map(|schedule| format!("\n{}\n{schedule}", lines(for_planners(&schedule.overview(), &instance.timescale))));
    let facts = [of_the_input(instance), figures(instance, solution)].concat();
    format!("{}\n{}{}", heading(instance), lines(facts), details.unwrap_or_default())
}

/// A line that would show a gross misreading, and what was left out of the tables.
pub fn of_the_input(instance: &Instance) -> Vec<Fact> {
    const MOST_NAMED: usize = 40;
    let (workload, timescale) = (instance.loaded.workload(), &instance.timescale);
    let mut parts = vec![counted(workload.lines, "line")];
    parts.extend(
        workload.pieces.map(|pieces| format!("{pieces} {}", if pieces == Number::ONE { "piece" } else { "pieces" })),
    );
    parts.push(format!("{} of work", timescale.duration(workload.work)));
    let date = |due: Due| due.date(timescale).map_or_else(|| timescale.duration(due.time), |date| date.label());
    parts.extend(workload.dues.map(|[first, last]| format!("due from {} to {}", date(first), date(last))));
    let unused =
        [("unused columns", instance.account.unused_columns()), ("unused sheets", instance.account.unused_sheets())];
    let unused = unused.into_iter().filter(|(_, names)| !names.is_empty()).map(|(fact, names)| {
        let more = names.len().checked_sub(MOST_NAMED + 1).map(|more| format!(" and {} more", more + 1));
        (fact, names.iter().take(MOST_NAMED).join(", ") + &more.unwrap_or_default())
    });
    [("input", parts.join(", "))].into_iter().chain(conditions(&workload.shop, timescale)).chain(unused).collect()
}

/// What the instance has of a running shop, if anything.
fn conditions(shop: &ShopState, timescale: &Timescale) -> Option<Fact> {
    let counts = [(shop.releases, "release date"), (shop.deadlines, "deadline"), (shop.frozen, "frozen operation")];
    let mut parts =
        counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)).collect_vec();
    parts.extend(shop.has_forbidden.then(|| "forbidden changeovers".to_owned()));
    parts.extend(shop.mounted.iter().map(|product| format!("{} is mounted", printable(product))));
    let available = shop.available.iter().dedup().map(|&time| timescale.duration(time)).join(" and ");
    parts.extend((!available.is_empty()).then(|| format!("available from {available}")));
    (!parts.is_empty()).then(|| ("conditions", parts.join(", ")))
}

/// The [`figures`], and a fact for each warning.
pub fn with_warnings<S>(instance: &Instance, solution: &SolutionWith<S>) -> Vec<Fact> {
    let warnings = solution.warnings.iter().map(|warning| ("warning", warning.clone()));
    figures(instance, solution).into_iter().chain(warnings).collect()
}

/// Status, value, bound, gap and method.
pub fn figures<S>(instance: &Instance, solution: &SolutionWith<S>) -> Vec<Fact> {
    let stop = match solution.stopped_by {
        StoppedBy::Finished => "",
        StoppedBy::TimeLimit => " (stopped by the time limit)",
        StoppedBy::MemoryLimit => " (stopped by the memory limit)",
        StoppedBy::Interrupt => " (interrupted)",
    };
    let basis =
        if solution.bound_basis == Some(Basis::SolverTolerance) { " (within a solver's tolerances)" } else { "" };
    let model = solution.model.iter().map(|model| format!(", model {model}"));
    let method: String = model.chain(solution.solver.iter().map(|solver| format!(" on {solver}"))).collect();
    let mut rows = vec![("status", format!("{}{stop}", solution.status))];
    match &solution.reason {
        Some(reason) => rows.push(("reason", format!("{reason}{basis}"))),
        None => rows.extend([
            ("value", or_dash(solution.value)),
            ("bound", or_dash(solution.bound) + basis),
            ("gap", gap_in(instance, solution.value, solution.bound)),
        ]),
    }
    if !solution.missed_deadlines.is_empty() {
        const MOST_NAMED: usize = 12;
        let (missed, more) = (&solution.missed_deadlines, solution.missed_deadlines.len().saturating_sub(MOST_NAMED));
        let more = if more > 0 { format!(" and {more} more") } else { String::new() };
        let names = printable(&missed.iter().take(MOST_NAMED).join(", "));
        rows.push((
            "best attempt",
            format!("no schedule was found; the nearest missed the deadlines of {names}{more}"),
        ));
    }
    rows.extend(solution.then.iter().filter(|then| then.value.is_some()).map(|then| {
        let (value, bound) = (or_dash(then.value), or_dash(then.bound));
        ("then", format!("{}: {}, value {value}, bound {bound}", then.objective, then.status))
    }));
    rows.extend(solution.certificate.as_ref().map(|it| ("certified bound", or_dash(it.bound))));
    rows.push(("method", format!("{}{method}, {:.3} s", solution.method, solution.seconds)));
    rows
}

/// What a planner asks of a schedule, whatever its objective.
pub fn for_planners(overview: &Overview<'_>, timescale: &Timescale) -> Vec<Fact> {
    const MOST_NAMED: usize = 5;
    let completions = overview.deliveries.iter().map(|delivery| delivery.completion);
    let finish = completions.clone().max().unwrap_or_default();
    let total = completions.fold(Number::ZERO, |total, time| total.checked_add(time).unwrap_or(total));
    let mean = total.checked_div((overview.deliveries.len() as i64).into()).unwrap_or_default();
    let mean = mean.rounded(if mean < Number::ONE { 6 } else { 2 });
    let moment = |time: Number| {
        let date = timescale.end_date(time).map(|date| format!(" ({})", date.label()));
        timescale.duration(time) + &date.unwrap_or_default()
    };
    let mut facts = vec![
        ("finish", moment(finish)),
        ("mean completion", moment(mean)),
        ("setups", format!("{}, taking {} in total", overview.setups, timescale.duration(overview.setup_time))),
    ];
    let dated = overview.deliveries.iter().filter(|delivery| delivery.due.is_some()).count();
    if dated > 0 {
        let late = overview.deliveries.iter().filter(|delivery| delivery.is_late());
        let count = late.clone().count();
        let named =
            |it: &Delivery<'_>| format!("{} by {}", it.id, timescale.duration(it.lateness().unwrap_or_default()));
        let mut latest = late.k_smallest_by_key(MOST_NAMED, |it| (std::cmp::Reverse(it.lateness()), it.id)).map(named);
        let more = if count > MOST_NAMED { format!(" and {} more", count - MOST_NAMED) } else { String::new() };
        let among = if dated < overview.deliveries.len() { " with a due date" } else { "" };
        let colon = if count > 0 { ": " } else { "" };
        facts.push(("late orders", format!("{count} of {dated}{among}{colon}{}{more}", latest.join(", "))));
    }
    facts
}
