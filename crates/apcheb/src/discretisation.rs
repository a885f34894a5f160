//! The evolution with one number of nodes in a piece, from the start to a list of scales.

use crate::Error;
use crate::blocks::{Columns, block};
use crate::flavours::{NodeValues, Packed};
use crate::grid::Grid;
use crate::input::Input;
use crate::kernel::{ConstantMatrices, KernelTables};
use crate::legs::EvolutionLeg;
use crate::matrix::{NodeMatrix, multiply_add};
use crate::stepping::Stepper;
use crate::task::Task;
use crate::threshold;
use model::{FlavourRange, Monitor, Order};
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
    constant: ConstantMatrices,
    legs: Vec<(EvolutionLeg, Arc<Grid>)>,
    /// The matrices that each do a whole leg, once they are tabulated.
    propagators: Vec<NodeMatrix>,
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
        mesh: Grid,
        tolerance: f64,
    ) -> Self {
        let (constant, mesh) = (tables.constant_matrices(&mesh), Arc::new(mesh));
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

            let mut packed = Packed::new(&values, leg.range.nf, self.has_valence());
            if let Some(propagator) = self.propagators.get(index) {
                let mut product = vec![0.0; packed.state.len()];
                multiply_add(
                    (1.0, std::slice::from_ref(propagator)),
                    packed.columns,
                    &packed.state,
                    &mut product,
                );
                packed.state = product;
            } else {
                let units: Vec<_> = values.iter().map(|own| stepper.units(grid, own)).collect();
                let units: Vec<_> = packed.owners().flat_map(|own| &units[own]).copied().collect();
                let columns = (packed.columns, &units[..]);
                stepper.integrate((grid, leg.range), columns, &mut packed.state, &monitor)?;
            }
            values =
                packed.unpack(grid.len(), self.task.has_real_term && !model.is_bremsstrahlung());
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

    /// Takes the values from one number of flavours to another.
    fn cross(
        &self,
        grid: &Arc<Grid>,
        values: &mut [NodeValues],
        (from, to): (u8, u8),
        remainders: &mut Vec<Snapshot>,
    ) {
        for (&nf, matching) in
            self.constant.matchings.iter().filter(|(nf, _)| (from + 1..=to).contains(nf))
        {
            values.iter_mut().for_each(|own| threshold::cross_upwards(own, nf, matching));
        }
        for nf in (to + 1..=from).rev() {
            let matching = self.constant.matchings.get(&nf);
            let cross = |own: &mut _| threshold::cross_downwards(own, nf, matching, grid);
            let values = values.iter_mut().map(cross).collect();
            remainders.push(Snapshot { grid: Arc::clone(grid), values });
        }
    }

    fn stepper(&self) -> Stepper<'_> {
        Stepper::new(&self.task, (&self.tables, &self.constant), self.tolerance)
    }

    /// Whether the sum of all q − q̄ evolves unlike its terms.
    fn has_valence(&self) -> bool {
        self.task.model.order() >= Order::Nnlo
    }

    fn blocks(&self) -> usize {
        if self.has_valence() { block::ALL } else { block::AT_NLO }
    }

    /// The size that the propagators would have as full matrices.
    pub(crate) fn table_bytes(&self) -> usize {
        let elements: usize = self.legs.iter().map(|(_, grid)| grid.len().pow(2)).sum();
        elements * self.blocks() * size_of::<f64>()
    }

    /// Finds each leg's propagator, by evolving a unit value at each node in turn.
    pub(crate) fn tabulate(&mut self, monitor: &Monitor) -> Result<(), Error> {
        for index in self.propagators.len()..self.legs.len() {
            let (leg, grid) = &self.legs[index];
            let monitor = part(monitor, index, self.legs.len());
            self.propagators.push(self.propagator(grid, leg.range, &monitor)?);
        }
        Ok(())
    }

    fn propagator(
        &self,
        grid: &Grid,
        range: FlavourRange,
        monitor: &Monitor,
    ) -> Result<NodeMatrix, Error> {
        // Each block is a group of columns. The first two are gluons, and the next two their singlets.
        let (size, blocks) = (grid.len(), self.blocks());
        let mut state = vec![0.0; blocks * size * size];
        for (block, group) in state.chunks_exact_mut(size * size).enumerate() {
            let is_diagonal = ![block::GQ, block::QG].contains(&block);
            group.iter_mut().step_by(size + 1).for_each(|value| *value = f64::from(is_diagonal));
        }
        let valence = if self.has_valence() { size } else { 0 };
        let columns = Columns { singlets: 2 * size, plus: size, minus: size, valence };
        let units = vec![1.0; state.len()];
        self.stepper().integrate((grid, range), (columns, &units), &mut state, monitor)?;
        let mut propagator = NodeMatrix::zeros(grid, blocks);
        for (index, column) in state.chunks_exact(size).enumerate() {
            let (block, i) = (index / size, index % size);
            for (k, &value) in column[..grid.nodes_of(i / grid.rule.len()).end].iter().enumerate() {
                *propagator.element_mut(block, k, i) = value;
            }
        }
        Ok(propagator)
    }
}
