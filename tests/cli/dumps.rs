//! Every model has a page under `models/` and a current dump under `lp-dumps/`.

use std::path::Path;

use crate::support::{Desk, ROOT};

/// Run with `UPDATE_DUMPS=1` to write the dumps anew.
#[test]
fn every_model_has_a_page_and_a_current_dump() {
    let desk = Desk::new();
    for problem in desk.json(&["methods"])["problems"].as_array().unwrap() {
        let name = problem["name"].as_str().unwrap();
        for model in problem["models"].as_array().unwrap() {
            let (objective, model) = (model["objectives"][0].as_str().unwrap(), model["name"].as_str().unwrap());
            let page = format!("{ROOT}/models/{name}/{model}.md");
            assert!(Path::new(&page).exists(), "{page} is missing");

            let instance = format!("{ROOT}/models/{name}/small.json");
            desk.text(&["export", &instance, "--objective", objective, "--model", model, "-o", "model.lp"]);
            let dump = format!("{ROOT}/lp-dumps/{name}-{model}.lp");
            if std::env::var_os("UPDATE_DUMPS").is_some() {
                std::fs::write(&dump, desk.read("model.lp")).unwrap();
            }
            let is_current = std::fs::read_to_string(&dump).is_ok_and(|text| text == desk.read("model.lp"));
            assert!(is_current, "{dump} is out of date; run the tests with UPDATE_DUMPS=1");
        }
    }
}
