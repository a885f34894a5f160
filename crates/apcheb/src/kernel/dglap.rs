//! The constant node matrices of evolution A (`eq:kernBremsA` with ε → 0) and of its matching:
//!
//! (P ⊗ F)(x) = ∫dz (pole/(1−z)₊ + regular(z))·F(x/z) + delta·F(x).

use super::quadrature::{Quadrature, accumulate};
use super::row::{EmissionGroup, MatrixRow};
use super::splitting_table::{SplittingTable, weigh};
use crate::blocks::block;
use crate::chebyshev::MOST_GROUPS;
use crate::grid::Grid;
use crate::lanes::{LANES, Lanes, dispatch};
use crate::matrix::NodeMatrix;

/// Room for a panel's weights in every block.
type PanelWeights = [Lanes; MOST_GROUPS * block::ALL];

/// One matrix for each table. They share their quadrature points.
pub(super) fn matrices(tables: &[&SplittingTable], grid: &Grid) -> Vec<NodeMatrix> {
    let mut matrices: Vec<_> =
        tables.iter().map(|own| NodeMatrix::zeros(grid, own.blocks)).collect();
    let (mut rules, mut shares) = (Quadrature::new(grid), Vec::new());
    let (mut weights, groups) = ([Lanes::ZERO; _], grid.rule.len() / LANES);
    for k in 0..grid.len() {
        let row = MatrixRow::new(grid, k);
        let mut add = |rules: &mut Quadrature, piece: usize, is_distant: bool| {
            shares.clear();
            if !is_distant {
                rules.share(&row, piece, &mut shares);
            }
            let place = ((piece - row.piece) * groups, groups);
            for (table, matrix) in tables.iter().zip(&mut matrices) {
                add(table, (&rules.emissions, &shares), place, &mut weights, matrix.row_mut(k));
            }
        };
        let mut low = row.soft_end(grid, row.piece).min(row.end_of(grid, row.piece));
        rules.first_panel(&row, low);
        // The plus prescription: subtract the pole with the same points, and add the rest exactly.
        let subtracted: f64 = rules.emissions.iter().map(|own| own.pole_weight.sum()).sum();
        let plus = row.place(low).logs[0] - subtracted;
        add(&mut rules, row.piece, false);

        for piece in row.piece..grid.pieces.len() {
            let end = row.end_of(grid, piece);
            if rules.is_distant(&row, piece) {
                rules.nodes(&row, piece);
                add(&mut rules, piece, true);
                low = end;
            }
            while low < end {
                let high = row.panel_end(grid, piece, low, end);
                rules.panel(&row, low, high);
                add(&mut rules, piece, false);
                low = high;
            }
        }
        for (table, matrix) in tables.iter().zip(&mut matrices) {
            for block in 0..table.blocks {
                *matrix.element_mut(block, k, k) += table.poles[block] * plus + table.deltas[block];
            }
        }
    }
    matrices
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
