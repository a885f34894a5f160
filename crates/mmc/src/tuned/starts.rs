//! Stratified starts: evenly spaced within each cell, and as many as the cell's importance asks.

use super::grid::Grid;
use super::lattice::Lattice;
use super::particle::{Field, GLUON, Particle, QUARK};
use super::population::Population;
use crate::chain::Uniforms;
use crate::histogram::Label;
use crate::start::{StartDensity, pick, size};
use crate::streams::Stream;
use crate::transverse::Transverse;
use model::{Parton, Problem};
use std::ops::Range;

/// Every cell has at least this share of the starts, in case it is empty only where it was probed.
const LEAST_SHARE: f64 = 1e-5;

#[derive(Debug, Clone)]
pub(super) struct StratifiedStarts {
    density: StartDensity,
    nf: u8,
    /// Roughly ∫ Σ|x·f| dx over each cell.
    pub(super) momenta: Field,
}

impl StratifiedStarts {
    pub(super) fn new(problem: &Problem, grid: &Grid) -> Self {
        const PROBES: u32 = 16;
        let density = StartDensity::new(problem.start());
        let momentum = |cell: usize, partons: Range<usize>| {
            let at = |probe| {
                density.at(grid.bounds(cell), (f64::from(probe) + 0.5) / f64::from(PROBES)).1
            };
            (0..PROBES).map(|probe| size(&at(probe)[partons.clone()])).sum::<f64>()
                / f64::from(PROBES)
        };
        let momenta = [0..1, 1..Parton::COUNT]
            .map(|partons| (0..grid.cells()).map(|cell| momentum(cell, partons.clone())).collect());
        Self { density, nf: problem.model().flavours().at(problem.start().q()), momenta }
    }

    /// Replaces the population by `events` starts, sorted by falling x.
    pub(super) fn fill(
        &self,
        population: &mut Population,
        grid: &Grid,
        importance: &Field,
        events: u64,
        transverse: Option<&Transverse>,
        random: &mut Stream,
    ) {
        let worth = |class: usize, cell: usize| self.momenta[class][cell] * importance[class][cell];
        let strata = || {
            [GLUON, QUARK]
                .into_iter()
                .flat_map(|class| (0..grid.cells()).map(move |cell| (class, cell)))
        };
        let least = (LEAST_SHARE * strata().map(|(class, cell)| worth(class, cell)).sum::<f64>())
            .max(1e-200);
        let total: f64 = strata().map(|(class, cell)| worth(class, cell).max(least)).sum();

        population.particles.iter_mut().for_each(|particles| particles.clear());
        let (mut lattice, mut tooth) = (Lattice::new(random), random.uniform());
        for (class, cell) in strata() {
            let expected = events as f64 * (worth(class, cell).max(least) / total);
            while tooth < expected {
                let (odds, partons) = self.density.at(grid.bounds(cell), tooth / expected);
                let (label, momentum) = if class == GLUON {
                    (Label::GLUON, partons[0])
                } else {
                    self.choose_quark(partons, lattice.point()[1])
                };
                if momentum != 0.0 {
                    let carried = transverse.map_or([0.0; 2], |transverse| {
                        transverse.start(random).map(|component| component as f32)
                    });
                    population.particles[class].push(Particle {
                        odds,
                        weight: momentum / expected,
                        time: 0.0,
                        carried,
                        label,
                    });
                }
                tooth += 1.0;
            }
            tooth -= expected;
        }
    }

    /// What all quarks have in common goes as one mixture, which spares the flavours its noise.
    fn choose_quark(&self, mut partons: [f64; Parton::COUNT], uniform: f64) -> (Label, f64) {
        let (sea, quarks) = partons[..=2 * usize::from(self.nf)].split_at_mut(1);
        let common = quarks.iter().copied().fold(f64::INFINITY, f64::min).max(0.0);
        quarks.iter_mut().for_each(|quark| *quark -= common);
        sea[0] = common * quarks.len() as f64;
        let total = size(&partons);
        let (index, share) = pick(&partons, uniform * total).unwrap_or((0, 0.0));
        let label = Parton::from_index(index)
            .filter(|_| index > 0)
            .map_or(Label::sea(self.nf), Label::from);
        (label, total.copysign(share))
    }
}
