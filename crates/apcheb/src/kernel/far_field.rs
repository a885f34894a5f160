//! The product with A's constant matrices, in a time that grows only like the number of pieces.
//!
//! A PDF set needs a piece for nearly each of its knots, but the kernel K(y, y′) is smooth away
//! from y′ = y. Between two distant runs of pieces it is a polynomial in both variables, given by its
//! values at the Chebyshev nodes Y_i and Y′_j of the whole runs. With their bases L_i and L′_j,
//!
//! ∫ K(y, y′)·F(y′) dμ = Σ_i L_i(y) Σ_j K(Y_i, Y′_j)·m_j,   m_j = ∫ L′_j·F dμ,
//!
//! where dμ = (1−u)^(power+1) dy′. So the matrix gets rows and columns for *merged* pieces too, and a
//! product has the three steps of a fast multipole method:
//!
//! 1. the moments m_j of each merged piece follow from its two halves;
//! 2. the rows of each piece, merged or not, read their few sources;
//! 3. each merged piece hands its sums down to its halves, by interpolation.
//!
//! The grid of a smooth start has nothing to merge, and its matrix is the plain triangular one.

use super::piece_tree::PieceTree;
use super::quadrature::node_weights;
use crate::blocks::StateColumns;
use crate::chebyshev::{MOST_GROUPS, MOST_NODES};
use crate::grid::{Grid, fractions};
use crate::lanes::{LANES, Lanes, dispatch, keep_lanes};
use crate::matrix::NodeMatrix;
use crate::mesh::SmoothWidth;
use crate::strip_matrix::{Factors, StripMatrix, add_product};
use std::ops::Range;

/// A larger factor than e^this would overflow, and only multiplies sums that have underflowed.
const LARGEST_EXPONENT: f64 = 600.0;

/// A value for each node of a piece, followed by zeros.
type PieceVector = [Lanes; MOST_GROUPS];

/// A linear map from the nodes of one piece to those of another.
#[derive(Debug)]
struct Transfer {
    from: usize,
    to: usize,
    /// What a unit value at each node of `from` adds.
    images: Vec<PieceVector>,
}

#[derive(Debug)]
pub(crate) struct FarField {
    /// The grid's own pieces, then the merged ones.
    pub(super) all: Grid,
    /// For each of those: the pieces that its rows read. Each of the grid's own begins with itself.
    pub(super) sources: Vec<Vec<usize>>,
    /// The same for each strip of rows, as runs of nodes.
    read: Vec<Vec<Range<usize>>>,
    own_nodes: usize,
    /// Steps 1 and 3, each in the order in which they are done.
    upwards: Vec<Transfer>,
    downwards: Vec<Transfer>,
}

impl FarField {
    pub(super) fn new(grid: &Grid, widest: SmoothWidth) -> Self {
        let tree = PieceTree::new(&grid.pieces, widest);
        let all = Grid::new(&tree.pieces, grid.rule.len(), grid.power);
        let (mut upwards, mut downwards) = (Vec::new(), Vec::new());
        for (half, merged) in tree.halves_and_wholes() {
            // L_j of the merged piece at each node of the half.
            let basis = |node: usize| all.rule.basis(all.pieces[merged].local(all.nodes[node]));
            let shares: Vec<_> = all.nodes_of(half).map(basis).collect();
            let weights = moment_weights(&all, half, merged, half < grid.pieces.len());
            let nodes = shares.len();
            upwards.push(Transfer::new(half, merged, nodes, |i, j| weights[i] * shares[i][j]));
            // The sums are smooth only without the power of 1 − x by which they are reduced.
            let [of_half, of_merged] = [half, merged].map(|piece| ln_reductions(&all, piece));
            let ratio =
                |i: usize, j: usize| (of_merged[j] - of_half[i]).min(LARGEST_EXPONENT).exp();
            downwards.push(Transfer::new(merged, half, nodes, |j, i| shares[i][j] * ratio(i, j)));
        }
        downwards.reverse();
        let sources = tree.sources();
        let strips = |own: &Vec<_>| vec![runs_of_nodes(&all, own); all.rule.len() / LANES];
        let read = sources.iter().flat_map(strips).collect();
        Self { sources, read, all, own_nodes: grid.len(), upwards, downwards }
    }

