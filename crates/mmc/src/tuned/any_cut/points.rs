//! Where a kernel is evaluated.

use crate::lanes::Lanes;

/// An emission of y = 1 − z at the time t, off a parton with the fraction u.
#[derive(Debug, Clone, Copy)]
pub(super) struct EmissionPoint {
    pub(super) t: f64,
    pub(super) ln_u: f64,
    pub(super) y: f64,
    pub(super) ln_y: f64,
}

/// One [`EmissionPoint`] in each lane.
pub(super) struct EmissionPoints<'a> {
    pub(super) t: &'a Lanes,
    pub(super) ln_u: &'a Lanes,
    pub(super) y: &'a Lanes,
    pub(super) ln_y: &'a Lanes,
}

impl EmissionPoints<'_> {
    #[inline(always)]
    pub(super) fn at(&self, i: usize) -> EmissionPoint {
        EmissionPoint { t: self.t[i], ln_u: self.ln_u[i], y: self.y[i], ln_y: self.ln_y[i] }
    }
}
