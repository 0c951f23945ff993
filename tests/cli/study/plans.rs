//! What plans can say, and what they may not.

use serde_json::{Value, json};

use super::{STUDY, desk_with, of, result_files, runs, study};
use crate::support::{Desk, ROOT};

#[test]
fn a_result_records_all_that_is_needed_to_repeat_and_check_it() {
    let desk = desk_with(
        "methods = 'tabu'\nseeds = [4]\ntime_limit = 30\n\
         [[instances]]\ngenerate = 'job-based'\ngrid = { orders = 6, products = 7 }",
    );
    study(&desk, &[]);
    let file = result_files(&desk)[0].display().to_string();
    let record: Value = serde_json::from_str(&desk.read(&file)).unwrap();
    assert_eq!([&record["version"], &record["seed"]], [&json!(env!("CARGO_PKG_VERSION")), &json!(4)]);
    assert_eq!(
        (&record["settings"]["method"], record["settings"]["time_limit"].as_f64()),
        (&json!("tabu"), Some(30.0))
    );
    let input = format!("out/inputs/{}.json", record["instance_hash"].as_str().unwrap());
    assert_eq!(desk.json(&["check", &input, &file])["value"], record["value"]);

    let recipe: Vec<&str> = record["instance"].as_str().unwrap().split(' ').collect();
    desk.text(&[&["generate"], &recipe[..], &["-o", "again.json"]].concat());
    let again = desk.json(&["solve", "again.json", "--method", "tabu", "--seed", "4", "--threads", "1"]);
    assert_eq!(again["schedule"], record["schedule"]);
}

#[test]
fn files_are_found_from_the_plans_folder_and_may_be_tables() {
    let desk = desk_with("");
    std::fs::create_dir_all(desk.path("a [b]/books")).unwrap();
    desk.write("a [b]/books/one.json", desk.read("book.json"));
    desk.write("a [b]/books/README", "no instance");
    desk.write("a [b]/lines.csv", "order,product,quantity\nA,bolt,2\nB,bolt,3\n");
    desk.write(
        "a [b]/plan.toml",
        "methods = 'auto'\ninstances = ['books', '**/*.json', { files = '*.csv', table = { setup = 10, unit_time = 1 } }]",
    );
    for done_now in [2, 0] {
        assert_eq!(desk.json(&["study", "a [b]/plan.toml", "-o", "a [b]/out"])["done_now"], done_now);
    }
    let report = desk.json(&["report", "a [b]/out"]);
    let values: Vec<&Value> = report["runs"].as_array().unwrap().iter().map(|run| &run["value"]).collect();
    assert_eq!(values, [1434, 1434, 27]);
}

#[test]
fn a_method_may_solve_under_another_rule_and_is_measured_against_that_rules_optimum() {
    let desk = Desk::new();
    let methods = "['auto', { method = 'auto', problem = 'order-based' }]";
    desk.write("plan.toml", format!("instances = '{ROOT}/models/examples/three-orders.json'\nmethods = {methods}"));
    study(&desk, &[]);
    assert!(runs(&desk).iter().all(|run| run["status"] == "optimal" && run["refuted"] == false));
    let report = desk.json(&["report", "out", "--baseline", "order-based auto"]);
    let difference = &of(report["rows"].as_array().unwrap(), "auto")["mean_difference_from_baseline"];
    assert!((difference.as_f64().unwrap() + 5.0 / 375.0).abs() < 1e-12);
}

#[test]
fn a_plan_may_name_its_size_classes_and_use_a_bound_as_a_method() {
    let desk = desk_with(
        "methods = ['neh', 'own-lots']\n[[instances]]\ngenerate = 'job-based'\nsize = '{orders} orders'\n\
         grid = { orders = [10, 5], products = [3, 4] }",
    );
    study(&desk, &[]);
    let report = desk.json(&["report", "out"]);
    let rows = report["rows"].as_array().unwrap().iter().filter(|row| row["method"] == "neh");
    let classes: Value = rows.map(|row| json!([row["size"], row["against_bound"]])).collect();
    assert_eq!(classes, json!([["5 orders", 2], ["10 orders", 2], ["all", 4]]));
}

