//! The shortcut that reuses evolution B as C (arXiv:0708.1906, §5.1).
//!
//! Before each step off a parton with fraction x, B is set up anew with λ/x and Λ0/x. Flavour changes
//! of the unprimed C would take α_s(Q) from the wrong Λ0, so that one is refused.

use super::veto::Veto;
use super::{Chain, Emission, Uniforms, Walker, refusal};
use crate::Error;
use model::{Evolution, Model, ModelBuilder};

#[derive(Debug, Clone)]
pub(crate) struct Rescaled {
    /// B or B′, still without its two scales.
    b: ModelBuilder,
    kt_min: f64,
    lambda_qcd: f64,
}

impl Rescaled {
    pub(super) fn new(model: &Model) -> Result<Self, Error> {
        match model.evolution() {
            Evolution::CPrime => Ok(Self::from_b(Evolution::BPrime, model)),
            Evolution::C if model.is_bremsstrahlung() => Ok(Self::from_b(Evolution::B, model)),
            _ => Err(refusal("rescaled is exact only for C', and for C with pure bremsstrahlung")),
        }
    }

    fn from_b(b: Evolution, model: &Model) -> Self {
        let b = Model::builder(b).flavours(model.flavours().most().into());
        Self {
            b: b.bremsstrahlung(model.is_bremsstrahlung()),
            kt_min: model.kt_min().unwrap_or_default(),
            lambda_qcd: model.coupling().landau_pole(),
        }
    }
}

impl Chain for Rescaled {
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let b =
            self.b.clone().kt_min(self.kt_min / walker.x).lambda_qcd(self.lambda_qcd / walker.x);
        // It is refused only where λ/x lies above every scale, and then nothing is emitted.
        let Ok(b) = b.build() else {
            walker.t = walker.t.max(t_end);
            return None;
        };
        Veto::new(&b, 1.0).step(walker, t_end, random)
    }
}
