//! The general emission law, in each sampling.
