//! The Sudakov plane (arXiv:0708.1906, "Discussion"): one cascade, and the density of many.

use super::caption::state_model;
use super::density::{Cell, draw_density};
use super::plane::{Plane, Point, bounds};
use crate::Error;
use crate::numbers::short;
use crate::plot::{
    ALARM, Axis, Canvas, Drawn, GREY, HPos, INK, Lettering, Marker, Panel, RGBColor, colour, label,
    png,
};
use mmc::{Cascade, Generator};
use model::{Model, Problem};
use plotters::prelude::{Color, PathElement, Polygon, Rectangle, WHITE};
use std::ops::Range;

const SIZE: (u32, u32) = (3500, 1640);
const DOWN: Range<i32> = 130..1290;
const LEFT: Range<i32> = 260..1610;
const RIGHT: Range<i32> = 1900..3250;
/// The part of a dashed line that lies inside the frame is found in so many steps.
const LINE_STEPS: u32 = 1 << 15;
/// The cells of the density along each axis.
const CELLS: usize = 90;
/// The frame reaches beyond what it must show by this share of the range in η.
const MARGIN: f64 = 0.05;
/// The density reaches down to the cut of partons with this fraction.
const LOWEST_FRACTION: f64 = 1e-3;

/// Collects cascades, and draws one of them with its form-factor domains beside the density of all.
#[derive(Debug, Clone)]
pub struct SudakovPicture {
    title: String,
    model: Model,
    plane: Plane,
    /// The ranges of η and of ln kT that the cells cover. The lowest cut lies on an edge.
    grid: [Range<f64>; 2],
    emissions: usize,
    shown: Cascade,
    /// Weights of emissions, by η and then by ln kT.
    sums: Vec<f64>,
    momentum: f64,
    events: u64,
}

impl SudakovPicture {
    /// Runs `events` cascades of the problem's `generator`. The one that is drawn is the first whose
    /// number of emissions is nearest to `emissions`.
    pub fn new(problem: &Problem, generator: &Generator, events: u64, emissions: usize) -> Self {
        let shown = generator.cascade(0);
        let plane = Plane::new(problem, shown.q, 0.5 * shown.hadron.plus(), generator.epsilon());
        let whole = [plane.t_start, plane.t_end];
        let domains = [1.0, LOWEST_FRACTION].map(|u| plane.domain(whole, u));
        let corners = domains.into_iter().flatten().flatten();
        let mut picture = Self {
            title: format!("Up to {} GeV", short(shown.q)),
            model: problem.model().clone(),
            plane,
            grid: bounds(corners.chain(whole.map(|t| plane.hardest(t, 1.0)))),
            emissions,
            shown,
            sums: vec![0.0; CELLS * CELLS],
            momentum: 0.0,
            events,
        };
        for event in 0..events {
            picture.add(generator.cascade(event));
        }
        picture
    }

    /// The cascade that is drawn.
    pub fn cascade(&self) -> &Cascade {
        &self.shown
    }

