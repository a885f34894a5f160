//! A stand-in for the hard process. The closure test does not depend on how it draws.

use super::branching::Fraction;
use super::table::{GuideTable, Stencil};
use super::veto::uniform;
use crate::streams::{Purpose, stream};
use model::Parton;
use model::guide::History;
use std::ops::Range;

/// The density is constant in this many steps of ln x.
const STEPS: usize = 256;

/// Incoming partons at one scale, in proportion to their number in the guide.
#[derive(Debug, Clone)]
pub struct Incoming {
    q: f64,
    mu: f64,
    x: Range<f64>,
    partons: Vec<Parton>,
    /// The running sum of the guide, over the steps of each parton in turn.
    cumulative: Vec<f64>,
}

impl Incoming {
    pub(super) fn new(
        table: &GuideTable,
        (q, mu): (f64, f64),
        partons: &[Parton],
        x: Range<f64>,
    ) -> Option<Self> {
        let t = q.ln();
        let slab = table.slabs.iter().find(|slab| slab.t_low < t && t <= slab.t_high + 1e-9)?;
        let time = Stencil::in_time(slab, t);
        let mut incoming = Self { q, mu, x, partons: partons.to_vec(), cumulative: Vec::new() };
        let mut sum = 0.0;
        for parton in partons {
            for step in 0..STEPS {
                let x = incoming.fraction(step as f64 + 0.5);
                let place = table.in_x(Fraction::new(x).logit());
                sum += table.at(parton.index(), &place, &time);
                incoming.cumulative.push(sum);
            }
        }
        sum.is_normal().then_some(incoming)
    }

    fn fraction(&self, steps: f64) -> f64 {
        self.x.start * (self.x.end / self.x.start).powf(steps / STEPS as f64)
    }

    /// `count` histories down to the chain's lowest scale, in which nothing is emitted yet.
    pub fn draw(&self, count: usize, seed: u64, batch: u64) -> Vec<History> {
        let mut random = stream(Purpose::Pilot, seed, batch);
        let last = self.cumulative.len() - 1;
        let history = |_| {
            let drawn = uniform(&mut random) * self.cumulative[last];
            let entry = self.cumulative[..last].partition_point(|&sum| sum <= drawn);
            let x = self.fraction((entry % STEPS) as f64 + uniform(&mut random));
            let parton = self.partons[entry / STEPS];
            History::new((self.q, parton, x), (self.mu, parton, x))
        };
        (0..count).map(history).collect()
    }
}
