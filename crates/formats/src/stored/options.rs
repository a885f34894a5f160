//! What, beside its scenario, fixes every byte of a Monte Carlo run.

use super::by_name;
use crate::Scenario;
use mmc::{Algorithm, Sampling, Settings};
use model::{Bins, Problem};
use serde::{Deserialize, Serialize};

/// The choices of one run, in a form that can be stored or sent to another process.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunOptions {
    /// The seed of the random streams.
    pub seed: u64,
    /// The length of the run; `None` if it is open-ended.
    pub events: Option<u64>,
    /// The algorithm.
    #[serde(with = "by_name")]
    pub algorithm: Algorithm,
    /// The sampling.
    #[serde(with = "by_name")]
    pub sampling: Sampling,
    /// See [`Settings::decades_only`].
    pub decades_only: bool,
    /// Replaces the scenario's impact parameter.
    pub impact: Option<f64>,
    /// Replaces the scenario's lowest x. The bins keep their width, as nearly as they can.
    pub x_min: Option<f64>,
    /// See [`Settings::precision`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub precision: Option<f64>,
}

impl RunOptions {
    /// An open-ended run. What is not chosen here is the scenario's, and the seed is then 1.
    pub fn of(
        scenario: &Scenario,
        seed: Option<u64>,
        algorithm: Option<Algorithm>,
        sampling: Option<Sampling>,
    ) -> Self {
        Self {
            seed: seed.unwrap_or(1),
            algorithm: algorithm.or(scenario.algorithm()).unwrap_or_default(),
            sampling: sampling.or(scenario.sampling()).unwrap_or_default(),
            ..Self::default()
        }
    }

    /// The settings of the Monte Carlo.
    pub fn settings(&self) -> Settings {
        let settings = Settings::new().seed(self.seed).algorithm(self.algorithm);
        let mut settings = settings.sampling(self.sampling).decades_only(self.decades_only);
        if let Some(events) = self.events {
            settings = settings.events(events);
        }
        if let Some(precision) = self.precision {
            settings = settings.precision(precision);
        }
        settings
    }

    /// A scenario's problem, with what these options replace in it.
    pub fn problem(&self, own: &Problem) -> Result<Problem, model::Error> {
        let (count, lowest) = (own.bins().count() as f64, own.bins().x_min());
        let x_min = self.x_min.unwrap_or(lowest);
        let count = (count * x_min.ln() / lowest.ln()).round().max(1.0);
        let bins = Bins::logarithmic(x_min, count as usize)?;
        let problem = Problem::new(own.model().clone(), own.start().clone(), own.scales(), bins)?;
        match self.impact.or(own.impact()) {
            Some(b) => problem.with_impact(b),
            None => Ok(problem),
        }
    }
}
