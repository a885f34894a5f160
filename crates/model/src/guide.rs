//! The distributions that guide a backward evolution.
