//! Takes a population through a slab with any [`Chain`], one particle at a time and without spawning.

use super::lattice::ShiftedLattice;
use super::particle::Particle;
use super::pile::Pile;
use super::population::Population;
use super::slab::Slab;
use crate::chain::{AnyChain, Chain, Threshold, Walker, epsilon};
use crate::start::odds;
use crate::streams::{Stream, Uniforms};
use crate::transverse::Transverse;
use crate::{Algorithm, Error};
use model::Problem;

/// A particle's lattice point, followed by as many pseudo-random numbers as it needs.
struct LatticeFirst<'a> {
    point: std::array::IntoIter<f64, 4>,
    random: &'a mut Stream,
}

impl Uniforms for LatticeFirst<'_> {
    #[inline]
    fn uniform(&mut self) -> f64 {
        self.point.next().unwrap_or_else(|| self.random.uniform())
    }
}

#[derive(Debug)]
pub(super) struct ChainWalk {
    chain: AnyChain,
    /// By the number of flavours above them.
    thresholds: [Option<Threshold>; 7],
    transverse: Option<Transverse>,
    x_min: f64,
}

impl ChainWalk {
    pub(super) fn new(problem: &Problem, algorithm: Algorithm) -> Result<Self, Error> {
        let threshold = |nf| Threshold::new(problem.model(), nf as u8, epsilon(problem.bins()));
        Ok(Self {
            chain: AnyChain::for_tallies(problem, algorithm)?,
            thresholds: std::array::from_fn(threshold),
            transverse: Transverse::new(problem),
            x_min: problem.bins().x_min(),
        })
    }

    pub(super) fn advance(&self, slab: Slab, population: &mut Population, random: &mut Stream) {
        let mut arrived: [Pile<Particle>; 2] = Default::default();
        for particles in &population.particles {
            let mut lattice = ShiftedLattice::new(random);
            for particle in particles.iter() {
                if let Some(moved) = self.walk(slab, particle, lattice.point(), random) {
                    arrived[moved.class()].push(moved);
                }
            }
        }
        population.particles = arrived;
    }

    /// `None` once it is below x_min.
    fn walk(
        &self,
        slab: Slab,
        particle: &Particle,
        point: [f64; 4],
        random: &mut Stream,
    ) -> Option<Particle> {
        let x = 1.0 / (1.0 + particle.odds);
        let mut walker = Walker {
            t: slab.t_from,
            x,
            parton: particle.label.resolve(random),
            weight: particle.weight,
        };
        let mut kt = particle.carried.map(f64::from);
        let mut uniforms = LatticeFirst { point: point.into_iter(), random };
        while let Some(emission) = self.chain.step(&mut walker, slab.t_to, &mut uniforms) {
            if walker.x < self.x_min {
                return None;
            }
            if let Some(transverse) = &self.transverse {
                walker.weight *= transverse.recoil(&mut kt, &emission, uniforms.random);
            }
        }
        if slab.length() == 0.0
            && let Some(threshold) = &self.thresholds[usize::from(slab.nf)]
        {
            threshold.cross(&mut walker, &mut uniforms);
        }
        if walker.x < self.x_min {
            return None;
        }
        let odds = if walker.x == x { particle.odds } else { odds(walker.x) };
        Some(Particle {
            odds,
            weight: walker.weight,
            time: 1.0,
            carried: kt.map(|component| component as f32),
            label: walker.parton.into(),
        })
    }
}
