//! The mistakes that each take a solve: another scale, a neighbouring model, or another value of
//! one of the model's parameters.

use super::{Pairs, Reading, Sample, residual};
use crate::check::reference::{Probe, Reference};
use crate::check::selection::{Entry, obstacle};
use crate::neighbours::neighbours;
use crate::numbers::rounded;
use model::{Cut, Model, ModelBuilder, Order, Problem};

const M_Z: f64 = 91.1876;
/// A mass within this share of the starting scale is meant to be that scale.
const AT_THE_START: f64 = 1e-3;
/// A fit takes at most this many solves.
const FIT_STEPS: usize = 7;
/// The first step, the largest, and the one at which a fit ends, in the parameter's logarithm.
const FIRST_STEP: f64 = 0.02;
const LARGEST_STEP: f64 = 0.7;
const LAST_STEP: f64 = 1e-4;
/// A fit is given up if it promises to leave more than this share of χ².
const FUTILE: f64 = 0.8;

/// A number of the model that can be fitted.
#[derive(Clone, Copy)]
enum Parameter {
    Cut,
    Coupling,
    Freezing,
    MuR,
}

impl Parameter {
    /// The model with this parameter multiplied by `factor`, if it has the parameter.
    fn varied(self, model: &Model, factor: f64) -> Option<ModelBuilder> {
        let (builder, law, coupling) = (model.to_builder(), model.law(), model.coupling());
        Some(match self {
            Self::Cut => {
                let Cut { q_power, u_power, kappa, .. } = law.cut?;
                builder.law(*law).cut(Cut::new(q_power, u_power, factor * kappa))
            }
            Self::Coupling => match coupling.reference() {
                Some((value, q)) => builder.alpha_s(factor * value, q),
                None => builder.lambda_qcd(factor * coupling.landau_pole()),
            },
            Self::Freezing => builder.alpha_s_freeze(factor * law.alpha_s_freeze?),
            Self::MuR => builder.mu_r(factor * model.mu_r()),
        })
    }

    fn text(self, model: &Model) -> Option<String> {
        let (law, coupling) = (model.law(), model.coupling());
        Some(match self {
            Self::Cut => {
                let Cut { q_power, u_power, kappa, .. } = law.cut?;
                format!("the cut {}", Cut::new(q_power, u_power, rounded(kappa, 3).parse().ok()?))
            }
            Self::Coupling => {
                let given = match coupling.reference() {
                    Some((_, q)) if (q / M_Z - 1.0).abs() < 1e-3 => String::new(),
                    Some((value, q)) => {
                        format!(" ({} at {} GeV)", rounded(value, 4), rounded(q, 4))
                    }
                    None => format!(" (Λ0 = {} GeV)", rounded(coupling.landau_pole(), 3)),
                };
                format!("α_s(M_Z) = {}{given}", rounded(coupling.alpha_s(M_Z).ok()?, 4))
            }
            Self::Freezing => format!("α_s frozen below {} GeV", rounded(law.alpha_s_freeze?, 3)),
            Self::MuR => format!("mu_r = {}", rounded(model.mu_r(), 3)),
        })
    }
}

/// At NNLO the distributions jump at a mass, so a mass at the starting scale can lie on either side.
/// This is the model with such a mass on the other side.
fn across_the_start(name: &str, model: &Model, start: f64) -> Option<(String, Model)> {
    let mut masses = model.flavours().masses().to_vec();
    let mass = masses.iter_mut().find(|mass| (**mass / start - 1.0).abs() < AT_THE_START)?;
    let (side, moved) =
        if *mass > start { ("above", start) } else { ("below", start * (1.0 + 1e-8)) };
    *mass = moved;
    let name = format!("{name} with the start just {side} the threshold");
    let model = model.to_builder().masses(&masses).build().ok()?;
    (model.order() > Order::Nlo).then_some((name, model))
}

