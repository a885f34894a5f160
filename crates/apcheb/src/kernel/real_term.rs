//! The real term of A_ki(t) (`eq:num13`) where it depends on t, rebuilt at every Runge-Kutta stage.
//!
//! Most of the work is done once. A *distant* piece keeps its matrix elements, which are only
//! multiplied by the coupling at their nodes. A *near* panel keeps its quadrature points. Only
//! what the cut crosses, or where the coupling or J0 varies too fast, is integrated afresh.

use super::blocks::real;
use super::emission_law::{EmissionLaw, Moment};
use super::row::{Points, Row, accumulate};
use crate::chebyshev::LANES;
use crate::gauss::MOST_POINTS;
use crate::grid::Grid;
use crate::matrix::{NodeMatrix, block};
use model::splitting::SplittingFunctions;
use multiversion::multiversion;
use nalgebra::DMatrix;
use std::ops::Range;

const BLOCKS: usize = block::AT_LO;
const EXTRA_POINTS: usize = 3;
/// A piece is distant if it lies this many of its widths from the coupling's pole.
const CLEARANCE: f64 = 0.5;
/// The most radians of b·kT in a panel, and in a distant piece, for each node of a piece.
const PANEL_PHASE: f64 = 0.4;
const DISTANT_PHASE: f64 = 0.1;

/// A stretch of a row's integral, inside one piece.
#[derive(Debug)]
struct Stretch {
    piece: usize,
    low: f64,
    high: f64,
    /// The kept form holds while the coupling's pole and b·Q stay below these.
    pole_limit: f64,
    frequency_limit: f64,
    /// The kept points of a near panel; `None` for a distant piece.
    points: Option<Range<usize>>,
}

#[derive(Debug)]
struct KeptPoint {
    ln_scale: f64,
    gap: f64,
    weights: [f64; BLOCKS],
}

#[derive(Debug)]
pub(super) struct RealTerm {
    pub(super) law: EmissionLaw,
    splitting: SplittingFunctions,
    nf: u8,
    pub(super) rows: Vec<Row>,
    stretches: Vec<Vec<Stretch>>,
    points: Vec<KeptPoint>,
    shares: Vec<f64>,
    distant: NodeMatrix,
    /// For the emissions from node i to node k, at (i, k).
    ln_scales: DMatrix<f64>,
    gaps: DMatrix<f64>,
}

impl RealTerm {
    pub(super) fn new(
        law: EmissionLaw,
        splitting: SplittingFunctions,
        nf: u8,
        grid: &Grid,
        q_max: f64,
    ) -> Self {
        let mut term = Self {
            law,
            splitting,
            nf,
            rows: Row::all(grid, EXTRA_POINTS).collect(),
            stretches: Vec::new(),
            points: Vec::new(),
            shares: Vec::new(),
            distant: NodeMatrix::zeros(grid, BLOCKS),
            ln_scales: DMatrix::zeros(grid.len(), grid.len()),
            gaps: DMatrix::zeros(grid.len(), grid.len()),
        };
        for k in 0..grid.len() {
            let row = term.rows[k];
            let softest = law.distance(&row, law.cut / q_max);
            let mut stretches = Vec::new();
            for piece in row.piece..grid.pieces.len() {
                let (low, high) = row.span(grid, piece);
                let width = if grid.pieces[piece].is_top() { 2.0 } else { high - low };
                if low > CLEARANCE * width && high > softest {
                    stretches.push(term.keep_distant(grid, k, piece, low - CLEARANCE * width));
                } else {
                    term.keep_near(grid, &row, piece, (low.max(softest), high), &mut stretches);
                }
            }
            term.stretches.push(stretches);
        }
        term
    }

    fn keep_distant(&mut self, grid: &Grid, k: usize, piece: usize, pole_limit: f64) -> Stretch {
        let (row, mut points) = (self.rows[k], Points::new());
        let (low, high) = row.span(grid, piece);
        let mut from = low;
        while from < high {
            let to = row.panel_end(grid, piece, from, high);
            row.panel(from, to, &mut points);
            let mut kernel = |emission: &_| real(&self.splitting, self.nf, emission);
            row.integrate(grid, piece, &mut points, &mut kernel, self.distant.row_mut(k));
            from = to;
        }
        for i in grid.nodes_of(piece) {
            let emission = row.emission(grid.nodes[i] - row.y, 0.0);
            self.ln_scales[(i, k)] = self.law.ln_scale(&emission);
            self.gaps[(i, k)] = emission.gap;
        }
        let frequency_limit = DISTANT_PHASE * frequency_limit(grid, &row, low, high);
        Stretch { piece, low, high, pole_limit, frequency_limit, points: None }
    }

    fn keep_near(
        &mut self,
        grid: &Grid,
        row: &Row,
        piece: usize,
        (mut low, end): (f64, f64),
        stretches: &mut Vec<Stretch>,
    ) {
        let mut points = Points::new();
        while low < end {
            let high = row.panel_end(grid, piece, low, end);
            row.panel(low, high, &mut points);
            let first = self.points.len();
            for emission in points.emissions() {
                let filled = self.shares.len();
                self.shares.resize(filled + grid.rule.len(), 0.0);
                let factor = row.shares(grid, piece, emission.distance, &mut self.shares[filled..]);
                let weights = real(&self.splitting, self.nf, emission);
                self.points.push(KeptPoint {
                    ln_scale: self.law.ln_scale(emission),
                    gap: emission.gap,
                    weights: weights.map(|value| value * factor * emission.weight),
                });
            }
            stretches.push(Stretch {
                piece,
                low,
                high,
                pole_limit: low * (low / high).sqrt(),
                frequency_limit: PANEL_PHASE * frequency_limit(grid, row, low, high),
                points: Some(first..self.points.len()),
            });
            low = high;
        }
    }

