//! The backward Monte Carlo.
