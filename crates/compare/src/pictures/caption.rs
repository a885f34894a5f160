//! The line under a picture that states its model in full.

use crate::plot::{Canvas, Drawn, HPos, Lettering};
use model::Model;

/// Writes it along the lower edge of a canvas of this size, small enough to fit.
pub(super) fn state_model(canvas: &Canvas, model: &Model, (width, height): (u32, u32)) -> Drawn {
    let (lettering, at) = (Lettering::USUAL.size(48.0), (width as i32 / 2, height as i32 - 55));
    lettering.within(width as i32 - 100).write(canvas, &model.to_string(), at, HPos::Center)
}
