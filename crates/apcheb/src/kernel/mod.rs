//! The right-hand side of the evolution at the nodes: Σ A_ki(t) F_i (`eq:cheb8`).

mod coupling_table;
mod dglap;
mod emission_law;
mod emission_terms;
mod far_field;
mod monomial;
mod panel_kernel;
mod panels;
mod piece_tree;
mod polynomial;
mod quadrature;
mod row;
mod section;
mod splitting_table;
#[cfg(test)]
mod tests;

pub(crate) use coupling_table::coupling_kinks;
pub(crate) use emission_terms::Workspace;
pub(crate) use far_field::FarField;

use crate::blocks::{StateColumns, block};
use crate::grid::{Grid, Piece};
use crate::mesh::SmoothWidth;
use crate::strip_matrix::StripMatrix;
use crate::task::Task;
use emission_law::EmissionLaw;
use emission_terms::{EmissionTerms, Terms};
use model::splitting::{Channel, Matching};
use model::{FlavourRange, Model};
use row::MatrixRow;
use splitting_table::{SplittingTable, TableRange};
use std::collections::BTreeMap;

/// An emission whose ζ = ln(z/(1−z)) lies this far above the top edge counts only by its pole.
const SOFT_MARGIN: f64 = 38.0;
/// From this accuracy on, the error of shorter polynomials is lost in what both grids may share.
/// That does not hold on the way down, where large distributions cancel to small ones.
const FEW_TERMS_FROM: f64 = 3e-8;

/// What the kernels of a task are made of, on any grid with the same lowest and top edge.
#[derive(Debug)]
pub(crate) struct KernelTables {
    model: Model,
    has_real_term: bool,
    /// The terms of each order, by the number of flavours.
    splittings: BTreeMap<u8, Vec<SplittingTable>>,
    /// That of the lowest threshold. The others differ only by their α_s².
    matching: Option<(Matching, SplittingTable)>,
    law: Option<EmissionLaw>,
}

/// The matrices that evolution A has on one grid. A law with a cut has none.
#[derive(Debug)]
pub(crate) struct ConstantMatrices {
    pub(crate) far_field: FarField,
    /// The coefficients of a, a², …, by the number of flavours.
    splittings: BTreeMap<u8, Vec<StripMatrix>>,
    matching: Option<(Matching, StripMatrix)>,
}

impl KernelTables {
    pub(crate) fn new(task: &Task, pieces: &[Piece]) -> Self {
        let model = &task.model;
        let hardest = if task.cut().is_some() { -MatrixRow::VIRTUAL.end } else { 0.0 };
        let range = [hardest.min(pieces[0].low), pieces[pieces.len() - 1].low + SOFT_MARGIN];
        let [q_low, q_high] = [task.q_min(), task.q_max()];
        let range = TableRange {
            zetas: range,
            has_few_terms: task.cut().is_none()
                && task.accuracy >= FEW_TERMS_FROM
                && q_low >= task.q_start,
        };
        let flavours = model.flavours();
        let mut splittings = BTreeMap::new();
        for FlavourRange { nf, .. } in flavours.ranges(q_low, q_high) {
            let terms = model.splitting_functions(nf).zip(block::COUNTS);
            let tables =
                terms.map(|(p, blocks)| SplittingTable::of_splitting(&p, nf, blocks, range));
            splittings.insert(nf, tables.collect());
        }
        let mut crossed = flavours.at(q_low).min(task.start_flavours) + 1..=flavours.at(q_high);
        let matching = crossed.find_map(|nf| model.matching(nf));
        Self {
            model: model.clone(),
            has_real_term: task.has_real_term,
            splittings,
            matching: matching.map(|own| (own, SplittingTable::of_matching(&own, range))),
            law: EmissionLaw::new(model, task.impact, q_high),
        }
    }

    pub(crate) fn constant_matrices(
        &self,
        grid: &Grid,
        widest: SmoothWidth,
    ) -> Option<ConstantMatrices> {
        if self.model.law().cut.is_some() {
            return None;
        }
        let far_field = FarField::new(grid, widest);
        let all: Vec<_> = self
            .splittings
            .values()
            .flatten()
            .chain(self.matching.iter().map(|own| &own.1))
            .collect();
        let mut matrices =
            dglap::matrices(&all, &far_field, grid.pieces.len()).into_iter().map(StripMatrix::from);
        let orders = |(&nf, own): (_, &Vec<_>)| (nf, matrices.by_ref().take(own.len()).collect());
        let splittings = self.splittings.iter().map(orders).collect();
        let matching = self.matching.as_ref().map(|own| own.0).zip(matrices.next());
        Some(ConstantMatrices { far_field, splittings, matching })
    }
}

impl ConstantMatrices {
    /// The matrix of a threshold's jump, as a factor and what it multiplies.
    pub(crate) fn matrix_of(&self, matching: Matching) -> Option<(f64, &StripMatrix)> {
        let (tabulated, matrix) = self.matching.as_ref()?;
        let size = |own: &Matching| own.pole(Channel::GluonToGluon);
        Some((size(&matching) / size(tabulated), matrix))
    }
}

/// Σ A_ki(t) F_i for one leg of the evolution.
pub(crate) struct RightHandSide<'a> {
    tables: &'a KernelTables,
    nf: u8,
    constant: Option<&'a ConstantMatrices>,
    /// With a cut, and for what an impact parameter adds to A.
    emissions: Option<(&'a EmissionLaw, EmissionTerms<'a>)>,
    /// Runge-Kutta stages share their times, and then the matrix.
    built_at: f64,
}

impl<'a> RightHandSide<'a> {
    pub(crate) fn new(
        (tables, constant): (&'a KernelTables, Option<&'a ConstantMatrices>),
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
        Self { tables, nf, constant, emissions, built_at: f64::INFINITY }
    }

    /// Adds A(t) times `state` to `rates`.
    pub(crate) fn add_rates(
        &mut self,
        t: f64,
        columns: StateColumns,
        state: &[f64],
        rates: &mut [f64],
    ) {
        if let Some(constant) = self.constant {
            let a = self.tables.model.kernel_coupling(self.nf, t);
            constant.far_field.multiply_add(
                (a, &constant.splittings[&self.nf]),
                columns,
                state,
                rates,
            );
        }
        let Some((law, terms)) = &mut self.emissions else { return };
        if (t - self.built_at).abs() > 1e-14 {
            self.built_at = t;
            terms.rebuild(&law.at(self.nf, t));
        }
        terms.add_rates(columns, state, rates);
    }
}
