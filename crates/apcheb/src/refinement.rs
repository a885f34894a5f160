//! Adaptive refinement. Each round solves on a coarse and a fine grid, and estimates the error
//!
//! ε = max 2·|F_fine − F_coarse| / max(|F|, 10⁻³·Σ|F|)
//!
//! over all observables, scales and x. While ε exceeds the accuracy, the next round has one of:
//!
//! - more nodes in every piece (p-refinement), after a near miss or a round that did not help;
//! - halved pieces where the error arises (h-refinement), and shorter legs if a kink causes it.
//!
//! It ends when the accuracy is met, the error has stopped falling, or the allowed work or nodes
//! cannot suffice.

use crate::Error;
use crate::accuracy::PieceErrors;
use crate::input::Input;
use crate::kinks::Kink;
use crate::mesh::Mesh;
use crate::pair::GridPair;
use crate::series::SolvedSeries;
use crate::start_mesh::start_mesh;
use crate::task::Task;
use model::Monitor;
use std::sync::Arc;

/// The coarse grid's Runge-Kutta tolerance, as a share of the accuracy.
const TOLERANCE: f64 = 0.01;
/// Values between two steps are worse than those at their ends, and take this share of it.
const INTERPOLATED_SHARE: f64 = 0.3;
/// With a cut, the first round aims no higher than this accuracy, which bounds its work.
const FIRST_ACCURACY: f64 = 1e-8;
/// A singular end makes a front that no mesh resolves well, so it aims lower still.
const SINGULAR_ACCURACY: f64 = 5e-5;
/// A hard end gives every node a singular onset in t. A smaller tolerance than this is wasted until
/// the grid is as good.
const HARD_END_TOLERANCE: f64 = 1e-7;

/// A round that leaves more than this share of the error has stalled.
const PROGRESS: f64 = 0.6;
const MOST_STALLS: usize = 3;
const MOST_ROUNDS: usize = 12;
/// The work that refinement plans with; it takes a few seconds. Many scales get more.
const MOST_WORK: f64 = 2e9;
const WORK_FOR_EACH_SCALE: f64 = 2e7;
/// A round is not worth its time unless it can have this many times the nodes of the last.
const LEAST_GROWTH: f64 = 1.1;

/// An error within this factor of the accuracy is met by more nodes, and not by more pieces.
const NEAR_MISS: f64 = 2.0;
/// The last third of the nodes cannot make up for this factor.
const FAR_MISS: f64 = 10.0;
/// Pieces are split when their error exceeds this share of what is allowed.
const SPLIT_AT: f64 = 0.4;
/// A piece whose own series explains less than this share of its error has inherited it.
const OWN_SHARE: f64 = 0.1;
/// The number of rounds is not known beforehand, so each reports this share of the progress left.
const ROUND_SHARE: f64 = 0.7;

/// The best pair of grids within the limits, and the input's series on it.
pub(crate) fn refine(
    task: &Task,
    input: &Arc<Input>,
    monitor: &Monitor,
) -> Result<(GridPair, Vec<SolvedSeries>), Error> {
    let mut refinement = Refinement::new(task, input, monitor)?;
    let mut best = refinement.solve()?;
    let mut last_errors = best.errors.clone();
    for _ in 1..MOST_ROUNDS {
        let least = best.errors.worst();
        if least <= task.accuracy || !refinement.prepare_round(&last_errors, least) {
            break;
        }
        let round = refinement.solve()?;
        last_errors = round.errors.clone();
        let has_stalled = last_errors.worst() > PROGRESS * least;
        refinement.stalls = if has_stalled { refinement.stalls + 1 } else { 0 };
        if last_errors.worst() < least {
            best = round;
        }
    }
    monitor.report(1.0)?;
    Ok((best.pair, best.series))
}

/// The result of one round.
struct Round {
    pair: GridPair,
    series: Vec<SolvedSeries>,
    errors: PieceErrors,
}

/// The settings of the next round, and what the rounds so far have used.
struct Refinement<'a> {
    task: &'a Task,
    input: &'a Arc<Input>,
    mesh: Mesh,
    tolerance: f64,
    /// The rounds in a row that have stalled.
    stalls: usize,
    last_work: f64,
    work_left: f64,
    /// For the progress that is still to be reported.
    monitor: Monitor,
}

impl<'a> Refinement<'a> {
    fn new(task: &'a Task, input: &'a Arc<Input>, monitor: &Monitor) -> Result<Self, Error> {
        let (mut accuracy, mut tolerance) = (task.accuracy, TOLERANCE * task.accuracy);
        if task.cut().is_some() {
            let (is_singular, is_hard) = (input.power() < 0.0, task.has_hard_end);
            accuracy = accuracy.max(if is_singular { SINGULAR_ACCURACY } else { FIRST_ACCURACY });
            let least = if is_hard { HARD_END_TOLERANCE } else { TOLERANCE * FIRST_ACCURACY };
            tolerance = tolerance.max(least);
        } else if task.has_close_scales() {
            tolerance *= INTERPOLATED_SHARE;
        }
        Ok(Self {
            task,
            input,
            mesh: start_mesh(&Task { accuracy, ..task.clone() }, input)?,
            tolerance,
            stalls: 0,
            last_work: 0.0,
            work_left: MOST_WORK + WORK_FOR_EACH_SCALE * task.scales.len() as f64,
            monitor: monitor.clone(),
        })
    }