    /// The picture.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        png(SIZE, |canvas| {
            self.draw_cascade(canvas)?;
            self.draw_density(canvas)?;
            self.draw_legend(canvas)?;
            state_model(canvas, &self.model, SIZE)
        })
    }

    fn add(&mut self, cascade: Cascade) {
        let [rapidities, logs] = &self.grid;
        let cell = |range: &Range<f64>, value: f64| {
            let place = (value - range.start) / (range.end - range.start) * CELLS as f64;
            range.contains(&value).then(|| (place as usize).min(CELLS - 1))
        };
        for vertex in &cascade.vertices {
            let row = cell(logs, vertex.emitted.momentum.kt().ln());
            if let Some((column, row)) =
                cell(rapidities, vertex.emitted.momentum.rapidity()).zip(row)
            {
                self.sums[column * CELLS + row] += cascade.weight;
            }
        }
        self.momentum += cascade.weight;
        let miss = |cascade: &Cascade| cascade.vertices.len().abs_diff(self.emissions);
        if miss(&cascade) < miss(&self.shown) {
            self.shown = cascade;
        }
    }

    fn panel<'a, 'b>(
        &self,
        canvas: &'a Canvas<'b>,
        across: Range<i32>,
        landmarks: impl Iterator<Item = Point>,
    ) -> Panel<'a, 'b> {
        let limit = [self.plane.t_start, self.plane.t_end].map(|t| self.plane.hardest(t, 1.0));
        let [rapidities, logs] = bounds(landmarks.chain(limit));
        let margin = MARGIN * (rapidities.end - rapidities.start);
        let rapidity = Axis::linear(rapidities.start - margin, rapidities.end + margin);
        let floor = 0.5 * logs.start.exp();
        let kt = Axis::log(floor, (2.0 * (logs.end + margin).exp()).max(100.0 * floor));
        Panel::new(canvas, (across, DOWN), rapidity, kt)
    }

    /// The times between which the parton does not emit, and its fraction then.
    fn stretches(&self) -> impl Iterator<Item = ([f64; 2], f64)> {
        let vertices = &self.shown.vertices;
        let begins = vertices.iter().map(|vertex| (vertex.t, vertex.evolving.x));
        let ends = vertices.iter().map(|vertex| vertex.t).chain([self.plane.t_end]);
        let begins = [(self.plane.t_start, self.shown.first.x)].into_iter().chain(begins);
        begins.zip(ends).map(|((t0, u), t1)| ([t0, t1], u))
    }

    fn draw_cascade(&self, canvas: &Canvas) -> Drawn {
        let plane = &self.plane;
        let landmarks = self.stretches().flat_map(|(times, u)| plane.landmarks(times, u));
        let panel = self.panel(canvas, LEFT, landmarks);
        for (index, (times, u)) in self.stretches().enumerate() {
            if let Some(corners) = plane.domain(times, u) {
                let tint = colour(index).mix(0.3).filled();
                canvas.draw(&Polygon::new(corners.map(|corner| panel.pixel(corner)), tint))?;
                panel.line(&[&corners[1..], &corners[..1]].concat(), colour(index), 4)?;
            }
        }
        for (times, u) in self.stretches() {
            self.draw_limits(canvas, &panel, times, u)?;
        }
        for (number, vertex) in (1..).zip(&self.shown.vertices) {
            let at = (vertex.emitted.momentum.rapidity(), vertex.emitted.momentum.kt());
            panel.marker(at, Marker::Dot, 30, INK)?;
            let white = Lettering::USUAL.size(42.0).colour(WHITE);
            white.write(canvas, &number.to_string(), panel.pixel(at), HPos::Center)?;
        }
        self.finish(canvas, &panel, LEFT, &format!("{}: one cascade", self.title))
    }

    fn draw_density(&self, canvas: &Canvas) -> Drawn {
        let (plane, [rapidities, logs]) = (&self.plane, &self.grid);
        let whole = [plane.t_start, plane.t_end];
        let [width, height] =
            [rapidities, logs].map(|range| (range.end - range.start) / CELLS as f64);
        let corner = |column: usize, row: usize| {
            (rapidities.start + width * column as f64, (logs.start + height * row as f64).exp())
        };
        let landmarks = plane.landmarks(whole, 1.0).chain([corner(0, 0), corner(CELLS, CELLS)]);
        let panel = self.panel(canvas, RIGHT, landmarks);
        let cell = |(index, sum): (usize, &f64)| -> Cell {
            let (column, row) = (index / CELLS, index % CELLS);
            (
                [corner(column, row), corner(column + 1, row + 1)],
                sum / (self.momentum * width * height),
            )
        };
        let cells: Vec<Cell> = self.sums.iter().enumerate().map(cell).collect();
        draw_density(canvas, &panel, (RIGHT, DOWN), &cells)?;
        // A white ground keeps the two lines visible on dark cells.
        panel.line(&whole.map(|t| plane.softest(t, 1.0)), WHITE, 15)?;
        panel.line(&plane.coupling_line(whole, 1.0), WHITE, 15)?;
        self.draw_limits(canvas, &panel, whole, 1.0)?;
        let title = format!("dn / dη d ln kT of {} cascades; lines at u = 1", self.events);
        self.finish(canvas, &panel, RIGHT, &title)
    }

    fn draw_limits(&self, canvas: &Canvas, panel: &Panel, times: [f64; 2], u: f64) -> Drawn {
        panel.line(&times.map(|t| self.plane.softest(t, u)), INK, 7)?;
        let [from, to] = self.plane.coupling_line(times, u);
        let along = |step: u32| {
            let share = f64::from(step) / f64::from(LINE_STEPS);
            (from.0 + share * (to.0 - from.0), from.1 * (to.1 / from.1).powf(share))
        };
        let mut inside = (0..=LINE_STEPS).map(along).filter(|&point| panel.contains(point));
        match inside.next().zip(inside.next_back()) {
            Some((from, to)) => dashes(canvas, [from, to].map(|end| panel.pixel(end)), ALARM),
            None => Ok(()),
        }
    }

    /// Adds the limit of the hadron's p⁺, the directions of k⁺ and k⁻, the frame and the title.
    fn finish(&self, canvas: &Canvas, panel: &Panel, across: Range<i32>, title: &str) -> Drawn {
        let plane = &self.plane;
        let ends: [Point; 2] = [plane.t_start, plane.t_end].map(|t| plane.hardest(t, 1.0));
        panel.line(&ends, GREY, 4)?;
        // k⁻ grows along that line, and k⁺ along its mirror image.
        let [from, to] = ends.map(|end| panel.pixel(end));
        let angle = f64::from(from.1 - to.1).atan2(f64::from(from.0 - to.0));
        let origin = (across.end - 320, DOWN.start + 240);
        for (name, side) in [("ln k⁺", 1.0), ("ln k⁻", -1.0)] {
            let at = |length: f64, turn: f64| {
                let (sin, cos) = (angle + turn).sin_cos();
                (origin.0 + (side * length * cos) as i32, origin.1 - (length * sin) as i32)
            };
            canvas.draw(&PathElement::new([origin, at(130.0, 0.0)], INK.stroke_width(4)))?;
            canvas.draw(&Polygon::new(
                [at(150.0, 0.0), at(115.0, 0.1), at(115.0, -0.1)],
                INK.filled(),
            ))?;
            let tip = at(150.0, 0.0);
            label(canvas, name, (tip.0 + (side * 30.0) as i32, tip.1 - 45), HPos::Center)?;
        }
        label(canvas, title, ((across.start + across.end) / 2, DOWN.start - 60), HPos::Center)?;
        panel.frame("rapidity η of the emission", "kT / GeV")
    }

    fn draw_legend(&self, canvas: &Canvas) -> Drawn {
        let ([cut, pole], y) = (self.plane.legend(), SIZE.1 as i32 - 145);
        let sample = |x: i32| [(x, y), (x + 120, y)];
        canvas.draw(&PathElement::new(sample(260), colour(0).mix(0.3).stroke_width(44)))?;
        canvas.draw(&PathElement::new(sample(1150), INK.stroke_width(7)))?;
        dashes(canvas, sample(1780), ALARM)?;
        canvas.draw(&PathElement::new(sample(2640), GREY.stroke_width(4)))?;
        let entries = [
            (260, "domain of a form factor"),
            (1150, cut),
            (1780, pole),
            (2640, "k⁺ = hadron's p⁺"),
        ];
        entries.into_iter().try_for_each(|(x, text)| label(canvas, text, (x + 145, y), HPos::Left))
    }
}

/// A dashed line, whose dashes stay in step from one piece to the next.
fn dashes(canvas: &Canvas, [from, to]: [(i32, i32); 2], colour: RGBColor) -> Drawn {
    let (across, down) = (to.0 - from.0, to.1 - from.1);
    let steps = across.abs().max(down.abs()).max(1);
    for step in 0..=steps {
        let (x, y) = (from.0 + across * step / steps, from.1 + down * step / steps);
        if (if across.abs() >= down.abs() { x } else { y }) % 44 < 28 {
            canvas.draw(&Rectangle::new([(x - 3, y - 3), (x + 3, y + 3)], colour.filled()))?;
        }
    }
    Ok(())
}
