//! The node matrix A_ki (`eq:cheb9`). A row reads only larger x, so it is block-triangular in the
//! pieces, and is stored from its own piece on. A's constant matrices are built in this form too,
//! with the shorter rows of `kernel/far_field`, and then become a `StripMatrix`.

use crate::blocks::StateColumns;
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
        Self::with_sources((1..=grid.pieces.len()).rev(), grid.rule.len(), blocks)
    }

    /// The rows of each piece in turn read so many `sources`, of so many `nodes` each.
    pub(crate) fn with_sources(
        sources: impl Iterator<Item = usize>,
        nodes: usize,
        blocks: usize,
    ) -> Self {
        let mut matrix = Self::default();
        matrix.lay_out(sources, nodes, blocks);
        matrix
    }

    /// Keeps the memory, and whatever it holds.
    pub(crate) fn reshape(&mut self, grid: &Grid, blocks: usize) {
        self.lay_out((1..=grid.pieces.len()).rev(), grid.rule.len(), blocks);
    }

    fn lay_out(&mut self, sources: impl Iterator<Item = usize>, nodes: usize, blocks: usize) {
        let mut end = 0;
        self.offsets = vec![0];
        for count in sources.flat_map(|count| std::iter::repeat_n(count, nodes)) {
            end += blocks * count * nodes / LANES;
            self.offsets.push(end);
        }
        self.elements.resize(end, Lanes::ZERO);
        self.skipped = vec![0; self.offsets.len() / LANES];
        self.blocks = blocks;
    }

    /// Row `k` of each block in turn, from the row's own piece on.
    #[inline(always)]
    pub(crate) fn row_mut(&mut self, k: usize) -> &mut [Lanes] {
        &mut self.elements[self.offsets[k]..self.offsets[k + 1]]
    }

    /// The element of row `k` for the node `i`, counted from the first of the row's own piece.
    pub(crate) fn element_mut(&mut self, block: usize, k: usize, i: usize) -> &mut f64 {
        let blocks = self.blocks;
        let row = self.row_mut(k);
        &mut row[block * (row.len() / blocks) + i / LANES].0[i % LANES]
    }

    /// The elements, where each row begins in them, and the number of blocks.
    pub(crate) fn into_parts(self) -> (Vec<Lanes>, Vec<usize>, usize) {
        (self.elements, self.offsets, self.blocks)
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
    /// Adds `matrix` times `state` to `sum`. nalgebra's products neither skip the empty triangle nor
    /// pick AVX2 at run time for few columns.
    pub(crate) fn multiply_add(matrix: &NodeMatrix, columns: StateColumns, state: &[f64], sum: &mut [f64]) {
        let (state, sum) = (state.as_chunks::<LANES>().0, sum.as_chunks_mut::<LANES>().0);
        let (strips, blocks) = (matrix.skipped.len(), columns.by_block());
        for strip in 0..strips {
            let k = strip * LANES;
            let groups = (matrix.offsets[k + 1] - matrix.offsets[k]) / matrix.blocks;
            let length = groups - matrix.skipped[strip];
            let column = |index: usize| &state[(index + 1) * strips - length..][..length];
            for (block, (read, added)) in blocks.iter().enumerate().filter(|_| length > 0) {
                let mut add = |from: usize, product: Lanes| {
                    let to = &mut sum[(added + from - read.start) * strips + strip];
                    *to = (Lanes(*to) + product).0;
                };
                let (rows, mut from) = (matrix.strip(strip, block, groups), read.start);
                while from + 1 < read.end {
                    let [left, right] = products(rows, [column(from), column(from + 1)]);
                    add(from, left);
                    add(from + 1, right);
                    from += 2;
                }
                if from < read.end {
                    add(from, products(rows, [column(from)])[0]);
                }
            }
        }
    }
}

/// Four rows times some columns.
#[inline(always)]
fn products<const COLUMNS: usize>(
    rows: [&[Lanes]; LANES],
    columns: [&[[f64; LANES]]; COLUMNS],
) -> [Lanes; COLUMNS] {
    let mut sums = [[Lanes::ZERO; LANES]; COLUMNS];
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
    // Left to itself the compiler vectorises across the rows, with a shuffle for each load.
    let mut totals = [Lanes::ZERO; COLUMNS];
    for (total, sums) in totals.iter_mut().zip(std::hint::black_box(sums)) {
        *total = Lanes::each(|row| {
            (sums[row].0[0] + sums[row].0[1]) + (sums[row].0[2] + sums[row].0[3])
        });
    }
    totals
}
