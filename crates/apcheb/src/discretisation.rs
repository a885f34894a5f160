//! The evolution on one grid (`eq:cheb8`), from the start to a list of scales.

use crate::Error;
use crate::flavours::{self, NodeValues, Packed};
use crate::grid::{Grid, fractions};
use crate::kernel::{Kernel, Workspace};
use crate::layout::Task;
use crate::matrix::{Columns, NodeMatrix, block};
use crate::runge_kutta::{Breakdown, Integrator, Method};
use model::{FlavourRange, Model, Monitor};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{collections::BTreeMap, sync::Arc};

/// A stretch of evolution that ends at a threshold or at an output scale.
#[derive(Debug)]
struct Leg {
    range: FlavourRange,
    /// Whether it sets out from the start, and not from the end of the leg before.
    is_first: bool,
    /// The output scale at its end.
    output: Option<usize>,
    /// The matrix that does the whole leg, once it is tabulated.
    propagator: Option<NodeMatrix>,
}

#[derive(Debug)]
pub(crate) struct Discretisation {
    pub(crate) grid: Arc<Grid>,
    tolerance: f64,
    model: Model,
    reach: f64,
    kernels: BTreeMap<u8, Kernel>,
    legs: Vec<Leg>,
    stops: Vec<f64>,
    /// How often the right-hand side has been evaluated.
    stages: AtomicUsize,
}

impl Discretisation {
    pub(crate) fn new(task: &Task, grid: Grid, tolerance: f64) -> Self {
        let (model, q_from) = (&task.model, task.opening());
        let below = task.scales.partition_point(|&q| q < q_from);
        let mut legs = Vec::new();
        for outputs in [(0..below).rev().collect::<Vec<_>>(), (below..task.scales.len()).collect()]
        {
            let mut from = q_from;
            for output in outputs {
                let q = task.scales[output];
                legs.extend(model.flavours().ranges(from, q).into_iter().map(|range| Leg {
                    range,
                    is_first: range.q_from == q_from,
                    output: (range.q_to == q).then_some(output),
                    propagator: None,
                }));
                from = q;
            }
        }
        let mut kernels = BTreeMap::new();
        for nf in legs.iter().map(|leg| leg.range.nf) {
            kernels.entry(nf).or_insert_with(|| Kernel::new(task, nf, &grid));
        }
        Self {
            stops: stops(task, &grid, tolerance),
            grid: Arc::new(grid),
            tolerance,
            model: model.clone(),
            reach: task.reach,
            kernels,
            legs,
            stages: AtomicUsize::new(0),
        }
    }

    /// The values of each input at each scale, indexed by scale first.
    pub(crate) fn evolve(
        &self,
        inputs: &[NodeValues],
        monitor: &Monitor,
    ) -> Result<Vec<Vec<NodeValues>>, Error> {
        let mut outputs = vec![Vec::new(); self.legs.iter().flat_map(|leg| leg.output).count()];
        let mut current = Vec::new();
        let mut integrator = self.integrator();
        for (index, leg) in self.legs.iter().enumerate() {
            let monitor = part(monitor, index, self.legs.len());
            monitor.report(0.0)?;
            let from = if leg.is_first { inputs } else { &current };
            let mut packed = Packed::new(from, leg.range.nf);
            if let Some(propagator) = &leg.propagator {
                let mut product = vec![0.0; packed.state.len()];
                propagator.multiply_add(1.0, packed.columns, &packed.state, &mut product);
                packed.state = product;
            } else {
                let units: Vec<Vec<f64>> = from.iter().map(|input| self.units(input)).collect();
                let units: Vec<f64> =
                    packed.owners().flat_map(|input| &units[input]).copied().collect();
                self.integrate(
                    leg.range,
                    &mut integrator,
                    packed.columns,
                    &units,
                    &mut packed.state,
                    &monitor,
                )?;
            }
            current = packed.unpack(self.grid.len(), !self.model.is_bremsstrahlung());
            if let Some(output) = leg.output {
                outputs[output].clone_from(&current);
            }
        }
        Ok(outputs)
    }

    /// The matrix elements gone through so far, which measure time alike on every machine.
    pub(crate) fn work(&self) -> f64 {
        (self.stages.load(Ordering::Relaxed) * self.grid.len().pow(2)) as f64
    }

    fn integrator(&self) -> Integrator {
        let has_kinks = self.model.law().cut.is_some();
        let span: f64 =
            self.legs.iter().map(|leg| (leg.range.q_to / leg.range.q_from).ln().abs()).sum();
        // One step of either method crosses a short leg, and the lower order has half the stages.
        let is_dense = span < 2.0 * self.tolerance.powf(0.2) * self.legs.len() as f64;
        Integrator::new(
            if has_kinks || is_dense { Method::FifthOrder } else { Method::EighthOrder },
            self.tolerance,
        )
    }

    /// The size against which each node's integration error counts: that of its partons, or of
    /// what flows in from above. Beyond the reach, a node counts only by what it passes down.
    fn units(&self, input: &NodeValues) -> Vec<f64> {
        let grid = &self.grid;
        let mut units = vec![0.0; grid.len()];
        let (mut inflow, mut ln_mass_before) = (0.0, f64::NEG_INFINITY);
        for (node, &y) in grid.nodes.iter().enumerate().rev() {
            let ln_mass = grid.ln_mass_above(y);
            let own = flavours::size(|component| input[(node, component)]);
            inflow = own.max(inflow * (ln_mass_before - ln_mass).exp());
            ln_mass_before = ln_mass;
            let discount = (grid.ln_mass_above(self.reach) - ln_mass).clamp(0.0, 12.0).exp();
            units[node] = own.max(0.01 * inflow) * discount;
        }
        let least = units.iter().fold(1e-200, |most: f64, &unit| most.max(unit)) * 1e-80;
        units.into_iter().map(|unit| unit.max(least)).collect()
    }

