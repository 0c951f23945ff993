//! The flags that say how to read an instance. A study plan and the library give the same as [`TableOptions`].

use std::path::PathBuf;

use clap::Args;

use crate::contract::{Id, Objective, TimeUnit};
use crate::input::{DateOrder, DecimalMark, HiddenRows, Layout, Returns, TableOptions};
use crate::problems::order_book::file::Times;
use crate::run::Number;

const TABLES: &str = "Tables (--help shows more)";
const TIME: &str = "Units and dates";
const FOUNDRY: &str = "Casting job lists";

#[derive(Args, Clone)]
pub struct TableFlags {
    /// Treat the instance as this problem, whatever its file says [for a table: job-based]
    #[arg(long, help_heading = "Instance")]
    problem: Option<String>,
    /// Use this objective, whatever the file says
    #[arg(long, help_heading = "Instance")]
    objective: Option<Objective>,
    /// The product that is on the machine at the start, whatever the file says
    #[arg(long, value_name = "PRODUCT", help_heading = "Instance")]
    #[arg(value_parser = |id: &str| Id::new(id.to_owned()))]
    mounted: Option<Id>,
    /// When the machine is free: a time, or with a calendar a date; T1,T2 for a flow shop's machines
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = "Instance")]
    available: Option<String>,

    /// Columns without a usual name, such as order=PO,product=Ref,quantity=Pcs; `weight=` ignores one
    #[arg(long, value_name = "ROLE=NAME,..", help_heading = TABLES)]
    columns: Option<String>,
    /// A table of each product's setup, unit time and family; BOOK.xlsx#SHEET names a sheet
    #[arg(long, value_name = "TABLE", help_heading = TABLES)]
    products: Option<PathBuf>,
    /// The setup of every product that has none in a table; T1,T2 for a flow shop's machines
    #[arg(long, value_name = "T", allow_negative_numbers = true, help_heading = TABLES)]
    setup: Option<Times>,
    /// The unit time of every product that has none in a table; T1,T2 for a flow shop's machines
    #[arg(long, value_name = "T", allow_negative_numbers = true, help_heading = TABLES)]
    unit_time: Option<Times>,
    /// Changeover times: a matrix from rows to columns, or the columns from, to and time; with products, families or *; x forbids a pair
    #[arg(long, value_name = "TABLE", help_heading = TABLES)]
    changeovers: Option<PathBuf>,
    /// Keep only the matching rows of FILE, such as Status=Open,Released or Status!=Cancelled; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", help_heading = TABLES)]
    conditions: Vec<String>,
    /// What becomes of a workbook's hidden rows [default: keep, with a warning]
    #[arg(long, hide_short_help = true, help_heading = TABLES)]
    hidden_rows: Option<HiddenRows>,
    /// What becomes of negative quantities [default: they are refused]
    #[arg(long, hide_short_help = true, help_heading = TABLES)]
    returns: Option<Returns>,
    /// What a row of FILE is [default: found from the header]
    #[arg(long, hide_short_help = true, help_heading = TABLES)]
    layout: Option<Layout>,
    /// FILE has no header; its columns are called 1, 2, 3 and so on
    #[arg(long, hide_short_help = true, help_heading = TABLES)]
    no_header: bool,
    /// The sheet of FILE, if it is a workbook [default: the one with the right columns]
    #[arg(long, value_name = "NAME", hide_short_help = true, help_heading = TABLES)]
    sheet: Option<String>,
    /// The code page of text that is not Unicode, such as windows-1250 [default: windows-1252, with a warning]
    #[arg(long, value_name = "NAME", hide_short_help = true, help_heading = TABLES)]
    encoding: Option<String>,
    /// What stands between cells: one character, or `tab` [default: found from the header]
    #[arg(long, value_name = "CHARACTER", hide_short_help = true, help_heading = TABLES)]
    separator: Option<String>,
    /// The decimal mark, which says what 1,234 and 1.234 mean [default: as the other numbers show]
    #[arg(long, hide_short_help = true, help_heading = TABLES)]
    decimal: Option<DecimalMark>,

    /// The unit of the instance and of all output; durations and columns with a unit are converted to it
    #[arg(long, value_name = "UNIT", help_heading = TIME)]
    time_unit: Option<TimeUnit>,
    /// The moment of time 0 in local time, such as 2027-01-04T06:00; due dates may then be calendar dates
    #[arg(long, value_name = "DATE", help_heading = TIME)]
    plan_start: Option<String>,
    /// Working hours, such as "Mon-Fri 06:00-14:00"; may be repeated [default: round the clock]
    #[arg(long, value_name = "DAYS HOURS", help_heading = TIME)]
    shifts: Vec<String>,
    /// Days without work, such as 2027-01-06,2027-12-24..2027-12-31
    #[arg(long, value_name = "DATE,..", help_heading = TIME)]
    closed: Vec<String>,
    /// Whether 01/06/27 has the day, the month or the year first [default: as the heading or the other dates show]
    #[arg(long, hide_short_help = true, help_heading = TIME)]
    date_order: Option<DateOrder>,

    /// A casting instance file that gives all but the jobs
    #[arg(long, value_name = "FILE.json", hide_short_help = true, help_heading = FOUNDRY)]
    foundry: Option<PathBuf>,
    /// A pattern's grates, front row first, such as G1=SM,SQ/LRG,SM; once for each pattern
    #[arg(long = "pattern", value_name = "ID=ROW/ROW", hide_short_help = true, help_heading = FOUNDRY)]
    patterns: Vec<String>,
    /// How many ovens there are
    #[arg(long, value_name = "N", hide_short_help = true, help_heading = FOUNDRY)]
    ovens: Option<u32>,
    /// How long a batch is heated
    #[arg(long, value_name = "T", hide_short_help = true, help_heading = FOUNDRY)]
    oven_time: Option<Number>,
    /// How many furnaces there are
    #[arg(long, value_name = "N", hide_short_help = true, help_heading = FOUNDRY)]
    furnaces: Option<u32>,
    /// The most jobs that a pot serves
    #[arg(long, value_name = "N", hide_short_help = true, help_heading = FOUNDRY)]
    pot_life: Option<u32>,
    /// How long a change of pot takes
    #[arg(long, value_name = "T", hide_short_help = true, help_heading = FOUNDRY)]
    pot_change_time: Option<Number>,
    /// The most pots of a furnace [default: no limit]
    #[arg(long, value_name = "N", hide_short_help = true, help_heading = FOUNDRY)]
    pots_per_furnace: Option<u32>,
    /// Whether a batch may hold one job alone [default: true]
    #[arg(long, value_name = "true|false", hide_short_help = true, help_heading = FOUNDRY)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    single_job_batches: Option<bool>,
    /// Changeovers of this time or more need a new pot, unless a new_pot column says otherwise
    #[arg(long, value_name = "T", hide_short_help = true, help_heading = FOUNDRY)]
    new_pot_from: Option<Number>,
}

