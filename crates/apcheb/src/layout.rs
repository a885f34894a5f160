//! The first guess at a mesh. Its pieces end on the kinks that stay: those of the starting scale
//! and of the thresholds.
//!
//! The widths are fitted, so that the standard, the Les Houches and the shower problems need no
//! refinement. They only decide the speed: the errors come from the two grids' distance.

use crate::grid::{Piece, logit};
use crate::kinks::{Kink, KinkKind};
use crate::mesh::{HIGHEST_EDGE, Mesh, NARROWEST, SmoothWidth};
use crate::task::Task;

/// A series of n nodes errs like (width/this)^n near x = 1/2.
const CENTRAL_WIDTH: f64 = 5.5;
/// The distance from x = 1/2, in y, from which on the widths grow.
const GROWTH_LENGTH: f64 = 2.0;
const GROWTH_LENGTH_WITH_A_CUT: f64 = 3.0;
/// No mesh is laid out for a looser accuracy than this.
const LOOSEST: f64 = 3e-5;
/// With a cut, the Landau pole and the kinks cost this factor in accuracy.
const COST_OF_A_CUT: f64 = 0.11;
/// Each scale has its own pieces, and the errors of going from one to the next add up from here on.
const MANY_SCALES: f64 = 30.0;
/// A kink that passes through a piece of n nodes leaves the error (width/(this·n))³.
const SWEPT_WIDTH: f64 = 5.4;
/// What lies above the top edge weighs this share of the accuracy. A singular end counts even where
/// it has long decayed, by what it radiated first.
const TOP_SHARE: f64 = 0.3;
const SINGULAR_TOP_SHARE: f64 = 1e-3;
/// The lowest top edge, at 1 − x = 0.007.
const LOWEST_TOP: f64 = 5.0;
/// Without a cut, the grids have more nodes in a piece below this accuracy.
const HIGHER_ORDER_BELOW: f64 = 3e-9;

/// The mesh for distributions that are reduced by (1−x)^`power`.
pub(crate) fn first_mesh(task: &Task, power: f64, knots: Vec<f64>) -> Mesh {
    let order = if task.cut().is_none() && task.accuracy < HIGHER_ORDER_BELOW { 16 } else { 12 };
    let lowest = logit(task.x_low);
    let weight = task.accuracy * if power < 0.0 { SINGULAR_TOP_SHARE } else { TOP_SHARE };
    let top = (task.reach - weight.ln() / (power + 1.0)).max(task.reach + 1.0);
    let top = top.clamp(LOWEST_TOP, HIGHEST_EDGE);

    let mut edges: Vec<f64> = Vec::from_iter(knots.last().copied());
    let ranges = task.model.flavours().ranges(task.opening(), task.q_max());
    for kink in Kink::all(task) {
        let is_weak = kink.kind == KinkKind::Coupling;
        let starts = ranges.iter().take(if is_weak { 1 } else { ranges.len() });
        edges.extend(starts.filter_map(|range| kink.y_at(range.q_from)));
    }
    edges.retain(|&y| Mesh::has_room_for(y, lowest, top));
    edges.extend([lowest, top]);
    edges.sort_by(f64::total_cmp);
    edges.dedup_by(|next, kept| *next - *kept < NARROWEST);

    let cost = COST_OF_A_CUT / (1.0 + task.scales.len() as f64 / MANY_SCALES);
    let (most, length) = match task.cut() {
        Some(_) => (task.accuracy * cost, GROWTH_LENGTH_WITH_A_CUT),
        None => (task.accuracy, GROWTH_LENGTH),
    };
    let central = CENTRAL_WIDTH * most.min(LOOSEST).powf(1.0 / order as f64);
    let smooth_width = SmoothWidth { central, growth_length: length, reach: task.reach };
    let mut pieces = Vec::new();
    for ends in edges.windows(2) {
        fill(ends[0], ends[1], smooth_width, &mut pieces);
    }
    pieces.push(Piece { low: top, high: f64::INFINITY });
    let swept_width = SWEPT_WIDTH * order as f64 * task.accuracy.cbrt();
    Mesh { pieces, order, power, knots, swept_width, smooth_width }
}

/// Cuts a stretch into pieces that each take an equal share of ∫dy/width.
fn fill(low: f64, high: f64, width: SmoothWidth, pieces: &mut Vec<Piece>) {
    const STEPS: usize = 200;
    let step = (high - low) / STEPS as f64;
    let shares: [f64; STEPS] =
        std::array::from_fn(|index| step / width.at(low + step * (index as f64 + 0.5)));
    let total: f64 = shares.iter().sum();
    let count = (total - 0.1).ceil().max(1.0);
    let (mut from, mut made, mut covered) = (low, 1.0, 0.0);
    for (index, share) in shares.into_iter().enumerate() {
        while made < count && covered + share >= total * made / count {
            let to = low + step * (index as f64 + (total * made / count - covered) / share);
            pieces.push(Piece { low: from, high: to });
            (from, made) = (to, made + 1.0);
        }
        covered += share;
    }
    pieces.push(Piece { low: from, high });
}
