//! The text of a set's `.info` and of a member, in LHAPDF's `lhagrid1` format.

use super::{SetKnots, SetMember};
use model::Parton;
use std::f64::consts::PI;
use std::io::{self, Write};

const Z_MASS: f64 = 91.1876;

/// Every digit, with the point and the signed exponent without which YAML 1.1 reads a string.
fn exact(number: f64) -> String {
    let text = format!("{number:e}");
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let point = if digits.contains('.') { "" } else { ".0" };
    format!("{digits}{point}e{}{exponent}", if exponent.starts_with('-') { "" } else { "+" })
}

fn join(numbers: impl IntoIterator<Item = f64>, separator: &str) -> String {
    numbers.into_iter().map(exact).collect::<Vec<_>>().join(separator)
}

/// Antiquarks, quarks and the gluon, in the order of their PDG codes.
fn columns(knots: &SetKnots) -> Vec<Parton> {
    let mut partons: Vec<Parton> = knots.partons().collect();
    partons.sort_by_key(|parton| parton.pdg_id());
    partons
}

fn ids(knots: &SetKnots, separator: &str) -> String {
    columns(knots)
        .iter()
        .map(|parton| parton.pdg_id().to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

/// The keys that follow from the model and the knots. A member may override them in its header.
pub(super) fn theory(knots: &SetKnots) -> String {
    let (model, coupling) = (&knots.model, knots.model.coupling());
    // A threshold stands twice, which splits the table of α_s as it does the grid.
    let sides = || knots.subgrids.iter().flat_map(|grid| grid.qs.iter().map(|&q| (q, grid.nf)));
    let qs: Vec<f64> = sides().map(|side| side.0).collect();
    let (masses, order) = (model.flavours().masses(), model.order().loops() - 1);
    let scheme = if masses.is_empty() { "fixed" } else { "variable" };
    let mut lines = vec![
        format!("Flavors: [{}]", ids(knots, ", ")),
        format!("OrderQCD: {order}"),
        format!("FlavorScheme: {scheme}"),
        format!("NumFlavors: {}", model.flavours().most()),
        format!("XMin: {}", exact(knots.xs[0])),
        "XMax: 1.0".into(),
        format!("QMin: {}", exact(qs[0])),
        format!("QMax: {}", exact(qs[qs.len() - 1])),
        format!("MZ: {Z_MASS}"),
    ];
    lines.extend(["MUp", "MDown", "MStrange"].map(|key| format!("{key}: 0.0")));
    let heavy = ["MCharm", "MBottom", "MTop"].into_iter().zip(masses);
    lines.extend(heavy.map(|(key, &mass)| format!("{key}: {}", exact(mass))));
    if let Ok(value) = coupling.alpha_s(Z_MASS) {
        lines.push(format!("AlphaS_MZ: {}", exact(value)));
    }
    let alpha_s = |(q, nf): (f64, u8)| {
        if model.flavours().at(q) > nf {
            Some(PI * coupling.a_with(nf, q.ln()))
        } else {
            coupling.alpha_s(q).ok()
        }
    };
    lines.extend([
        format!("AlphaS_OrderQCD: {}", coupling.loops() - 1),
        "AlphaS_Type: ipol".into(),
        format!("AlphaS_Qs: [{}]", join(qs, ", ")),
        format!("AlphaS_Vals: [{}]", join(sides().filter_map(alpha_s), ", ")),
    ]);
    lines.join("\n") + "\n"
}

pub(super) fn write_subgrids(out: &mut impl Write, member: &SetMember) -> io::Result<()> {
    let (knots, columns) = (&member.knots, columns(&member.knots));
    for grid in &knots.subgrids {
        let [xs, qs] = [&knots.xs, &grid.qs].map(|axis| join(axis.iter().copied(), " "));
        writeln!(out, "{xs}\n{qs}\n{}", ids(knots, " "))?;
        for x in 0..knots.xs.len() {
            for q in 0..grid.qs.len() {
                let active = member.at(grid, q, x);
                for (index, parton) in columns.iter().enumerate() {
                    let separator = if index == 0 { "" } else { " " };
                    match active.get(parton.index()) {
                        Some(&value) if value != 0.0 => write!(out, "{separator}{value:.7e}")?,
                        _ => write!(out, "{separator}0.0")?,
                    }
                }
                writeln!(out)?;
            }
        }
        writeln!(out, "---")?;
    }
    Ok(())
}
