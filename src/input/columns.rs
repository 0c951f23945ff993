//! What a column can mean, and the names that it usually has.

use std::fmt;

use itertools::Itertools;

use super::scale::{Per, Scale, names_a_pace};
use super::units::{is_among, letters, split_unit, words};
use crate::run::{Error, Result, printable, unknown_name};

/// A column's meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Role {
    /// As `--columns` spells it.
    pub name: &'static str,
    /// Usual headers as [`key`] gives them. Those after a `|` count only if none before it is there.
    usual: &'static str,
}

const fn role(name: &'static str, usual: &'static str) -> Role {
    Role { name, usual }
}

pub const ORDER: Role = role(
    "order",
    "order orders salesorder customerorder auftrag auftrags bestellung bestell commande pedido ordine sipariş siparis \
     | workorder purchaseorder po so invoice ordername | salesdocument document verkaufsbeleg increment \
     | customer client kunde",
);
pub const PRODUCT: Role = role(
    "product",
    "product products sku stock artikel produkt produit producto prodotto ürün urun | item article material part \
     | productname itemname | job | lineitemname producttemplate productvariant productservice customlabel",
);
pub const QUANTITY: Role = role(
    "quantity",
    "quantity qty quantityordered qtyordered orderquantity orderqty orderedquantity orderedqty menge bestellmenge \
     anzahl quantité quantite cantidad quantità miktar adet | units pieces pcs demand count stück \
     | quantitypurchased productuomqty | amount",
);
pub const SETUP: Role = role("setup", "setup setuptime setups rüstzeit ruestzeit | changeover changeovertime");
pub const UNIT_TIME: Role = role(
    "unit_time",
    "unittime timeperunit unitprocessingtime timeperpiece cycletime stückzeit | processingtime runtime",
);
/// For how many pieces a unit time holds: always, if it is a cycle's, and if it is a run's.
pub const PER: Role = role(
    "per",
    "basequantity baseqty basismenge per perqty timeper \
     | cavities cavity cavitation nester kavitäten partspercycle piecespercycle pcspercycle partspershot partscycle \
     | batchsize batchqty batchquantity lotsize losgröße",
);
pub const SETUP_1: Role = role("setup_1", "setup1 setuptime1 setupm1 setupmachine1 m1setup machine1setup");
pub const SETUP_2: Role = role("setup_2", "setup2 setuptime2 setupm2 setupmachine2 m2setup machine2setup");
pub const UNIT_TIME_1: Role =
    role("unit_time_1", "unittime1 unittimem1 unittimemachine1 m1unittime machine1unittime processingtime1");
pub const UNIT_TIME_2: Role =
    role("unit_time_2", "unittime2 unittimem2 unittimemachine2 m2unittime machine2unittime processingtime2");
pub const DUE: Role = role(
    "due",
    "due duedate duetime termin liefertermin | dueon dueby dueat datedue fälligkeit fälligam \
     | promiseddate promisedate commitmentdate requireddate requesteddate requesteddeliverydate needby needbydate wunschtermin \
     | deliverydate lieferdatum datedelivraison fechadeentrega teslimtarihi | shipby shipbydate shipdate shipmentdate",
);
pub const FAMILY: Role =
    role("family", "family productfamily setupfamily familie | setupgroup productgroup itemgroup warengruppe | group");
pub const RELEASE: Role = role(
    "release",
    "release releasedate releasetime releasedat releasedon | earlieststart earlieststartdate earlieststarttime notbefore \
     frühesterstart | availablefrom materialavailable materialavailabilitydate freigabedatum freigabetermin \
     | ready readydate readytime readyat",
);
/// Only for a warning, since exports also call a planned start or a delivery so.
pub const POSSIBLE_RELEASE: Role = role("release", "startdate availabledate availableon arrivaldate arrivaltime");
pub const DEADLINE: Role = role(
    "deadline",
    "deadline deadlinedate deadlinetime harddeadline | latestfinish latestend latestcompletion notafter spätestesende",
);
pub const FROZEN: Role = role("frozen", "frozen isfrozen frozenposition frozensequence");
/// Only for a warning, since quantities are not converted.
pub const MEASURE: Role = role(
    "unit",
    "unit uom um unitofmeasure unitofmeasurecode uomcode salesunit orderunit quantityunit qtyunit productuom einheit \
     mengeneinheit me vrkme meins uomname unitname baseunit baseuom salesuom unitofmeascode unité unidad birim",
);
pub const WEIGHT: Role = role("weight", "weight orderweight jobweight gewicht");
/// A column that would otherwise be taken for something.
pub const IGNORE: Role = role("ignore", "");

