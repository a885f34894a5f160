//! The choice of how a population gets through the slabs.

use super::any_cut::{AnyCut, NegativePart};
use super::branching::Passage;
use super::dglap::Stage;
use super::grid::CellGrid;
use super::slab::Slab;
use super::walk::ChainWalk;
use crate::chain::{Limits, require_tame_signs};
use crate::transverse::Transverse;
use crate::{Algorithm, Error, Sampling, Settings};
use model::Problem;

/// Spawning reads a jump's 1 − z, for its recoil, from the change in x. Rounding hides that
/// change below about this −ln(1−z).
const DEEPEST_RECOIL: f64 = 30.0;

#[derive(Debug)]
pub(super) enum Engine {
    Dglap(Vec<Stage>),
    AnyCut(Vec<AnyCut>, Option<Box<NegativePart>>),
    Walk(Box<ChainWalk>),
}

impl Engine {
    pub(super) fn new(
        problem: &Problem,
        settings: &Settings,
        slabs: &[Slab],
        grid: &CellGrid,
    ) -> Result<Self, Error> {
        let (model, transverse) = (problem.model(), Transverse::new(problem));
        require_tame_signs(problem)?;
        let t_end = slabs.last().map_or(0.0, |slab| slab.t_to);
        let resolved =
            |limits: &Limits| transverse.is_none() || limits.depth(t_end, 0.0) < DEEPEST_RECOIL;
        let may_spawn =
            (settings.algorithm, settings.sampling) == (Algorithm::Veto, Sampling::Tuned);
        Ok(match (may_spawn, Limits::new(model)) {
            (true, None) if transverse.is_none() => {
                Self::Dglap(slabs.iter().map(|&slab| Stage::new(problem, slab)).collect())
            }
            (true, Some(limits)) if resolved(&limits) => {
                let negative = NegativePart::new(problem, limits, slabs);
                let splits = AnyCut::for_slabs(problem, limits, slabs, grid, negative.as_ref());
                Self::AnyCut(splits, negative.map(Box::new))
            }
            _ => Self::Walk(ChainWalk::new(problem, settings.algorithm)?.into()),
        })
    }

    /// Whether rare jumps are spawned, in SIMD lanes. Otherwise an event takes several times longer.
    pub(super) fn spawns(&self) -> bool {
        !matches!(self, Self::Walk(..))
    }

    /// The part of the kernel that is not walked, and that the starts and the tallies must apply.
    pub(super) fn negative_part(&self) -> Option<&NegativePart> {
        if let Self::AnyCut(_, negative) = self { negative.as_deref() } else { None }
    }

    /// Takes a population through the slab with this index.
    pub(super) fn advance(&self, index: usize, passage: Passage) {
        match self {
            Self::Dglap(stages) => match &stages[index] {
                Stage::Evolution(split) => passage.branch(&**split),
                Stage::Threshold(split) => passage.branch(split),
            },
            Self::AnyCut(splits, _) => passage.branch(&splits[index]),
            Self::Walk(walk) => walk.advance(passage.slab, passage.population, passage.random),
        }
    }
}
