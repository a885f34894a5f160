//! The shortcut that reuses evolution B as C (arXiv:0708.1906, §5.1).
//!
//! Before each step off a parton with fraction x, B is set up anew with λ/x and Λ0/x. Flavour changes
//! of the unprimed C would take α_s(Q) from the wrong Λ0, so that one is refused.

use super::step::{Chain, Emission, Walker, refusal};
use super::veto::Veto;
use crate::Error;
use crate::form_factor::PaperCut;
use crate::streams::Uniforms;
use model::{Evolution, Model, ModelBuilder};

#[derive(Debug, Clone)]
pub(crate) struct Rescaled {
    /// B′, still without its two scales.
    b: ModelBuilder,
    kt_min: f64,
    lambda_qcd: f64,
}

impl Rescaled {
    pub(super) fn new(model: &Model) -> Result<Self, Error> {
        let exact = |cut: &PaperCut| cut.ccfm_like && (cut.primed || model.is_bremsstrahlung());
        let reason = "rescaled is exact only for C', and for C with pure bremsstrahlung, \
                      at LO with one-loop α_s, fixed flavours and no freezing; use veto";
        let cut = PaperCut::of(model).filter(exact).ok_or(refusal(reason))?;
        let b = Model::builder(Evolution::BPrime).flavours(model.flavours().most().into());
        Ok(Self {
            b: b.bremsstrahlung(model.is_bremsstrahlung()),
            kt_min: cut.lambda,
            lambda_qcd: model.coupling().landau_pole(),
        })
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
