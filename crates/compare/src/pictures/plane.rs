//! The limits of an emission in the Sudakov plane, as points (η, kT).
//!
//! kT is the law's recoil and η = ln(k⁺/kT). For a given u, both η and ln kT are linear in t and
//! ln(1−z), so every limit is a straight line.

use model::{Cut, Law, Problem};
use std::ops::Range;

pub(super) type Point = (f64, f64);

/// A line of constant Q is drawn this far to either side in ln(1−z), which is beyond any frame.
const FAR: f64 = 150.0;
/// The frame grows to show the line of the coupling only if that is this near in ln(1−z), or in t.
const NEAR: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Plane {
    law: Law,
    /// The law's own, or 1 − z > ε.
    cut: Cut,
    /// The logarithm of the scale at which α_s freezes, or else of the Landau pole.
    lowest_scale: f64,
    pub(super) t_start: f64,
    pub(super) t_end: f64,
    /// ln(2E_h).
    t_beam: f64,
}

/// The ranges of η and of ln kT that hold some points.
pub(super) fn bounds(points: impl IntoIterator<Item = Point>) -> [Range<f64>; 2] {
    let widen = |range: Range<f64>, value: f64| range.start.min(value)..range.end.max(value);
    let empty = [0, 1].map(|_| f64::INFINITY..f64::NEG_INFINITY);
    points
        .into_iter()
        .fold(empty, |[across, up], (eta, kt)| [widen(across, eta), widen(up, kt.ln())])
}

impl Plane {
    pub(super) fn new(problem: &Problem, q: f64, beam_energy: f64, epsilon: f64) -> Self {
        let (model, law) = (problem.model(), *problem.model().law());
        let pole = model.coupling().landau_pole() / model.mu_r();
        Self {
            law,
            cut: law.cut.unwrap_or(Cut::new(0.0, 0.0, epsilon)),
            lowest_scale: law.alpha_s_freeze.unwrap_or(pole).ln(),
            t_start: problem.start().q().ln(),
            t_end: q.ln(),
            t_beam: (2.0 * beam_energy).ln(),
        }
    }

    fn point(&self, t: f64, u: f64, ln_y: f64) -> Point {
        let ln_kt =
            self.law.recoil.at(t.exp(), u, 1.0).ln() + self.law.recoil.one_minus_z_power * ln_y;
        (self.t_beam + u.ln() + ln_y - ln_kt, ln_kt.exp())
    }

    /// ln(1−z) on the cut.
    fn ln_y_min(&self, t: f64, u: f64) -> f64 {
        self.cut.kappa.ln() - self.cut.q_power * t - self.cut.u_power * u.ln()
    }

    /// The emission that takes all the p⁺ of a parton with fraction `u`.
    pub(super) fn hardest(&self, t: f64, u: f64) -> Point {
        self.point(t, u, 0.0)
    }

    /// The emission on the cut.
    pub(super) fn softest(&self, t: f64, u: f64) -> Point {
        self.point(t, u, self.ln_y_min(t, u))
    }

    /// The ends, as t and ln(1−z), of the line on which the coupling of bremsstrahlung freezes or diverges.
    fn coupling_ends(&self, times: [f64; 2], u: f64) -> [(f64, f64); 2] {
        let scale = self.law.alpha_s_scale;
        let t_line = self.lowest_scale - scale.at(1.0, u, 1.0).ln();
        match scale.one_minus_z_power {
            0.0 => [(t_line, -FAR), (t_line, FAR)],
            power => times.map(|t| {
                let ln_y = ((t_line - t) / power).clamp(-FAR, FAR);
                (t_line - power * ln_y, ln_y)
            }),
        }
    }

    /// That line in the plane.
    pub(super) fn coupling_line(&self, times: [f64; 2], u: f64) -> [Point; 2] {
        self.coupling_ends(times, u).map(|(t, ln_y)| self.point(t, u, ln_y))
    }

