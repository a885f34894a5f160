//! The node matrix A_ki (`eq:cheb9`). A row reads only larger x, so it is block-triangular in the
//! pieces, and is stored from its own piece on.

use crate::blocks::Columns;
use crate::grid::Grid;
use crate::lanes::{LANES, Lanes, dispatch};

#[derive(Debug, Clone, Default)]
pub(crate) struct NodeMatrix {
    elements: Vec<Lanes>,
    /// Where each row begins in `elements`, and where the last one ends.
    offsets: Vec<usize>,
    blocks: usize,
    /// For each strip of `LANES` rows: how many groups at the head of its blocks count as 0.
    pub(crate) skipped: Vec<usize>,
}

impl NodeMatrix {
    pub(crate) fn zeros(grid: &Grid, blocks: usize) -> Self {
        let mut matrix = Self::default();
        matrix.reshape(grid, blocks);
        matrix
    }

    /// Keeps the memory, and whatever it holds.
    pub(crate) fn reshape(&mut self, grid: &Grid, blocks: usize) {
        let nodes = grid.rule.len();
        let ends = (0..grid.len()).scan(0, |end, k| {
            *end += blocks * (grid.len() - k / nodes * nodes) / LANES;
            Some(*end)
        });
        self.offsets = [0].into_iter().chain(ends).collect();
        self.elements.resize(self.offsets[grid.len()], Lanes::ZERO);
        self.skipped = vec![0; grid.len() / LANES];
        self.blocks = blocks;
    }

    /// Row `k` of each block in turn, from the row's own piece on.
    #[inline(always)]
    pub(crate) fn row_mut(&mut self, k: usize) -> &mut [Lanes] {
        &mut self.elements[self.offsets[k]..self.offsets[k + 1]]
    }

    /// Row `k` of one block, from the row's own piece on.
    pub(crate) fn row(&self, k: usize, block: usize) -> impl DoubleEndedIterator<Item = f64> {
        let length = (self.offsets[k + 1] - self.offsets[k]) / self.blocks;
        self.elements[self.offsets[k] + block * length..][..length].iter().flat_map(|group| group.0)
    }

    /// The element (k, i), for a node i that is not below the piece of k.
    pub(crate) fn element_mut(&mut self, block: usize, k: usize, i: usize) -> &mut f64 {
        let (size, blocks) = (self.offsets.len() - 1, self.blocks);
        let row = self.row_mut(k);
        let block_end = (block + 1) * (row.len() / blocks);
        &mut row[block_end - (size / LANES - i / LANES)].0[i % LANES]
    }

    /// The rows of a strip in one block, without the groups that are skipped.
    #[inline(always)]
    fn strip(&self, strip: usize, block: usize, groups: usize) -> [&[Lanes]; LANES] {
        let (block, skipped) = (block.min(self.blocks - 1), self.skipped[strip]);
        let rows = &self.elements[self.offsets[strip * LANES] + block * groups..];
        let row = |row: usize| &rows[row * self.blocks * groups..][skipped..groups];
        [row(0), row(1), row(2), row(3)]
    }
}

dispatch! {
    /// Adds (a·M₁ + a²·M₂ + …) times `state` to `sum`. nalgebra's products neither skip the empty
    /// triangle nor pick AVX2 at run time for few columns.
    pub(crate) fn multiply_add(
        series: (f64, &[NodeMatrix]),
        columns: Columns,
        state: &[f64],
        sum: &mut [f64],
    ) {
        let Some(first) = series.1.first() else { return };
        let (state, sum) = (state.as_chunks::<LANES>().0, sum.as_chunks_mut::<LANES>().0);
        let (strips, blocks) = (first.skipped.len(), columns.by_block());
        for strip in 0..strips {
            let k = strip * LANES;
            let groups = (first.offsets[k + 1] - first.offsets[k]) / first.blocks;
            let length = groups - first.skipped[strip];
            let column = |index: usize| &state[(index + 1) * strips - length..][..length];
            for (block, (read, added)) in blocks.iter().enumerate().filter(|_| length > 0) {
                let mut add = |from: usize, product: Lanes| {
                    let to = &mut sum[(added + from - read.start) * strips + strip];
                    *to = (Lanes(*to) + product).0;
                };
                let (place, mut from) = ((strip, block, groups), read.start);
                while from + 1 < read.end {
                    let [left, right] = products(series, place, [column(from), column(from + 1)]);
                    add(from, left);
                    add(from + 1, right);
                    from += 2;
                }
                if from < read.end {
                    add(from, products(series, place, [column(from)])[0]);
                }
            }
        }
    }
}

/// A strip of one block times some columns, by Horner's rule in a.
#[inline(always)]
fn products<const COLUMNS: usize>(
    (a, matrices): (f64, &[NodeMatrix]),
    (strip, block, groups): (usize, usize, usize),
    columns: [&[[f64; LANES]]; COLUMNS],
) -> [Lanes; COLUMNS] {
    let mut sums = [[Lanes::ZERO; LANES]; COLUMNS];
    for matrix in matrices.iter().rev() {
        let rows = matrix.strip(strip, block, groups);
        let elements = rows[0].iter().zip(rows[1]).zip(rows[2]).zip(rows[3]);
        let values = columns[0].iter().zip(columns[COLUMNS - 1]);
        for ((((&first, &second), &third), &fourth), values) in elements.zip(values) {
            for (sums, &values) in sums.iter_mut().zip([values.0, values.1]) {
                sums[0] += first * Lanes(values);
                sums[1] += second * Lanes(values);
                sums[2] += third * Lanes(values);
                sums[3] += fourth * Lanes(values);
            }
        }
        for sums in &mut sums {
            *sums = [sums[0] * a, sums[1] * a, sums[2] * a, sums[3] * a];
        }
    }
    // Left to itself the compiler vectorises across the rows, with a shuffle for each load.
    let mut totals = [Lanes::ZERO; COLUMNS];
    for (total, sums) in totals.iter_mut().zip(std::hint::black_box(sums)) {
        *total = Lanes::each(|row| {
            (sums[row].0[0] + sums[row].0[1]) + (sums[row].0[2] + sums[row].0[3])
        });
    }
    totals
}
