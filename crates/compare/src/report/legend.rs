//! The words around the panels of a comparison's plots: the title above, and the key below.

use super::strip::{ACROSS, BAND, Series, WIDTH};
use crate::plot::{self, ALARM, Canvas, Drawn, HPos, INK, Marker};
use crate::{Comparison, Error};
use std::ops::Range;

/// The height of a line of text.
const LINE: i32 = 68;
/// The height of a strip in a [`stack`].
const STRIP: i32 = 300;
/// The letters that fit in a line.
const LETTERS: usize = 74;

/// The lines at the top of a plot.
pub(super) struct Title(Vec<String>);

impl Title {
    /// Breaks `text` after a semicolon, or between words where that leaves a long line.
    pub(super) fn new(text: &str) -> Self {
        let mut lines: Vec<String> = Vec::new();
        let is_short = |clause: &str| clause.chars().count() <= LETTERS / 2;
        let clauses = text.split_inclusive("; ");
        for part in clauses
            .flat_map(|clause| clause.split_inclusive(move |c| c == ' ' && !is_short(clause)))
        {
            match lines.last_mut() {
                Some(line) if line.chars().count() + part.chars().count() <= LETTERS => {
                    *line += part
                }
                _ => lines.push(part.into()),
            }
        }
        Self(lines)
    }

    /// Where the first panel can begin.
    pub(super) fn bottom(&self) -> i32 {
        42 + LINE * self.0.len() as i32
    }

    pub(super) fn draw(&self, canvas: &Canvas) -> Drawn {
        let mut lines = self.0.iter().zip((60..).step_by(LINE as usize));
        lines.try_for_each(|(line, y)| plot::label(canvas, line, (ACROSS.start, y), HPos::Left))
    }
}

/// The line that explains the markers and the band. It returns where more can follow.
pub(super) fn key(canvas: &Canvas, y: i32, tolerance: &str) -> Result<i32, Error> {
    let markers = [
        (Marker::Dot, INK, "pass", 290),
        (Marker::Ring, INK, "undecided", 500),
        (Marker::Cross, ALARM, "fail", 840),
    ];
    for (marker, colour, name, x) in markers {
        marker.draw(canvas, (x, y), 11, colour)?;
        plot::label(canvas, name, (x + 30, y), HPos::Left)?;
    }
    plot::swatch(canvas, [(1000, y - 20), (1070, y + 20)], BAND)?;
    plot::label(canvas, &format!("±{tolerance}"), (1090, y), HPos::Left)?;
    Ok(1320)
}

/// Says that only some of `all` scales are drawn, at the end of the key.
pub(super) fn selection(canvas: &Canvas, y: i32, series: &[Series], all: usize) -> Drawn {
    let text = if all > series.len() {
        format!("{} of {all} scales", series.len())
    } else {
        String::new()
    };
    plot::label(canvas, &text, (ACROSS.end, y), HPos::Right)
}

/// A picture of `count` strips, with the title above them and the key below. `strips` gets the
/// height of its headings, and the pixels that each strip covers from top to bottom.
pub(super) fn stack(
    comparison: &Comparison,
    (series, scales): (&[Series], usize),
    count: usize,
    strips: impl FnOnce(&Canvas, i32, &[Range<i32>]) -> Drawn,
) -> Result<Vec<u8>, Error> {
    let (title, judgement) = (Title::new(&comparison.caption()), &comparison.judgement);
    let edge = |index: usize| title.bottom() + LINE + 10 + STRIP * index as i32;
    let places: Vec<_> = (0..count).map(|index| edge(index)..edge(index + 1)).collect();
    let y = edge(count) + 195;
    plot::png((WIDTH as u32, (y + 45 + LINE * series.len().div_ceil(2) as i32) as u32), |canvas| {
        title.draw(canvas)?;
        strips(canvas, edge(0) - 45, &places)?;
        key(canvas, y, &judgement.share(judgement.rule.tolerance))?;
        selection(canvas, y, series, scales)?;
        colours(canvas, y + LINE, series)
    })
}

/// The colours of the scales, in up to three lines.
fn colours(canvas: &Canvas, y: i32, series: &[Series]) -> Drawn {
    (0..).zip(series).try_for_each(|(index, series)| {
        let (x, y) = (290 + 930 * (index % 2), y + LINE * (index / 2));
        Marker::Dot.draw(canvas, (x, y), 11, series.colour)?;
        plot::label(canvas, &series.label, (x + 30, y), HPos::Left)
    })
}
