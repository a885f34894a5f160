//! The frame of the plots that are meant for a talk: 16 to 9, with the result as the heading.

use super::diagnosis;
use super::legend::LINE;
use crate::plot::{self, ALARM, Canvas, Drawn, GREY, HPos, Lettering};
use crate::{Comparison, Error};
use std::ops::Range;

const MARGIN: i32 = 60;

/// A picture that is `width` pixels of the canvas wide. Below the `heading` it states the model, and
/// the cause if what it shows `is_wrong`. `body` gets the pixels that are left, across and down.
pub(super) fn draw(
    width: i32,
    comparison: &Comparison,
    (heading, is_wrong): (&str, bool),
    body: impl FnOnce(&Canvas, Range<i32>, Range<i32>) -> Drawn,
) -> Result<Vec<u8>, Error> {
    let height = width * 9 / 16;
    plot::png((width as u32, height as u32), |canvas| {
        let line = Lettering::USUAL.within(width - 2 * MARGIN);
        line.size(72.0).write(canvas, heading, (MARGIN, 70), HPos::Left)?;
        let mut y = 155;
        line.colour(GREY).write(canvas, &comparison.caption(), (MARGIN, y), HPos::Left)?;
        if is_wrong && let Some(cause) = diagnosis::cause(comparison) {
            y += LINE;
            line.colour(ALARM).write(canvas, cause, (MARGIN, y), HPos::Left)?;
        }
        body(canvas, MARGIN..width - MARGIN, y + LINE..height - MARGIN)
    })
}
