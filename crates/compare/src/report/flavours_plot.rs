//! The valence and every flavour: on the left each bin's ratio, on the right what a pass takes.

use super::legend;
use super::strip::{self, ACROSS, Series, Shown, Strip};
use crate::plot::{self, HPos};
use crate::verdict::Judged;
use crate::{Comparison, Error};
use model::Observable;
use std::ops::Range;

const LEFT: Range<i32> = ACROSS.start..1330;
const RIGHT: Range<i32> = 1550..ACROSS.end;

pub(super) fn draw(comparison: &Comparison) -> Result<Vec<u8>, Error> {
    let judgement = &comparison.judgement;
    let (series, scales) = Series::chosen(judgement.rows.iter().filter(|one| one.row.is_flavour()));
    let is_there =
        |judged: &Judged, flavour| judged.row.observable == flavour && !judged.row.is_zero();
    let flavours: Vec<Observable> = Observable::all(6)
        .filter(|&flavour| {
            series.iter().flat_map(|one| &one.rows).any(|row| is_there(row, flavour))
        })
        .collect();
    let x = strip::x_axis(&series);

    legend::stack(comparison, (&series, scales), flavours.len(), |canvas, y, places| {
        let ratio = format!("{} / {}, by bin", comparison.candidate, comparison.reference);
        plot::label(canvas, &ratio, (LEFT.start, y), HPos::Left)?;
        plot::label(canvas, "difference / singlet, by decade", (RIGHT.end, y), HPos::Right)?;
        for (down, &flavour) in places.iter().zip(&flavours) {
            let (last, name) = (places.last() == Some(down), flavour.to_string());
            let columns =
                [(Shown::Ratio, LEFT, x, &*name), (Shown::Deviation, RIGHT, x.labels(4), "")];
            for (shown, across, x, caption) in columns {
                let band = shown == Shown::Deviation;
                // The ratio of a bin with too few entries says nothing.
                let kept = |judged: &Judged| {
                    is_there(judged, flavour)
                        && judged.row.region.is_decade() == band
                        && (band || judged.row.has_pull() || judged.is_wrong())
                };
                let series: Vec<Series> = series.iter().map(|one| one.only(kept)).collect();
                let tolerance = judgement.rule.tolerance;
                let strip = Strip { series: &series, shown, tolerance, band, caption };
                strip.draw(canvas, (across, down.clone()), x, last)?;
            }
        }
        Ok(())
    })
}
