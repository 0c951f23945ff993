//! The library's enumerations as values of flags.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::contract::TimeUnit;
use crate::input::{DateOrder, DecimalMark, FileKind, HiddenRows, Layout, Returns};
use crate::milp::OutsideSolver;
use crate::study::report;

/// Gives each variant its name, any alias, and any help.
macro_rules! choices {
    ($kind:ty { $($variant:ident = $name:literal $(| $alias:literal)? $(: $help:literal)?),+ $(,)? }) => {
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),+]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($name)$(.alias($alias))?$(.help($help))?),+
                })
            }
        }
    };
}

choices!(DecimalMark { Point = "point" | ".", Comma = "comma" | "," });

choices!(HiddenRows { Keep = "keep", Skip = "skip" });

choices!(Returns { Skip = "skip": "They are left out", Net = "net": "They are taken off their order's line" });

choices!(TimeUnit { Seconds = "s", Minutes = "min", Hours = "h", Days = "d" });

choices!(DateOrder { Dmy = "dmy", Mdy = "mdy", Ymd = "ymd" });

choices!(Layout {
    Lines = "lines": "An order, a product and a quantity",
    OrderRows = "order-rows": "An order, with a column for each product",
    ProductRows = "product-rows": "A product, with a column for each order",
});

choices!(FileKind {
    Instance = "instance": "An instance of any problem",
    Result = "result": "What `solve --json` prints",
    Schedule = "schedule": "A bare schedule, as `check` and `--start` take it",
});

choices!(OutsideSolver { Highs = "highs", Cbc = "cbc", Glpk = "glpk", Scip = "scip", Gurobi = "gurobi", Cplex = "cplex" });

choices!(report::Layout {
    Text = "text": "Tables for the terminal",
    Markdown = "markdown" | "md": "The same tables in Markdown",
    Latex = "latex" | "tex": "The same tables for LaTeX, with booktabs",
    Csv = "csv": "A row for each size and method",
    Runs = "runs": "CSV with a row for each run",
    Html = "html": "One page with tables and plots, which needs no other file",
    Json = "json": "The figures behind the tables",
});
