//! Instances by the recipe of Çetinkaya, Çatmakaş and Görür 2019, section 5.3.1.

use fastrand::Rng;
use itertools::Itertools;

use crate::contract::Recipe;
use crate::problems::order_book::Rule;
use crate::problems::order_book::generator::{Draft, flags, generate};
use crate::run::{Parameter, Parameters, Result};

const SIZES: Parameter = Parameter::choice(
    "order-sizes",
    &["variable", "constant"],
    "with P products: each order has 1..P of them, or all have one number in 2..P-1",
);
const TIMES: Parameter = Parameter::text("times", "1..10", "processing times; the paper also has 100..200");
const SETUPS: Parameter = Parameter::text("setups", "25..35", "setups; the paper also has 10..50, 55..65 and 40..80");
const LARGEST: Parameter =
    Parameter::count("largest-order", "auto", [1, 100_000], "the most products in an order; auto is the paper's");

pub const RECIPE: Recipe = Recipe {
    parameters: flags![SIZES, TIMES, SETUPS, LARGEST],
    generate: |parameters, objective, rng| {
        generate(Rule::OrderBased, (paper, &[SIZES, TIMES, SETUPS, LARGEST]), parameters, objective, rng)
    },
};

fn paper(orders: usize, products: usize, parameters: &Parameters, rng: &mut Rng) -> Result<Draft> {
    let (times, setups) = (parameters.range(&TIMES)?, parameters.range(&SETUPS)?);
    let largest = parameters.optional_count(&LARGEST).map_or(products, |largest| largest.min(products)) as u32;
    let constant = (parameters.text(&SIZES) == "constant").then(|| rng.u32(2..products.max(3) as u32).min(largest));
    let mut shuffled = (0..products).collect_vec();
    let order = |_| {
        let size = constant.unwrap_or_else(|| rng.u32(1..=largest)) as usize;
        rng.shuffle(&mut shuffled);
        shuffled[..size].iter().sorted().map(|&product| (product, 1)).collect_vec()
    };
    let demand = (0..orders).map(order).collect();
    Ok(Draft::new(Rule::OrderBased, demand, products, [setups, times].map(|range| range.into_inner().into()), rng))
}
