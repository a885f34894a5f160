//! The way from the start to the output scales, in legs that each have their own pieces.
//!
//! The kinks of a cut move with Q. So a leg's pieces are the mesh's, cut at each kink's place at
//! the leg's two ends, and a leg is so short that the piece which a kink sweeps is narrow. From one
//! leg to the next the kinks lie on edges, and the series carry over with no loss of order.

use crate::grid::Piece;
use crate::kinks::{Kink, KinkKind};
use crate::mesh::Mesh;
use crate::task::Task;
use model::FlavourRange;

/// A kink ends no leg that is shorter than this in t.
const SHORTEST: f64 = 0.02;

#[derive(Debug, Clone)]
pub(crate) struct EvolutionLeg {
    pub(crate) range: FlavourRange,
    pub(crate) pieces: Vec<Piece>,
    /// Whether it sets out from the start, and not from the end of the leg before.
    pub(crate) is_first: bool,
    /// The output scales on its way, which it does not stop for.
    pub(crate) passed: Vec<usize>,
    /// The output scale at its end.
    pub(crate) output: Option<usize>,
}

/// The legs downwards, then those upwards.
pub(crate) fn legs(task: &Task, mesh: &Mesh) -> Vec<EvolutionLeg> {
    let (kinks, opening) = (Kink::all(task), task.opening());
    let breaks = breaks(&kinks, mesh);
    let below = task.scales.partition_point(|&q| q < opening);
    let mut legs = Vec::new();
    for outputs in [(0..below).rev().collect::<Vec<_>>(), (below..task.scales.len()).collect()] {
        let mut from = opening;
        for output in outputs {
            let q = task.scales[output];
            let mut ranges = task.model.flavours().ranges(from, q);
            if q == from {
                // An empty leg, which only crosses the threshold at the start.
                ranges = task.model.flavours().ranges(q, q.next_up());
                ranges[0].q_to = q;
            }
            for range in ranges.into_iter().flat_map(|range| divide(range, &breaks)) {
                // With an edge left at the last break, close output scales only change narrow pieces.
                let last = breaks.iter().rfind(|&&t| t < range.q_from.ln() + SHORTEST);
                let trail = last.map(|t| t.exp()).filter(|&q| opening < q && q < range.q_from);
                let ends = |kink: &Kink| {
                    let trail = trail.filter(|_| kink.kind == KinkKind::Onset);
                    [trail, Some(range.q_from), Some(range.q_to)].map(|q| kink.y_at(q?))
                };
                legs.push(EvolutionLeg {
                    range,
                    pieces: mesh.pieces_with(kinks.iter().flat_map(ends).flatten()),
                    is_first: range.q_from == opening,
                    passed: Vec::new(),
                    output: (range.q_to == q).then_some(output),
                });
            }
            from = q;
        }
    }
    if task.has_close_scales() { joined(legs) } else { legs }
}

/// One leg for each run with the same flavours. Without a cut all legs have the same pieces.
fn joined(legs: Vec<EvolutionLeg>) -> Vec<EvolutionLeg> {
    let mut joined: Vec<EvolutionLeg> = Vec::new();
    for leg in legs {
        match joined.last_mut() {
            Some(last) if !leg.is_first && last.range.nf == leg.range.nf => {
                last.passed.extend(last.output);
                (last.range.q_to, last.output) = (leg.range.q_to, leg.output);
            }
            _ => joined.push(leg),
        }
    }
    joined
}

/// The rising times at which a kink has swept as far as it may, or the onset has met an edge.
fn breaks(kinks: &[Kink], mesh: &Mesh) -> Vec<f64> {
    let mut times = Vec::new();
    for kink in kinks.iter().filter(|kink| !kink.is_instant()) {
        for piece in mesh.pieces.iter().filter(|piece| !piece.is_top()) {
            let width = mesh.swept_width / kink.strength_at(piece.low).cbrt();
            let parts = ((piece.high - piece.low) / width - 0.1).ceil().max(1.0) as usize;
            let first = usize::from(parts == 1 && kink.kind != KinkKind::Onset);
            let edges = (first..parts).map(|part| piece.y(2.0 * part as f64 / parts as f64 - 1.0));
            times.extend(edges.filter_map(|y| kink.time_at(y)));
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|next, kept| *next - *kept < SHORTEST);
    times
}

fn divide(whole: FlavourRange, breaks: &[f64]) -> Vec<FlavourRange> {
    let inside = whole.q_from.ln() + SHORTEST..whole.q_to.ln() - SHORTEST;
    let mut ranges = vec![whole];
    for q in breaks.iter().filter(|&t| inside.contains(t)).map(|t| t.exp()) {
        let mut next = whole;
        let last = ranges.len() - 1;
        (ranges[last].q_to, next.q_from) = (q, q);
        ranges.push(next);
    }
    ranges
}
