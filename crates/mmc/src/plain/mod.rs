//! Plain sampling: one walker for each event, with no splitting and no stratification.

mod lockstep;

use crate::chain::{AnyChain, Chain, Threshold, epsilon, require_tame_signs};
use crate::histogram::Histogram;
use crate::start::Starts;
use crate::streams::Stream;
use crate::transverse::Transverse;
use crate::{Algorithm, Error};
use lockstep::Lockstep;
use model::{Bins, Problem};

#[derive(Debug)]
pub(crate) struct Plain {
    starts: Starts,
    chain: AnyChain,
    /// The same walk in SIMD lanes, where that is possible.
    lockstep: Option<Lockstep>,
    transverse: Option<Transverse>,
    stops: Vec<Stop>,
    bins: Bins,
}

/// Where a walk pauses: at a threshold's matching, or at an output scale with its time.
#[derive(Debug)]
enum Stop {
    Threshold(Threshold),
    Output(usize, f64),
}

fn stops(problem: &Problem) -> Vec<Stop> {
    let (mut stops, mut q_from) = (Vec::new(), problem.start().q());
    for (scale, &q) in problem.scales().iter().enumerate() {
        let crossed = Threshold::between(problem.model(), q_from, q, epsilon(problem.bins()));
        stops.extend(crossed.into_iter().map(Stop::Threshold).chain([Stop::Output(scale, q.ln())]));
        q_from = q;
    }
    stops
}

impl Plain {
    pub(crate) fn new(problem: &Problem, algorithm: Algorithm) -> Result<Self, Error> {
        require_tame_signs(problem)?;
        Ok(Self {
            chain: AnyChain::for_tallies(problem, algorithm)?,
            lockstep: Lockstep::new(problem).filter(|_| algorithm == Algorithm::Veto),
            starts: Starts::new(problem),
            transverse: Transverse::new(problem),
            stops: stops(problem),
            bins: problem.bins().clone(),
        })
    }

    /// The same without SIMD lanes: the very chain that makes cascades.
    pub(crate) fn scalar(self) -> Self {
        Self { lockstep: None, ..self }
    }

    pub(crate) fn run_batch(&self, events: u64, random: &mut Stream, histogram: &mut Histogram) {
        if let Some(lockstep) = &self.lockstep {
            return lockstep.run_batch(&self.starts, events, random, histogram);
        }
        for _ in 0..events {
            self.run_event(1.0 / events as f64, random, histogram);
        }
    }

    /// Returns early, with `None`, once the walker is below x_min.
    fn run_event(&self, share: f64, random: &mut Stream, histogram: &mut Histogram) -> Option<()> {
        let mut walker = self.starts.draw(random)?;
        let mut kt =
            self.transverse.as_ref().map_or([0.0; 2], |transverse| transverse.start(random));
        for stop in &self.stops {
            let (&Stop::Threshold(Threshold { t, .. }) | &Stop::Output(_, t)) = stop;
            while let Some(emission) = self.chain.step(&mut walker, t, random) {
                if walker.x < self.bins.x_min() {
                    return None;
                }
                if let Some(transverse) = &self.transverse {
                    walker.weight *= transverse.recoil(&mut kt, &emission, random);
                }
            }
            match stop {
                Stop::Threshold(threshold) => threshold.cross(&mut walker, random),
                &Stop::Output(scale, _) => {
                    let factor = self
                        .transverse
                        .as_ref()
                        .map_or(1.0, |transverse| transverse.tally_factor(kt));
                    let (bin, weight) =
                        (self.bins.index(walker.x)?, share * factor * walker.weight);
                    histogram.add(scale, bin, walker.parton.into(), weight);
                }
            }
        }
        Some(())
    }
}
