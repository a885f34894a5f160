//! The integration of dF_k/dt = Σ A_ki(t) F_i (`eq:cheb8`) over one leg after another.

use crate::Error;
use crate::blocks::StateColumns;
use crate::classical_step::classical_step;
use crate::flavours::{self, NodeValues};
use crate::grid::Grid;
use crate::kernel::{ConstantMatrices, KernelTables, RightHandSide, Workspace};
use crate::kinks::{Kink, KinkKind};
use crate::legs::EvolutionLeg;
use crate::runge_kutta::{Breakdown, Integrator, RungeKutta};
use crate::task::Task;
use model::{FlavourRange, Monitor, Order};

/// A node's error counts against this share of what flows in from above, if that is more than its own.
const INFLOW_SHARE: f64 = 0.01;
/// Rebuilding a row of the matrix takes as long as multiplying by so many more nodes.
const REBUILDING_WORK: usize = 500;
/// Between two stops, a segment shorter than this times the fourth root of the tolerance is tried in one
/// classical step. Beyond LO an onset holds logarithms, and the segment must be shorter.
const CLASSICAL_AT_LO: f64 = 10.0;
const CLASSICAL_BEYOND_LO: f64 = 1.5;
/// With a lower power of 1 − x, the front sets in too sharply for that.
const SMOOTH_POWER: f64 = 2.0;
/// A step may cross kinks if it is shorter than this times the root of the tolerance.
const CROSSING_STEP: f64 = 10.0;
/// Times this close are the same.
const ROUNDING: f64 = 1e-12;

