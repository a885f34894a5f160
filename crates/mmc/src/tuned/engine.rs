//! The choice of how a population gets through the slabs.

use super::branching::Passage;
use super::cut::WithCut;
use super::dglap::Dglap;
use super::grid::Grid;
use super::slab::Slab;
use super::walk::Walk;
use crate::chain::{AnyChain, epsilon};
use crate::form_factor::PaperCut;
use crate::transverse::Transverse;
use crate::{Algorithm, Error};
use model::Problem;

#[derive(Debug)]
pub(super) enum Engine {
    Dglap(Vec<Dglap>),
    WithCut(Vec<WithCut>),
    Walk(Box<AnyChain>, Option<Transverse>),
}

impl Engine {
    pub(super) fn new(
        problem: &Problem,
        algorithm: Algorithm,
        slabs: &[Slab],
        grid: &Grid,
    ) -> Result<Self, Error> {
        let (model, transverse) = (problem.model(), Transverse::new(problem));
        Ok(match (algorithm, PaperCut::of(model)) {
            (Algorithm::Veto, _) if model.law().cut.is_none() && transverse.is_none() => {
                Self::Dglap(slabs.iter().map(|&slab| Dglap::new(model, slab)).collect())
            }
            (Algorithm::Veto, Some(cut)) => {
                let split = |&slab| WithCut::new(model, cut, slab, grid, transverse.clone());
                Self::WithCut(slabs.iter().map(split).collect())
            }
            _ => Self::Walk(
                AnyChain::new(model, algorithm, epsilon(problem.bins()))?.into(),
                transverse,
            ),
        })
    }

    /// Whether rare jumps are spawned, in SIMD lanes. Otherwise an event takes several times longer.
    pub(super) fn spawns(&self) -> bool {
        !matches!(self, Self::Walk(..))
    }

    /// Takes a population through the slab with this index.
    pub(super) fn advance(&self, index: usize, passage: Passage) {
        match self {
            Self::Dglap(splits) => passage.branch(&splits[index]),
            Self::WithCut(splits) => passage.branch(&splits[index]),
            Self::Walk(chain, transverse) => {
                let Passage { slab, grid, population, random, .. } = passage;
                Walk { chain, transverse: transverse.as_ref(), slab, end: grid.end() }
                    .advance(population, random);
            }
        }
    }
}
