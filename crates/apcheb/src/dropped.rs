//! What a downward evolution leaves behind at a threshold.

use crate::flavours::coefficients;
use crate::series::{Bounded, SolvedSeries};
use model::{Estimate, Parton};
use std::fmt;

/// What was left of a heavy quark at its threshold, beyond what the matching gives it. The zero-mass
/// scheme has no place for that below the threshold. It prints as a notice for the user.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Dropped {
    /// The quark; its antiquark is meant too.
    pub quark: Parton,
    /// The threshold.
    pub q: f64,
    /// ∫(|x·q| + |x·q̄|) dx over the solved range of x.
    pub momentum: f64,
    /// That over the same integral of all partons.
    pub share: f64,
    is_significant: bool,
}

impl Dropped {
    /// `remainder` holds the light partons, and what is left of the quark with the number `nf`.
    pub(crate) fn new(remainder: &SolvedSeries, nf: u8, q: f64, accuracy: f64) -> Self {
        let partons: Vec<_> = Parton::active(nf).collect();
        let momentum = |partons: &[Parton]| {
            let each =
                partons.iter().map(|&own| remainder.absolute_momentum(&coefficients(own.into())));
            each.fold(Estimate::ZERO, Bounded::plus)
        };
        let (light, heavy) = partons.split_at(partons.len() - 2);
        let own = momentum(heavy);
        let share = own.value / (own.value + momentum(light).value).max(f64::MIN_POSITIVE);
        let is_significant = own.value > own.error && share > accuracy;
        Self { quark: heavy[0], q, momentum: own.value, share, is_significant }
    }

    /// Whether it is more than the solver's own error.
    pub fn is_significant(&self) -> bool {
        self.is_significant
    }
}

impl fmt::Display for Dropped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "on the way down, the {} quark and its antiquark still held {:.1e} of the momentum at \
             their threshold, {} GeV; that is dropped, because they do not exist below it",
            self.quark, self.share, self.q
        )
    }
}
