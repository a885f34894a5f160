//! The mistakes that each take a solve: another scale, a neighbouring model, or another value of
//! one of the model's parameters.

use super::{Pairs, Reading, Sample};
use crate::causes::{Candidate, Fit, Parameter, Steps, least_squares, neighbours, work_of_solving};
use crate::check::reference::{Probe, Reference};
use crate::check::selection::{Entry, obstacle};
use model::{Model, Monitor, Order, Problem};

/// A mass within this share of the starting scale is meant to be that scale.
const AT_THE_START: f64 = 1e-3;
/// In the parameter's logarithm. The first step goes down, away from the Landau pole.
const STEPS: Steps = Steps { first: -0.02, last: 1e-4, most: 7 };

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
    pub(super) fn other_scales(&self) -> [Candidate<'_>; 2] {
        let root = "Q taken for Q²: the values belong to the square root of the scale that the file \
                    names (if that is Q², declare --q-squared)";
        let square =
            "Q taken for Q²: the values belong to the square of the scale that the file names";
        [(0.5, root), (2.0, square)].map(|(power, cause)| {
            Candidate::new(work_of_solving(self.problem), move |monitor| {
                let pairs = self.solved(self.problem, power, monitor)?;
                self.fit(Reading { cause: cause.into(), pairs })
            })
        })
    }

    pub(super) fn other_models(&self) -> impl Iterator<Item = Candidate<'_>> {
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
            let problem = self.problem.clone().with_model(other).ok()?;
            Some(Candidate::new(work_of_solving(&problem), move |monitor| {
                self.fit(Reading { cause, pairs: self.solved(&problem, 1.0, monitor)? })
            }))
        })
    }

    pub(super) fn other_parameters(&self) -> impl Iterator<Item = Candidate<'_>> {
        let work = STEPS.most * work_of_solving(self.problem);
        Parameter::all_of(self.problem.model()).map(move |parameter| {
            Candidate::new(work, move |monitor| self.fitted(parameter, monitor))
        })
    }

    fn fitted(&self, parameter: Parameter, monitor: &Monitor) -> Option<Fit> {
        let own = self.problem.model();
        let (model, pairs) = least_squares(self.residuals(&self.pairs), STEPS, |ln_factor| {
            let model = parameter.varied(own, ln_factor.exp())?;
            let problem = self.problem.clone().with_model(model.clone()).ok()?;
            let pairs = self.solved(&problem, 1.0, monitor)?;
            Some((self.residuals(&pairs), (model, pairs)))
        })?;
        let (found, given) = (parameter.text(&model, 3)?, parameter.text(own, 3)?);
        let cause = format!("the values fit {found} in place of {given}");
        // The usual values of these two are among the neighbours, and others mimic another α_s.
        let is_contrived = matches!(parameter, Parameter::MuR | Parameter::Freezing);
        Some(self.fit(Reading { cause, pairs })?.contrived(is_contrived))
    }

    /// The sample against `problem`, at each scale raised to `power`.
    fn solved(&self, problem: &Problem, power: f64, monitor: &Monitor) -> Option<Pairs> {
        let moved = |entry: &Entry| {
            Some(Probe { q: entry.probe.q.powf(power), ..entry.probe })
                .filter(|&probe| obstacle(problem, probe).is_none())
        };
        monitor.report(0.0).ok()?;
        // A tenth of the tolerance is fine enough to recognise a mistake.
        let probes = self.entries.iter().filter_map(moved);
        let reference =
            Reference::monitored(problem, probes, 10.0 * self.tolerance, monitor).ok()?;
        let pair = |entry: &Entry| Some((entry.candidate, reference.at(moved(entry)?).ok()?));
        Some(self.entries.iter().map(pair).collect())
    }
}
