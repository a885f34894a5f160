//! The values of the `[check]` table.

use super::document::Entry;
use crate::Error;
use model::{Observable, Problem};

pub(super) const CHECK_KEYS: &[&str] = &["tolerance", "require", "precision", "partons"];
pub(super) const DEFAULT_TOLERANCE: f64 = 0.002;
pub(super) const FRACTION: &str = "a fraction inside (0, 1), such as 0.002 for 0.2%";

pub(super) fn is_fraction(number: f64) -> bool {
    number > 0.0 && number < 1.0
}

pub(super) fn read_fraction(entry: &Entry) -> Result<f64, Error> {
    let number = entry.number()?;
    if is_fraction(number) { Ok(number) } else { Err(entry.expected(FRACTION)) }
}

pub(super) fn read_partons(entry: &Entry, problem: &Problem) -> Result<Vec<Observable>, Error> {
    let mut partons = vec![Observable::GLUON, Observable::Singlet];
    for item in entry.items() {
        let parton = item.name()?;
        if !problem.observables().any(|known| known == parton) {
            return Err(item.invalid(format!("{parton} is not among the model's flavours")));
        }
        if !partons.contains(&parton) {
            partons.push(parton);
        }
    }
    Ok(partons.split_off(2))
}
