//! The line under a picture that states its model in full.

use crate::plot::{Canvas, Drawn, HPos, INK, VPos, font};
use model::Model;
use plotters::style::text_anchor::Pos;

const LARGEST_FONT: f64 = 48.0;
/// A character is at most about this wide, as a share of the font's size.
const CHARACTER_WIDTH: f64 = 0.52;

/// Writes it along the lower edge of a canvas of this size, small enough to fit.
pub(super) fn state_model(canvas: &Canvas, model: &Model, (width, height): (u32, u32)) -> Drawn {
    let text = model.to_string();
    let fitting = f64::from(width) / (CHARACTER_WIDTH * text.chars().count() as f64);
    let style = font(fitting.min(LARGEST_FONT), INK).pos(Pos::new(HPos::Center, VPos::Center));
    Ok(canvas.draw_text(&text, &style, (width as i32 / 2, height as i32 - 50))?)
}
