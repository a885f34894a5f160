//! Labels, with their formulas set by [`typeset`].

use super::notation::{Style, typeset};
use super::{Canvas, Drawn, HPos, INK, RGBColor, VPos, swatch};
use crate::Error;
use plotters::prelude::*;
use plotters::style::text_anchor::Pos;

/// The usual height of a label, in pixels of the canvas.
const USUAL_SIZE: f64 = 52.0;
/// The size of subscripts and superscripts, as a share of the text's.
const SCRIPT: f64 = 0.72;

/// How a label is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lettering {
    size: f64,
    colour: RGBColor,
    /// A label that is longer than so many pixels is written smaller.
    room: i32,
    reads_upwards: bool,
}

impl Lettering {
    pub(crate) const USUAL: Self =
        Self { size: USUAL_SIZE, colour: INK, room: i32::MAX, reads_upwards: false };

    pub(crate) fn size(self, size: f64) -> Self {
        Self { size, ..self }
    }

    pub(crate) fn colour(self, colour: RGBColor) -> Self {
        Self { colour, ..self }
    }

    pub(crate) fn within(self, room: i32) -> Self {
        Self { room, ..self }
    }

    pub(crate) fn upwards(self) -> Self {
        Self { reads_upwards: true, ..self }
    }

    /// The length of `text` in pixels, at its full size.
    pub(crate) fn length(self, canvas: &Canvas, text: &str) -> Result<i32, Error> {
        typeset(text).iter().map(|(style, piece)| self.span_length(canvas, *style, piece)).sum()
    }

    /// Writes `text` so that the middle of its height, at its `anchor`, lies on the pixel `at`.
    pub(crate) fn write(self, canvas: &Canvas, text: &str, at: (i32, i32), anchor: HPos) -> Drawn {
        let shrinking = f64::from(self.room) / f64::from(self.length(canvas, text)?.max(1));
        let fitted = self.size(self.size * shrinking.min(1.0));
        let mut along = match anchor {
            HPos::Left => 0,
            HPos::Center => -fitted.length(canvas, text)? / 2,
            HPos::Right => -fitted.length(canvas, text)?,
        };
        for (style, piece) in typeset(text) {
            let length = fitted.span_length(canvas, style, &piece)?;
            // The font's box has room for descenders, so its centre lies below that of the letters.
            let drop = match style {
                Style::Plain | Style::Barred => 0.14,
                Style::Subscript => 0.34,
                Style::Superscript => -0.16,
            };
            canvas.draw_text(&piece, &fitted.font(style), fitted.pixel(at, along, drop))?;
            if style == Style::Barred {
                // The font misplaces combining bars.
                let top = if ["d", "b", "t"].contains(&piece.as_str()) { -0.56 } else { -0.38 };
                let ends = [(along, top), (along + length - 4, top + 0.06)];
                swatch(canvas, ends.map(|end| fitted.pixel(at, end.0, end.1)), self.colour)?;
            }
            along += length;
        }
        Ok(())
    }

    /// The place so many pixels `along` the line from (x, y), and `drop` times the size below it.
    fn pixel(self, (x, y): (i32, i32), along: i32, drop: f64) -> (i32, i32) {
        let below = (drop * self.size).round() as i32;
        if self.reads_upwards { (x + below, y - along) } else { (x + along, y + below) }
    }

    fn span_length(self, canvas: &Canvas, style: Style, piece: &str) -> Result<i32, Error> {
        Ok(canvas.estimate_text_size(piece, &self.font(style))?.0 as i32)
    }

    fn font(self, style: Style) -> TextStyle<'static> {
        let size = match style {
            Style::Plain | Style::Barred => self.size,
            Style::Subscript | Style::Superscript => SCRIPT * self.size,
        };
        let turn = if self.reads_upwards { FontTransform::Rotate270 } else { FontTransform::None };
        let font = FontDesc::new(FontFamily::Name(super::FONT), size, FontStyle::Normal);
        font.color(&self.colour).transform(turn).pos(Pos::new(HPos::Left, VPos::Center))
    }
}

/// Writes black text of the usual size.
pub(crate) fn label(canvas: &Canvas, text: &str, at: (i32, i32), anchor: HPos) -> Drawn {
    Lettering::USUAL.write(canvas, text, at, anchor)
}
