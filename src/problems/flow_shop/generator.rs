//! Instances by the recipe of Çetinkaya and Yozgat 2022, section 6.1, or with no shared products.

use fastrand::Rng;

use crate::contract::Recipe;
use crate::problems::order_book::Rule;
use crate::problems::order_book::generator::{Demand, Draft, demand_by_product, flags, generate};
use crate::run::{Error, Parameter, Parameters, Result};

const SETUP_FACTOR: Parameter = Parameter::real(
    "setup-factor",
    "1",
    [0.0, 1e6],
    "setups are 0..100 times this; the paper has 0, 0.5, 1, 1.5 and 2",
);
const DEMAND: Parameter = Parameter::choice(
    "demand",
    &["shared", "separate"],
    "shared as in the paper, or separate: each product is one unit for one order, with times 1..100",
);

pub const RECIPE: Recipe = Recipe {
    parameters: flags![SETUP_FACTOR, DEMAND],
    generate: |parameters, objective, rng| {
        generate(Rule::FlowShop, (paper, &[SETUP_FACTOR, DEMAND]), parameters, objective, rng)
    },
};

fn paper(orders: usize, products: usize, parameters: &Parameters, rng: &mut Rng) -> Result<Draft> {
    let longest_setup = (100.0 * parameters.real(&SETUP_FACTOR)).round() as i64;
    let (demand, longest_unit_time) = match parameters.text(&DEMAND) {
        "shared" => (demand_by_product(orders, products, rng), 10),
        _ if products < orders => return Err(Error::input("separate demand needs a product for each order")),
        _ => (separate_demand(orders, products), 100),
    };
    Ok(Draft::new(Rule::FlowShop, demand, products, [[0, longest_setup], [1, longest_unit_time]], rng))
}

/// The products, dealt evenly to the orders.
fn separate_demand(orders: usize, products: usize) -> Demand {
    (0..orders).map(|order| (order..products).step_by(orders).map(|product| (product, 1)).collect()).collect()
}
