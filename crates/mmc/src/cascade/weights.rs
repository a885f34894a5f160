//! How widely the weights of a weighted algorithm are spread.

use super::walk::{WalkSetup, is_empty, last_time};
use crate::start::Starts;
use crate::{Algorithm, Error, Settings};
use model::{Monitor, Problem};
use rayon::prelude::*;
use std::fmt;

const EVENTS: u64 = 50_000;
/// The monitor is asked before each part of this many events.
const PART_EVENTS: u64 = 2_000;
const BINS: usize = 12;
const BAR_WIDTH: f64 = 50.0;

/// The weights that whole events gather from the start to the highest scale.
///
/// They are measured on 50,000 events of plain sampling, because tuned sampling adds weights of its own.
#[derive(Debug, Clone, PartialEq)]
pub struct WeightDistribution {
    /// Rising.
    weights: Vec<f64>,
}

impl WeightDistribution {
    /// `None` unless the algorithm is a weighted one, global or reweighted, and the start is not zero.
    pub fn measure(problem: &Problem, settings: &Settings) -> Result<Option<Self>, Error> {
        Self::monitored(problem, settings, &Monitor::default())
    }

    /// The same under a `monitor`, which may cancel.
    #[doc(hidden)]
    pub fn monitored(
        problem: &Problem,
        settings: &Settings,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Error> {
        let weighted = matches!(settings.algorithm, Algorithm::Global | Algorithm::Reweighted);
        if !weighted || is_empty(&Starts::new(problem)) {
            return Ok(None);
        }
        let (setup, t_end) = (WalkSetup::new(problem, settings)?, last_time(problem));
        let weight = |event| {
            let mut walk = setup.start(event);
            walk.walker.weight = 1.0;
            while walk.step(t_end).is_some() {}
            walk.walker.weight
        };
        let mut weights = Vec::new();
        for first in (0..EVENTS).step_by(PART_EVENTS as usize) {
            monitor.report(first as f64 / EVENTS as f64)?;
            weights.par_extend((first..first + PART_EVENTS).into_par_iter().map(&weight));
        }
        weights.sort_by(f64::total_cmp);
        Ok(Some(Self { weights }))
    }

    /// The mean weight. It is 1 within its error wherever momentum is conserved.
    pub fn mean(&self) -> f64 {
        self.mean_of(|weight| weight)
    }

    /// The largest weight that was seen.
    pub fn largest(&self) -> f64 {
        self.weights[self.weights.len() - 1]
    }

    /// The mean over the largest weight: the share of events that unweighting would keep.
    pub fn efficiency(&self) -> f64 {
        self.mean() / self.largest()
    }

    /// ⟨w⟩²/⟨w²⟩: how many unweighted events one of these is worth.
    pub fn effective_share(&self) -> f64 {
        self.mean().powi(2) / self.mean_of(|weight| weight * weight)
    }

    fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        self.weights.iter().copied().map(function).sum::<f64>() / self.weights.len() as f64
    }
}

/// A summary, and a histogram in text.
impl fmt::Display for WeightDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variance = self.mean_of(|weight| weight * weight) - self.mean().powi(2);
        write!(
            f,
            "weights of {EVENTS} plain events: mean {:.4} ± {:.4}, largest {:.3}, efficiency {:.1}%, effective share {:.1}%",
            self.mean(),
            (variance.max(0.0) / EVENTS as f64).sqrt(),
            self.largest(),
            100.0 * self.efficiency(),
            100.0 * self.effective_share(),
        )?;
        let lowest = self.weights[0].min(0.0);
        let edge = |bin: usize| lowest + (self.largest() - lowest) * bin as f64 / BINS as f64;
        let below = |bin: usize| match bin {
            BINS => self.weights.len(),
            _ => self.weights.partition_point(|&weight| weight < edge(bin)),
        };
        (0..BINS).try_for_each(|bin| {
            let share = (below(bin + 1) - below(bin)) as f64 / EVENTS as f64;
            let bar = "#".repeat((BAR_WIDTH * share).ceil() as usize);
            let line =
                format!("{:7.3} to {:6.3} {:6.2}% {bar}", edge(bin), edge(bin + 1), 100.0 * share);
            write!(f, "\n{}", line.trim_end())
        })
    }
}