    /// A matrix whose rows have an element for each node of their sources.
    pub(super) fn zeros(&self, blocks: usize) -> NodeMatrix {
        NodeMatrix::with_sources(self.sources.iter().map(Vec::len), self.all.rule.len(), blocks)
    }

    /// The number of elements in a block of such a matrix.
    pub(crate) fn elements(&self) -> usize {
        self.all.rule.len().pow(2) * self.sources.iter().map(Vec::len).sum::<usize>()
    }

    /// Adds (a·M₁ + a²·M₂ + …) times `state` to `sum`.
    pub(crate) fn multiply_add(
        &self,
        (a, matrices): (f64, &[StripMatrix]),
        columns: StateColumns,
        state: &[f64],
        sum: &mut [f64],
    ) {
        let factors = Factors { a, matrices, read: &self.read, columns, state };
        if self.upwards.is_empty() {
            return add_product(factors, sum);
        }
        let height = self.all.len();
        let mut values = vec![0.0; state.len() / self.own_nodes * height];
        let mut products = values.clone();
        for (column, own) in values.chunks_mut(height).zip(state.chunks(self.own_nodes)) {
            column[..own.len()].copy_from_slice(own);
        }
        transfer(&self.upwards, &self.all, &mut values);
        add_product(Factors { state: &values, ..factors }, &mut products);
        transfer(&self.downwards, &self.all, &mut products);
        for (sums, column) in sum.chunks_mut(self.own_nodes).zip(products.chunks(height)) {
            sums.iter_mut().zip(column).for_each(|(sum, product)| *sum += product);
        }
    }
}

/// ln (1−x)^power at the nodes of a piece.
fn ln_reductions(all: &Grid, piece: usize) -> Vec<f64> {
    all.nodes[all.nodes_of(piece)].iter().map(|&y| all.power * fractions(y).1.ln()).collect()
}

/// The nodes of some pieces. Those of neighbours are joined.
fn runs_of_nodes(all: &Grid, pieces: &[usize]) -> Vec<Range<usize>> {
    let runs = pieces.chunk_by(|&piece, &next| next == piece + 1);
    runs.map(|run| all.nodes_of(run[0]).start..all.nodes_of(run[run.len() - 1]).end).collect()
}

/// What each node of a half weighs in the moments of the merged piece.
fn moment_weights(all: &Grid, half: usize, merged: usize, holds_values: bool) -> [f64; MOST_NODES] {
    let (half, merged) = (all.pieces[half], all.pieces[merged]);
    // A half that is merged itself holds moments, which have their weights in them already.
    let weights = if holds_values { node_weights(all, half) } else { [1.0; MOST_NODES] };
    // Each piece measures dμ in units of its value at its own low edge.
    let unit = (all.ln_mass_above(half.low) - all.ln_mass_above(merged.low)).exp();
    weights.map(|weight| weight * unit)
}

impl Transfer {
    /// `element` takes a node of `from`, and then one of `to`.
    fn new(from: usize, to: usize, nodes: usize, element: impl Fn(usize, usize) -> f64) -> Self {
        let mut images = vec![PieceVector::default(); nodes];
        for (source, image) in images.iter_mut().enumerate() {
            for node in 0..nodes {
                image[node / LANES].0[node % LANES] = element(source, node);
            }
        }
        Self { from, to, images }
    }
}

dispatch! {
    /// Does each transfer in each column of `values`.
    fn transfer(transfers: &[Transfer], all: &Grid, values: &mut [f64]) {
        for Transfer { from, to, images } in transfers {
            for column in values.chunks_exact_mut(all.len()) {
                let mut sums = PieceVector::default();
                for (&value, image) in column[all.nodes_of(*from)].iter().zip(images) {
                    keep_lanes();
                    for (sum, &share) in sums.iter_mut().zip(image) {
                        *sum += share * value;
                    }
                }
                for (group, sum) in column[all.nodes_of(*to)].as_chunks_mut().0.iter_mut().zip(sums) {
                    *group = (Lanes(*group) + sum).0;
                }
            }
        }
    }
}