impl Sample<'_> {
    pub(super) fn other_scales(&self) -> impl Iterator<Item = Reading> {
        let mistakes = [
            (
                0.5,
                "Q taken for Q²: the values belong to the square root of the scale that the file names (if that is Q², declare --q-squared)",
            ),
            (
                2.0,
                "Q taken for Q²: the values belong to the square of the scale that the file names",
            ),
        ];
        mistakes.into_iter().filter_map(|(power, cause)| {
            Some(Reading { cause: cause.into(), pairs: self.solved(self.problem, power)? })
        })
    }

    pub(super) fn other_models(&self) -> impl Iterator<Item = Reading> {
        let own = self.problem.model();
        let mut others = neighbours(own);
        let named = others.iter().cloned().chain([(own.order().to_string(), own.clone())]);
        let start = self.problem.start().q();
        let matched: Vec<_> =
            named.filter_map(|(name, model)| across_the_start(&name, &model, start)).collect();
        others.extend(matched);
        others.into_iter().filter_map(move |(name, other)| {
            let than = if other.order() != own.order() {
                own.order().to_string()
            } else if name.starts_with("evolution") {
                own.evolution().to_string()
            } else {
                "the scenario's model".into()
            };
            let cause = format!("the values match {name} better than {than}");
            Some(Reading { cause, pairs: self.solved_for(other)? })
        })
    }

    pub(super) fn other_parameters(&self) -> impl Iterator<Item = Reading> {
        let parameters = [Parameter::Coupling, Parameter::Cut, Parameter::Freezing, Parameter::MuR];
        parameters.into_iter().filter_map(|parameter| self.fitted(parameter))
    }

    /// Least squares in θ, the logarithm of the parameter over the scenario's, by the secant
    /// method: with the residuals r and their slopes r′ from the last two solves, δθ = −Σr·r′/Σr′².
    fn fitted(&self, parameter: Parameter) -> Option<Reading> {
        let own = self.problem.model();
        let residuals = |pairs: &Pairs| -> Vec<f64> {
            pairs
                .iter()
                .map(|pair| pair.map_or(0.0, |pair| residual(pair, self.tolerance)))
                .collect()
        };
        let dot =
            |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let (mut theta, mut step, mut last, mut best) =
            (0.0, -FIRST_STEP, residuals(&self.pairs), None);
        for _ in 0..FIT_STEPS {
            let model = parameter.varied(own, f64::exp(theta + step))?.build().ok();
            let Some((model, pairs)) =
                model.and_then(|model| Some((model.clone(), self.solved_for(model)?)))
            else {
                // It has gone too near the Landau pole, or out of the parameter's range.
                step *= if best.is_some() { 0.5 } else { -1.0 };
                continue;
            };
            let now = residuals(&pairs);
            let slopes: Vec<f64> =
                now.iter().zip(&last).map(|(now, last)| (now - last) / step).collect();
            theta += step;
            step = -dot(&now, &slopes) / dot(&slopes, &slopes);
            let promised = 1.0 + step * dot(&now, &slopes) / dot(&now, &now);
            let is_first = best.replace((model, pairs)).is_none();
            if !step.is_finite() || step.abs() < LAST_STEP || (is_first && promised > FUTILE) {
                break;
            }
            (step, last) = (step.clamp(-LARGEST_STEP, LARGEST_STEP), now);
        }
        let (model, pairs) = best?;
        let (found, given) = (parameter.text(&model)?, parameter.text(own)?);
        Some(Reading { cause: format!("the values fit {found} in place of {given}"), pairs })
    }

    fn solved_for(&self, model: Model) -> Option<Pairs> {
        self.solved(&self.problem.clone().with_model(model).ok()?, 1.0)
    }

    /// The sample against `problem`, at each scale raised to `power`.
    fn solved(&self, problem: &Problem, power: f64) -> Option<Pairs> {
        let moved = |entry: &Entry| {
            Some(Probe { q: entry.probe.q.powf(power), ..entry.probe })
                .filter(|&probe| obstacle(problem, probe).is_none())
        };
        self.monitor.report(0.0).ok()?;
        // A tenth of the tolerance is fine enough to recognise a mistake.
        let probes = self.entries.iter().filter_map(moved);
        let reference =
            Reference::monitored(problem, probes, 10.0 * self.tolerance, &self.monitor).ok()?;
        let pair = |entry: &Entry| Some((entry.candidate, reference.at(moved(entry)?).ok()?));
        Some(self.entries.iter().map(pair).collect())
    }
}