    /// Overwrites `matrix` with the real term at one time.
    pub(super) fn fill(&self, grid: &Grid, now: &Moment, matrix: &mut NodeMatrix) {
        fill(self, grid, now, matrix);
    }

    #[inline(always)]
    fn write_distant(&self, grid: &Grid, now: &Moment, k: usize, piece: usize, to: &mut [f64]) {
        let groups = grid.len() / LANES;
        let kept = self.distant.row(k).as_chunks::<LANES>().0;
        let ln_scales = &self.ln_scales.as_slice().as_chunks::<LANES>().0[k * groups..];
        let gaps = &self.gaps.as_slice().as_chunks::<LANES>().0[k * groups..];
        let to = to.as_chunks_mut::<LANES>().0;
        let nodes = grid.nodes_of(piece);
        for group in nodes.start / LANES..nodes.end / LANES {
            let (mut same, mut changed) = ([0.0; LANES], [0.0; LANES]);
            for lane in 0..LANES {
                [same[lane], changed[lane]] = self.law.couplings(now, ln_scales[group][lane]);
            }
            if self.law.impact > 0.0 {
                for lane in 0..LANES {
                    let recoil = self.law.recoil(now, gaps[group][lane]);
                    same[lane] *= recoil;
                    changed[lane] *= recoil;
                }
            }
            let blocks =
                [(block::GG, same), (block::GQ, changed), (block::QG, changed), (block::QQ, same)];
            for (block, factors) in blocks {
                let kept = kept[block * groups + group];
                to[block * groups + group] = std::array::from_fn(|lane| kept[lane] * factors[lane]);
            }
        }
    }

    #[inline(always)]
    fn add_near(
        &self,
        grid: &Grid,
        now: &Moment,
        piece: usize,
        kept: Range<usize>,
        to: &mut [f64],
    ) {
        let mut weights = [[0.0; BLOCKS]; MOST_POINTS];
        for (weights, point) in weights.iter_mut().zip(&self.points[kept.clone()]) {
            *weights = self.law.dress(now, point.ln_scale, point.gap, point.weights);
        }
        let shares = &self.shares[kept.start * grid.rule.len()..];
        accumulate(grid, piece, shares, &weights[..kept.len()], to);
    }
}

/// The b·Q at which b·kT grows by one radian for each node of a piece between two distances.
fn frequency_limit(grid: &Grid, row: &Row, low: f64, high: f64) -> f64 {
    grid.rule.len() as f64 / (row.emission(high, 0.0).gap - row.emission(low, 0.0).gap).max(0.0)
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn fill(term: &RealTerm, grid: &Grid, now: &Moment, matrix: &mut NodeMatrix) {
    let law = &term.law;
    let frequency = law.impact * now.q;
    let gap_step = PANEL_PHASE * grid.rule.len() as f64 / frequency;
    let mut kernel = |emission: &_| {
        let blocks = real(&term.splitting, term.nf, emission);
        law.dress(now, law.ln_scale(emission), emission.gap, blocks)
    };
    let mut points = Points::new();
    for (k, (row, stretches)) in term.rows.iter().zip(&term.stretches).enumerate() {
        let elements = matrix.row_mut(k);

        let cut = law.distance(row, law.cut / now.q);
        let pole = law.distance(row, law.pole / now.q);
        let is_kept = |stretch: &Stretch| {
            stretch.low >= cut && pole <= stretch.pole_limit && frequency <= stretch.frequency_limit
        };
        let overwritten = stretches
            .iter()
            .rev()
            .take_while(|stretch| stretch.points.is_none() && is_kept(stretch));
        let summed =
            row.piece * grid.rule.len()..grid.len() - overwritten.count() * grid.rule.len();
        elements.chunks_exact_mut(grid.len()).for_each(|block| block[summed.clone()].fill(0.0));
        for stretch in stretches.iter().filter(|stretch| stretch.high > cut) {
            let piece = stretch.piece;
            if is_kept(stretch) {
                match &stretch.points {
                    Some(kept) => term.add_near(grid, now, piece, kept.clone(), elements),
                    None => term.write_distant(grid, now, k, piece, elements),
                }
                continue;
            }
            let mut low = stretch.low.max(cut);
            while low < stretch.high {
                let clear_of_pole = low * (low / pole).powi(2).max(1.0 + 1e-9);
                let mut high = row.panel_end(grid, piece, low, stretch.high).min(clear_of_pole);
                if frequency > 0.0 {
                    high = high.min(row.distance_at_gap(row.emission(low, 0.0).gap + gap_step));
                }
                row.panel(low, high, &mut points);
                row.integrate(grid, piece, &mut points, &mut kernel, elements);
                low = high;
            }
        }
    }
}
