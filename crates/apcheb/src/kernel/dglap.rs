//! The constant node matrices of evolution A, one for each power of the coupling.

use super::blocks::{arrange, real};
use super::row::{Emission, Points, Row};
use super::two_loop_table::TwoLoopTable;
use crate::grid::Grid;
use crate::matrix::NodeMatrix;
use model::{Model, splitting::SplittingFunctions};
use multiversion::multiversion;

/// The matrix is built once, so its quadrature can be generous.
const EXTRA_POINTS: usize = 4;
/// The share of a row's first stretch that goes to the panel with the end-point logarithms.
const INNERMOST: f64 = 0.08;

pub(super) fn matrices(model: &Model, nf: u8, grid: &Grid) -> Vec<NodeMatrix> {
    let matrix = |(order, splitting)| match order {
        0 => matrix(&splitting, nf, grid, |emission| real(&splitting, nf, emission)),
        _ => {
            let mut table = TwoLoopTable::new(&splitting, nf, &grid.rule);
            matrix(
                &splitting,
                nf,
                grid,
                #[inline(always)]
                |emission| table.real(emission),
            )
        }
    };
    model.splitting_functions(nf).enumerate().map(matrix).collect()
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn matrix<const BLOCKS: usize, K: FnMut(&Emission) -> [f64; BLOCKS]>(
    splitting: &SplittingFunctions,
    nf: u8,
    grid: &Grid,
    mut kernel: K,
) -> NodeMatrix {
    let poles = arrange(nf, |channel| splitting.pole(channel));
    let deltas = arrange(nf, |channel| splitting.delta(channel));
    let mut matrix = NodeMatrix::zeros(grid, BLOCKS);
    let mut points = Points::new();
    for (k, row) in Row::all(grid, EXTRA_POINTS).enumerate() {
        let elements = matrix.row_mut(k);
        let own = row.span(grid, row.piece).1;
        let innermost = INNERMOST * own.min(row.longest_panel(grid, row.piece, 0.0));
        row.first_panel(grid, innermost, &mut points);
        row.integrate(grid, row.piece, &mut points, &mut kernel, elements);

        // The plus prescription: subtract the pole with the same points, and add the rest exactly.
        let subtracted: f64 = points.emissions().iter().map(|at| at.dz / at.one_minus_z).sum();
        let plus = row.emission(innermost, 0.0).one_minus_z.ln() - subtracted;
        for block in 0..BLOCKS {
            elements[block * grid.len() + k] += poles[block] * plus + deltas[block];
        }

        let mut low = innermost;
        for piece in row.piece..grid.pieces.len() {
            let end = row.span(grid, piece).1;
            while low < end {
                let high = row.panel_end(grid, piece, low, end);
                row.panel(low, high, &mut points);
                row.integrate(grid, piece, &mut points, &mut kernel, elements);
                low = high;
            }
        }
    }
    matrix
}
