//! The node matrix A_ki. A row reads only larger x, so it is block-triangular in the pieces.

use crate::chebyshev::LANES;
use crate::grid::Grid;
use multiversion::multiversion;
use nalgebra::DMatrix;
use std::ops::Range;

/// The blocks of a matrix in flavour space, named by what is made and then by its source.
/// `Q` is the singlet. `PLUS` and `MINUS` evolve q ± q̄, and are left out where they equal `QQ`.
pub(crate) mod block {
    pub(crate) const GG: usize = 0;
    pub(crate) const GQ: usize = 1;
    pub(crate) const QG: usize = 2;
    pub(crate) const QQ: usize = 3;
    pub(crate) const PLUS: usize = 4;
    pub(crate) const MINUS: usize = 5;
    pub(crate) const AT_LO: usize = 4;
    pub(crate) const ALL: usize = 6;
}

/// How many columns of node values a state holds: gluons, as many singlets, then q + q̄ and q − q̄.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Columns {
    pub(crate) singlets: usize,
    pub(crate) plus: usize,
    pub(crate) minus: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct NodeMatrix {
    /// Transposed, so that rows are contiguous: column `k·blocks + b` is row `k` of block `b`.
    transposed: DMatrix<f64>,
    blocks: usize,
    nodes_per_piece: usize,
}

impl NodeMatrix {
    pub(crate) fn zeros(grid: &Grid, blocks: usize) -> Self {
        let size = grid.len();
        let transposed = DMatrix::from_vec(size, size * blocks, vec![0.0; size * size * blocks]);
        Self { transposed, blocks, nodes_per_piece: grid.rule.len() }
    }

    /// Row `k` of each block in turn.
    #[inline(always)]
    pub(crate) fn row(&self, k: usize) -> &[f64] {
        let length = self.blocks * self.transposed.nrows();
        &self.transposed.as_slice()[k * length..][..length]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, k: usize) -> &mut [f64] {
        let length = self.blocks * self.transposed.nrows();
        &mut self.transposed.as_mut_slice()[k * length..][..length]
    }

    /// Adds `factor` times this matrix times `state` to `sum`.
    pub(crate) fn multiply_add(
        &self,
        factor: f64,
        columns: Columns,
        state: &[f64],
        sum: &mut [f64],
    ) {
        let gluons = 0..columns.singlets;
        let singlets = gluons.end..2 * gluons.end;
        let plus = singlets.end..singlets.end + columns.plus;
        let minus = plus.end..plus.end + columns.minus;
        let size = self.transposed.nrows();
        let mut add = |block, from: &Range<usize>, to: &Range<usize>| {
            let state = &state[from.start * size..from.end * size];
            multiply_block(self, block, factor, state, &mut sum[to.start * size..to.end * size]);
        };
        add(block::GG, &gluons, &gluons);
        add(block::GQ, &singlets, &gluons);
        add(block::QG, &gluons, &singlets);
        if self.blocks == block::AT_LO {
            let quarks = singlets.start..minus.end;
            add(block::QQ, &quarks, &quarks);
        } else {
            add(block::QQ, &singlets, &singlets);
            add(block::PLUS, &plus, &plus);
            add(block::MINUS, &minus, &minus);
        }
    }
}

/// nalgebra's products neither skip the empty triangle nor pick AVX2 at run time for few columns.
/// Without fused operations, every target gives the same bits.
#[multiversion(targets("x86_64+avx+avx2"))]
fn multiply_block(matrix: &NodeMatrix, block: usize, factor: f64, state: &[f64], sum: &mut [f64]) {
    let size = matrix.transposed.nrows();
    for k in (0..size).step_by(LANES) {
        let first = k - k % matrix.nodes_per_piece;
        let rows: [_; LANES] = std::array::from_fn(|row| {
            matrix.row(k + row)[block * size..][first..size].as_chunks::<LANES>().0
        });
        for (column, sum) in state.chunks_exact(size).zip(sum.chunks_exact_mut(size)) {
            let mut products = [[0.0; LANES]; LANES];
            let elements = rows[0].iter().zip(rows[1]).zip(rows[2]).zip(rows[3]);
            for ((((a, b), c), d), values) in elements.zip(column[first..].as_chunks::<LANES>().0) {
                add_product(&mut products[0], a, values);
                add_product(&mut products[1], b, values);
                add_product(&mut products[2], c, values);
                add_product(&mut products[3], d, values);
            }
            // Left to itself the compiler vectorises across the rows, with a shuffle for each load.
            for (sum, [a, b, c, d]) in sum[k..].iter_mut().zip(std::hint::black_box(products)) {
                *sum += factor * ((a + c) + (b + d));
            }
        }
    }
}

#[inline(always)]
pub(crate) fn add_product(sum: &mut [f64; LANES], left: &[f64; LANES], right: &[f64; LANES]) {
    *sum = [
        sum[0] + left[0] * right[0],
        sum[1] + left[1] * right[1],
        sum[2] + left[2] * right[2],
        sum[3] + left[3] * right[3],
    ];
}