impl TableFlags {
    pub fn options(&self) -> TableOptions {
        let flags = self.clone();
        TableOptions {
            problem: flags.problem,
            objective: flags.objective,
            mounted: flags.mounted,
            available: flags.available,
            columns: flags.columns,
            products: flags.products,
            setup: flags.setup,
            unit_time: flags.unit_time,
            changeovers: flags.changeovers,
            layout: flags.layout,
            no_header: flags.no_header,
            sheet: flags.sheet,
            encoding: flags.encoding,
            separator: flags.separator,
            decimal: flags.decimal,
            conditions: flags.conditions,
            hidden_rows: flags.hidden_rows,
            returns: flags.returns,
            time_unit: flags.time_unit,
            plan_start: flags.plan_start,
            shifts: flags.shifts,
            closed: flags.closed,
            date_order: flags.date_order,
            foundry: flags.foundry,
            patterns: flags.patterns,
            ovens: flags.ovens,
            oven_time: flags.oven_time,
            furnaces: flags.furnaces,
            pot_life: flags.pot_life,
            pot_change_time: flags.pot_change_time,
            pots_per_furnace: flags.pots_per_furnace,
            single_job_batches: flags.single_job_batches,
            new_pot_from: flags.new_pot_from,
            in_memory: super::host_files::current(),
        }
    }
}
