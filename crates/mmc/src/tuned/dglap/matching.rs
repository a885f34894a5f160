//! The jump 1 + M at a heavy quark's threshold, cut for branching.
//!
//! M acts once, so children spawn none of their own. Its pole is taken on ε < 1 − z < η, where it
//! moves the particle itself with the weight p = pole·ln(η/ε). The particle stays with the weight
//! 1 + delta − pole·ln(1/ε), as the plus prescription asks. All the rest of z·M goes to children.

use super::children::{Birth, choose};
use crate::histogram::PartonLabel;
use crate::lanes::{LANES, each, exp};
use crate::streams::{Stream, Uniforms};
use crate::tuned::lattice::ShiftedLattice;
use crate::tuned::particle::{Class, GLUON, Particle, channels};
use crate::tuned::split::{Births, Flights, ParticleLanes, Split};
use model::Parton;
use model::splitting::{Channel, Matching};

/// ε. Softer jumps are left out of the real and the virtual term alike. That shifts the mean of
/// ln x by pole·ε, or about 1e-14.
const SOFTEST: f64 = 1e-12;
/// η. A longer jump with a parent's weight would make a heavy tail.
const HARDEST: f64 = 0.25;

#[derive(Debug, Clone)]
pub(in crate::tuned) struct MatchingSplit {
    matching: Matching,
    heavy: Parton,
    x_min: f64,
}

impl MatchingSplit {
    /// For the threshold above which there are `nf` flavours.
    pub(super) fn new(matching: Matching, nf: u8, x_min: f64) -> Self {
        Self { matching, heavy: Parton::quarks(nf).last().unwrap_or(Parton::TBAR), x_min }
    }
}

impl Split for MatchingSplit {
    fn fly(
        &self,
        class: Class,
        lanes: &mut ParticleLanes,
        lattice: &mut ShiftedLattice,
        _: &mut Stream,
    ) -> Flights {
        let channel = channels(class, class)[0];
        let (pole, span) = (self.matching.pole(channel), (HARDEST / SOFTEST).ln());
        let (moves, stays) =
            (pole * span, 1.0 + self.matching.delta(channel) + pole * SOFTEST.ln());
        let size = moves + stays.abs();

        let (from, uniform) = (std::mem::replace(&mut lanes.time, [1.0; LANES]), lattice.lanes(0));
        for i in (0..LANES).filter(|&i| from[i] < 1.0) {
            let share = uniform[i] * size / moves;
            if share < 1.0 {
                let one_minus_z = HARDEST * exp(-span * share);
                lanes.odds[i] = (lanes.odds[i] + one_minus_z) / (1.0 - one_minus_z);
            }
            lanes.weight[i] *= if share < 1.0 { size } else { size.copysign(stays) };
        }
        Flights { from, length: each(|i| 1.0 - from[i]), decay: [0.0; LANES] }
    }

    fn weigh(&self, _: Class, lanes: &mut ParticleLanes, _: &Births, _: &mut Stream) {
        lanes.time = [1.0; LANES];
    }

    fn finish_birth(&self, parent: &Particle, child: &mut Particle, random: &mut Stream) {
        let Birth { z, one_minus_z, delta } = Birth::new(parent, child, self.x_min);
        let hard = |channel| {
            let of_pole = if one_minus_z < HARDEST { -1.0 } else { z / one_minus_z };
            z * self.matching.regular(channel, z, one_minus_z)
                + self.matching.pole(channel) * of_pole
        };
        // The same flavour, or a gluon; the new quark or its antiquark; and those at z = 1.
        let kernels = match [parent.label, child.label].map(|label| label == PartonLabel::GLUON) {
            [true, true] => [hard(channels(GLUON, GLUON)[0]), 0.0, 0.0],
            [false, true] => [hard(Channel::QuarkToGluon), 0.0, 0.0],
            [false, false] => [hard(Channel::QuarkToQuark), 2.0 * hard(Channel::QuarkToSea), 0.0],
            [true, false] => {
                let local = delta * self.matching.delta(Channel::GluonToQuark);
                [0.0, 2.0 * hard(Channel::GluonToQuark), 2.0 * local]
            }
        };
        let outcome = choose(&kernels, child, random);
        if outcome > 0 {
            child.label =
                if random.uniform() < 0.5 { self.heavy } else { self.heavy.anti() }.into();
        }
        if outcome == 2 {
            child.odds = parent.odds;
        }
    }
}
