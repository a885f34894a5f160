//! The right-hand side of the evolution at the nodes: Σ A_ki(t) F_i (`eq:cheb8`).

mod coupling_table;
mod dglap;
mod emission_law;
mod emission_terms;
mod monomial;
mod panel_kernel;
mod panels;
mod polynomial;
mod quadrature;
mod row;
mod section;
mod splitting_table;
#[cfg(test)]
mod tests;

pub(crate) use coupling_table::coupling_kinks;
pub(crate) use emission_terms::Workspace;

use crate::blocks::{Columns, block};
use crate::grid::{Grid, Piece};
use crate::matrix::{NodeMatrix, multiply_add};
use crate::task::Task;
use emission_law::EmissionLaw;
use emission_terms::{EmissionTerms, Terms};
use model::{FlavourRange, Model};
use row::MatrixRow;
use splitting_table::SplittingTable;
use std::collections::BTreeMap;

/// An emission whose ζ = ln(z/(1−z)) lies this far above the top edge counts only by its pole.
const SOFT_MARGIN: f64 = 38.0;

/// What the kernels of a task are made of, on any grid with the same lowest and top edge.
#[derive(Debug)]
pub(crate) struct KernelTables {
    model: Model,
    has_real_term: bool,
    /// The terms of each order, by the number of flavours.
    splittings: BTreeMap<u8, Vec<SplittingTable>>,
    /// By the number of flavours above the threshold.
    matchings: BTreeMap<u8, SplittingTable>,
    law: Option<EmissionLaw>,
}

/// The matrices that evolution A has on one grid. A law with a cut has none.
#[derive(Debug, Default)]
pub(crate) struct ConstantMatrices {
    /// The coefficients of a, a², …, by the number of flavours.
    splittings: BTreeMap<u8, Vec<NodeMatrix>>,
    pub(crate) matchings: BTreeMap<u8, NodeMatrix>,
}

impl KernelTables {
    pub(crate) fn new(task: &Task, pieces: &[Piece]) -> Self {
        let model = &task.model;
        let hardest = if task.cut().is_some() { -MatrixRow::VIRTUAL.end } else { 0.0 };
        let range = [hardest.min(pieces[0].low), pieces[pieces.len() - 1].low + SOFT_MARGIN];
        let [q_low, q_high] = [task.q_min(), task.q_max()];
        let orders = |nf: u8| {
            let terms = model.splitting_functions(nf).zip(block::COUNTS);
            (
                nf,
                terms
                    .map(|(p, blocks)| SplittingTable::of_splitting(&p, nf, blocks, range))
                    .collect(),
            )
        };
        let matching =
            |nf: u8| Some((nf, SplittingTable::of_matching(&model.matching(nf)?, range)));
        let flavours = model.flavours();
        Self {
            model: model.clone(),
            has_real_term: task.has_real_term,
            splittings: flavours.ranges(q_low, q_high).iter().map(|own| orders(own.nf)).collect(),
            matchings: (flavours.at(q_low).min(task.start_flavours) + 1..=flavours.at(q_high))
                .filter_map(matching)
                .collect(),
            law: EmissionLaw::new(model, task.impact, q_high),
        }
    }

    pub(crate) fn constant_matrices(&self, grid: &Grid) -> ConstantMatrices {
        if self.model.law().cut.is_some() {
            return ConstantMatrices::default();
        }
        let all: Vec<_> =
            self.splittings.values().flatten().chain(self.matchings.values()).collect();
        let mut matrices = dglap::matrices(&all, grid).into_iter();
        let orders = |(&nf, own): (_, &Vec<_>)| (nf, matrices.by_ref().take(own.len()).collect());
        let splittings = self.splittings.iter().map(orders).collect();
        ConstantMatrices {
            splittings,
            matchings: self.matchings.keys().copied().zip(matrices).collect(),
        }
    }
}

/// Σ A_ki(t) F_i for one leg of the evolution.
pub(crate) struct RightHandSide<'a> {
    tables: &'a KernelTables,
    nf: u8,
    constant: &'a [NodeMatrix],
    /// With a cut, and for what an impact parameter adds to A.
    emissions: Option<(&'a EmissionLaw, EmissionTerms<'a>)>,
    /// Runge-Kutta stages share their times, and then the matrix.
    built_at: f64,
}

impl<'a> RightHandSide<'a> {
    pub(crate) fn new(
        (tables, constant): (&'a KernelTables, &'a ConstantMatrices),
        (grid, range): (&'a Grid, FlavourRange),
        space: &'a mut Workspace,
    ) -> Self {
        let nf = range.nf;
        let emissions = tables.law.as_ref().map(|law| {
            let terms = Terms {
                has_real: tables.has_real_term,
                has_virtual: tables.model.law().cut.is_some(),
            };
            let last = law.at(nf, range.q_to.ln());
            (law, EmissionTerms::new(grid, &tables.splittings[&nf], &last, terms, space))
        });
        let constant = constant.splittings.get(&nf).map_or(&[][..], Vec::as_slice);
        Self { tables, nf, constant, emissions, built_at: f64::INFINITY }
    }

    /// Adds A(t) times `state` to `rates`.
    pub(crate) fn add_rates(&mut self, t: f64, columns: Columns, state: &[f64], rates: &mut [f64]) {
        if !self.constant.is_empty() {
            let a = self.tables.model.kernel_coupling(self.nf, t);
            multiply_add((a, self.constant), columns, state, rates);
        }
        let Some((law, terms)) = &mut self.emissions else { return };
        if (t - self.built_at).abs() > 1e-14 {
            self.built_at = t;
            terms.rebuild(&law.at(self.nf, t));
        }
        terms.add_rates(columns, state, rates);
    }
}
