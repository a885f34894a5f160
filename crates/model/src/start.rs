//! The distributions at the starting scale.

use crate::error::{require, require_scale};
use crate::{Error, Parton};
use std::{fmt, sync::Arc};

/// One term of a starting distribution: x·f = norm · x^a · (1−x)^b.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    norm: f64,
    a: f64,
    b: f64,
}

impl Term {
    /// A term with finite momentum, so a > −1 and b > −1. An error names it as `start.<key>`.
    pub fn new(key: impl fmt::Display, [norm, a, b]: [f64; 3]) -> Result<Self, Error> {
        let cause = if ![norm, a, b].iter().all(|number| number.is_finite()) {
            "holds a number that is not finite"
        } else if a <= -1.0 || b <= -1.0 {
            "has infinite momentum: both powers must exceed -1"
        } else if norm.abs() > 1e100 {
            "has a norm beyond 1e100"
        } else {
            return Ok(Self { norm, a, b });
        };
        Err(Error::Term { parton: key.to_string(), norm, a, b, cause })
    }

    /// The norm and the powers of x and of 1 − x.
    pub fn parameters(&self) -> [f64; 3] {
        [self.norm, self.a, self.b]
    }

    /// Equal shares of this term for the quarks and antiquarks of `nf` flavours.
    pub fn shared_as_sea(self, nf: u8) -> impl Iterator<Item = (Parton, Self)> {
        let share = Self { norm: self.norm / (2.0 * f64::from(nf)), ..self };
        Parton::quarks(nf).map(move |parton| (parton, share))
    }

    /// ∫ x·f dx from 0 to 1.
    pub fn momentum(&self) -> f64 {
        let ln_beta = libm::lgamma(self.a + 1.0) + libm::lgamma(self.b + 1.0)
            - libm::lgamma(self.a + self.b + 2.0);
        self.norm * ln_beta.exp()
    }
}

#[derive(Clone)]
enum Shape {
    Terms(Vec<(Parton, Term)>),
    Function(Arc<dyn Fn(Parton, f64) -> f64 + Send + Sync>),
}

/// x·f(x) of every parton at the starting scale. Values may be negative, and need not sum to 1.
#[derive(Clone)]
pub struct Start {
    q: f64,
    flavours: Option<usize>,
    shape: Shape,
    knots: Vec<f64>,
    intrinsic_kt: f64,
}

impl Start {
    /// A sum of terms at the scale `q`.
    pub fn from_terms(
        q: f64,
        terms: impl IntoIterator<Item = (Parton, Term)>,
    ) -> Result<Self, Error> {
        Self::new(q, Shape::Terms(terms.into_iter().collect()))
    }

