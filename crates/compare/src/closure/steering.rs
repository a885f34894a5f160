//! A guide other than the scenario's own solution.

use super::solved::SolvedGuide;
use crate::Error;
use formats::Scenario;
use formats::histories::GuideSet;
use model::guide::Guide;
use model::{Monitor, Start};

/// What steers the backward chain.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Steering<'a> {
    /// Chebyshev's solution of a scenario.
    Scenario(&'a Scenario),
    /// A member of an LHAPDF set.
    Set(&'a GuideSet),
}

impl Steering<'_> {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Scenario(scenario) => scenario.name(),
            Self::Set(set) => set.name(),
        }
    }

    /// The lowest and the highest scale at which the guide is known.
    pub(super) fn scales(&self) -> (f64, f64) {
        match self {
            Self::Set(set) => set.scales(),
            Self::Scenario(scenario) if scenario.problem().model().law().cut.is_some() => {
                (scenario.problem().start().q(), f64::INFINITY)
            }
            Self::Scenario(_) => (0.0, f64::INFINITY),
        }
    }

    /// The lowest x at which it is known.
    pub(super) fn x_min(&self) -> f64 {
        match self {
            Self::Set(set) => set.x_min(),
            Self::Scenario(scenario) => {
                scenario.problem().start().knots().first().map_or(0.0, |&x| x)
            }
        }
    }
}

/// A [`Steering`], with what it takes to solve a scenario.
pub(super) struct Steered<'a> {
    pub(super) steering: Steering<'a>,
    pub(super) accuracy: f64,
    pub(super) monitor: &'a Monitor,
}

impl<'a> Steered<'a> {
    fn solved(&self, scenario: &'a Scenario) -> SolvedGuide<'a> {
        SolvedGuide { problem: scenario.problem(), accuracy: self.accuracy, monitor: self.monitor }
    }
}

impl Guide for Steered<'_> {
    type Error = Error;

    fn at(&self, scales: &[f64], x_min: f64) -> Result<Vec<Start>, Error> {
        match self.steering {
            Steering::Scenario(scenario) => self.solved(scenario).at(scales, x_min),
            Steering::Set(set) => scales.iter().map(|&q| Ok(set.at(q)?)).collect(),
        }
    }

    fn thresholds(&self) -> Vec<f64> {
        match self.steering {
            Steering::Scenario(scenario) => self.solved(scenario).thresholds(),
            Steering::Set(set) => set.thresholds(),
        }
    }

    fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }
}
