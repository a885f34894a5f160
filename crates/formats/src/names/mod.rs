//! The names that people and programs give to partons and to columns.

mod columns;
mod scale;
mod sum;

pub(crate) use columns::{only_column, particle, weight_column};
pub(crate) use scale::{ScaleUnit, hints_at_a_scale, is_squared_scale, split_unit};
pub(crate) use sum::distribution;

use crate::{Quantity, number};
use model::{Observable, Parton};

/// A name in lower case, without a unit or idle punctuation: `Q^2 [GeV^2]` becomes `q2`.
/// Whoever reads a scale under it must ask [`ScaleUnit`] for that unit.
pub(crate) fn plain(name: &str) -> String {
    letters(&split_unit(name).0)
}

/// The letters and digits, and the marks that change a meaning, as in `-ln(x)`, `f/x` and `err%`.
fn letters(name: &str) -> String {
    let name = name.replace('²', "2").replace(['μ', 'µ'], "mu");
    let counts = |&(at, mark): &(usize, char)| match mark {
        '-' => at == 0 || at + 1 == name.len(),
        _ => mark.is_alphanumeric() || "+/%±=".contains(mark),
    };
    name.char_indices().filter(counts).map(|kept| kept.1).collect()
}

/// One parton, by any of its names or by its PDG code.
pub(crate) fn parton(name: &str) -> Option<Parton> {
    if let Ok(id) = name.parse() {
        return Parton::from_pdg_id(id);
    }
    if let Ok(parton) = name.parse() {
        return Some(parton);
    }
    match distribution(name)? {
        (Observable::Parton(parton), Quantity::Xf) => Some(parton),
        _ => None,
    }
}

/// A parton or a sum of partons.
pub(crate) fn observable(name: &str) -> Option<Observable> {
    let sum = || distribution(name).filter(|named| named.1 == Quantity::Xf).map(|named| named.0);
    parton(name).map(Into::into).or_else(sum)
}

/// A parton or any linear combination of partons, as a table's header may name it.
///
/// ```
/// assert_eq!(formats::parse_observable("xu_v")?.to_string(), "u-ubar");
/// # Ok::<(), model::Error>(())
/// ```
pub fn parse_observable(name: &str) -> Result<Observable, model::Error> {
    observable(name).ok_or_else(|| model::Error::UnknownName {
        key: "parton",
        name: name.into(),
        known: "g, singlet, valence, u, ubar, d, …, or a sum such as u-ubar or 2(ubar+dbar)",
    })
}

/// The parton whose PDG code is written as any number, such as `21.0`.
fn coded(text: &str) -> Option<Parton> {
    let id = number::parse_with_either_mark(text).filter(|id| id.fract() == 0.0)?;
    Parton::from_pdg_id(id as i32)
}

/// Whether a name stands for the photon or for leptons, which QED evolution prints too.
pub(crate) fn is_other_particle(name: &str) -> bool {
    let is_one = |name: &str, among: &[&str]| {
        let name = plain(name);
        let bare = ["xfx", "xf", "x"].iter().find_map(|prefix| name.strip_prefix(prefix));
        among.contains(&bare.unwrap_or(&name))
    };
    let parts: Vec<&str> = name.split(['+', '-']).filter(|part| !plain(part).is_empty()).collect();
    match parts[..] {
        [one] => is_one(one, &["photon", "gamma", "γ", "ph", "22", "11", "13", "15", "electron"]),
        [_, _] => parts.iter().all(|part| is_one(part, &["e", "mu", "tau"])),
        _ => false,
    }
}

/// Whether an unknown parton may be another particle or combination, and not damage.
pub(crate) fn is_label(name: &str) -> bool {
    let fits = |mark: char| mark.is_ascii_alphanumeric() || "_+-^γ".contains(mark);
    (1..=12).contains(&name.len()) && name.chars().all(fits)
}
