//! The benchmark's CP-SAT models must prove the optima that we prove. `make test-peers` installs OR-Tools and runs this.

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
#[ignore = "needs OR-Tools"]
fn cp_sat_proves_the_same_optima() {
    let desk = Desk::new();
    let mut plan = "[[methods]]\nmethod = 'auto'\n".to_owned();
    for (problem, objectives, grid) in [
        ("job-based", &["total-completion"][..], "orders = 6, products = 6"),
        ("order-based", &["total-completion", "makespan"], "orders = 6, products = 4"),
        ("flow-shop", &["total-completion"], "orders = 4, products = 4"),
        (
            "interleaved",
            &["total-completion", "makespan", "max-lateness", "weighted-throughput"],
            "orders = 3, products = 2",
        ),
        ("casting", &["max-weighted-completion"], "jobs = 6"),
    ] {
        let script = format!("{ROOT}/benches/peers/{}_cpsat.py", problem.replace('-', "_"));
        plan += &format!("[[methods]]\ncommand = ['python3', '{script}']\ngroups = '{problem}'\n");
        let entry = format!("[[instances]]\ngroup = '{problem}'\n");
        for objective in objectives {
            plan +=
                &format!("{entry}generate = '{problem}'\nobjective = '{objective}'\ngrid = {{ {grid} }}\ncount = 2\n");
        }
        if problem != "casting" {
            desk.write(&format!("{problem}.json"), awkward_book(problem).to_string());
            plan += &format!("{entry}files = '{problem}.json'\n");
        }
    }
    desk.write("plan.toml", plan);
    study(&desk, &[]);
    let peers: Vec<Value> = runs(&desk).into_iter().filter(|run| run["method"] != "auto").collect();
    assert_eq!(peers.len(), 9 * 2 + 4);
    for run in peers {
        assert_eq!([&run["against"], &run["claimed_optimal"]], [&json!("optimum"), &json!(true)], "{run}");
        assert_eq!([&run["value"], &run["claimed_bound"]], [&run["best_bound"]; 2], "{run}");
    }
}
