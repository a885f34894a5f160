//! The tabulated kernel for many emissions at once.

use super::kernel::{Kernel, Point};
use crate::lanes::{LANES, Lanes, each};
use crate::tuned::particle::Class;

/// Emissions at the same times and fractions, a lane each.
pub(super) struct Points<'a> {
    pub(super) t: &'a Lanes,
    pub(super) ln_u: &'a Lanes,
    pub(super) y: Lanes,
    pub(super) ln_y: Lanes,
}

impl Points<'_> {
    #[inline(always)]
    pub(super) fn at(&self, i: usize) -> Point {
        Point { t: self.t[i], ln_u: self.ln_u[i], y: self.y[i], ln_y: self.ln_y[i] }
    }

    #[inline(always)]
    pub(super) fn couplings(&self, kernel: &Kernel, changes: usize) -> Lanes {
        let scales = each(|i| kernel.scale(changes, self.at(i)));
        each(|i| kernel.a(scales[i]))
    }

    /// The hard part of all channels, from the tables.
    #[inline(always)]
    pub(super) fn hard(&self, kernel: &Kernel, class: Class) -> Lanes {
        let a = self.couplings(kernel, 0);
        let a_changed = if kernel.limits.has_two_scales() { self.couplings(kernel, 1) } else { a };
        let (odds, mut terms) = (each(|i| self.y[i] / (1.0 - self.y[i])), [[0.0; 4]; LANES]);
        for i in 0..LANES {
            terms[i] = kernel.total_terms(class, odds[i]);
        }
        each(|i| kernel.total(&terms[i], [a[i], a_changed[i]], self.at(i)))
    }
}
