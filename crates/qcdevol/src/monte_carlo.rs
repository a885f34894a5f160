//! The forward Monte Carlo of one scenario, ready to run, and the processes that share its batches.

use crate::error::{About, Result};
use crate::{Session, Source};
use formats::RunOptions;
use mmc::{Simulation, Tally, WeightDistribution};
use model::{Monitor, Problem};
use std::ops::Range;

pub(crate) struct MonteCarlo {
    /// The path or the built-in name from which, with the options, another process prepares the same run.
    pub(crate) source: String,
    pub(crate) options: RunOptions,
    pub(crate) problem: Problem,
    pub(crate) simulation: Simulation,
}

impl MonteCarlo {
    /// Runs the pilots.
    pub(crate) fn prepare(source: &Source, options: RunOptions, session: &Session) -> Result<Self> {
        let scenario = source.scenario();
        let problem = options.problem(scenario.monte_carlo_problem()).about(source)?;
        let prepare = |monitor: &_| Simulation::monitored(&problem, &options.settings(), monitor);
        let simulation = session.watch(scenario.name(), "the pilot runs", prepare).about(source)?;
        Ok(Self { source: source.to_string(), options, problem, simulation })
    }

    /// Runs batches in this process. If the monitor stops them, all of them are lost.
    pub(crate) fn run(&self, batches: Range<u64>, monitor: &Monitor) -> Result<Tally> {
        Ok(self.simulation.run_monitored(batches, monitor)?)
    }

    /// The spread of the weights, if the algorithm has any.
    pub(crate) fn weights(
        &self,
        name: &str,
        session: &Session,
    ) -> Result<Option<WeightDistribution>> {
        let settings = self.options.settings();
        let measure =
            |monitor: &_| WeightDistribution::monitored(&self.problem, &settings, monitor);
        session.watch(name, "the weights", measure)
    }

    /// The batches of the whole run, or for an open-ended one those that make up `budget` events.
    pub(crate) fn batches(&self, budget: u64) -> u64 {
        // No tally holds more, and an error takes two.
        let affordable = || budget.div_ceil(self.simulation.batch_events(0)).clamp(2, 1 << 31);
        self.simulation.batches().unwrap_or_else(affordable)
    }
}

/// The processes that share a run, and the way to have them run some batches.
#[derive(Clone, Copy)]
pub(crate) struct Cluster {
    pub(crate) size: usize,
    pub(crate) run: fn(&MonteCarlo, Range<u64>, &Monitor) -> Result<Tally>,
}

impl Cluster {
    pub(crate) const ALONE: Self = Self { size: 1, run: MonteCarlo::run };
}

/// Part `index` of `count` nearly equal parts of `batches`, the first being 0.
pub(crate) fn share(batches: &Range<u64>, index: u64, count: u64) -> Range<u64> {
    let edge = |index| batches.start + (batches.end - batches.start) * index / count;
    edge(index)..edge(index + 1)
}
