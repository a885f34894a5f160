//! The emission test: does each emission of a shower come at the rate that its author meant?
//!
//! Along every leg of the shower's real path, it counts the emissions that were made against those
//! that the law expects. It solves no equation, so it takes any PDFs, any cut, and final states too.

mod bins;
mod counts;
mod diagnosis;
mod forbidden;
mod lattice;
mod mistakes;
mod notes;
mod rate;
mod stream;
mod tally;

pub use bins::EmissionBin;
pub(crate) use bins::{Subset, Variable};
pub(crate) use notes::ratio;

use crate::causes::Undiagnosed;
use crate::{Comparison, Error, Row, Rule, Verdict};
use formats::legs::Legs;
use formats::shower::{ShowerKind, Splitting};
use formats::{PdfGrid, ShowerScenario};
use model::{Estimate, Monitor};
use rate::Rate;
use std::time::Instant;
use stream::Counted;
use tally::EmissionTally;

/// A bin that is expected to hold less than this share of all emissions, and holds none, gets no row.
const EMPTY: f64 = 1e-9;

/// A shower's legs, to be held against its law.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct EmissionTest<'a> {
    pub scenario: &'a ShowerScenario,
    pub legs: &'a Legs,
    /// Those of an initial-state shower, and what the report calls them.
    pub pdfs: Option<(&'a PdfGrid, &'a str)>,
    pub tolerance: f64,
    /// The legs that have been counted by then can fail, but not pass.
    pub deadline: Option<Instant>,
}

impl<'a> EmissionTest<'a> {
    /// The name of the comparison, which starts the names of its files.
    pub fn name(scenario: &ShowerScenario) -> String {
        format!("{}-emissions", scenario.name())
    }

    /// Counts and judges. The notes say what is off, and what was not judged.
    pub fn judge(self, monitor: &Monitor) -> Result<Undiagnosed<'a>, Error> {
        let rate = Rate::new(self.scenario, self.pdfs.map(|pdfs| pdfs.0));
        let Counted { tally, sample, census } =
            stream::count(self.legs, &rate, self.deadline, monitor)?;
        let mut judgement = Rule::new(self.tolerance).judge(rows(&tally, rate.law.kind));
        judgement.events = Some(tally.events);
        judgement.obstacle = match &census {
            Some(census) => notes::obstacle(&tally, census),
            None => Some(format!("the time has run out after {} events", tally.events)),
        };
        let census = census.unwrap_or_default();

        let mut notes = Vec::new();
        if judgement.verdict() == Verdict::Fail {
            notes.extend(judgement.obstacle.clone());
            notes.extend(notes::symptoms(&tally, &judgement));
        }
        notes.extend(notes::omissions(&rate, &tally, &census));
        notes.extend(census.notices);
        // Legs that are missing distort the counts in a way that could pass for a mistake.
        let can_be_diagnosed = judgement.obstacle.is_none();
        let mut comparison = self.described(Comparison::new(&Self::name(self.scenario), judgement));
        comparison.notes = notes;
        Ok(Undiagnosed::new(comparison, move |_, monitor| {
            if !can_be_diagnosed {
                return None;
            }
            diagnosis::likely_cause(rate, &tally, &sample, self.tolerance, monitor)
        }))
    }

    /// Gives the report the law, under the keys of its scenario.
    fn described(&self, comparison: Comparison) -> Comparison {
        let (law, model) = (self.scenario.law(), self.scenario.model());
        let file = self.legs.path().and_then(|path| path.file_name());
        let file = file.map_or(self.legs.name().into(), |name| name.to_string_lossy());
        let state = if law.kind == ShowerKind::Initial { "initial" } else { "final" };
        let cuts: Vec<&str> = law.allowed.iter().map(|cut| cut.value.text()).collect();
        let partons: Vec<String> = law.partons.iter().map(ToString::to_string).collect();
        let mut comparison = comparison
            .labels("observed", "expected")
            .captioned(format!("{file} against the {state}-state law {}", self.scenario.name()))
            .parameter("kind", state)
            .parameter("allowed", cuts.join(" and "))
            .parameter("alpha_s_scale", law.alpha_s_scales[0].text())
            .parameter("partons", partons.join(" "));
        let kernels = Splitting::ALL.map(Splitting::name).into_iter().zip(&law.kernels);
        for (key, formula) in kernels.chain([("factor", &law.factor)]) {
            if let Some(formula) = formula {
                comparison = comparison.parameter(key, formula.text());
            }
        }
        for (key, value) in model.parameters() {
            if ["flavours", "masses", "lambda_qcd", "alpha_s", "loops"].contains(&key)
                && value != "none"
            {
                comparison = comparison.parameter(key, value);
            }
        }
        match self.pdfs {
            Some((_, name)) => comparison.parameter("guide", name),
            None => comparison,
        }
    }
}

/// A pass takes the channels' totals. Any bin can fail, and so does a single forbidden emission.
fn rows(tally: &EmissionTally, kind: ShowerKind) -> Vec<Row> {
    let mut rows = Vec::new();
    let totals = Splitting::ALL.map(|splitting| tally.total(splitting).expected_variance);
    let least = EMPTY * totals.iter().sum::<f64>();
    for (bin, counts) in EmissionBin::all(kind).zip(&tally.bins) {
        if counts.observed_variance > 0.0 || counts.expected_variance > least {
            let row = Row::of_emissions(bin, counts.estimate(), counts.expected);
            rows.push(row.optional(bin.subset != Subset::Total));
        }
    }
    for (splitting, count) in Splitting::ALL.into_iter().zip(tally.forbidden) {
        if count > 0 {
            let bin = EmissionBin { kind, splitting, subset: Subset::Forbidden };
            rows.push(Row::of_emissions(bin, Estimate::new(count as f64, 0.0), 0.0).optional(true));
        }
    }
    rows
}
