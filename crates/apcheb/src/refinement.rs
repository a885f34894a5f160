//! Adaptive refinement: solves on a coarse and a fine grid until the two agree.
//!
//! Between the rounds, pieces are halved (h-refinement), all pieces get more nodes (p-refinement),
//! or the legs get shorter, so that a kink sweeps narrower pieces.

use crate::Error;
use crate::accuracy::{Errors, start_errors};
use crate::input::Input;
use crate::kinks::Kink;
use crate::layout::first_mesh;
use crate::mesh::Mesh;
use crate::pair::Pair;
use crate::series::{Series, SharedError};
use crate::task::Task;
use model::{Monitor, Order};
use std::sync::Arc;

/// The coarse grid's first Runge-Kutta tolerance, as a share of the accuracy.
const TOLERANCE: f64 = 0.01;
/// A round of refinement that leaves more than this share of the error has stalled.
const PROGRESS: f64 = 0.6;
/// An error within this factor of the accuracy is met by more nodes, and not by more pieces.
const NEAR_MISS: f64 = 2.0;
const MOST_STALLS: usize = 3;
const MOST_ROUNDS: usize = 12;
/// The work that refinement plans with; it takes a few seconds. Many scales get more.
const MOST_WORK: f64 = 2e9;
const WORK_FOR_EACH_SCALE: f64 = 2e7;
/// Pieces are split when their error exceeds this share of what is allowed.
const SPLIT_AT: f64 = 0.4;
/// A piece whose own series explains less than this share of its error has inherited it.
const OWN_SHARE: f64 = 0.1;
/// With a cut, the first round aims no higher than this accuracy, which bounds its work.
const FIRST_ACCURACY: f64 = 1e-8;
/// A singular end makes a front that no mesh resolves well, so it aims lower still.
const SINGULAR_ACCURACY: f64 = 5e-5;
/// A hard end gives every node a singular onset in t. A smaller tolerance than this is wasted until
/// the grid is as good.
const HARD_END_TOLERANCE: f64 = 1e-7;
/// Bounds time and memory.
const MOST_NODES: usize = 1024;
/// The share of them that the start alone may take. It is less where NLO is rebuilt at every stage.
const START_SHARE: f64 = 0.7;
const START_SHARE_AT_NLO: f64 = 0.4;
/// How much of a table's roughness survives in each flavour. A cut leaves many partons untouched.
const SURVIVING: f64 = 0.1;
const SURVIVING_A_CUT: f64 = 0.5;
/// The start's pieces are split while their error exceeds this share of the worst, so that a rough
/// start does not spend all nodes on its mildest faults.
const WORST_FIRST: f64 = 0.3;
/// The number of rounds is not known beforehand, so each reports this share of the progress left.
const ROUND_SHARE: f64 = 0.7;

/// The best pair of grids within the limits, and the input's series on it.
pub(crate) fn refine(
    task: &Task,
    input: &Arc<Input>,
    monitor: &Monitor,
) -> Result<(Pair, Vec<Series>), Error> {
    let [modest, least_tolerance] = match task.cut() {
        None => [0.0, 0.0],
        Some(_) => [
            if input.power() < 0.0 { SINGULAR_ACCURACY } else { FIRST_ACCURACY },
            if task.has_hard_end { HARD_END_TOLERANCE } else { TOLERANCE * FIRST_ACCURACY },
        ],
    };
    let mut mesh =
        resolve_start(&Task { accuracy: task.accuracy.max(modest), ..task.clone() }, input)?;
    let finest = TOLERANCE * task.accuracy;
    let mut tolerance = finest.max(least_tolerance);
    let mut rest = monitor.clone();
    let mut attempt = |mesh: &Mesh, tolerance: f64| -> Result<_, Error> {
        rest.report(0.0)?;
        let pair = Pair::new(task, mesh, tolerance);
        let (mut all, work) =
            pair.evolve(std::slice::from_ref(input), &rest.part(0.0, ROUND_SHARE))?;
        rest = rest.part(ROUND_SHARE, 1.0);
        let series = all.remove(0);
        let errors = Errors::worst_of(&series[..task.scales.len()], &mesh.pieces, task.reach);
        Ok(((pair, series), errors, work as f64))
    };
    let (mut best, mut errors, mut work) = attempt(&mesh, tolerance)?;
    let (mut least, mut stalls) = (errors.worst(), 0);
    let mut work_left = MOST_WORK + WORK_FOR_EACH_SCALE * task.scales.len() as f64 - work;
    for _ in 1..MOST_ROUNDS {
        // The work grows with the cube of the number of nodes.
        let growth = (work_left / work).cbrt();
        let room = MOST_NODES.min((growth * mesh.fine_nodes() as f64) as usize);
        if least <= task.accuracy || stalls >= MOST_STALLS || growth < 1.1 {
            break;
        }
        // A higher order is the surest cure for a near miss, and the only one for the quadrature.
        let raised = (stalls > 0 || least < NEAR_MISS * task.accuracy) && mesh.raise_order(room);
        if !raised && !improve(task, &mut mesh, &errors, (room, growth)) {
            break;
        }
        let tighter = tolerance * if stalls > 0 { 0.2 } else { 0.5 };
        tolerance = tighter.min(finest.max(1e-3 * least)).max(1e-14);
        let result;
        (result, errors, work) = attempt(&mesh, tolerance)?;
        work_left -= work;
        stalls = if errors.worst() > PROGRESS * least { stalls + 1 } else { 0 };
        if errors.worst() < least {
            (best, least) = (result, errors.worst());
        }
    }
    monitor.report(1.0)?;
    Ok(best)
}

