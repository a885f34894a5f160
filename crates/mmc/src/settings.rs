//! How a run is made.

use std::{fmt, str::FromStr};

/// The standard scenarios have this error or less after the fewest full batches that can be trusted.
const FULL_BATCH_PRECISION: f64 = 0.002;

/// The paper's four ways to generate the Markov chain, and its two shortcuts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Algorithm {
    /// Pseudo-emissions: an overestimate generates trials, and most are accepted.
    #[default]
    Veto,
    /// Exact inversion of the form factor.
    Direct,
    /// The exact form factor for t, and an internal rejection loop for z.
    Internal,
    /// A simplified kernel, corrected by one weight for the whole event.
    Global,
    /// A shortcut: C′ from B′, by λ → λ/x and Λ0 → Λ0/x at each step.
    Rescaled,
    /// A shortcut: B or C from its primed variant, by a weight.
    Reweighted,
}

/// Where the effort goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Sampling {
    /// Weighted walkers, split and thinned so that rare bins are as precise as common ones.
    #[default]
    Tuned,
    /// One walker for each event, as often as nature makes it: the cross-check.
    Plain,
    /// Tuned, but every step is made by the chain that [`Generator`](crate::Generator) runs. It
    /// checks that chain, and is far slower in the rare bins.
    Chain,
}

impl Algorithm {
    /// The four algorithms of the paper.
    pub const ALL: &'static [Self] = &[Self::Veto, Self::Direct, Self::Internal, Self::Global];
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Veto => "veto",
            Self::Direct => "direct",
            Self::Internal => "internal",
            Self::Global => "global",
            Self::Rescaled => "rescaled",
            Self::Reweighted => "reweighted",
        })
    }
}

impl fmt::Display for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Tuned => "tuned",
            Self::Plain => "plain",
            Self::Chain => "chain",
        })
    }
}

fn named<T: fmt::Display + Copy>(
    choices: &[T],
    name: &str,
    key: &'static str,
    known: &'static str,
) -> Result<T, model::Error> {
    let found = choices.iter().find(|choice| choice.to_string().eq_ignore_ascii_case(name.trim()));
    found.copied().ok_or_else(|| model::Error::UnknownName { key, name: name.into(), known })
}

impl FromStr for Algorithm {
    type Err = model::Error;

    fn from_str(name: &str) -> Result<Self, model::Error> {
        let choices = [Self::ALL, &[Self::Rescaled, Self::Reweighted]].concat();
        named(&choices, name, "algorithm", "veto, direct, internal, global, rescaled, reweighted")
    }
}

impl FromStr for Sampling {
    type Err = model::Error;

    fn from_str(name: &str) -> Result<Self, model::Error> {
        named(&[Self::Tuned, Self::Plain, Self::Chain], name, "sampling", "tuned, plain, chain")
    }
}

/// The settings of a run. Together with the problem they fix every byte of its result.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Settings {
    pub(crate) seed: u64,
    pub(crate) algorithm: Algorithm,
    pub(crate) sampling: Sampling,
    pub(crate) events: Option<u64>,
    pub(crate) decades_only: bool,
    pub(crate) scalar: bool,
    /// How many times the batches of an open-ended run may be halved.
    pub(crate) halvings: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl Settings {
    /// An open-ended run of the veto algorithm with tuned sampling and seed 1.
    pub fn new() -> Self {
        Self {
            seed: 1,
            algorithm: Algorithm::Veto,
            sampling: Sampling::Tuned,
            events: None,
            decades_only: false,
            scalar: false,
            halvings: 0,
        }
    }

    /// The seed of the random streams.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// The sampling.
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Makes the run exactly this many events long. An event is one starting walker.
    pub fn events(self, events: u64) -> Self {
        Self { events: Some(events), ..self }
    }

    /// Lets tuned sampling balance the errors of the decades, at the cost of the rare bins.
    pub fn decades_only(self, decades_only: bool) -> Self {
        Self { decades_only, ..self }
    }

    /// The relative error at which an open-ended run is meant to end. For a loose one, tuned
    /// sampling takes smaller batches, so that the first results come sooner.
    ///
    /// It is no part of a run's identity: batches of any size are unbiased, and their tallies merge.
    pub fn precision(self, precision: f64) -> Self {
        // Errors fall at least as the square root of the events.
        let spare_events = (precision / FULL_BATCH_PRECISION).powi(2);
        Self { halvings: (spare_events as u64).max(1).ilog2(), ..self }
    }

    /// Changes nothing but the run's fingerprint: plain sampling always walks one event at a time,
    /// by the chain that [`Generator`](crate::Generator) runs.
    pub fn scalar(self, scalar: bool) -> Self {
        Self { scalar, ..self }
    }
}
