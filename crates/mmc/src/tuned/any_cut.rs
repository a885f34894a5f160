//! The kernel of any law with a cut, split for branching.
