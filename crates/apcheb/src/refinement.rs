//! Solves on a coarse and a fine grid, and splits pieces until the two agree.

use crate::Error;
use crate::chebyshev::dot;
use crate::discretisation::Discretisation;
use crate::flavours::{self, Components, NodeValues};
use crate::grid::{Grid, Piece};
use crate::input::Input;
use crate::layout::{HIGHEST_EDGE, Task};
use crate::series::Series;
use model::Observable;
use std::sync::Arc;

/// A value below this share of all partons at its x is measured against that share.
const FLOOR: f64 = 1e-3;
const MOST_ROUNDS: usize = 8;
/// Pieces are split when their error exceeds this share of what is allowed.
const SPLIT_AT: f64 = 0.4;

/// The two discretisations of one task.
#[derive(Debug)]
pub(crate) struct Pair {
    pub(crate) coarse: Discretisation,
    pub(crate) fine: Discretisation,
    nf: u8,
}

impl Pair {
    fn new(task: &Task, pieces: &[Piece], power: f64, tolerance: f64) -> Self {
        let [coarse, fine] = task.nodes_per_piece().map(|nodes| Grid::new(pieces, nodes, power));
        Self {
            coarse: Discretisation::new(task, coarse, tolerance),
            fine: Discretisation::new(task, fine, 0.2 * tolerance),
            nf: task.model.flavours().at(task.q_start),
        }
    }

    /// The series of each input at each scale, indexed by input first.
    pub(crate) fn evolve(&self, inputs: &[Arc<Input>]) -> Result<Vec<Vec<Series>>, Error> {
        let evolve = |level: &Discretisation| {
            let values: Result<Vec<NodeValues>, _> =
                inputs.iter().map(|input| input.on(&level.grid, self.nf)).collect();
            level.evolve(&values?)
        };
        let mut all = vec![Vec::new(); inputs.len()];
        for (fine, coarse) in evolve(&self.fine)?.into_iter().zip(evolve(&self.coarse)?) {
            for ((series, fine), coarse) in all.iter_mut().zip(fine).zip(&coarse) {
                let (fine, coarse) = ((&self.fine.grid, fine), (&*self.coarse.grid, coarse));
                series.push(Series::new(fine, coarse, self.fine.tolerance));
            }
        }
        Ok(all)
    }
}

/// The best pair of grids within the limits, and the input's series on it.
pub(crate) fn refine(task: &Task, input: &Arc<Input>) -> Result<(Pair, Vec<Series>), Error> {
    let power = input.power();
    let knots: Vec<f64> = input.knots().collect();
    let mut pieces = resolve_start(task, input, power, &knots)?;
    let mut tolerance = 0.03 * task.accuracy;
    let mut best: Option<(f64, Pair, Vec<Series>)> = None;
    for _ in 0..MOST_ROUNDS {
        let pair = Pair::new(task, &pieces, power, tolerance);
        let series = pair.evolve(std::slice::from_ref(input))?.remove(0);
        let errors = Errors::worst_of(&series, task.reach);
        let stalled = best.as_ref().is_some_and(|best| errors.worst() > 0.8 * best.0);
        if best.as_ref().is_none_or(|best| errors.worst() < best.0) {
            best = Some((errors.worst(), pair, series));
        }
        // A piece is at fault if its own series is poor; else its error comes from larger x.
        let is_culprit = |piece: usize| {
            stalled || task.is_swept(pieces[piece]) || errors.own[piece] > 0.1 * errors.total[piece]
        };
        let blame =
            |piece: usize| if is_culprit(piece) { errors.total[piece] } else { errors.own[piece] };
        let mut blame: Vec<f64> = (0..pieces.len()).map(blame).collect();
        if blame.iter().all(|&error| error <= SPLIT_AT * task.accuracy) {
            blame.clone_from(&errors.total);
        }
        if errors.worst() <= task.accuracy
            || !split(task, &mut pieces, &blame, &knots, most_nodes(task))
        {
            break;
        }
        tolerance = (tolerance * 0.5).max(1e-14);
    }
    let (_, pair, series) = best.expect("there is at least one round");
    Ok((pair, series))
}

