//! The running of α_s with one number of flavours, solved exactly.
//!
//! With s = 4π/α_s its equation is ds/dt = 2β0·(1 + b/s + c/s²), where b = β1/β0 from two loops on
//! and c = β2/β0 at three. So 2β0·(t − ln Λ) = ∫ s² ds/(s² + bs + c) from the Landau pole Λ on.
//! At one loop that is `eq:alpha`.

/// The one-loop coefficient of the β function, 11 − 2nf/3.
pub fn beta0(nf: u8) -> f64 {
    11.0 - 2.0 * f64::from(nf) / 3.0
}

/// The two-loop coefficient of the β function, 102 − 38nf/3.
pub fn beta1(nf: u8) -> f64 {
    102.0 - 38.0 * f64::from(nf) / 3.0
}

/// The three-loop coefficient of the β function in the MS-bar scheme, 2857/2 − 5033nf/18 + 325nf²/54.
pub fn beta2(nf: u8) -> f64 {
    let nf = f64::from(nf);
    2857.0 / 2.0 - 5033.0 / 18.0 * nf + 325.0 / 54.0 * nf * nf
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Running {
    pub(crate) t_pole: f64,
    beta0: f64,
    b: f64,
    c: f64,
}

impl Running {
    /// The solution that has 4π/α_s = `s` at time `t`.
    pub(crate) fn through(loops: usize, nf: u8, t: f64, s: f64) -> Self {
        let beta0 = beta0(nf);
        let ratio = |from: usize, beta: f64| if loops >= from { beta / beta0 } else { 0.0 };
        let shape = Self { t_pole: 0.0, beta0, b: ratio(2, beta1(nf)), c: ratio(3, beta2(nf)) };
        Self { t_pole: t - shape.integral(s) / (2.0 * beta0), ..shape }
    }

    /// 2β0·(t − ln Λ) as a function of s. It is convex.
    fn integral(&self, s: f64) -> f64 {
        let Self { b, c, .. } = *self;
        if c == 0.0 {
            return if b == 0.0 { s } else { s - b * (s / b).ln_1p() };
        }
        // Six flavours have c < 0 and so no pole. Their running ends at α_s = 5, with its convexity.
        let from = (-2.0 * c / b).max(0.0);
        let (discriminant, length) = (4.0 * c - b * b, s - from);
        let root = discriminant.abs().sqrt();
        let slope = root * length / (2.0 * (s * from + c) + b * (s + from));
        let angle = if discriminant > 0.0 { slope.atan() } else { slope.atanh() };
        let logarithm = (length * (s + from + b) / (from * (from + b) + c)).ln_1p();
        length - 0.5 * b * logarithm + (b * b - 2.0 * c) / root * angle
    }

    /// 4π/α_s, or 0 at and below the pole.
    pub(crate) fn s(&self, t: f64) -> f64 {
        let Self { b, c, .. } = *self;
        let target = (2.0 * self.beta0 * (t - self.t_pole)).max(0.0);
        if b == 0.0 || target == 0.0 {
            return target;
        }
        // Newton's method, from the two-loop bound plus the three-loop root near the pole.
        let mut s = target + (target * (target + 2.0 * b)).sqrt();
        if c != 0.0 {
            s += (3.0 * c * target).cbrt().max(-2.0 * c / b);
        }
        for _ in 0..60 {
            let step = (self.integral(s) - target) * (1.0 + (b + c / s) / s);
            s -= step;
            if step.abs() < 1e-9 * s {
                break;
            }
        }
        s
    }
}
