//! QCD evolution by a Markovian Monte Carlo.
