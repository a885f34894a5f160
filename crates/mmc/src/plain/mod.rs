//! Plain sampling: one walker for each event, with no splitting and no stratification.

mod lockstep;

use crate::chain::{AnyChain, Chain, require_tame_signs};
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
    times: Vec<f64>,
    bins: Bins,
}

impl Plain {
    pub(crate) fn new(problem: &Problem, algorithm: Algorithm) -> Result<Self, Error> {
        require_tame_signs(problem)?;
        Ok(Self {
            chain: AnyChain::for_tallies(problem, algorithm)?,
            lockstep: Lockstep::new(problem).filter(|_| algorithm == Algorithm::Veto),
            starts: Starts::new(problem),
            transverse: Transverse::new(problem),
            times: problem.scales().iter().map(|q| q.ln()).collect(),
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
        for (scale, &t) in self.times.iter().enumerate() {
            while let Some(emission) = self.chain.step(&mut walker, t, random) {
                if walker.x < self.bins.x_min() {
                    return None;
                }
                if let Some(transverse) = &self.transverse {
                    walker.weight *= transverse.recoil(&mut kt, &emission, random);
                }
            }
            let factor =
                self.transverse.as_ref().map_or(1.0, |transverse| transverse.tally_factor(kt));
            histogram.add(
                scale,
                self.bins.index(walker.x)?,
                walker.parton.into(),
                share * factor * walker.weight,
            );
        }
        Some(())
    }
}
