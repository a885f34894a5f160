//! The ancestors of gluons or of quarks in the closure test: a panel of differences for each mean.

use super::legend::{Key, LINE};
use super::strip::{self, Series, Shown, Strip};
use super::{distinct, slide};
use crate::plot::{self, ALARM, HPos, Lettering};
use crate::verdict::Judged;
use crate::{Comparison, Error};
use model::Observable;

/// The slide's width in pixels of the canvas. A fourth row of panels needs the larger one.
const WIDTHS: [i32; 2] = [3200, 3840];
const MOST_COLUMNS: usize = 4;
/// The room to the left of each panel for its numbers, and to the left of all for the axis' title.
const NUMBERS: i32 = 200;
const AXIS_TITLE: i32 = 50;
/// The room below the panels for their x axes, down to the first line of the key.
const X_AXIS: i32 = 185;

pub(super) fn draw(comparison: &Comparison, partons: Observable) -> Result<Vec<u8>, Error> {
    let judgement = &comparison.judgement;
    let rows = judgement.rows.iter().filter(|judged| judged.row.observable == partons);
    let is_wrong = rows.clone().any(Judged::is_wrong);
    let (decades, all_x): (Vec<&Judged>, Vec<&Judged>) =
        rows.partition(|judged| judged.row.region.is_decade());
    let mean_of = |judged: &Judged| judged.row.tag.map_or("", |tag| tag.name);
    let means = distinct(decades.iter().copied().map(mean_of));
    let (series, scales) = Series::chosen(decades.into_iter());
    let x = strip::x_axis(&series).labels(5);
    let columns = ((means.len() as f64).sqrt().ceil() as usize).clamp(1, MOST_COLUMNS);
    let rows = means.len().div_ceil(columns).max(1);
    let width = if rows > 3 { WIDTHS[1] } else { WIDTHS[0] };

    let partons = if partons == Observable::GLUON { "gluons" } else { "quarks" };
    let heading = format!("The ancestors of {partons}: {}", comparison.sides().join(" against "));
    slide::draw(width, comparison, (&heading, is_wrong), |canvas, across, down| {
        let key_lines = if series.len() > 3 { 3 } else { 2 };
        let bottom = down.end - (key_lines - 1) * LINE - X_AXIS;
        let width = (across.end - across.start - AXIS_TITLE) / columns as i32;
        let height = (bottom - down.start) / rows as i32;
        for (index, &mean) in means.iter().enumerate() {
            let left = across.start + AXIS_TITLE + width * (index % columns) as i32;
            let top = down.start + height * (index / columns) as i32;
            let frame = (left + NUMBERS..left + width, top + LINE + 8..top + height);
            plot::label(canvas, &format!("⟨{mean}⟩"), (frame.0.start, top + 40), HPos::Left)?;
            // Such a failure is in no single point.
            if all_x.iter().any(|judged| mean_of(judged) == mean && judged.is_wrong()) {
                let red = Lettering::USUAL.size(44.0).colour(ALARM);
                red.write(canvas, "all x: fail", (frame.0.end, top + 40), HPos::Right)?;
            }
            let series: Vec<Series> =
                series.iter().map(|one| one.only(|row| mean_of(row) == mean)).collect();
            let strip = Strip::new(&series, Shown::Deviation, judgement.rule.tolerance);
            strip.draw(canvas, frame, x, index + columns >= means.len())?;
        }
        let middle = (across.start + 10, (down.start + LINE + bottom) / 2);
        Lettering::USUAL.upwards().write(
            canvas,
            "observed mean − expected mean",
            middle,
            HPos::Center,
        )?;

        let mut key =
            Key::new(canvas, across.start + AXIS_TITLE + NUMBERS..across.end, bottom + X_AXIS);
        key.verdicts(judgement)?;
        key.remark("y is the momentum fraction of the ancestor at μ")?;
        key.selection(&series, scales)?;
        key.new_line();
        key.colours(&series)
    })
}
