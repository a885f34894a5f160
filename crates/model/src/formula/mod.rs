//! Cuts and scales as physicists type them: products of powers of numbers, Q, u and 1 − z.
//!
//! A general expression parser would accept sums, and could not say why they are refused.

mod parser;
mod product;
mod tokens;

use crate::{Cut, Error, Scale};
use parser::Parser;
use std::str::FromStr;

const CUT_FORM: &str = "(1-z)*Q^p*u^c > number, with p from 0 to 2 and c from 0 to 1, such as \
    \"(1-z)*Q > 0.65\". The solvers take no other cut. A shower with another can be described in a \
    [shower] table, and judged by `qcdevol emissions`";
const SCALE_FORM: &str =
    "r*Q*(1-z)^a*u^d, with a and d from 0 to 1, such as \"(1-z)*Q\" or \"1.3*sqrt(1-z)*Q\"";
const RATIO_FORM: &str = "r*(1-z)^a*u^d, with a and d from 0 to 1, such as \"1-z\"; or \"none\"";

/// Brackets are read by recursion, so this bounds the stack too.
const LONGEST: usize = 300;

/// A value, or the cause of its refusal.
type Parsed<T> = Result<T, String>;

impl FromStr for Cut {
    type Err = Error;

    /// Reads an inequality such as `(1-z)^2*Q^2 > 0.25` or `1-z >= 1/Q`.
    fn from_str(text: &str) -> Result<Self, Error> {
        cut(text).map_err(refusal("model.cut", text, CUT_FORM))
    }
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse("scale", text)
    }
}

impl Scale {
    /// Reads a scale such as `u*(1-z)*Q`. An error names it as `key`.
    pub fn parse(key: &'static str, text: &str) -> Result<Self, Error> {
        scale(text, 1.0).map_err(refusal(key, text, SCALE_FORM))
    }

    /// Reads a counter-term: a scale over Q such as `1-z`, or `none`.
    pub fn parse_counter_term(text: &str) -> Result<Option<Self>, Error> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(None);
        }
        scale(text, 0.0).map(Some).map_err(refusal("model.counter_term", text, RATIO_FORM))
    }
}

/// The inequality, solved for the first power of 1 − z.
fn cut(text: &str) -> Parsed<Cut> {
    let tokens = tokens::tokens(text)?;
    let mut parser = Parser(&tokens);
    let (larger, smaller) = parser.inequality()?;
    parser.end()?;
    let [q, one_minus_z, u] = larger.times(smaller.raised(-1.0)).powers;
    if one_minus_z <= 0.0 {
        return Err("it puts no lower bound on 1-z".into());
    }
    let kappa = (smaller.factor / larger.factor).powf(1.0 / one_minus_z);
    let cut = Cut::new(without_rounding(q / one_minus_z), without_rounding(u / one_minus_z), kappa);
    cut.checked("").map_err(cause)
}

/// A product that holds Q to the power `q_power`.
fn scale(text: &str, q_power: f64) -> Parsed<Scale> {
    let tokens = tokens::tokens(text)?;
    let mut parser = Parser(&tokens);
    let product = parser.group()?;
    parser.end()?;
    let [q, one_minus_z, u] = product.powers.map(without_rounding);
    if q != q_power {
        return Err(format!("it has Q to the power {q} in place of {q_power}"));
    }
    Scale::new(product.factor, one_minus_z, u).checked("").map_err(cause)
}

fn refusal(key: &'static str, text: &str, form: &'static str) -> impl FnOnce(String) -> Error {
    let formula = text.chars().take(LONGEST).collect();
    move |cause| Error::Formula { key, formula, cause: cause.into(), form }
}

fn cause(error: Error) -> String {
    match error {
        Error::OutOfRange { value, expected, .. } => format!("it has {value} for {expected}"),
        other => other.to_string(),
    }
}

/// Takes off the rounding of a sum or ratio of powers, on which a range or a fast path would turn.
fn without_rounding(power: f64) -> f64 {
    if (power - power.round()).abs() < 1e-12 { power.round() + 0.0 } else { power }
}
