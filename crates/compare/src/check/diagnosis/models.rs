//! The mistakes that each take a solve: another scale, a neighbouring model, or another value of
//! one of the model's parameters.

use super::{Pairs, Reading, SCALES, SampledValues};
use crate::causes::{Candidate, Fit, Parameter, Steps, least_squares, neighbours, work_of_solving};
use crate::check::reference::{Probe, Reference};
use crate::check::selection::{FileValue, obstacle};
use crate::numbers::rounded;
use model::{ModelBuilder, Monitor, Order, Problem};
use std::convert::identity;

/// A mass within this share of the starting scale is meant to be that scale.
const AT_THE_START: f64 = 1e-3;
/// In the parameter's logarithm. The first step goes down, away from the Landau pole.
const STEPS: Steps = Steps { first: -0.02, last: 1e-4, most: 7 };

/// At NNLO the distributions and α_s jump at a mass, so it matters on which side a start on that mass
/// lies. These are the `problem` with its start on the other side: alone, and together with an α_s that
/// is given there.
fn across_the_threshold(name: &str, problem: &Problem) -> Vec<(String, Problem)> {
    let (model, q) = (problem.model(), problem.start().q());
    let is_at_the_start = |scale: f64| (scale / q - 1.0).abs() < AT_THE_START;
    let mut masses = model.flavours().masses().to_vec();
    let index = masses.iter().position(|&mass| is_at_the_start(mass));
    let Some(index) = index.filter(|_| model.order() > Order::Nlo) else { return Vec::new() };
    masses[index] = q;
    let below = 3 + index;
    let (side, nf) = if usize::from(problem.start_flavours()) > below {
        ("below", below)
    } else {
        ("above", below + 1)
    };

    let builder = model.to_builder().masses(&masses);
    let name = format!("{name} with the start just {side} the threshold");
    let mut variants = vec![(format!("{name} (start.flavours = {nf})"), builder.clone())];
    if let Some((value, _)) = model.coupling().reference().filter(|given| is_at_the_start(given.1))
    {
        let name = format!("{name} (start.flavours = alpha_s.flavours = {nf})");
        variants.push((name, builder.alpha_s(value, q).alpha_s_flavours(nf)));
    }
    let problem_of = |builder: ModelBuilder| {
        let start = problem.start().clone().with_flavours(nf);
        let other =
            Problem::new(builder.build()?, start, problem.scales(), problem.bins().clone())?;
        match problem.impact() {
            Some(impact) => other.with_impact(impact),
            None => Ok(other),
        }
    };
    let mut found: Vec<(String, Problem)> = Vec::new();
    for (name, builder) in variants {
        if let Ok(other) = problem_of(builder)
            && found.iter().all(|(_, known)| known.model() != other.model())
        {
            found.push((name, other));
        }
    }
    found
}

impl SampledValues<'_> {
    pub(super) fn other_scales(&self) -> Vec<Candidate<'_>> {
        let root = "Q taken for Q²: the values belong to the square root of the scale that the file \
                    names (if that is Q², declare --q-squared)";
        let square =
            "Q taken for Q²: the values belong to the square of the scale that the file names";
        let mut candidates =
            vec![self.at_scale(root.into(), f64::sqrt), self.at_scale(square.into(), |q| q * q)];
        // A file of one scale may have the values of another that the scenario asks for.
        let named = self.entries[0].probe.q;
        if self.entries.iter().all(|entry| entry.probe.q == named) {
            let is_tried = |q: f64| {
                [named, named.sqrt(), named * named]
                    .iter()
                    .any(|tried| (q / tried - 1.0).abs() < 1e-3)
            };
            for &q in self.problem.scales().iter().rev().filter(|&&q| !is_tried(q)).take(SCALES) {
                let (found, given) = (rounded(q, 6), rounded(named, 6));
                let cause = format!("the values belong to Q = {found} GeV, and not to {given} GeV");
                candidates.push(self.at_scale(cause, move |_| q));
            }
        }
        candidates
    }

    fn at_scale(&self, cause: String, scale: impl Fn(f64) -> f64 + 'static) -> Candidate<'_> {
        Candidate::new(work_of_solving(self.problem), move |monitor| {
            self.fit(Reading { cause, pairs: self.solved(self.problem, scale, monitor)? })
        })
    }

    pub(super) fn other_models(&self) -> impl Iterator<Item = Candidate<'_>> {
        let own = self.problem.model();
        let mut others = across_the_threshold(&own.order().to_string(), self.problem);
        for (name, model) in neighbours(own) {
            if let Ok(problem) = self.problem.clone().with_model(model) {
                others.extend(across_the_threshold(&name, &problem));
                others.push((name, problem));
            }
        }
        others.into_iter().map(move |(name, problem)| {
            let than = if problem.model().order() != own.order() {
                own.order().to_string()
            } else if name.starts_with("evolution") {
                own.evolution().to_string()
            } else {
                "the scenario's model".into()
            };
            let cause = format!("the values match {name} better than {than}");
            Candidate::new(work_of_solving(&problem), move |monitor| {
                self.fit(Reading { cause, pairs: self.solved(&problem, identity, monitor)? })
            })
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
            let pairs = self.solved(&problem, identity, monitor)?;
            Some((self.residuals(&pairs), (model, pairs)))
        })?;
        let (found, given) = (parameter.text(&model, 3)?, parameter.text(own, 3)?);
        let cause = format!("the values fit {found} in place of {given}");
        // The usual values of these two are among the neighbours, and others mimic another α_s.
        let is_contrived = matches!(parameter, Parameter::MuR | Parameter::Freezing);
        Some(self.fit(Reading { cause, pairs })?.contrived(is_contrived))
    }

    /// The sample against `problem`, at the `scale` that each of the file's stands for.
    fn solved(
        &self,
        problem: &Problem,
        scale: impl Fn(f64) -> f64,
        monitor: &Monitor,
    ) -> Option<Pairs> {
        let moved = |entry: &FileValue| {
            Some(Probe { q: scale(entry.probe.q), ..entry.probe })
                .filter(|&probe| obstacle(problem, probe).is_none())
        };
        monitor.report(0.0).ok()?;
        // A tenth of the tolerance is fine enough to recognise a mistake.
        let probes = self.entries.iter().filter_map(moved);
        let reference =
            Reference::monitored(problem, probes, 10.0 * self.tolerance, monitor).ok()?;
        let pair = |entry: &FileValue| Some((entry.candidate, reference.at(moved(entry)?).ok()?));
        Some(self.entries.iter().map(pair).collect())
    }
}
