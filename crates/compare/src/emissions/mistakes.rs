//! The usual mistakes of a shower. Each changes the rate, and has at most one number to fit: its size.

use super::rate::Rate;
use crate::numbers::rounded;
use formats::shower::Splitting;
use std::f64::consts::PI;

const M_Z: f64 = 91.1876;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mistake {
    /// The rate of one splitting, or of all, is multiplied by the size.
    Factor(Option<Splitting>),
    NoAntiquarkMothers,
    /// A final-state row gives the z of the daughter that it does not name.
    OtherDaughter,
    /// The ratio of f in place of x·f, which is z times smaller.
    NumberDensities,
    /// Λ is multiplied by the size, which is the same as dividing the scale of α_s by it.
    Lambda,
    CouplingAt(UsualScale),
    FixedCoupling,
    /// The bound of the inequality with this index is multiplied by the size.
    Bound(usize),
    CutLeftOut(usize),
    /// Such a shower must keep α_s off its pole. The size is the scale in GeV at which it is frozen.
    CutAtHardScale,
    /// The PDFs are taken at the size times Q.
    PdfScale,
    PdfsAtHardScale,
    PdfsAtCouplingScale,
}

/// A scale at which showers take α_s.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UsualScale {
    Q,
    /// The transverse momentum if Q is a spacelike virtuality, or a timelike one.
    Spacelike,
    Timelike,
    /// The same if Q is an angle times the energy of the mother, or of the daughter.
    Angular,
    AngularTimelike,
    Hard,
}

impl UsualScale {
    const ALL: [Self; 6] = [
        Self::Q,
        Self::Spacelike,
        Self::Timelike,
        Self::Angular,
        Self::AngularTimelike,
        Self::Hard,
    ];

    pub(super) fn at(self, q: f64, z: f64, hard_scale: f64) -> f64 {
        match self {
            Self::Q => q,
            Self::Spacelike => (1.0 - z).sqrt() * q,
            Self::Timelike => (z * (1.0 - z)).sqrt() * q,
            Self::Angular => (1.0 - z) * q,
            Self::AngularTimelike => z * (1.0 - z) * q,
            Self::Hard => hard_scale,
        }
    }

    fn text(self) -> &'static str {
        ["Q", "sqrt(1-z)*Q", "sqrt(z*(1-z))*Q", "(1-z)*Q", "z*(1-z)*Q", "the hard scale"]
            [self as usize]
    }
}

impl Mistake {
    /// Those that a shower with this rate can make.
    pub(super) fn all(rate: &Rate) -> Vec<Self> {
        let mut all = vec![Self::Factor(None), Self::Lambda, Self::FixedCoupling];
        all.extend(Splitting::ALL.map(|splitting| Self::Factor(Some(splitting))));
        all.extend(UsualScale::ALL.map(Self::CouplingAt));
        all.push(Self::CutAtHardScale);
        if rate.pdfs.is_some() {
            all.extend([Self::NumberDensities, Self::NoAntiquarkMothers]);
            all.extend([Self::PdfScale, Self::PdfsAtHardScale, Self::PdfsAtCouplingScale]);
        } else {
            all.push(Self::OtherDaughter);
        }
        for cut in 0..rate.law.allowed.len() {
            all.extend([Self::Bound(cut), Self::CutLeftOut(cut)]);
        }
        all
    }

    /// Whether its size is found by trying several.
    pub(super) fn is_fitted(self) -> bool {
        self.is_none_at_size_one() || matches!(self, Self::FixedCoupling | Self::CutAtHardScale)
    }

    pub(super) fn is_none_at_size_one(self) -> bool {
        matches!(self, Self::Lambda | Self::Bound(_) | Self::PdfScale)
    }

    /// PDFs at a huge multiple of Q lie at the end of their grid, and would mimic those of the hard scale.
    pub(super) fn can_have(self, size: f64) -> bool {
        self != Self::PdfScale || (0.2..=5.0).contains(&size)
    }

    /// A cut that is far too low may be one that is left out.
    pub(super) fn mimics_another(self, size: f64) -> bool {
        matches!(self, Self::Bound(_)) && size < 0.3
    }

    /// α_s/π of [`Self::FixedCoupling`].
    pub(super) fn fixed_coupling(size: f64) -> f64 {
        0.2 * size / PI
    }

    /// What the shower does, in words.
    pub(super) fn text(self, rate: &Rate, size: f64) -> String {
        let times = rounded(size, 3);
        let cut = |index: usize| rate.law.allowed[index].value.text();
        match self {
            Self::Factor(Some(splitting)) if size == 0.0 => {
                format!("{} never occurs", splitting.name())
            }
            Self::Factor(Some(splitting)) => format!("a factor of {times} in {}", splitting.name()),
            Self::Factor(None) => format!("a factor of {times} in every channel"),
            Self::NoAntiquarkMothers => "a gluon's mother is never an antiquark".into(),
            Self::OtherDaughter => {
                "z and 1 − z are swapped: z must be that of the daughter in next".into()
            }
            Self::NumberDensities => "the ratio of the PDFs is that of f, in place of x·f".into(),
            Self::Lambda => {
                let alpha_s = |q: f64| rounded(PI * rate.model.coupling().a(q.ln()), 3);
                format!(
                    "another α_s, with Λ {times} times as large, or equally its scale times {}: \
                     α_s(M_Z) = {} in place of {}",
                    rounded(1.0 / size, 3),
                    alpha_s(M_Z / size),
                    alpha_s(M_Z)
                )
            }
            Self::CouplingAt(scale) => {
                let [own, _] = &rate.law.alpha_s_scales;
                format!("α_s is taken at {} in place of {}", scale.text(), own.text())
            }
            Self::FixedCoupling => {
                format!("α_s does not run, but is {}", rounded(PI * Self::fixed_coupling(size), 3))
            }
            Self::Bound(index) => {
                format!("another cut, {times} times as high as the bound in {}", cut(index))
            }
            Self::CutLeftOut(index) => format!("the cut {} is left out", cut(index)),
            Self::CutAtHardScale => "the limit on z is that of the hard scale, and not of Q".into(),
            Self::PdfScale => format!("the PDFs are taken at {times} times Q"),
            Self::PdfsAtHardScale => "the PDFs are taken at the hard scale, and not at Q".into(),
            Self::PdfsAtCouplingScale => {
                "the PDFs are taken at the scale of α_s, and not at Q".into()
            }
        }
    }
}
