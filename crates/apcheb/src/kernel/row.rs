//! The emissions that one row of the node matrix integrates over (`eq:cheb9`).
//!
//! A parent at u lies the *distance* d = y(u) − y(x) above the row's x. The variable is the
//! *hardness* v = ln E with E = e^d − 1, in which the pole dz/(1−z) = dv/(1+E) is flat:
//!
//! z = (1 + xE)/(1 + E),   1 − z = (1−x)·E/(1 + E),   1 − u = (1−x)/(1 + xE).
//!
//! The integral is cut into panels, each inside one piece and short enough for one Gauss rule.

use super::monomial::{Logs, Monomial};
use crate::chebyshev::MOST_GROUPS;
use crate::grid::{Grid, fractions};
use crate::lanes::{Lanes, dispatch, keep_lanes};

/// The longest panel in v, where the integrand is singular at ±iπ or changes with the distributions.
const LONGEST_IN_HARDNESS: f64 = 2.3;
/// Further off, a panel may also cover this share of the way there.
const APPROACH: f64 = 0.3;
/// The longest panel in d near u = 1/2, where the kernels are singular at y = ±iπ.
const LONGEST_IN_DISTANCE: f64 = 3.0;
/// Within this share of a panel's natural length from the row, the distributions hardly change.
const SOFT_SHARE: f64 = 0.08;
/// The most e-folds by which the factor (1−u)^power may fall within a panel.
const MOST_DECAY: f64 = 8.0;
/// After this many e-folds the rest of the integral needs no care.
const NEGLIGIBLE_DECAY: f64 = 45.0;
/// e^v underflows below this.
pub(super) const SOFTEST: f64 = -700.0;
/// The virtual term ends at this v, which is −ln z.
const HARDEST_VIRTUAL: f64 = 33.0;

/// Four emissions that take a parton from u to the row's x = z·u.
#[derive(Debug, Clone, Copy)]
pub(super) struct EmissionGroup {
    pub(super) distance: Lanes,
    pub(super) logs: Logs<Lanes>,
    /// z/(1−z), and its logarithm.
    pub(super) odds: Lanes,
    pub(super) zeta: Lanes,
    /// dz/(1−z).
    pub(super) pole_weight: Lanes,
    /// dz/z times the ratio that turns the reduced distribution at u into one at x.
    /// In the virtual term it is dz.
    pub(super) weight: Lanes,
}

/// One emission, at the end of a panel.
#[derive(Debug, Clone, Copy)]
pub(super) struct PanelEnd {
    pub(super) hardness: f64,
    pub(super) logs: Logs<f64>,
    /// By v.
    pub(super) slopes: Logs<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct MatrixRow {
    pub(super) y: f64,
    x: f64,
    one_minus_x: f64,
    pub(super) ln_x: f64,
    pub(super) ln_one_minus_x: f64,
    pub(super) piece: usize,
    power: f64,
    /// The [natural length](Self::natural_length) of a panel that begins at the row.
    length: f64,
    /// Beyond this hardness the integrand is a pure exponential, or negligible.
    pub(super) end: f64,
    /// Whether the emissions leave x, and do not arrive there.
    pub(super) is_virtual: bool,
}

pub(super) fn hardness(distance: f64) -> f64 {
    distance.exp_m1().ln()
}

impl MatrixRow {
    /// The emissions of the virtual term. Their z is that of a row at x = 0, and their u is 1.
    pub(super) const VIRTUAL: Self = Self {
        y: f64::NEG_INFINITY,
        x: 0.0,
        one_minus_x: 1.0,
        ln_x: 0.0,
        ln_one_minus_x: 0.0,
        piece: 0,
        power: 0.0,
        length: f64::INFINITY,
        end: HARDEST_VIRTUAL,
        is_virtual: true,
    };

    pub(super) fn new(grid: &Grid, k: usize) -> Self {
        let (y, top, power) = (grid.nodes[k], grid.top(), grid.power);
        let (x, one_minus_x) = fractions(y);
        let (ln_x, ln_one_minus_x) = (x.ln(), one_minus_x.ln());
        let (piece, end) =
            (k / grid.rule.len(), hardness((top - y).max(0.0) + 30.0 / (power + 2.0)));
        let row = Self {
            y,
            x,
            one_minus_x,
            ln_x,
            ln_one_minus_x,
            piece,
            power,
            length: 0.0,
            end,
            is_virtual: false,
        };
        Self { length: row.natural_length(grid, piece, 0.0), ..row }
    }

    /// The hardness at which `piece` ends.
    pub(super) fn end_of(&self, grid: &Grid, piece: usize) -> f64 {
        let piece = grid.pieces[piece];
        if piece.is_top() || self.is_virtual { self.end } else { hardness(piece.high - self.y) }
    }

    pub(super) fn place(&self, hardness: f64) -> PanelEnd {
        let excess = hardness.exp();
        let (growth, shrinkage) = (1.0 + excess, 1.0 + self.x * excess);
        let one_minus_z = self.one_minus_x * excess / growth;
        let (ln_u, slope) = if self.is_virtual {
            (0.0, 0.0)
        } else {
            ((self.x * growth / shrinkage).ln(), one_minus_z / shrinkage)
        };
        let ln_rest = self.ln_one_minus_x + hardness - growth.ln();
        PanelEnd { hardness, logs: [ln_rest, ln_u], slopes: [1.0 / growth, slope] }
    }

