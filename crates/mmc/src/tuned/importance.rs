//! The importance function I(s, t): how much a unit of momentum in the state s adds to the results.
//!
//! A state is a class and a cell. The [sketch](super::sketch) moves the momentum m(s) at the rates
//! R(s → s′). A [stratum](super::allocation) b of an output at t_b holds M_b = Σ m(s), and is allotted
//! n_b particles. So a unit of momentum that is tallied there scores h = n_b/M_b. The score φ that
//! it can expect at an earlier time solves the adjoint of `eq:genevoleq`, backwards in t:
//!
//! −∂t φ(s) = Σ R(s → s′)·[φ(s′) − φ(s)],  φ(s, t_b−) = φ(s, t_b+) + h(s).
//!
//! With the target weights 1/φ, each stratum gets particles in proportion to n_b, and they come
//! from where its momentum comes from. Two things modify that:
//!
//! - Where rare jumps are spawned, the score after a move is smooth in s, and stratification leaves
//!   little noise of it. Then I = φ₀ + (φ − φ₀)/4, where φ₀ is scored without moving.
//! - Where they are not, a rare jump carries its parent's whole weight, so the root mean square of
//!   the score counts. Then I = √φ, with h² in place of h.

use super::allocation::Allocation;
use super::particle::Field;
use super::sketch::Sketch;

/// The share with which the score after a move counts, where rare jumps are spawned.
const SMOOTH_SHARE: f64 = 0.25;
/// The least importance, where a bin that holds all the momentum has 1. Without it a flaw in the
/// sketch could lose a state for good.
const LEAST_IMPORTANCE: f64 = 1e-3;
/// A stratum with a smaller share of the momentum counts as empty.
const LEAST_SHARE: f64 = 1e-100;

/// The importance at a boundary between slabs, where outputs may be tallied.
#[derive(Debug)]
pub(super) struct Importance {
    pub(super) before_outputs: Field,
    pub(super) after_outputs: Field,
}

/// The importance at each boundary. `momenta` holds the sketch's m at each boundary, and `outputs`
/// the boundary of each output scale.
pub(super) fn solve(
    sketches: &[Sketch],
    momenta: &[Vec<f64>],
    allocation: &Allocation,
    outputs: &[usize],
    spawns: bool,
) -> Vec<Importance> {
    let mut adjoint = Adjoint::zero(momenta[0].len(), spawns);
    let mut importances = Vec::new();
    for (boundary, momenta) in momenta.iter().enumerate().rev() {
        if let Some(sketch) = sketches.get(boundary) {
            adjoint.step_back(sketch);
        }
        let total = momenta.iter().sum::<f64>().max(1e-200);
        let after_outputs = adjoint.importance(total);
        for scale in (0..outputs.len()).filter(|&scale| outputs[scale] == boundary) {
            adjoint.add_scores(allocation, scale, momenta, total);
        }
        importances.push(Importance { before_outputs: adjoint.importance(total), after_outputs });
    }
    importances.reverse();
    importances
}

/// Σ m·I: how many particles of the weights 1/I make up these momenta.
pub(super) fn population(momenta: &[f64], importance: &Field) -> f64 {
    momenta.iter().zip(importance.iter().flatten()).map(|(momentum, value)| momentum * value).sum()
}

/// φ and φ₀ in each state, for a unit of all the momentum.
struct Adjoint {
    score: Vec<f64>,
    score_at_rest: Vec<f64>,
    spawns: bool,
}

impl Adjoint {
    /// After the last output.
    fn zero(states: usize, spawns: bool) -> Self {
        Self { score: vec![0.0; states], score_at_rest: vec![0.0; states], spawns }
    }

    /// From the end of a slab to its start. φ₀ falls by the chance of staying, exp(−ΣR).
    fn step_back(&mut self, sketch: &Sketch) {
        sketch.backwards(&mut self.score);
        for (state, at_rest) in self.score_at_rest.iter_mut().enumerate() {
            let stays = (-sketch.all.leaving(state)).exp();
            *at_rest = self.score[state].min(*at_rest * stays);
        }
    }

    /// Adds h of one output scale, at which the states hold these `momenta` out of a `total`.
    fn add_scores(&mut self, allocation: &Allocation, scale: usize, momenta: &[f64], total: f64) {
        for (states, particles) in allocation.at(scale) {
            let share = momenta[states.clone()].iter().sum::<f64>() / total;
            if share <= LEAST_SHARE {
                continue;
            }
            let h = if self.spawns { particles / share } else { (particles / share).powi(2) };
            for state in states {
                self.score[state] += h;
                self.score_at_rest[state] += h;
            }
        }
    }

    /// I, where the states hold this `total` momentum.
    fn importance(&self, total: f64) -> Field {
        let of_state = |state: usize| {
            let (score, at_rest) = (self.score[state], self.score_at_rest[state]);
            let value =
                if self.spawns { at_rest + SMOOTH_SHARE * (score - at_rest) } else { score.sqrt() };
            (value + LEAST_IMPORTANCE) / total
        };
        let (cells, states) = (self.score.len() / 2, self.score.len());
        [0..cells, cells..states].map(|class| class.map(of_state).collect())
    }
}
