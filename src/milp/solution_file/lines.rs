//! Solution files that are lines of words: those of HiGHS, CBC, GLPK, SCIP and Gurobi.

use std::borrow::Cow;

use super::{Listing, SolutionFile, no_solution, number, shortened};
use crate::run::{Error, Result};

/// A line that is not blank, without the space around it.
#[derive(Clone, Copy)]
struct Line<'t> {
    number: usize,
    text: &'t str,
}

type Entry<'t> = (Cow<'t, str>, f64);

impl<'t> Line<'t> {
    /// No format has a line of more words that matter.
    fn words(self) -> Vec<&'t str> {
        self.text.split_whitespace().take(12).collect()
    }

    fn parse(self, word: &str) -> Result<f64> {
        number(word).map_err(|error| error.at(format_args!("line {}", self.number)))
    }

    fn entry(self, name: &'t str, value: &str) -> Result<Entry<'t>> {
        Ok((name.into(), self.parse(value)?))
    }

    fn expected(self, what: &str) -> Error {
        Error::input(format!("line {}: expected {what}, not `{}`", self.number, shortened(self.text)))
    }
}

pub fn parse(text: &str) -> Result<SolutionFile<'_>> {
    let lines = text.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
    let lines: Vec<Line<'_>> = lines.filter(|line| !line.text.is_empty()).collect();
    let first = lines.first().ok_or_else(|| Error::input("the file is empty"))?;
    let file = match first.words()[..] {
        ["Model", "status"] => highs(&lines),
        ["Columns"] => highs_table(&lines),
        ["c", ..] | ["s", "mip" | "bas" | "ipt", ..] => glpk(&lines),
        ["Problem:", ..] => glpk_report(&lines),
        _ if first.text.contains(" - objective value") => cbc(&lines),
        _ => names_and_values(&lines),
    }?;
    match &file.values {
        Listing::Named(entries) if entries.is_empty() && file.objective.is_none() => Err(no_solution(first.text)),
        _ => Ok(file),
    }
}

/// What follows `label` on the first line that starts with it.
fn after<'t>(lines: &[Line<'t>], label: &str) -> Option<&'t str> {
    lines.iter().find_map(|line| line.text.strip_prefix(label)).map(str::trim)
}

fn first_number(text: &str) -> Option<f64> {
    text.split_whitespace().find_map(|word| number(word).ok())
}

fn cut_short() -> Error {
    Error::input("the file is cut short")
}

/// The raw style, and the sparse one, whose count is negative.
fn highs<'t>(lines: &[Line<'t>]) -> Result<SolutionFile<'t>> {
    let start = lines.iter().position(|line| line.text.starts_with("# Columns"));
    let is_empty = lines.windows(2).any(|pair| pair[0].text.starts_with("# Primal") && pair[1].text == "None");
    let start = start.filter(|_| !is_empty).ok_or_else(|| no_solution(lines.get(1).map_or("", |line| line.text)))?;
    let count = lines[start].words().get(2).and_then(|count| count.trim_start_matches('-').parse().ok());
    let count: usize = count.ok_or_else(|| lines[start].expected("the number of columns"))?;
    let entries = lines[start + 1..].get(..count).ok_or_else(cut_short)?.iter().map(|&line| match line.words()[..] {
        [name, value] | [name, value, _] => line.entry(name, value),
        _ => Err(line.expected("a name and a value")),
    });
    let objective = after(lines, "Objective ").and_then(first_number);
    Ok(SolutionFile { objective, values: Listing::Named(entries.collect::<Result<_>>()?) })
}

/// The pretty style: index, perhaps a status, lower, upper, primal, perhaps dual and type, name.
fn highs_table<'t>(lines: &[Line<'t>]) -> Result<SolutionFile<'t>> {
    let end = lines.iter().position(|line| line.text == "Rows").ok_or_else(cut_short)?;
    let status = after(lines, "Model status:").unwrap_or_default();
    let entries = lines[..end].iter().skip(2).map(|&line| {
        let words = line.words();
        let primal =
            words.iter().filter(|word| word.parse::<f64>().is_ok()).nth(3).ok_or_else(|| no_solution(status))?;
        line.entry(words[words.len() - 1], primal)
    });
    let objective = after(lines, "Objective value:").and_then(first_number);
    Ok(SolutionFile { objective, values: Listing::Named(entries.collect::<Result<_>>()?) })
}