    /// The hardness from `low` to `high` at which a monomial reaches `level`. All rise with it.
    pub(super) fn reaching(
        &self,
        of: &Monomial,
        level: f64,
        (mut low, mut high): (f64, f64),
    ) -> f64 {
        let [rest_power, u_power] = of.powers;
        let holds_u = u_power != 0.0 && !self.is_virtual;
        if !holds_u || u_power == rest_power {
            // 1 − z = w gives E = w/(1−x−w), and u·(1−z) = w gives 1/x times that.
            let ln_w = (level - of.constant) / rest_power;
            let root = ln_w - (self.one_minus_x - ln_w.exp()).max(0.0).ln();
            return (if holds_u { root - self.ln_x } else { root }).max(low).min(high);
        }
        let mut guess = low.max(0.0).min(high);
        for _ in 0..100 {
            let place = self.place(guess);
            let miss = of.at(place.logs) - level;
            if miss.abs() < 1e-13 || high - low < 1e-12 {
                break;
            }
            if miss < 0.0 {
                low = guess;
            } else {
                high = guess;
            }
            let newton = guess - miss / of.varying(place.slopes);
            guess = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
        }
        guess
    }

    /// How long in d a panel from the distance `low` may be, the pole at d = 0 apart.
    fn natural_length(&self, grid: &Grid, piece: usize, low: f64) -> f64 {
        let y = self.y + low;
        let rate = self.power + 1.0;
        if rate * (y.max(0.0) - self.y.max(0.0) - 0.7) > NEGLIGIBLE_DECAY {
            return f64::INFINITY;
        }
        // e^y bounds u, and the length at which (1−u)^power starts to fall.
        let steep = MOST_DECAY / rate;
        let by_decay = if y < 0.0 { steep.max((steep * (-y).exp()).ln_1p()) } else { steep };
        let piece = grid.pieces[piece];
        let by_series = if piece.is_top() { 1.5 + y - piece.low } else { f64::INFINITY };
        by_decay.min(by_series).min(LONGEST_IN_DISTANCE + 0.5 * y.max(0.0))
    }

    /// The hardness up to which the distributions in `piece` hardly change.
    pub(super) fn soft_end(&self, grid: &Grid, piece: usize) -> f64 {
        let width = grid.pieces[piece].high - grid.pieces[piece].low;
        (SOFT_SHARE * width.min(self.length)).ln()
    }

    /// Where the panel that starts at `low` ends, at `high` at the latest.
    pub(super) fn panel_end(&self, grid: &Grid, piece: usize, low: f64, high: f64) -> f64 {
        let length = if self.is_virtual {
            // Towards z = 0 the integrand falls like e^−v.
            LONGEST_IN_HARDNESS + (-APPROACH * low).max(low - 1.0).max(0.0)
        } else {
            let (soft, distance) = (self.soft_end(grid, piece), low.exp().ln_1p());
            let natural = hardness(distance + self.natural_length(grid, piece, distance)) - low;
            natural.min(LONGEST_IN_HARDNESS + APPROACH * (soft - low).max(low).max(0.0))
        };
        // A little stretching spares a sliver at the end.
        if low + 1.1 * length >= high { high } else { low + length }
    }
}

dispatch! {
    /// Replaces `all` by the emissions at some values of v, each with its quadrature weight dv.
    pub(super) fn emit(row: &MatrixRow, points: &[[Lanes; 2]], all: &mut Vec<EmissionGroup>) {
        all.clear();
        let (z_power, u_power) = if row.is_virtual { (1.0, 0.0) } else { (0.0, 1.0) };
        // In three short loops, the processor overlaps the long chains of several groups.
        let (mut excesses, mut logs) = ([Lanes::ZERO; MOST_GROUPS], [[Lanes::ZERO; 2]; MOST_GROUPS]);
        for (excess, [hardness, _]) in excesses.iter_mut().zip(points) {
            keep_lanes();
            *excess = hardness.exp();
        }
        for (logs, &excess) in logs.iter_mut().zip(&excesses[..points.len()]) {
            keep_lanes();
            *logs = [(excess + 1.0).ln(), (excess * row.x + 1.0).ln()];
        }
        for (index, &[hardness, step]) in points.iter().enumerate() {
            let (excess, [distance, ln_shrinkage]) = (excesses[index], logs[index]);
            let (growth, shrinkage) = (excess + 1.0, excess * row.x + 1.0);
            let (ln_z, ln_rest) = (ln_shrinkage - distance, hardness - distance + row.ln_one_minus_x);
            let (odds, pole_weight) = (shrinkage / (excess * row.one_minus_x), step / growth);
            let ratio = (ln_z * z_power - ln_shrinkage * row.power).exp();
            all.push(EmissionGroup {
                distance,
                logs: [ln_rest, Lanes::splat(row.ln_x) - ln_z * u_power],
                odds,
                zeta: ln_z - ln_rest,
                pole_weight,
                weight: pole_weight / odds * ratio,
            });
        }
    }
}
