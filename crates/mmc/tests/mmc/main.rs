//! The Monte Carlo through its public interface.

mod algorithms;
mod cascades;
mod events;
mod form_factors;
mod transverse;
