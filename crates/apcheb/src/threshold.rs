//! The jump at a heavy quark's mass: F above = F below + M ⊗ F below, with M = 0 up to NLO.
//!
//! With Σ the singlet of the light quarks, and h = q + q̄ of the heavy one:
//!
//! q ± q̄ += M_ns ⊗ (q ± q̄),   g += M_gg ⊗ g + M_gq ⊗ Σ,   h = M_hg ⊗ g + M_hq ⊗ Σ.

use crate::blocks::{StateColumns, block};
use crate::flavours::{self, NodeValues, column, plus_of};
use crate::grid::Grid;
use crate::kernel::FarField;
use crate::strip_matrix::StripMatrix;
use nalgebra::{DMatrix, DVector};

/// M on one grid, as a factor times a matrix.
#[derive(Clone, Copy)]
pub(crate) struct ThresholdJump<'a> {
    pub(crate) factor: f64,
    pub(crate) matrix: &'a StripMatrix,
    pub(crate) far_field: &'a FarField,
    pub(crate) grid: &'a Grid,
}

impl ThresholdJump<'_> {
    /// What the gluon and the singlet gain.
    fn of_sums(self, gluon: &[f64], singlet: &[f64]) -> [Vec<f64>; 2] {
        let mut gains =
            self.times(StateColumns { singlets: 1, ..NO_COLUMNS }, &[gluon, singlet].concat());
        let of_singlet = gains.split_off(gluon.len());
        [gains, of_singlet]
    }

    /// M_ns ⊗ F.
    fn of_non_singlet(self, values: &[f64]) -> Vec<f64> {
        self.times(StateColumns { plus: 1, ..NO_COLUMNS }, values)
    }

    fn times(self, columns: StateColumns, state: &[f64]) -> Vec<f64> {
        let (matrix, mut product) = (std::slice::from_ref(self.matrix), vec![0.0; state.len()]);
        self.far_field.multiply_add((self.factor, matrix), columns, state, &mut product);
        product
    }

    /// The F for which F + gain(F) is `above`. The gain of a piece from itself is that of one `block`
    /// of M, and the rest comes from larger x. So it goes piece by piece from x = 1 down.
    fn undo(self, above: &[f64], block: usize, gain: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let (size, mut below) = (self.grid.rule.len(), vec![0.0; above.len()]);
        for nodes in (0..self.grid.pieces.len()).rev().map(|piece| self.grid.nodes_of(piece)) {
            let own = DMatrix::from_fn(size, size, |k, i| {
                self.factor * self.matrix.element(block, nodes.start + k, i)
            });
            let inflow = gain(&below);
            let mut solution =
                DVector::from_iterator(size, nodes.clone().map(|k| above[k] - inflow[k]));
            if !(own + DMatrix::identity(size, size)).lu().solve_mut(&mut solution) {
                // The next leg reports this as a divergence.
                solution.fill(f64::NAN);
            }
            below[nodes].copy_from_slice(solution.as_slice());
        }
        below
    }
}

const NO_COLUMNS: StateColumns = StateColumns { singlets: 0, plus: 0, minus: 0, valence: 0 };

/// `nf` is the number of flavours above the threshold.
pub(crate) fn cross_upwards(values: &mut NodeValues, nf: u8, jump: ThresholdJump) {
    let singlet = flavours::sum(values, nf - 1, 0);
    let [of_gluon, of_singlet] = jump.of_sums(column(values, 0), &singlet);
    let of_light_quarks = jump.of_non_singlet(&singlet);
    for k in 0..values.nrows() {
        values[(k, 0)] += of_gluon[k];
        values[(k, plus_of(nf))] = of_singlet[k] - of_light_quarks[k];
    }
    for light in 1..plus_of(nf) {
        for (k, gain) in jump.of_non_singlet(column(values, light)).into_iter().enumerate() {
            values[(k, light)] += gain;
        }
    }
}

/// Undoes [`cross_upwards`] for the light partons, and drops the heavy quark. It returns them with
/// its *remainder*: what it had beyond its share from the matching.
pub(crate) fn cross_downwards(
    values: &mut NodeValues,
    nf: u8,
    jump: Option<ThresholdJump>,
) -> NodeValues {
    let heavy = plus_of(nf);
    let mut matched = vec![0.0; values.nrows()];
    if let Some(jump) = jump {
        for light in 1..heavy {
            let below =
                jump.undo(column(values, light), block::PLUS, |own| jump.of_non_singlet(own));
            values.column_mut(light).copy_from_slice(&below);
        }
        let singlet = flavours::sum(values, nf - 1, 0);
        let gluon = jump.undo(column(values, 0), block::GG, |gluon| {
            let [gain, _] = jump.of_sums(gluon, &singlet);
            gain
        });
        values.column_mut(0).copy_from_slice(&gluon);
        let mut above = values.clone();
        cross_upwards(&mut above, nf, jump);
        matched.copy_from_slice(column(&above, heavy));
    }
    let mut remainder = values.clone();
    for (k, matched) in matched.into_iter().enumerate() {
        remainder[(k, heavy)] -= matched;
        (values[(k, heavy)], values[(k, heavy + 1)]) = (0.0, 0.0);
    }
    remainder
}