    /// Any function x·f(parton, x) at the scale `q`. It must be finite, and 0 for inactive flavours.
    pub fn from_function(
        q: f64,
        xf: impl Fn(Parton, f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Self::new(q, Shape::Function(Arc::new(xf)))
    }

    fn new(q: f64, shape: Shape) -> Result<Self, Error> {
        let q = require_scale("start.q", q)?;
        Ok(Self { q, flavours: None, shape, knots: Vec::new(), intrinsic_kt: 0.0 })
    }

    /// The project's standard start: three flavours at 1 GeV, with momentum 1.
    pub fn standard() -> Self {
        let term = |norm, a, b| Term { norm, a, b };
        let own = [
            (Parton::G, term(1.908_359_447_3, -0.2, 5.0)),
            (Parton::U, term(2.1875, 0.5, 3.0)),
            (Parton::D, term(1.230_468_75, 0.5, 4.0)),
        ];
        let terms = own.into_iter().chain(term(0.673_344_921_6, -0.2, 7.0).shared_as_sea(3));
        Self::from_terms(1.0, terms).expect("the scale is valid")
    }

    /// The start of the Les Houches benchmark (hep-ph/0204316), at Q² = 2 GeV².
    pub fn les_houches() -> Self {
        let dbar = |share: f64| Term { norm: share * 0.193_987_5, a: -0.1, b: 6.0 };
        let ubar = |share: f64| Term { b: 7.0, ..dbar(share) };
        let terms = [
            (Parton::G, Term { norm: 1.7, a: -0.1, b: 5.0 }),
            (Parton::U, Term { norm: 5.1072, a: 0.8, b: 3.0 }),
            (Parton::U, ubar(1.0)),
            (Parton::UBAR, ubar(1.0)),
            (Parton::D, Term { norm: 3.06432, a: 0.8, b: 4.0 }),
            (Parton::D, dbar(1.0)),
            (Parton::DBAR, dbar(1.0)),
            (Parton::S, ubar(0.2)),
            (Parton::S, dbar(0.2)),
            (Parton::SBAR, ubar(0.2)),
            (Parton::SBAR, dbar(0.2)),
        ];
        Self::from_terms(std::f64::consts::SQRT_2, terms).expect("the scale is valid")
    }

    /// Marks the start as interpolated between rising `knots` in (0, 1].
    ///
    /// It is then smooth only between the knots, and unknown below the first.
    pub fn with_knots(self, knots: Vec<f64>) -> Result<Self, Error> {
        let mut previous = 0.0;
        for &x in &knots {
            previous = require("start: x", x, previous < x && x <= 1.0, "rising, and in (0, 1]")?;
        }
        Ok(Self { knots, ..self })
    }

    /// Gives the partons a Gaussian transverse momentum with √⟨kT²⟩ = `rms`, in GeV.
    pub fn with_intrinsic_kt(self, rms: f64) -> Result<Self, Error> {
        let intrinsic_kt =
            require("start.intrinsic_kt", rms, (0.0..=1e6).contains(&rms), "from 0 to 1e6 GeV")?;
        Ok(Self { intrinsic_kt, ..self })
    }

    /// Says how many flavours the start has, where its scale lies on a threshold. With the lower
    /// number it is matched before it evolves upwards. Unless set, it lies on the upper side.
    #[must_use]
    pub fn with_flavours(self, nf: usize) -> Self {
        Self { flavours: Some(nf), ..self }
    }

    /// The number given to [`with_flavours`](Self::with_flavours), if any.
    pub fn flavours(&self) -> Option<usize> {
        self.flavours
    }

    /// The starting scale.
    pub fn q(&self) -> f64 {
        self.q
    }

    /// √⟨kT²⟩ at the starting scale.
    pub fn intrinsic_kt(&self) -> f64 {
        self.intrinsic_kt
    }

    /// The terms, if the start was made of terms.
    pub fn terms(&self) -> Option<&[(Parton, Term)]> {
        match &self.shape {
            Shape::Terms(terms) => Some(terms),
            Shape::Function(_) => None,
        }
    }

    /// The knots of an interpolated start; none otherwise.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// Refuses an x that is out of range or below the first knot, naming it as `key`.
    #[doc(hidden)]
    pub fn require_known_at(&self, key: &'static str, x: f64) -> Result<(), Error> {
        crate::bins::require_fraction(key, x)?;
        match self.knots.first() {
            Some(&lowest) if x < lowest => Err(Error::BelowStart { key, x, lowest }),
            _ => Ok(()),
        }
    }

    /// x·f(x) of one parton.
    pub fn xf(&self, parton: Parton, x: f64) -> f64 {
        self.all_xf(x, 1.0 - x)[parton.index()]
    }

    /// x·f(x) of every parton, by [`Parton::index`]. Taking 1 − x too keeps precision near x = 1.
    pub fn all_xf(&self, x: f64, one_minus_x: f64) -> [f64; Parton::COUNT] {
        let mut values = [0.0; Parton::COUNT];
        match &self.shape {
            Shape::Function(xf) => {
                for parton in Parton::active(6) {
                    values[parton.index()] = xf(parton, x);
                }
            }
            Shape::Terms(terms) => {
                let (ln_x, ln_rest) = (x.ln(), one_minus_x.max(f64::MIN_POSITIVE).ln());
                // Sea terms come in runs with the same powers.
                let (mut powers, mut shape) = ((0.0, 0.0), 1.0);
                for (parton, term) in terms {
                    if powers != (term.a, term.b) {
                        powers = (term.a, term.b);
                        shape = (term.a * ln_x + term.b * ln_rest).exp();
                    }
                    values[parton.index()] += term.norm * shape;
                }
            }
        }
        values
    }
}

impl fmt::Debug for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Start")
            .field("q", &self.q)
            .field("flavours", &self.flavours)
            .field("terms", &self.terms())
            .field("knots", &self.knots.len())
            .field("intrinsic_kt", &self.intrinsic_kt)
            .finish()
    }
}
