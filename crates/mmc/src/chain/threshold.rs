//! The matching at a heavy quark's threshold, F → (1 + M)⊗F, as one jump of a walker.
//!
//! One y = 1 − z is drawn, evenly in ln y from ε to 1, a range of length L. The walker jumps in a
//! channel with the weight L·y·z·M, and stays with the weight 1 + delta − pole·L, as the plus
//! prescription asks. The outcome is drawn by the sizes of those weights, and keeps its sign.

use super::stretch::locate;
use super::{Uniforms, Walker};
use crate::start::size;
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
    /// The jumps on the way from `q_from` to `q_to`. A scale on a threshold lies on its upper side.
    pub(crate) fn between(model: &Model, q_from: f64, q_to: f64, epsilon: f64) -> Vec<Self> {
        let crossed = model.flavours().masses().iter().filter(|&&m| q_from < m && m <= q_to);
        let threshold = |mass: &f64| {
            let nf = model.flavours().at(*mass);
            let (matching, heavy) = (model.matching(nf)?, Parton::quarks(nf).last()?);
            Some(Self { t: mass.ln(), matching, heavy, span: -epsilon.ln() })
        };
        crossed.filter_map(threshold).collect()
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
        let weights = outcomes.map(|outcome| outcome.0);
        let total = size(&weights);
        let index = locate(&weights, total * random.uniform()).map_or(0, |found| found.0);
        let (weight, one_minus_z, after) = outcomes[index];
        walker.weight *= total.copysign(weight);
        walker.emit(one_minus_z, after);
    }
}
