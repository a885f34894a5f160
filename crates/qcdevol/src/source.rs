//! Where the commands that work with single cascades take them from.

use crate::outcome::Result;
use formats::Scenario;
use mmc::{Algorithm, Settings};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub(crate) struct Source {
    /// A scenario file, or one of the built-in a, b, b-prime, c and c-prime
    pub(crate) scenario: PathBuf,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,
    /// veto, direct, internal or global [default: the scenario's, or veto]
    #[arg(long, value_name = "NAME")]
    algorithm: Option<Algorithm>,
}

impl Source {
    pub(crate) fn load(&self) -> Result<(Scenario, Settings)> {
        let scenario = crate::scenario::load(&self.scenario)?;
        let settings = Settings::new().seed(self.seed).algorithm(self.algorithm(&scenario));
        Ok((scenario, settings))
    }

    pub(crate) fn algorithm(&self, scenario: &Scenario) -> Algorithm {
        self.algorithm.or(scenario.algorithm()).unwrap_or_default()
    }
}
