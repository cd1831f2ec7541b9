//! A price limit, written as a propagator beside a bundle's clauses.
//!
//! `cargo run --example propagator --no-default-features`

use gacc::{Bundle, Domains, Propagator, Reason, Session, ValueIndex};
use std::error::Error;

/// The prices of the chosen values add up to `limit` at most.
#[derive(Clone)]
struct PriceLimit {
    /// For each position, the price of each value.
    prices: Vec<Vec<u32>>,
    limit: u32,
}

impl PriceLimit {
    fn price(&self, position: usize, value: ValueIndex) -> u32 {
        self.prices[position][value.index()]
    }
}

impl Propagator for PriceLimit {
    fn propagate(&mut self, domains: &mut Domains) {
        let cheapest_at =
            |position| domains.values(position).map(|value| self.price(position, value)).min().unwrap_or(0);
        let cheapest: Vec<u32> = (0..self.prices.len()).map(cheapest_at).collect();
        let least: u32 = cheapest.iter().sum();
        for (position, cheapest_here) in cheapest.into_iter().enumerate() {
            domains
                .retain(position, |value| least - cheapest_here + self.price(position, value) <= self.limit);
        }
    }

    /// Only the loss of values cheaper than the cheapest one left can have raised the total.
    fn explain(&mut self, removed_at: usize, _: ValueIndex, reason: &mut Reason) {
        for position in (0..self.prices.len()).filter(|&position| position != removed_at) {
            let mut values: Vec<ValueIndex> =
                (0..self.prices[position].len() as u32).map(ValueIndex::new).collect();
            values.sort_by_key(|&value| self.price(position, value));
            let lost = values.iter().take_while(|&&value| reason.was_removed(position, value)).count();
            values[..lost].iter().for_each(|&value| reason.blame(position, value));
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let bundle = Bundle::from_bytes(include_bytes!("../fixtures/v1/car.gacb"))?;
    let option = |name| bundle.variable(name).ok_or("the bundle lacks an option");
    let (body, engine, colour, towbar) =
        (option("body")?, option("engine")?, option("colour")?, option("towbar")?);
    let prices = vec![vec![20_000, 24_000, 27_000, 31_000], vec![0, 2_000, 5_000, 9_000]];

    let mut session = Session::new(&bundle);
    session.add_propagator("price limit", &[body, engine], PriceLimit { prices, limit: 30_000 })?;
    session.assign(colour, "blue")?;
    session.assign(towbar, 1)?;
    session.assign(engine, "hybrid")?;
    session.remove(body, "hatchback")?;
    println!("the body is {}", session.value(body)?.ok_or("more than one body is left")?);

    session.retract(bundle.choice(towbar, 1)?)?;
    let why = session.why_removed(body, "coupe")?.ok_or("a coupe is still possible")?;
    let choices: Vec<String> = why.choices.iter().filter_map(|&choice| bundle.describe(choice)).collect();
    println!("no coupe, because of {} and the {}", choices.join(", "), why.constraints.join(", "));
    Ok(())
}
