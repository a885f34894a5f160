//! What depends on t in the kernel: the cut, the coupling, and J0(b·kT).
//!
//! An emission has the rate K = J0·(a·P⁽⁰⁾ + a²·(P⁽¹⁾ + (β0/2)·ln R·P⁽⁰⁾)) inside the cut. At LO that is
//! `eq:kernBremsB`, `eq:kernBremsC`, `eq:kernGen` and `eq:kernGen1`, for any powers.

use super::running::Running;
use crate::lanes::Lanes;
use crate::matrix::block;
use model::{Model, Scale, beta0};

/// Below this b·kT, J0 − 1 is lost in rounding.
const SOFTEST_PHASE: f64 = 1e-7;

/// ln(1−z) and ln u, or their slopes.
pub(super) type Logs<T> = [T; 2];

/// The logarithm of a product of powers of Q, 1 − z and u.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Monomial {
    pub(super) constant: f64,
    q_power: f64,
    pub(super) powers: Logs<f64>,
}

impl Monomial {
    fn of(scale: Scale, q_power: f64) -> Self {
        let powers = [scale.one_minus_z_power, scale.u_power];
        Self { constant: scale.factor.ln(), q_power, powers }
    }

    fn plus(self, constant: f64) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// The part that changes along a row's integral.
    #[inline(always)]
    pub(super) fn varying(&self, logs: Logs<f64>) -> f64 {
        self.powers[0] * logs[0] + self.powers[1] * logs[1]
    }

    #[inline(always)]
    pub(super) fn at(&self, logs: Logs<f64>) -> f64 {
        self.constant + self.varying(logs)
    }

    #[inline(always)]
    fn at_each(&self, logs: Logs<Lanes>) -> Lanes {
        logs[0] * self.powers[0] + logs[1] * self.powers[1] + self.constant
    }
}

#[derive(Debug)]
pub(super) struct EmissionLaw {
    model: Model,
    cut: Monomial,
    phase: Option<Monomial>,
    running: Running,
}

impl EmissionLaw {
    /// `None` if nothing but a common factor depends on t, as in A without an impact parameter.
    pub(super) fn new(model: &Model, impact: f64, q_max: f64) -> Option<Self> {
        let law = model.law();
        let phase = (impact > 0.0).then(|| Monomial::of(law.recoil, 1.0).plus(impact.ln()));
        let cut = law.cut.map(|cut| Monomial {
            constant: -cut.kappa.ln(),
            q_power: cut.q_power,
            powers: [1.0, cut.u_power],
        });
        let cut = cut.or(phase.map(|phase| phase.plus(-SOFTEST_PHASE.ln())))?;
        let highest = q_max * law.alpha_s_scale.factor.max(law.alpha_s_scale_changing.factor);
        Some(Self { model: model.clone(), cut, phase, running: Running::new(model, highest.ln()) })
    }

    pub(super) fn at(&self, nf: u8, t: f64) -> Moment<'_> {
        let law = self.model.law();
        let fix = |own: Monomial| own.plus(own.q_power * t);
        let scales = [law.alpha_s_scale, law.alpha_s_scale_changing];
        let scales = scales.map(|scale| fix(Monomial::of(scale, 1.0)));
        let uniform = |scale: Monomial| match law.cut {
            None => Some(self.model.kernel_coupling(nf, t)),
            Some(_) => (scale.powers == [0.0; 2]).then(|| self.running.exact(scale.constant)),
        };
        Moment {
            cut: fix(self.cut),
            scales,
            uniform: scales.map(uniform),
            shares_scale: scales[0] == scales[1],
            counter_term: Monomial::of(law.counter_term.unwrap_or(Scale::Q), 0.0),
            half_beta0: 0.5 * beta0(nf),
            phase: self.phase.map(fix),
            counted: if law.cut.is_none() { 1.0 } else { 0.0 },
            running: &self.running,
        }
    }
}

/// The law at one time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment<'a> {
    /// Positive where an emission is allowed.
    pub(super) cut: Monomial,
    /// The scale of α_s where the flavour is kept, and where it changes.
    scales: [Monomial; 2],
    /// α_s/π, where it is the same for all emissions.
    uniform: [Option<f64>; 2],
    shares_scale: bool,
    counter_term: Monomial,
    half_beta0: f64,
    /// b·kT.
    pub(super) phase: Option<Monomial>,
    /// 1 without a cut, where a constant matrix already holds the kernel with J0 = 1.
    counted: f64,
    pub(super) running: &'a Running,
}

impl Moment<'_> {
    /// The law of the virtual term at x: u is measured in units of x, and there is no recoil.
    #[inline(always)]
    pub(super) fn leaving(&self, ln_x: f64) -> Self {
        let fix = |own: Monomial| own.plus(own.powers[1] * ln_x);
        let (cut, counter_term) = (fix(self.cut), fix(self.counter_term));
        let scales = [fix(self.scales[0]), fix(self.scales[1])];
        Self { cut, scales, counter_term, phase: None, ..*self }
    }

    pub(super) fn depends_on_u(&self) -> bool {
        let all = [self.cut, self.scales[0], self.scales[1], self.counter_term];
        all.iter().any(|own| own.powers[1] != 0.0)
    }

    /// The different scales of α_s that change along a row's integral.
    #[inline(always)]
    pub(super) fn varying_scales(&self) -> &[Monomial] {
        let first = usize::from(self.uniform[0].is_some());
        let end = if self.shares_scale || self.uniform[1].is_some() { 1 } else { 2 };
        &self.scales[first..end]
    }

    #[inline(always)]
    fn coupling(&self, index: usize, logs: Logs<Lanes>) -> Lanes {
        match self.uniform[index] {
            Some(coupling) => Lanes::splat(coupling),
            None => self.running.at(self.scales[index].at_each(logs)),
        }
    }

    /// K in each block, from a group's logarithms followed by the blocks of each order.
    #[inline(always)]
    pub(super) fn dress<const BLOCKS: usize>(&self, group: &[Lanes]) -> [Lanes; BLOCKS] {
        let group = &group[..stride(BLOCKS)];
        let (logs, lo) = ([group[0], group[1]], &group[2..]);
        let mut blocks = [Lanes::ZERO; BLOCKS];
        let mut same = self.coupling(0, logs);
        if BLOCKS == block::AT_LO {
            let mut changed = if self.shares_scale { same } else { self.coupling(1, logs) };
            if let Some(phase) = &self.phase {
                let recoil = phase.at_each(logs).exp().map(libm::j0) - self.counted;
                (same, changed) = (same * recoil, changed * recoil);
            }
            blocks[block::GG] = lo[block::GG] * same;
            blocks[block::GQ] = lo[block::GQ] * changed;
            blocks[block::QG] = lo[block::QG] * changed;
            blocks[block::QQ] = lo[block::QQ] * same;
        } else {
            let (nlo, second) = (&lo[block::AT_LO..], same * same);
            let first = same + second * self.counter_term.at_each(logs) * self.half_beta0;
            for (block, sum) in blocks.iter_mut().enumerate() {
                *sum = lo[block.min(block::QQ)] * first + nlo[block] * second;
            }
        }
        blocks
    }
}

/// The length of a group that is dressed into so many blocks.
pub(super) const fn stride(blocks: usize) -> usize {
    2 + blocks + if blocks == block::AT_LO { 0 } else { block::AT_LO }
}
