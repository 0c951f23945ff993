//! A casting instance from a job list, with the foundry's own data from flags or a JSON file.

use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use super::columns::{DUE, FAMILY, GRATE, JOB, QUANTITY, TIME, WEIGHT};
use super::header::Shape;
use super::options::CASTING;
use super::reader::Reader;
use super::selection::Line;
use super::source::{Content, Source};
use super::survey::Meaning;
use super::table::{Cell, Row};
use super::times::{Span, TimeFormat};
use super::units::is_a_mass;
use super::{TableOptions, changeovers};
use crate::contract::changeovers::Item;
use crate::contract::{FORMAT, parse_json};
use crate::run::{Error, Number, Result, printable};

pub fn read(reader: &mut Reader<'_>, source: &Source) -> Result<Value> {
    let options = reader.options;
    if let Some(flag) = options.order_book_flag().or(options.machine_flag()) {
        return Err(Error::input(format!("{flag} is for order books, not for `{CASTING}`")));
    }
    if let Some(role) = [DUE, QUANTITY].into_iter().find(|&role| reader.is_named(role) && options.columns.is_some()) {
        return Err(Error::input(format!(
            "--columns {}= is for order books: a foundry's job has no {role} column; to leave one out, give --columns ignore=NAME",
            role.name
        )));
    }
    let count = |row: Row<'_>| [JOB, TIME, GRATE].iter().filter(|&&role| reader.has(row, role)).count();
    let headers: [&dyn Fn(Row<'_>) -> bool; 2] = [&|row| count(row) == 3, &|row| count(row) == 2];
    let found = reader.table(source, &Shape { needs: "the columns job, time, grate and weight", headers: &headers })?;
    let jobs = jobs(reader, found.header())?;

    let mut document = Map::new();
    document.extend([("format", json!(FORMAT)), ("name", json!(source.stem()))].map(field));
    document.extend(foundry_file(reader)?);
    document.extend([field(("problem", json!(CASTING)))]);
    document.extend(flags(options)?.into_iter().filter(|(_, value)| !value.is_null()).map(field));
    for needed in ["ovens", "oven_time", "furnaces", "pot_life", "pot_change_time", "patterns"] {
        if !document.contains_key(needed) {
            let flag = needed.replace('_', "-").replace("patterns", "pattern");
            return Err(Error::input(format!("a job list needs --{flag}, or `{needed}` in the file of --foundry")));
        }
    }
    let known = changeovers::Known::new(
        "job",
        jobs.iter().map(|(id, job)| Item { id, family: job.family, is_scheduled: true }),
    );
    let changeovers = options.changeovers.as_ref().map(|path| changeovers::read(reader, path, &known)).transpose()?;
    if changeovers.is_none() && options.new_pot_from.is_some() {
        return Err(Error::input("--new-pot-from needs --changeovers"));
    }
    document.insert("jobs".to_owned(), jobs.into_values().map(|job| job.entry).collect());
    let entry = |it: &changeovers::Changeover| json!({"from": it.from, "to": it.to, "time": it.times.map(|[time, _]| time), "new_pot": it.new_pot});
    document.extend(changeovers.map(|changeovers| field(("changeovers", changeovers.iter().map(entry).collect()))));
    reader.ensure_named_columns_found(found.header())?;
    Ok(document.into())
}

fn field((name, value): (&str, Value)) -> (String, Value) {
    (name.to_owned(), value)
}

struct Job<'t> {
    entry: Value,
    family: Option<&'t str>,
}

fn jobs<'t>(reader: &mut Reader<'_>, header: Row<'t>) -> Result<IndexMap<String, Job<'t>>> {
    let (id, time, grate) =
        (reader.required(header, JOB)?, reader.required(header, TIME)?, reader.required(header, GRATE)?);
    let (format, family) =
        (TimeFormat::of_column(reader, header.cell(time), Span::Whole)?, reader.family_column(header)?);
    // Every weight is 1 only if no other column could be the weight.
    let known: Vec<usize> = [id, time, grate].into_iter().chain(family).chain(format.unit_column).collect();
    let is_no_weight =
        |cell: &Cell<'_>| is_a_mass(*cell) || [DUE, QUANTITY, FAMILY].iter().any(|&role| reader.means(*cell, role));
    let no_weights: Vec<usize> =
        header.cells().filter(is_no_weight).map(|cell| cell.column).chain(known.clone()).collect();
    let is_weighted =
        reader.has(header, WEIGHT) || (reader.has_other_columns(header, &no_weights) && !reader.is_declined(WEIGHT));
    let weight = is_weighted.then(|| reader.required(header, WEIGHT)).transpose()?;
    let numbers = reader.numbers(header, weight.into_iter().chain([time]));
    let mut jobs = IndexMap::new();
    let rows = reader.body(header, |row| row.cell(grate).is_empty())?;
    let lines = reader.select(header, rows.into_iter().map(Line::alone).collect(), &known)?;
    let rows: Vec<Row<'t>> = lines.into_iter().map(|line| line.row).collect();
    for &row in &rows {
        let job = row.cell(id).id("job")?;
        let mut entry = json!({
            "id": job,
            "time": format.read(row.spanning(time), "pour time", &numbers)?,
            "grate": row.spanning(grate).id("grate")?,
            "weight": weight.map_or(Ok(Number::ONE), |weight| numbers.amount(row.spanning(weight), "weight"))?,
        });
        let family = family.map(|column| row.spanning(column).text).filter(|family| !family.is_empty());
        if let Some(family) = family {
            entry["family"] = family.into();
        }
        if jobs.insert(job.0, Job { entry, family }).is_some() {
            return Err(row.error(format_args!("job {} is listed twice", row.cell(id).quoted())));
        }
    }
    let mut uses =
        vec![Meaning::Text.of(JOB, id), Meaning::Time(&format).of(TIME, time), Meaning::Text.of(GRATE, grate)];
    uses.extend(weight.map(|column| Meaning::Number.of(WEIGHT, column)));
    uses.extend(family.map(|column| Meaning::Text.of(FAMILY, column)));
    reader.account_for("jobs", header, &rows, &uses, &numbers);
    reader.warn_of_lookalikes(header, "job", jobs.keys().map(String::as_str));
    Ok(jobs)
}

fn foundry_file(reader: &mut Reader<'_>) -> Result<Map<String, Value>> {
    let Some(path) = &reader.options.foundry else { return Ok(Map::new()) };
    let Content::Json(text) = reader.open(path)?.content else {
        return Err(Error::input("--foundry takes a JSON file").at(path.display()));
    };
    let mut fields: Map<String, Value> = parse_json(&text).map_err(|error| error.at(path.display()))?;
    let unit = reader.options.time_unit.map(|unit| json!(unit));
    if fields.get("time_unit").zip(unit).is_some_and(|(own, unit)| *own != unit) {
        return Err(Error::input("its `time_unit` is not that of --time-unit").at(path.display()));
    }
    if fields.shift_remove("jobs").is_some_and(|jobs| jobs != json!([])) {
        reader.warnings.push(format!("{}: its jobs are replaced by those of the table", path.display()));
    }
    Ok(fields)
}

/// The fields that flags can give; null where none does.
fn flags(options: &TableOptions) -> Result<[(&'static str, Value); 11]> {
    let patterns: Vec<Value> = options.patterns.iter().map(|text| pattern(text)).collect::<Result<_>>()?;
    Ok([
        ("objective", json!(options.objective)),
        ("time_unit", json!(options.time_unit)),
        ("calendar", json!(options.calendar())),
        ("ovens", json!(options.ovens)),
        ("oven_time", json!(options.oven_time)),
        ("furnaces", json!(options.furnaces)),
        ("pot_life", json!(options.pot_life)),
        ("pot_change_time", json!(options.pot_change_time)),
        ("pots_per_furnace", json!(options.pots_per_furnace)),
        ("single_job_batches", json!(options.single_job_batches)),
        ("patterns", json!(Some(patterns).filter(|patterns| !patterns.is_empty()))),
    ])
}

fn pattern(text: &str) -> Result<Value> {
    let (id, rows) = text.split_once('=').ok_or_else(|| {
        Error::input(format!("--pattern takes an id and rows, such as G1=SM,SQ/LRG,SM, not `{}`", printable(text)))
    })?;
    let rows: Vec<Vec<&str>> = rows.split('/').map(|row| row.split(',').map(str::trim).collect()).collect();
    Ok(json!({"id": id.trim(), "rows": rows}))
}
