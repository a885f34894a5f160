//! The matching at a heavy quark's threshold, F → (1 + M)⊗F, as one jump of a walker.
//!
//! One y = 1 − z is drawn, evenly in ln y from ε to 1, a range of length L. The walker jumps in a
//! channel with the weight L·y·z·M, and stays with the weight 1 + delta − pole·L, as the plus
//! prescription asks. The outcome is drawn by the sizes of those weights, and keeps its sign.

use super::step::Walker;
use crate::choice::SignedChoice;
use crate::streams::Uniforms;
use model::splitting::{Channel, Matching};
use model::{Model, Parton};

#[derive(Debug, Clone)]
pub(crate) struct Threshold {
    /// The logarithm of the mass.
    pub(crate) t: f64,
    matching: Matching,
    heavy: Parton,
    span: f64,
}

impl Threshold {
    /// The jump at the threshold above which there are `nf` flavours, if the model has one.
    pub(crate) fn new(model: &Model, nf: u8, epsilon: f64) -> Option<Self> {
        let (flavours, heavy) = (model.flavours(), Parton::quarks(nf).last()?);
        let mass = flavours.masses().iter().find(|&&mass| flavours.at(mass) == nf)?;
        Some(Self { t: mass.ln(), matching: model.matching(nf)?, heavy, span: -epsilon.ln() })
    }

    pub(crate) fn cross(&self, walker: &mut Walker, random: &mut impl Uniforms) {
        let (y, gluon) = ((-self.span * random.uniform()).exp(), walker.parton.is_gluon());
        let jump = |channel| self.span * y * (1.0 - y) * self.matching.real(channel, 1.0 - y, y);
        let (kept, to_heavy, to_gluon) = if gluon {
            (Channel::GluonToGluon, Channel::GluonToQuark, 0.0)
        } else {
            (Channel::QuarkToQuark, Channel::QuarkToSea, jump(Channel::QuarkToGluon))
        };
        let stays = 1.0 + self.matching.delta(kept) - self.matching.pole(kept) * self.span;
        let (heavy, local) = (jump(to_heavy), self.matching.delta(to_heavy));
        let outcomes = [
            (stays, 0.0, walker.parton),
            (jump(kept), y, walker.parton),
            (to_gluon, y, Parton::G),
            (heavy, y, self.heavy),
            (heavy, y, self.heavy.anti()),
            (local, 0.0, self.heavy),
            (local, 0.0, self.heavy.anti()),
        ];
        let choice = SignedChoice::among(&outcomes.map(|outcome| outcome.0), random.uniform());
        let (_, one_minus_z, after) = outcomes[choice.index];
        walker.weight *= choice.weight;
        walker.emit(one_minus_z, after);
    }
}
