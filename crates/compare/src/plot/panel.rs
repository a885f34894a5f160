//! A framed rectangle with two axes. Everything drawn in it is cut off at the frame.

use super::{Axis, Canvas, Drawn, HPos, INK, Lettering, RGBColor, label, swatch};
use plotters::prelude::*;
use std::ops::Range;

type Pixel = (i32, i32);

/// The shape of a data point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marker {
    Dot,
    Ring,
    Cross,
}

impl Marker {
    pub(crate) fn draw(self, canvas: &Canvas, at: Pixel, radius: i32, colour: RGBColor) -> Drawn {
        match self {
            Self::Dot => canvas.draw(&Circle::new(at, radius, colour.filled()))?,
            Self::Ring => {
                canvas.draw(&Circle::new(at, radius, colour.filled()))?;
                canvas.draw(&Circle::new(at, radius - 3, WHITE.filled()))?;
            }
            Self::Cross => canvas.draw(&Cross::new(at, radius, colour.stroke_width(6)))?,
        }
        Ok(())
    }
}

pub(crate) struct Panel<'a, 'b> {
    canvas: &'a Canvas<'b>,
    across: Range<i32>,
    down: Range<i32>,
    x: Axis,
    y: Axis,
}

impl<'a, 'b> Panel<'a, 'b> {
    /// The frame covers these pixels. Labels need some 260 more to the left and 150 below.
    pub(crate) fn new(
        canvas: &'a Canvas<'b>,
        (across, down): (Range<i32>, Range<i32>),
        x: Axis,
        y: Axis,
    ) -> Self {
        Self { canvas, across, down, x, y }
    }

    fn fractions(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.x.fraction(x), self.y.fraction(y))
    }

    fn at_fractions(&self, (x, y): (f64, f64)) -> Pixel {
        let along = |range: &Range<i32>, part: f64| {
            range.start + (part.clamp(0.0, 1.0) * f64::from(range.end - range.start)).round() as i32
        };
        (along(&self.across, x), along(&self.down, 1.0 - y))
    }

    /// The pixel of a point, or the nearest one inside the frame.
    pub(crate) fn pixel(&self, point: (f64, f64)) -> Pixel {
        self.at_fractions(self.fractions(point))
    }

    pub(crate) fn contains(&self, point: (f64, f64)) -> bool {
        let (x, y) = self.fractions(point);
        [x, y].iter().all(|part| (-1e-9..=1.0 + 1e-9).contains(part))
    }

    /// Joins points with straight lines, with a gap at any that is not finite.
    pub(crate) fn line(&self, points: &[(f64, f64)], colour: RGBColor, width: u32) -> Drawn {
        for pair in points.windows(2) {
            if let Some(ends) = clip(self.fractions(pair[0]), self.fractions(pair[1])) {
                let ends = ends.map(|end| self.at_fractions(end));
                self.canvas.draw(&PathElement::new(ends, colour.stroke_width(width)))?;
            }
        }
        Ok(())
    }

    /// Fills the rectangle between two corners.
    pub(crate) fn rectangle(&self, corners: [(f64, f64); 2], colour: RGBColor) -> Drawn {
        let corners = corners.map(|corner| self.pixel(corner));
        Ok(self.canvas.draw(&Rectangle::new(corners, colour.filled()))?)
    }

    /// Draws a marker, if its point lies inside the frame.
    pub(crate) fn marker(
        &self,
        at: (f64, f64),
        shape: Marker,
        radius: i32,
        colour: RGBColor,
    ) -> Drawn {
        if self.contains(at) {
            shape.draw(self.canvas, self.pixel(at), radius, colour)
        } else {
            Ok(())
        }
    }

    /// Writes text at a place given as fractions of the frame, from its lower left corner.
    pub(crate) fn caption(&self, text: &str, at: (f64, f64), anchor: HPos) -> Drawn {
        label(self.canvas, text, self.at_fractions(at), anchor)
    }

    /// Whitens the place of a [caption](Self::caption) that is anchored on its left.
    pub(crate) fn clear_behind(&self, text: &str, at: (f64, f64)) -> Drawn {
        let ((x, y), length) = (self.at_fractions(at), Lettering::USUAL.length(self.canvas, text)?);
        swatch(self.canvas, [(x - 6, y - 22), (x + length + 6, y + 22)], WHITE)
    }

    /// Draws the frame, the ticks and the titles of the axes; last, so that it lies on top.
    pub(crate) fn frame(&self, x_title: &str, y_title: &str) -> Drawn {
        let (Range { start: left, end: right }, Range { start: top, end: bottom }) =
            (self.across.clone(), self.down.clone());
        let stroke = |a: Pixel, b: Pixel| {
            self.canvas
                .draw(&Rectangle::new([(a.0 - 1, a.1 - 1), (b.0 + 2, b.1 + 2)], INK.filled()))
        };
        for (a, b) in [(left, top), (right, bottom)] {
            stroke((left, b), (right, b))?;
            stroke((a, top), (a, bottom))?;
        }
        for tick in self.x.ticks() {
            let (x, length) =
                (self.pixel((tick.value, self.y.low)).0, if tick.major { 26 } else { 13 });
            stroke((x, top), (x, top + length))?;
            stroke((x, bottom - length), (x, bottom))?;
            label(self.canvas, &tick.label.unwrap_or_default(), (x, bottom + 46), HPos::Center)?;
        }
        for tick in self.y.ticks() {
            let (y, length) =
                (self.pixel((self.x.low, tick.value)).1, if tick.major { 26 } else { 13 });
            stroke((left, y), (left + length, y))?;
            stroke((right - length, y), (right, y))?;
            label(self.canvas, &tick.label.unwrap_or_default(), (left - 16, y), HPos::Right)?;
        }
        label(self.canvas, x_title, ((left + right) / 2, bottom + 110), HPos::Center)?;
        let upwards = Lettering::USUAL.upwards().within(bottom - top);
        upwards.write(self.canvas, y_title, (left - 225, (top + bottom) / 2), HPos::Center)
    }
}

/// The part of a segment that lies in the unit square.
fn clip(from: (f64, f64), to: (f64, f64)) -> Option<[(f64, f64); 2]> {
    let step = (to.0 - from.0, to.1 - from.1);
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, step) in [(from.0, step.0), (from.1, step.1)] {
        if !step.is_finite() || (step == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        }
        if step != 0.0 {
            let (a, b) = (-start / step, (1.0 - start) / step);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    (enter <= leave).then(|| [enter, leave].map(|s| (from.0 + s * step.0, from.1 + s * step.1)))
}
