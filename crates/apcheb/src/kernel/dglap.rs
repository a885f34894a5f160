//! The constant node matrices of evolution A (`eq:kernBremsA` with ε → 0) and of its matching:
//!
//! (P ⊗ F)(x) = ∫dz (pole/(1−z)₊ + regular(z))·F(x/z) + delta·F(x).

use super::far_field::FarField;
use super::quadrature::{Quadrature, accumulate};
use super::row::{EmissionGroup, MatrixRow, hardness};
use super::splitting_table::{SplittingTable, weigh};
use crate::blocks::block;
use crate::chebyshev::MOST_GROUPS;
use crate::lanes::{LANES, Lanes, dispatch};
use crate::matrix::NodeMatrix;

/// Room for a panel's weights in every block.
type PanelWeights = [Lanes; MOST_GROUPS * block::ALL];

/// One matrix for each table. They share their quadrature points. The pieces of the `field` from
/// `first_merged` on are merged ones.
pub(super) fn matrices(
    tables: &[&SplittingTable],
    field: &FarField,
    first_merged: usize,
) -> Vec<NodeMatrix> {
    let grid = &field.all;
    let mut builder = MatrixBuilder {
        tables,
        matrices: tables.iter().map(|own| field.zeros(own.blocks)).collect(),
        rules: Quadrature::with_moments_from(grid, first_merged),
        shares: Vec::new(),
        weights: [Lanes::ZERO; _],
    };
    for k in 0..grid.len() {
        let row = MatrixRow::new(grid, k);
        for (place, &piece) in field.sources[row.piece].iter().enumerate() {
            let target = Elements { k, place, piece };
            if piece == row.piece {
                builder.own_piece(&row, target);
            } else if builder.rules.is_distant(&row, piece) {
                builder.distant_piece(&row, target);
            } else {
                builder.panels_from(hardness(grid.pieces[piece].low - row.y), &row, target);
            }
        }
    }
    builder.matrices
}

/// The elements of row `k` for a `piece`, which has this `place` among the row's sources.
#[derive(Clone, Copy)]
struct Elements {
    k: usize,
    place: usize,
    piece: usize,
}

struct MatrixBuilder<'a> {
    tables: &'a [&'a SplittingTable],
    matrices: Vec<NodeMatrix>,
    rules: Quadrature<'a>,
    shares: Vec<Lanes>,
    weights: PanelWeights,
}

impl MatrixBuilder<'_> {
    /// The integral from z = 1 to the end of the row's own piece, with the plus prescription.
    fn own_piece(&mut self, row: &MatrixRow, target: Elements) {
        let (grid, k) = (self.rules.grid, target.k);
        let soft_end = row.soft_end(grid, row.piece).min(row.end_of(grid, row.piece));
        self.rules.first_panel(row, soft_end);
        // The pole is subtracted with the same points, and the rest of it is added exactly.
        let subtracted: f64 = self.rules.emissions.iter().map(|own| own.pole_weight.sum()).sum();
        let plus = row.place(soft_end).logs[0] - subtracted;
        self.add_panel(row, target);
        self.panels_from(soft_end, row, target);
        for (table, matrix) in self.tables.iter().zip(&mut self.matrices) {
            for block in 0..table.blocks {
                *matrix.element_mut(block, k, k % grid.rule.len()) +=
                    table.poles[block] * plus + table.deltas[block];
            }
        }
    }

    /// The integral from the hardness `low` to the end of the piece.
    fn panels_from(&mut self, mut low: f64, row: &MatrixRow, target: Elements) {
        let grid = self.rules.grid;
        let end = row.end_of(grid, target.piece);
        while low < end {
            let high = row.panel_end(grid, target.piece, low, end);
            self.rules.panel(row, low, high);
            self.add_panel(row, target);
            low = high;
        }
    }

    fn distant_piece(&mut self, row: &MatrixRow, target: Elements) {
        self.rules.nodes(row, target.piece);
        self.shares.clear();
        self.add_emissions(target);
    }

    fn add_panel(&mut self, row: &MatrixRow, target: Elements) {
        self.shares.clear();
        self.rules.share(row, target.piece, &mut self.shares);
        self.add_emissions(target);
    }

    fn add_emissions(&mut self, Elements { k, place, .. }: Elements) {
        let groups = self.rules.grid.rule.len() / LANES;
        let panel = (&self.rules.emissions[..], &self.shares[..]);
        for (table, matrix) in self.tables.iter().zip(&mut self.matrices) {
            add(table, panel, (place * groups, groups), &mut self.weights, matrix.row_mut(k));
        }
    }
}

dispatch! {
    /// Adds a panel to a row. Without shares, its emissions are those from a piece's nodes.
    fn add(
        table: &SplittingTable,
        panel: (&[EmissionGroup], &[Lanes]),
        place: (usize, usize),
        weights: &mut PanelWeights,
        row: &mut [Lanes],
    ) {
        let (emissions, shares) = panel;
        let weights = &mut weights[..emissions.len() * table.blocks];
        weigh(table, emissions, weights, table.blocks);
        if shares.is_empty() {
            let length = row.len() / table.blocks;
            for group in 0..emissions.len() {
                for block in 0..table.blocks {
                    row[block * length + place.0 + group] = weights[group * table.blocks + block];
                }
            }
            return;
        }
        match table.blocks {
            block::AT_LO => accumulate::<{ block::AT_LO }>(weights.as_chunks().0, shares, place, row),
            block::AT_NLO => accumulate::<{ block::AT_NLO }>(weights.as_chunks().0, shares, place, row),
            _ => accumulate::<{ block::ALL }>(weights.as_chunks().0, shares, place, row),
        }
    }
}
