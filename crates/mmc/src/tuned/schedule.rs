//! The division of a run into slabs.

pub(super) use super::slab::slabs;
