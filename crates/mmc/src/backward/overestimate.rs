//! The boxes of t, x and w in which the backward rate is bounded by a constant.

use super::branching::Fraction;
use super::cell::{Boxes, CellBounds};
use super::slabs::GuideSlab;
use super::table::{GuideTable, HIGHEST_LOGIT};
use model::Model;
use std::sync::OnceLock;

/// The width of a cell in ln(x/(1−x)).
const CELL_WIDTH: f64 = 0.25;
/// The widths of a box in w: right behind the cut, where α_s is steep; where the rate is flat or
/// falls like a power; and everywhere else.
const BEHIND_CUT: f64 = 0.25;
const WIDE: f64 = 1.5;
const USUAL: f64 = 0.4;
/// Below this 1 − z even a law with a cut leaves its emissions out.
const SOFTEST: f64 = 1e-9;
/// Without a cut, changes of flavour go on below ε for this many wide boxes, to 1e-4·ε.
const BOXES_BELOW_EPSILON: usize = 6;

/// The cells of every slab. Each is made when a walker first enters it.
#[derive(Debug)]
pub(super) struct CellLayout {
    cells: Vec<OnceLock<CellBounds>>,
    per_slab: usize,
    lowest_logit: f64,
    epsilon: f64,
}

impl CellLayout {
    /// Without a cut, bremsstrahlung below about 1 − z = `epsilon`·(1−x) becomes a drift.
    pub(super) fn new(table: &GuideTable, epsilon: f64) -> Self {
        let per_slab = ((HIGHEST_LOGIT - table.lowest_logit) / CELL_WIDTH) as usize + 1;
        let cells = (0..per_slab * table.slabs.len()).map(|_| OnceLock::new()).collect();
        Self { cells, per_slab, lowest_logit: table.lowest_logit, epsilon }
    }

    #[inline(always)]
    pub(super) fn cell(
        &self,
        model: &Model,
        table: &GuideTable,
        slab: &GuideSlab,
        logit: f64,
    ) -> &CellBounds {
        let index =
            (((logit - self.lowest_logit) / CELL_WIDTH) as i32 as usize).min(self.per_slab - 1);
        self.cells[slab.index * self.per_slab + index].get_or_init(|| {
            let low = self.lowest_logit + CELL_WIDTH * index as f64;
            let logits = [0.0, 0.5, 1.0].map(|part| low + part * CELL_WIDTH);
            let boxes = self.boxes(model, slab, Fraction::from_logit(low));
            CellBounds::new(model, table, slab, logits, boxes)
        })
    }

    fn boxes(&self, model: &Model, slab: &GuideSlab, Fraction { x, rest }: Fraction) -> Boxes {
        let cut = model.law().cut;
        // The least (u − x)/(1 − x). The cut asks for u − x > κ·Q^−p·u^(1−c), and u > x.
        let least = cut.map_or(self.epsilon * x, |cut| {
            let emitted =
                cut.kappa * (-cut.q_power * slab.t_high).exp() * x.powf(1.0 - cut.u_power);
            (emitted / rest).max(SOFTEST * x)
        });
        let first = if least < 1.0 { Fraction::new(least).logit() } else { HIGHEST_LOGIT };
        let (soft, drifting) = if cut.is_none() { (BOXES_BELOW_EPSILON, least) } else { (0, 0.0) };
        let mut edges: Vec<f64> =
            (0..=soft).rev().map(|boxes| first - WIDE * boxes as f64).collect();
        let mut w = first;
        while w < HIGHEST_LOGIT {
            w += if cut.is_some() && w < first + 1.0 {
                BEHIND_CUT
            } else if w < x.ln() - 4.0 || w > 4.0 {
                WIDE
            } else {
                USUAL
            };
            edges.push(w);
        }
        Boxes { edges, soft, drifting }
    }
}
