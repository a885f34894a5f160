//! A judgement, with everything that a report says about it.

use crate::numbers::rounded;
use crate::{Judgement, Row, Verdict};
use model::{Evolution, Observable, Problem};
use serde_json::{Value, json};

/// One scenario of a [`Report`](crate::Report).
#[derive(Debug, Clone)]
#[must_use]
pub struct Comparison {
    pub(crate) name: String,
    pub(crate) judgement: Judgement,
    pub(crate) candidate: String,
    pub(crate) reference: String,
    pub(crate) problem: Option<Problem>,
    /// Both sides at the starting scale: drawn, but not judged.
    pub(crate) start: Vec<Row>,
    pub(crate) events: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) timing: Option<(u64, f64)>,
    pub(crate) notes: Vec<String>,
    pub(crate) command: Option<String>,
    pub(crate) must_fail: bool,
    settings: Vec<(String, Value)>,
}

impl Comparison {
    /// The name also starts the names of the comparison's files.
    pub fn new(name: &str, judgement: Judgement) -> Self {
        Self {
            name: name.into(),
            judgement,
            candidate: "candidate".into(),
            reference: "reference".into(),
            problem: None,
            start: Vec::new(),
            events: None,
            seed: None,
            timing: None,
            notes: Vec::new(),
            command: None,
            must_fail: false,
            settings: Vec::new(),
        }
    }

    /// Short names for the two sides.
    pub fn labels(self, candidate: &str, reference: &str) -> Self {
        Self { candidate: candidate.into(), reference: reference.into(), ..self }
    }

    /// What was solved. The report lists its parameters and draws its start.
    pub fn problem(self, problem: &Problem) -> Self {
        Self { problem: Some(problem.clone()), ..self }
    }

    /// What the candidate has solved. A note names each parameter that differs from the problem's.
    pub fn candidate_problem(self, other: &Problem) -> Self {
        let own = self.problem.as_ref().map(problem_parameters).unwrap_or_default();
        let changes =
            own.into_iter().zip(problem_parameters(other)).filter(|(own, other)| own != other);
        changes.fold(self, |comparison, ((key, own), (_, other))| {
            let note = format!("{} has {key} = {other} in place of {own}", comparison.candidate);
            comparison.note(note)
        })
    }

    /// The seed of the random numbers.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// The events that this process has generated, and the wall time that they took.
    pub fn timing(self, events: u64, seconds: f64) -> Self {
        Self { timing: Some((events, seconds)), ..self }
    }

    /// Adds a parameter that the problem does not hold.
    pub fn parameter(mut self, key: &str, value: impl ToString) -> Self {
        self.settings.push((key.into(), value.to_string().into()));
        self
    }

    /// Adds a remark, which is shown below the verdict.
    pub fn note(mut self, note: impl ToString) -> Self {
        self.notes.push(note.to_string());
        self
    }

    /// The arguments of the `qcdevol` call that reproduces this result.
    pub fn command(self, arguments: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { command: Some(command_line(arguments)), ..self }
    }

    /// Marks a control, which counts as a pass only if it fails.
    pub fn must_fail(self, must_fail: bool) -> Self {
        Self { must_fail, ..self }
    }

    /// The judged rows.
    pub fn judgement(&self) -> &Judgement {
        &self.judgement
    }

    /// What this adds to the report's verdict.
    pub fn verdict(&self) -> Verdict {
        match (self.judgement.verdict(), self.must_fail) {
            (Verdict::Fail, true) => Verdict::Pass,
            (Verdict::Pass, true) => Verdict::Fail,
            (verdict, _) => verdict,
        }
    }

    pub(crate) fn reason(&self) -> String {
        let preface = match (self.must_fail, self.verdict()) {
            (false, _) => "",
            (true, Verdict::Pass) => "this control fails, as it must: ",
            (true, _) => "this control must fail, but does not: ",
        };
        format!("{preface}{}", self.judgement.reason())
    }

