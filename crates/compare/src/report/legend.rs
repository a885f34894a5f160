//! The words around the panels of a comparison's plots: the title above, and the key below.

use super::strip::{ACROSS, BAND, Series};
use crate::plot::{self, ALARM, Canvas, Drawn, HPos, INK, Lettering, Marker, RGBColor};
use crate::{Error, Judgement};
use std::ops::Range;

/// The height of a line of text.
pub(super) const LINE: i32 = 68;
/// The letters that fit in a line of a title.
const LETTERS: usize = 74;
/// The space between two entries of a key.
const SPACE: i32 = 60;

/// The lines at the top of an upright plot.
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

/// Symbols with their meanings, written one after the other. A full line goes on in the next.
pub(super) struct Key<'a, 'b> {
    canvas: &'a Canvas<'b>,
    across: Range<i32>,
    next: (i32, i32),
}

impl<'a, 'b> Key<'a, 'b> {
    pub(super) fn new(canvas: &'a Canvas<'b>, across: Range<i32>, y: i32) -> Self {
        Self { canvas, next: (across.start, y), across }
    }

    pub(super) fn new_line(&mut self) {
        self.next = (self.across.start, self.next.1 + LINE);
    }

    pub(super) fn marker(&mut self, marker: Marker, colour: RGBColor, meaning: &str) -> Drawn {
        let (x, y) = self.entry(45, meaning)?;
        marker.draw(self.canvas, (x + 15, y), 11, colour)
    }

    /// A band or a line that is so many pixels `high`.
    pub(super) fn swatch(&mut self, high: i32, colour: RGBColor, meaning: &str) -> Drawn {
        let (x, y) = self.entry(90, meaning)?;
        plot::swatch(self.canvas, [(x, y - high / 2), (x + 70, y + high / 2)], colour)
    }

    /// The markers of the three verdicts, and the band of the tolerance.
    pub(super) fn verdicts(&mut self, judgement: &Judgement) -> Drawn {
        self.marker(Marker::Dot, INK, "pass")?;
        self.marker(Marker::Ring, INK, "undecided")?;
        self.marker(Marker::Cross, ALARM, "fail")?;
        self.swatch(40, BAND, &format!("±{}", judgement.share(judgement.rule.tolerance)))
    }

    pub(super) fn colours(&mut self, series: &[Series]) -> Drawn {
        series.iter().try_for_each(|one| self.marker(Marker::Dot, one.colour, &one.label))
    }

    /// Says so if only some of `all` scales are drawn.
    pub(super) fn selection(&mut self, series: &[Series], all: usize) -> Drawn {
        if all > series.len() {
            self.remark(&format!("{} of {all} scales", series.len()))?;
        }
        Ok(())
    }

    pub(super) fn remark(&mut self, text: &str) -> Drawn {
        self.entry(0, text)?;
        Ok(())
    }

    /// Writes the `meaning` after room for its symbol, and returns where that room begins.
    fn entry(&mut self, room: i32, meaning: &str) -> Result<(i32, i32), Error> {
        let length = room + Lettering::USUAL.length(self.canvas, meaning)?;
        if self.next.0 + length > self.across.end {
            self.new_line();
        }
        let (x, y) = self.next;
        plot::label(self.canvas, meaning, (x + room, y), HPos::Left)?;
        self.next.0 += length + SPACE;
        Ok((x, y))
    }
}
