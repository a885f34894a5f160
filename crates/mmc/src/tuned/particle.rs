//! A weighted parton, and the two classes into which partons fall.

use crate::histogram::PartonLabel;
use crate::lanes::Cubic;
use model::splitting::{Channel, SplittingFunctions};

/// Gluons or quarks: the index of everything that depends on no more than that.
pub(super) type Class = usize;
pub(super) const GLUON: Class = 0;
pub(super) const QUARK: Class = 1;

/// One number for each class and cell.
pub(super) type Field = [Vec<f64>; 2];

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Particle {
    /// (1−x)/x
    pub(super) odds: f64,
    pub(super) weight: f64,
    /// The share of the slab that lies behind it.
    pub(super) time: f32,
    /// Its kT where that matters; or, first, the Gamma shape of its soft step in evolution A.
    pub(super) carried: [f32; 2],
    pub(super) label: PartonLabel,
}

impl Particle {
    #[inline]
    pub(super) fn class(&self) -> Class {
        if self.label == PartonLabel::GLUON { GLUON } else { QUARK }
    }
}

/// The channels from one class to another; the first is the one that exists at LO.
pub(super) fn channels(from: Class, to: Class) -> &'static [Channel] {
    match (from, to) {
        (GLUON, GLUON) => &[Channel::GluonToGluon],
        (GLUON, _) => &[Channel::GluonToQuark],
        (_, GLUON) => &[Channel::QuarkToGluon],
        _ => &[Channel::QuarkToQuark, Channel::QuarkToAntiquark, Channel::QuarkToSea],
    }
}

/// z times the regular part of the `lo` kernel, by the parent's class: where the class is kept, and
/// where it changes.
pub(super) fn regular_parts(lo: &SplittingFunctions, nf: u8) -> [[Cubic; 2]; 2] {
    let regular = |from: Class, to: Class| {
        let channel = channels(from, to)[0];
        Cubic::through(|z| z * lo.regular(channel, z, 1.0 - z) * channel.multiplicity(nf))
    };
    [GLUON, QUARK].map(|class| [regular(class, class), regular(class, 1 - class)])
}
