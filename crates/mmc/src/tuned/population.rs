//! The particles of a batch between two slabs.

#[allow(unused_imports, reason = "the engines are moving off this path")]
pub(super) use super::particle::{GLUON, Particle, QUARK};
pub(super) use super::pile::Pile;

#[derive(Debug, Default)]
pub(super) struct Population {
    /// By class.
    pub(super) particles: [Pile<Particle>; 2],
}