pub const FROM: Role = role("from", "from fromproduct fromjob von predecessor previous | prev before source");
pub const TO: Role = role("to", "to toproduct tojob nach successor next | after target");
pub const TIME: Role = role(
    "time",
    "time pourtime pouringtime processingtime duration zeit dauer | changeover changeovertime | setup setuptime minutes \
     | seconds hours min mins rüstzeit",
);
pub const TIME_1: Role = role(
    "time_1",
    "time1 timem1 timemachine1 m1time machine1time | changeover1 changeoverm1 changeovertime1 | setup1 setupm1 setuptime1",
);
pub const TIME_2: Role = role(
    "time_2",
    "time2 timem2 timemachine2 m2time machine2time | changeover2 changeoverm2 changeovertime2 | setup2 setupm2 setuptime2",
);
pub const NEW_POT: Role = role("new_pot", "newpot potchange");
pub const JOB: Role = role("job", "job jobs mould mold casting | id | jobname name | order");
pub const GRATE: Role = role("grate", "grate gratetype gratesize gratekind");

pub const POSITION: Role = role("position", "position sequence seq step");
pub const START: Role = role("start", "start starttime");
pub const END: Role = role("end", "end endtime finish");
pub const FIRST_END: Role = role("end_1", "end1");
pub const SECOND_START: Role = role("start_2", "start2");
pub const OVEN: Role = role("oven", "oven");
pub const BATCH: Role = role("batch", "batch");
pub const PATTERN: Role = role("pattern", "pattern");
pub const ROW: Role = role("row", "row");
pub const FURNACE: Role = role("furnace", "furnace");
pub const POT: Role = role("pot", "pot");
pub const AVAILABLE: Role = role("available", "available");

/// The times of a product, in the order in which they are stored.
pub const PRODUCT_TIMES: [Role; 6] = [SETUP, SETUP_1, SETUP_2, UNIT_TIME, UNIT_TIME_1, UNIT_TIME_2];

/// The roles that `--columns` can name.
const NAMEABLE: [Role; 25] = [
    ORDER,
    PRODUCT,
    QUANTITY,
    SETUP,
    UNIT_TIME,
    PER,
    SETUP_1,
    SETUP_2,
    UNIT_TIME_1,
    UNIT_TIME_2,
    DUE,
    WEIGHT,
    RELEASE,
    DEADLINE,
    FROZEN,
    FAMILY,
    FROM,
    TO,
    TIME,
    TIME_1,
    TIME_2,
    NEW_POT,
    JOB,
    GRATE,
    IGNORE,
];

/// What exports put before the name of a column of their order lines, as in `Order Lines/Product`.
const LINE_PREFIXES: &str =
    "salesorderlines salesorderline orderlines orderline orderitems orderitem orderdetails lineitems lineitem";

impl Role {
    /// How well `header` fits, with 0 the best: twice its name's tier, plus 1 if other words qualify that name.
    pub fn rank(self, header: &str) -> Option<usize> {
        const LONGEST_HEADER: usize = 200;
        // Every cell of the first rows is asked, and most are numbers.
        if header.len() > LONGEST_HEADER || !header.contains(char::is_alphabetic) {
            return None;
        }
        match (self, self.rank_of_name(header)) {
            (UNIT_TIME, None) => names_a_pace(&words(header)).then_some(2 * self.usual.split('|').count()),
            (DUE, None) => {
                self.rank_of_name(&without_spelling(header)).map(|rank| rank + 2 * self.usual.split('|').count())
            }
            (QUANTITY, Some(_)) if matches!(Scale::of(&words(header)).per, Per::Rate(_)) => None,
            (_, rank) => rank,
        }
    }

