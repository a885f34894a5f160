//! The right-hand side of the evolution at the nodes: Σ A_ki(t) F_i (`eq:cheb8`).

mod blocks;
mod dglap;
mod emission_law;
mod real_term;
mod row;
mod two_loop_table;
mod virtual_rate;

use crate::grid::Grid;
use crate::layout::Task;
use crate::matrix::{Columns, NodeMatrix, block};
pub(crate) use emission_law::require_supported;
use emission_law::{EmissionLaw, Moment};
use real_term::RealTerm;
use virtual_rate::VirtualRate;

/// All that is known of A_ki(t) before t is, for one number of flavours.
#[derive(Debug)]
pub(crate) struct Kernel {
    /// Without a cut: the coefficients of a, a², ….
    constant: Vec<NodeMatrix>,
    /// With a cut, and for what an impact parameter adds.
    real: Option<RealTerm>,
    virtual_rate: Option<VirtualRate>,
    has_real_term: bool,
}

/// The part of A_ki(t) that is rebuilt, kept because Runge-Kutta stages share their times.
#[derive(Default)]
pub(crate) struct Workspace(Option<(f64, NodeMatrix)>);

impl Kernel {
    pub(crate) fn new(task: &Task, nf: u8, grid: &Grid) -> Self {
        let (model, impact, q_max) = (&task.model, task.impact, task.q_max());
        let lo = model.splitting_functions(nf).next().expect("every order starts with LO");
        let cut = model.law().cut.map(|cut| cut.kappa);
        Self {
            constant: if cut.is_none() { dglap::matrices(model, nf, grid) } else { Vec::new() },
            real: EmissionLaw::new(model, impact)
                .map(|law| RealTerm::new(law, lo, nf, grid, q_max)),
            has_real_term: task.has_real_term,
            virtual_rate: cut.map(|cut| VirtualRate::new(model, &lo, cut, q_max)),
        }
    }

    /// Adds A(t) times `state` to `rates`, where α_s(Q)/π is `coupling`.
    pub(crate) fn add_rates(
        &self,
        grid: &Grid,
        (t, coupling): (f64, f64),
        workspace: &mut Workspace,
        columns: Columns,
        state: &[f64],
        rates: &mut [f64],
    ) {
        for (matrix, power) in self.constant.iter().zip(1..) {
            matrix.multiply_add(coupling.powi(power), columns, state, rates);
        }
        let Some(real) = &self.real else { return };
        let (built_at, matrix) = workspace
            .0
            .get_or_insert_with(|| (f64::INFINITY, NodeMatrix::zeros(grid, block::AT_LO)));
        if (t - *built_at).abs() > 1e-14 {
            *built_at = t;
            if self.has_real_term {
                real.fill(grid, &Moment { t, q: t.exp(), coupling }, matrix);
            } else {
                *matrix = NodeMatrix::zeros(grid, block::AT_LO);
            }
            if let Some(virtual_rate) = &self.virtual_rate {
                for (k, row) in real.rows.iter().enumerate() {
                    let [gluon, quark] = virtual_rate.at(t + real.law.ln_hardest(row), coupling);
                    matrix.row_mut(k)[block::GG * grid.len() + k] -= gluon;
                    matrix.row_mut(k)[block::QQ * grid.len() + k] -= quark;
                }
            }
        }
        matrix.multiply_add(1.0, columns, state, rates);
    }
}
