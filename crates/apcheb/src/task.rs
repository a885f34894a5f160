//! A problem as the solver sees it.

use model::{Cut, Model};

/// Scales are close if their mean spacing in t is below this times the fifth root of the accuracy.
/// There a fifth-order method that passes them is quicker than an eighth-order one that stops at each.
const CLOSE_SPACING: f64 = 3.0;

#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub(crate) model: Model,
    pub(crate) impact: f64,
    pub(crate) has_real_term: bool,
    pub(crate) q_start: f64,
    /// One fewer than are active at `q_start`, if the start lies on the lower side of a threshold.
    pub(crate) start_flavours: u8,
    /// Whether the start falls so slowly at x = 1 that the cut makes a sharp front of its end.
    pub(crate) has_hard_end: bool,
    /// Rising, and each with some evolution or a jump before it.
    pub(crate) scales: Vec<f64>,
    pub(crate) accuracy: f64,
    /// Every point from this x up to the y of `reach` must meet the accuracy.
    pub(crate) x_low: f64,
    pub(crate) reach: f64,
}

impl Task {
    pub(crate) fn cut(&self) -> Option<Cut> {
        self.model.law().cut
    }

    /// The scale from which anything happens: nothing is emitted until Q^p exceeds κ.
    pub(crate) fn opening(&self) -> f64 {
        let moving = self.cut().filter(|cut| cut.q_power > 0.0);
        self.q_start.max(moving.map_or(0.0, |cut| cut.kappa.powf(cut.q_power.recip())))
    }

    pub(crate) fn evolves_to(&self, q: f64) -> bool {
        q < self.q_start || q > self.opening() || self.jumps_at_start()
    }

    /// Whether the start lies below a threshold's jump, which even an output at its own scale holds.
    fn jumps_at_start(&self) -> bool {
        let nf = self.model.flavours().at(self.q_start);
        self.start_flavours < nf && self.model.matching(nf).is_some()
    }

    pub(crate) fn q_min(&self) -> f64 {
        self.scales.iter().copied().fold(self.opening(), f64::min)
    }

    pub(crate) fn q_max(&self) -> f64 {
        self.scales.iter().copied().fold(self.opening(), f64::max)
    }

    /// Whether A_ki(t) must be rebuilt at every Runge-Kutta stage, which makes a node far dearer.
    pub(crate) fn rebuilds_matrix(&self) -> bool {
        self.cut().is_some() || self.impact > 0.0
    }

    /// The most nodes of the fine grid, which bounds time and memory.
    pub(crate) fn most_nodes(&self) -> usize {
        if self.rebuilds_matrix() { 1024 } else { 4096 }
    }

    /// Whether A's output scales are close. The Runge-Kutta steps then pass them, and their
    /// values come from the method's own interpolation.
    pub(crate) fn has_close_scales(&self) -> bool {
        let spacing = (self.q_max() / self.q_min()).ln() / self.scales.len() as f64;
        self.cut().is_none() && spacing < CLOSE_SPACING * self.accuracy.powf(0.2)
    }
}
