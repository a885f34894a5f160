//! The jump at a heavy quark's mass: F above = F below + M ⊗ F below, with M = 0 up to NLO.
//!
//! With Σ the singlet of the light quarks, and h = q + q̄ of the heavy one:
//!
//! q ± q̄ += M_ns ⊗ (q ± q̄),   g += M_gg ⊗ g + M_gq ⊗ Σ,   h = M_hg ⊗ g + M_hq ⊗ Σ.

use crate::blocks::block;
use crate::flavours::{self, NodeValues, column, plus_of};
use crate::grid::Grid;
use crate::matrix::NodeMatrix;
use nalgebra::{DMatrix, DVector};

/// Row `k` of a block times a column.
fn row_times(matrix: &NodeMatrix, block: usize, k: usize, column: &[f64]) -> f64 {
    matrix.row(k, block).rev().zip(column.iter().rev()).map(|(left, right)| left * right).sum()
}

/// `nf` is the number of flavours above the threshold.
pub(crate) fn cross_upwards(values: &mut NodeValues, nf: u8, matching: &NodeMatrix) {
    let below = values.clone();
    let (gluon, singlet) = (column(&below, 0), flavours::sum(&below, nf - 1, 0));
    for k in 0..below.nrows() {
        let jump = |block: usize, of: &[f64]| row_times(matching, block, k, of);
        values[(k, 0)] += jump(block::GG, gluon) + jump(block::GQ, &singlet);
        for light in 1..plus_of(nf) {
            values[(k, light)] += jump(block::PLUS, column(&below, light));
        }
        values[(k, plus_of(nf))] =
            jump(block::QG, gluon) + jump(block::QQ, &singlet) - jump(block::PLUS, &singlet);
    }
}

/// Undoes [`cross_upwards`] for the light partons, and drops the heavy quark. It returns them with
/// its *remainder*: what it had beyond its share from the matching.
pub(crate) fn cross_downwards(
    values: &mut NodeValues,
    nf: u8,
    matching: Option<&NodeMatrix>,
    grid: &Grid,
) -> NodeValues {
    let heavy = plus_of(nf);
    let mut matched = vec![0.0; grid.len()];
    if let Some(matching) = matching {
        for light in 1..heavy {
            undo(matching, block::PLUS, grid, (values, light));
        }
        let singlet = flavours::sum(values, nf - 1, 0);
        (0..grid.len()).for_each(|k| values[(k, 0)] -= row_times(matching, block::GQ, k, &singlet));
        undo(matching, block::GG, grid, (values, 0));
        let mut above = values.clone();
        cross_upwards(&mut above, nf, matching);
        matched.copy_from_slice(column(&above, heavy));
    }
    let mut remainder = values.clone();
    for (k, matched) in matched.into_iter().enumerate() {
        remainder[(k, heavy)] -= matched;
        (values[(k, heavy)], values[(k, heavy + 1)]) = (0.0, 0.0);
    }
    remainder
}

/// Solves (1 + M)·F = F above for one component, piece by piece from x = 1 down.
fn undo(
    matrix: &NodeMatrix,
    block: usize,
    grid: &Grid,
    (values, component): (&mut NodeValues, usize),
) {
    let (size, mut below) = (grid.rule.len(), vec![0.0; grid.len()]);
    for nodes in (0..grid.pieces.len()).rev().map(|piece| grid.nodes_of(piece)) {
        let elements = nodes.clone().flat_map(|k| matrix.row(k, block).take(size));
        let own = DMatrix::from_row_iterator(size, size, elements) + DMatrix::identity(size, size);
        let rest =
            nodes.clone().map(|k| values[(k, component)] - row_times(matrix, block, k, &below));
        let mut solution = DVector::from_iterator(size, rest);
        if !own.lu().solve_mut(&mut solution) {
            // The next leg reports this as a divergence.
            solution.fill(f64::NAN);
        }
        below[nodes].copy_from_slice(solution.as_slice());
    }
    values.column_mut(component).copy_from_slice(&below);
}
