//! What the reference tables solve, and which of them bears most on a problem.

use crate::Error;
use formats::Scenario;
use model::{Bins, Evolution, Model, Order, Problem, Start};
use std::f64::consts::SQRT_2;

#[derive(Clone, Copy)]
pub(super) enum SetUp {
    Standard(Evolution),
    Impact(f64),
    LesHouches {
        order: Order,
        variable: bool,
    },
    /// The text of a scenario.
    Scenario(&'static str),
}

impl SetUp {
    pub(super) fn problem(self) -> Result<Problem, Error> {
        let problem = match self {
            Self::Standard(evolution) => Ok(Problem::standard(evolution)),
            Self::Impact(b) => Problem::standard(Evolution::C).with_impact(b),
            Self::LesHouches { order, variable } => {
                let model = Model::builder(Evolution::A).order(order).alpha_s(0.35, SQRT_2);
                let model =
                    if variable { model.masses(&[SQRT_2, 4.5, 175.0]) } else { model.flavours(4) };
                Problem::new(
                    model.build()?,
                    Start::les_houches(),
                    &[100.0],
                    Bins::logarithmic(1e-7, 7)?,
                )
            }
            Self::Scenario(text) => Ok(Scenario::parse("table", text, ".")?.problem().clone()),
        };
        Ok(problem?)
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
    ];
    let count = differences.into_iter().filter(|&differs| differs).count();
    (own.cut.is_some() != others.cut.is_some(), one.order() != other.order(), count)
}
