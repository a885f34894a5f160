//! Stratified starts: evenly spaced within each cell, and as many as the cell's importance asks.

use super::any_cut::NegativePart;
use super::grid::CellGrid;
use super::lattice::ShiftedLattice;
use super::particle::{Field, GLUON, Particle, QUARK};
use super::population::Population;
use super::resampling::jitter;
use crate::choice::{SignedChoice, size};
use crate::histogram::PartonLabel;
use crate::start::StartDensity;
use crate::streams::{Stream, Uniforms};
use crate::transverse::Transverse;
use model::{Parton, Problem};

/// Every cell has at least this share of the starts, in case it is empty only where it was probed.
const LEAST_SHARE: f64 = 1e-5;

#[derive(Debug, Clone)]
pub(super) struct StratifiedStarts {
    density: StartDensity,
    negative: Option<NegativePart>,
    nf: u8,
    /// Roughly ∫ Σ|x·f| dx over each cell.
    pub(super) momenta: Field,
    /// The partons that can start by themselves, outside a mixture.
    pub(super) unmixed: [bool; Parton::COUNT],
}

impl StratifiedStarts {
    pub(super) fn new(problem: &Problem, grid: &CellGrid, negative: Option<&NegativePart>) -> Self {
        const PROBES: u32 = 16;
        let density = StartDensity::new(problem.start());
        let nf = problem.start_flavours();
        let (mut momenta, mut unmixed) = (Field::default(), [false; Parton::COUNT]);
        unmixed[Parton::G.index()] = true;
        for cell in 0..grid.cells() {
            let mut sums = [0.0; 2];
            for probe in 0..PROBES {
                let fraction = (f64::from(probe) + 0.5) / f64::from(PROBES);
                let (_, partons) = density.at(grid.bounds(cell), fraction);
                sums = [sums[GLUON] + partons[0].abs(), sums[QUARK] + size(&partons[1..])];
                unmixed
                    .iter_mut()
                    .zip(mix(partons, nf))
                    .for_each(|(seen, rest)| *seen |= rest != 0.0);
            }
            momenta.iter_mut().zip(sums).for_each(|(row, sum)| row.push(sum / f64::from(PROBES)));
        }
        Self { density, negative: negative.cloned(), nf, momenta, unmixed }
    }

    /// Replaces the population by `events` starts, sorted by falling x.
    pub(super) fn fill(
        &self,
        population: &mut Population,
        grid: &CellGrid,
        importance: &Field,
        events: u64,
        transverse: Option<&Transverse>,
        random: &mut Stream,
    ) {
        let strata = || {
            [GLUON, QUARK]
                .into_iter()
                .flat_map(|class| (0..grid.cells()).map(move |cell| (class, cell)))
        };
        let wanted =
            |(class, cell): (usize, usize)| self.momenta[class][cell] * importance[class][cell];
        let least = (LEAST_SHARE * strata().map(wanted).sum::<f64>()).max(1e-200);
        let shares: Vec<f64> =
            strata().map(|stratum| wanted(stratum).max(least) * jitter(random)).collect();
        let total: f64 = shares.iter().sum();

        population.particles.iter_mut().for_each(|particles| particles.clear());
        let (mut lattice, mut position) = (ShiftedLattice::new(random), random.uniform());
        for ((class, cell), share) in strata().zip(shares) {
            let expected = events as f64 * (share / total);
            while position < expected {
                let (bounds, fraction) = (grid.bounds(cell), position / expected);
                let (odds, partons) = match &self.negative {
                    None => self.density.at(bounds, fraction),
                    Some(part) => self
                        .density
                        .at_with(bounds, fraction, |x, rest| part.start(x, rest, random)),
                };
                let (label, momentum) = if class == GLUON {
                    (PartonLabel::GLUON, partons[0])
                } else {
                    self.choose_quark(partons, lattice.point()[0])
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
                position += 1.0;
            }
            position -= expected;
        }
    }

    fn choose_quark(&self, partons: [f64; Parton::COUNT], uniform: f64) -> (PartonLabel, f64) {
        let SignedChoice { index, weight, .. } =
            SignedChoice::among(&mix(partons, self.nf), uniform);
        match Parton::from_index(index) {
            Some(quark) if !quark.is_gluon() => (quark.into(), weight),
            _ => (PartonLabel::sea(self.nf), weight),
        }
    }
}

/// Puts what all quarks have in common in the gluon's place. It goes as one mixture, which spares
/// the flavours its noise.
fn mix(mut partons: [f64; Parton::COUNT], nf: u8) -> [f64; Parton::COUNT] {
    let (sea, quarks) = partons[..=2 * usize::from(nf)].split_at_mut(1);
    let common = quarks.iter().copied().fold(f64::INFINITY, f64::min).max(0.0);
    quarks.iter_mut().for_each(|quark| *quark -= common);
    sea[0] = common * quarks.len() as f64;
    partons
}
