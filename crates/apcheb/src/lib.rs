//! QCD evolution by Chebyshev collocation.
