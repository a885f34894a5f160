//! The evolution with one number of nodes in a piece, from the start to a list of scales.

use crate::Error;
use crate::blocks::block;
use crate::flavours::{NodeValues, Packing};
use crate::grid::Grid;
use crate::input::Input;
use crate::kernel::{ConstantMatrices, KernelTables};
use crate::legs::EvolutionLeg;
use crate::mesh::SmoothWidth;
use crate::propagators::Propagators;
use crate::stepping::Stepper;
use crate::task::Task;
use crate::threshold::{self, ThresholdJump};
use model::{Monitor, Order};
use std::sync::Arc;

/// The values of each input on one grid.
#[derive(Debug, Clone)]
pub(crate) struct Snapshot {
    pub(crate) grid: Arc<Grid>,
    pub(crate) values: Vec<NodeValues>,
}

#[derive(Debug)]
pub(crate) struct Discretisation {
    task: Task,
    tolerance: f64,
    tables: Arc<KernelTables>,
    constant: Option<ConstantMatrices>,
    legs: Vec<(EvolutionLeg, Arc<Grid>)>,
    /// The propagators of each leg, once they are tabulated.
    propagators: Vec<Propagators>,
}

/// The monitor of one of `count` equal parts.
pub(crate) fn part(monitor: &Monitor, index: usize, count: usize) -> Monitor {
    monitor.part(index as f64 / count as f64, (index + 1) as f64 / count as f64)
}

impl Discretisation {
    /// `mesh` is the grid of the mesh's own pieces.
    pub(crate) fn new(
        task: &Task,
        tables: &Arc<KernelTables>,
        legs: &[EvolutionLeg],
        (mesh, widest): (Grid, SmoothWidth),
        tolerance: f64,
    ) -> Self {
        let (constant, mesh) = (tables.constant_matrices(&mesh, widest), Arc::new(mesh));
        let grid = |leg: &EvolutionLeg| {
            if leg.pieces == mesh.pieces {
                Arc::clone(&mesh)
            } else {
                Arc::new(Grid::new(&leg.pieces, mesh.rule.len(), mesh.power))
            }
        };
        let legs = legs.iter().map(|leg| (leg.clone(), grid(leg))).collect();
        let (task, tables) = (task.clone(), Arc::clone(tables));
        Self { task, tolerance, tables, constant, legs, propagators: Vec::new() }
    }

    /// A snapshot at each output scale, then one with the [remainder](threshold::cross_downwards) of
    /// each threshold on the way down. It also returns the [work](Stepper::work).
    pub(crate) fn evolve(
        &self,
        inputs: &[Arc<Input>],
        monitor: &Monitor,
    ) -> Result<(Vec<Snapshot>, usize), Error> {
        let (model, mut stepper) = (&self.task.model, self.stepper());
        let (mut outputs, mut remainders) = (Vec::new(), Vec::new());
        let (mut values, mut nf) = (Vec::new(), 0);
        for (index, (leg, grid)) in self.legs.iter().enumerate() {
            let monitor = part(monitor, index, self.legs.len());
            monitor.report(0.0)?;
            if leg.is_first {
                nf = self.task.start_flavours;
                values = inputs.iter().map(|input| input.on(grid, nf)).collect::<Result<_, _>>()?;
            } else {
                let before = &self.legs[index - 1].1;
                values.iter_mut().for_each(|own| grid.take_over(before, own));
            }
            self.cross(grid, &mut values, (nf, leg.range.nf), &mut remainders);

            let passed = self.advance(index, &mut stepper, &mut values, &monitor)?;
            for (&output, values) in leg.passed.iter().zip(passed) {
                outputs.push((output, Snapshot { grid: Arc::clone(grid), values }));
            }
            nf = leg.range.nf;

            if let Some(output) = leg.output {
                // A value on a threshold is that of the upper side.
                nf = model.flavours().at(leg.range.q_to);
                self.cross(grid, &mut values, (leg.range.nf, nf), &mut remainders);
                outputs.push((output, Snapshot { grid: Arc::clone(grid), values: values.clone() }));
            }
        }
        outputs.sort_by_key(|&(output, _)| output);
        Ok((outputs.into_iter().map(|own| own.1).chain(remainders).collect(), stepper.work))
    }

    /// Takes the values through a leg, and returns them at each output scale that it passes.
    fn advance(
        &self,
        index: usize,
        stepper: &mut Stepper,
        values: &mut Vec<NodeValues>,
        monitor: &Monitor,
    ) -> Result<Vec<Vec<NodeValues>>, Error> {
        let (leg, grid) = &self.legs[index];
        let (packing, mut state) = Packing::new(values, leg.range.nf, self.has_valence());
        let passed = if let Some(propagators) = self.propagators.get(index) {
            propagators.apply(packing.columns, &mut state)
        } else {
            let units: Vec<_> = values.iter().map(|own| stepper.units(grid, own)).collect();
            let units: Vec<_> = packing.owners().flat_map(|own| &units[own]).copied().collect();
            stepper.integrate((grid, leg), (packing.columns, &units), &mut state, monitor)?
        };
        let radiates_sea = self.task.has_real_term && !self.task.model.is_bremsstrahlung();
        *values = packing.unpack(&state, grid.len(), radiates_sea);
        Ok(passed.into_iter().map(|own| packing.unpack(&own, grid.len(), radiates_sea)).collect())
    }

    /// Takes the values from one number of flavours to another.
    fn cross(
        &self,
        grid: &Arc<Grid>,
        values: &mut [NodeValues],
        (from, to): (u8, u8),
        remainders: &mut Vec<Snapshot>,
    ) {
        let jump = |nf: u8| {
            let constant = self.constant.as_ref()?;
            let (factor, matrix) = constant.matrix_of(self.task.model.matching(nf)?)?;
            Some(ThresholdJump { factor, matrix, far_field: &constant.far_field, grid })
        };
        for nf in from + 1..=to {
            if let Some(jump) = jump(nf) {
                values.iter_mut().for_each(|own| threshold::cross_upwards(own, nf, jump));
            }
        }
        for nf in (to + 1..=from).rev() {
            let cross = |own: &mut _| threshold::cross_downwards(own, nf, jump(nf));
            let values = values.iter_mut().map(cross).collect();
            remainders.push(Snapshot { grid: Arc::clone(grid), values });
        }
    }

    fn stepper(&self) -> Stepper<'_> {
        Stepper::new(&self.task, (&self.tables, self.constant.as_ref()), self.tolerance)
    }

    /// Whether the sum of all q − q̄ evolves unlike its terms.
    fn has_valence(&self) -> bool {
        self.task.model.order() >= Order::Nnlo
    }

    fn blocks(&self) -> usize {
        if self.has_valence() { block::ALL } else { block::AT_NLO }
    }

    /// The size of the propagators, which are triangular.
    pub(crate) fn table_bytes(&self) -> usize {
        let elements = |(leg, grid): &(EvolutionLeg, Arc<Grid>)| {
            (leg.passed.len() + 1) * grid.len() * (grid.len() + grid.rule.len()) / 2
        };
        self.legs.iter().map(elements).sum::<usize>() * self.blocks() * size_of::<f64>()
    }

    pub(crate) fn tabulate(&mut self, monitor: &Monitor) -> Result<(), Error> {
        for index in self.propagators.len()..self.legs.len() {
            let ((leg, grid), monitor) = (&self.legs[index], part(monitor, index, self.legs.len()));
            let own = Propagators::new(&mut self.stepper(), (grid, leg), self.blocks(), &monitor)?;
            self.propagators.push(own);
        }
        Ok(())
    }
}
