//! Changeovers and the conditions of a running shop, from a file's entries.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Draft, by_machine};
use crate::contract::changeovers::{ChangeoverRules, Item};
use crate::contract::document::IdIndex;
use crate::problems::order_book::file::{BookFile, ChangeoverEntry, FrozenEntry, OrderEntry, Times};
use crate::problems::order_book::{BookData, Changeover, Changeovers, Rule, RunningShop};
use crate::run::{Cost, Error, Number, Result, printable};

/// On failure, also the field to blame. A release date may lie in the past, and so may a deadline, which is then missed.
pub fn validate_window(order: &OrderEntry) -> std::result::Result<(), (&'static str, Error)> {
    for (field, time) in [("release", order.release), ("deadline", order.deadline)] {
        time.map(Number::within_input_limits).transpose().map_err(|error| (field, error))?;
    }
    match order.release.zip(order.deadline).filter(|(release, deadline)| deadline < release) {
        Some((release, deadline)) => {
            Err(("deadline", Error::input(format!("the deadline {deadline} lies before the release {release}"))))
        }
        None => Ok(()),
    }
}

pub fn available(file: &BookFile, rule: Rule) -> Result<[Number; 2]> {
    let times = match file.available {
        Some(Times::One(time)) if rule == Rule::FlowShop => Some(Times::Pair([time; 2])),
        times => times,
    };
    by_machine(times, Number::ZERO, rule).map_err(|error| error.at("available"))
}

pub fn changeovers_in_ticks(rules: ChangeoverRules<Changeover<Number>>, book: &BookData) -> Result<Changeovers> {
    let counted = |Changeover { times: [first, second], is_forbidden }| {
        Ok(Changeover { times: [book.units.time.count(first)?, book.units.time.count(second)?], is_forbidden })
    };
    let mut rules = rules.try_map(counted)?;
    if rules.terms().any(|changeover| changeover.is_forbidden) {
        let times = rules.terms().map(|it| it.times[0]).chain(book.products.iter().map(|product| product.setup));
        let long = Changeover { times: [2 * times.fold(0, Cost::max) + 1, 0], is_forbidden: true };
        rules = rules.try_map(|changeover| Ok(if changeover.is_forbidden { long } else { changeover }))?;
    }
    Ok(Changeovers::new(rules, book.products.len()))
}

fn terms_of(entry: &ChangeoverEntry, rule: Rule) -> Result<Changeover<Number>> {
    match (entry.time, entry.forbidden) {
        (None, false) => Err(Error::input("missing field `time`, or `\"forbidden\": true`")),
        (Some(_), true) => Err(Error::input("a forbidden changeover has no `time`")),
        (times, is_forbidden) => Ok(Changeover { times: by_machine(times, Number::ZERO, rule)?, is_forbidden }),
    }
}

impl Draft<'_> {
    /// Between the products at the places `ordered`, which number them, and from the mounted one.
    pub(super) fn changeovers(&self, ordered: &[usize], rule: Rule) -> Result<ChangeoverRules<Changeover<Number>>> {
        let (products, entries) = (&self.file.products, &self.file.changeovers);
        for (index, entry) in entries.iter().enumerate() {
            terms_of(entry, rule).map_err(|error| error.at(format_args!("changeovers[{index}]")))?;
        }
        let only_mounted = self.mounted.filter(|place| ordered.binary_search(place).is_err());
        let places = (0..products.len()).filter(|&place| Some(place) != only_mounted).chain(only_mounted);
        let items = places.map(|place| Item {
            id: &products[place].id.0,
            family: products[place].family.as_ref().map(|family| family.0.as_str()),
            is_scheduled: Some(place) == only_mounted || ordered.binary_search(&place).is_ok(),
        });
        let rules = entries.iter().map(|it| ([it.from.0.as_str(), &it.to.0], terms_of(it, rule).unwrap_or_default()));
        Ok(ChangeoverRules::new("product", &items.collect_vec(), rules)?)
    }

    pub(super) fn running_shop(
        &self,
        book: &BookData,
        ordered: &[usize],
        available: [Number; 2],
    ) -> Result<RunningShop> {
        let by_order = |date: fn(&OrderEntry) -> Option<Number>| -> Result<Vec<Option<Cost>>> {
            let dates = self.orders.iter().map(|(order, _)| date(order));
            let is_needed = dates.clone().any(|date| date.is_some());
            dates.take_while(|_| is_needed).map(|date| date.map(|it| book.units.time.count(it)).transpose()).collect()
        };
        let mounted = self.mounted.map(|place| ordered.binary_search(&place).unwrap_or(ordered.len()));
        Ok(RunningShop {
            releases: by_order(|it| it.release)?.into_iter().map(|release| release.unwrap_or(0).max(0)).collect(),
            deadlines: by_order(|it| it.deadline)?,
            // A product that nobody orders matters only through its changeovers.
            mounted: mounted.filter(|&product| product < ordered.len() || !book.changeovers.is_empty()),
            available: [book.units.time.count(available[0])?, book.units.time.count(available[1])?],
            frozen: frozen(&self.file.frozen, book)?,
            caps: Vec::new(),
        })
    }
}

fn frozen(entries: &[FrozenEntry], book: &BookData) -> Result<Vec<usize>> {
    if entries.is_empty() {
        return Ok(Vec::new());
    }
    let orders = IdIndex::new("order", book.orders.iter().map(|order| order.id.as_str()))?;
    let products = IdIndex::new("product", book.products.iter().map(|product| product.id.as_str()))?;
    let mut places = FxHashMap::default();
    let operation = |(place, FrozenEntry { order, product }): (usize, &FrozenEntry)| {
        let refusal = |why: String| {
            let message = format!("frozen[{place}]: product `{}` of order `{}` {why}", product.0, order.0);
            Error::input(printable(&message))
        };
        let found = orders.get(&order.0).zip(products.get(&product.0)).and_then(|(o, p)| book.operation(o, p));
        let operation = found.ok_or_else(|| refusal("is no operation of this book".to_owned()))?;
        places
            .insert(operation, place)
            .map_or(Ok(operation), |it| Err(refusal(format!("is listed twice; see frozen[{it}]"))))
    };
    entries.iter().enumerate().map(operation).collect()
}