/// A status line, then index, name, value and cost. With `printingOptions all`, rows come first.
fn cbc<'t>(lines: &[Line<'t>]) -> Result<SolutionFile<'t>> {
    let status = lines[0].text;
    // CBC then prints the values of some relaxation.
    if ["infeasible", "unbounded", "no integer solution"].iter().any(|word| status.to_lowercase().contains(word)) {
        return Err(no_solution(status));
    }
    let (mut entries, mut last_index) = (Vec::new(), -1.0);
    for &line in &lines[1..] {
        let ([index, name, value] | [index, name, value, _]) =
            Line { text: line.text.trim_start_matches('*'), ..line }.words()[..]
        else {
            return Err(line.expected("an index, a name and a value"));
        };
        let index = line.parse(index)?;
        if index <= last_index {
            entries.clear();
        }
        last_index = index;
        entries.push(line.entry(name, value)?);
    }
    let objective = status.rsplit_once("objective value").and_then(|(_, rest)| first_number(rest));
    Ok(SolutionFile { objective, values: Listing::Named(entries) })
}

/// The file of `glpsol -w`, which has no names.
fn glpk<'t>(lines: &[Line<'t>]) -> Result<SolutionFile<'t>> {
    let head = *lines.iter().find(|line| line.text.starts_with("s ")).ok_or_else(cut_short)?;
    let ["s", kind, _, count, status, .., objective] = head.words()[..] else {
        return Err(head.expected("GLPK's solution line"));
    };
    if !["o", "f"].contains(&status) {
        return Err(no_solution(after(lines, "c Status:").unwrap_or(status)));
    }
    let mut values = Vec::new();
    for &line in lines.iter().filter(|line| line.text.starts_with("j ")) {
        let words = line.words();
        match words.get(if kind == "bas" { 3 } else { 2 }) {
            Some(value) if words[1].parse() == Ok(values.len() + 1) => values.push(line.parse(value)?),
            _ => return Err(line.expected(&format!("the value of column {}", values.len() + 1))),
        }
    }
    if count.parse() != Ok(values.len()) {
        return Err(cut_short());
    }
    Ok(SolutionFile { objective: Some(head.parse(objective)?), values: Listing::Numbered(values) })
}

/// The report of `glpsol -o`. A long name pushes its figures to the next line.
fn glpk_report<'t>(lines: &[Line<'t>]) -> Result<SolutionFile<'t>> {
    let status = after(lines, "Status:").unwrap_or_default();
    if !status.ends_with("OPTIMAL") && status != "FEASIBLE" {
        return Err(no_solution(status));
    }
    let count: usize = after(lines, "Columns:").and_then(first_number).ok_or_else(cut_short)? as usize;
    let mut rest = lines.iter().copied().skip_while(|line| !line.text.contains("Column name")).skip(2);
    let mut entries = Vec::new();
    while entries.len() < count {
        let line = rest.next().ok_or_else(cut_short)?;
        let name = *line.words().get(1).ok_or_else(|| line.expected("a column"))?;
        let (line, skipped) = if line.words().len() == 2 { (rest.next().ok_or_else(cut_short)?, 0) } else { (line, 2) };
        let is_mark = |word: &&str| ["*", "B", "NL", "NU", "NF", "NS"].contains(word);
        let value = line.words().into_iter().skip(skipped).find(|word| !is_mark(word));
        entries.push(line.entry(name, value.ok_or_else(|| line.expected("a value"))?)?);
    }
    Ok(SolutionFile { objective: after(lines, "Objective:").and_then(first_number), values: Listing::Named(entries) })
}

/// SCIP, Gurobi and MIPLIB differ only in their heads.
fn names_and_values<'t>(lines: &[Line<'t>]) -> Result<SolutionFile<'t>> {
    const OBJECTIVE_LABELS: [&str; 3] = ["objective value:", "# Objective value", "=obj="];
    let is_head = |line: &Line<'_>| {
        OBJECTIVE_LABELS.iter().chain(&["#", "solution status:"]).any(|label| line.text.starts_with(label))
    };
    let entries = lines.iter().filter(|line| !is_head(line)).map(|&line| match line.words()[..] {
        ["no", "solution", "available"] => Err(no_solution(after(lines, "solution status:").unwrap_or(line.text))),
        [name, value] => line.entry(name, value),
        [name, value, cost] if cost.starts_with("(obj:") => line.entry(name, value),
        _ => Err(line.expected("a name and a value, or a solution file of HiGHS, CBC, GLPK, SCIP, Gurobi or CPLEX")),
    });
    let objective = OBJECTIVE_LABELS.iter().find_map(|label| after(lines, label)).and_then(first_number);
    Ok(SolutionFile { objective, values: Listing::Named(entries.collect::<Result<_>>()?) })
}
