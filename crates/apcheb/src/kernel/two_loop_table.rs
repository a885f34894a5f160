//! The splitting functions beyond LO as Chebyshev series in ln(z/(1−z)).
//!
//! A matrix needs them at some ten thousand points, and the series is ten times quicker.

use super::blocks::arrange;
use super::row::Emission;
use crate::chebyshev::{Chebyshev, MOST_NODES};
use crate::grid::fractions;
use crate::matrix::block;
use model::splitting::SplittingFunctions;

/// The series have width 1, and are numbered from this value of ln(z/(1−z)). Every ratio of two
/// fractions of at least 1e-30 lies above it.
const ORIGIN: f64 = -80.0;

type Blocks = [f64; block::ALL];

pub(super) struct TwoLoopTable<'a> {
    splitting: &'a SplittingFunctions,
    nf: u8,
    poles: Blocks,
    /// The grid's own rule, so that two grids also differ by the errors of their tables.
    rule: &'a Chebyshev,
    /// z times the regular parts at the nodes of each series; empty until it is needed.
    series: Vec<Vec<Blocks>>,
}

impl<'a> TwoLoopTable<'a> {
    pub(super) fn new(splitting: &'a SplittingFunctions, nf: u8, rule: &'a Chebyshev) -> Self {
        let poles = arrange(nf, |channel| splitting.pole(channel));
        Self { splitting, nf, poles, rule, series: Vec::new() }
    }

    #[cold]
    fn tabulate(&mut self, index: usize) {
        let at_node = |node: &f64| {
            let (z, one_minus_z) = fractions(ORIGIN + index as f64 + 0.5 * (1.0 + node));
            arrange(self.nf, |channel| z * self.splitting.regular(channel, z, one_minus_z))
        };
        let values = self.rule.nodes().iter().map(at_node).collect();
        self.series.resize(self.series.len().max(index + 1), Vec::new());
        self.series[index] = values;
    }

    /// P(z) of an emission in every block.
    #[inline(always)]
    pub(super) fn real(&mut self, emission: &Emission) -> Blocks {
        let place = (emission.z / emission.one_minus_z).ln() - ORIGIN;
        let index = place as usize;
        if self.series.get(index).is_none_or(Vec::is_empty) {
            self.tabulate(index);
        }
        let mut shares = [0.0; MOST_NODES];
        let factor = self.rule.unscaled_basis(2.0 * (place - index as f64) - 1.0, &mut shares);
        let mut sums = [0.0; block::ALL];
        for (values, share) in self.series[index].iter().zip(shares) {
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += share * value;
            }
        }
        let (regular, pole) = (factor / emission.z, 1.0 / emission.one_minus_z);
        for (sum, coefficient) in sums.iter_mut().zip(self.poles) {
            *sum = *sum * regular + coefficient * pole;
        }
        sums
    }
}
