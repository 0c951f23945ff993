//! Instances by the recipe of Yeloğlu 2020, section 5.1.

use fastrand::Rng;

use crate::contract::Recipe;
use crate::problems::order_book::Rule;
use crate::problems::order_book::generator::{Draft, demand_by_product, flags, generate};
use crate::run::{Parameter, Parameters, Result};

const SETUP_FACTOR: Parameter = Parameter::real(
    "setup-factor",
    "1",
    [0.0, 1e6],
    "setups are 0..100 times this; the paper has 0, 0.5, 1, 1.5 and 2",
);

pub const RECIPE: Recipe = Recipe {
    parameters: flags![SETUP_FACTOR],
    generate: |parameters, objective, rng| {
        generate(Rule::JobBased, (paper, &[SETUP_FACTOR]), parameters, objective, rng)
    },
};

fn paper(orders: usize, products: usize, parameters: &Parameters, rng: &mut Rng) -> Result<Draft> {
    let longest_setup = (100.0 * parameters.real(&SETUP_FACTOR)).round() as i64;
    let demand = demand_by_product(orders, products, rng);
    Ok(Draft::new(Rule::JobBased, demand, products, [[0, longest_setup], [1, 10]], rng))
}
