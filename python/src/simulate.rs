//! The Monte Carlo.

use crate::errors::named;
use crate::scenario::Scenario;
use crate::session::Call;
use pyo3::prelude::*;
use qcdevol::{Simulate, Simulated};
use std::path::PathBuf;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    events: Option<u64>,
    precision: Option<f64>,
    max_events: Option<u64>,
    seed: Option<u64>,
    algorithm: Option<String>,
    sampling: Option<String>,
    impact: Option<f64>,
    shard: Option<(u32, u32)>,
    out: Option<PathBuf>,
}

/// A dict in Python.
#[derive(IntoPyObject)]
pub(crate) struct Outcome {
    /// The value, the error and whether that can be trusted: by scale, then parton, then x.
    bins: Vec<(f64, f64, bool)>,
    events: u64,
    stopped: Option<String>,
    summary: String,
}

#[pyfunction]
pub(crate) fn simulate(scenario: &Scenario, options: Options, call: Call) -> PyResult<Outcome> {
    let (source, mut simulate) = (scenario.source.clone(), Simulate::default());
    (simulate.events, simulate.max_events) = (options.events, options.max_events);
    (simulate.precision, simulate.impact) = (options.precision, options.impact);
    (simulate.algorithm, simulate.sampling) = (named(options.algorithm)?, named(options.sampling)?);
    (simulate.seed, simulate.shard, simulate.out) = (options.seed, options.shard, options.out);
    call.run(move |session, link| {
        let simulated = simulate.run(&source, session)?;
        if let Some(cause) = &simulated.stopped {
            link.warn([format!("stopped early: {cause}")]);
        }
        Ok(Outcome::of(simulated))
    })
}

impl Outcome {
    fn of(simulated: Simulated) -> Self {
        let (tally, mut bins) = (&simulated.tally, Vec::new());
        for scale in 0..tally.scales().len() {
            for parton in tally.observables() {
                let own = (0..tally.bins().count()).filter_map(|bin| tally.bin(scale, parton, bin));
                bins.extend(own.map(|bin| (bin.value, bin.error, bin.trusted)));
            }
        }
        let (events, summary) = (tally.events(), simulated.summary());
        Self { bins, events, stopped: simulated.stopped, summary }
    }
}
