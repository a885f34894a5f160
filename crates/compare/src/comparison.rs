//! A judgement, with everything that a report says about it.

use crate::numbers::rounded;
use crate::{Judgement, Row, Verdict};
use model::{Observable, Problem};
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
    /// The flavours among these get plots of their own.
    pub(crate) shown: Vec<Observable>,
    pub(crate) seed: Option<u64>,
    pub(crate) timing: Option<(u64, f64)>,
    pub(crate) notes: Vec<String>,
    pub(crate) command: Option<String>,
    pub(crate) must_fail: bool,
    /// For a comparison that has no problem to describe.
    caption: Option<String>,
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
            shown: Vec::new(),
            seed: None,
            timing: None,
            notes: Vec::new(),
            command: None,
            must_fail: false,
            caption: None,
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
    pub fn candidate_problem(mut self, other: &Problem) -> Self {
        let own = self.problem.as_ref().map(problem_parameters).unwrap_or_default();
        for ((key, own), (_, other)) in own.into_iter().zip(problem_parameters(other)) {
            if own != other {
                let [own, other] = [own, other].map(|value| parameter_text(&value));
                let [candidate, _] = self.sides();
                self.notes.push(format!("{candidate} has {key} = {other} in place of {own}"));
            }
        }
        self
    }

    pub(crate) fn captioned(self, caption: String) -> Self {
        Self { caption: Some(caption), ..self }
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

    /// The name, which a report may have changed to make it fit for files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The remarks that are shown below the verdict.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What a pass shows, and the smallest biases that it would catch. Nothing if there can be none.
    pub fn proof(&self) -> Option<String> {
        self.judgement.proof().filter(|_| !self.must_fail)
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

    /// One sentence on why the verdict is what it is.
    pub fn reason(&self) -> String {
        let preface = match (self.must_fail, self.verdict()) {
            (false, _) => "",
            (true, Verdict::Pass) => "this control fails, as it must: ",
            (true, _) => "this control must fail, but does not: ",
        };
        format!("{preface}{}", self.judgement.reason())
    }

    /// The candidate and the reference as people read them. summary.json keeps the solvers' acronyms.
    pub(crate) fn sides(&self) -> [&str; 2] {
        [&self.candidate, &self.reference].map(|label| match label.as_str() {
            "MMC" => "Monte Carlo",
            "backward MC" => "backward Monte Carlo",
            "APCheb" => "Chebyshev",
            other => other,
        })
    }

    /// The partons and sums that get plots of their own, in the order of the rows.
    pub(crate) fn observables(&self) -> Vec<Observable> {
        let mut found = Vec::new();
        for (row, _) in self.judgement.rows().filter(|(row, _)| row.emissions.is_none()) {
            let own = match row.tag {
                Some(_) => row.region.is_decade(),
                None => !row.is_flavour() || self.shown.contains(&row.observable),
            };
            if own && !found.contains(&row.observable) {
                found.push(row.observable);
            }
        }
        found
    }

    /// The whole model in a line.
    pub(crate) fn caption(&self) -> String {
        let Some(problem) = &self.problem else {
            return self.caption.clone().unwrap_or(self.name.clone());
        };
        let impact = problem.impact().map(|b| format!("; b = {} GeV⁻¹", rounded(b, 4)));
        format!("Evolution {}{}", problem.model(), impact.unwrap_or_default()).replace('\'', "′")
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
        let model = self.problem.as_ref().map_or(0, |problem| problem.model().parameters().len());
        // A key of the model stays even where it does not apply.
        let rest = all.split_off(model);
        all.extend(rest.into_iter().filter(|(_, value)| !value.is_null()));
        all
    }
}

fn problem_parameters(problem: &Problem) -> Vec<(String, Value)> {
    let (model, start) = (problem.model(), problem.start());
    let typed = |(key, text): (&'static str, String)| {
        let value = match (key, model.coupling().reference(), text.parse::<f64>()) {
            _ if text == "none" => Value::Null,
            ("alpha_s", Some((value, q)), _) => json!({ "value": value, "q": q }),
            ("kt_min" | "lambda_qcd", _, Ok(number)) => json!(number),
            _ => serde_json::from_str(&text).unwrap_or(json!(text)),
        };
        (key, value)
    };
    let terms = start.terms().map(|terms| {
        let mut by_parton = std::collections::BTreeMap::<_, Vec<_>>::new();
        for (parton, term) in terms {
            by_parton.entry(parton.to_string()).or_default().push(term.parameters());
        }
        json!(by_parton)
    });
    let parameters = [
        ("start_q", json!(start.q())),
        ("start", terms.unwrap_or(json!("interpolated"))),
        ("intrinsic_kt", json!(Some(start.intrinsic_kt()).filter(|&kt| kt > 0.0))),
        ("q", json!(problem.scales())),
        ("x_min", json!(problem.bins().x_min())),
        ("bins", json!(problem.bins().count())),
        ("impact", json!(problem.impact())),
    ];
    let all = model.parameters().into_iter().map(typed).chain(parameters);
    all.map(|(key, value)| (key.into(), value)).collect()
}

/// A parameter's value as people read it.
pub(crate) fn parameter_text(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(text) => text.clone(),
        _ => value.to_string().replace('"', "").replace(',', ", ").replace(':', ": "),
    }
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
