//! The coarse and the fine discretisation of one task, whose distance gives the errors.

use crate::Error;
use crate::discretisation::Discretisation;
use crate::input::Input;
use crate::kernel::KernelTables;
use crate::legs::legs;
use crate::mesh::Mesh;
use crate::series::{SharedError, SolvedSeries};
use crate::task::Task;
use model::Monitor;
use std::sync::Arc;

/// The fine grid's Runge-Kutta tolerance, as a share of the coarse one's.
const FINE_TOLERANCE: f64 = 0.3;
/// Both grids may take the same steps, and then their distance hides the Runge-Kutta error.
/// This many times the tolerance is added for it.
const SHARED_ERROR: f64 = 8.0;
/// The narrow pieces of a table make the equation stiff. The steps then go to the edge of stability,
/// and a few nodes near x = 1 take all the error that is allowed to the mean. So the fine grid gets
/// a smaller share of the tolerance, and the margin covers a smaller discount.
const STIFF_FINE_TOLERANCE: f64 = 0.05;
const STIFF_DISCOUNT: f64 = 2.0;
/// The fine grid's share in the work.
const FINE_SHARE: f64 = 0.65;

#[derive(Debug)]
pub(crate) struct GridPair {
    coarse: Discretisation,
    fine: Discretisation,
    shared_error: SharedError,
}

impl GridPair {
    pub(crate) fn new(task: &Task, mesh: &Mesh, tolerance: f64) -> Self {
        let [coarse, fine] = mesh.grids();
        let (tables, legs) = (Arc::new(KernelTables::new(task, &mesh.pieces)), legs(task, mesh));
        // Without a cut, a singular end decays faster and faster above the top edge, unseen by both.
        let e_folds = (mesh.power + 1.0) * mesh.top();
        let is_unseen = task.cut().is_none() && mesh.power < 0.0;
        let unseen = if is_unseen { (-e_folds).exp() / e_folds } else { 0.0 };
        let is_stiff = !mesh.knots.is_empty() && !task.rebuilds_matrix();
        let fine_share = if is_stiff { STIFF_FINE_TOLERANCE } else { FINE_TOLERANCE };
        Self {
            shared_error: SharedError {
                relative: SHARED_ERROR * tolerance + unseen,
                reach: task.reach,
                covered_discount: if is_stiff { STIFF_DISCOUNT } else { SHARED_ERROR },
            },
            coarse: Discretisation::new(
                task,
                &tables,
                &legs,
                (coarse, mesh.smooth_width),
                tolerance,
            ),
            fine: Discretisation::new(
                task,
                &tables,
                &legs,
                (fine, mesh.smooth_width),
                fine_share * tolerance,
            ),
        }
    }

    /// For each input, the series of every [snapshot](Discretisation::evolve); and the fine grid's work.
    pub(crate) fn evolve(
        &self,
        inputs: &[Arc<Input>],
        monitor: &Monitor,
    ) -> Result<(Vec<Vec<SolvedSeries>>, usize), Error> {
        let (fine, work) = self.fine.evolve(inputs, &monitor.part(0.0, FINE_SHARE))?;
        let (coarse, _) = self.coarse.evolve(inputs, &monitor.part(FINE_SHARE, 1.0))?;
        let mut all = vec![Vec::new(); inputs.len()];
        for (fine, coarse) in fine.into_iter().zip(coarse) {
            for ((series, values), rough) in all.iter_mut().zip(fine.values).zip(&coarse.values) {
                series.push(SolvedSeries::new(
                    (&fine.grid, values),
                    (&coarse.grid, rough),
                    self.shared_error,
                ));
            }
        }
        Ok((all, work))
    }

    pub(crate) fn table_bytes(&self) -> usize {
        self.coarse.table_bytes() + self.fine.table_bytes()
    }

    pub(crate) fn tabulate(&mut self, monitor: &Monitor) -> Result<(), Error> {
        self.fine.tabulate(&monitor.part(0.0, FINE_SHARE))?;
        self.coarse.tabulate(&monitor.part(FINE_SHARE, 1.0))
    }
}
