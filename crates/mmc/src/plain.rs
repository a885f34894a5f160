//! Plain sampling: one walker for each event, with no splitting and no stratification.

use crate::chain::{AnyChain, Chain, Threshold, epsilon, require_tame_signs};
use crate::histogram::Histogram;
use crate::start::Starts;
use crate::streams::Stream;
use crate::transverse::Transverse;
use crate::{Algorithm, Error};
use model::{Bins, Problem};

/// A batch asks whether to go on after this many events.
const EVENTS_BETWEEN_CHECKS: u64 = 1024;

#[derive(Debug)]
pub(crate) struct Plain {
    starts: Starts,
    chain: AnyChain,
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

/// An output scale on a threshold lies on its upper side.
fn stops(problem: &Problem) -> Vec<Stop> {
    let (model, epsilon) = (problem.model(), epsilon(problem.bins()));
    let (mut stops, mut nf) = (Vec::new(), problem.start_flavours());
    for (scale, &q) in problem.scales().iter().enumerate() {
        while nf < model.flavours().at(q) {
            nf += 1;
            if let Some(threshold) = Threshold::new(model, nf, epsilon) {
                stops.push(Stop::Threshold(threshold));
            }
        }
        stops.push(Stop::Output(scale, q.ln()));
    }
    stops
}

impl Plain {
    pub(crate) fn new(problem: &Problem, algorithm: Algorithm) -> Result<Self, Error> {
        require_tame_signs(problem)?;
        Ok(Self {
            chain: AnyChain::for_tallies(problem, algorithm)?,
            starts: Starts::new(problem),
            transverse: Transverse::new(problem),
            stops: stops(problem),
            bins: problem.bins().clone(),
        })
    }

    /// The size of an event's weight, in a batch of one.
    pub(crate) fn weight(&self) -> f64 {
        self.starts.weight()
    }

    pub(crate) fn run_batch(
        &self,
        events: u64,
        random: &mut Stream,
        histogram: &mut Histogram,
        go_on: &dyn Fn() -> Result<(), model::Error>,
    ) -> Result<(), model::Error> {
        for event in 0..events {
            if event % EVENTS_BETWEEN_CHECKS == 0 {
                go_on()?;
            }
            self.run_event(1.0 / events as f64, random, histogram);
        }
        Ok(())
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
