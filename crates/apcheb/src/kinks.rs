//! Where the solution is not smooth. With the cut (1−z)·Q^p·u^c > κ, these are:
//!
//! - the *front* (1−x)·Q^p = κ, above which no parton arrives (`eq:num12`);
//! - the *onset* x^c·Q^p = κ, below which none leaves (`eq:num15`);
//! - where the hardest or the softest emission that leaves x has its α_s at a mass or at the freezing.
//!
//! Each is a straight line in t and in ln x or ln(1−x).

use crate::grid::fractions;
use crate::kernel::coupling_kinks;
use crate::task::Task;
use model::{Cut, Scale};

/// How the other kinks compare with C's onset, in the jump of the lowest derivative that has one.
/// These are rough: refinement narrows the pieces where they do not suffice.
const HARD_FRONT: f64 = 0.3;
const FREEZING: f64 = 0.3;
const MASS: f64 = 0.03;
/// A kink of strength 1 inside an ordinary piece leaves about this error.
const CROSSING_ERROR: f64 = 0.01;
const STRONGEST: f64 = 30.0;
/// A scale with at least this power of 1 − z smears a kink of α_s, and leaves a share of it.
const SMEARING_POWER: f64 = 0.3;
const SMEARED_SHARE: f64 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum KinkKind {
    Front,
    Onset,
    Coupling,
}

/// The line x_power·ln x + t_power·t = level; for the front, with 1 − x in place of x.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Kink {
    pub(crate) kind: KinkKind,
    x_power: f64,
    t_power: f64,
    level: f64,
    cut: Cut,
    /// The jump in the slope of a rate in time, and that in the curvature of F in ln x. Both are 1 for
    /// C's onset.
    pub(crate) size: f64,
    pub(crate) strength: f64,
    /// Whether a Runge-Kutta step must end when it passes a node.
    pub(crate) is_sharp: bool,
}

impl Kink {
    pub(crate) fn all(task: &Task) -> Vec<Self> {
        let (Some(cut), law) = (task.cut(), task.model.law()) else { return Vec::new() };
        let (p, c, ln_kappa) = (cut.q_power, cut.u_power, cut.kappa.ln());
        let line = |kind, [x_power, t_power, level]: [f64; 3], size: f64, is_sharp| {
            // `min` passes over the NaN of a kink that is nowhere.
            let strength = (size * x_power * x_power / t_power.abs()).min(STRONGEST);
            Self { kind, x_power, t_power, level, cut, size, strength, is_sharp }
        };
        let front_size = if task.has_hard_end { HARD_FRONT } else { 0.0 };
        let mut kinks =
            vec![line(KinkKind::Front, [1.0, p, ln_kappa], front_size, task.has_hard_end)];
        if c > 0.0 {
            kinks.push(line(KinkKind::Onset, [c, p, ln_kappa], 1.0, true));
        }

        let mut scales = vec![law.alpha_s_scale, law.alpha_s_scale_changing];
        scales.dedup();
        for Scale { factor, one_minus_z_power: a, u_power: d, .. } in scales {
            for (index, ln_scale) in coupling_kinks(&task.model).into_iter().enumerate() {
                let size = if index == 0 && law.alpha_s_freeze.is_some() { FREEZING } else { MASS };
                let (level, is_sharp) = (ln_scale - factor.ln(), a < SMEARING_POWER);
                let size = if is_sharp { size } else { size * SMEARED_SHARE };
                let hardest = [d, 1.0, level];
                kinks.push(line(KinkKind::Coupling, hardest, size, is_sharp));
                if a > 0.0 {
                    let softest = [d - a * c, 1.0 - a * p, level - a * ln_kappa];
                    kinks.push(line(KinkKind::Coupling, softest, size, is_sharp));
                }
            }
        }
        let matters = |kink: &Self| kink.strength * CROSSING_ERROR > task.accuracy;
        kinks.retain(|kink| kink.kind != KinkKind::Coupling || kink.is_instant() || matters(kink));
        kinks
    }

    /// Its y at the scale `q`, if it lies anywhere.
    pub(crate) fn y_at(&self, q: f64) -> Option<f64> {
        let ln_fraction = (self.level - self.t_power * q.ln()) / self.x_power;
        // This is `logit`, from a logarithm that keeps the digits of a fraction near 1.
        let y = ln_fraction - (-ln_fraction.exp_m1()).ln();
        let exists = self.kind != KinkKind::Coupling || self.cut.allows(q, ln_fraction.exp(), 1.0);
        (y.is_finite() && exists).then_some(if self.kind == KinkKind::Front { -y } else { y })
    }

    /// The time at which it passes `y`, if it moves.
    pub(crate) fn time_at(&self, y: f64) -> Option<f64> {
        let (x, one_minus_x) = fractions(y);
        let fraction = if self.kind == KinkKind::Front { one_minus_x } else { x };
        let t = (self.level - self.x_power * fraction.ln()) / self.t_power;
        let exists = self.kind != KinkKind::Coupling || self.cut.allows(t.exp(), x, 1.0);
        (t.is_finite() && exists).then_some(t)
    }

    /// The jump is one in a derivative by ln x, and y changes faster than that towards x = 1.
    pub(crate) fn strength_at(&self, y: f64) -> f64 {
        self.strength * if self.kind == KinkKind::Front { 1.0 } else { fractions(y).1.powi(2) }
    }

    /// Whether it passes all x at once.
    pub(crate) fn is_instant(&self) -> bool {
        self.x_power.abs() < 1e-9
    }
}
