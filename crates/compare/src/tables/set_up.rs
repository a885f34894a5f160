//! What the reference tables solve, and which of them bears most on a problem.

use crate::Error;
use formats::Scenario;
use model::{Evolution, Model, Problem};

#[derive(Clone, Copy)]
pub(super) enum SetUp {
    Standard(Evolution),
    Impact(f64),
    /// The text of a scenario.
    Scenario(&'static str),
    /// The same, with its output at the starting scale.
    AtStart(&'static str),
}

impl SetUp {
    pub(super) fn problem(self) -> Result<Problem, Error> {
        Ok(match self {
            Self::Standard(evolution) => Problem::standard(evolution),
            Self::Impact(b) => Problem::standard(Evolution::C).with_impact(b)?,
            Self::Scenario(text) => Scenario::parse("table", text, ".")?.problem().clone(),
            Self::AtStart(text) => {
                let own = Self::Scenario(text).problem()?;
                let (model, start) = (own.model().clone(), own.start().clone());
                Problem::new(model, start, &[own.start().q()], own.bins().clone())?
            }
        })
    }
}

/// How unlike the parts of `model` are that two models use. Their numbers play no part.
pub(super) fn distance(one: &Model, other: &Model) -> impl Ord + use<> {
    let (own, others) = (one.law(), other.law());
    let powers = |model: &Model| model.law().cut.map(|cut| (cut.q_power, cut.u_power));
    let differences = [
        powers(one) != powers(other),
        own.alpha_s_scale != others.alpha_s_scale,
        own.alpha_s_scale_changing != others.alpha_s_scale_changing,
        own.alpha_s_freeze.is_some() != others.alpha_s_freeze.is_some(),
        own.counter_term.is_some() != others.counter_term.is_some(),
        one.coupling().loops() != other.coupling().loops(),
        one.flavours().masses().is_empty() != other.flavours().masses().is_empty(),
        (one.mu_r() == 1.0) != (other.mu_r() == 1.0),
        one.matched_at() != other.matched_at(),
    ];
    let count = differences.into_iter().filter(|&differs| differs).count();
    (own.cut.is_some() != others.cut.is_some(), one.order() != other.order(), count)
}
