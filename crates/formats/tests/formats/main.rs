//! The readers and writers, through their public interface.

#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod atomic;
mod columns;
mod never_panics;
mod pdf_sets;
mod scenarios;
mod set_checks;
mod set_misuse;
mod start_tables;
mod stored;
mod tables;
mod titles;
mod written;
mod yoda;

use std::fmt::Debug;

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, formats::Error>, parts: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

#[track_caller]
fn assert_notice(notices: &[String], part: &str) {
    assert!(notices.iter().any(|notice| notice.contains(part)), "{notices:#?} lack {part:?}");
}
