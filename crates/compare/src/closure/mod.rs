//! The closure test of a backward shower.
