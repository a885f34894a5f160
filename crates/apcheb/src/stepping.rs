//! The integration of dF_k/dt = Σ A_ki(t) F_i (`eq:cheb8`) over one leg after another.

use crate::Error;
use crate::flavours::{self, NodeValues};
use crate::grid::Grid;
use crate::kernel::{ConstantMatrices, Kernel, Tables, Workspace};
use crate::kinks::Kink;
use crate::matrix::Columns;
use crate::runge_kutta::{Breakdown, Integrator, Method};
use crate::task::Task;
use model::{FlavourRange, Monitor};

/// A node's error counts against this share of what flows in from above, if that is more than its own.
const INFLOW_SHARE: f64 = 0.01;
/// Beyond the reach, errors are discounted by at most so many e-folds.
const MOST_DISCOUNT: f64 = 12.0;
/// Rebuilding a row of the matrix takes as long as multiplying by so many more nodes.
const REBUILDING_WORK: usize = 500;

pub(crate) struct Stepper<'a> {
    task: &'a Task,
    kernels: (&'a Tables, &'a ConstantMatrices),
    kinks: Vec<Kink>,
    tolerance: f64,
    integrator: Integrator,
    space: Workspace,
    /// The matrix elements gone through so far, which measure time alike on every machine.
    pub(crate) work: usize,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(
        task: &'a Task,
        kernels: (&'a Tables, &'a ConstantMatrices),
        tolerance: f64,
    ) -> Self {
        // One step of either method crosses a short leg, and the lower order has half the stages.
        let leg = (task.q_max() / task.q_min()).ln() / task.scales.len() as f64;
        let is_smooth = task.cut().is_none() && leg > 2.0 * tolerance.powf(0.2);
        let method = if is_smooth { Method::EighthOrder } else { Method::FifthOrder };
        let (kinks, integrator) = (Kink::all(task), Integrator::new(method, tolerance));
        Self { task, kernels, kinks, tolerance, integrator, space: Workspace::default(), work: 0 }
    }

    /// The size against which each node's integration error counts: that of its partons, or of
    /// what flows in from above. Beyond the reach, a node counts only by what it passes down.
    pub(crate) fn units(&self, grid: &Grid, input: &NodeValues) -> Vec<f64> {
        let mut units = vec![0.0; grid.len()];
        let (mut inflow, mut ln_mass_before) = (0.0, f64::NEG_INFINITY);
        let at_reach = grid.ln_mass_above(self.task.reach);
        for (node, &y) in grid.nodes.iter().enumerate().rev() {
            let ln_mass = grid.ln_mass_above(y);
            let own = flavours::size(|component| input[(node, component)]);
            inflow = own.max(inflow * (ln_mass_before - ln_mass).exp());
            ln_mass_before = ln_mass;
            let discount = (at_reach - ln_mass).clamp(0.0, MOST_DISCOUNT).exp();
            units[node] = own.max(INFLOW_SHARE * inflow) * discount;
        }
        let least = units.iter().fold(1e-200, |most: f64, &unit| most.max(unit)) * 1e-80;
        units.into_iter().map(|unit| unit.max(least)).collect()
    }

    /// Takes `state` through a leg. The clock is ln(t − ln Λ), in which the one-loop coupling is constant.
    pub(crate) fn integrate(
        &mut self,
        (grid, range): (&Grid, FlavourRange),
        (columns, units): (Columns, &[f64]),
        state: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let (t_from, t_to, model) = (range.q_from.ln(), range.q_to.ln(), &self.task.model);
        let to_pole = (t_from + (model.mu_r() / model.coupling().landau_pole()).ln()).min(1e3);
        // The kernel's coupling may have its own pole further down.
        let is_clear = to_pole > (t_from - t_to).max(0.0);
        let to_pole = if is_clear { to_pole } else { 1.0 + (t_to - t_from).abs() };
        let clock_at = |t: f64| ((t - t_from) / to_pole).ln_1p();

        let stops = self.stops(grid, t_from, t_to);
        let row_work = grid.len() + if self.task.rebuilds_matrix() { REBUILDING_WORK } else { 0 };
        let mut kernel = Kernel::new(self.kernels, (grid, range), &mut self.space);
        let mut values = vec![0.0; state.len()];
        let inverses: Vec<f64> = units.iter().map(|unit| unit.recip()).collect();
        let mut rates = |clock: f64, state: &[f64], rates: &mut [f64]| {
            let (t, pace) = (t_from + to_pole * clock.exp_m1(), to_pole * clock.exp());
            values
                .iter_mut()
                .zip(state)
                .zip(units)
                .for_each(|((to, from), unit)| *to = from * unit);
            rates.fill(0.0);
            self.work += grid.len() * row_work;
            kernel.add_rates(t, columns, &values, rates);
            rates.iter_mut().zip(&inverses).for_each(|(rate, inverse)| *rate *= pace * inverse);
        };
        state.iter_mut().zip(units).for_each(|(value, unit)| *value /= unit);
        let (mut clock, end) = (0.0, clock_at(t_to));
        for next in stops.into_iter().map(clock_at).chain([end]) {
            let monitor = monitor.part(clock / end, next / end);
            match self.integrator.advance(state, (clock, next), &mut rates, &monitor) {
                Ok(()) => clock = next,
                Err(Breakdown::Diverged) => return Err(Error::Diverged { q: self.goal(range) }),
                Err(Breakdown::Cancelled) => return Err(Error::Cancelled),
            }
        }
        state.iter_mut().zip(units).for_each(|(value, unit)| *value *= unit);
        Ok(())
    }

    /// The output scale to which a leg leads.
    fn goal(&self, range: FlavourRange) -> f64 {
        let mut scales = self.task.scales.iter().copied();
        let upwards = range.q_to > range.q_from;
        if upwards { scales.find(|&q| q >= range.q_to) } else { scales.rfind(|&q| q <= range.q_to) }
            .unwrap_or(range.q_to)
    }

    /// The rising times inside a leg at which a kink passes a node. A step across such a time loses
    /// its order unnoticed, so steps end there, unless they would be so short that it does not matter.
    fn stops(&self, grid: &Grid, t_from: f64, t_to: f64) -> Vec<f64> {
        let mut times = Vec::new();
        for kink in self.kinks.iter().filter(|kink| kink.is_sharp || kink.is_instant()) {
            times.extend(grid.nodes.iter().filter_map(|&y| kink.time_at(y)));
        }
        let shortest = 10.0 * self.tolerance.powf(1.0 / (2.0 + grid.power.min(0.0)));
        times.retain(|&t| t_from + shortest < t && t < t_to - shortest);
        times.sort_by(f64::total_cmp);
        times.dedup_by(|next, kept| *next - *kept < shortest);
        times
    }
}
