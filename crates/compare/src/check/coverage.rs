//! What the scenario asks for and the file does not give.

use super::selection::FileValue;
use super::{listed, series, span};
use crate::numbers::{rounded, short};
use model::{Observable, Problem};

/// Edges this near each other were the same before they were printed.
const ROUNDING: f64 = 1e-4;

/// A note on the missing scales, and one for each way in which g or singlet is incomplete.
pub(super) fn gaps(problem: &Problem, values: &[FileValue]) -> Vec<String> {
    let all = series(values.iter().filter(|value| value.solvable), |value| {
        (value.probe.q, value.probe.observable)
    });
    let mut scales: Vec<f64> = all.iter().map(|one| one[0].probe.q).collect();
    scales.sort_by(f64::total_cmp);
    scales.dedup();
    let at = |scales: &[f64]| {
        format!("Q = {} GeV", listed(&Vec::from_iter(scales.iter().map(|&q| rounded(q, 6))), ", "))
    };
    let without = |these: &[f64], those: &[f64]| {
        Vec::from_iter(these.iter().copied().filter(|q| !those.contains(q)))
    };

    let mut notes = Vec::new();
    let missing = without(problem.scales(), &scales);
    if !missing.is_empty() {
        notes.push(format!("not covered: {}", at(&missing)));
    }
    let mut partons = vec![Observable::GLUON, Observable::Singlet];
    if !all.iter().any(|one| partons.contains(&one[0].probe.observable)) {
        for parton in all.iter().map(|one| one[0].probe.observable) {
            if !partons.contains(&parton) {
                partons.push(parton);
            }
        }
    }
    for parton in partons {
        let mut lacks: Vec<(String, Vec<f64>)> = Vec::new();
        for &q in &scales {
            let own =
                all.iter().find(|one| (one[0].probe.q, one[0].probe.observable) == (q, parton));
            let Some(lack) =
                own.map_or(Some(String::new()), |own| lack(own, problem.bins().x_min()))
            else {
                continue;
            };
            match lacks.iter_mut().find(|known| known.0 == lack) {
                Some(known) => known.1.push(q),
                None => lacks.push((lack, vec![q])),
            }
        }
        let lacks = Vec::from_iter(
            lacks.iter().map(|(lack, scales)| format!("{parton} at {}{lack}", at(scales))),
        );
        if !lacks.is_empty() {
            notes.push(format!("not covered: {}", listed(&lacks, "; ")));
        }
    }
    let extra = without(&without(&scales, problem.scales()), &[problem.start().q()]);
    if !extra.is_empty() {
        notes.push(format!("judged too, though not among the scenario's scales: {}", at(&extra)));
    }
    notes
}

/// The stretches of x from `x_min` to 1 that one parton's values leave out.
fn lack(values: &[&FileValue], x_min: f64) -> Option<String> {
    let mut places: Vec<(f64, f64)> =
        values.iter().map(|value| value.probe.place.edges()).collect();
    if places.iter().all(|(low, high)| low == high) {
        let (low, high) = span(places.iter().copied());
        return Some(match places.len() {
            1 => format!(" apart from the point x = {}", short(low)),
            count => {
                format!(" apart from {count} points from x = {} to {}", short(low), short(high))
            }
        });
    }
    places.retain(|(low, high)| low < high);
    places.sort_by(|one, other| one.0.total_cmp(&other.0));
    let (mut reached, mut gaps) = (x_min, Vec::new());
    for (low, high) in places.into_iter().chain([(1.0, 1.0)]) {
        if low > reached * (1.0 + ROUNDING) {
            gaps.push(format!("{} to {}", short(reached), short(low)));
        }
        reached = reached.max(high);
    }
    (!gaps.is_empty()).then(|| format!(" for x = {}", listed(&gaps, ", ")))
}
