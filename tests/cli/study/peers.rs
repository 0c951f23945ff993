//! The benchmark's peers must prove the optima that we prove. `make test-peers` installs them and runs this.

use serde_json::{Value, json};

use super::{runs, study};
use crate::support::{Desk, ROOT};

/// Decimals, times of zero, a product that nobody orders, and orders of one product.
fn awkward_book(problem: &str) -> Value {
    let time = |first: f64, second: f64| if problem == "flow-shop" { json!([first, second]) } else { json!(first) };
    let products = [("a", 7.5, 1.0), ("b", 0.0, 2.25), ("c", 30.0, 0.0), ("unordered", 5.0, 1.0)];
    let products =
        products.map(|(id, setup, unit)| json!({"id": id, "setup": time(setup, 4.0), "unit_time": time(unit, setup)}));
    let lines = [json!({"a": 2, "b": 1, "c": 3}), json!({"a": 1}), json!({"c": 1, "a": 4, "b": 0}), json!({"b": 5})];
    let mut book = json!({"format": 1, "problem": problem, "products": products});
    book["orders"] = lines.iter().zip(1..).map(|(it, n)| json!({"id": format!("O{n}"), "quantities": it})).collect();
    if problem == "interleaved" {
        // The way from `a` to `c` is shorter through `b`.
        let changeovers = [("a", "c", 50), ("a", "b", 1), ("b", "c", 2)];
        book["changeovers"] = changeovers.map(|(from, to, time)| json!({"from": from, "to": to, "time": time})).into();
    }
    book
}

#[test]
#[ignore = "needs OR-Tools and DIDP"]
fn the_peers_prove_the_same_optima() {
    let desk = Desk::new();
    let mut plan = "[[methods]]\nmethod = 'auto'\n".to_owned();
    let all = [
        "total-completion",
        "weighted-completion",
        "weighted-tardiness",
        "max-lateness",
        "weighted-throughput",
        "makespan",
    ];
    let groups = "['job-based', 'order-based', 'flow-shop', 'interleaved']";
    plan +=
        &format!("[[methods]]\ncommand = ['python3', '{ROOT}/benches/peers/order_book_didp.py']\ngroups = {groups}\n");
    for (problem, objectives, grid) in [
        ("job-based", &all[..], "orders = 5, products = 4"),
        ("order-based", &all, "orders = 4, products = 4"),
        ("flow-shop", &all, "orders = 4, products = 3"),
        ("interleaved", &all, "orders = 3, products = 2"),
        ("casting", &["max-weighted-completion"], "jobs = 6"),
    ] {
        let script = format!("{ROOT}/benches/peers/{}_cpsat.py", problem.replace('-', "_"));
        plan += &format!("[[methods]]\ncommand = ['python3', '{script}']\ngroups = '{problem}'\n");
        let entry = format!("[[instances]]\ngroup = '{problem}'\n");
        for objective in objectives {
            plan +=
                &format!("{entry}generate = '{problem}'\nobjective = '{objective}'\ngrid = {{ {grid} }}\ncount = 1\n");
        }
        if problem != "casting" {
            desk.write(&format!("{problem}.json"), awkward_book(problem).to_string());
            plan += &format!("{entry}files = '{problem}.json'\n");
        }
    }
    desk.write("plan.toml", plan);
    study(&desk, &[]);
    let peers: Vec<Value> = runs(&desk).into_iter().filter(|run| run["method"] != "auto").collect();
    assert_eq!(peers.len(), 2 * 4 * (all.len() + 1) + 1);
    for run in peers {
        assert_eq!([&run["against"], &run["claimed_optimal"]], [&json!("optimum"), &json!(true)], "{run}");
        assert_eq!(run["value"], run["best_bound"], "{run}");
        assert!(run["claimed_bound"].is_null() || run["claimed_bound"] == run["value"], "{run}");
    }
}

#[test]
#[ignore = "needs OR-Tools"]
fn cp_sat_agrees_in_a_running_shop() {
    let desk = Desk::new();
    let script = format!("{ROOT}/benches/peers/running_shop_cpsat.py");
    let mut plan = format!("methods = ['auto', {{ command = ['python3', '{script}'] }}]\n");
    let shop =
        "orders = 4, products = 3, releases = 0.5, undated = 0.3, deadlines = 0.5, available = 7, mounted = true";
    let cases = "[{ frozen = 2, changeovers = '0..60', forbidden = 0.4 }, { deadline-slack = -30 }]";
    let problems = ["job-based", "order-based", "flow-shop", "interleaved"];
    let objectives = ["total-completion", "weighted-tardiness", "max-lateness", "weighted-throughput", "total-setup"];
    for (problem, objective) in itertools::iproduct!(problems, objectives) {
        plan += &format!("[[instances]]\ngenerate = '{problem}'\nobjective = '{objective}'\n");
        plan += &format!("grid = {{ recipe = 'sparse', lines = 2, {shop} }}\ncases = {cases}\n");
    }
    desk.write("plan.toml", plan);
    study(&desk, &[]);
    let peers: Vec<Value> = runs(&desk).into_iter().filter(|run| run["method"] != "auto").collect();
    assert_eq!(peers.len(), 2 * problems.len() * objectives.len());
    assert!(peers.iter().any(|run| run["against"] == "infeasible"));
    for run in peers {
        let claim = if run["against"] == "infeasible" { "claimed_infeasible" } else { "claimed_optimal" };
        assert_eq!((&run[claim], &run["value"]), (&json!(true), &run["best_bound"]), "{run}");
        assert!(run["value"].is_null() || run["claimed_bound"] == run["value"], "{run}");
    }
}
