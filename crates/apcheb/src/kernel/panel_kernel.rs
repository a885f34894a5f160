//! The kernel at the quadrature points of one panel, in each block of flavour space:
//!
//! K = J0(b·kT) · [a·P⁽⁰⁾ + a²·(P⁽¹⁾ + (β0/2)·ln R·P⁽⁰⁾)].
//!
//! The points come in groups of four. A group holds ln(1−z) and ln u, then the blocks of P⁽⁰⁾, then
//! at NLO those of P⁽¹⁾. The P carry their quadrature weights, and so does K.

use super::emission_law::{LawAtTime, NEW_FLAVOUR, SAME_FLAVOUR};
use super::monomial::{LOGS, Logs};
use crate::blocks::block;
use crate::chebyshev::MOST_GROUPS;
use crate::lanes::{Lanes, keep_lanes};
use std::slice::ChunksExact;

type Groups<'a> = ChunksExact<'a, Lanes>;

/// Room for the kernel of one panel, which has so many blocks.
pub(super) struct PanelKernel<const BLOCKS: usize> {
    couplings: [[Lanes; MOST_GROUPS]; 2],
    kernel: [[Lanes; BLOCKS]; MOST_GROUPS],
}

impl<const BLOCKS: usize> PanelKernel<BLOCKS> {
    pub(super) const ZERO: Self =
        Self { couplings: [[Lanes::ZERO; _]; _], kernel: [[Lanes::ZERO; _]; _] };
    const IS_LO: bool = BLOCKS == block::AT_LO;
    const GROUP_LENGTH: usize = LOGS + block::AT_LO + if Self::IS_LO { 0 } else { BLOCKS };

    /// K for each group of `points`.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, law: &LawAtTime, points: &[Lanes]) -> &[[Lanes; BLOCKS]] {
        let groups = points.chunks_exact(Self::GROUP_LENGTH);
        let count = groups.len();
        self.find_couplings(law, SAME_FLAVOUR, groups.clone());
        if Self::IS_LO {
            self.leading_order(law, groups.clone());
        } else {
            self.next_to_leading_order(law, groups.clone());
        }
        self.apply_recoil(law, groups);
        &self.kernel[..count]
    }

    /// a = α_s(μ)/π, for one of the law's two scales.
    #[inline(always)]
    fn find_couplings(&mut self, law: &LawAtTime, scale: usize, groups: Groups) {
        let couplings = &mut self.couplings[scale][..groups.len()];
        if let Some(coupling) = law.uniform_couplings[scale] {
            return couplings.fill(Lanes::splat(coupling));
        }
        for (ln_scale, group) in couplings.iter_mut().zip(groups) {
            keep_lanes();
            *ln_scale = law.scales[scale].at_each(logs(group));
        }
        law.coupling_table.at(couplings);
    }

    /// K = a·P⁽⁰⁾. A change of flavour may have its own a.
    #[inline(always)]
    fn leading_order(&mut self, law: &LawAtTime, groups: Groups) {
        if !law.has_one_scale {
            self.find_couplings(law, NEW_FLAVOUR, groups.clone());
        }
        let same = &self.couplings[SAME_FLAVOUR];
        let new = if law.has_one_scale { same } else { &self.couplings[NEW_FLAVOUR] };
        let kernels = self.kernel[..groups.len()].iter_mut().zip(groups);
        for ((kernel, group), (&same, &new)) in kernels.zip(same.iter().zip(new)) {
            keep_lanes();
            kernel[block::GG] = group[LOGS + block::GG] * same;
            kernel[block::GQ] = group[LOGS + block::GQ] * new;
            kernel[block::QG] = group[LOGS + block::QG] * new;
            kernel[block::QQ] = group[LOGS + block::QQ] * same;
        }
    }

    /// K = (a + a²·(β0/2)·ln R)·P⁽⁰⁾ + a²·P⁽¹⁾.
    #[inline(always)]
    fn next_to_leading_order(&mut self, law: &LawAtTime, groups: Groups) {
        let kernels = self.kernel[..groups.len()].iter_mut().zip(groups);
        for ((kernel, group), &a) in kernels.zip(&self.couplings[SAME_FLAVOUR]) {
            keep_lanes();
            let (lo, nlo) = group[LOGS..].split_at(block::AT_LO);
            let ln_ratio = law.counter_term.at_each(logs(group));
            let lo_factor = a + a * a * ln_ratio * law.half_beta0;
            for (block, value) in kernel.iter_mut().enumerate() {
                *value = lo[block.min(block::QQ)] * lo_factor + nlo[block] * (a * a);
            }
        }
    }

    /// Multiplies K by J0(b·kT), if there is an impact parameter.
    #[inline(always)]
    fn apply_recoil(&mut self, law: &LawAtTime, groups: Groups) {
        let Some(phase) = &law.phase else { return };
        for (kernel, group) in self.kernel.iter_mut().zip(groups) {
            let recoil = phase.at_each(logs(group)).exp().map(libm::j0) - law.j0_offset;
            kernel.iter_mut().for_each(|value| *value = *value * recoil);
        }
    }
}

#[inline(always)]
fn logs(group: &[Lanes]) -> Logs<Lanes> {
    [group[0], group[1]]
}
