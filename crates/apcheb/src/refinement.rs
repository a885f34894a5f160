//! Solves on a coarse and a fine grid, and splits pieces until the two agree.

use crate::Error;
use crate::accuracy::{Errors, start_errors};
use crate::discretisation::Discretisation;
use crate::flavours::NodeValues;
use crate::grid::Piece;
use crate::input::Input;
use crate::layout::Task;
use crate::mesh::Mesh;
use crate::series::Series;
use model::Monitor;
use std::sync::Arc;

/// The coarse grid's first Runge-Kutta tolerance, as a share of the accuracy.
const TOLERANCE: f64 = 0.01;
/// A round of refinement that leaves more than this share of the error has stalled.
const PROGRESS: f64 = 0.6;
/// An error within this factor of the accuracy is met by more nodes, and not by more pieces.
const NEAR_MISS: f64 = 2.0;
const MOST_STALLS: usize = 3;
/// The work that refinement plans with; it takes a few seconds.
const MOST_WORK: f64 = 8e8;
/// Both grids may take the same steps, and then their distance hides the Runge-Kutta error.
/// This many times the tolerance is added for it.
const SHARED_ERROR: f64 = 8.0;
const MOST_ROUNDS: usize = 12;
/// Pieces are split when their error exceeds this share of what is allowed.
const SPLIT_AT: f64 = 0.4;
/// The fine grid's share in the work of a pair.
pub(crate) const FINE_SHARE: f64 = 0.65;
/// The number of rounds is not known beforehand, so each reports this share of the progress left.
const ROUND_SHARE: f64 = 0.7;

/// The two discretisations of one task.
#[derive(Debug)]
pub(crate) struct Pair {
    pub(crate) coarse: Discretisation,
    pub(crate) fine: Discretisation,
    nf: u8,
    /// The relative error that the two may have in common.
    shared_error: f64,
}

impl Pair {
    fn new(task: &Task, mesh: &Mesh, tolerance: f64) -> Self {
        let [coarse, fine] = mesh.grids();
        // Without a cut, a singular end decays faster and faster above the top edge, unseen by both.
        let e_folds = (mesh.power + 1.0) * mesh.pieces[mesh.pieces.len() - 1].low;
        let is_unseen = task.cut().is_none() && mesh.power < 0.0;
        let unseen = if is_unseen { (-e_folds).exp() / e_folds } else { 0.0 };
        Self {
            shared_error: SHARED_ERROR * tolerance + unseen,
            coarse: Discretisation::new(task, coarse, tolerance),
            fine: Discretisation::new(task, fine, 0.2 * tolerance),
            nf: task.model.flavours().at(task.q_start),
        }
    }

    /// The series of each input at each scale, indexed by input first.
    pub(crate) fn evolve(
        &self,
        inputs: &[Arc<Input>],
        monitor: &Monitor,
    ) -> Result<Vec<Vec<Series>>, Error> {
        let evolve = |level: &Discretisation, monitor: Monitor| {
            let values: Result<Vec<NodeValues>, _> =
                inputs.iter().map(|input| input.on(&level.grid, self.nf)).collect();
            level.evolve(&values?, &monitor)
        };
        let mut all = vec![Vec::new(); inputs.len()];
        let fine = evolve(&self.fine, monitor.part(0.0, FINE_SHARE))?;
        let coarse = evolve(&self.coarse, monitor.part(FINE_SHARE, 1.0))?;
        for (fine, coarse) in fine.into_iter().zip(coarse) {
            for ((series, fine), coarse) in all.iter_mut().zip(fine).zip(&coarse) {
                let (fine, coarse) = ((&self.fine.grid, fine), (&*self.coarse.grid, coarse));
                series.push(Series::new(fine, coarse, self.shared_error));
            }
        }
        Ok(all)
    }
}

