//! Which histories can be judged. That never depends on the ancestor, so it biases no mean.

use crate::cut::opening_scale;
use crate::numbers::rounded;
use model::guide::History;
use model::{Problem, limits};
use std::collections::BTreeMap;

/// A scale that is written with four digits may be off by this share.
pub(super) const SCALE_ROUNDING: f64 = 5e-4;
/// A Q beyond this multiple of the scenario's highest scale is remarked on.
const FAR_BEYOND: f64 = 1.5;
/// Nearer to 1, four digits leave nothing of 1 − x.
pub(super) const HIGHEST_X: f64 = 0.999;

/// Why a history is not judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    NoWeight,
    NotBelow,
    BelowStart,
    BelowCut,
    Inactive,
    SmallX,
    LargeX,
    FewDigits,
    Vague,
    OtherParticle,
    OtherAncestor,
}

/// How many histories each obstacle has stopped.
pub(super) type Unjudged = BTreeMap<Obstacle, u64>;

/// Refuses a problem whose distributions are no probabilities of ancestors.
pub(super) fn require_collinear(problem: &Problem) -> Result<(), model::Error> {
    if problem.impact().is_some_and(|impact| impact > 0.0) {
        let reason = "the closure test follows x alone, and not kT";
        return Err(model::Error::Unsupported { key: "output.impact", reason });
    }
    Ok(())
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) problem: &'a Problem,
    pub(super) opening: f64,
    lowest_mu: f64,
    lowest_x: f64,
}

impl<'a> Scope<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let (model, start) = (problem.model(), problem.start());
        let opening = opening_scale(model);
        let lowest_mu = match model.law().cut {
            Some(_) if opening >= start.q() => 0.0,
            Some(_) => start.q(),
            // DGLAP runs downwards too, as far as the scenario has it do.
            None => start.q().min(problem.scales()[0]),
        };
        let lowest_x = start.knots().first().map_or(limits::X_MIN, |x| x.max(limits::X_MIN));
        Self { problem, opening, lowest_mu, lowest_x }
    }

    /// The history, with a μ that is the start but for its rounding put on it.
    #[inline]
    pub(super) fn admit(&self, mut history: History) -> Result<History, Obstacle> {
        for special in [self.problem.start().q(), self.lowest_mu] {
            if (history.mu - special).abs() <= SCALE_ROUNDING * special {
                history.mu = special;
            }
        }
        let History { q, parton, x, mu, weight, .. } = history;
        let clearly_below = q * (1.0 - 2.0 * SCALE_ROUNDING);
        let flavours = self.problem.model().flavours();
        let obstacles = [
            (weight == 0.0, Obstacle::NoWeight),
            (mu >= clearly_below, Obstacle::NotBelow),
            (mu < self.lowest_mu, Obstacle::BelowStart),
            (self.opening >= clearly_below, Obstacle::BelowCut),
            (!parton.is_active(flavours.at(clearly_below)), Obstacle::Inactive),
            (x < self.lowest_x, Obstacle::SmallX),
            (x > HIGHEST_X, Obstacle::LargeX),
        ];
        obstacles.into_iter().find(|obstacle| obstacle.0).map_or(Ok(history), |found| Err(found.1))
    }

    /// A note that counts the rows which were not judged, if there are any.
    pub(super) fn note(&self, unjudged: &Unjudged, judged: u64) -> Option<String> {
        let counted = unjudged.iter().filter(|(_, count)| **count > 0);
        let parts: Vec<_> = counted
            .map(|(&obstacle, count)| format!("{count} {}", self.describe(obstacle)))
            .collect();
        let count: u64 = unjudged.values().sum();
        let all = count + judged;
        (count > 0).then(|| format!("{count} of {all} rows cannot be judged: {}", parts.join("; ")))
    }

    /// A note if the histories reach up to a `q` that the scenario does not foresee.
    pub(super) fn note_on_highest(&self, q: f64) -> Option<String> {
        let highest =
            self.problem.scales().iter().copied().fold(self.problem.start().q(), f64::max);
        if q <= FAR_BEYOND * highest {
            return None;
        }
        Some(format!(
            "the histories reach Q = {} GeV, far beyond the scenario's highest scale, {} GeV, where a \
             set that is exported from it ends; if the column q holds Q², name it q2",
            rounded(q, 4),
            rounded(highest, 4),
        ))
    }

    fn describe(&self, obstacle: Obstacle) -> String {
        let [mu, opening, x] =
            [self.lowest_mu, self.opening, self.lowest_x].map(|at| rounded(at, 6));
        match obstacle {
            Obstacle::NoWeight => "with the weight 0".into(),
            Obstacle::NotBelow => "whose μ is not below Q".into(),
            Obstacle::BelowStart => format!("with μ below the scenario's lowest scale, {mu} GeV"),
            Obstacle::BelowCut => {
                format!("with Q below {opening} GeV, where the cut allows nothing")
            }
            Obstacle::Inactive => "of a flavour that is not active at Q".into(),
            Obstacle::SmallX => format!("with x below {x}, where the start is not known"),
            Obstacle::LargeX => format!("with x above {HIGHEST_X}"),
            Obstacle::FewDigits => "whose x has fewer than four significant digits".into(),
            Obstacle::Vague => "where Chebyshev has no such parton, or too large an error".into(),
            Obstacle::OtherParticle => "of a particle that is no quark or gluon".into(),
            Obstacle::OtherAncestor => "whose ancestor is no quark or gluon".into(),
        }
    }
}
