//! What a YODA object shows: from the user's declaration, else its annotations, else its path.

use super::Object;
use crate::error::quoted;
use crate::names::observable;
use crate::results::{Axis, Conventions, Per, Quantity};
use crate::yaml::Entry;
use crate::{Error, number};
use model::Observable;

pub(super) struct Label {
    pub(super) observable: Observable,
    pub(super) q: f64,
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
        let words: Vec<&str> = path.split(['/', '_', '-', '=']).collect();

        let (observable, q) = match declared {
            Some(&(_, observable, q)) => (observable, q),
            None => {
                let Some(parton) =
                    annotated(object, "Parton", None, observable)?.or_else(|| parton_in(&words))
                else {
                    return Ok(None);
                };
                let q =
                    annotated(object, "Q", None, |text| in_gev(text, &[""]))?.map(|q| (q, false));
                let q2 =
                    annotated(object, "Q2", None, |text| in_gev(text, &["^2", "2", "²", "**2"]))?
                        .map(|q2| (q2, true));
                let scales = [q, q2, scale_in(&words)]
                    .map(|own| own.map(|(number, squared)| conventions.scale(number, squared)));
                if let [Some(q), Some(root), _] = scales
                    && (q / root - 1.0).abs() > 1e-3
                {
                    return Err(object
                        .invalid(object.line, "is ambiguous: its annotations Q and Q2 disagree"));
                }
                let Some(q) = scales.into_iter().flatten().next().or(conventions.fallback()) else {
                    return Ok(None);
                };
                (parton, q)
            }
        };

        let quantity = annotated(object, "Value", conventions.quantity, |name| name.parse().ok())?
            .or_else(|| words.iter().find_map(|word| word.parse().ok()));
        let axis = annotated(object, "Axis", conventions.axis, |name| name.parse().ok())?
            .or_else(|| {
                words.iter().find_map(|word| word.parse().ok().filter(|&axis| axis != Axis::X))
            })
            .unwrap_or(Axis::X);
        let per = annotated(object, "Per", conventions.per, |name| name.parse().ok())?;
        let (quantity, per) = (quantity.unwrap_or(Quantity::Xf), per.unwrap_or(Per::Unit(axis)));
        Ok(Some(Self { observable, q, quantity, axis, per }))
    }
}

/// What the user has `declared`, or else the annotation `key`.
fn annotated<T>(
    object: &Object,
    key: &str,
    declared: Option<T>,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Error> {
    let is_given = |entry: &&Entry| declared.is_none() && !matches!(&*entry.text, "" | "~");
    let Some(Entry { line, text, .. }) = object.annotation(key).filter(is_given) else {
        return Ok(declared);
    };
    let unknown = || object.invalid(*line, &format!("{key}: {} is not understood", quoted(text)));
    parse(text).map(Some).ok_or_else(unknown)
}

/// A number, bare or in GeV to one of the `powers`.
fn in_gev(text: &str, powers: &[&str]) -> Option<f64> {
    let text = text.to_lowercase();
    let (digits, power) = text.split_once("gev").unwrap_or((&text, powers[0]));
    number::parse(digits.trim()).filter(|_| powers.contains(&power))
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

/// The number in `Q100`, `Q_100`, `Q1p5`, `100GeV` or `Q2_1e4`, and whether it is Q².
fn scale_in(words: &[&str]) -> Option<(f64, bool)> {
    let number = |word: &str| {
        let digits = word.trim_end_matches("gev2").trim_end_matches("gev").replace('p', ".");
        digits.parse::<f64>().ok().filter(|number| number.is_finite())
    };
    words.iter().enumerate().find_map(|(index, &word)| {
        match (word, words.get(index + 1).and_then(|next| number(next))) {
            ("q2", Some(q2)) => Some((q2, true)),
            ("q", Some(q)) => Some((q, false)),
            _ if word.ends_with("gev") => Some((number(word.trim_start_matches('q'))?, false)),
            _ => Some((number(word.strip_prefix('q')?)?, false)),
        }
    })
}
