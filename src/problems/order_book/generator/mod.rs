//! What the order books' recipes share: sizes, due dates, weights, the sparse recipe and a running shop.

pub mod running_shop;
mod sparse;

use fastrand::Rng;
use itertools::Itertools;
use serde_json::Value;

use super::Rule;
use super::file::{BookFile, ChangeoverEntry, OrderEntry, ProductEntry, Times};
use crate::contract::{Id, Objective};
use crate::run::{Error, Parameter, Parameters, Result};
pub use sparse::{LINES, SKEW};

pub const ORDERS: Parameter = Parameter::count("orders", "10", [1, 100_000], "number of orders");
pub const PRODUCTS: Parameter = Parameter::count("products", "10", [1, 100_000], "number of products");
pub const KIND: Parameter = Parameter::choice(
    "recipe",
    &["paper", "sparse"],
    "the paper's recipe, or a book like a real month's: a few lines an order, and some popular products",
);
pub const DUE_DATES: Parameter =
    Parameter::text("due-dates", "25..100", "range of the due dates, in percent of the time that all work takes");

/// A recipe's flags: its own, among those that all order books have.
macro_rules! flags {
    ($($own:expr),*) => {{
        use $crate::problems::order_book::generator::running_shop::*;
        use $crate::problems::order_book::generator::{DUE_DATES, KIND, LINES, ORDERS, PRODUCTS, SKEW};
        &[
            ORDERS, PRODUCTS, $($own,)* KIND, LINES, SKEW, DUE_DATES,
            RELEASES, DEADLINES, SLACK, UNDATED, CHANGEOVERS, FORBIDDEN, MOUNTED, AVAILABLE, FROZEN,
        ]
    }};
}
pub(crate) use flags;

/// Every pair of products gets one, as in an interleaved book.
const MOST_PRODUCTS_WITH_CHANGEOVERS: usize = 2000;

/// Each order's `(product, quantity)` lines.
pub type Demand = Vec<Vec<(usize, i64)>>;

/// A drawn book, before its due dates and weights.
pub struct Draft {
    pub demand: Demand,
    /// Each product's setup and unit time. The second of a pair is for a flow shop's second machine.
    pub products: Vec<([i64; 2], [i64; 2])>,
    /// `(from, to, time)`.
    pub changeovers: Vec<(usize, usize, i64)>,
    /// For an interleaved book, the time to allow for each product's changeovers when due dates are drawn.
    pub changeover_allowance: i64,
}

/// A paper's recipe, for so many orders and products.
pub type Paper = fn(usize, usize, &Parameters, &mut Rng) -> Result<Draft>;

/// An instance document by the `paper`'s recipe, whose own flags are `flags`, or by the sparse one.
pub fn generate(
    rule: Rule,
    (paper, flags): (Paper, &[Parameter]),
    parameters: &Parameters,
    objective: Objective,
    rng: &mut Rng,
) -> Result<Value> {
    let (orders, products) = dimensions(rule, parameters)?;
    let (draft, foreign) = match parameters.text(&KIND) {
        "sparse" => (sparse::draft(rule, orders, products, parameters, rng), flags),
        _ => (paper(orders, products, parameters, rng)?, &[LINES, SKEW][..]),
    };
    if let Some(flag) = foreign.iter().find(|flag| parameters.text(flag) != flag.default) {
        return Err(Error::input(format!("`{}` is not part of the recipe `{}`", flag.name, parameters.text(&KIND))));
    }
    let mut file = draft.file(rule, objective);

    // Drawn after the shop, so that one seed gives the same shop for every objective.
    let percents = parameters.range(&DUE_DATES)?;
    let share = |percent: i64| i64::try_from(draft.horizon(rule) * i128::from(percent) / 100).ok();
    let Some((earliest, latest)) = share(*percents.start()).zip(share(*percents.end())) else {
        return Err(Error::input("the due dates would be too large; use shorter times or a lower `due-dates`"));
    };
    let mut dues = Vec::new();
    for order in &mut file.orders {
        let (due, weight) = (rng.i64(earliest..=latest), rng.i64(1..=10));
        order.due = objective.uses_due_dates().then(|| due.into());
        order.weight = objective.uses_weights().then(|| weight.into());
        dues.push(due);
    }
    running_shop::add(&mut file, (rule, &draft), &dues, parameters, rng)?;
    Ok(serde_json::to_value(file).expect("an instance file is plain data"))
}

