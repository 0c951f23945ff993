//! Time and memory limits at large sizes: `cargo bench --bench limits -- [scale] [methods] [tables]`.

mod common;

use std::process::Command;

use common::{generate, is_wanted, lotwise, measure};
use serde_json::Value;

/// Ten times the orders and products, or jobs and machines, of the largest instances in the other benchmarks' range.
const HUGE: [&str; 10] = [
    "job-based --orders 1000 --products 1000",
    "order-based --orders 1000 --products 200",
    "order-based --orders 1000 --products 200 --objective makespan",
    "flow-shop --orders 100 --products 200",
    "interleaved --orders 500 --products 250",
    "interleaved --orders 500 --products 250 --objective makespan",
    "interleaved --orders 500 --products 250 --objective max-lateness",
    "interleaved --orders 500 --products 250 --objective weighted-throughput",
    "casting --jobs 1200 --ovens 4 --furnaces 6",
    "casting --jobs 1200 --ovens 40 --furnaces 60",
];

const LARGE: [&str; 5] = [
    "job-based --orders 100 --products 100",
    "order-based --orders 100 --products 20",
    "flow-shop --orders 30 --products 40",
    "interleaved --orders 50 --products 25",
    "casting --jobs 120 --ovens 4 --furnaces 6",
];

fn main() {
    if is_wanted("scale") {
        HUGE.into_iter().for_each(auto_under_a_cap);
    }
    if is_wanted("methods") {
        LARGE.into_iter().for_each(every_method_in_two_seconds);
    }
    if is_wanted("tables") {
        large_tables();
    }
}

/// The system refuses any allocation beyond 500 MB.
fn capped_lotwise() -> Command {
    let mut capped = Command::new("sh");
    capped.args(["-c", r#"ulimit -d 488281 && exec "$@""#, "sh"]).arg(lotwise().get_program());
    capped
}

fn large_tables() {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let write = |name: &str, header: &str, rows: usize, row: &dyn Fn(usize) -> String| {
        let text = (0..rows).fold(format!("{header}\n"), |text, index| text + &row(index) + "\n");
        std::fs::write(folder.path().join(name), text).expect("it can be written");
    };
    let line = |line: usize| format!("O{},P{},{}", line / 4, line * 7919 % 2000, line % 7 + 1);
    write("few.csv", "order,product,quantity", 4000, &line);
    write("many.csv", "order,product,quantity", 200_000, &line);
    write("any.csv", "from,to,time", 1, &|_| "*,*,60".to_owned());
    let products: String = (0..5000).map(|product| format!(",P{product}")).collect();
    write("grid.csv", &format!("order{products}"), 8000, &|order| {
        format!("O{order}{}3{}", ",".repeat(order % 5000 + 1), ",".repeat(4999 - order % 5000))
    });
    for arguments in [
        "solve few.csv --problem interleaved --changeovers any.csv LIMITS",
        "inspect grid.csv",
        "compare many.csv LIMITS",
        "solve many.csv -o plan.xlsx LIMITS",
    ] {
        let flags = arguments.replace("LIMITS", "--time-limit 5 --memory-limit 500MB") + " --setup 30 --json --quiet";
        let run = measure(capped_lotwise().current_dir(folder.path()).args(flags.split(' ')));
        println!("{arguments}: {:.2} s, {:.0} MB", run.seconds, run.megabytes);
    }
}

fn auto_under_a_cap(recipe: &str) {
    let mut capped = capped_lotwise();
    capped.arg("solve").arg(generate(recipe)).args([
        "--time-limit",
        "5",
        "--memory-limit",
        "500MB",
        "--json",
        "--quiet",
    ]);
    let run = measure(&mut capped);
    assert!(!run.result["schedule"].is_null(), "{recipe}");
    println!("{recipe}: {:.2} s, gap {:.1}%", run.seconds, 100.0 * run.number("gap"));
}

fn every_method_in_two_seconds(recipe: &str) {
    let name = recipe.split(' ').next().expect("a recipe starts with its problem");
    let listing = measure(lotwise().args(["methods", "--json", "--problem", name])).result;
    let problem = &listing["problems"][0];
    let names = |list: &str| -> Vec<String> {
        let serves =
            |entry: &&Value| entry["objectives"].as_array().is_none_or(|it| it.contains(&problem["objectives"][0]));
        let entries = problem[list].as_array().into_iter().flatten().filter(serves);
        entries.filter_map(|entry| entry["name"].as_str().map(str::to_owned)).collect()
    };
    let methods = names("methods").into_iter().map(|method| format!("--method {method}"));
    let models =
        [names("models"), names("decompositions")].concat().into_iter().map(|model| format!("--model {model}"));
    let file = generate(recipe);
    for choice in methods.chain(models).chain(["--method milp --solver cbc".to_owned()]) {
        // A model that is too large is refused, so the exit code is not asked for.
        let started = std::time::Instant::now();
        let output = lotwise().arg("solve").arg(&file).args(["--time-limit", "2"]).args(choice.split(' ')).output();
        let status = output.expect("lotwise runs").status;
        println!("{name} {choice}: {:.2} s, {status}", started.elapsed().as_secs_f64());
    }
}