    fn rank_of_name(self, header: &str) -> Option<usize> {
        let key = key(header);
        let (endings, qualifiers) = match self {
            ORDER | PRODUCT | JOB => ("id number no nr num nummer code ref key", "reference internalreference"),
            FROM | TO => ("", "product item sku material article job family group setup state code id colour color"),
            _ => ("", ""),
        };
        let fits = |key: &str, endings: &str| {
            let fits = |usual: &str| match key.strip_prefix(usual) {
                // "Stock" alone is a count.
                Some("") => usual != "stock",
                Some(ending) => endings.split(' ').contains(ending),
                None => false,
            };
            self.usual.split('|').position(|tier| tier.split_whitespace().any(fits))
        };
        let prefixes = match self {
            ORDER => "order salesorder",
            PRODUCT | MEASURE | DUE | DEADLINE => "lines line items",
            QUANTITY => "lines line items item products product",
            FROM | TO => qualifiers,
            _ => return fits(&key, endings).map(|tier| 2 * tier),
        };
        let prefixes = prefixes.split(' ').chain(LINE_PREFIXES.split(' ').filter(|_| self != ORDER));
        let rests = prefixes.filter_map(|prefix| key.strip_prefix(prefix));
        let qualified = rests.flat_map(|rest| [fits(rest, endings), fits(rest, qualifiers)]);
        let qualified = qualified.chain([fits(&key, qualifiers)]).flatten().min();
        fits(&key, endings).map(|tier| 2 * tier).or(qualified.map(|tier| 2 * tier + 1))
    }
}

/// Whether `header` says that its column belongs to an order's lines, as `Lineitem sku` and `Quantity (Items)` do.
pub fn is_of_lines(header: &str) -> bool {
    let letters = letters(header);
    LINE_PREFIXES.split(' ').any(|prefix| letters.starts_with(prefix)) || header.to_lowercase().ends_with("(items)")
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.name.replace('_', " "))
    }
}

/// Whether `label` is like `Total` or `Total qty`.
pub fn names_a_total(label: &str) -> bool {
    const WORDS: &str = "total totals grandtotal subtotal totalresult sum summe zwischensumme gesamtsumme gesamt \
                         ergebnis gesamtergebnis totalgénéral totale totaal toplam";
    // Most labels are ids with digits, and a table may have millions.
    let is_total =
        |word: &str| !word.bytes().any(|it| it.is_ascii_digit()) && WORDS.split(' ').contains(&letters(word).as_str());
    is_total(label)
        || label.split_once(' ').is_some_and(|(first, rest)| is_total(first) && QUANTITY.rank(rest).is_some())
}

/// Whether `label` starts or ends with a word for a total, as `North Total` does, but also `Total Care`.
pub fn hints_at_a_total(label: &str) -> bool {
    let mut words = label.split_whitespace();
    [words.next(), words.next_back()].into_iter().flatten().any(names_a_total)
}

/// A header of dates without what says how they are written, as in `Due date UTC` and `Due week (1-52)`.
fn without_spelling(header: &str) -> String {
    let is_spelling = |word: &str| is_among("utc gmt local week kw / yyyy yy mm dd jjjj tt yymmdd yyyymmdd", word);
    words(header).into_iter().take_while(|word| word != "(").filter(|word| !is_spelling(word)).join(" ")
}

/// As [`letters`], without a unit at the end.
fn key(header: &str) -> String {
    letters(split_unit(header).0)
}

/// Reads `--columns`. Bare names stand for order, product and quantity; an empty name means no column.
pub fn named(text: &str) -> Result<Vec<(Role, String)>> {
    let mut bare = [ORDER, PRODUCT, QUANTITY].into_iter();
    let entry = |entry: &str| match entry.split_once('=') {
        Some((role, name)) => {
            let found = NAMEABLE.into_iter().find(|known| letters(known.name) == letters(role));
            let role = found.ok_or_else(|| unknown_name("role", role.trim(), NAMEABLE.map(|role| role.name)))?;
            Ok((role, name.trim().to_owned()))
        }
        None => match bare.next() {
            Some(role) => Ok((role, entry.trim().to_owned())),
            None => Err(Error::input(format!("expected ROLE=NAME, not `{}`", printable(entry)))),
        },
    };
    text.split(',').map(entry).collect::<Result<_>>().map_err(|error| error.at("--columns"))
}
