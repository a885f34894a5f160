//! Single events with their transverse momentum, from the start to any scale.

use crate::chain::{AnyChain, Chain, Emission, Walker, epsilon};
use crate::start::Starts;
use crate::streams::{Purpose, Stream, stream};
use crate::transverse::{Transverse, at_random_azimuth};
use crate::{Error, Settings};
use model::{Order, Problem};

/// A start that is drawn less often than this is zero wherever it was probed.
const LEAST_ACCEPTANCE: f64 = 1e-6;

/// What all the events of a run share.
#[derive(Debug)]
pub(super) struct WalkSetup {
    starts: Starts,
    chain: AnyChain,
    transverse: Transverse,
    seed: u64,
}

/// One event on its way.
#[derive(Debug)]
pub(super) struct CascadeWalk<'a> {
    setup: &'a WalkSetup,
    random: Stream,
    pub(super) walker: Walker,
    pub(super) kt: [f64; 2],
}

impl WalkSetup {
    pub(super) fn new(problem: &Problem, settings: &Settings) -> Result<Self, Error> {
        let refusal = |key, reason| Err(model::Error::Unsupported { key, reason }.into());
        let (q, start) = (problem.scales()[0], problem.start().q());
        if q < start {
            return Err(Error::Downwards { q, start });
        }
        if problem.model().order() != Order::Lo {
            return refusal("model.order", "the kinematics of an emission are defined at LO only");
        }
        let starts = Starts::new(problem);
        if is_empty(&starts) {
            return refusal("start", "it holds no momentum above output.x_min to start an event");
        }
        Ok(Self {
            starts,
            chain: AnyChain::new(problem.model(), settings.algorithm, epsilon(problem.bins()))?,
            transverse: Transverse::always(problem),
            seed: settings.seed,
        })
    }

    /// The event with this number, at the starting scale. Each has a random stream of its own.
    pub(super) fn start(&self, event: u64) -> CascadeWalk<'_> {
        let mut random = stream(Purpose::Batch, self.seed, event);
        let mut walker = loop {
            if let Some(walker) = self.starts.draw(&mut random) {
                break walker;
            }
        };
        walker.weight *= self.starts.acceptance();
        CascadeWalk { setup: self, walker, kt: self.transverse.start(&mut random), random }
    }

    /// See [`Generator::probe`](crate::Generator::probe).
    pub(super) fn probe(
        &self,
        number: u64,
        held: Walker,
        t_end: f64,
        passes: u64,
        observe: &mut dyn FnMut(Emission),
    ) {
        let mut random = stream(Purpose::Probe, self.seed, number);
        for _ in 0..passes {
            let mut walker = held;
            while let Some(emission) = self.chain.step(&mut walker, t_end, &mut random) {
                observe(emission);
                walker = Walker { t: walker.t, ..held };
            }
        }
    }
}

impl CascadeWalk<'_> {
    /// The next emission before `t_end`, with its transverse momentum.
    pub(super) fn step(&mut self, t_end: f64) -> Option<(Emission, [f64; 2])> {
        let emission = self.setup.chain.step(&mut self.walker, t_end, &mut self.random)?;
        let kt = emission.kt(self.setup.transverse.recoil);
        let emitted = at_random_azimuth(kt, &mut self.random);
        self.walker.weight *=
            self.setup.transverse.recoil_against(emitted, &mut self.kt, &emission);
        Some((emission, emitted))
    }
}

pub(super) fn is_empty(starts: &Starts) -> bool {
    starts.acceptance() < LEAST_ACCEPTANCE
}

/// The time of the highest output scale.
pub(super) fn last_time(problem: &Problem) -> f64 {
    problem.scales().iter().fold(f64::NEG_INFINITY, |last, q| last.max(q.ln()))
}