    /// The partons and sums that were compared, in the order of the rows.
    pub(crate) fn observables(&self) -> Vec<Observable> {
        let mut found = Vec::new();
        for (row, _) in self.judgement.rows() {
            if !found.contains(&row.observable) {
                found.push(row.observable);
            }
        }
        found
    }

    /// The model in a line, for the title of a plot.
    pub(crate) fn caption(&self) -> String {
        let Some(problem) = &self.problem else { return self.name.clone() };
        let model = problem.model();
        let evolution = model.evolution().to_string().replace('\'', "′");
        let mut parts = vec![format!("Evolution {evolution}"), model.order().to_string()];
        parts.push(match model.flavours().masses() {
            [] => format!("{} flavours", model.flavours().most()),
            _ => "variable flavours".into(),
        });
        let cut = model.kt_min().filter(|_| model.evolution() != Evolution::A);
        parts.extend(cut.map(|cut| format!("λ = {} GeV", rounded(cut, 4))));
        parts.extend(problem.impact().map(|b| format!("b = {} GeV⁻¹", rounded(b, 4))));
        parts.extend(model.is_bremsstrahlung().then(|| "bremsstrahlung".into()));
        parts.join(", ")
    }

    /// Everything that fixes the result, under the keys of a scenario where it has them.
    pub(crate) fn parameters(&self) -> Vec<(String, Value)> {
        let rule = &self.judgement.rule;
        let mut all = self.problem.as_ref().map(problem_parameters).unwrap_or_default();
        all.extend([
            ("tolerance".into(), json!(rule.tolerance)),
            ("require".into(), json!(rule.require.to_string())),
            ("precision".into(), json!(rule.precision)),
        ]);
        all.extend(self.settings.iter().cloned());
        all.retain(|(_, value)| !value.is_null());
        all
    }
}

fn problem_parameters(problem: &Problem) -> Vec<(String, Value)> {
    let (model, start) = (problem.model(), problem.start());
    let (masses, alpha_s) = (model.flavours().masses(), model.coupling().reference());
    let terms = start.terms().map(|terms| {
        let mut by_parton = std::collections::BTreeMap::<_, Vec<_>>::new();
        for (parton, term) in terms {
            by_parton.entry(parton.to_string()).or_default().push(term.parameters());
        }
        json!(by_parton)
    });
    let parameters = [
        ("evolution", json!(model.evolution().to_string())),
        ("order", json!(model.order().to_string())),
        ("flavours", json!(masses.is_empty().then(|| model.flavours().most()))),
        ("masses", json!((!masses.is_empty()).then_some(masses))),
        ("lambda_qcd", json!(alpha_s.is_none().then(|| model.coupling().landau_pole()))),
        ("alpha_s", json!(alpha_s.map(|(value, q)| json!({ "value": value, "q": q })))),
        ("kt_min", json!(model.kt_min())),
        ("bremsstrahlung", json!(model.is_bremsstrahlung().then_some(true))),
        ("start_q", json!(start.q())),
        ("start", terms.unwrap_or(json!("interpolated"))),
        ("intrinsic_kt", json!(Some(start.intrinsic_kt()).filter(|&kt| kt > 0.0))),
        ("q", json!(problem.scales())),
        ("x_min", json!(problem.bins().x_min())),
        ("bins", json!(problem.bins().count())),
        ("impact", json!(problem.impact())),
    ];
    parameters.into_iter().map(|(key, value)| (key.into(), value)).collect()
}

/// A call of `qcdevol` that can be pasted into a POSIX shell.
pub(crate) fn command_line(arguments: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut line = String::from("qcdevol");
    for argument in arguments {
        let word = argument.as_ref();
        if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,=+:".contains(c)) {
            line += &format!(" {word}");
        } else {
            line += &format!(" '{}'", word.replace('\'', r"'\''"));
        }
    }
    line
}