#[test]
fn the_plans_of_the_papers_experiments_are_valid() {
    let desk = Desk::new();
    for plan in glob::glob(&format!("{}/benches/plans/*.toml", glob::Pattern::escape(ROOT))).unwrap() {
        let counts = desk.json(&["study", plan.unwrap().to_str().unwrap(), "-o", "out", "--dry-run"]);
        assert!(counts["left"].as_u64() > Some(0), "{counts}");
    }
}

#[test]
fn a_bad_plan_is_refused_before_any_run_with_the_place_and_the_cause() {
    let desk = desk_with("");
    let book = "instances = 'book.json'\n";
    let grid = "methods = 'auto'\n[[instances]]\ngenerate = 'job-based'\n";
    for (start, rest, phrase) in [
        (book, "methods = [", "line 2: not valid TOML"),
        (book, "", "missing field `methods`"),
        (book, "methods = []", "methods: the list is empty"),
        (book, "methods = 'auto'\ntimelimit = 3", "did you mean `time_limit`"),
        (book, "methods = 'auto'\ntime_limit = nan", "time_limit: NaN"),
        (book, "methods = 'auto'\ntime_limit = -1", "`time_limit` must be"),
        (book, "methods = 'auto'\nseeds = [1, 1]", "seeds: expected a list of different"),
        (book, "methods = ['auto', 'taboo']", "did you mean `tabu`"),
        (book, "methods = ['tabu', 'tabu']", "two methods are called `tabu`"),
        (book, "methods = ['neh', { modle = 'milp-2' }]", "entry 2: modle: unknown field"),
        (book, "methods = [{ method = 'tabu', set = { nothing = 1 } }]", "unknown setting `nothing`"),
        (book, "methods = [{ method = 'tabu', sizes = '9x9' }]", "unknown size `9x9`"),
        (book, "methods = [{ method = 'tabu', sample = 0 }]", "leave it no instance"),
        (book, "methods = [{ command = './missing' }]", "no program `./missing`"),
        (book, "methods = [{ command = './book.json' }]", "not executable"),
        (book, "methods = [{ command = 'a | b' }]", "write it as a list"),
        ("methods = 'auto'\n", "instances = 'none/*.json'", "no such file"),
        ("methods = 'auto'\n", "instances = 'best.json'", "best.json"),
        (grid, "grid = { order = 5 }", "did you mean `orders`"),
        (grid, "grid = { orders = [5, 0] }", "`orders` must be"),
        (grid, "grid = { orders = 5 }\nrotate = { orders = 6 }", "`orders` is set in more than one"),
        (grid, "grid = { orders = 5 }\nsize = '{jobs}'", "in `size`, braces"),
        (grid, "grid = { orders = [5, 6] }\ncount = 900000", "more than 1000000"),
    ] {
        desk.write("plan.toml", format!("{start}{rest}"));
        desk.assert_refused(&STUDY, &["plan.toml", phrase]);
        assert!(!desk.path("out/study.json").exists(), "{rest}");
    }
    desk.assert_refused(&[&STUDY[..], &["--shard", "0/2"]].concat(), &["from 1 to N"]);
}

#[test]
fn a_foreign_study_json_is_not_overwritten() {
    let desk = desk_with("instances = 'book.json'\nmethods = 'neh'");
    desk.write("study.json", "mine");
    desk.assert_refused(&["study", "plan.toml", "-o", "."], &["choose another folder"]);
    assert_eq!(desk.read("study.json"), "mine");
    desk.assert_refused(&["report", "nowhere"], &["not the folder of a study"]);
}

#[test]
fn a_dry_run_writes_nothing_and_shows_the_job_script() {
    let desk = desk_with("instances = 'book.json'\nmethods = 'neh'\nseeds = 6\ntime_limit = 58\nthreads = 3");
    assert_eq!(study(&desk, &["--dry-run"])["left"], 6);
    let script = desk.text(&[&STUDY[..], &["--dry-run", "--slurm", "--tasks", "2"]].concat());
    for line in ["--array=1-2\n", "--cpus-per-task=3\n", "--time=8\n", "$SLURM_ARRAY_TASK_ID/2"] {
        assert!(script.contains(line), "{script}");
    }
    assert!(!desk.path("out").exists());
}
