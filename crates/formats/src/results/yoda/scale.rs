//! The scale of a YODA object: from its annotations, else from the words of its path.
//!
//! In a path it is `[name] number [unit]`, with a name or a unit or both, and perhaps with `_`
//! between them: `Q100`, `Q_1p5`, `mu10`, `1TeV`, `Q2_1e4_GeV2`. The `2` of `Q2` is a square only
//! if another number follows.

use super::Object;
use super::label::{self, annotated};
use crate::error::quoted;
use crate::names::{ScaleUnit, hints_at_a_scale, is_squared_scale, split_unit};
use crate::results::Conventions;
use crate::table::title;
use crate::{Error, number};

/// Scales this near each other are the same, printed with different digits.
const SAME: f64 = 1e-3;

const REMEDY: &str = "name it as in Q100 or Q2_1e4, or declare it with --histogram";

/// What a number in a path is called. Beside a Q, a μ or a bare energy is something else.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Name {
    Q,
    Mu,
    None,
}

fn is_same(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() <= SAME
}

/// The scale that the object states, in GeV.
pub(super) fn stated(
    object: &Object,
    words: &[&str],
    conventions: &Conventions,
) -> Result<Option<f64>, Error> {
    let read = |key, is_squared| {
        annotated(object, key, None, |text| in_gev(text, is_squared || conventions.q_squared))
    };
    let ambiguous = |cause: &str| object.invalid(object.line, &format!("is ambiguous: {cause}"));
    match (read("Q", false)?, read("Q2", true)?) {
        (Some(q), Some(root)) if !is_same(q, root) => {
            Err(ambiguous("its annotations Q and Q2 disagree"))
        }
        (Some(q), _) | (_, Some(q)) => Ok(Some(q)),
        (None, None) => in_path(words, conventions.q_squared)
            .map_err(|cause| ambiguous(&format!("{cause}; {REMEDY}"))),
    }
}

/// Refuses an object that would get the scenario's scale `q`, but speaks of another where none is read.
pub(super) fn require_no_other(
    object: &Object,
    q: f64,
    conventions: &Conventions,
) -> Result<(), Error> {
    let path = object.path.to_lowercase();
    let in_path = mentions(&label::words(&path), conventions.q_squared).into_iter();
    let mut others = Vec::from_iter(in_path.filter(|own| own.0 != Name::None).map(|own| own.1));
    for annotation in &object.annotations {
        let line = format!("{}: {}", annotation.key, annotation.text);
        let statements = title::statements(&line, false).into_iter().filter(|own| !own.is_initial);
        others.extend(statements.map(|own| Some(conventions.scale(own.number?, own.is_squared))));
    }
    match others.into_iter().flatten().find(|&other| !is_same(other, q)) {
        None => Ok(()),
        Some(other) => Err(object.invalid(
            object.line,
            &format!("is ambiguous: it speaks of {other} GeV, but names no scale, and the scenario's is {q} GeV; {REMEDY}"),
        )),
    }
}

/// An annotation such as `100`, `1 TeV` or `1e4 GeV^2`.
fn in_gev(text: &str, is_squared: bool) -> Option<f64> {
    let (digits, unit) = split_unit(text);
    Some(unit.unwrap_or_default().named(is_squared)?.to_gev(number::parse(digits.trim())?))
}

/// The one scale that a path gives, if any; or why it cannot be told.
fn in_path(words: &[&str], all_squared: bool) -> Result<Option<f64>, String> {
    let found = mentions(words, all_squared);
    let best = found.iter().map(|own| own.0).min();
    let mut scale = None;
    for (_, q, word) in found.into_iter().filter(|own| Some(own.0) == best) {
        let q = q.ok_or_else(|| format!("{} does not give one Q", quoted(word)))?;
        if scale.is_some_and(|earlier| !is_same(earlier, q)) {
            return Err("its path holds two scales".into());
        }
        scale = Some(q);
    }
    Ok(scale)
}

/// Each word that speaks of a scale, with its name, and with Q if it has just one reading.
fn mentions<'a>(mut words: &[&'a str], all_squared: bool) -> Vec<(Name, Option<f64>, &'a str)> {
    let mut found = Vec::new();
    while let Some(&word) = words.split_off_first() {
        let is_apart = is_squared_scale(word).is_some()
            && words.first().is_some_and(|next| number_with_unit(next).is_some());
        let (name, rest) = if is_apart {
            (word, words.split_off_first().copied().unwrap_or_default())
        } else {
            word.split_at(word.find(|mark: char| mark.is_ascii_digit()).unwrap_or(word.len()))
        };
        let kind = match name {
            _ if name.starts_with('q') && is_squared_scale(name).is_some() => Name::Q,
            _ if is_squared_scale(name).is_some() => Name::Mu,
            "" => Name::None,
            // A logarithm. But t alone is the top quark, and T3 a sum of partons.
            _ if hints_at_a_scale(name) && (name != "t" || rest.contains(['p', '.'])) => {
                found.push((Name::Mu, None, word));
                continue;
            }
            _ => continue,
        };
        let Some((number, mut unit)) = number_with_unit(rest) else {
            if !rest.is_empty() && (kind != Name::None || rest.contains("ev")) {
                found.push((kind, None, word));
            }
            continue;
        };
        if unit.is_none()
            && let Some((before, Some(next))) = words.first().map(|next| split_unit(next))
            && before.is_empty()
        {
            unit = Some(next);
            words = &words[1..];
        }
        if kind != Name::None || unit.is_some() {
            let unit = unit.unwrap_or_default();
            let is_squared = all_squared || is_squared_scale(name).unwrap_or(unit.is_squared);
            found.push((kind, unit.named(is_squared).map(|unit| unit.to_gev(number)), word));
        }
    }
    found
}

/// A word such as `100`, `1p5` or `1e4gev2`.
fn number_with_unit(word: &str) -> Option<(f64, Option<ScaleUnit>)> {
    let (digits, unit) = split_unit(word);
    let number: f64 = digits.replace('p', ".").parse().ok()?;
    if number.is_finite() { Some((number, unit)) } else { None }
}
