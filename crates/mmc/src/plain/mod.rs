//! Plain sampling: one walker for each event, with no splitting and no stratification.

use crate::chain::{AnyChain, Chain, epsilon};
use crate::histogram::Histogram;
use crate::start::Starts;
use crate::streams::Stream;
use crate::transverse::Transverse;
use crate::{Algorithm, Error};
use model::{Bins, Problem};

#[derive(Debug)]
pub(crate) struct Plain {
    starts: Starts,
    chain: AnyChain,
    transverse: Option<Transverse>,
    times: Vec<f64>,
    bins: Bins,
}

impl Plain {
    pub(crate) fn new(problem: &Problem, algorithm: Algorithm) -> Result<Self, Error> {
        Ok(Self {
            chain: AnyChain::new(problem.model(), algorithm, epsilon(problem.bins()))?,
            starts: Starts::new(problem),
            transverse: Transverse::new(problem),
            times: problem.scales().iter().map(|q| q.ln()).collect(),
            bins: problem.bins().clone(),
        })
    }

    pub(crate) fn run_batch(&self, events: u64, random: &mut Stream, histogram: &mut Histogram) {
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
