//! Any law with a cut, at LO or NLO, as a soft and a hard part (`eq:kernGen`, `eq:kernGen1`).
//!
//! With y = 1 − z, the real kernel is split as z·K = S + H ([`kernel`]). S holds the pole 1/y, and
//! moves a particle by the veto algorithm. H spawns children, so their parent must lose weight at
//! the rate V = ∫H dz, which has no closed form. Both are done by trial emissions ([`flight`]):
//!
//! - trials come at the rate ρ of an [`overestimate`] S̄ of S;
//! - between trials the weight decays at the rate κρ, which is a guess at V;
//! - a trial emits with the weight p = S/S̄, and stays with the weight 1 + κ − V̂/ρ − p, where V̂
//!   is an unbiased estimate of V.
//!
//! A particle that stays thus loses weight at the mean rate κρ + ρ·(p + V̂/ρ − κ) = ρp + V, as it
//! must. So κ changes the noise and never the mean. Beyond LO, p and V̂ may be negative.

mod birth;
mod flight;
mod kernel;
mod negative;
mod points;
mod table;

pub(super) use kernel::soft_share;
pub(super) use negative::NegativePart;

use super::grid::CellGrid;
use super::lattice::ShiftedLattice;
use super::particle::{Class, Particle};
use super::slab::Slab;
use super::split::{Births, Flights, ParticleLanes, Split};
use crate::chain::Limits;
use crate::streams::Stream;
use crate::transverse::Transverse;
use flight::SlabTrials;
use kernel::CutKernel;
use model::Problem;
use std::sync::Arc;

pub(super) use flight::overestimate;

/// The law in one slab.
#[derive(Debug, Clone)]
pub(super) struct AnyCut {
    slab: Slab,
    kernel: Arc<CutKernel>,
    trials: SlabTrials,
    transverse: Option<Transverse>,
}

impl AnyCut {
    /// One for each slab. Those with the same flavours share their kernel.
    pub(super) fn for_slabs(
        problem: &Problem,
        limits: Limits,
        slabs: &[Slab],
        grid: &CellGrid,
        negative: Option<&NegativePart>,
    ) -> Vec<Self> {
        let mut splits = Vec::new();
        for slabs in slabs.chunk_by(|a, b| a.nf == b.nf) {
            let kernel = Arc::new(CutKernel::new(problem.model(), limits, slabs[0].nf));
            for &slab in slabs {
                let cancelling = negative.map(|part| part.rate_in(splits.len()).clone());
                let trials = SlabTrials::new(&kernel, slab, grid, cancelling);
                let transverse = Transverse::new(problem);
                splits.push(Self { slab, kernel: kernel.clone(), trials, transverse });
            }
        }
        splits
    }
}

impl Split for AnyCut {
    fn fly(
        &self,
        class: Class,
        particles: &mut ParticleLanes,
        lattice: &mut ShiftedLattice,
        random: &mut Stream,
    ) -> Flights {
        flight::fly(&self.trials, &self.kernel, class, particles, lattice, random)
    }

    fn weigh(
        &self,
        class: Class,
        parents: &mut ParticleLanes,
        births: &Births,
        random: &mut Stream,
    ) {
        birth::weigh(&self.kernel, self.slab, class, parents, births, random);
    }

    #[inline]
    fn finish_birth(&self, parent: &Particle, child: &mut Particle, random: &mut Stream) {
        if !self.kernel.is_lo() {
            birth::finish_at_nlo(&self.kernel, self.slab, parent, child, random);
        }
    }

    fn frozen_beyond(&self) -> f64 {
        self.kernel.limits.least_open(self.slab.t_to).map_or(f64::INFINITY, |ln_u| (-ln_u).exp_m1())
    }

    fn needs_finish(&self) -> bool {
        self.transverse.is_some()
    }

    #[inline]
    fn finish(&self, parent: &Particle, jumped: &mut Particle, random: &mut Stream) {
        if let Some(transverse) = &self.transverse {
            self.slab.recoil(transverse, parent, jumped, random);
        }
    }
}
