//! Instances by the recipe of Hazır, Günalay and Erel 2008, as Zakharova and Zakharov 2024 use it.

use fastrand::Rng;
use itertools::Itertools;

use crate::contract::Recipe;
use crate::problems::order_book::Rule;
use crate::problems::order_book::generator::{Draft, flags, generate};
use crate::run::{Error, Parameter, Parameters, Result};

const TIMES: Parameter = Parameter::text("times", "1..15", "range of the operations' times");
const SETUPS: Parameter = Parameter::text(
    "setups",
    "10..20",
    "range of setups and changeovers; the paper has 10..20, 1..30, 25..35 and 15..45",
);
const DENSITY: Parameter = Parameter::real("density", "1", [0.0, 1.0], "the chance that an order wants a product");

pub const RECIPE: Recipe = Recipe {
    parameters: flags![TIMES, SETUPS, DENSITY],
    generate: |parameters, objective, rng| {
        generate(Rule::Interleaved, (paper, &[TIMES, SETUPS, DENSITY]), parameters, objective, rng)
    },
};

fn paper(orders: usize, products: usize, parameters: &Parameters, rng: &mut Rng) -> Result<Draft> {
    let (times, setups, density) = (parameters.range(&TIMES)?, parameters.range(&SETUPS)?, parameters.real(&DENSITY));
    if *times.start() == 0 {
        return Err(Error::input("`times` must start at 1 or more: a quantity of zero is no operation"));
    }
    let order = |_| {
        let mut wanted = (0..products).filter(|_| rng.f64() < density).collect_vec();
        if wanted.is_empty() {
            wanted.push(rng.u32(..products as u32) as usize);
        }
        wanted.into_iter().map(|product| (product, rng.i64(times.clone()))).collect_vec()
    };
    let demand = (0..orders).map(order).collect();
    let products = (0..products).map(|_| ([rng.i64(setups.clone()), 0], [1, 0])).collect();
    let draft = Draft { demand, products, changeovers: Vec::new(), changeover_allowance: 0 };
    Ok(draft.with_changeovers(setups.into_inner().into(), rng))
}