/// The numbers of orders and products, if their grid is small enough to generate.
fn dimensions(rule: Rule, parameters: &Parameters) -> Result<(usize, usize)> {
    const MOST_CELLS: usize = 4_000_000;
    let (orders, products) = (parameters.count(&ORDERS), parameters.count(&PRODUCTS));
    if orders.saturating_mul(products) > MOST_CELLS {
        return Err(Error::input(format!("orders × products must be at most {MOST_CELLS}")));
    }
    if rule == Rule::Interleaved && products > MOST_PRODUCTS_WITH_CHANGEOVERS {
        let most = MOST_PRODUCTS_WITH_CHANGEOVERS;
        return Err(Error::input(format!("`products` must be at most {most}: every pair gets a changeover")));
    }
    Ok((orders, products))
}

/// After Yeloğlu 2020: a product goes to 1..K of the K orders, in quantities of 1..10. An order left empty gets one
/// random product.
pub fn demand_by_product(orders: usize, products: usize, rng: &mut Rng) -> Demand {
    let mut lines = vec![Vec::new(); orders];
    let mut shuffled: Vec<usize> = (0..orders).collect();
    for product in 0..products {
        rng.shuffle(&mut shuffled);
        for &order in &shuffled[..rng.u32(1..=orders as u32) as usize] {
            lines[order].push((product, rng.i64(1..=10)));
        }
    }
    for lines in lines.iter_mut().filter(|lines| lines.is_empty()) {
        lines.push((rng.u32(..products as u32) as usize, rng.i64(1..=10)));
    }
    lines
}

impl Draft {
    /// Draws each product's setup and then its unit time, on each machine of the `rule`.
    pub fn new(rule: Rule, demand: Demand, products: usize, ranges: [[i64; 2]; 2], rng: &mut Rng) -> Self {
        let mut draw = |[least, most]: [i64; 2]| {
            [rng.i64(least..=most), if rule == Rule::FlowShop { rng.i64(least..=most) } else { 0 }]
        };
        let products = (0..products).map(|_| (draw(ranges[0]), draw(ranges[1]))).collect();
        Self { demand, products, changeovers: Vec::new(), changeover_allowance: 0 }
    }

    /// Draws a changeover for every pair of products.
    pub fn with_changeovers(self, [least, most]: [i64; 2], rng: &mut Rng) -> Self {
        let products = 0..self.products.len();
        let pairs = products.clone().cartesian_product(products).filter(|(from, to)| from != to);
        let changeovers = pairs.map(|(from, to)| (from, to, rng.i64(least..=most))).collect();
        Self { changeovers, changeover_allowance: least + most, ..self }
    }

    /// The time that all work takes on the busier machine, with no setup saved between orders.
    fn horizon(&self, rule: Rule) -> i128 {
        let lines = || self.demand.iter().flatten();
        let load = |machine: usize| {
            let setup = |&(product, _): &(usize, i64)| i128::from(self.products[product].0[machine]);
            let work = lines().map(|&(product, quantity)| i128::from(self.products[product].1[machine] * quantity));
            let setups: i128 = match rule {
                Rule::JobBased | Rule::FlowShop => lines().unique_by(|line| line.0).map(setup).sum(),
                Rule::OrderBased => lines().map(setup).sum(),
                Rule::Interleaved => i128::from(self.products.len() as i64 * self.changeover_allowance),
            };
            work.sum::<i128>() + setups
        };
        load(0).max(load(1))
    }

