//! The shortcut that gets B and C from B′ and C′ by a weight (arXiv:0708.1906, §4.2, `eq:kernGen1`).
//!
//! The primed evolution makes the steps. Each flavour change gets the ratio of the two couplings, and
//! each stretch without an emission the ratio of the two exp(−Φᶜ).

use super::step::{Chain, Emission, Walker, refusal};
use super::veto::Veto;
use crate::form_factor::PaperCut;
use crate::streams::Uniforms;
use crate::{Error, FormFactor};
use model::Model;
use model::splitting::Channel;

#[derive(Debug, Clone)]
pub(crate) struct Reweighted {
    primed_chain: Veto,
    /// The wanted evolution, and the primed one.
    models: [Model; 2],
    form_factors: [FormFactor; 2],
}

impl Reweighted {
    pub(super) fn new(model: &Model) -> Result<Self, Error> {
        let reason = "reweighted gives only B and C, from B' and C', \
                      with one-loop α_s, fixed flavours and no freezing; use veto";
        PaperCut::of(model).filter(|cut| !cut.primed).ok_or(refusal(reason))?;
        let mut law = *model.law();
        law.alpha_s_scale_changing = law.alpha_s_scale;
        let primed = model.to_builder().law(law).non_sudakov(false).build()?;
        Ok(Self {
            primed_chain: Veto::new(&primed, 1.0),
            form_factors: [FormFactor::new(model)?, FormFactor::new(&primed)?],
            models: [model.clone(), primed],
        })
    }
}

impl Chain for Reweighted {
    fn step(
        &self,
        walker: &mut Walker,
        t_end: f64,
        random: &mut impl Uniforms,
    ) -> Option<Emission> {
        let before = *walker;
        let emission = self.primed_chain.step(walker, t_end, random);
        let [wanted, primed] = self.form_factors.each_ref().map(|form_factor| {
            let emitters = form_factor.emitters(before.parton, walker.t, before.t, before.x);
            emitters
                .map(|(emitter, from, to)| emitter.parts(to, from).flavour_changing)
                .sum::<f64>()
        });
        walker.weight *= (primed - wanted).exp();
        if let Some(change) = emission.filter(|emission| emission.before != emission.after) {
            // Both flavour changes have the same coupling.
            let [wanted, primed] = self.models.each_ref().map(|model| {
                model.emission_coupling(
                    Channel::QuarkToGluon,
                    change.t,
                    change.u,
                    change.one_minus_z,
                )
            });
            // Rounding can put an emission on the cut, where both are 0.
            if primed > 0.0 {
                walker.weight *= wanted / primed;
            }
        }
        emission
    }
}
