//! Slabs of time, between which the population is sorted and combed.
//!
//! Within a slab every emission has its own continuous time, so slabs bring no time-step error.

/// The most that ∫A_gg·a dt may be in a slab of evolution A.
pub(super) const GAMMA_SHAPE: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Slab {
    pub(super) t_from: f64,
    pub(super) t_to: f64,
    pub(super) nf: u8,
}