/// The best pair of grids within the limits, and the input's series on it.
pub(crate) fn refine(
    task: &Task,
    input: &Arc<Input>,
    monitor: &Monitor,
) -> Result<(Pair, Vec<Series>), Error> {
    // A singular end makes a front that no mesh resolves well, so a modest one comes first.
    let modest = if task.cut().is_some() && input.power() < 0.0 { 5e-5 } else { 0.0 };
    let mut mesh =
        resolve_start(&Task { accuracy: task.accuracy.max(modest), ..task.clone() }, input)?;
    let finest = TOLERANCE * task.accuracy;
    // Behind the cut a start that is hard at x = 1 gives every node a singular onset in t. Following
    // these closely is wasted until the grid is as good.
    let is_singular = task.cut().is_some() && task.has_hard_end;
    let mut tolerance = if is_singular { finest.max(1e-7) } else { finest };
    let mut rest = monitor.clone();
    let mut attempt = |mesh: &Mesh, tolerance: f64| -> Result<_, Error> {
        let pair = Pair::new(task, mesh, tolerance);
        let series =
            pair.evolve(std::slice::from_ref(input), &rest.part(0.0, ROUND_SHARE))?.remove(0);
        rest = rest.part(ROUND_SHARE, 1.0);
        let errors = Errors::worst_of(&series, task.reach);
        Ok(((pair, series), errors))
    };
    let (mut best, mut errors) = attempt(&mesh, tolerance)?;
    let (mut least, mut stalls, mut work) = (errors.worst(), 0, best.0.fine.work());
    let mut work_left = MOST_WORK - work;
    for _ in 1..MOST_ROUNDS {
        // The work grows with the cube of the number of nodes.
        let growth = (work_left / work).cbrt();
        let room = most_nodes(task).min((growth * mesh.fine_nodes() as f64) as usize);
        if least <= task.accuracy || stalls >= MOST_STALLS || growth < 1.1 {
            break;
        }
        // A higher order is the surest cure for a near miss, and the only one for the quadrature.
        let raised = (stalls > 0 || least < NEAR_MISS * task.accuracy) && mesh.raise_order(room);
        if !raised && !mesh.split(&blame(task, &mesh, &errors), SPLIT_AT * task.accuracy, room) {
            break;
        }
        let tighter = tolerance * if stalls > 0 { 0.2 } else { 0.5 };
        tolerance = tighter.min(finest.max(1e-3 * least)).max(1e-14);
        let result;
        (result, errors) = attempt(&mesh, tolerance)?;
        work = result.0.fine.work();
        work_left -= work;
        stalls = if errors.worst() > PROGRESS * least { stalls + 1 } else { 0 };
        if errors.worst() < least {
            (best, least) = (result, errors.worst());
        }
    }
    monitor.report(1.0)?;
    Ok(best)
}

/// The error for which each piece is to blame. One whose own series is good has only inherited
/// its error from larger x.
fn blame(task: &Task, mesh: &Mesh, errors: &Errors) -> Vec<f64> {
    let largest = errors.total.iter().copied().fold(0.0, f64::max);
    let highest = errors.total.iter().rposition(|&error| error > task.accuracy.max(0.1 * largest));
    let blame = |(index, &piece): (usize, &Piece)| {
        let (own, total) = (errors.own[index], errors.total[index]);
        let is_source = highest.is_none_or(|highest| highest == index);
        if task.is_swept(piece) {
            // While the kink is inside a piece, the damage is done to the rows below it.
            errors.total[index.saturating_sub(2)..=index].iter().copied().fold(0.0, f64::max)
        } else if is_source || own > 0.1 * total {
            total
        } else {
            own
        }
    };
    mesh.pieces.iter().enumerate().map(blame).collect()
}

/// Bounds time and memory. Rebuilding the matrix at every stage makes a node far dearer.
fn most_nodes(task: &Task) -> usize {
    if task.cut().is_some() || task.impact > 0.0 { 560 } else { 1024 }
}

/// Splits pieces until the start itself is resolved, which costs no evolution.
fn resolve_start(task: &Task, input: &Input) -> Result<Mesh, Error> {
    let mut mesh = task.first_mesh(input.power(), input.knots().collect());
    let nf = task.model.flavours().at(task.q_start);
    loop {
        let [coarse, fine] = mesh.grids().map(Arc::new);
        let series =
            Series::new((&fine, input.on(&fine, nf)?), (&coarse, &input.on(&coarse, nf)?), 0.0);
        let mut errors = start_errors(&series, input, &mesh.knots, task.reach);
        if !mesh.knots.is_empty() {
            // The roughness of a table survives in each flavour, somewhat smoothed.
            let flavours = Errors::worst_of(&[series], task.reach).total;
            errors.iter_mut().zip(flavours).for_each(|(error, own)| *error = error.max(0.1 * own));
        }
        // The worst first, so that a rough start does not spend all nodes on its mildest faults.
        let worst = errors.iter().copied().fold(0.0, f64::max);
        if !mesh.split(&errors, task.accuracy.max(0.1 * worst), most_nodes(task) * 3 / 4) {
            return Ok(mesh);
        }
    }
}
