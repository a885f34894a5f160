//! JUnit XML, in which undecided is a failure: CI systems show a skipped test as green.

use super::Report;
use crate::{Error, Verdict};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

pub(super) fn write(report: &Report) -> Result<String, Error> {
    let mut suite = TestSuite::new(report.title.as_str());
    for one in &report.comparisons {
        let class = if one.must_fail { "controls" } else { "scenarios" };
        suite.add_test_case(case(class, &one.name, one.verdict(), one.reason(), &one.command));
    }
    for one in &report.tables {
        suite.add_test_case(case("tables", &one.name, one.verdict(), one.reason(), &one.command));
    }
    for (name, verdict, cause) in &report.not_run {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status.set_type(verdict.to_string()).set_message(cause);
        let mut case = TestCase::new(name, status);
        case.set_classname("not run");
        suite.add_test_case(case);
    }
    let mut xml = quick_junit::Report::new("qcdevol");
    let xml = xml.add_test_suite(suite).to_string().map_err(Error::encoding)?;
    // The schema of Jenkins' xUnit plugin allows no `disabled` on a suite. (Nor does it allow the
    // `skipped` on the root that quick-junit 0.8 writes.) Quotes in a user's text are escaped.
    Ok(xml.replacen(r#" disabled="0""#, "", 1))
}

fn case(
    class: &str,
    name: &str,
    verdict: Verdict,
    reason: String,
    command: &Option<String>,
) -> TestCase {
    let mut status = TestCaseStatus::success();
    if verdict != Verdict::Pass {
        status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status.set_type(verdict.to_string()).set_message(reason);
    }
    let mut case = TestCase::new(name, status);
    case.set_classname(class);
    if let Some(command) = command {
        case.set_system_out(command);
    }
    case
}
