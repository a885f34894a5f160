//! The mesh of the first round: the first guess, split until it resolves the start itself.
//! That costs no evolution.

use crate::Error;
use crate::accuracy::{PieceErrors, start_errors};
use crate::input::Input;
use crate::layout::first_mesh;
use crate::mesh::{MOST_FINE_NODES, Mesh};
use crate::series::{Series, SharedError};
use crate::task::Task;
use model::Order;
use std::sync::Arc;

/// The share of the most nodes that the start may take. It is less where NLO is rebuilt at every stage.
const NODE_SHARE: f64 = 0.7;
const NODE_SHARE_AT_NLO: f64 = 0.4;
/// How much of a table's roughness survives in each flavour. A cut leaves many partons untouched.
const SURVIVING: f64 = 0.1;
const SURVIVING_A_CUT: f64 = 0.5;
/// Pieces are split while their error exceeds this share of the worst, so that a rough start does
/// not spend all nodes on its mildest faults.
const WORST_FIRST: f64 = 0.3;

pub(crate) fn start_mesh(task: &Task, input: &Input) -> Result<Mesh, Error> {
    let mut mesh = first_mesh(task, input.power(), input.knots().collect());
    let is_dear = task.cut().is_some() && task.model.order() > Order::Lo;
    let share = if is_dear { NODE_SHARE_AT_NLO } else { NODE_SHARE };
    let most_nodes = (share * MOST_FINE_NODES as f64) as usize;
    loop {
        let errors = errors_on(&mesh, task, input)?;
        let worst = errors.iter().copied().fold(0.0, f64::max);
        if !mesh.split(&errors, task.accuracy.max(WORST_FIRST * worst), most_nodes) {
            return Ok(mesh);
        }
    }
}

/// The error that the start's own series is expected to leave in each piece.
fn errors_on(mesh: &Mesh, task: &Task, input: &Input) -> Result<Vec<f64>, Error> {
    let nf = task.start_flavours;
    let [coarse, fine] = mesh.grids().map(Arc::new);
    let series = Series::new(
        (&fine, input.on(&fine, nf)?),
        (&coarse, &input.on(&coarse, nf)?),
        SharedError::default(),
    );
    let mut errors = start_errors(&series, input, &mesh.knots, task.reach);
    if !mesh.knots.is_empty() {
        let surviving = if task.cut().is_some() { SURVIVING_A_CUT } else { SURVIVING };
        let flavours = PieceErrors::worst_of(&[series], &mesh.pieces, task.reach).total;
        for (error, in_flavours) in errors.iter_mut().zip(flavours) {
            *error = error.max(surviving * in_flavours);
        }
    }
    Ok(errors)
}