/// Bounds time and memory. Rebuilding the matrix at every stage makes a node far dearer.
fn most_nodes(task: &Task) -> usize {
    if task.model.kt_min().is_some() || task.impact > 0.0 { 640 } else { 1024 }
}

/// Splits pieces until the start itself is resolved, which costs no evolution.
pub(crate) fn resolve_start(
    task: &Task,
    input: &Input,
    power: f64,
    knots: &[f64],
) -> Result<Vec<Piece>, Error> {
    let mut pieces = task.first_pieces(power, knots.last().copied());
    let nf = task.model.flavours().at(task.q_start);
    loop {
        let [coarse, fine] =
            task.nodes_per_piece().map(|nodes| Arc::new(Grid::new(&pieces, nodes, power)));
        let series =
            Series::new((&fine, input.on(&fine, nf)?), (&coarse, &input.on(&coarse, nf)?), 0.0);
        let mut blame = start_errors(&series, input, knots, task.reach);
        // The worst first, so that a rough start does not spend all nodes on its mildest faults.
        let worst = blame.iter().copied().fold(0.0, f64::max);
        blame
            .iter_mut()
            .filter(|error| **error < (0.1 * worst).max(task.accuracy))
            .for_each(|error| *error = 0.0);
        if !split(task, &mut pieces, &blame, knots, most_nodes(task) * 3 / 4) {
            return Ok(pieces);
        }
    }
}

/// The start's error in each piece, against all that lies there or flows in from above.
fn start_errors(series: &Series, input: &Input, knots: &[f64], reach: f64) -> Vec<f64> {
    let grid = &series.grid;
    let sums = [Observable::GLUON, Observable::Singlet].map(flavours::coefficients);
    let mut misses: Vec<f64> = (0..grid.pieces.len())
        .map(|piece| sums.iter().map(|sum| series.local(piece, sum).error).sum())
        .collect();
    // A feature of a table can be narrow enough to slip between the nodes.
    for &y in knots.iter().filter(|&&y| y > grid.pieces[0].low) {
        let exact = input.reduced(y, grid.power);
        let miss: f64 =
            sums.iter().map(|sum| (series.at(y, sum).value - dot(sum, &exact)).abs()).sum();
        misses[grid.piece_at(y)] = misses[grid.piece_at(y)].max(miss);
    }
    let largest = |piece| grid.nodes_of(piece).map(|node| series.size(node)).fold(0.0, f64::max);
    let ln_mass = |piece: usize| grid.ln_mass_above(grid.pieces[piece].low);
    let at_reach = grid.piece_at(reach);
    let error = |(piece, miss): (usize, f64)| {
        let from = piece.min(at_reach);
        let inflow = (from..grid.pieces.len())
            .map(|above| largest(above) * (ln_mass(above) - ln_mass(from)).exp());
        let weight = (ln_mass(piece) - grid.ln_mass_above(reach)).min(0.0).exp();
        relative(miss * weight, inflow.fold(0.0, f64::max))
    };
    misses.into_iter().enumerate().map(error).collect()
}

/// Halves the pieces with too large an error, the worst first. False if none could be.
fn split(
    task: &Task,
    pieces: &mut Vec<Piece>,
    errors: &[f64],
    knots: &[f64],
    most_nodes: usize,
) -> bool {
    let room = (most_nodes / task.nodes_per_piece()[1]).saturating_sub(pieces.len());
    let can_split = |piece: Piece| piece.high - piece.low > 1e-7 && piece.low < HIGHEST_EDGE;
    let mut chosen: Vec<usize> = (0..pieces.len())
        .filter(|&piece| errors[piece] > SPLIT_AT * task.accuracy && can_split(pieces[piece]))
        .collect();
    chosen.sort_by(|&left, &right| errors[right].total_cmp(&errors[left]));
    chosen.truncate(room);
    for &index in &chosen {
        let Piece { low, high } = pieces[index];
        let middle =
            if pieces[index].is_top() { (1.4 * low).min(HIGHEST_EDGE) } else { 0.5 * (low + high) };
        // A spline is smooth between its knots, so they make the best edges.
        let offset = |y: &f64| (y - middle).abs();
        let nearest =
            knots.iter().copied().min_by(|left, right| offset(left).total_cmp(&offset(right)));
        let edge = nearest.filter(|y| offset(y) < 0.8 * (middle - low)).unwrap_or(middle);
        pieces[index].high = edge;
        pieces.push(Piece { low: edge, high });
    }
    pieces.sort_by(|left, right| left.low.total_cmp(&right.low));
    !chosen.is_empty()
}