    /// The corners of the region that Φ(t1, t0 | u) integrates over; `None` if the cut closes it.
    pub(super) fn domain(&self, [t0, t1]: [f64; 2], u: f64) -> Option<[Point; 4]> {
        let t0 = t0 + self.ln_y_min(t0, u).max(0.0) / self.cut.q_power.abs().max(f64::MIN_POSITIVE);
        if t0 >= t1 {
            return None;
        }
        Some([self.softest(t0, u), self.softest(t1, u), self.hardest(t1, u), self.hardest(t0, u)])
    }

    /// What a frame must show of a parton between two times: its domain, and the coupling's line if near.
    pub(super) fn landmarks(&self, times: [f64; 2], u: f64) -> impl Iterator<Item = Point> {
        let mut points = self.domain(times, u).map_or(Vec::new(), Vec::from);
        for (t, ln_y) in self.coupling_ends(times, u) {
            if self.law.alpha_s_scale.one_minus_z_power == 0.0 {
                if (self.t_start - NEAR..self.t_start).contains(&t) {
                    points.push(self.hardest(t, u));
                }
            } else if (-NEAR..0.0).contains(&(ln_y - self.ln_y_min(t, u))) {
                points.push(self.point(t, u, ln_y));
            }
        }
        points.into_iter()
    }

    /// The names of the cut and of the coupling's line.
    pub(super) fn legend(&self) -> [&'static str; 2] {
        let cut = if self.law.cut.is_some() { "the cut" } else { "cut, 1 − z = ε" };
        [cut, if self.law.alpha_s_freeze.is_some() { "α_s freezes" } else { "Landau pole of α_s" }]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use mmc::{Generator, Settings};
    use model::{Bins, Evolution, Model, Scale, Start};

    fn models() -> Vec<Model> {
        let custom = Model::standard(Evolution::Custom).to_builder().alpha_s_freeze(0.8);
        let laws = [
            (Cut::new(1.4, 0.3, 0.5), Scale::new(1.2, 0.6, 0.1), Scale::new(0.7, 0.5, 0.2)),
            (Cut::new(0.0, 1.0, 1e-3), Scale::new(1.0, 0.0, 1.0), Scale::ONE_MINUS_Z_Q),
        ];
        let build = |(cut, scale, recoil)| {
            custom.clone().cut(cut).alpha_s_scale(scale).recoil(recoil).build().unwrap()
        };
        Evolution::ALL.iter().map(|&own| Model::standard(own)).chain(laws.map(build)).collect()
    }

    #[test]
    fn each_emission_lies_on_the_closing_edge_of_its_domain() {
        for model in models() {
            let bins = Bins::logarithmic(1e-4, 4).unwrap();
            let problem = Problem::new(model, Start::standard(), &[1000.0], bins).unwrap();
            let generator = Generator::new(&problem, &Settings::new(), 70.0).unwrap();
            let plane = Plane::new(&problem, 1000.0, 70.0, generator.epsilon());
            for cascade in (0..200).map(|event| generator.cascade(event)) {
                let (mut t, mut u) = (0.0, cascade.first.x);
                for vertex in cascade.vertices {
                    let [opening, low, high, apex] = plane.domain([t, vertex.t], u).unwrap();
                    let k = vertex.emitted.momentum;
                    let share = (k.kt() / low.1).ln() / (high.1 / low.1).ln();
                    assert!((0.0..1.0).contains(&share));
                    assert!((k.rapidity() - low.0 - share * (high.0 - low.0)).abs() < 1e-10);
                    assert!(opening.1 < apex.1 * (1.0 + 1e-12));
                    (t, u) = (vertex.t, vertex.evolving.x);
                }
            }
        }
    }

    #[test]
    fn the_line_of_the_coupling_is_where_its_scale_is_lowest() {
        for model in models() {
            let (law, pole) = (*model.law(), model.coupling().landau_pole());
            let bins = Bins::logarithmic(1e-4, 4).unwrap();
            let problem = Problem::new(model, Start::standard(), &[10.0], bins).unwrap();
            for (t, ln_y) in Plane::new(&problem, 10.0, 70.0, 1e-6).coupling_ends([0.3, 2.0], 0.2) {
                let scale = law.alpha_s_scale.at(t.exp(), 0.2, ln_y.exp());
                assert!((scale / law.alpha_s_freeze.unwrap_or(pole) - 1.0).abs() < 1e-12, "{law}");
            }
        }
    }
}
