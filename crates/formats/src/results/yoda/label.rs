//! What a YODA object shows: from the user's declaration, else its annotations, else its path.

use super::{Object, scale};
use crate::Error;
use crate::error::quoted;
use crate::names::observable;
use crate::results::{Axis, Conventions, Per, Quantity};
use crate::yaml::KeyValue;
use model::Observable;

pub(super) struct Label {
    pub(super) observable: Observable,
    pub(super) q: f64,
    /// Whether neither the file nor the user gave that scale.
    pub(super) has_the_scenarios_scale: bool,
    pub(super) quantity: Quantity,
    pub(super) axis: Axis,
    pub(super) per: Per,
}

impl Label {
    /// `None` for an object whose parton or scale is unknown.
    pub(super) fn of(
        object: &Object,
        declared: Option<&(String, Observable, f64)>,
        conventions: &Conventions,
    ) -> Result<Option<Self>, Error> {
        // The first part of a path is the analysis, whose name may hold anything.
        let path = object.path.trim_start_matches('/').to_lowercase();
        let path = path.split_once('/').map_or(&*path, |parts| parts.1);
        let words = words(path);

        let (observable, own_q) = match declared {
            Some(&(_, observable, q)) => (observable, Some(q)),
            None => {
                let annotation = annotated(object, "Parton", None, observable)?;
                let Some(parton) = annotation.or_else(|| parton_in(&words)) else {
                    return Ok(None);
                };
                (parton, scale::stated(object, &words, conventions)?.or(conventions.q))
            }
        };
        let Some(q) = own_q.or(conventions.fallback()) else { return Ok(None) };
        let has_the_scenarios_scale = own_q.is_none();
        if has_the_scenarios_scale {
            scale::require_no_other(object, q, conventions)?;
        }

        let quantity = annotated(object, "Value", conventions.quantity, |name| name.parse().ok())?
            .or_else(|| words.iter().find_map(|word| word.parse().ok()));
        let axis = annotated(object, "Axis", conventions.axis, |name| name.parse().ok())?
            .or_else(|| {
                words.iter().find_map(|word| word.parse().ok().filter(|&axis| axis != Axis::X))
            })
            .unwrap_or(Axis::X);
        let per = annotated(object, "Per", conventions.per, |name| name.parse().ok())?;
        let (quantity, per) = (quantity.unwrap_or(Quantity::Xf), per.unwrap_or(Per::Unit(axis)));
        Ok(Some(Self { observable, q, has_the_scenarios_scale, quantity, axis, per }))
    }
}

/// What the user has `declared`, or else the annotation `key`.
pub(super) fn annotated<T>(
    object: &Object,
    key: &str,
    declared: Option<T>,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Error> {
    let is_given = |entry: &&KeyValue| declared.is_none() && !matches!(&*entry.text, "" | "~");
    let Some(KeyValue { line, text, .. }) = object.annotation(key).filter(is_given) else {
        return Ok(declared);
    };
    let unknown = || object.invalid(*line, &format!("{key}: {} is not understood", quoted(text)));
    parse(text).map(Some).ok_or_else(unknown)
}

pub(super) fn words(path: &str) -> Vec<&str> {
    path.split(['/', '_', '-', '=', ':']).collect()
}

/// The one parton or sum that the words name, as in `g`, `xg`, `u_bar`, `u_val` or `c+cbar`.
/// Digits are never a parton here.
fn parton_in(words: &[&str]) -> Option<Observable> {
    const ENDINGS: &[&str] = &["bar", "v", "val", "valence", "plus", "minus", "sea"];
    const OTHER_QUANTITIES: &[&str] = &["ratio", "over", "diff", "err", "error", "pull"];
    let names = words.chunk_by(|word, next| {
        *word == "anti" || ENDINGS.contains(next) && observable(word).is_some()
    });
    let names = names
        .map(<[&str]>::concat)
        .filter(|name| name.chars().all(|mark| mark.is_alphabetic() || mark == '+'));
    let mut partons = names.filter_map(|name| observable(&name));
    partons.next().filter(|_| {
        partons.next().is_none() && !words.iter().any(|word| OTHER_QUANTITIES.contains(word))
    })
}