    /// Evolves the input on both grids of the present mesh.
    fn solve(&mut self) -> Result<Round, Error> {
        let (task, inputs) = (self.task, std::slice::from_ref(self.input));
        self.monitor.report(0.0)?;
        let pair = GridPair::new(task, &self.mesh, self.tolerance);
        let (mut evolved, work) = pair.evolve(inputs, &self.monitor.part(0.0, ROUND_SHARE))?;
        self.monitor = self.monitor.part(ROUND_SHARE, 1.0);
        self.last_work = work as f64;
        self.work_left -= self.last_work;
        let series = evolved.remove(0);
        let errors =
            PieceErrors::worst_of(&series[..task.scales.len()], &self.mesh.pieces, task.reach);
        Ok(Round { pair, series, errors })
    }

    /// Refines after a round with these `errors`, `least` being the best ε so far. False if another
    /// round is of no use.
    fn prepare_round(&mut self, errors: &PieceErrors, least: f64) -> bool {
        // The work grows with the cube of the number of nodes.
        let growth = (self.work_left / self.last_work).cbrt();
        if self.stalls >= MOST_STALLS || growth < LEAST_GROWTH || self.is_out_of_reach(least) {
            return false;
        }
        let most_nodes =
            self.task.most_nodes().min((growth * self.mesh.fine_nodes() as f64) as usize);
        self.tighten_tolerance(least);
        // A higher order is the surest cure for a near miss, and the only one for the quadrature.
        // But a table misses at a few knots, where one more edge is far cheaper.
        let is_near_miss = least < NEAR_MISS * self.task.accuracy && self.mesh.knots.is_empty();
        let wants_order = self.stalls > 0 || is_near_miss;
        if wants_order && self.mesh.raise_order(most_nodes) {
            return true;
        }
        let has_narrowed = self.shorten_legs(errors, growth);
        let blamed = errors_to_blame(errors, self.task.accuracy);
        let has_split = self.mesh.split(&blamed, SPLIT_AT * self.task.accuracy, most_nodes);
        has_split || has_narrowed
    }

    /// Whether a table has taken most of the nodes, and still misses by more than the rest can gain.
    fn is_out_of_reach(&self, least: f64) -> bool {
        let is_table = !self.mesh.knots.is_empty() && !self.task.rebuilds_matrix();
        let is_nearly_full = 3 * self.mesh.fine_nodes() > 2 * self.task.most_nodes();
        is_table && is_nearly_full && least > FAR_MISS * self.task.accuracy
    }

    /// A stall may be the fault of the steps in time, so it tightens their tolerance more.
    fn tighten_tolerance(&mut self, least: f64) {
        let tighter = self.tolerance * if self.stalls > 0 { 0.2 } else { 0.5 };
        let needed = (TOLERANCE * self.task.accuracy).max(1e-3 * least);
        self.tolerance = tighter.min(needed).max(1e-14);
    }

    /// Narrows the pieces that kinks sweep, if the error that they leave is too large. That error
    /// goes with the cube of the width.
    fn shorten_legs(&mut self, errors: &PieceErrors, growth: f64) -> bool {
        let Some(highest) = self.highest_swept_piece() else { return false };
        let inherited = (0..=highest).filter(|&piece| is_inherited(errors, piece));
        let error = inherited.map(|piece| errors.total[piece]).fold(0.0, f64::max);
        if error <= self.task.accuracy {
            return false;
        }
        let wanted = (SPLIT_AT * self.task.accuracy / error).cbrt();
        self.mesh.swept_width *= wanted.max(0.4).max(growth.recip());
        true
    }

    /// The highest piece whose low edge a kink passes during the evolution.
    fn highest_swept_piece(&self) -> Option<usize> {
        let times = self.task.opening().ln()..self.task.q_max().ln();
        let mut kinks = Kink::all(self.task);
        kinks.retain(|kink| kink.strength > 0.0 && !kink.is_instant());
        let passes = |kink: &Kink, y| kink.time_at(y).is_some_and(|t| times.contains(&t));
        self.mesh.pieces.iter().rposition(|piece| kinks.iter().any(|kink| passes(kink, piece.low)))
    }
}

/// Whether a piece's own series is good, so that its error has come from larger x or from a kink.
fn is_inherited(errors: &PieceErrors, piece: usize) -> bool {
    errors.own[piece] <= OWN_SHARE * errors.total[piece]
}

/// The error for which each piece answers. Errors flow to smaller x, so the highest piece with a
/// large one is their source, and answers for all of its own. Below it, what is inherited does not count.
fn errors_to_blame(errors: &PieceErrors, accuracy: f64) -> Vec<f64> {
    let largest = errors.total.iter().copied().fold(0.0, f64::max);
    let source = errors.total.iter().rposition(|&error| error > accuracy.max(0.1 * largest));
    let blame = |piece: usize| {
        let is_source = source.is_none_or(|source| source == piece);
        if is_source || !is_inherited(errors, piece) {
            errors.total[piece]
        } else {
            errors.own[piece]
        }
    };
    (0..errors.total.len()).map(blame).collect()
}
