//! The histories of a backward shower.