pub(crate) struct Stepper<'a> {
    task: &'a Task,
    kernels: (&'a KernelTables, Option<&'a ConstantMatrices>),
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
        kernels: (&'a KernelTables, Option<&'a ConstantMatrices>),
        tolerance: f64,
    ) -> Self {
        let is_smooth = task.cut().is_none() && !task.has_close_scales();
        let method = if is_smooth { RungeKutta::EighthOrder } else { RungeKutta::FifthOrder };
        let (kinks, integrator) = (Kink::all(task), Integrator::new(method, tolerance));
        Self { task, kernels, kinks, tolerance, integrator, space: Workspace::default(), work: 0 }
    }

    /// The size against which each node's integration error counts: that of its partons, or of
    /// what flows in from above.
    pub(crate) fn units(&self, grid: &Grid, input: &NodeValues) -> Vec<f64> {
        let mut units = vec![0.0; grid.len()];
        let (mut inflow, mut ln_mass_before) = (0.0, f64::NEG_INFINITY);
        for (node, &y) in grid.nodes.iter().enumerate().rev() {
            let ln_mass = grid.ln_mass_above(y);
            let own = flavours::size(|component| input[(node, component)]);
            inflow = own.max(inflow * (ln_mass_before - ln_mass).exp());
            ln_mass_before = ln_mass;
            units[node] = own.max(INFLOW_SHARE * inflow) * grid.discount(y, self.task.reach);
        }
        let least = units.iter().fold(1e-200, |most: f64, &unit| most.max(unit)) * 1e-80;
        units.into_iter().map(|unit| unit.max(least)).collect()
    }

    /// Takes `state` through a leg, and returns it at each output scale that the leg passes.
    /// The clock is ln(t − ln Λ), in which the one-loop coupling is constant.
    pub(crate) fn integrate(
        &mut self,
        (grid, leg): (&Grid, &EvolutionLeg),
        (columns, units): (StateColumns, &[f64]),
        state: &mut [f64],
        monitor: &Monitor,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let range = leg.range;
        if range.q_from == range.q_to {
            return Ok(Vec::new());
        }
        let (t_from, t_to, model) = (range.q_from.ln(), range.q_to.ln(), &self.task.model);
        let to_pole = (t_from + (model.mu_r() / model.coupling().landau_pole()).ln()).min(1e3);
        // The kernel's coupling may have its own pole further down.
        let is_clear = to_pole > (t_from - t_to).max(0.0);
        let to_pole = if is_clear { to_pole } else { 1.0 + (t_to - t_from).abs() };
        let clock_at = |t: f64| ((t - t_from) / to_pole).ln_1p();

        let stops = self.stops(grid, t_from, t_to);
        let longest_classical = self.longest_classical(grid, t_from, t_to);
        let work = self.stage_work(grid);
        let mut kernel = RightHandSide::new(self.kernels, (grid, range), &mut self.space);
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
            self.work += work;
            kernel.add_rates(t, columns, &values, rates);
            rates.iter_mut().zip(&inverses).for_each(|(rate, inverse)| *rate *= pace * inverse);
        };
        state.iter_mut().zip(units).for_each(|(value, unit)| *value /= unit);
        let (mut clock, end) = (0.0, clock_at(t_to));
        // A leg that passes scales has no cut, and so no stops.
        let passed: Vec<_> =
            leg.passed.iter().map(|&own| clock_at(self.task.scales[own].ln())).collect();
        let mut states = Vec::new();
        for next in stops.into_iter().map(clock_at).chain([end]) {
            let monitor = monitor.part(clock / end, next / end);
            let is_short = to_pole * (next.exp() - clock.exp()).abs() < longest_classical;
            if is_short && classical_step(state, (clock, next), &mut rates, self.tolerance) {
                clock = next;
                monitor.report(1.0)?;
                continue;
            }
            match self.integrator.advance(state, (clock, next), &passed, &mut rates, &monitor) {
                Ok(on_the_way) => (clock, states) = (next, on_the_way),
                Err(Breakdown::Diverged) => return Err(Error::Diverged { q: self.goal(range) }),
                Err(Breakdown::Cancelled) => return Err(Error::Cancelled),
            }
        }
        for state in states.iter_mut().map(Vec::as_mut_slice).chain([state]) {
            state.iter_mut().zip(units).for_each(|(value, unit)| *value *= unit);
        }
        Ok(states)
    }

    /// The work of one Runge-Kutta stage. A triangular matrix counts as its whole square.
    fn stage_work(&self, grid: &Grid) -> usize {
        match self.kernels.1 {
            Some(constant) if !self.task.rebuilds_matrix() => 2 * constant.far_field.elements(),
            _ => grid.len() * (grid.len() + REBUILDING_WORK) * self.task.model.order().loops(),
        }
    }

    /// 0 unless a kink of the virtual rate passes so many nodes in this leg that the other grid takes other steps.
    fn longest_classical(&self, grid: &Grid, t_from: f64, t_to: f64) -> f64 {
        let passes = |kink: &Kink| {
            let times = grid.nodes.iter().filter_map(|&y| kink.time_at(y));
            times.filter(|t| (t_from..t_to).contains(t)).count() >= grid.rule.len()
        };
        let mut sharp = self.kinks.iter().filter(|kink| kink.is_sharp && !kink.is_instant());
        let is_swept = sharp.any(|kink| kink.kind != KinkKind::Front && passes(kink));
        let is_lo = self.task.model.order() == Order::Lo;
        let factor = if is_lo { CLASSICAL_AT_LO } else { CLASSICAL_BEYOND_LO };
        let is_smooth = !self.task.has_hard_end || grid.power >= SMOOTH_POWER;
        if is_swept && is_smooth { factor * self.tolerance.powf(0.25) } else { 0.0 }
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
        // Each time, with the longest step that may cross it.
        let mut times = Vec::new();
        for kink in self.kinks.iter().filter(|kink| kink.is_sharp || kink.is_instant()) {
            // A rate that sets in like size·(t − t_k)^n leaves the error size·step^(n+1).
            let n = if kink.kind == KinkKind::Front { 1.0 + grid.power.min(0.0) } else { 1.0 };
            let step = CROSSING_STEP * (self.tolerance / kink.size).powf(1.0 / (n + 1.0));
            let step = if kink.is_instant() { 0.0 } else { step };
            times.extend(grid.nodes.iter().filter_map(|&y| Some((kink.time_at(y)?, step))));
        }
        times.retain(|&(t, _)| t_from + ROUNDING < t && t < t_to - ROUNDING);
        times.sort_by(|left, right| left.0.total_cmp(&right.0));
        times.dedup_by(|next, kept| next.0 - kept.0 < ROUNDING);
        let (mut stops, mut longest) = (Vec::new(), f64::INFINITY);
        for (index, &(t, step)) in times.iter().enumerate() {
            let next = times.get(index + 1).map_or(t_to, |next| next.0);
            longest = longest.min(step);
            if next - stops.last().unwrap_or(&t_from) > longest {
                stops.push(t);
                longest = f64::INFINITY;
            }
        }
        stops
    }
}
