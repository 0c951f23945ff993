//! Warnings of columns that are not used, but look as if they change the answer.
//!
//! Each kind of such column is a row of [`HINTS`]: the words of its heading, what its cells must show, and what to do.

use itertools::Itertools;

use super::columns::{
    DEADLINE, DUE, GRATE, IGNORE, ORDER, PER, POSSIBLE_RELEASE, QUANTITY, RELEASE, Role, UNIT_TIME, UNIT_TIME_1, WEIGHT,
};
use super::reader::Reader;
use super::scale::{Per, Scale};
use super::survey::Use;
use super::table::{Cell, Numbers, Row};
use super::units::{is_a_mass, is_among, letters, words};

const REMAINING: &str = "remaining remain rem balance bal open outstanding left backlog backorder rest restmenge offen offene restante reste \
                         toproduce tomake todo togo";
const DONE: &str = "produced done completed complete finished made good built shipped delivered fulfilled picked gefertigt geliefert \
                    gelieferte gutmenge istmenge rückgemeldet erledigt fertig livré livrée producido";
/// A heading with one of these is about something else, such as `Balance amount`.
const NO_PIECES: &str = "price cost value amount usd eur tax days account credit setup";

/// A column that is not used, in the table that it belongs to.
struct Unused<'a, 't> {
    reader: &'a Reader<'a>,
    heading: Cell<'t>,
    words: Vec<String>,
    rows: &'a [Row<'t>],
    uses: &'a [Use<'a>],
}

struct Hint {
    applies: fn(&Unused<'_, '_>) -> bool,
    /// `{}` stands for the heading.
    warning: &'static str,
}

const HINTS: [Hint; 15] = [
    Hint {
        applies: |it| it.uses(GRATE) && it.holds_release_dates(),
        warning: "a foundry has no release dates, so {} does not count: all work may start at time 0",
    },
    Hint {
        applies: |it| it.holds_release_dates() && !it.reader.is_named(RELEASE),
        warning: "{} is not taken as the release date; in the table of orders, --columns release=NAME takes it",
    },
    Hint {
        applies: |it| it.counts(REMAINING) && it.differs_from(QUANTITY),
        warning: "the whole quantity is scheduled, whatever stands under {}; if that is what is left to make, give --columns quantity=NAME",
    },
    Hint {
        applies: |it| it.counts(DONE) && it.cells().any(says_yes),
        warning: "the whole quantity is scheduled, whatever stands under {}; for what is left to make, add a column and give \
                  --columns quantity=NAME",
    },
    Hint {
        applies: |it| it.uses(GRATE) && it.means(QUANTITY) && it.cells().any(|cell| cell.text != "1"),
        warning: "each job is one mould, whatever stands under {}; give each mould a row of its own",
    },
    Hint {
        applies: |it| it.uses(GRATE) && (it.means(DUE) || it.has("due deadline")) && it.cells().any(says_yes),
        warning: "a foundry has no due dates, so {} does not count; give urgent jobs a greater weight",
    },
    Hint {
        applies: |it| {
            let is_unknown = it.has("due liefertermin lieferwoche")
                && !it.means(DUE)
                && !it.uses(DUE)
                && !it.has("amount total balance");
            !it.uses(GRATE) && !it.reader.is_named(DUE) && is_unknown
        },
        warning: "{} is not taken as the due date; --columns due=NAME takes it",
    },
    Hint {
        applies: |it| !it.uses(GRATE) && !it.reader.is_named(DEADLINE) && (it.has("deadline") || it.means(DEADLINE)),
        warning: "{} does not count; --columns deadline=NAME takes it as a date that must hold, and due=NAME as the due date",
    },
    Hint {
        applies: |it| [DUE, DEADLINE, RELEASE].into_iter().any(|role| it.holds_clock_times(role)),
        warning: "the clock times under {} are no part of the due dates or other dates; to count them, write date and time in one cell",
    },
    Hint {
        applies: |it| {
            let names = "machine machines maschine workcenter workcentre workstation resource ressource arbeitsplatz máquina makine";
            let is_in_two_words =
                ["workcent", "productionline", "prodline"].iter().any(|name| letters(it.heading.text).contains(name));
            // A `Line` of numbers counts the lines of an order.
            let is_line =
                is_among("line linie press", &letters(it.heading.text)) && !it.cells().any(Numbers::is_number);
            (it.has(names) || is_in_two_words || is_line) && !it.has("time hours rate cost") && it.varies()
        },
        warning: "all work is planned together, whatever stands under {}; plan one machine at a time with --where NAME=VALUE",
    },
    Hint {
        applies: |it| {
            it.has("priority prio priorität priorité prioridad urgent urgency rush expedite importance dringlichkeit")
                && it.varies()
        },
        warning: "the priorities under {} do not count; if a greater number matters more, give --columns weight=NAME with a \
                  weighted objective",
    },
    Hint {
        applies: |it| {
            it.has("frozen freeze locked pinned firm firmed fixed fixiert started")
                && !it.has(NO_PIECES)
                && it.cells().any(says_yes)
        },
        warning: "every line may be moved, whatever stands under {}; in order lines, --columns frozen=NAME runs the marked ones \
                  first, and --where leaves them out",
    },
    Hint {
        applies: |it| {
            it.has("weight gewicht") && it.reader.do_weights_count() && !it.uses(WEIGHT) && is_a_mass(it.heading)
        },
        warning: "{} is a mass, and so not taken as a priority; --columns weight=NAME names the column of priorities",
    },
    Hint {
        applies: |it| {
            (it.uses(UNIT_TIME) || it.uses(UNIT_TIME_1))
                && it.means(PER)
                && it.cells().any(|cell| !["", "1"].contains(&cell.text))
        },
        warning: "left out {}: a unit time is read as that of one piece; if it is that of so many, give --columns per=NAME",
    },
    Hint {
        applies: |it| {
            let name = letters(it.heading.text);
            let is_time = ["unittime", "runtime", "cycletime", "processingtime", "setuptime"]
                .iter()
                .any(|time| name.starts_with(time));
            let is_rate = matches!(Scale::of(&it.words).per, Per::Rate(_) | Per::Unknown);
            let is_pace = (is_rate || it.has("rate speed throughput leistung takt efficiency oee yield scrap"))
                && !it.has("tax vat exchange discount price cost hourly eur usd");
            (is_time || is_pace || it.means(UNIT_TIME)) && it.cells().any(Numbers::is_number)
        },
        warning: "left out {}, which may change how long the work takes; --columns unit_time=NAME takes a time, or a rate such as (pcs/h)",
    },
];

