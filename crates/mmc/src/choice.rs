//! Random choices among outcomes whose shares may be negative.

use model::Parton;

/// The sum of the sizes of signed shares.
#[inline]
pub(crate) fn size(shares: &[f64]) -> f64 {
    shares.iter().map(|share| share.abs()).sum()
}

/// The share in which `position` falls when their sizes are laid end to end, and how far into it.
#[inline]
pub(crate) fn locate(shares: &[f64], mut position: f64) -> Option<(usize, f64)> {
    for (index, share) in shares.iter().enumerate() {
        if position < share.abs() {
            return Some((index, position / share.abs()));
        }
        position -= share.abs();
    }
    None
}

/// Outcome i, drawn with the chance |sᵢ|/Σ|s|. Its weight is sign(sᵢ)·Σ|s|, so its mean weight is sᵢ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SignedChoice {
    pub(crate) index: usize,
    pub(crate) weight: f64,
    /// What is left of the uniform number, which is uniform again.
    pub(crate) rest: f64,
}

impl SignedChoice {
    #[inline]
    pub(crate) fn among(shares: &[f64], uniform: f64) -> Self {
        let total = size(shares);
        let (index, rest) = locate(shares, total * uniform).unwrap_or((0, 0.0));
        Self { index, weight: total.copysign(shares[index]), rest }
    }
}

/// One of the 2nf quarks and antiquarks, each as likely as the next.
pub(crate) fn any_quark(nf: u8, uniform: f64) -> Parton {
    let count = 2 * usize::from(nf);
    let index = ((uniform * count as f64) as u32 as usize).min(count - 1);
    Parton::from_index(1 + index).unwrap_or(Parton::U)
}
