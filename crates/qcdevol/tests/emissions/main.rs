//! The emission test, on showers that are right and on showers that are wrong.

mod correct;
mod inputs;
mod pdfs;
mod shower;
mod wrong;

use compare::{Comparison, Row};
use formats::legs::Legs;
use qcdevol::{Emissions, Error, Guide, Session, ShowerSource};

fn try_judge(scenario: &str, legs: &str, guide: Option<Guide>) -> Result<Comparison, Error> {
    let source = ShowerSource::parse("law", scenario, ".")?;
    let mut test = Emissions::default();
    test.guide = guide;
    let findings = test.judge(&source, &Legs::from_text("legs", legs), &Session::new())?;
    Ok(findings.report().comparisons()[0].clone())
}

/// The row that prints as `name`, such as "P_gg in total".
fn row(comparison: &Comparison, name: &str) -> Row {
    let mut rows = comparison.judgement().rows().map(|(row, _)| *row);
    rows.find(|row| row.emissions.is_some_and(|bin| bin.to_string() == name)).expect(name)
}