impl<'t> Unused<'_, 't> {
    fn cells(&self) -> impl Iterator<Item = Cell<'t>> {
        self.rows.iter().map(|row| row.spanning(self.heading.column))
    }

    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(list, word))
    }

    fn means(&self, role: Role) -> bool {
        self.reader.means(self.heading, role)
    }

    fn uses(&self, role: Role) -> bool {
        self.uses.iter().any(|it| it.role == role.name)
    }

    /// The heading of the one column that has `role`.
    fn column_of(&self, role: Role) -> Option<Cell<'t>> {
        let used = self.uses.iter().filter(|it| it.role == role.name).exactly_one().ok()?;
        Some(self.heading.row.cell(used.column))
    }

    /// Whether it counts pieces in one of the `states`, while the quantity is not already what is left.
    fn counts(&self, states: &str) -> bool {
        let is_left = |heading: Cell<'_>| words(heading.text).iter().any(|word| is_among(REMAINING, word));
        // `QTYDONE` is one word.
        let joined = letters(self.heading.text).replace("quantity", "").replace("qty", "").replace("menge", "");
        let is_named = self.has(states) || is_among(states, &joined);
        is_named
            && !self.has(NO_PIECES)
            && !self.column_of(QUANTITY).is_some_and(is_left)
            && (self.uses(ORDER) || self.uses(GRATE))
            && (self.words.len() == 1 || self.cells().any(Numbers::is_number))
    }

    fn differs_from(&self, role: Role) -> bool {
        let Some(other) = self.column_of(role) else { return true };
        self.cells().any(|cell| !cell.is_empty() && cell.text != cell.row.cell(other.column).text)
    }

    fn varies(&self) -> bool {
        !self.cells().map(|cell| cell.text).all_equal()
    }

    fn holds_release_dates(&self) -> bool {
        (self.means(RELEASE) || POSSIBLE_RELEASE.rank(self.heading.text).is_some())
            && self.cells().any(|cell| !cell.is_blank())
    }

    /// Clock times beside the dates with `role`, or under a name that ties them to those.
    fn holds_clock_times(&self, role: Role) -> bool {
        let is_beside = self.column_of(role).is_some_and(|due| due.column + 1 == self.heading.column);
        let is_tied =
            self.has("due delivery ship") || is_among("time uhrzeit zeit heure hora saat", &letters(self.heading.text));
        let is_clock = |cell: Cell<'_>| cell.text.split_once(':').is_some_and(|(hour, _)| hour.parse::<u8>().is_ok());
        self.uses(role) && (is_beside || is_tied) && self.cells().find(|cell| !cell.is_blank()).is_some_and(is_clock)
    }
}

/// Whether a cell is more than empty, zero or a no.
fn says_yes(cell: Cell<'_>) -> bool {
    let text = letters(cell.text);
    !text.trim_matches('0').is_empty() && !is_among("n no false nein falsch non null none", &text)
}

/// Whether a grid's heading is one that no product has.
pub fn is_no_product(heading: Cell<'_>) -> bool {
    is_among(
        "priority prio frozen machine workcenter remaining balance produced done qtydone producedqty",
        &letters(heading.text),
    ) || POSSIBLE_RELEASE.rank(heading.text).is_some()
        || (WEIGHT.rank(heading.text).is_some() && is_a_mass(heading))
}

impl Reader<'_> {
    /// `uses` are those of the table, of which the `rows` were read.
    pub fn warn_of_unused<'t>(&mut self, heading: Cell<'t>, rows: &[Row<'t>], uses: &[Use<'_>]) {
        if self.is_chosen(heading) || self.means(heading, IGNORE) {
            return;
        }
        let unused = Unused { reader: self, heading, words: words(heading.text), rows, uses };
        if let Some(hint) = HINTS.iter().find(|hint| (hint.applies)(&unused)) {
            let warning = hint.warning.replace("{}", &heading.quoted());
            self.warn(heading.row, format_args!("{warning}; --columns ignore=NAME accepts it as it is"));
        }
    }
}