    /// A file with products `P1`, `P2`, … and orders `O1`, `O2`, ….
    fn file(&self, rule: Rule, objective: Objective) -> BookFile {
        let product_id = |product: usize| Id(format!("P{}", product + 1));
        let times = |pair: [i64; 2]| match rule {
            Rule::FlowShop => Times::Pair(pair.map(Into::into)),
            _ => Times::One(pair[0].into()),
        };
        let product = |(index, &(setup, unit_time))| ProductEntry {
            id: product_id(index),
            setup: Some(times(setup)),
            unit_time: Some(times(unit_time)),
            family: None,
        };
        let order = |(index, lines): (usize, &Vec<(usize, i64)>)| {
            let quantities = lines.iter().map(|&(product, quantity)| (product_id(product).0, quantity.into()));
            OrderEntry::new(Id(format!("O{}", index + 1)), quantities.collect())
        };
        let changeover = |&(from, to, time): &(usize, usize, i64)| ChangeoverEntry {
            from: product_id(from),
            to: product_id(to),
            time: Some(times([time; 2])),
            forbidden: false,
        };
        BookFile {
            name: Some(format!("{}-{}x{}", rule.name(), self.demand.len(), self.products.len())),
            objective: Some(objective),
            products: self.products.iter().enumerate().map(product).collect(),
            orders: self.demand.iter().enumerate().map(order).collect(),
            changeovers: self.changeovers.iter().map(changeover).collect(),
            ..BookFile::new(rule.name())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::driver::find_problem;
    use crate::problems::order_book::OrderBook;

    const RULES: [Rule; 4] = [Rule::JobBased, Rule::OrderBased, Rule::FlowShop, Rule::Interleaved];

    fn generated(rule: Rule, objective: Objective, flags: &[(&str, &str)]) -> Result<OrderBook> {
        let recipe = find_problem(rule.name())?.recipe();
        let given = flags.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect_vec();
        let parameters = Parameters::resolve(&[recipe.parameters], &given)?;
        let document = (recipe.generate)(&parameters, objective, &mut Rng::with_seed(1))?;
        OrderBook::load(&document.to_string(), rule, objective, &mut Vec::new())
    }

    #[test]
    fn sparse_books_have_a_few_lines_an_order_and_popular_products() {
        for rule in RULES {
            let flags = [("recipe", "sparse"), ("orders", "1000"), ("products", "60")];
            let book = generated(rule, Objective::TotalCompletion, &flags).unwrap();
            assert!((2500..2700).contains(&book.operations.len()), "{}", book.operations.len());
            assert!(book.products[0].operations.len() > 4 * book.products[59].operations.len());
            assert_eq!(book.changeovers.pairs().count(), if rule == Rule::Interleaved { 60 * 59 } else { 0 });
        }
    }

    #[test]
    fn one_seed_gives_one_shop_for_every_objective() {
        for (rule, recipe) in RULES.into_iter().cartesian_product(["paper", "sparse"]) {
            let [plain, dated] = [Objective::TotalCompletion, Objective::WeightedTardiness]
                .map(|objective| generated(rule, objective, &[("recipe", recipe)]).unwrap());
            assert_eq!(format!("{:?}", plain.operations), format!("{:?}", dated.operations));
            assert!(dated.orders.iter().all(|order| order.due > 0 && (1..=10).contains(&order.weight)));
            assert!(!dated.orders.iter().map(|order| order.due).all_equal());
        }
    }

    #[test]
    fn a_flag_of_the_other_recipe_is_refused() {
        for (flags, name) in [
            ([("recipe", "sparse"), ("setup-factor", "2")], "setup-factor"),
            ([("recipe", "paper"), ("lines", "4")], "lines"),
        ] {
            let error = generated(Rule::JobBased, Objective::TotalCompletion, &flags).unwrap_err();
            assert!(error.to_string().contains(&format!("`{name}` is not part of the recipe")), "{error}");
        }
    }
}
