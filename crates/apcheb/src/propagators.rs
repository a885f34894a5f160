//! A leg of the evolution as stored matrices U, with F(Q) = U(Q)·F at the leg's beginning.

use crate::Error;
use crate::blocks::{StateColumns, block};
use crate::grid::Grid;
use crate::legs::EvolutionLeg;
use crate::matrix::{NodeMatrix, multiply_add};
use crate::stepping::Stepper;
use model::Monitor;
use std::ops::Range;

/// The columns of U that are evolved together. Each Runge-Kutta stage holds a copy of them.
const BATCH: usize = 256;

/// U at each output scale that the leg passes, and then at its end.
#[derive(Debug)]
pub(crate) struct Propagators(Vec<NodeMatrix>);

impl Propagators {
    /// Evolves a unit value at each node in turn.
    pub(crate) fn new(
        stepper: &mut Stepper,
        (grid, leg): (&Grid, &EvolutionLeg),
        blocks: usize,
        monitor: &Monitor,
    ) -> Result<Self, Error> {
        let mut matrices = vec![NodeMatrix::zeros(grid, blocks); leg.passed.len() + 1];
        for first in (0..grid.len()).step_by(BATCH) {
            let nodes = first..grid.len().min(first + BATCH);
            let [from, to] = [nodes.start, nodes.end].map(|node| node as f64 / grid.len() as f64);
            let (columns, mut state) = unit_values(grid, nodes.clone(), blocks);
            let units = vec![1.0; state.len()];
            let monitor = monitor.part(from, to);
            let passed = stepper.integrate((grid, leg), (columns, &units), &mut state, &monitor)?;
            for (matrix, state) in matrices.iter_mut().zip(passed.iter().chain([&state])) {
                store(grid, nodes.clone(), state, matrix);
            }
        }
        Ok(Self(matrices))
    }

    /// Takes `state` through the leg, and returns it at each output scale that the leg passes.
    pub(crate) fn apply(&self, columns: StateColumns, state: &mut Vec<f64>) -> Vec<Vec<f64>> {
        let product = |matrix| {
            let mut product = vec![0.0; state.len()];
            multiply_add(matrix, columns, state, &mut product);
            product
        };
        let mut products: Vec<_> = self.0.iter().map(product).collect();
        *state = products.pop().unwrap_or_default();
        products
    }
}

/// The columns of the unit matrix at some nodes, block after block. The first two blocks are gluons,
/// and the next two their singlets.
fn unit_values(grid: &Grid, nodes: Range<usize>, blocks: usize) -> (StateColumns, Vec<f64>) {
    let count = nodes.len();
    let mut state = vec![0.0; blocks * count * grid.len()];
    for block in (0..blocks).filter(|block| ![block::GQ, block::QG].contains(block)) {
        for (column, node) in nodes.clone().enumerate() {
            state[(block * count + column) * grid.len() + node] = 1.0;
        }
    }
    let valence = if blocks == block::ALL { count } else { 0 };
    (StateColumns { singlets: 2 * count, plus: count, minus: count, valence }, state)
}

/// Writes evolved [`unit_values`] into their columns of `matrix`.
fn store(grid: &Grid, nodes: Range<usize>, state: &[f64], matrix: &mut NodeMatrix) {
    let per_piece = grid.rule.len();
    for (index, column) in state.chunks_exact(grid.len()).enumerate() {
        let (block, i) = (index / nodes.len(), nodes.start + index % nodes.len());
        for (k, &value) in column[..grid.nodes_of(i / per_piece).end].iter().enumerate() {
            *matrix.element_mut(block, k, i - k / per_piece * per_piece) = value;
        }
    }
}
