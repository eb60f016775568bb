//! The crate, tried as a Rust program uses it.

mod analyses;
mod as_data;
mod changes;
mod layers;
mod written;

use dcfsim::{Outcome, Plan, Scenario};

fn plan(yaml: &str) -> Plan {
    Plan::new(Scenario::parse(yaml).unwrap()).unwrap()
}

fn outcomes(plan: &Plan) -> Vec<Outcome> {
    let mut all = Vec::new();
    let collect = |outcome| {
        all.push(outcome);
        Ok(())
    };
    plan.run(collect).unwrap();
    all
}
