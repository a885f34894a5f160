//! What a YODA object shows: from the user's declaration, else its annotations, else its path.

use super::Object;
use crate::error::quoted;
use crate::results::names::observable;
use crate::results::{Axis, Conventions, Per, Quantity};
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

        let parton = annotated(object, "Parton", observable)?.or_else(|| parton_in(&words));
        let q = annotated(object, "Q", number::parse)?.map(|q| (q, false));
        let q2 = annotated(object, "Q2", number::parse)?.map(|q2| (q2, true));
        let q = q.or(q2).or_else(|| scale_in(&words));
        let q = q.map(|(number, squared)| conventions.scale(number, squared)).or(conventions.q);
        let Some((observable, q)) = declared.map(|own| (own.1, own.2)).or(parton.zip(q)) else {
            return Ok(None);
        };

        let quantity = (conventions.quantity)
            .or(annotated(object, "Value", |name| name.parse().ok())?)
            .or_else(|| words.iter().find_map(|word| word.parse().ok()));
        let axis = (conventions.axis)
            .or(annotated(object, "Axis", |name| name.parse().ok())?)
            .or_else(|| {
                words.iter().find_map(|word| word.parse().ok().filter(|&axis| axis != Axis::X))
            })
            .unwrap_or(Axis::X);
        let per = conventions.per.or(annotated(object, "Per", |name| name.parse().ok())?);
        let (quantity, per) = (quantity.unwrap_or(Quantity::Xf), per.unwrap_or(Per::Unit(axis)));
        Ok(Some(Self { observable, q, quantity, axis, per }))
    }
}

fn annotated<T>(
    object: &Object,
    key: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, Error> {
    let Some((line, value)) = object.annotation(key) else { return Ok(None) };
    let unknown = || object.invalid(line, &format!("{key}: {} is not understood", quoted(value)));
    parse(value).map(Some).ok_or_else(unknown)
}

/// The one parton that the words name, as in `g`, `xg` or `u_bar`. Digits are never a parton here.
fn parton_in(words: &[&str]) -> Option<Observable> {
    let mut partons = words.iter().enumerate().filter_map(|(index, word)| {
        let bar = if words.get(index + 1) == Some(&"bar") { "bar" } else { "" };
        let name = format!("{}{bar}", word.strip_prefix('x').unwrap_or(word));
        observable(&name).filter(|_| word.chars().all(char::is_alphabetic))
    });
    partons.next().filter(|_| partons.next().is_none())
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
