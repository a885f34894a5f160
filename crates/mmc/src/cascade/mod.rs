//! Whole cascades with their four-momenta (arXiv:0708.1906, `sec:kinematics`).
//!
//! The hadron has p⁺ = 2E_h. An emission at time t that takes the parton from u to x is massless, with
//! k⁺ = 2E_h·(u − x) and the law's recoil as its kT. The paper's is kT = e^t·(u − x), which gives
//! the rapidity η = ln(2E_h) − t.

mod four_vector;
mod kt;
mod walk;
mod weights;

pub use four_vector::FourVector;
pub use kt::KtDistribution;
pub use weights::WeightDistribution;

use crate::chain::{Emission, Walker, epsilon};
use crate::{Error, Settings};
use model::{Parton, Problem, Scale, limits, require};
use walk::{WalkSetup, last_time};

/// A parton of a cascade.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Leg {
    /// Its flavour.
    pub parton: Parton,
    /// Its share of the hadron's p⁺.
    pub x: f64,
    /// Its four-momentum.
    pub momentum: FourVector,
}

/// One emission.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The evolution time, ln(Q/GeV).
    pub t: f64,
    /// The massless parton that leaves.
    pub emitted: Leg,
    /// The virtual parton that goes on.
    pub evolving: Leg,
}

/// One event: a parton from the hadron, and all that it emits up to the highest output scale.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cascade {
    /// The massless hadron.
    pub hadron: FourVector,
    /// The parton at the starting scale. It has p⁻ = 0 and the intrinsic kT.
    pub first: Leg,
    /// The emissions, rising in time. With the paper's recoil they fall in rapidity.
    pub vertices: Vec<Vertex>,
    /// The scale at which the cascade ends, in GeV.
    pub q: f64,
    /// The momentum that the event stands for. Over many events, the mean of weight·h(x) for the
    /// last parton is ∫ x·f(x)·h(x) dx, for any h that is 0 below x_min. Divide by x to count partons.
    pub weight: f64,
}

impl Cascade {
    /// The parton that reaches the scale `q`.
    pub fn last(&self) -> &Leg {
        self.vertices.last().map_or(&self.first, |vertex| &vertex.evolving)
    }
}

/// Makes cascades, by the algorithm and seed of the settings and always with plain sampling.
///
/// ```
/// use mmc::{Generator, Settings};
/// use model::{Evolution, Problem};
///
/// let generator = Generator::new(&Problem::standard(Evolution::C), &Settings::new(), 6800.0)?;
/// for cascade in (0..100).map(|event| generator.cascade(event)) {
///     assert!(cascade.vertices.iter().all(|vertex| vertex.emitted.momentum.kt() > 1.0));
/// }
/// # Ok::<(), mmc::Error>(())
/// ```
#[derive(Debug)]
pub struct Generator {
    setup: WalkSetup,
    hadron: FourVector,
    recoil: Scale,
    epsilon: f64,
    t_end: f64,
    q: f64,
}

impl Generator {
    /// Cascades off a hadron with `beam_energy` in GeV, which only sets their boost along the beam.
    pub fn new(problem: &Problem, settings: &Settings, beam_energy: f64) -> Result<Self, Error> {
        let allowed = (1e-3..=limits::Q_MAX).contains(&beam_energy);
        require("beam energy", beam_energy, allowed, "from 0.001 to 1e19 GeV")?;
        Ok(Self {
            setup: WalkSetup::new(problem, settings)?,
            hadron: FourVector { plus: 2.0 * beam_energy, minus: 0.0, transverse: [0.0; 2] },
            recoil: problem.model().law().recoil,
            epsilon: epsilon(problem.bins()),
            t_end: last_time(problem),
            q: problem.scales().iter().copied().fold(0.0, f64::max),
        })
    }

    /// The cut 1 − z > ε of evolution A. It is 1e-6, or less if the last bin in x is narrow.
    pub fn epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The cascade with this number. Any can be made at any time, and on any thread.
    pub fn cascade(&self, event: u64) -> Cascade {
        let mut walk = self.setup.start(event);
        let first = self.leg(walk.walker.parton, walk.walker.x, 0.0, walk.kt);
        let (mut vertices, mut minus) = (Vec::new(), 0.0);
        while let Some((emission, kt)) = walk.step(self.t_end) {
            let x = emission.u * emission.one_minus_z;
            // k⁻ = kT²/k⁺, in an order that survives a tiny x.
            let size = emission.kt(self.recoil);
            let emitted_minus = if x > 0.0 { size / x * size / self.hadron.plus } else { 0.0 };
            minus -= emitted_minus;
            vertices.push(Vertex {
                t: emission.t,
                emitted: self.leg(emitted_flavour(&emission), x, emitted_minus, kt),
                evolving: self.leg(emission.after, walk.walker.x, minus, walk.kt),
            });
        }
        Cascade { hadron: self.hadron, first, vertices, q: self.q, weight: walk.walker.weight }
    }

    /// Runs the chain `passes` times from `t_from` to the highest scale, and puts it back to this
    /// `parton` and `u` after each emission. So the emissions are a Poisson process with the rate z·K.
    ///
    /// `observe` gets each one's time, its 1 − z and the parton after it. Each `number` has its own stream.
    #[doc(hidden)]
    pub fn probe(
        &self,
        number: u64,
        (parton, u): (Parton, f64),
        t_from: f64,
        passes: u64,
        observe: &mut dyn FnMut(f64, f64, Parton),
    ) {
        let held = Walker { t: t_from, x: u, parton, weight: 1.0 };
        let mut observe =
            |emission: Emission| observe(emission.t, emission.one_minus_z, emission.after);
        self.setup.probe(number, held, self.t_end, passes, &mut observe);
    }

    fn leg(&self, parton: Parton, x: f64, minus: f64, transverse: [f64; 2]) -> Leg {
        Leg { parton, x, momentum: FourVector { plus: x * self.hadron.plus, minus, transverse } }
    }
}

fn emitted_flavour(emission: &Emission) -> Parton {
    if emission.before == emission.after {
        Parton::G
    } else if emission.after.is_gluon() {
        emission.before
    } else {
        emission.after.anti()
    }
}
