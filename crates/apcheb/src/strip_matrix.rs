//! A's constant matrices, in the layout in which their product is quickest.
//!
//! A *strip* is four rows, one in each lane. Its product with a column needs no sum across lanes,
//! and M₁ + a·M₂ + a²·M₃ is formed once for several columns.

use crate::blocks::StateColumns;
use crate::lanes::{LANES, Lanes, dispatch, keep_lanes};
use crate::matrix::NodeMatrix;
use model::Order;
use std::array::from_fn;
use std::ops::Range;

#[derive(Debug)]
pub(crate) struct StripMatrix {
    /// By strip, then block, then the node that is read.
    elements: Vec<Lanes>,
    /// Where each strip begins in `elements`, and where the last one ends.
    offsets: Vec<usize>,
    blocks: usize,
}

impl From<NodeMatrix> for StripMatrix {
    fn from(matrix: NodeMatrix) -> Self {
        let (mut elements, row_offsets, blocks) = matrix.into_parts();
        let offsets: Vec<usize> = row_offsets.into_iter().step_by(LANES).collect();
        let mut rows = Vec::new();
        for ends in offsets.windows(2) {
            let strip = &mut elements[ends[0]..ends[1]];
            let length = strip.len() / LANES;
            strip.clone_into(&mut rows);
            for (group, to) in strip.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                let tile: [Lanes; LANES] = from_fn(|row| rows[row * length + group]);
                *to = from_fn(|node| Lanes::each(|row| tile[row].0[node]));
            }
        }
        Self { elements, offsets, blocks }
    }
}

impl StripMatrix {
    /// A block that a lower order lacks equals its last one.
    #[inline(always)]
    fn strip(&self, strip: usize, block: usize) -> &[Lanes] {
        let all = &self.elements[self.offsets[strip]..self.offsets[strip + 1]];
        let length = all.len() / self.blocks;
        &all[block.min(self.blocks - 1) * length..][..length]
    }

    /// The element of row `k` for the `i`-th node that it reads.
    pub(crate) fn element(&self, block: usize, k: usize, i: usize) -> f64 {
        self.strip(k / LANES, block)[i].0[k % LANES]
    }
}

/// The factors of a product: a·M₁ + a²·M₂ + …, and a state.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a> {
    pub(crate) a: f64,
    pub(crate) matrices: &'a [StripMatrix],
    /// For each strip: the nodes that it reads.
    pub(crate) read: &'a [Vec<Range<usize>>],
    pub(crate) columns: StateColumns,
    pub(crate) state: &'a [f64],
}

dispatch! {
    /// Adds the product to `sum`. nalgebra's products neither skip the nodes that a row does not
    /// read, nor pick AVX2 at run time for few columns.
    pub(crate) fn add_product(factors: Factors, sum: &mut [f64]) {
        const { assert!(Order::COUNT == 3) };
        let sum = sum.as_chunks_mut().0;
        match factors.matrices.len() {
            1 => add_blocks::<1>(factors, sum),
            2 => add_blocks::<2>(factors, sum),
            _ => add_blocks::<3>(factors, sum),
        }
    }
}

#[inline(always)]
fn add_blocks<const ORDERS: usize>(factors: Factors, sum: &mut [[f64; LANES]]) {
    let (strips, blocks) = (factors.read.len(), factors.columns.by_block());
    for (strip, read) in factors.read.iter().enumerate() {
        for (block, (columns, added)) in blocks.iter().enumerate() {
            let mut elements = [&[][..]; ORDERS];
            for (elements, matrix) in elements.iter_mut().zip(factors.matrices) {
                *elements = matrix.strip(strip, block);
            }
            let mut column = columns.start;
            while column < columns.end {
                let products: &[Lanes] = match columns.end - column {
                    1 => &products::<ORDERS, 1>(&factors, elements, read, column),
                    2 | 3 => &products::<ORDERS, 2>(&factors, elements, read, column),
                    _ => &products::<ORDERS, 4>(&factors, elements, read, column),
                };
                for &product in products {
                    let to = &mut sum[(added + column - columns.start) * strips + strip];
                    *to = (Lanes(*to) + product * factors.a).0;
                    column += 1;
                }
            }
        }
    }
}

/// One strip of one block of M₁ + a·M₂ + …, times some columns from the `first` on.
#[inline(always)]
fn products<const ORDERS: usize, const COLUMNS: usize>(
    factors: &Factors,
    elements: [&[Lanes]; ORDERS],
    read: &[Range<usize>],
    first: usize,
) -> [Lanes; COLUMNS] {
    // Even and odd nodes have their own sums, so that the processor overlaps the additions.
    let (mut sums, mut done) = ([[Lanes::ZERO; 2]; COLUMNS], 0);
    let height = factors.read.len() * LANES;
    for nodes in read {
        let pairs = nodes.len() / 2;
        let (mut orders, mut columns) = ([&[][..]; ORDERS], [&[][..]; COLUMNS]);
        for (order, all) in orders.iter_mut().zip(elements) {
            *order = &all[done..].as_chunks::<2>().0[..pairs];
        }
        for (index, column) in columns.iter_mut().enumerate() {
            let values = &factors.state[(first + index) * height + nodes.start..];
            *column = &values.as_chunks::<2>().0[..pairs];
        }
        for pair in 0..pairs {
            keep_lanes();
            let [mut even, mut odd] = orders[ORDERS - 1][pair];
            for order in orders[..ORDERS - 1].iter().rev() {
                (even, odd) = (even * factors.a + order[pair][0], odd * factors.a + order[pair][1]);
            }
            for (sums, column) in sums.iter_mut().zip(columns) {
                sums[0] += even * column[pair][0];
                sums[1] += odd * column[pair][1];
            }
        }
        done += nodes.len();
    }
    let mut totals = [Lanes::ZERO; COLUMNS];
    for (total, [even, odd]) in totals.iter_mut().zip(sums) {
        *total = even + odd;
    }
    totals
}
