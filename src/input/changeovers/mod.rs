//! Changeover times, as a matrix or as rows of from, to and time.

mod known;
mod matrix;
mod rules;

use std::path::Path;

use super::columns::{FROM, NEW_POT, Role, TIME, TIME_1, TIME_2, TO};
use super::header::Shape;
use super::reader::Reader;
use super::survey::{Meaning, Use};
use super::table::{Cell, Row};
use super::times::{Span, TimeFormat};
use super::units::letters;
use crate::problems::order_book::Rule;
use crate::run::Result;
pub use known::Known;
pub use rules::Changeover;
use rules::Rules;

/// The changeovers between those of `known` that are scheduled.
pub fn read(reader: &mut Reader<'_>, path: &Path, known: &Known<'_>) -> Result<Vec<Changeover>> {
    let source = reader.open(path)?;
    let is_list = |row: Row<'_>| {
        let [from, to] = [FROM, TO].map(|role| reader.candidates(row, role).first().map(|cell| cell.column));
        from.is_some() && to.is_some() && from != to
    };
    let is_matrix = |row: Row<'_>| matrix::label_column(row, known).is_some();
    let needs = format!(
        "the columns from, to and time (others need --columns from=NAME,to=NAME,time=NAME), or with the {}s of a matrix",
        known.what
    );
    let found = reader.table(&source, &Shape { needs: &needs, headers: &[&is_list, &is_matrix] })?;
    let header = found.header();
    let rules = match matrix::label_column(header, known).filter(|_| found.test == 1) {
        Some(labels) => matrix::read(reader, header.cell(labels), known)?,
        None => read_list(reader, header, known)?,
    };
    rules.finish(reader, header)
}

fn read_list<'a, 't>(reader: &mut Reader<'_>, header: Row<'t>, known: &'a Known<'a>) -> Result<Rules<'a, 't>> {
    let (from, to) = (reader.required(header, FROM)?, reader.required(header, TO)?);
    let (times, new_pot) = (time_columns(reader, header)?, reader.column(header, NEW_POT)?);
    // A column that allows or forbids, with the answer in it that forbids.
    let ban = header.cells().find_map(|cell| match letters(cell.text).trim_start_matches("is") {
        "allowed" | "permitted" | "erlaubt" => Some((cell.column, false)),
        "forbidden" | "blocked" | "notallowed" | "verboten" => Some((cell.column, true)),
        _ => None,
    });
    let columns = || times.iter().map(|&(_, column)| column);
    let formats = columns().map(|column| TimeFormat::of_column(reader, header.cell(column), Span::Whole));
    let formats = formats.collect::<Result<_>>()?;
    let (mut rules, mut cells) = (Rules::new(reader, known, reader.numbers(header, columns()), formats), Vec::new());
    let rows = reader.body(header, |row| row.spanning(to).is_empty())?;
    for &row in &rows {
        let (from, to) = (row.spanning(from), row.spanning(to));
        let answer = |column: usize| yes_or_no(row.spanning(column));
        cells.splice(.., columns().map(|column| row.spanning(column)));
        match ban {
            Some((column, forbidding)) if answer(column)? == Some(forbidding) => {
                rules.forbid(from, to, row.spanning(column), false)?
            }
            _ => rules.add(from, to, &cells, new_pot.map_or(Ok(None), answer)?)?,
        }
    }
    let mut uses = vec![Meaning::Text.of(FROM, from), Meaning::Text.of(TO, to)];
    uses.extend(
        times.iter().zip(&rules.formats).map(|(&(role, column), format)| Meaning::Time(format).of(role, column)),
    );
    uses.extend(new_pot.filter(|_| reader.options.is_for_a_foundry()).map(|column| Meaning::Text.of(NEW_POT, column)));
    uses.extend(ban.map(|(column, _)| Use { column, role: "allowed", meaning: Meaning::Text }));
    reader.account_for("changeovers", header, &rows, &uses, &rules.numbers);
    Ok(rules)
}

/// One column for all machines, or one for each of a flow shop's.
fn time_columns(reader: &mut Reader<'_>, header: Row<'_>) -> Result<Vec<(Role, usize)>> {
    let is_flow_shop = reader.options.problem.as_deref() == Some(Rule::FlowShop.name());
    let has_pair = reader.has(header, TIME_1) || reader.has(header, TIME_2);
    if has_pair && !is_flow_shop && !reader.has(header, TIME) {
        return Err(header.error("there is a time for each of two machines, which needs --problem flow-shop"));
    }
    let roles = if has_pair && is_flow_shop { &[TIME_1, TIME_2][..] } else { &[TIME] };
    roles.iter().map(|&role| Ok((role, reader.required(header, role)?))).collect()
}

fn yes_or_no(cell: Cell<'_>) -> Result<Option<bool>> {
    match letters(cell.text).as_str() {
        _ if cell.is_empty() => Ok(None),
        "true" | "yes" | "y" | "x" | "wahr" | "ja" => Ok(Some(true)),
        "false" | "no" | "n" | "falsch" | "nein" => Ok(Some(false)),
        _ if ["0", "1"].contains(&cell.text) => Ok(Some(cell.text == "1")),
        _ => Err(cell.error(format_args!("expected true or false, not {}", cell.quoted()))),
    }
}