fn relative(error: f64, scale: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error / scale.max(f64::MIN_POSITIVE) }
}

/// The relative errors that the accuracy is about, for each piece.
pub(crate) struct Errors {
    /// Of its points below the reach, or of the integral from the reach to x = 1 through it.
    pub(crate) total: Vec<f64>,
    /// The same for the terms of its series that the coarse grid lacks.
    own: Vec<f64>,
    /// Of the integral from the reach to x = 1.
    pub(crate) beyond: f64,
}

impl Errors {
    pub(crate) fn worst_of(all: &[Series], reach: f64) -> Self {
        let pieces = all.first().map_or(0, |series| series.grid.pieces.len());
        let mut errors = Self { total: vec![0.0; pieces], own: vec![0.0; pieces], beyond: 0.0 };
        for series in all {
            let sizes: Vec<f64> = (0..series.grid.len()).map(|node| series.size(node)).collect();
            let masses = masses_beyond(&series.grid, reach);
            for observable in Observable::all(6) {
                errors.include(series, &flavours::coefficients(observable), &sizes, &masses, reach);
            }
        }
        errors
    }

    pub(crate) fn worst(&self) -> f64 {
        self.total.iter().copied().fold(self.beyond, f64::max)
    }

    fn include(
        &mut self,
        series: &Series,
        of: &Components,
        sizes: &[f64],
        masses: &[f64],
        reach: f64,
    ) {
        let grid = &series.grid;
        let locals: Vec<_> = (0..grid.pieces.len()).map(|piece| series.local(piece, of)).collect();
        let scale = |node: usize| {
            let value = locals[node / grid.rule.len()].values[node % grid.rule.len()];
            value.abs().max(FLOOR * sizes[node])
        };
        let integral: f64 = masses.iter().enumerate().map(|(node, mass)| mass * scale(node)).sum();
        let last = grid.nodes.partition_point(|&y| y < reach);
        let mut beyond = 0.0;
        for (piece, local) in locals.iter().enumerate().filter(|(_, local)| local.error > 0.0) {
            let nodes = grid.nodes_of(piece);
            let mass: f64 = masses[nodes.clone()].iter().sum();
            let pointwise = nodes.filter(|&node| node <= last && grid.pieces[piece].low < reach);
            let least = pointwise.map(scale).fold(f64::INFINITY, f64::min);
            let share = |error: f64| relative(error, least).max(relative(error * mass, integral));
            let tail = grid.rule.tail(&local.values, grid.rule.len() - 4);
            let own = if grid.pieces[piece].is_top() { local.error } else { tail };
            self.total[piece] = self.total[piece].max(share(local.error));
            self.own[piece] = self.own[piece].max(share(own));
            beyond += relative(local.error * mass, integral);
        }
        self.beyond = self.beyond.max(beyond);
    }
}

/// Each node's share in ∫(1−x)^power dx from the reach to x = 1, by the midpoint rule.
fn masses_beyond(grid: &Grid, reach: f64) -> Vec<f64> {
    let above = |y: f64| (grid.ln_mass_above(y.max(reach)) - grid.ln_mass_above(reach)).exp();
    let mut masses = Vec::with_capacity(grid.len());
    for (piece, ends) in grid.pieces.iter().enumerate() {
        let middles =
            grid.nodes[grid.nodes_of(piece)].windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let mut before = above(ends.low);
        for after in middles.chain([ends.high]).map(above) {
            masses.push(before - after);
            before = after;
        }
    }
    masses
}
