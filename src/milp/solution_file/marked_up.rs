//! Solution files in XML and JSON.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use serde_json::Value;

use super::{Listing, SolutionFile, no_solution, number};
use crate::run::{Error, Result, printable};

/// CPLEX's XML. Of a pool of solutions, the first is read: it is the incumbent.
pub fn cplex(text: &str) -> Result<SolutionFile<'_>> {
    let attribute = |element: &BytesStart<'_>, name: &str| {
        element.try_get_attribute(name).ok().flatten().map(|attribute| attribute.value.into_owned())
    };
    let (mut reader, mut objective, mut entries) = (Reader::from_str(text), None, Vec::new());
    loop {
        let event = reader.read_event().map_err(|cause| printable(&format!("not valid XML: {cause}")));
        match event.map_err(Error::input)? {
            Event::Start(element) | Event::Empty(element) => match element.local_name().as_ref() {
                "header" => objective = attribute(&element, "objectiveValue").and_then(|text| number(&text).ok()),
                "variable" => {
                    let entry = attribute(&element, "name").zip(attribute(&element, "value"));
                    let (name, value) = entry.ok_or_else(|| Error::input("a `variable` lacks its name or value"))?;
                    entries.push((name.into(), number(&value)?));
                }
                _ => {}
            },
            Event::End(element) if element.local_name().as_ref() == "variables" => {
                return Ok(SolutionFile { objective, values: Listing::Named(entries) });
            }
            Event::Eof => return Err(Error::input("found no whole list of `variables`, as CPLEX writes it")),
            _ => {}
        }
    }
}

/// Gurobi's JSON, whose older versions put numbers in quotation marks.
pub fn gurobi(text: &str) -> Result<SolutionFile<'_>> {
    let file: Value = serde_json::from_str(text).map_err(|cause| Error::input(format!("not valid JSON: {cause}")))?;
    let Some(info) = file.get("SolutionInfo") else {
        return Err(Error::input(
            "this is no solver's solution file; to check a result or a schedule, leave out --model",
        ));
    };
    let read = |value: &Value| number(value.to_string().trim_matches('"'));
    let variables = file["Vars"].as_array().ok_or_else(|| no_solution(&format!("status {}", info["Status"])))?;
    let entries = variables.iter().map(|variable| {
        let name = variable["VarName"].as_str().ok_or_else(|| Error::input("an entry of `Vars` has no `VarName`"))?;
        Ok((name.to_owned().into(), read(&variable["X"])?))
    });
    Ok(SolutionFile { objective: read(&info["ObjVal"]).ok(), values: Listing::Named(entries.collect::<Result<_>>()?) })
}