/// Splits the pieces that are to blame, and narrows those that kinks sweep. False if nothing could be.
///
/// A piece whose own series is good has inherited its error: from the highest piece that has one,
/// or from a kink on its way through.
fn improve(task: &Task, mesh: &mut Mesh, errors: &Errors, (room, growth): (usize, f64)) -> bool {
    let limit = SPLIT_AT * task.accuracy;
    let largest = errors.total.iter().copied().fold(0.0, f64::max);
    let source = errors.total.iter().rposition(|&error| error > task.accuracy.max(0.1 * largest));
    let times = task.opening().ln()..task.q_max().ln();
    let kinks = Kink::all(task);
    let sweeps = |kink: &Kink, y| kink.time_at(y).is_some_and(|t| times.contains(&t));
    let moving = || kinks.iter().filter(|kink| kink.strength > 0.0 && !kink.is_instant());
    let highest_swept =
        mesh.pieces.iter().rposition(|own| moving().any(|kink| sweeps(kink, own.low)));

    let mut inherited: f64 = 0.0;
    let blame = |index: usize| {
        let (own, total) = (errors.own[index], errors.total[index]);
        if own <= OWN_SHARE * total && Some(index) <= highest_swept {
            inherited = inherited.max(total);
        }
        let is_source = source.is_none_or(|source| source == index);
        if is_source || own > OWN_SHARE * total { total } else { own }
    };
    let blamed: Vec<f64> = (0..mesh.pieces.len()).map(blame).collect();
    let narrows = inherited > task.accuracy;
    if narrows {
        mesh.swept_width *= (limit / inherited).cbrt().max(0.4).max(growth.recip());
    }
    mesh.split(&blamed, limit, room) || narrows
}

/// Splits pieces until the start itself is resolved, which costs no evolution.
fn resolve_start(task: &Task, input: &Input) -> Result<Mesh, Error> {
    let mut mesh = first_mesh(task, input.power(), input.knots().collect());
    let nf = task.model.flavours().at(task.q_start);
    let is_dear = task.cut().is_some() && task.model.order() > Order::Lo;
    let room =
        (if is_dear { START_SHARE_AT_NLO } else { START_SHARE } * MOST_NODES as f64) as usize;
    let surviving = if task.cut().is_some() { SURVIVING_A_CUT } else { SURVIVING };
    loop {
        let [coarse, fine] = mesh.grids().map(Arc::new);
        let series = Series::new(
            (&fine, input.on(&fine, nf)?),
            (&coarse, &input.on(&coarse, nf)?),
            SharedError::default(),
        );
        let mut errors = start_errors(&series, input, &mesh.knots, task.reach);
        if !mesh.knots.is_empty() {
            let flavours = Errors::worst_of(&[series], &mesh.pieces, task.reach).total;
            errors
                .iter_mut()
                .zip(flavours)
                .for_each(|(error, own)| *error = error.max(surviving * own));
        }
        let worst = errors.iter().copied().fold(0.0, f64::max);
        if !mesh.split(&errors, task.accuracy.max(WORST_FIRST * worst), room) {
            return Ok(mesh);
        }
    }
}
