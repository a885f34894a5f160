//! The limits of an emission in the Sudakov plane, as points (η, kT).

use model::{Evolution, Problem};

pub(super) type Point = (f64, f64);

#[derive(Debug, Clone, Copy)]
pub(super) struct Plane {
    evolution: Evolution,
    /// λ, or ε for evolution A.
    cut: f64,
    lambda_qcd: f64,
    pub(super) t_start: f64,
    pub(super) t_end: f64,
    /// ln(2E_h), the sum of an emission's rapidity and its time.
    t_beam: f64,
}

impl Plane {
    pub(super) fn new(problem: &Problem, q: f64, beam_energy: f64, epsilon: f64) -> Self {
        let model = problem.model();
        Self {
            evolution: model.evolution(),
            cut: model.kt_min().unwrap_or(epsilon),
            lambda_qcd: model.coupling().landau_pole(),
            t_start: problem.start().q().ln(),
            t_end: q.ln(),
            t_beam: (2.0 * beam_energy).ln(),
        }
    }

    pub(super) fn rapidity(&self, t: f64) -> f64 {
        self.t_beam - t
    }

    /// The earliest time that is shown: before the start, and for A before the Landau pole.
    pub(super) fn t_first(&self) -> f64 {
        let pole = if self.evolution == Evolution::A { self.lambda_qcd.ln() } else { self.t_start };
        pole - 0.065 * (self.t_end - pole)
    }

    /// The emission that takes all the p⁺ of a parton with fraction `u`.
    pub(super) fn hardest(&self, t: f64, u: f64) -> Point {
        (self.rapidity(t), u * t.exp())
    }

    /// The emission on the cut.
    pub(super) fn softest(&self, t: f64, u: f64) -> Point {
        let unit = if self.evolution == Evolution::A { u * t.exp() } else { self.unit(u) };
        (self.rapidity(t), self.cut * unit)
    }

    /// The kT at which the scale of the cut and the coupling is 1 GeV, in B and C.
    fn unit(&self, u: f64) -> f64 {
        if self.evolution.is_ccfm_like() { 1.0 } else { u }
    }

    /// Where the coupling of bremsstrahlung diverges: at one time in A, and at one kT in B and C.
    pub(super) fn landau_pole(&self, times: [f64; 2], u: f64) -> [Point; 2] {
        match self.evolution {
            Evolution::A => {
                [f64::MIN_POSITIVE, f64::MAX].map(|kt| (self.rapidity(self.lambda_qcd.ln()), kt))
            }
            _ => times.map(|t| (self.rapidity(t), self.lambda_qcd * self.unit(u))),
        }
    }

    /// A kT below the cut and the Landau pole of a parton with fraction `u`, from `t` on.
    pub(super) fn floor(&self, t: f64, u: f64) -> f64 {
        let pole =
            if self.evolution == Evolution::A { f64::MAX } else { self.lambda_qcd * self.unit(u) };
        0.5 * self.softest(t, u).1.min(pole)
    }

    /// The corners of the region that Φ(t1, t0 | u) integrates over; `None` if the cut closes it.
    pub(super) fn domain(&self, [t0, t1]: [f64; 2], u: f64) -> Option<[Point; 4]> {
        let t0 = t0.max((self.softest(t0, u).1 / u).ln());
        (t0 < t1).then(|| {
            [self.softest(t0, u), self.softest(t1, u), self.hardest(t1, u), self.hardest(t0, u)]
        })
    }

    /// The equations of the cut and of the Landau pole.
    pub(super) fn legend(&self) -> [&'static str; 2] {
        match self.evolution {
            Evolution::A => ["cut, 1 − z = ε", "Landau pole, Q = Λ₀"],
            Evolution::B | Evolution::BPrime => ["cut, kT = uλ", "Landau pole, kT = uΛ₀"],
            _ => ["cut, kT = λ", "Landau pole, kT = Λ₀"],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mmc::{Generator, Settings};

    #[test]
    fn each_emission_lies_on_the_closing_edge_of_its_domain() {
        for &evolution in Evolution::ALL {
            let problem = Problem::standard(evolution);
            let generator = Generator::new(&problem, &Settings::new(), 70.0).unwrap();
            let plane = Plane::new(&problem, 1000.0, 70.0, generator.epsilon());
            for cascade in (0..200).map(|event| generator.cascade(event)) {
                let (mut t, mut u) = (0.0, cascade.first.x);
                for vertex in cascade.vertices {
                    let [opening, low, high, apex] = plane.domain([t, vertex.t], u).unwrap();
                    let k = vertex.emitted.momentum;
                    assert!(
                        (k.rapidity() - low.0).abs() < 1e-12 && (low.1..high.1).contains(&k.kt())
                    );
                    assert!(opening.1 < apex.1 * (1.0 + 1e-12) && plane.floor(t, u) < opening.1);
                    (t, u) = (vertex.t, vertex.evolving.x);
                }
            }
        }
    }
}
