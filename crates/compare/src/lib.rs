//! Verdicts, ratio plots and reports on two solutions of an evolution equation.
