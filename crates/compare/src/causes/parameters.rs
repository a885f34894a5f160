//! The numbers of a model that a program may have set otherwise, and that can be fitted.

use crate::numbers::rounded;
use model::{Cut, Model};

const M_Z: f64 = 91.1876;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Parameter {
    Coupling,
    Cut,
    Freezing,
    MuR,
}

impl Parameter {
    /// Those that the `model` has.
    pub(crate) fn all_of(model: &Model) -> impl Iterator<Item = Self> {
        let all = [Self::Coupling, Self::Cut, Self::Freezing, Self::MuR];
        all.into_iter().filter(|parameter| match parameter {
            Self::Coupling => true,
            Self::Cut => model.law().cut.is_some(),
            Self::Freezing => model.law().alpha_s_freeze.is_some(),
            Self::MuR => model.law().cut.is_none(),
        })
    }

    /// The `model` with this parameter multiplied by `factor`, if that is a valid model.
    pub(crate) fn varied(self, model: &Model, factor: f64) -> Option<Model> {
        let (builder, law, coupling) = (model.to_builder(), model.law(), model.coupling());
        let builder = match self {
            Self::Coupling => match coupling.reference() {
                Some((value, q)) => builder.alpha_s(factor * value, q),
                None => builder.lambda_qcd(factor * coupling.landau_pole()),
            },
            Self::Cut => {
                let Cut { q_power, u_power, kappa, .. } = law.cut?;
                builder.law(*law).cut(Cut::new(q_power, u_power, factor * kappa))
            }
            Self::Freezing => builder.alpha_s_freeze(factor * law.alpha_s_freeze?),
            Self::MuR => builder.mu_r(factor * model.mu_r()),
        };
        builder.build().ok()
    }

    /// Its value in the `model`, to so many `digits`. α_s gets one more, since it is known better.
    pub(crate) fn text(self, model: &Model, digits: usize) -> Option<String> {
        let (law, coupling) = (model.law(), model.coupling());
        let number = |value| rounded(value, digits);
        Some(match self {
            Self::Coupling => {
                let alpha_s = |value| rounded(value, digits + 1);
                let given = match coupling.reference() {
                    Some((_, q)) if (q / M_Z - 1.0).abs() < 1e-3 => String::new(),
                    Some((value, q)) => format!(" ({} at {} GeV)", alpha_s(value), rounded(q, 4)),
                    None => format!(" (Λ0 = {} GeV)", number(coupling.landau_pole())),
                };
                format!("α_s(M_Z) = {}{given}", alpha_s(coupling.alpha_s(M_Z).ok()?))
            }
            Self::Cut => {
                let Cut { q_power, u_power, kappa, .. } = law.cut?;
                format!("the cut {}", Cut::new(q_power, u_power, number(kappa).parse().ok()?))
            }
            Self::Freezing => format!("α_s frozen below {} GeV", number(law.alpha_s_freeze?)),
            Self::MuR => format!("mu_r = {}", number(model.mu_r())),
        })
    }
}
