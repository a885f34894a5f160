//! The particles of a batch between two slabs.

use super::particle::Particle;
use super::pile::Pile;

#[derive(Debug, Default)]
pub(super) struct Population {
    /// By class.
    pub(super) particles: [Pile<Particle>; 2],
}