    /// The clock is ln(t − ln Λ), in which the one-loop coupling is constant.
    fn integrate(
        &self,
        range: FlavourRange,
        integrator: &mut Integrator,
        columns: Columns,
        units: &[f64],
        state: &mut [f64],
        monitor: &Monitor,
    ) -> Result<(), Error> {
        let coupling = self.model.coupling();
        let (t_from, t_to) = (range.q_from.ln(), range.q_to.ln());
        let ln_q_over_pole = (t_from - coupling.landau_pole().ln()).min(1e3);
        let kernel = &self.kernels[&range.nf];
        let mut workspace = Workspace::default();
        let mut values = vec![0.0; state.len()];
        let inverses: Vec<f64> = units.iter().map(|unit| unit.recip()).collect();
        let mut rates = |clock: f64, state: &[f64], rates: &mut [f64]| {
            let (t, pace) =
                (t_from + ln_q_over_pole * clock.exp_m1(), ln_q_over_pole * clock.exp());
            values
                .iter_mut()
                .zip(state)
                .zip(units)
                .for_each(|((to, from), unit)| *to = from * unit);
            rates.fill(0.0);
            self.stages.fetch_add(1, Ordering::Relaxed);
            kernel.add_rates(
                &self.grid,
                (t, coupling.a(t)),
                &mut workspace,
                columns,
                &values,
                rates,
            );
            rates.iter_mut().zip(&inverses).for_each(|(rate, inverse)| *rate *= pace * inverse);
        };
        state.iter_mut().zip(units).for_each(|(value, unit)| *value /= unit);
        let mut clock = 0.0;
        for stop in self.stops.iter().copied().filter(|&t| t_from < t && t < t_to).chain([t_to]) {
            let next = ((stop - t_from) / ln_q_over_pole).ln_1p();
            let end = ((t_to - t_from) / ln_q_over_pole).ln_1p();
            let monitor = monitor.part(clock / end, next / end);
            integrator.advance(state, (clock, next), &mut rates, &monitor).map_err(|cause| {
                match cause {
                    Breakdown::Diverged => Error::Diverged { q: range.q_to },
                    Breakdown::Cancelled => Error::Cancelled,
                }
            })?;
            clock = next;
        }
        state.iter_mut().zip(units).for_each(|(value, unit)| *value *= unit);
        Ok(())
    }

    pub(crate) fn table_bytes(&self) -> usize {
        self.legs.len() * block::ALL * self.grid.len().pow(2) * size_of::<f64>()
    }

    /// Finds each leg's propagator, by evolving a unit value at each node in turn.
    pub(crate) fn tabulate(&mut self, monitor: &Monitor) -> Result<(), Error> {
        for index in 0..self.legs.len() {
            if self.legs[index].propagator.is_none() {
                let monitor = part(monitor, index, self.legs.len());
                self.legs[index].propagator =
                    Some(self.propagator(self.legs[index].range, &monitor)?);
            }
        }
        Ok(())
    }

    fn propagator(&self, range: FlavourRange, monitor: &Monitor) -> Result<NodeMatrix, Error> {
        let size = self.grid.len();
        let mut propagator = NodeMatrix::zeros(&self.grid, block::ALL);
        // For each group of columns: its block, and whether it starts as the unit matrix.
        let groups = [
            (block::GG, true),
            (block::GQ, false),
            (block::QG, false),
            (block::QQ, true),
            (block::PLUS, true),
            (block::MINUS, true),
        ];
        let mut state = vec![0.0; groups.len() * size * size];
        for (group, (_, is_unit)) in state.chunks_exact_mut(size * size).zip(groups) {
            group.iter_mut().step_by(size + 1).for_each(|value| *value = f64::from(is_unit));
        }
        let columns = Columns { singlets: 2 * size, plus: size, minus: size };
        let units = vec![1.0; state.len()];
        self.integrate(range, &mut self.integrator(), columns, &units, &mut state, monitor)?;
        for (group, (block, _)) in state.chunks_exact(size * size).zip(groups) {
            for (i, column) in group.chunks_exact(size).enumerate() {
                for (k, &value) in column.iter().enumerate() {
                    propagator.row_mut(k)[block * size + i] = value;
                }
            }
        }
        Ok(propagator)
    }
}

/// The monitor of one of `count` equal parts.
pub(crate) fn part(monitor: &Monitor, index: usize, count: usize) -> Monitor {
    monitor.part(index as f64 / count as f64, (index + 1) as f64 / count as f64)
}

/// The rising times at which a node's rate has a kink: its onset at t = ln(λ/x), and
/// when it starts to receive at t = ln(λ/(1−x)). A step across such a time loses its order
/// unnoticed, so steps end there, unless they would be so short that it does not matter.
fn stops(task: &Task, grid: &Grid, tolerance: f64) -> Vec<f64> {
    let Some(cut) = task.cut().map(|cut| cut.kappa) else { return Vec::new() };
    let mut times = Vec::new();
    for (x, one_minus_x) in grid.nodes.iter().copied().map(fractions) {
        times.extend(task.has_onset().then(|| (cut / x).ln()));
        times.extend(task.has_hard_end.then(|| (cut / one_minus_x).ln()));
    }
    times.sort_by(f64::total_cmp);
    let shortest = 10.0 * tolerance.powf(1.0 / (2.0 + grid.power.min(0.0)));
    times.dedup_by(|next, kept| *next - *kept < shortest);
    times
}
