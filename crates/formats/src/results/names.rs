//! The names that people give to partons.

use model::{Observable, Parton};

/// A name in lower case, without punctuation or a unit: `Q^2 [GeV^2]` becomes `q2`.
pub(super) fn plain(name: &str) -> String {
    let letters = name.to_lowercase().replace('²', "2").replace(['μ', 'µ'], "mu");
    let letters: String = letters.chars().filter(|mark| mark.is_alphanumeric()).collect();
    let unitless = letters.strip_suffix("gev2").or(letters.strip_suffix("gev"));
    unitless.unwrap_or(&letters).into()
}

/// A parton or sum by its name or its PDG code.
pub(super) fn observable(name: &str) -> Option<Observable> {
    if let Ok(known) = name.parse() {
        return Some(known);
    }
    if let Some(id) = crate::number::parse_with_either_mark(name) {
        return Parton::from_pdg_id(id as i32).filter(|_| id.fract() == 0.0).map(Into::into);
    }
    // Sums and differences such as u+ and d- must not lose their sign and pass for u and d.
    if name.ends_with(['+', '-']) {
        return None;
    }
    let name = plain(&name.replace(['~', '\u{304}', '\u{305}'], "bar").replace('ū', "ubar"));
    let quark = name.strip_prefix("anti").or(name.strip_suffix("bar"));
    let short = match quark.unwrap_or(&name) {
        "gluon" | "gluons" | "glu" => "g",
        "up" => "u",
        "down" => "d",
        "strange" => "s",
        "charm" => "c",
        "bottom" | "beauty" => "b",
        "top" => "t",
        "qq" if quark.is_some() => return Some(Observable::Singlet),
        "quarks" | "σ" | "sigma" => "singlet",
        other => other,
    };
    format!("{short}{}", if quark.is_some() { "bar" } else { "" }).parse().ok()
}

/// Whether a name is one of the usual ones for a combination of quarks.
pub(super) fn is_quark_sum(name: &str) -> bool {
    let name = plain(&name.replace('+', "plus").replace('-', "minus"));
    let name = name.strip_prefix('x').unwrap_or(&name);
    let combination = name.strip_prefix(['u', 'd', 's', 'c', 'b']).unwrap_or_default();
    matches!(combination, "v" | "val" | "valence" | "plus" | "minus" | "sea") || name == "sea"
}

/// Whether an unknown parton may be another particle or combination, and not damage.
pub(super) fn is_label(name: &str) -> bool {
    let fits = |mark: char| mark.is_ascii_alphanumeric() || "_+-γ".contains(mark);
    (1..=12).contains(&name.len()) && name.chars().all(fits)
}
