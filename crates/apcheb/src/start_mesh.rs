//! The mesh of the first round: the first guess, split until it resolves the start itself.
//! That costs no evolution.

use crate::Error;
use crate::accuracy::{PieceErrors, start_errors};
use crate::input::Input;
use crate::layout::first_mesh;
use crate::mesh::Mesh;
use crate::series::{SharedError, SolvedSeries};
use crate::task::Task;
use model::Order;
use std::sync::Arc;

/// The share of the most nodes that the start may take. It is less where NLO is rebuilt at every stage.
const NODE_SHARE: f64 = 0.7;
const NODE_SHARE_AT_NLO: f64 = 0.4;
/// A cut leaves many partons untouched, and so this share of a table's roughness.
const SURVIVING_A_CUT: f64 = 0.5;
/// Without one, a wiggle as narrow as a set's knots fades like exp(−this·∫α_s/π dt).
const DAMPING: f64 = 8.0;
/// That is only a rough rule, and a few more pieces are far cheaper than a second round.
const MARGIN: f64 = 2.0;
/// With more knots in a piece, wiggles slip between the nodes, and both grids may misjudge them alike.
/// Where nodes are cheap, such a piece must be this many times better than is asked.
const MOST_SAMPLED_KNOTS: usize = 3;
const ALIASING_MARGIN: f64 = 30.0;
/// Where nodes are dear, pieces are split while their error exceeds this share of the worst, so that
/// a rough start does not spend all nodes on its mildest faults.
const WORST_FIRST: f64 = 0.3;

pub(crate) fn start_mesh(task: &Task, input: &Input) -> Result<Mesh, Error> {
    let power = if task.cut().is_some() { input.power() } else { input.power_without_a_cut() };
    let mut mesh = first_mesh(task, power, input.knots().collect());
    let is_dear = task.cut().is_some() && task.model.order() > Order::Lo;
    let share = if is_dear { NODE_SHARE_AT_NLO } else { NODE_SHARE };
    let most_nodes = (share * task.most_nodes() as f64) as usize;
    loop {
        let errors = errors_on(&mesh, task, input)?;
        let mut limit = task.accuracy;
        if task.rebuilds_matrix() {
            limit = limit.max(WORST_FIRST * errors.iter().copied().fold(0.0, f64::max));
        }
        if !mesh.split(&errors, limit, most_nodes) {
            return Ok(mesh);
        }
    }
}

/// The error that the start's own series is expected to leave in each piece.
fn errors_on(mesh: &Mesh, task: &Task, input: &Input) -> Result<Vec<f64>, Error> {
    let nf = task.start_flavours;
    let [coarse, fine] = mesh.grids().map(Arc::new);
    let series = SolvedSeries::new(
        (&fine, input.on(&fine, nf)?),
        (&coarse, &input.on(&coarse, nf)?),
        SharedError::NONE,
    );
    let mut errors = start_errors(&series, input, &mesh.knots, task.reach);
    if mesh.knots.is_empty() {
        return Ok(errors);
    }
    let flavours = if task.rebuilds_matrix() {
        PieceErrors::worst_of(&[series], &mesh.pieces, task.reach).total
    } else {
        PieceErrors::foreseen(series, &mesh.pieces, task.reach).total
    };
    let surviving = surviving_roughness(task);
    for ((error, in_flavours), piece) in errors.iter_mut().zip(flavours).zip(&mesh.pieces) {
        let knots = mesh.knots.iter().filter(|&&y| piece.low < y && y < piece.high).count();
        let is_aliased = knots > MOST_SAMPLED_KNOTS && !task.rebuilds_matrix();
        *error = error.max(in_flavours * if is_aliased { ALIASING_MARGIN } else { surviving });
    }
    Ok(errors)
}

/// The share of a table's wiggles that is taken to be left at the lowest output scale.
fn surviving_roughness(task: &Task) -> f64 {
    if task.cut().is_some() {
        return SURVIVING_A_CUT;
    }
    let (from, to) = (task.q_start.ln(), task.scales[0].max(task.q_start).ln());
    MARGIN * (-DAMPING * task.model.coupling().a(0.5 * (from + to)) * (to - from)).exp()
}
