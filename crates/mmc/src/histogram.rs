//! The momentum that one batch leaves in each bin.

use crate::choice::any_quark;
use crate::streams::Uniforms;
use model::{Observable, Parton, Problem};

/// What a walker is: one parton, or an equal mixture of all quarks and antiquarks.
///
/// The mixture stands for the result of g → q without the noise of choosing a flavour.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct PartonLabel(u32);

impl PartonLabel {
    pub(crate) const GLUON: Self = Self(0);
    const COUNT: usize = Parton::COUNT + 4;

    pub(crate) fn sea(nf: u8) -> Self {
        Self(Parton::COUNT as u32 + u32::from(nf) - 3)
    }

    /// The one parton that this is; `None` for a mixture.
    pub(crate) fn parton(self) -> Option<Parton> {
        Parton::from_index(self.0 as usize)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn anti(self) -> Self {
        self.parton().map_or(self, |parton| parton.anti().into())
    }

    /// One parton, drawn from the mixture if this is one.
    pub(crate) fn resolve(self, random: &mut impl Uniforms) -> Parton {
        self.parton()
            .unwrap_or_else(|| any_quark(self.0 as u8 + 3 - Parton::COUNT as u8, random.uniform()))
    }
}

impl From<Parton> for PartonLabel {
    fn from(parton: Parton) -> Self {
        Self(parton.index() as u32)
    }
}

/// Sums of weights by scale, bin and label. Weights are momentum, and may be negative.
#[derive(Debug, Clone)]
pub(crate) struct Histogram {
    bins: usize,
    sums: Vec<[f64; PartonLabel::COUNT]>,
}

impl Histogram {
    pub(crate) fn new(problem: &Problem) -> Self {
        let bins = problem.bins().count();
        Self { bins, sums: vec![[0.0; PartonLabel::COUNT]; bins * problem.scales().len()] }
    }

    pub(crate) fn clear(&mut self) {
        self.sums.fill([0.0; PartonLabel::COUNT]);
    }

    #[inline]
    pub(crate) fn add(&mut self, scale: usize, bin: usize, label: PartonLabel, weight: f64) {
        self.sums[scale * self.bins + bin][label.0 as usize] += weight;
    }

    pub(crate) fn momentum(&self, scale: usize, bin: usize, observable: Observable) -> f64 {
        let (own, seas) = self.sums[scale * self.bins + bin].split_at(Parton::COUNT);
        let sea_share = |nf| {
            let coefficients: f64 =
                Parton::quarks(nf).map(|quark| observable.coefficient(quark)).sum();
            coefficients / (2.0 * f64::from(nf))
        };
        let filled = seas.iter().zip(3..).filter(|(sum, _)| **sum != 0.0);
        filled.fold(observable.combine(|parton| own[parton.index()]), |total, (sum, nf)| {
            total + sum * sea_share(nf)
        })
    }
}
