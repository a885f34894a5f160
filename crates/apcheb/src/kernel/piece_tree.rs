//! Narrow pieces merged pair by pair, and which piece reads which in the `far_field` product.

use super::quadrature::{CLEARANCE, is_distant};
use crate::grid::Piece;
use crate::mesh::SmoothWidth;
use std::ops::Range;

/// The central width follows the accuracy as 1/ρ does. This product leaves some percent of the accuracy.
const RHO_TIMES_WIDTH: f64 = 7.5;

pub(super) struct PieceTree {
    /// The grid's own pieces, then the merged ones, each after its halves.
    pub(super) pieces: Vec<Piece>,
    /// For each of those: its lower and its upper half, if it is merged.
    halves: Vec<Option<[usize; 2]>>,
    /// The pieces that are part of no other, rising.
    roots: Vec<usize>,
    /// A merged piece reads only what lies at least this many of its widths above it.
    clearance: f64,
}

impl PieceTree {
    /// No merged piece is wider than a smooth function, and so the kernel, allows.
    pub(super) fn new(own: &[Piece], widest: SmoothWidth) -> Self {
        // Interpolation errs like ρ^−nodes, if a pole lies (ρ + 1/ρ − 2)/4 widths beyond the piece.
        let rho = RHO_TIMES_WIDTH / widest.central;
        let clearance = CLEARANCE.max((rho + rho.recip() - 2.0) / 4.0);
        let mut tree =
            Self { pieces: own.to_vec(), halves: vec![None; own.len()], roots: vec![], clearance };
        let mut end = own.len();
        while end > 0 {
            let high = own[end - 1].high;
            let fits = |piece: &&Piece| {
                high.is_finite() && high - piece.low <= widest.at(0.5 * (piece.low + high))
            };
            let count = own[..end].iter().rev().take_while(fits).count().max(1);
            let root = tree.merge(end - count..end);
            tree.roots.insert(0, root);
            end -= count;
        }
        tree
    }

    /// Merges a run of the grid's pieces, halved at the edge nearest to its middle, and gives its index.
    fn merge(&mut self, run: Range<usize>) -> usize {
        let whole = Piece { low: self.pieces[run.start].low, high: self.pieces[run.end - 1].high };
        let offset = |&piece: &usize| whole.local(self.pieces[piece].low).abs();
        let inner = run.start + 1..run.end;
        let Some(edge) = inner.min_by(|left, right| offset(left).total_cmp(&offset(right))) else {
            return run.start;
        };
        let halves = [self.merge(run.start..edge), self.merge(edge..run.end)];
        self.halves.push(Some(halves));
        self.pieces.push(whole);
        self.pieces.len() - 1
    }

    /// Each half with the piece that it is half of. A piece comes as a whole before it comes as a half.
    pub(super) fn halves_and_wholes(&self) -> impl Iterator<Item = (usize, usize)> {
        let wholes = self.halves.iter().enumerate();
        wholes.flat_map(|(whole, halves)| halves.iter().flatten().map(move |&half| (half, whole)))
    }

    /// What the rows of each piece read. Together with the pieces that it is part of, a piece of the
    /// grid reads itself and everything above it, once.
    pub(super) fn sources(&self) -> Vec<Vec<usize>> {
        let mut sources = vec![Vec::new(); self.pieces.len()];
        for (index, &reader) in self.roots.iter().enumerate() {
            self.roots[index..].iter().for_each(|&source| self.link(reader, source, &mut sources));
        }
        sources
    }

    /// Lets `reader` read `source`. Where the kernel is not smooth between the two, halves stand in.
    fn link(&self, reader: usize, source: usize, sources: &mut [Vec<usize>]) {
        let (rows, read) = (self.pieces[reader], self.pieces[source]);
        if read.high <= rows.low {
            return;
        }
        let width = |piece: Piece| piece.high - piece.low;
        let is_too_close = read.low - rows.high <= self.clearance * width(rows);
        let reader_halves = self.halves[reader].filter(|_| is_too_close);
        let splits_source = match reader_halves {
            Some(_) => width(read) > width(rows),
            None => !is_distant(read, rows.high),
        };
        if let Some(halves) = self.halves[source].filter(|_| splits_source) {
            halves.into_iter().for_each(|half| self.link(reader, half, sources));
        } else if let Some(halves) = reader_halves {
            halves.into_iter().for_each(|half| self.link(half, source, sources));
        } else {
            sources[reader].push(source);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_piece_reads_all_above_it_once_from_a_few_sources() {
        let edge = |index: u32| (f64::from(index) / 60.0 - 1.5).sinh() * 2.0;
        let mut own: Vec<_> = (0..200).map(|i| Piece { low: edge(i), high: edge(i + 1) }).collect();
        own.push(Piece { low: edge(200), high: f64::INFINITY });
        let widest = SmoothWidth { central: 2.0, growth_length: 2.0, reach: 1.0 };
        let tree = PieceTree::new(&own, widest);
        let sources = tree.sources();
        assert!(sources.iter().map(Vec::len).sum::<usize>() < 7 * own.len());
        let holds = |outer: Piece, inner: Piece| outer.low <= inner.low && inner.high <= outer.high;
        for (index, &rows) in own.iter().enumerate() {
            assert_eq!(sources[index][0], index);
            let readers = (0..sources.len()).filter(|&reader| holds(tree.pieces[reader], rows));
            let read: Vec<_> = readers.flat_map(|reader| &sources[reader]).collect();
            for (other, &piece) in own.iter().enumerate() {
                let times = read.iter().filter(|&&&source| holds(tree.pieces[source], piece));
                assert_eq!(times.count(), usize::from(other >= index), "{index} and {other}");
            }
        }
    }
}
